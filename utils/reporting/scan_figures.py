"""Figures that compare a scan's members."""

from typing import Dict, List, Optional, Tuple

import matplotlib
import numpy as np

from .drawing import COLOURS, Axes, Chart, colour, legend_beside, line, panels, plain
from .run import Mode, signal
from .scan import RESULTS, Member, Scan
from .tables import Array, number, numbers_in
from .waves import BONDI_TIME, psi4_label

MARKERS = "osD"
MOST_WAVEFORMS = 16
BEFORE_PEAK, AFTER_PEAK = 60, 70  # in Bondi masses


def abscissa(key: str, values: List[str]) -> Tuple[str, Optional[Dict[str, float]]]:
    """A label, and where each value stands if they are numbers, or vectors along one axis."""
    parts = [numbers_in(value) for value in values]
    if key == "file" or {len(part) for part in parts} not in ({1}, {3}):
        return key, None
    table = np.array(parts)
    moving = [0] if table.shape[1] == 1 else list(np.flatnonzero(np.ptp(table, axis=0)))
    if len(moving) != 1 or not np.isfinite(table).all():
        return key, None
    label = key if table.shape[1] == 1 else f"{key}, {'xyz'[moving[0]]} component"
    return label, dict(zip(values, table[:, moving[0]]))


def draw_results(axes: Axes, places: Array, members: List[Member], column: str, joined: bool,
                 **style: str) -> None:
    values, errors = (np.array([member.result(name) for member in members])
                      for name in (column, f"{column}_error"))
    known, barred = np.isfinite(values), np.isfinite(values + errors)
    axes.plot(places[known], values[known], linewidth=0.8 * joined, markersize=4.5,
              markerfacecolor="white", **style)
    if barred.any():
        axes.errorbar(places[barred], values[barred], errors[barred], linestyle="none", capsize=5,
                      markersize=4.5, color=style["color"], marker=style["marker"])


def results(scan: Scan, key: str) -> Optional[Chart]:
    if not (columns := scan.results):
        return None
    values = list(dict.fromkeys(member.values[key] for member in scan.members))
    label, numbers = abscissa(key, values)
    place = numbers or {value: float(index) for index, value in enumerate(values)}
    groups: Dict[str, List[Member]] = {}
    for member in sorted(scan.members, key=lambda member: place[member.values[key]]):
        groups.setdefault(member.label([other for other in scan.varied if other != key]),
                          []).append(member)
    told_apart = len(groups) <= len(COLOURS) * len(MARKERS)
    if not told_apart:
        groups = {"": scan.members}
    rows = (len(columns) + 1) // 2
    figure, all_axes = panels(min(len(columns), 2), rows, 2.7 * rows + 0.6 * (not numbers))
    for axes in all_axes[len(columns):]:
        axes.remove()
    for axes, column in zip(all_axes, columns):
        for index, (name, members) in enumerate(groups.items()):
            draw_results(axes, np.array([place[member.values[key]] for member in members]), members,
                         column, told_apart and bool(numbers), label=plain(name),
                         color=colour(index), marker=MARKERS[index // len(COLOURS)])
        axes.set(xlabel=plain(label), ylabel=RESULTS[column])
        axes.margins(x=0.06)
        if not numbers:
            axes.set(xticks=range(len(values)), xlim=(-0.5, len(values) - 0.5))
            axes.set_xticklabels([plain(value[:24]) for value in values], rotation=25, ha="right")
    legend_beside(all_axes[min(len(columns), 2) - 1])
    return Chart(figure, f"Each result against {key}. Filled points have their series' error bar, "
                 "which may be smaller than the point; open ones have none.")


def main_mode(scan: Scan) -> Optional[Mode]:
    runs = [run for member in scan.members if (run := member.finest)]
    return next((run.main_mode for run in sorted(runs, key=lambda run: run.status != "finished")
                 if run.main_mode), None)


def waveforms(scan: Scan, mode: Optional[Mode]) -> Optional[Chart]:
    if not (mode := mode or main_mode(scan)):
        return None
    name = f"mp_Psi4_l{mode[0]}_m{mode[1]}_r1.00.asc"
    present = [(member, run) for member in scan.members
               if (run := member.finest) and (run.directory / name).exists()]
    count = min(len(present), MOST_WAVEFORMS)
    shown = [(member, run, table) for index in np.linspace(0, len(present) - 1, count).round()
             for member, run in [present[int(index)]] if (table := run.table(name))]
    if not shown:
        return None
    has_peaks = any(run.status == "finished" for _, run, _ in shown)
    figure, all_axes = panels(1, 1 + has_peaks, 3 + 2.6 * has_peaks)
    for index, (member, run, table) in enumerate(shown):
        style = {"linewidth": 1.1, "color": colour(index) if len(shown) <= len(COLOURS)
                 else matplotlib.cm.turbo(0.05 + 0.9 * index / len(shown))}
        values = signal(table)
        line(all_axes[0], table.time, values.real, label=plain(member.label(scan.varied)), **style)
        if run.status == "finished":
            peak, mass = np.argmax(np.abs(values)), number(run.summary, "bondi_mass_initial")
            since = (table.time - table.time[peak]) / mass
            near = (since > -BEFORE_PEAK) & (since < AFTER_PEAK)
            turn = np.exp(-1j * np.angle(values[peak])) if mode[1] else 1
            line(all_axes[1], since[near], mass * (turn * values[near]).real, **style)
    all_axes[0].set(xlabel=BONDI_TIME, ylabel=psi4_label(mode))
    if has_peaks:
        all_axes[1].set(xlabel="time from the peak, over M", ylabel=f"M {psi4_label(mode)}")
    legend_beside(all_axes[0])
    return Chart(figure, "The real part of each member's waveform, from its finest run"
                 + f", for {len(shown)} of {len(present)} members" * (len(shown) < len(present))
                 + ". Below, those that have finished are aligned at their peaks, in units of "
                 "their Bondi mass M." * has_peaks)
