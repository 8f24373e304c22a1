"""Figures of the radiation at Scri."""

from typing import Optional, Tuple

import numpy as np

from .drawing import (BLUE, COLOURS, GREY, INK, PALE, RED, Axes, Chart, has_imaginary_part, legend,
                      legend_beside, line, logarithmic, panels, plain)
from .reference import Reference
from .run import Mode, Run, signal
from .tables import Array, Record, largest, number

BONDI_TIME = "Bondi time u"
PLANE_COLUMN = 4
REFERENCE_STYLE = {"color": "#f0c987", "linewidth": 4.5, "zorder": 1.5}


def psi4_label(mode: Mode) -> str:
    return f"r Ψ₄, mode ({mode[0]}, {mode[1]})"


def fit_for(run: Run, mode: Mode) -> Optional[Record]:
    fit = run.summary.get("ringdown")
    return fit if isinstance(fit, dict) and (fit["l"], fit["m"]) == mode else None


def fitted_ringing(time: Array, values: Array, fit: Record) -> Tuple[Array, Array]:
    """From the peak on. The run gives the frequency; the amplitudes are fitted here again."""
    late = time >= fit["peak_time"]
    time, values = time[late], values[late]
    wave = np.exp((1j * fit["frequency"] - fit["damping"]) * (time - fit["start"]) / fit["mass"])
    basis = np.stack([wave.real, wave.imag, np.ones(len(time))], axis=1)
    window = (time >= fit["start"]) & (time <= fit["end"])
    return time, basis @ np.linalg.lstsq(basis[window], values[window], rcond=None)[0]


def draw_reference(axes: Axes, reference: Optional[Reference], until: float) -> None:
    if reference is not None:
        shown = reference.time <= until
        axes.plot(reference.time[shown], reference.values.real[shown], **REFERENCE_STYLE,
                  label=f"reference: {plain(reference.name)}")


def draw_parts(axes: Axes, time: Array, values: Array, label: Optional[str] = None) -> None:
    both = has_imaginary_part(values)
    line(axes, time, values.real, color=BLUE, label="real part" if both else label)
    if both:
        line(axes, time, values.imag, color=COLOURS[5], linewidth=0.9, label="imaginary part")


def distance_from(reference: Optional[Reference], time: Array, values: Array) -> str:
    if reference is None:
        return ""
    other = reference.at(time)
    shared = np.isfinite(other)
    if not shared.any() or largest(reference.values) == 0:
        return " The reference has no signal at these times."
    distance = np.abs(values - other)[shared].max() / largest(reference.values)
    return (f" Up to u = {time[shared][-1]:g} it differs from the reference by at most "
            f"{100 * distance:.3g}% of the reference's peak.")


def waveform(run: Run, mode: Optional[Mode], reference: Optional[Reference]) -> Optional[Chart]:
    if mode is None or mode not in run.modes:
        return plane_radiation(run, reference)
    time, values = run.modes[mode].time, signal(run.modes[mode])
    figure, (axes,) = panels()
    draw_parts(axes, time, values, "nullforest, at Scri")
    draw_reference(axes, reference, time[-1])
    if fit := fit_for(run, mode):
        late, model = fitted_ringing(time, values, fit)
        window = (late >= fit["start"]) & (late <= fit["end"])
        axes.plot(late[window], model.real[window], color=RED, dashes=(3, 2),
                  label=f"ringdown fit: Mω = {fit['frequency']:.4f} − {fit['damping']:.4f}i")
    axes.set(xlabel=BONDI_TIME, ylabel=psi4_label(mode))
    legend(axes)
    return Chart(figure, "The waveform, read at null infinity."
                 + distance_from(reference, time, values))


def plane_radiation(run: Run, reference: Optional[Reference]) -> Optional[Chart]:
    planes = {index: table for index, table in run.scris.items() if "z" in table.names}
    if not planes:
        return None
    figure, (left, right) = panels(2)
    for (index, table), dashes in zip(planes.items(), ((), (3, 3))):
        line(left, table.time, table.rows[:, PLANE_COLUMN], dashes=dashes, label=f"Scri {index}")
        line(right, table.time, table["z"])
    first = next(iter(planes.values()))
    draw_reference(left, reference, first.time[-1])
    left.set(xlabel="time", ylabel="E₊ − B×")
    right.set(xlabel="time", ylabel="z of Scri")
    legend(left)
    return Chart(figure, "The radiation field along one generator of each Scri, in the run's own "
                 "conformal frame." + distance_from(reference, first.time,
                                                    signal(first, PLANE_COLUMN)))


def ringdown(run: Run, mode: Optional[Mode], reference: Optional[Reference]) -> Optional[Chart]:
    if mode is None or mode not in run.modes:
        return None
    time, values, fit = run.modes[mode].time, signal(run.modes[mode]), fit_for(run, mode)
    if fit is None and reference is None:
        return None
    figure, (axes,) = panels()
    line(axes, time, np.abs(values.real), color=BLUE, label="|real part|")
    caption = "The same on a logarithmic scale."
    if fit:
        late, model = fitted_ringing(time, values, fit)
        axes.plot(late, np.abs(model.real), color=RED, dashes=(3, 2), label="ringdown fit")
        axes.axvspan(fit["start"], fit["end"], color=PALE, alpha=0.6, linewidth=0, label="window")
        caption += (f" The fit from u = {fit['start']:g} to {fit['end']:g} gives Mω = "
                    f"{fit['frequency']:.4f} − {fit['damping']:.4f}i; the exact value for the "
                    f"remnant is {fit['exact_frequency']:.4f} − {fit['exact_damping']:.4f}i.")
    if reference:
        line(axes, time, np.abs(values - reference.at(time)), color=GREY, linewidth=0.9,
             label="distance from the reference")
    logarithmic(axes, 6)
    axes.set(xlabel=BONDI_TIME, ylabel=psi4_label(mode))
    legend(axes)
    return Chart(figure, caption)


def strain(run: Run, mode: Optional[Mode]) -> Optional[Chart]:
    path = run.directory / "rhOverM_scri1.h5"
    if mode is None or mode not in run.modes or not path.exists():
        return None
    time, values = run.strain(mode)
    if len(time) < 2:
        return None
    figure, (left, right) = panels(2)
    draw_parts(left, time, values)
    left.set(xlabel=BONDI_TIME, ylabel=f"strain r h, mode ({mode[0]}, {mode[1]})")
    if (seconds := number(run.summary, "physical_units.seconds_per_time")) > 0:
        left.secondary_xaxis("top", functions=(lambda u: u * seconds, lambda s: s / seconds),
                             xlabel="seconds at the detector")
    legend(left)
    draw_strongest_modes(right, run)
    frame = "the remnant's frame" if run.has_remnant_frame else "the frame of the first cut"
    return Chart(figure, f"The strain in {frame}, and the strongest modes with m ≥ 0.")


def draw_strongest_modes(axes: Axes, run: Run) -> None:
    modes = [(mode, table) for mode, table in run.modes.items() if mode[1] >= 0]
    peak = largest(signal(modes[0][1]))
    for rank, ((degree, order), table) in enumerate(modes[:5]):
        if largest(signal(table)) >= 1e-6 * peak:
            line(axes, table.time, np.abs(signal(table)), linewidth=1, zorder=9 - rank,
                 color=INK if rank == 0 else None, label=f"({degree}, {order})")
    logarithmic(axes, 7)
    axes.set(xlabel=BONDI_TIME, ylabel="|r Ψ₄|")
    legend_beside(axes)
