"""A merger's strain and horizons, in total masses, on one time axis that is 0 at the peak."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Dict, List, Optional

import h5py
import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar

from reporting.run import Mode, Run, is_run
from reporting.tables import Array, find, number

STRAIN_FILE, HORIZONS_FILE = "rhOverM_remnant_frame.h5", "Horizons.h5"


class Unfit(Exception):
    """Why a run cannot be exported."""


@dataclass
class Horizon:
    time: Array
    mass: Array
    centre: Array
    spin: Array  # over the mass squared


@dataclass
class Merger:
    run: Run
    time: Array
    modes: Dict[Mode, Array]
    first_light: float  # when light from the middle of the first slice reaches Scri
    holes: List[Horizon]  # the heavier and the lighter; none unless there are just two
    remnant: Optional[Horizon]


def peak_time(time: Array, modes: Dict[Mode, Array]) -> float:
    power = np.sum([np.abs(values) ** 2 for values in modes.values()], axis=0)
    row, curve = int(power.argmax()), CubicSpline(time, -power)
    bounds = time[max(row - 1, 0)], time[min(row + 1, len(time) - 1)]
    return float(minimize_scalar(curve, bounds=bounds, method="bounded").x)


def read_horizons(path: Path, mass: float, delay: float, peak: float) -> Dict[str, Horizon]:
    """The first format has the run's units and coordinate time, and the punctures' order."""
    horizons = {}
    with h5py.File(path, "r") as file:
        if file.attrs["format_version"] > 1:
            mass, delay = 1, 0
        for name, group in file.items():
            masses = group["ChristodoulouMass.dat"][:]
            horizons[name[2]] = Horizon((masses[:, 0] + delay) / mass - peak, masses[:, 1] / mass,
                                        group["CoordCenterInertial.dat"][:, 1:] / mass,
                                        group["chiInertial.dat"][:, 1:])
    if horizons["B"].mass[0] > 1.001 * horizons["A"].mass[0]:
        horizons["A"], horizons["B"] = horizons["B"], horizons["A"]
    return horizons


def why_no_strain(run: Run) -> str:
    reason = find(run.summary, "null_reasons.strain")
    if run.status in ("running", "stopped"):
        reason = None
    elif not reason and "strain" in run.summary:
        reason = "it needs a ringdown of 60 M at Scri; a later time.end gives it"
    return (f"{run.directory} has no {STRAIN_FILE}, and its status is {run.status}: "
            f"{reason or 'that file is written once the holes have merged and rung down'}")


def open_run(directory: Path) -> Run:
    members = sorted(path.name for path in directory.iterdir() if path.is_dir() and is_run(path))
    if members and not (directory / STRAIN_FILE).exists():
        raise Unfit(f"{directory} holds several runs; name one of them: {', '.join(members)}")
    if not is_run(directory):
        raise Unfit(f"{directory} holds no run")
    run = Run(directory)
    if run.faults:
        raise OSError(run.faults[0])
    if not (directory / STRAIN_FILE).exists():
        raise Unfit(why_no_strain(run))
    return run


def read_merger(directory: Path) -> Merger:
    run, modes = open_run(directory), {}
    with h5py.File(directory / STRAIN_FILE, "r") as file:
        group = file["Extrapolated_N2.dir"]
        mass, time = float(group.attrs["mass"]), group["Y_l2_m2.dat"][:, 0]
        for name, rows in group.items():
            if match := re.fullmatch(r"Y_l(\d+)_m(-?\d+)\.dat", name):
                modes[int(match[1]), int(match[2])] = rows[:, 1] + 1j * rows[:, 2]
    if not all(np.isfinite(values).all() for values in modes.values()):
        raise Unfit(f"the strain in {directory} is not finite")
    delay = number((run.summary.get("scris") or [{}])[0], "radius") / 2
    if not delay > 0:
        raise Unfit(f"the summary in {directory} does not give Scri's radius yet; try again")
    peak, path = peak_time(time, modes), directory / HORIZONS_FILE
    horizons = read_horizons(path, mass, delay, peak) if path.exists() else {}
    return Merger(run, time - peak, dict(sorted(modes.items())), delay / mass - peak,
                  [horizons[name] for name in "AB" if name in horizons], horizons.get("C"))
