"""How far a run has come, and how long the rest will take."""

import math
import re
import statistics
import time
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Dict, List, Optional

import numpy as np

from .facts import Listing, duration, show
from .run import Run
from .tables import find, number

STOP_REASONS = {"stop_file": "a stop file", "wall_time": "its wall-time limit"}
RECENT_INTERVALS = 16
# A job writes after each interval. It is in doubt once it has been silent for this many of them,
# and for this many seconds, in which it might have been writing a checkpoint.
SILENT_INTERVALS, SILENT_SECONDS = 10, 600


@dataclass
class Progress:
    """What is not known is NaN."""
    done: float  # from 0 to 1
    seconds_left: float


def time_reached(run: Run) -> float:
    """The summary lags behind the log, each of whose rows has the start of a finished interval."""
    summarised = number(run.summary, "time")
    if run.levels is None or run.status not in ("running", "unknown"):
        return summarised
    logged = run.levels.time[-1] + float(run.parameter("time.interval") or 0)
    return float(np.fmin(np.fmax(summarised, logged), number(run.summary, "end")))


def cores(run: Run) -> int:
    """Of its latest job."""
    job = (run.record("provenance.json").get("jobs") or [{}])[-1]
    return int(job.get("ranks", 1) * job.get("threads", 1))


def core_seconds_per_interval(run: Run) -> float:
    """As the mesh is now."""
    if run.levels is None:
        return math.nan
    # The last interval's rows may not all be there yet.
    starts = np.unique(run.levels.time)
    recent = starts[-RECENT_INTERVALS - 1:-1] if len(starts) > 1 else starts
    stepping = run.levels["seconds"][np.isin(run.levels.time, recent)].sum() / len(recent)
    tasks = find(run.summary, "cost.seconds_by_task") or {}
    stepped = sum(find(run.summary, "cost.seconds_by_level") or [])
    overhead = (sum(tasks.values()) - tasks.get("initial_data", 0)) / stepped if stepped else 1
    return float(stepping * overhead)


def core_seconds_from(run: Run, reached: float) -> float:
    interval = float(run.parameter("time.interval") or "nan")
    return (number(run.summary, "end") - reached) / interval * core_seconds_per_interval(run)


def measure(run: Run) -> Progress:
    if run.status == "finished":
        return Progress(1, 0)
    reached, end = time_reached(run), number(run.summary, "end")
    left = math.nan if run.status == "failed" else core_seconds_from(run, reached) / cores(run)
    return Progress(reached / end if end > 0 else math.nan, left)


def last_heard(run: Run) -> float:
    paths = [run.directory / name for name in ("summary.json", "levels.log")]
    return max((path.stat().st_mtime for path in paths if path.exists()), default=math.nan)


def is_silent(run: Run) -> bool:
    interval = core_seconds_per_interval(run) / cores(run)
    patience = np.fmax(SILENT_SECONDS, SILENT_INTERVALS * interval)
    return run.status == "running" and run.levels is not None and bool(
        time.time() - last_heard(run) > patience)


def phrase(progress: Progress) -> str:
    done = f"{math.floor(100 * progress.done)}% done" if math.isfinite(progress.done) else "begun"
    if not math.isfinite(progress.seconds_left):
        return done
    return f"{done}, about {duration(float(f'{progress.seconds_left:.2g}'))} of running left"


def sentence(run: Run) -> str:
    if not run.summary:
        return "The run has no readable summary; it may be starting."
    reached, end = show(time_reached(run)), show(number(run.summary, "end"))
    text = (f"Data: {run.summary.get('data')}. System: {run.summary.get('system')}. "
            f"Time reached: {reached}" + (f" of {end}." if reached != end else "."))
    if parent := find(run.summary, "branched_from.run"):
        text += f" Branched from {parent} at t = {show(number(run.summary, 'branched_from.time'))}."
    if run.status == "running":
        heard = datetime.fromtimestamp(last_heard(run), timezone.utc)
        text += f" Last heard of on {heard:%Y-%m-%d at %H:%M} UTC"
        text += "; its job may have been killed." if is_silent(run) else "."
    if run.status == "stopped":
        reason = str(run.summary.get("stop_reason"))
        text += f" Stopped by {STOP_REASONS.get(reason, reason)}; the same command goes on."
    return text


def relative_cost(run: Run, begun: Run) -> float:
    """Of a series' run, by the number in its name. A plain run has no such number."""
    match = re.fullmatch(r"(?:cells|resolution)-([\d.]+)", run.directory.name)
    dimensions = 2 if begun.parameter("mesh.symmetry").startswith("axisymmetric") else 3
    return float(float(match[1]) ** (dimensions + 1)) if match else 1


def measure_many(families: List[List[Run]]) -> Progress:
    """Each family is one set-up at some resolutions. A run that has not begun is taken to cost as
    much as its family's others, scaled to its resolution, or else as the other families'."""
    runs = [run for family in families for run in family]
    begun = [run for run in runs if run.summary]
    if not begun:
        return Progress(0, math.nan)
    measured = {run: measure(run) for run in begun}
    left = {run: measured[run].seconds_left * cores(run) if run.status != "finished" else 0
            for run in begun}
    spent = {run: sum((find(run.summary, "cost.seconds_by_task") or {}).values()) for run in begun}
    # A summary lags, but its time and its cost belong together.
    whole = {run: spent[run] + (core_seconds_from(run, number(run.summary, "time"))
                                if run.status != "finished" else 0) for run in begun}
    rates = {run: whole[run] / relative_cost(run, begun[0]) for run in begun
             if math.isfinite(whole[run])}
    usual = statistics.fmean(rates.values()) if rates else math.nan
    for family in families:
        rate = statistics.fmean([rates[run] for run in family if run in rates] or [usual])
        for run in family:
            if run not in rates:
                whole[run] = left[run] = rate * relative_cost(run, begun[0])
    running = [run for run in begun if run.status == "running" and not is_silent(run)]
    at_once = sum(map(cores, running)) or cores(begun[-1])
    remaining = sum(left.values())
    longest = np.nanmax([0, *(measured[run].seconds_left for run in begun)])
    return Progress(1 - remaining / (sum(whole.values()) or math.nan),
                    float(np.maximum(remaining / at_once, longest)))


def listing(runs: Dict[str, Run]) -> Optional[Listing]:
    rows = [[name, run.status, show(time_reached(run)), show(number(run.summary, "end")),
             phrase(measure(run)) + "; its job may have been killed" * is_silent(run)]
            for name, run in runs.items() if run.status in ("running", "stopped")]
    return Listing(["run", "status", "time reached", "end", "progress"], rows) if rows else None
