"""The command line, and what it asks of a run."""

import argparse
import math
import os
import sys
from functools import partial
from pathlib import Path
from typing import Callable, Dict, List, Optional, Tuple

import numpy as np

from reporting.tables import number, read_text
from reporting.terminal import BAD_INPUT, FILE_ERROR, PROGRAM, fail, replace_file

from . import lvk, polarisations
from .merger import Merger, Unfit, read_merger
from .orbit import Orbit, orbit_from, turns
from .waves import waves_from

# In total masses: how long the junk lasts, and the least that must be left before the peak.
JUNK, SHORTEST = 50, 20
OBSERVER = {"solar_masses": None, "distance_mpc": None, "inclination": 0.0, "phase": 0.0,
            "rate": 4096.0}


def real(lowest: float, highest: float, wanted: str) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not lowest <= value <= highest:
            raise argparse.ArgumentTypeError(f"expected {wanted}, not {text!r}")
        return value
    return parse


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog=PROGRAM, allow_abbrev=False,
        description="Write a merger's waveform for data analysis; see doc/export.md.")
    positive = real(1e-12, 1e15, "a positive number")
    parser.add_argument("directory", metavar="RUN", type=Path, help="the run's directory")
    parser.add_argument("--lvk", metavar="FILE.h5", type=Path,
                        help="write the LVK's format 3, which LAL and PyCBC read as NR_hdf5")
    parser.add_argument("--polarisations", metavar="FILE.txt", type=Path,
                        help="write a table of seconds, h+ and hx, with LAL's angles and signs")
    parser.add_argument("--junk", metavar="MASSES", type=real(0, 1e9, "a time of 0 or more"),
                        help=f"how much to cut off after the junk arrives; the default is {JUNK}")
    table = parser.add_argument_group("for --polarisations")
    table.add_argument("--solar-masses", metavar="SUNS", type=positive,
                       help="the total mass at the detector; the default is binary.solar_masses")
    table.add_argument("--distance-mpc", metavar="MPC", type=positive,
                       help="the luminosity distance")
    table.add_argument("--inclination", metavar="RADIANS",
                       type=real(0, 3.1416, "radians from 0 to pi"),
                       help="from the orbit's angular momentum at the start; the default is 0")
    table.add_argument("--phase", metavar="RADIANS", type=real(-1e9, 1e9, "radians"),
                       help="LAL's reference phase, at the start; the default is 0")
    table.add_argument("--rate", metavar="HZ", type=positive,
                       help="samples in a second; the default is 4096")
    arguments = parser.parse_args()
    if not arguments.lvk and not arguments.polarisations:
        parser.error("give --lvk, --polarisations or both")
    if arguments.polarisations and arguments.distance_mpc is None:
        parser.error("--polarisations needs --distance-mpc")
    for name, default in OBSERVER.items():
        if getattr(arguments, name) is None:
            setattr(arguments, name, default)
        elif not arguments.polarisations:
            parser.error(f"--{name.replace('_', '-')} needs --polarisations; an LVK file serves "
                         "every mass and observer")
    return arguments


def check_targets(directory: Path, targets: List[Path]) -> None:
    names = [*read_text(directory / ".results").splitlines(), "summary.json"]
    results = {path.resolve() for path in [*(directory / name for name in names),
                                           *directory.glob("checkpoint-*")]}
    if len({path.resolve() for path in targets}) < len(targets):
        raise Unfit("--lvk and --polarisations name the same file")
    for path in targets:
        if path.resolve() in results:
            raise Unfit(f"{path} is one of the run's own results; choose another name")
        # Replacing the file behind /dev/stdout would lose what it holds.
        if path.exists() and (not path.is_file() or any(
                os.path.samestat(path.stat(), os.fstat(stream)) for stream in (1, 2))):
            raise Unfit(f"{path} is no plain file, or takes this command's output; give another "
                        "file's name")


def choose_start(merger: Merger, junk: Optional[float]) -> Tuple[float, Optional[Orbit]]:
    """Holes that fall straight together from nearby radiate within their junk, so it stays."""
    start = merger.first_light + (JUNK if junk is None else junk)
    if junk is None and not turns(merger) and start > -JUNK:
        return merger.time[0], None
    orbit = orbit_from(merger, start) if turns(merger) else None
    if (start > -SHORTEST or not orbit) if turns(merger) else start > 0:
        raise Unfit(f"the waves peak {-merger.first_light:.0f} M after their junk arrives, and too "
                    f"little is left once {start - merger.first_light:g} M of it are cut off; "
                    "start the holes further apart, or cut less with --junk")
    return start, orbit


def observer(merger: Merger, arguments: argparse.Namespace) -> polarisations.Observer:
    suns = arguments.solar_masses or number(merger.run.summary, "physical_units.total_solar_masses")
    if not suns > 0:
        raise Unfit("the run has no binary.solar_masses, so --polarisations needs --solar-masses")
    return polarisations.Observer(suns, arguments.distance_mpc, arguments.inclination,
                                  arguments.phase, arguments.rate)


def describe(orbit: Orbit) -> List[str]:
    """What LAL's caller must pass."""
    spins = [" ".join(f"{part:.5f}" for part in spin.round(5) + 0)
             for spin in lvk.spins_on_lals_axes(orbit)]
    return [f"It starts {-orbit.time[0]:.0f} M before the peak, at "
            f"{lvk.lowest_frequency(orbit):.6g} Hz over the total mass in suns.",
            f"There the masses are {orbit.masses[0]:.5f} and {orbit.masses[1]:.5f} of the total, "
            f"and the spins on LAL's axes are ({spins[0]}) and ({spins[1]})."]


def export(arguments: argparse.Namespace) -> Tuple[Dict[Path, bytes], List[str]]:
    merger, files = read_merger(arguments.directory), {}
    check_targets(arguments.directory,
                  [path for path in (arguments.lvk, arguments.polarisations) if path])
    if arguments.lvk and not turns(merger):
        lack = "these collide head-on" if merger.holes else "this run has no Horizons.h5 of a pair"
        raise Unfit(f"an LVK file needs the orbit of two holes, and {lack}; --polarisations needs "
                    "no orbit")
    start, orbit = choose_start(merger, arguments.junk)
    waves = waves_from(merger, start, orbit.normal[0] if orbit else None)
    if arguments.lvk and orbit:
        files[arguments.lvk] = lvk.lvk_file(merger, waves, orbit)
    if arguments.polarisations:
        files[arguments.polarisations] = polarisations.table(
            waves, orbit.axes if orbit else np.eye(3), observer(merger, arguments))
    warnings = merger.run.summary.get("warnings") or []
    return files, [*(describe(orbit) if orbit else ["With no orbit, the angles are the grid's."]),
                   *(f"The run warned: {text}." for text in warnings)]


def main() -> int:
    arguments = parse_arguments()
    try:
        files, remarks = export(arguments)
    except Unfit as reason:
        fail(BAD_INPUT, str(reason))
    except (FileNotFoundError, NotADirectoryError):
        fail(BAD_INPUT, f"{arguments.directory} is no directory")
    except (OSError, KeyError, ValueError) as error:
        fail(FILE_ERROR, f"cannot read the results in {arguments.directory}: {error}")
    for path, content in files.items():
        try:
            replace_file(path.resolve(), partial(Path.write_bytes, data=content))
        except OSError as error:
            fail(FILE_ERROR, f"cannot write {path}: {error.strerror}")
        print(f"Wrote {path}.", file=sys.stderr)
    print(*remarks, sep="\n", file=sys.stderr)
    return 0
