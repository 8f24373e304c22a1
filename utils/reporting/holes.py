"""Figures and tables of the punctures and their horizons."""

from typing import List, Optional

import numpy as np

from .drawing import GREY, INK, Axes, Chart, colour, legend, line, panels
from .facts import Fact, Listing, show
from .run import Run
from .tables import find, largest, number


def draw_paths(axes: Axes, run: Run) -> None:
    normal = run.main_normal
    for index, path in enumerate(np.delete(run.paths, normal, axis=2)):
        axes.plot(*path.T, color=colour(index), marker="o", markersize=3.5, markevery=[-1])
    last = max((table["cctk_time"][-1] for table in run.horizons.values()), default=0)
    for index, table in run.horizons.items():
        for time, dashes in ((table["cctk_time"][0], (3, 2)), (last, ())):
            for found, _, outline in run.outlines_at(time, normal):
                if found == index:
                    axes.plot(*outline, color=colour(index - 1), linewidth=1, dashes=dashes)
    first, second = (axis for axis in "xyz" if axis != "xyz"[normal])
    axes.set(xlabel=first, ylabel=second)
    axes.margins(0.08)
    axes.set_aspect("equal", adjustable="datalim")


def tracks(run: Run) -> Optional[Chart]:
    if run.tracks is None and run.outlines is None:
        return None
    figure, all_axes = panels(2 if len(run.paths) > 1 else 1, height=3.9)
    draw_paths(all_axes[0], run)
    if run.tracks is not None and len(run.paths) > 1:
        axes = all_axes[1]
        line(axes, run.tracks.time, run.tracks["separation"], color=INK)
        for index, table in run.horizons.items():
            if index > len(run.paths):
                axes.axvline(table["cctk_time"][0], color=colour(index - 1), dashes=(3, 2),
                             linewidth=1, label=f"common horizon {index} is found")
        axes.set(xlabel="time", ylabel="separation of the closest pair", ylim=(0, None))
        legend(axes)
    return Chart(figure, "In the grid's coordinates: the horizons when first found (dashed) and "
                 "at the end" + (", and the punctures' tracks." if run.tracks else "."))


def horizons(run: Run) -> Optional[Chart]:
    if not run.horizons:
        return None
    spinning = any(largest(table["dimensionless spin"]) > 1e-4 for table in run.horizons.values())
    figure, all_axes = panels(3 if spinning else 2)
    for index, table in run.horizons.items():
        time, irreducible = table["cctk_time"], table["m_irreducible"]
        # Equal holes lie on each other.
        style = {"color": colour(index - 1), "dashes": (3, 3) if index == 2 else ()}
        line(all_axes[0], time, table["mass"], label=f"horizon {index}", **style)
        line(all_axes[1], time, table["area"] / np.fmax.accumulate(table["area"]) - 1, **style)
        if spinning:
            line(all_axes[0], time, irreducible, color=GREY, linewidth=0.7,
                 label="irreducible" if index == max(run.horizons) else None)
            line(all_axes[2], time, table["dimensionless spin"], **style)
    for axes, label in zip(all_axes, ("mass", "area over its largest so far − 1", "spin S / M²")):
        axes.set(xlabel="time", ylabel=label)
    legend(all_axes[0])
    return Chart(figure, "The apparent horizons. The area of an outermost one cannot shrink, so "
                 "any loss of it is numerical error.")


def outcome(run: Run) -> List[Fact]:
    if run.summary.get("outcome") != "scattered":
        return []
    angle, uncertainty = (number(run.summary, f"scattering.{name}_degrees")
                          for name in ("angle", "uncertainty"))
    if np.isfinite(angle):
        return [Fact("Scattered by", f"{show(angle, '.1f')}°", f"± {show(uncertainty, '.1f')}°")]
    reasons = run.summary.get("null_reasons") or {}
    return [Fact("Scattered", "no angle", str(reasons.get("scattering.angle_degrees", "")))]


def merger_listing(run: Run) -> Optional[Listing]:
    rows = [[show(number(merger, "time")), str(merger["horizon"]),
             *(", ".join(map(str, merger[key])) for key in ("from", "punctures")),
             show(number(merger, "mass")), show(number(merger, "dimensionless_spin"), ".4f")]
            for merger in find(run.summary, "mergers") or []]
    return Listing(["time", "horizon", "from the horizons", "punctures", "mass", "spin S/M²"], rows,
                   "The tree of mergers.") if len(rows) > 1 else None
