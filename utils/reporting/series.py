"""A convergence series: its members, and the figures that compare them."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Dict, List, Optional, Tuple

import numpy as np

from .drawing import BLUE, GREY, INK, Chart, legend, line, logarithmic, panels, plain
from .reference import Reference
from .run import Mode, Run, is_run, signal
from .tables import Array, Record, find, number, read_table
from .waves import BONDI_TIME, PLANE_COLUMN, distance_from, draw_reference, psi4_label

RECORD = "convergence.json"


@dataclass
class Series:
    directory: Path
    record: Record  # empty until the members have been compared
    members: Dict[int, Run]  # by block cells, the coarsest first

    @property
    def finest(self) -> Optional[Run]:
        """The finest that has finished, or else the finest."""
        runs = sorted(self.members.values(), key=lambda run: run.status == "finished")
        return runs[-1] if runs else None


def locate_member(directory: Path, recorded: Path) -> Optional[Path]:
    """Its path was written from some directory above, and the series may have moved since."""
    places = [directory / recorded.name, *(base / recorded for base in directory.parents), recorded]
    return next((place for place in places if is_run(place)), None)


def member_cells(path: Path) -> int:
    """The cells along a block of a series' member, or 0 for anything else."""
    match = re.fullmatch(r"(cells|resolution)-(\d+(\.\d+)?)", path.name)
    if not match or not is_run(path):
        return 0
    cells = match[2] if match[1] == "cells" else Run(path).parameter("mesh.block_cells")
    return int(cells) if cells.isdecimal() else 0


def read_series(home: Run) -> Optional[Series]:
    directory, record = home.directory, home.record(RECORD)
    places = {cells: path for path in directory.iterdir() if (cells := member_cells(path))}
    if record:
        recorded = {entry["block_cells"]: Path(entry["directory"])
                    for entry in record.get("runs", [])}
        # Those beside a comparison count only if they belong to a newer one, still under way.
        places = {cells: place for cells, place in places.items()
                  if Run(place).status != "finished"}
        for cells, path in recorded.items():
            if place := locate_member(directory, path):
                places[cells] = place
            else:
                home.faults.append(f"the run {path} is no longer there")
    members = {cells: Run(places[cells]) for cells in sorted(places)}
    return Series(directory, record, members) if record or members else None


def member_signals(series: Series, mode: Optional[Mode]) -> Dict[int, Tuple[Array, Array]]:
    signals = {}
    for cells, run in series.members.items():
        name = f"mp_Psi4_l{mode[0]}_m{mode[1]}_r1.00.asc" if mode else "scri1.asc"
        table = run.table(name)
        if table and len(table.rows) > 1 and (mode or "z" in table.names):
            signals[cells] = table.time, signal(table, 1 if mode else PLANE_COLUMN)
    return signals


def waveforms(series: Series, mode: Optional[Mode],
              reference: Optional[Reference]) -> Optional[Chart]:
    signals = member_signals(series, mode)
    if not signals:
        return None
    figure, (upper, lower) = panels(1, 2, 5.6, sharex=True)
    for cells, (time, values) in signals.items():
        line(upper, time, values.real, linewidth=1.1, label=f"{cells} cells")
    finest = Reference("", *signals[max(signals)])
    draw_reference(upper, reference, finest.time[-1])
    for coarse, fine in zip(signals, list(signals)[1:]):
        time, values = signals[coarse]
        line(lower, time, np.abs(values - Reference("", *signals[fine]).at(time)), linewidth=1.1,
             label=f"|{coarse} cells − {fine} cells|")
    name = f"Psi4_l{mode[0]}_m{mode[1]}" if mode else "scri1"
    band = read_table(series.directory / f"extrapolated_{name}.asc")
    caption = "The waveform of each run, and below it their differences."
    if band and math.isfinite(number(series.record, "psi4_error")):
        line(lower, band.time, band["error"], color=INK, label="error bar of the finest run")
    if reference:
        line(lower, finest.time, np.abs(finest.values - reference.at(finest.time)), color=GREY,
             dashes=(3, 2), linewidth=1.1, label="|finest run − reference|")
        caption += " The finest run:" + distance_from(reference, finest.time, finest.values).lower()
    logarithmic(lower, 6)
    upper.set(ylabel=psi4_label(mode) if mode else "E₊ − B× on Scri 1")
    lower.set(xlabel=BONDI_TIME if mode else "time", ylabel="difference")
    legend(upper)
    legend(lower, ncol=2)
    return Chart(figure, caption)


def limits(series: Series) -> Optional[Chart]:
    record = series.record
    names: List[str] = [name for name in record.get("results", [])
                        if find(record, f"{name}_values") is not None
                        and find(record, f"{name}_verdict") != "identical"
                        and name != "strain_mismatch"]  # each triple has its own zero
    if not names:
        return None
    cells = [entry["block_cells"] for entry in record["runs"]]
    triples = [*record.get("coarser_triples", []), record]
    rows = 1 + (len(names) - 1) // 3
    figure, all_axes = panels(1 + (len(names) - 1) // rows, rows, 2.5 * rows)
    for axes in all_axes[len(names):]:
        axes.remove()
    for axes, name in zip(all_axes, names):
        for triple, end in zip(reversed(triples), range(len(cells), 2, -1)):
            values = np.array(triple.get(f"{name}_values", [None] * 3), float)
            axes.plot(cells[end - 3:end], values, "o-", color=BLUE, linewidth=0.8)
            if math.isfinite(error := number(triple, f"{name}_error")):
                axes.errorbar(cells[end - 1], values[-1], error, capsize=4,
                              color=INK if triple is record else GREY)
        if math.isfinite(limit := number(record, f"{name}_extrapolated")):
            axes.axhline(limit, color=GREY, dashes=(3, 2), linewidth=1)
        axes.set(ylabel=plain(name.replace("_", " ")), xlabel="block cells", xticks=cells)
        axes.margins(x=0.1)
    return Chart(figure, "Each result against the resolution, with the error bar of each run from "
                 "the third on and, dashed, the extrapolated value.")


def errors(series: Series) -> Optional[Chart]:
    norms = [("constraints.asc", "total_l2", "constraints, root mean square"),
             ("exact_error.asc", "max", "largest error")]
    found = [(tables, column, label) for name, column, label in norms
             if (tables := {cells: table for cells, run in series.members.items()
                            if (table := run.table(name))})]
    if not found:
        return None
    figure, all_axes = panels(len(found))
    for axes, (tables, column, label) in zip(all_axes, found):
        for cells, table in tables.items():
            line(axes, table.time, table[column], label=f"{cells} cells")
        logarithmic(axes, 8)
        axes.set(xlabel="time", ylabel=label)
        legend(axes)
    return Chart(figure, "What must vanish as the spacing does.")
