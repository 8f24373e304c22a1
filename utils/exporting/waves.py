"""The modes without their junk, and what an observer sees of them."""

from dataclasses import dataclass
from typing import Dict, Optional, Tuple

import numpy as np
from scipy.interpolate import CubicSpline

from reporting.harmonics import harmonic
from reporting.run import Mode
from reporting.tables import Array

from .merger import Merger

# In total masses
FADE_TIME = 50


@dataclass
class Waves:
    time: Array
    modes: Dict[Mode, Array]


def angles(direction: Array) -> Tuple[float, float]:
    x, y, z = direction
    return float(np.arctan2(np.hypot(x, y), z)), float(np.arctan2(y, x))


def symmetric_part(modes: Dict[Mode, Array], axis: Array) -> Dict[Mode, Array]:
    """What has m = 0 about the axis, by the addition theorem."""
    on_axis = {mode: harmonic(0, mode, *angles(axis)) * np.sqrt(4 * np.pi / (2 * mode[0] + 1))
               for mode in modes}
    sizes = {degree: sum(on_axis[mode] * modes[mode] for mode in modes if mode[0] == degree)
             for degree in {mode[0] for mode in modes}}
    return {mode: np.conj(on_axis[mode]) * sizes[mode[0]] for mode in modes}


def waves_from(merger: Merger, start: float, normal: Optional[Array]) -> Waves:
    """In the remnant's frame the memory ends at 0, and so begins with an offset. That is symmetric
    about an orbit's normal, and is faded in so that it vanishes at both ends."""
    spacing = merger.time[1] - merger.time[0]
    time = np.append(start, merger.time[merger.time > start + spacing / 2])
    modes = {mode: CubicSpline(merger.time, values)(time) for mode, values in merger.modes.items()}
    if normal is not None:
        cut = np.cos(np.pi / 2 * np.minimum((time - start) / min(FADE_TIME, -start / 2), 1)) ** 2
        modes = {mode: modes[mode] - cut * part
                 for mode, part in symmetric_part(modes, normal).items()}
    return Waves(time, modes)


def triad(theta: float, phi: float) -> Array:
    """The rows are the unit vectors along theta, phi and the radius."""
    return np.array([[np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), -np.sin(theta)],
                     [-np.sin(phi), np.cos(phi), 0],
                     [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]])


def seen_from(waves: Waves, axes: Array, inclination: float, phase: float) -> Array:
    """r (h+ - i hx) / M. On the axes of LAL's source frame, given as rows, the observer is at the
    polar angle `inclination` and the azimuth pi / 2 - `phase`."""
    plus_axis, _, sight = triad(inclination, np.pi / 2 - phase) @ axes
    theta, phi = angles(sight)
    turn = complex(*(triad(theta, phi)[:2] @ plus_axis)) ** 2
    return np.asarray(turn * sum(harmonic(-2, mode, theta, phi) * values
                                 for mode, values in waves.modes.items()))
