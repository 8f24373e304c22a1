"""The command line, and writing the files."""

import argparse
import os
import re
import sys
from functools import partial
from pathlib import Path
from typing import List, Optional, Tuple

from .alignment import Span
from .contents import Choices, Picture, Report, compose, compose_scan
from .film import KEYS, Film, read_film, write_film
from .page import page_html
from .progress import phrase
from .reference import Reference, read_reference
from .run import Mode, Run, is_run
from .scan import Scan, read_scan
from .series import read_series
from .terminal import BAD_INPUT, FILE_ERROR, PROGRAM, fail, replace_file

FILM = "film.gif"


def parse_mode(text: str) -> Mode:
    match = re.fullmatch(r"(\d+), ?(-?\d+)", text)
    if not match:
        raise argparse.ArgumentTypeError("expected l and m, as in 2,2")
    return int(match[1]), int(match[2])


def parse_span(text: str) -> Span:
    try:
        first, last = map(float, text.split(","))
        if first < last:
            return first, last
    except ValueError:
        pass
    raise argparse.ArgumentTypeError("expected two rising times, as in --span=-300,40")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog=PROGRAM, allow_abbrev=False,
        description="Make one HTML page, and its figures as files, of a run, a convergence "
        "series or a scan, finished or not. Prints the page's path.")
    parser.add_argument("directory", metavar="DIRECTORY", type=Path,
                        help="the run, the series or the scan")
    parser.add_argument("--mode", metavar="L,M", type=parse_mode,
                        help="the mode of the waveform to show; the default is the strongest")
    parser.add_argument("--reference", metavar="FILE", type=Path, action="append", default=[],
                        help="a waveform to compare with: time, real part, and perhaps imaginary "
                        "part; may be given several times. All five modes with l = 2 are "
                        "aligned together, by a rotation")
    parser.add_argument("--no-memory", action="store_true",
                        help="the references lack the waves' memory, so take it out of the run's "
                        "strain too")
    parser.add_argument("--quantity", choices=["psi4", "strain", "M-psi4", "strain/M"],
                        help="what the references hold; with M their times are in total masses "
                        "too. The default is what a file's comments say, or else psi4")
    parser.add_argument("--span", metavar="FROM,TO", type=parse_span,
                        help="the reference's times over which to align and compare")
    parser.add_argument("--film", action="store_true",
                        help=f"also make {FILM}, of the holes, the blocks and the waves; for that, "
                        f"run with {KEYS}")
    parser.add_argument("--output", metavar="DIRECTORY", type=Path,
                        help="where to write; the default is report/ in the run's directory")
    # argparse would take a span that starts with a minus sign for an option.
    words = sys.argv[1:]
    while "--span" in words[:-1]:
        place = words.index("--span")
        words[place:place + 2] = [f"--span={words[place + 1]}"]
    arguments = parser.parse_args(words)
    if (arguments.span or arguments.quantity or arguments.no_memory) and not arguments.reference:
        parser.error("--span, --quantity and --no-memory need a --reference")
    return arguments


def read_references(arguments: argparse.Namespace) -> List[Reference]:
    references = [read_reference(path) for path in arguments.reference]
    for reference in references:
        reference.lacks_memory = arguments.no_memory
        if arguments.quantity:
            reference.is_strain = "strain" in arguments.quantity
            reference.in_masses = "M" in arguments.quantity
    return references


def read_scan_report(arguments: argparse.Namespace, home: Run, scan: Scan) -> Report:
    if arguments.film or arguments.reference:
        fail(BAD_INPUT, "--film and --reference are for one member of a scan, such as "
             f"{scan.members[0].directory}")
    report = compose_scan(home.directory.name, scan, arguments.mode)
    if arguments.mode and "scan-waveforms.svg" in report.absent:
        fail(BAD_INPUT, f"no member has a waveform of the mode {arguments.mode}")
    report.faults += home.faults + list(dict.fromkeys(
        f"{member.directory.name}: {fault}" for member in scan.members for run in member.runs
        for fault in run.faults))
    return report


def read_report(arguments: argparse.Namespace) -> Tuple[Report, Optional[Film]]:
    directory = arguments.directory.resolve()
    home = Run(directory)
    if scan := read_scan(home):
        return read_scan_report(arguments, home, scan), None
    run, series = home if is_run(directory) else None, read_series(home)
    if not run and not series:
        fail(BAD_INPUT, "; ".join([
            f"{arguments.directory} holds neither a run nor a series nor a scan", *home.faults]))
    shown = run or (series and series.finest) or home
    references = read_references(arguments)
    for mode in [arguments.mode, *(other.mode for other in references if shown.modes)]:
        if mode and mode not in shown.modes:
            fail(BAD_INPUT, f"{shown.directory} has no waveform of the mode {mode}")
    choices = Choices(arguments.mode or shown.main_mode, references, arguments.span)
    film = read_film(shown, choices.mode) if arguments.film else None
    report = compose(directory.name, run, series, choices)
    for source in [home, *(series.members.values() if series else [])]:
        report.faults += source.faults
    report.faults = list(dict.fromkeys(report.faults))
    return report, film


def write_report(report: Report, directory: Path, is_ours: bool) -> Path:
    directory.mkdir(parents=True, exist_ok=True)
    pictures = {part.file: part.content for section in report.sections for part in section.parts
                if isinstance(part, Picture)}
    for name, content in pictures.items():
        replace_file(directory / name, lambda draft: draft.write_bytes(content))
    # Figures of an earlier run in the same place would pass for this one's.
    for pattern in [*report.absent, "comparison-*.svg", "difference-*.svg"] if is_ours else []:
        for path in directory.glob(pattern):
            if path.name not in pictures:
                path.unlink(missing_ok=True)
    replace_file(directory / "index.html", lambda draft: draft.write_bytes(page_html(report)))
    return directory / "index.html"


def main() -> int:
    arguments = parse_arguments()
    try:
        report, film = read_report(arguments)
    except OSError as error:
        fail(FILE_ERROR, f"cannot read {error.filename}: {error.strerror}")
    except ValueError as error:
        fail(BAD_INPUT, str(error))
    for fault in report.faults + ([film.lack] if film and film.lack else []):
        print(f"{PROGRAM}: warning: {fault}", file=sys.stderr)
    # Scripts take the standard output for the page's path.
    for finding in report.findings + ([phrase(report.progress)] if report.progress else []):
        print(finding, file=sys.stderr)
    directory = arguments.output or arguments.directory / "report"
    try:
        page = write_report(report, directory, arguments.output is None)
        if film:
            replace_file(directory / FILM, partial(write_film, film))
            print(f"The film is {directory / FILM}", file=sys.stderr)
    except OSError as error:
        fail(FILE_ERROR, f"cannot write in {directory}: {error.strerror}; "
             "--output names another directory")
    sys.stdout.buffer.write(os.fsencode(page.absolute()) + b"\n")
    return 0
