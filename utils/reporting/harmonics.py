"""Spin-weighted harmonics, with the phases that LAL and SXS share."""

from math import factorial

import numpy as np
from scipy.linalg import expm
from scipy.special import eval_jacobi

from .run import Mode
from .tables import Array


def harmonic(weight: int, mode: Mode, theta: float, phi: float) -> complex:
    """Of that spin weight: Wigner's d^l_{m,-s}, which is a Jacobi polynomial."""
    degree, order = mode
    a, b = abs(order + weight), abs(order - weight)
    n = degree - (a + b) // 2
    size = np.sqrt((2 * degree + 1) / (4 * np.pi) * factorial(n) * factorial(n + a + b)
                   / (factorial(n + a) * factorial(n + b)))
    return complex((-1) ** max(order + weight, 0) * size * np.sin(theta / 2) ** a
                   * np.cos(theta / 2) ** b * eval_jacobi(n, a, b, np.cos(theta))
                   * np.exp(1j * order * phi))


def angular_momentum(degree: int, axis: Array) -> Array:
    """The operator L along that vector, on the modes from m = -l up."""
    order = np.arange(-degree, degree + 1)
    raising = np.diag(np.sqrt(degree * (degree + 1) - order[:-1] * order[1:]), -1)
    x, y, z = axis
    across = (x - 1j * y) / 2 * raising
    return np.asarray(across + across.conj().T + z * np.diag(order))


def wigner_matrix(degree: int, rotation: Array) -> Array:
    """Takes a source's modes, from m = -l up, to those of the source turned by that vector."""
    return np.asarray(expm(-1j * angular_momentum(degree, rotation)))
