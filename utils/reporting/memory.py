"""The waves' own memory, which a strain from a finite radius or from a model mostly lacks."""

from math import factorial
from typing import Dict

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicSpline

from .harmonics import harmonic
from .run import Mode
from .tables import Array


def memory(time: Array, strain: Dict[Mode, Array], mode: Mode) -> Array:
    """What that mode has gained by each time, less its whole gain. Its rate is the projection of
    the squared news on the scalar harmonic, times sqrt((l - 2)! / (l + 2)!)."""
    degree = 2 * max(strain)[0] + mode[0]
    cosines, weights = np.polynomial.legendre.leggauss(degree // 2 + 1)
    azimuths = np.linspace(0, 2 * np.pi, degree + 1, endpoint=False)

    def on_sphere(weight: int, which: Mode) -> Array:
        return np.outer([harmonic(weight, which, theta, 0) for theta in np.arccos(cosines)],
                        np.exp(1j * which[1] * azimuths)).ravel()
    news = CubicSpline(time, np.transpose(list(strain.values())))(time, 1)
    flux = np.abs(news @ np.array([on_sphere(-2, other) for other in strain])) ** 2
    areas = np.repeat(weights, len(azimuths)) * 2 * np.pi / len(azimuths)
    gained = cumulative_trapezoid(flux @ (areas * on_sphere(0, mode).conj()), time, initial=0)
    return np.asarray(np.sqrt(factorial(mode[0] - 2) / factorial(mode[0] + 2))
                      * (gained - gained[-1]))
