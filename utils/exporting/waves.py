"""The modes without their junk, and what an observer sees of them."""

from dataclasses import dataclass
from math import factorial
from typing import Dict

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import eval_jacobi

from reporting.run import Mode
from reporting.tables import Array

from .merger import Merger

# In total masses
FADE_TIME = 50


@dataclass
class Waves:
    time: Array
    modes: Dict[Mode, Array]


def waves_from(merger: Merger, start: float, fades: bool) -> Waves:
    """In the remnant's frame the memory ends at 0, and so begins with an offset. In an orbit that
    lies in the modes with m = 0, which may be faded in so that they vanish at both ends."""
    spacing = merger.time[1] - merger.time[0]
    time = np.append(start, merger.time[merger.time > start + spacing / 2])
    modes = {mode: CubicSpline(merger.time, values)(time) for mode, values in merger.modes.items()}
    if fades:
        fade = np.sin(np.pi / 2 * np.minimum((time - start) / min(FADE_TIME, -start / 2), 1)) ** 2
        modes.update({mode: fade * values for mode, values in modes.items() if mode[1] == 0})
    return Waves(time, modes)


def harmonic(mode: Mode, theta: float, phi: float) -> complex:
    """Of spin weight -2: Wigner's d^l_{m,2}, which is a Jacobi polynomial."""
    degree, order = mode
    a, b = abs(order - 2), abs(order + 2)
    n = degree - (a + b) // 2
    size = np.sqrt((2 * degree + 1) / (4 * np.pi) * factorial(n) * factorial(n + a + b)
                   / (factorial(n + a) * factorial(n + b)))
    return complex((-1) ** max(order - 2, 0) * size * np.sin(theta / 2) ** a
                   * np.cos(theta / 2) ** b * eval_jacobi(n, a, b, np.cos(theta))
                   * np.exp(1j * order * phi))


def triad(theta: float, phi: float) -> Array:
    """The rows are the unit vectors along theta, phi and the radius."""
    return np.array([[np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), -np.sin(theta)],
                     [-np.sin(phi), np.cos(phi), 0],
                     [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]])


def seen_from(waves: Waves, axes: Array, inclination: float, phase: float) -> Array:
    """r (h+ - i hx) / M. On the axes of LAL's source frame, given as rows, the observer is at the
    polar angle `inclination` and the azimuth pi / 2 - `phase`."""
    plus_axis, _, sight = triad(inclination, np.pi / 2 - phase) @ axes
    theta, phi = np.arctan2(np.hypot(*sight[:2]), sight[2]), np.arctan2(sight[1], sight[0])
    turn = complex(*(triad(theta, phi)[:2] @ plus_axis)) ** 2
    return np.asarray(turn * sum(harmonic(mode, theta, phi) * values
                                 for mode, values in waves.modes.items()))
