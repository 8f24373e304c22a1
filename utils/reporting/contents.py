"""What stands on the page, and in which order."""

import warnings
from dataclasses import dataclass, field
from functools import partial
from typing import Callable, List, Optional, Union

from . import (balance, comparison, cost, error_bars, errors, facts, holes, levels, precession,
               progress, rotated_comparison, scan as scans, scan_figures, series as members,
               slices, tail, waves)
from .alignment import Span
from .drawing import Chart, render
from .facts import Fact, Listing
from .progress import Progress
from .reference import Reference
from .run import Mode, Run
from .scan import Scan
from .series import Series
from .tables import find


@dataclass
class Picture:
    file: str
    content: bytes
    caption: str


@dataclass
class Section:
    title: str
    parts: List[Union[Picture, Listing]] = field(default_factory=list)


@dataclass
class Report:
    title: str
    status: str = "unknown"
    lead: str = ""
    parameters: str = ""
    progress: Optional[Progress] = None  # of what has not finished
    advice: List[str] = field(default_factory=list)
    alarms: List[str] = field(default_factory=list)  # about the run
    faults: List[str] = field(default_factory=list)  # about its files
    findings: List[str] = field(default_factory=list)  # for the terminal
    headlines: List[Fact] = field(default_factory=list)
    sections: List[Section] = field(default_factory=list)
    absent: List[str] = field(default_factory=list)  # figures that this run does not have

    def begin(self, title: str) -> None:
        self.sections.append(Section(title))

    def attempt(self, name: str, action: Callable[[], None]) -> None:
        """A damaged file may cause any exception, and must cost no more than what it feeds."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                action()
        except Exception as error:
            self.faults.append(f"{name} is left out: {type(error).__name__}: {error}")

    def figure(self, file: str, draw: Callable[..., Optional[Chart]], *arguments: object) -> None:
        def action() -> None:
            if chart := draw(*arguments):
                content = render(chart.figure, file.rpartition(".")[2])
                self.sections[-1].parts.append(Picture(file, content, chart.caption))
                self.absent.remove(file)
        self.absent.append(file)
        self.attempt(file, action)

    def measure(self, estimate: Callable[[], Optional[Progress]]) -> None:
        def action() -> None:
            self.progress = estimate()
        self.attempt("the time left", action)

    def listing(self, make: Callable[..., Optional[Listing]], subject: object) -> None:
        def action() -> None:
            if listing := make(subject):
                self.sections[-1].parts.append(listing)
        self.attempt(f"a table under {self.sections[-1].title}", action)


@dataclass
class Choices:
    mode: Optional[Mode]
    references: List[Reference]
    span: Optional[Span]

    @property
    def reference(self) -> Optional[Reference]:
        """The one that can be drawn behind the shown mode of r Psi4 just as it is."""
        return next((other for other in self.references if not other.is_strain
                     and not other.in_masses and other.mode in (None, self.mode)), None)


def describe_rotated_comparison(report: Report, run: Run, references: List[Reference],
                                span: Optional[Span]) -> None:
    result = rotated_comparison.compare(run, references, span)
    report.findings += comparison.terminal_lines("All of l = 2, against five references",
                                                 result.numbers(), result.remarks)
    report.listing(rotated_comparison.listing, result)
    report.figure("comparison-l2.svg", rotated_comparison.overlay, result)


def describe_comparisons(report: Report, run: Run, choices: Choices) -> None:
    report.begin("Comparison")
    references = choices.references if run.modes else []
    if together := rotated_comparison.whole_quadrupole(references):
        report.attempt("the comparison of all of l = 2",
                       partial(describe_rotated_comparison, report, run, together, choices.span))
    done: List[comparison.Comparison] = []
    for index, reference in enumerate(references, 1):
        if any(reference is other for other in together):
            continue

        def action() -> None:
            mode = reference.mode or choices.mode
            assert mode is not None
            result = comparison.compare(run, mode, reference, choices.span, done)
            done.append(result)
            report.findings += comparison.terminal_lines(
                f"{result.label}, against {reference.name}", result.numbers(), result.remarks)
            report.listing(comparison.listing, result)
            report.figure(f"comparison-{index}.svg", comparison.overlay, result)
            report.figure(f"difference-{index}.svg", comparison.differences, result)
        report.attempt(f"the comparison with {reference.name}", action)


def describe_progress(report: Report, run: Run) -> None:
    def action() -> None:
        report.lead += progress.sentence(run)
    report.attempt("the progress", action)
    if run.status in ("running", "stopped"):
        report.measure(partial(progress.measure, run))


def describe_run(report: Report, run: Run, choices: Choices) -> None:
    report.attempt("the outcome", lambda: report.headlines.extend(holes.outcome(run)))
    report.attempt("the summary", lambda: report.headlines.extend(facts.headlines(run)))
    report.parameters = run.parameters
    report.begin("Waves")
    report.figure("waveform.svg", waves.waveform, run, choices.mode, choices.reference)
    report.figure("ringdown.svg", waves.ringdown, run, choices.mode, choices.reference)
    report.figure("strain.svg", waves.strain, run, choices.mode)
    report.figure("quadrupole.svg", precession.quadrupole, run)
    report.figure("tail.svg", tail.tail, run, choices.mode)
    describe_comparisons(report, run, choices)
    report.begin("Mass")
    report.figure("mass.svg", balance.mass, run)
    report.figure("momenta.svg", balance.momenta, run)
    report.begin("Holes")
    report.figure("tracks.svg", holes.tracks, run)
    report.figure("horizons.svg", holes.horizons, run)
    report.figure("precession.svg", precession.directions, run)
    report.listing(facts.horizon_listing, run)
    report.listing(holes.merger_listing, run)
    report.begin("Errors")
    report.figure("constraints.svg", errors.constraints, run)
    report.figure("exact-error.svg", errors.exact_error, run)
    report.begin("Mesh")
    if advice := find(run.summary, "advice.text"):
        report.advice.append(f"Advice: {advice}.")
    report.figure("levels.svg", levels.shares, run)
    report.figure("levels-history.svg", levels.history, run)
    report.listing(levels.trial_listing, run)
    report.begin("Fields")
    for plane in slices.plane_order(run):
        report.figure(f"slices-{plane}.png", slices.plane_slices, run, plane)
    report.figure("fields.png", slices.other_fields, run)
    report.begin("Cost")
    report.figure("cost.svg", cost.cost, run)
    report.figure("mesh.svg", cost.mesh, run)
    report.listing(facts.cost_listing, run)
    report.begin("Jobs")
    report.listing(facts.job_listing, run)


def describe_series(report: Report, series: Series, choices: Choices) -> None:
    if failed := series.record.get("not_converging"):
        report.alarms.append(f"Not converging, and so without an error bar: {', '.join(failed)}.")
    report.begin("Convergence")
    report.listing(facts.result_listing, series)
    report.figure("series-waveform.svg", members.waveforms, series, choices.mode,
                  choices.reference)
    report.figure("series-waveform-error.svg", error_bars.waveform_errors, series)
    report.figure("series-limits.svg", members.limits, series)
    report.listing(error_bars.cover_listing, series)
    report.figure("series-errors.svg", members.errors, series)
    report.listing(facts.member_listing, series)
    report.listing(progress.listing, {run.directory.name: run for run in series.members.values()})


def series_status(series: Series) -> str:
    states = {run.status for run in series.members.values()}
    unfinished = next((state for state in ("failed", "running", "stopped") if state in states), "")
    return unfinished or ("finished" if series.record else "unfinished")


def compose(title: str, run: Optional[Run], series: Optional[Series], choices: Choices) -> Report:
    """A directory may hold a run, a series or both; a series alone shows its finest run."""
    report = Report(title)
    if run:
        report.status = run.status
        describe_progress(report, run)
        describe_run(report, run, choices)
    if series:
        describe_series(report, series, choices)
    if series and not run:
        report.status = series_status(series)
        report.lead = (f"A series with {', '.join(map(str, series.members)) or 'several'} cells "
                       f"along a block{'' if series.record else ', not yet compared'}.")
        if finest := series.finest:
            report.lead += (f" The numbers here and the figures after those on convergence are of "
                            f"{finest.directory.name}. ")
            describe_progress(report, finest)
            describe_run(report, finest, choices)
        if report.status in ("running", "stopped"):
            report.measure(partial(progress.measure_many, [list(series.members.values())]))
    for member in [run] * bool(run) + list(series.members.values() if series else []):
        if member and "error" in member.summary:
            report.alarms.append(f"{member.directory.name} failed: {member.summary['error']}")
        warned = member.summary.get("warnings") if member else None
        if member and isinstance(warned, list):
            source = "Warning" if member is run else f"Warning of {member.directory.name}"
            report.alarms += [f"{source}: {text}." for text in warned]
    report.sections = [section for section in report.sections if section.parts]
    return report


def compose_scan(title: str, scan: Scan, mode: Optional[Mode]) -> Report:
    report = Report(title, scan.status, scans.sentence(scan), alarms=scans.remarks(scan, True),
                    advice=scans.remarks(scan, False), absent=["scan-results-*.svg"])
    report.measure(partial(scans.measure, scan))
    report.begin("Progress")
    report.listing(scans.progress_listing, scan)
    report.begin("Results")
    for index, key in enumerate(scan.varied, 1):
        report.figure(f"scan-results-{index}.svg", scan_figures.results, scan, key)
    report.begin("Waves")
    report.figure("scan-waveforms.svg", scan_figures.waveforms, scan, mode)
    report.begin("Members")
    report.listing(scans.member_listing, scan)
    report.sections = [section for section in report.sections if section.parts]
    return report
