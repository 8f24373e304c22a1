"""Figures of what the waves carry away."""

import math
from typing import Optional

import numpy as np

from .drawing import GREEN, INK, Chart, colour, legend, line, panels
from .run import Run
from .tables import largest, number
from .waves import BONDI_TIME


def mass(run: Run) -> Optional[Chart]:
    spheres = {index: table for index, table in run.scris.items() if "bondi_mass" in table.names}
    if not spheres:
        return None
    figure, (left, right) = panels(2)
    lull = number(run.summary, "encounter.since")
    for index, table in spheres.items():
        expected = table["bondi_mass"][0] - table["energy"]
        if math.isfinite(lull):
            # Most of a distant pair's first burst passes the fluxes by.
            since = number(run.summary, "encounter.incoming_energy") + np.interp(
                lull, table.time, table["energy"]) - table["energy"]
            expected = np.where(table.time >= lull, since, math.nan)
        name = f"on Scri {index}" if len(spheres) > 1 else "at Scri"
        line(left, table.time, table["bondi_mass"], color=colour(index - 1), label=name)
        line(left, table.time, expected, color=INK, linewidth=0.9, dashes=(4, 3),
             label="what the radiated energy leaves" if index == max(spheres) else None)
        line(right, table.time, table["bondi_mass"] - expected, color=colour(index - 1))
    remnant = number(run.summary, "balance.horizon_mass")
    if math.isfinite(remnant):
        left.axhline(remnant, color=GREEN, dashes=(1, 2), label="the last horizon's mass")
    left.set(xlabel=BONDI_TIME, ylabel="Bondi mass")
    right.set(xlabel=BONDI_TIME, ylabel="error of the balance")
    legend(left)
    return Chart(figure, "The Bondi mass, from the curvature on each cut, against what the flux of "
                 "the news leaves of its " + ("value after the first burst" if math.isfinite(lull)
                                              else "first value")
                 + ". The two are equal in an exact solution.")


def momenta(run: Run) -> Optional[Chart]:
    table = run.scris.get(1)
    if table is None or "energy" not in table.names:
        return None
    # What a symmetry forbids is left at round-off.
    floor = max(1e-6 * largest(table["energy"]), 1e-20)
    names = [name for name in ("angular_momentum", "momentum")
             if largest(table.vector(name)) > floor]
    if not names:
        return None
    figure, all_axes = panels(len(names))
    for axes, name in zip(all_axes, names):
        for axis in "xyz":
            line(axes, table.time, table[f"{name}_{axis}"], label=axis)
        axes.set(xlabel=BONDI_TIME, ylabel="radiated " + name.replace("_", " "))
        legend(axes)
    return Chart(figure, "What else the waves have carried through Scri.")
