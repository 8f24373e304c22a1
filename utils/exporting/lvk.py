"""The LVK's file of a numerical waveform, in format 3: Schmidt, Harry and Pfeiffer, 1703.01076."""

import io
import math
from datetime import date
from typing import Any, Dict

import h5py
import numpy as np
from scipy.interpolate import CubicSpline

from reporting.tables import Array, number

from .merger import Merger
from .orbit import Orbit, rising_frequency
from .waves import Waves

# The format's own value. It is a little above LAL's, which keeps f_lower within Omega's range.
SUN_SECONDS = 4.925491025543576e-6
# Of each mode's splines, over the largest mode's peak
TOLERANCE = 1e-5
# A spin component below this counts as none.
LEAST_SPIN = 0.01
# LAL has no harmonics beyond it, and refuses a file that needs them.
HIGHEST_DEGREE = 8


def put_series(file: h5py.File, name: str, time: Array, values: Array, error: float = 0.0) -> None:
    group = file.create_group(name)
    group.update(X=time, Y=values, deg=3, tol=TOLERANCE, errors=[error])


def put_vector(file: h5py.File, name: str, time: Array, vectors: Array) -> None:
    for axis, values in zip("xyz", vectors.T):
        put_series(file, f"{name}{axis}-vs-time", time, values)


def put_mode(file: h5py.File, name: str, rows: Array, values: Array, tolerance: float) -> None:
    """Halves the intervals between knots until LAL's splines give the mode.

    The amplitude has a sign, so that a mode can pass through zero without a jump of its phase.
    """
    time = np.interp(np.arange(8 * len(rows) - 7) / 8, np.arange(len(rows)), rows)
    values = CubicSpline(rows, values)(time)
    phase = np.unwrap(np.angle(values), period=np.pi)
    amplitude = (values * np.exp(-1j * phase)).real
    if amplitude[np.abs(amplitude).argmax()] < 0:
        amplitude, phase = -amplitude, phase + np.pi
    knots = np.linspace(0, len(time) - 1, 9).astype(int)
    while True:
        size, angle = (CubicSpline(time[knots], part[knots], bc_type="natural")(time)
                       for part in (amplitude, phase))
        errors = np.maximum.reduceat(np.abs(size * np.exp(1j * angle) - values), knots[:-1])
        coarse = (errors > tolerance) & (np.diff(knots) > 1)
        if not coarse.any():
            break
        knots = np.union1d(knots, (knots[:-1] + knots[1:])[coarse] // 2)
    put_series(file, f"amp_{name}", time[knots], amplitude[knots], errors.max())
    put_series(file, f"phase_{name}", time[knots], phase[knots], errors.max())


def spins_on_lals_axes(orbit: Orbit) -> Array:
    return np.asarray(np.array([orbit.heavier.spin[0], orbit.lighter.spin[0]]) @ orbit.axes.T)


def simulation_type(orbit: Orbit) -> str:
    large = np.abs(spins_on_lals_axes(orbit)) > LEAST_SPIN
    if large[:, :2].any():
        return "precessing"
    return "aligned-spins" if large.any() else "non-spinning"


def lowest_frequency(orbit: Orbit) -> float:
    """Of the (2, 2) waves in hertz, for one solar mass."""
    return float(rising_frequency(orbit)[0] / (np.pi * SUN_SECONDS))


def attributes(merger: Merger, waves: Waves, orbit: Orbit) -> Dict[str, Any]:
    """LAL converts no types, so all reals must be doubles."""
    eccentricity = number(merger.run.summary, "eccentricity")
    vectors = {"spin1": orbit.heavier.spin, "spin2": orbit.lighter.spin, "LNhat": orbit.normal,
               "nhat": orbit.direction}
    return {
        "Format": 3, "Lmax": max(waves.modes)[0], "type": "NRinjection",
        "name": merger.run.directory.resolve().name.encode(errors="replace").decode(),
        "NR-code": "nullforest", "modification-date": date.today().isoformat(),
        "license": "LVC-internal", "simulation-type": simulation_type(orbit), "production-run": 1,
        "NR-techniques": "Puncture-ID, Z4c, Psi4-integrated, Waveform-at-Scri, "
                         "ApproxKillingVectorSpin, Christodoulou-Mass",
        "PN_approximant": "none, NR only", "object1": "BH", "object2": "BH",
        **dict.fromkeys(["alternative-names", "NR-group", "point-of-contact-email",
                         "INSPIRE-bibtex-keys", "files-in-error-series",
                         "comparable-simulation"], ""),
        "mass1": orbit.masses[0], "mass2": orbit.masses[1], "eta": min(orbit.masses.prod(), 0.25),
        "Omega": rising_frequency(orbit)[0], "f_lower_at_1MSUN": lowest_frequency(orbit),
        "eccentricity": eccentricity if math.isfinite(eccentricity) else -1.0, "mean_anomaly": -1.0,
        **{name + axis: value for name, rows in vectors.items()
           for axis, value in zip("xyz", rows[0])}}


def put_dynamics(file: h5py.File, merger: Merger, orbit: Orbit) -> None:
    names = [("mass1", "spin1", "position1"), ("mass2", "spin2", "position2"),
             ("remnant-mass", "remnant-spin", "remnant-position")]
    for (mass, spin, position), hole in zip(names, [orbit.heavier, orbit.lighter, merger.remnant]):
        if hole:
            put_series(file, f"{mass}-vs-time", hole.time, hole.mass)
            put_vector(file, spin, hole.time, hole.spin)
            put_vector(file, position, hole.time, hole.centre)
    put_vector(file, "LNhat", orbit.time, orbit.normal)
    put_vector(file, "nhat", orbit.time, orbit.direction)
    frequency = rising_frequency(orbit)
    put_series(file, "Omega-vs-time", orbit.time[:len(frequency)], frequency)


def lvk_file(merger: Merger, waves: Waves, orbit: Orbit) -> bytes:
    stream = io.BytesIO()
    waves = Waves(waves.time, {mode: values for mode, values in waves.modes.items()
                               if mode[0] <= HIGHEST_DEGREE})
    peak = max(np.abs(values).max() for values in waves.modes.values())
    with h5py.File(stream, "w") as file:
        file.attrs.update(attributes(merger, waves, orbit))
        file.create_group("auxiliary-info")["parameters-used.par"] = merger.run.parameters
        file["NRtimes"] = waves.time
        for (degree, order), values in waves.modes.items():
            put_mode(file, f"l{degree}_m{order}", waves.time, values, TOLERANCE * peak)
        put_dynamics(file, merger, orbit)
    return stream.getvalue()
