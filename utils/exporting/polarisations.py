"""The table of h+ and hx at a detector."""

import io
from dataclasses import dataclass

import numpy as np
from scipy.constants import mega, parsec, speed_of_light
from scipy.interpolate import CubicSpline

from reporting.tables import Array

from .merger import Unfit
from .waves import Waves, seen_from

# G M / c^3, from the IAU's nominal G M of 2015, as in LAL
SUN_SECONDS = 4.925490947641267e-6
MOST_ROWS = 10_000_000
# Over the strongest mode's peak
ROUND_OFF = 1e-9


@dataclass
class Observer:
    solar_masses: float
    distance_mpc: float
    inclination: float
    phase: float
    rate: float


def highest_frequency(waves: Waves) -> float:
    """In cycles for each M. All but a hundredth of the strongest mode's energy lies below it."""
    strongest = max(waves.modes.values(), key=lambda values: float(np.ptp(values.real)))
    news = np.diff(strongest[1:])
    frequency = np.abs(np.fft.fftfreq(len(news), waves.time[2] - waves.time[1]))
    order = frequency.argsort()
    energy = (np.abs(np.fft.fft(news)) ** 2)[order].cumsum()
    return float(frequency[order][np.searchsorted(energy, 0.99 * energy[-1])])


def check_rate(waves: Waves, observer: Observer) -> None:
    seconds = observer.solar_masses * SUN_SECONDS
    rows = (waves.time[-1] - waves.time[0]) * seconds * observer.rate
    if rows > MOST_ROWS:
        raise Unfit(f"the table would have {rows:.3g} rows, and the limit is {MOST_ROWS:,}; "
                    "lower --rate")
    hertz = highest_frequency(waves) / seconds
    if observer.rate < 2 * hertz:
        raise Unfit(f"for {observer.solar_masses:g} suns the waves reach {hertz:.4g} Hz, which "
                    f"{observer.rate:g} samples a second cannot hold; raise --rate to "
                    f"{2 ** np.ceil(np.log2(2 * hertz)):g}")


def table(waves: Waves, axes: Array, observer: Observer) -> bytes:
    strain = seen_from(waves, axes, observer.inclination, observer.phase)
    if np.abs(strain).max() < ROUND_OFF * max(np.abs(mode).max() for mode in waves.modes.values()):
        raise Unfit("no waves go that way, as along the axis of a head-on collision; give another "
                    "--inclination or --phase")
    check_rate(waves, observer)
    seconds = observer.solar_masses * SUN_SECONDS
    time = np.arange(waves.time[0] * seconds, waves.time[-1] * seconds, 1 / observer.rate)
    scale = seconds * speed_of_light / (observer.distance_mpc * mega * parsec)
    strain = scale * CubicSpline(waves.time, strain)(time / seconds)
    header = ["nullforest polarisations, format 1",
              *(f"{name} = {value!r}" for name, value in vars(observer).items()),
              "column 1 = seconds since the peak", "column 2 = h_plus", "column 3 = h_cross"]
    stream = io.BytesIO()
    np.savetxt(stream, np.column_stack([time, strain.real, -strain.imag]), "%.16e",
               header="\n".join(header))
    return stream.getvalue()
