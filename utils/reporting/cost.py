"""Figures of where the time and the blocks went."""

import re
from typing import Dict, List, Optional

import matplotlib
import numpy as np
from matplotlib.ticker import MaxNLocator

from .drawing import BLUE, Axes, Chart, legend_beside, line, panels, plain
from .levels import by_level_and_time
from .run import Run
from .tables import find, whole_lines


def draw_bars(axes: Axes, seconds: Dict[str, float], title: str) -> None:
    total = sum(seconds.values()) or 1
    bars = axes.barh(list(seconds), list(seconds.values()), color=BLUE, height=0.7)
    axes.bar_label(bars, [f"{100 * part / total:.0f}%" for part in seconds.values()], padding=3)
    axes.set(title=title, xlabel="core-seconds")
    axes.margins(x=0.12, y=0.02)
    axes.invert_yaxis()
    axes.grid(False, axis="y")


def cost(run: Run) -> Optional[Chart]:
    tasks = find(run.summary, "cost.seconds_by_task")
    if not tasks:
        return None
    figure, (left, right) = panels(2)
    draw_bars(left, {plain(name.replace("_", " ")): tasks[name]
                     for name in sorted(tasks, key=tasks.get, reverse=True)}, "By task")
    levels = find(run.summary, "cost.seconds_by_level") or [0]
    draw_bars(right, {f"level {level}": part for level, part in enumerate(levels)},
              "Stepping, by level")
    return Chart(figure, "Where the time went, summed over the ranks and the jobs.")


def draw_requests(axes: Axes, run: Run) -> None:
    rows = [text for text in whole_lines(run.directory / "regrid.log") if "=" in text
            and not text.startswith("#")]
    time = np.array([float(text.split()[0]) for text in rows])
    asked: Dict[str, List[int]] = {}
    for index, text in enumerate(rows):
        for name, count in re.findall(r"(\w+)=(\d+)", text):
            asked.setdefault(name, [0] * len(rows))[index] = int(count)
    for name, counts in asked.items():
        if any(counts):
            line(axes, time - time[0], np.array(counts), drawstyle="steps-post", label=plain(name))
    axes.set(xlabel="time", ylabel="blocks asked to be split", ylim=(0, None))
    axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    legend_beside(axes)


def mesh(run: Run) -> Optional[Chart]:
    if run.levels is None:
        return None
    times, leaves = np.unique(run.levels.time), by_level_and_time(run.levels, "leaves")
    if len(times) < 2 or len(leaves) < 2:
        return None
    # Only the changes are drawn, which keeps the file small.
    kept = np.r_[True, np.diff(leaves).any(axis=0)]
    kept[-1] = True
    replayed = run.parameter("refinement.replay") not in ("", '""')
    figure, all_axes = panels(1 if replayed else 2)
    all_axes[0].stackplot(times[kept] - times[0], leaves[:, kept], step="post", linewidth=0,
                          colors=matplotlib.cm.viridis_r(np.linspace(0.05, 1, len(leaves))),
                          labels=[f"level {index}" for index in range(len(leaves))])
    all_axes[0].set(xlabel="time", ylabel="leaf blocks")
    legend_beside(all_axes[0])
    if replayed:
        return Chart(figure, "The blocks on each level, repeated from another run.")
    draw_requests(all_axes[1], run)
    return Chart(figure, "The blocks on each level, and the criteria that asked for them.")
