"""A series' error bars against time, and their test by a finer run."""

from typing import Dict, Optional

import numpy as np

from .drawing import BLUE, GREY, INK, RED, Axes, Chart, legend, line, logarithmic, panels
from .facts import Listing, show
from .series import Series
from .tables import Table, number, read_table
from .waves import BONDI_TIME

COLOURS = {"size": GREY, "error": INK, "phase_error": INK, "aligned_error": BLUE,
           "aligned_phase_error": BLUE, "amplitude_error": RED}


def draw_bars(axes: Axes, table: Table, label: str, columns: Dict[str, str]) -> None:
    for column, text in columns.items():
        if np.isfinite(table[column]).any():
            line(axes, table.time, table[column], label=text, color=COLOURS[column])
        else:
            axes.plot([], [], " ", label=f"{text}: not converging")
    logarithmic(axes, 7)
    axes.set(ylabel=label)
    legend(axes, loc="lower right", bbox_to_anchor=(1, 1), ncol=4, borderaxespad=0)


def waveform_errors(series: Series) -> Optional[Chart]:
    psi4 = read_table(series.directory / "psi4_error.asc")
    strain = read_table(series.directory / "strain_error.asc")
    if not psi4:
        return None
    figure, all_axes = panels(1, 3 if strain else 1, 7.5 if strain else 2.8)
    columns = {"size": "the waveform", "error": "error as it stands", "aligned_error": "aligned"}
    draw_bars(all_axes[0], psi4, "rΨ₄, all modes", columns)
    all_axes[0].set(xlabel=BONDI_TIME)
    if strain:
        draw_bars(all_axes[1], strain, "rh/M, all modes",
                  {**columns, "amplitude_error": "amplitude of the strongest mode"})
        draw_bars(all_axes[2], strain, "the strain's phase, in radians",
                  {"phase_error": "error as it stands", "aligned_phase_error": "aligned"})
        for axes in all_axes[1:]:
            axes.set(xlabel="Bondi time u/M", xlim=(0, strain.time[-1]))
    return Chart(figure, "The finest run's error bar against time. The aligned one is what is left "
                 "after the best shift in time and turn about z, and the amplitudes are compared "
                 "about each run's own peak.")


def cover_listing(series: Series) -> Optional[Listing]:
    forms = {"error": ".1e", "to_next": ".1e", "cover": ".3g", "order": ".2f"}
    rows = [[", ".join(map(str, triple["block_cells"])), name.replace("_", " "),
             *(show(number(triple, f"{name}_{key}"), form) for key, form in forms.items()),
             str(triple[f"{name}_verdict"])]
            for triple in series.record.get("coarser_triples", []) for name in triple["results"]]
    return Listing(["block cells", "result", "error bar", "to the next run", "cover", "order",
                    "verdict"], rows,
                   "The error bars of the coarser triples, tested by the next run. A bar has held "
                   "if its cover is 1 or more.") if rows else None
