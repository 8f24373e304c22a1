"""Figures of a binary whose orbital plane turns."""

from typing import Dict, Optional, Tuple

import numpy as np

from .drawing import INK, Axes, Chart, colour, legend, line, panels
from .run import Run
from .tables import Array, largest, number
from .waves import BONDI_TIME

# A spin over the mass squared, or its part in the orbital plane, counts from this size on.
LEAST_SPIN = 0.01


def orbital_normal(run: Run) -> Optional[Tuple[Array, Array]]:
    """Times, and unit vectors along r x dr/dt, for two punctures until their horizons join."""
    if run.tracks is None or len(run.paths) != 2:
        return None
    joined = run.horizons[3]["cctk_time"][0] if 3 in run.horizons else np.inf
    apart = run.tracks.time <= joined
    time, between = run.tracks.time[apart], (run.paths[0] - run.paths[1])[apart]
    normal = np.cross(between[:-1], between[1:])
    size = np.linalg.norm(normal, axis=1, keepdims=True)
    # The punctures start at rest in the coordinates, so their first steps have no direction.
    turning = size[:, 0] > np.maximum(0.2 * np.median(size), 1e-6 * (between[1:] ** 2).sum(axis=1))
    if turning.sum() < 2:
        return None
    return ((time[:-1] + time[1:]) / 2)[turning], normal[turning] / size[turning]


def spins(run: Run) -> Dict[int, Tuple[Array, Array]]:
    """Times and dimensionless spins of the horizons that have one."""
    return {index: (table["cctk_time"], table.vector("spin") / table["mass"][:, None] ** 2)
            for index, table in run.horizons.items()
            if largest(table["dimensionless spin"]) > LEAST_SPIN}


def precesses(run: Run) -> bool:
    """Whether a hole's spin has a part in the orbital plane."""
    orbit = orbital_normal(run)
    return orbit is not None and any(largest(np.cross(spin[0], orbit[1][0])) > LEAST_SPIN
                                     for index, (_, spin) in spins(run).items() if index < 3)


def draw_direction(left: Axes, right: Axes, time: Array, vectors: Array, axes: Array,
                   **style: object) -> None:
    across, up, along = axes @ vectors.T
    tilt, azimuth = np.degrees(np.arctan2(np.hypot(across, up), along)), np.arctan2(up, across)
    line(left, time, tilt, **style)
    right.plot(azimuth, tilt, marker="o", markersize=4, markevery=[-1], **style)


def directions(run: Run) -> Optional[Chart]:
    orbit = orbital_normal(run)
    if orbit is None or not precesses(run):
        return None
    total = np.array(run.summary["angular_momentum_initial"])
    total = total / np.linalg.norm(total)
    up = np.cross(total, np.eye(3)[np.abs(total).argmin()])
    axes = np.array([np.cross(up, total), up, total * np.linalg.norm(up)])
    figure, (left, flat) = panels(2, height=3.9)
    flat.remove()
    right = figure.add_subplot(left.get_gridspec()[1], projection="polar")
    draw_direction(left, right, *orbit, axes, color=INK, label="orbital normal")
    for index, (time, spin) in spins(run).items():
        draw_direction(left, right, time, spin, axes, color=colour(index - 1),
                       label=f"spin {index}" if index < 3 else "remnant's spin")
    left.set(xlabel="time", ylabel="angle to the first J, in degrees", ylim=(0, None))
    right.set_rlim(0, None)
    legend(left)
    return Chart(figure, "The orbital plane and the spins, against the total angular momentum J of "
                 "the first slice. On the right J points at the reader, the radius is the same "
                 "angle, and a dot marks each end. The directions are those of the coordinates.")


def quadrupole(run: Run) -> Optional[Chart]:
    if not precesses(run) or not number(run.summary, "bondi_time") > 0:
        return None
    figure, all_axes = panels(1, 5, height=7, sharex=True)
    for axes, order in zip(all_axes, range(2, -3, -1)):
        time, values = run.strain((2, order))
        line(axes, time, values.real, linewidth=1, label="real part")
        line(axes, time, np.abs(values), color=INK, linewidth=1, label="amplitude")
        axes.set(ylabel=f"r h, (2, {order})".replace("-", "−"))
    all_axes[-1].set(xlabel=BONDI_TIME)
    legend(all_axes[0], loc="upper left", ncol=2)
    return Chart(figure, "All modes of the strain with l = 2, on the first slice's axes, each on "
                 "its own scale. As the orbital plane turns, m = ±2 feeds the others.")
