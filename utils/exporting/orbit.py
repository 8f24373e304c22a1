"""The two holes' orbit: its axes from the centres of their horizons, its rate from the waves."""

from dataclasses import dataclass
from typing import Optional

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import BSpline, CubicSpline
from scipy.optimize import least_squares

from reporting.harmonics import angular_momentum
from reporting.tables import Array

from .merger import Horizon, Merger

# Less than this, in radians over the whole run, is no orbit.
LEAST_TURN = 0.1
FEWEST_ROWS = 8
# Of a radian, against the frequency's logarithm. More loosens the fit's end, and less its start.
ANGLE_WEIGHT = 0.5


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def resampled(hole: Horizon, time: Array) -> Horizon:
    return Horizon(time, *(CubicSpline(hole.time, values)(time)
                           for values in (hole.mass, hole.centre, hole.spin)))


@dataclass
class Orbit:
    heavier: Horizon
    lighter: Horizon
    direction: Array  # from the lighter hole to the heavier
    normal: Array
    frequency: Array

    @property
    def time(self) -> Array:
        return self.heavier.time

    @property
    def axes(self) -> Array:
        """LAL's source frame at the start, as rows: n, L x n and L."""
        direction, normal = self.direction[0], self.normal[0]
        return np.array([direction, np.cross(normal, direction), normal])

    @property
    def masses(self) -> Array:
        """At the start, with the sum 1."""
        masses = np.array([self.heavier.mass[0], self.lighter.mass[0]])
        return np.asarray(masses / masses.sum())


def turns(merger: Merger) -> bool:
    if len(merger.holes) != 2 or min(len(hole.time) for hole in merger.holes) < 2:
        return False
    heavier, lighter = merger.holes
    direction = unit(heavier.centre - resampled(lighter, heavier.time).centre)
    return bool(np.linalg.norm(np.diff(direction, axis=0), axis=1).sum() > LEAST_TURN)


def frequency_of_waves(merger: Merger, time: Array, normals: Array) -> Array:
    """The angular velocity about the normals at which the news of l = 2 turn. LAL takes twice the
    orbit's for the frequency of the waves, which that of the horizons' coordinates would miss."""
    strain = CubicSpline(merger.time, np.transpose([merger.modes[2, m] for m in range(-2, 3)]))
    turned = np.array([angular_momentum(2, normal) @ news
                       for normal, news in zip(normals, strain(time, 1))])
    return np.asarray((strain(time, 2).conj() * turned).imag.sum(axis=1)
                      / (np.abs(turned) ** 2).sum(axis=1))


def orbit_from(merger: Merger, start: float) -> Optional[Orbit]:
    """None if there are too few of the horizons' rows from then on."""
    rows = merger.holes[0].time
    time = np.append(start, rows[rows > start + np.diff(rows).min() / 2])
    if len(time) < FEWEST_ROWS or start < rows[0] - 1:
        return None
    heavier, lighter = (resampled(hole, time) for hole in merger.holes)
    line = heavier.centre - lighter.centre
    first, second = (CubicSpline(hole.time, hole.centre)(time, 1) for hole in merger.holes)
    normal = unit(np.cross(line, first - second))
    return Orbit(heavier, lighter, unit(line), normal, frequency_of_waves(merger, time, normal))


def rising_frequency(orbit: Orbit) -> Array:
    """The orbital frequency up to its largest value, as a smooth curve that rises strictly.

    LAL inverts it. The frequency is nearly a power of the time that is left, so its logarithm is a
    stiff spline with rising coefficients. The fit counts the angle too, which holds it to the mean
    of an eccentric orbit.
    """
    measured = np.abs(orbit.frequency)
    count = max(int(measured.argmax()) + 1, FEWEST_ROWS)
    left = orbit.time[count - 1] - orbit.time[:count]
    x, inner = -np.log(10 + left), [-np.log(10 + knot) for knot in (100, 20) if knot < left[0] / 4]
    knots = np.array([x[0]] * 3 + inner + [x[-1]] * 3)
    # The unknowns are the first coefficient and the steps to the next. A chirp has the slope 3 / 8.
    steps = BSpline.design_matrix(x, knots, 2).toarray()[:, ::-1].cumsum(axis=1)[:, ::-1]
    least = np.append(-np.inf, 0.1 * (knots[3:-1] - knots[1:-3]) / 2)

    def misfits(unknowns: Array) -> Array:
        angle = cumulative_trapezoid(np.exp(steps @ unknowns) - measured[:count], -left, initial=0)
        return np.append(ANGLE_WEIGHT * (angle - angle.mean()),
                         steps @ unknowns - np.log(measured[:count]))
    guess = np.append(np.log(measured[0]), 3.75 * least[1:])
    return np.asarray(np.exp(steps @ least_squares(misfits, guess, bounds=(least, np.inf)).x))
