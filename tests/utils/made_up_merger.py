"""The files of a run that never was: two point masses that radiate by the quadrupole formula."""

import json
from pathlib import Path

import h5py
import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.spatial.transform import Rotation

ETA, MASS, SCRI_RADIUS, PEAK = 2 / 9, 3.0, 240.0, 640.0
DELAY = SCRI_RADIUS / 2 / MASS
# The rows are the first direction of the heavier hole, that of its motion, and the orbit's normal.
AXES = Rotation.from_rotvec([0.7, -0.4, 0.2]).as_matrix().T
SPINS = np.array([[0.3, 0, 0.4], [0, -0.2, 0.1]]) @ AXES
TIME = np.arange(0, 740, 0.25)


def frequency(time):
    """A chirp that levels off near the peak."""
    return 0.2 * (1 + np.logaddexp(0, (PEAK - time) / 5)) ** (-3 / 8)


def phase(time, eccentricity=0.0):
    mean = np.interp(time, TIME, cumulative_trapezoid(frequency(TIME), TIME, initial=0))
    return mean + 2 * eccentricity * np.sin(0.7 * mean)


def size(time):
    """4 eta v^2, which dies away at the peak."""
    return 4 * ETA * frequency(time) ** (2 / 3) / (1 + np.exp((time - PEAK - 8) / 8))


def memory(time):
    """What is still to come, as in the remnant's frame."""
    return -0.02 / (1 + np.exp((time - PEAK + 100) / 10))


def modes_of_strain(strain_along):
    """Those with l = 2. `strain_along` takes conj(m) as [axis, point], and gives [time, point]."""
    cosine, weights = np.polynomial.legendre.leggauss(6)
    c, phi = (part.ravel() for part in np.meshgrid(cosine, np.arange(8) * np.pi / 4, indexing="ij"))
    s, weights = np.sqrt(1 - c * c), np.repeat(weights, 8) * np.pi / 4 * np.sqrt(5 / 64 / np.pi)
    strain = strain_along(np.array([c * np.cos(phi) + 1j * np.sin(phi),
                                    c * np.sin(phi) - 1j * np.cos(phi), -s]))
    shapes = {2: (1 + c) ** 2, 1: 2 * s * (1 + c), 0: np.sqrt(6) * s * s, -1: 2 * s * (1 - c),
              -2: (1 - c) ** 2}
    return {(2, order): strain @ (weights * shape * np.exp(-1j * order * phi))
            for order, shape in shapes.items()}


def quadrupole_modes(eccentricity=0.0):
    """h = (h_ij conj(m)^i conj(m)^j) / 2 on the sphere, where, with the orbit's normal N,
    h_ij = size (l_i l_j - n_i n_j) + 2 memory N_i N_j."""
    angle = phase(TIME, eccentricity)[:, None]
    n = np.cos(angle) * AXES[0] + np.sin(angle) * AXES[1]
    return modes_of_strain(
        lambda m: size(TIME)[:, None] * ((np.cross(AXES[2], n) @ m) ** 2 - (n @ m) ** 2) / 2
        + memory(TIME)[:, None] * (AXES[2] @ m) ** 2)


def write_horizons(path, released, eccentricity):
    time = np.arange(DELAY, PEAK - 10)
    angle = phase(time, eccentricity)[:, None]
    line = (np.cos(angle) * AXES[0] + np.sin(angle) * AXES[1]) / frequency(time)[:, None] ** (2 / 3)
    late = np.arange(PEAK - 11, 700)
    horizons = [(time, 2 / 3, line / 3, SPINS[0]), (time, 1 / 3, -2 * line / 3, SPINS[1]),
                (late, 0.96, np.zeros(3), 0.7 * AXES[2])]
    with h5py.File(path, "w") as file:
        file.attrs["format_version"] = 1 if released else 2
        unit, delay = (MASS, DELAY) if released else (1, 0)
        for letter, (rows, mass, centre, spin) in zip("BAC" if released else "ABC", horizons):
            for name, values in {"ChristodoulouMass": [mass * unit], "chiInertial": spin,
                                 "CoordCenterInertial": centre * unit}.items():
                values = np.broadcast_to(values, (len(rows), np.shape(values)[-1]))
                file[f"Ah{letter}.dir/{name}.dat"] = np.c_[(rows - delay) * unit, values]


def write_run(directory: Path, released=False, eccentricity=0.0, l_max=2) -> Path:
    """`released` gives Horizons.h5 in its first format. The modes above l = 2 are arbitrary."""
    directory.mkdir()
    modes, chance = quadrupole_modes(eccentricity), np.random.default_rng(5)
    for degree in range(3, l_max + 1):
        for order in range(-degree, degree + 1):
            first, second = 0.05 * chance.normal(size=2) * np.exp(6j * chance.random(2))
            modes[degree, order] = size(TIME) * (first * np.exp(-1j * order * phase(TIME))
                                                 + second * np.exp(2j * phase(TIME)))
    with h5py.File(directory / "rhOverM_remnant_frame.h5", "w") as file:
        group = file.create_group("Extrapolated_N2.dir")
        group.attrs["mass"] = MASS
        for (degree, order), values in modes.items():
            group[f"Y_l{degree}_m{order}.dat"] = np.column_stack([TIME, values.real, values.imag])
    write_horizons(directory / "Horizons.h5", released, eccentricity)
    (directory / ".results").write_text("Horizons.h5\nrhOverM_remnant_frame.h5\n")
    (directory / "summary.json").write_text(json.dumps(
        {"status": "finished", "scris": [{"radius": SCRI_RADIUS}]}))
    return directory
