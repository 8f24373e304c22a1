"""Each level's error beside its cost, and the run's advice on its mesh."""

from typing import Optional

import matplotlib
import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from .drawing import BLUE, RED, Axes, Chart, legend_beside, panels, power_of_ten
from .facts import Listing, show
from .run import LEVEL_COLUMNS, Run
from .tables import Array, Table, find, largest, number

MOST_TIMES = 300


def has_errors(run: Run) -> bool:
    return run.levels is not None and largest(run.levels["error"]) > 0


def by_level_and_time(table: Table, column: str) -> Array:
    """As [level, interval]; 0 where a level does not exist."""
    times, interval = np.unique(table.time, return_inverse=True)
    level = table["level"].astype(int)
    values = np.zeros((level.max() + 1, len(times)))
    values[level, interval] = table[column]
    return values


def level_name(run: Run, table: Table, level: int) -> str:
    name = f"level {level}, cells of {table['spacing'][table['level'] == level][-1]:.3g}"
    places = find(run.summary, "mesh_error.levels") or []
    distance = number(places[level], "distance") if level < len(places) else np.nan
    return f"{name}, near r = {float(f'{distance:.2g}'):g}" if distance > 0 else name


def shares(run: Run) -> Optional[Chart]:
    if run.levels is None or not has_errors(run):
        return None
    # Before a branch or a restart changed the mesh, a level may have been another.
    since = number(run.summary, "mesh_error.since")
    rows = run.levels.rows[run.levels.time >= since - 1e-6 * since]
    table = Table(LEVEL_COLUMNS, rows) if len(rows) else run.levels
    count = int(table["level"].max()) + 1
    figure, (axes,) = panels(height=1 + 0.36 * count)
    for offset, column, label, colour in ((-0.2, "error", "error", RED),
                                          (0.2, "seconds", "cost", BLUE)):
        sums = np.nansum(by_level_and_time(table, column), axis=1)
        parts = 100 * sums / (sums.sum() or 1)
        bars = axes.barh(np.arange(count) + offset, parts, 0.38, color=colour, label=label)
        axes.bar_label(bars, [f"{part:.0f}%" for part in parts], padding=3, fontsize=8)
    axes.set(yticks=range(count), xlabel=f"share from t = {table.time[0]:g} on, in percent",
             yticklabels=[level_name(run, table, level) for level in range(count)])
    axes.margins(x=0.15, y=0.02)
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    legend_beside(axes)
    return Chart(figure, "Each level's share of the estimated truncation error and of the time "
                 "for stepping. r is how far from the nearest hole the level makes its error.")


def draw_history(axes: Axes, times: Array, values: Array, colours: str, decades: int) -> None:
    edges = np.append(times, 2 * times[-1] - times[-2])
    firsts = np.arange(0, len(times), 1 + len(times) // MOST_TIMES)
    means = np.add.reduceat(values, firsts, axis=1) / np.diff(np.append(firsts, len(times)))
    top = largest(means) or 1
    image = axes.pcolormesh(np.append(edges[firsts], edges[-1]), np.arange(len(values) + 1) - 0.5,
                            np.ma.masked_less_equal(means, 0), rasterized=True,
                            norm=LogNorm(top / 10 ** decades, top),
                            cmap=getattr(matplotlib.cm, colours))
    bar = axes.figure.colorbar(image, ax=axes, pad=0.01, aspect=10, ticks=LogLocator(),
                               format=FuncFormatter(power_of_ten))
    bar.ax.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    axes.set(ylabel="level", ylim=(len(values) - 0.5, -0.5))


def history(run: Run) -> Optional[Chart]:
    if run.levels is None or not has_errors(run) or len(times := np.unique(run.levels.time)) < 2:
        return None
    figure, (upper, lower) = panels(1, 2, 4.6, sharex=True)
    for axes in (upper, lower):
        axes.grid(False)
    draw_history(upper, times, by_level_and_time(run.levels, "error"), "YlOrRd", 3)
    draw_history(lower, times, by_level_and_time(run.levels, "seconds"), "Blues", 2)
    upper.set(title="Error made in each unit of time")
    lower.set(title="Core-seconds in each interval", xlabel="time")
    return Chart(figure, "Where and when the error is made, and the time is spent.")


def trial_listing(run: Run) -> Optional[Listing]:
    advised = find(run.summary, "advice.key"), find(run.summary, "advice.to")
    rows = [[str(trial["key"]), show(number(trial, "from")), show(number(trial, "to")),
             "× " + show(number(trial, "error_factor")), "× " + show(number(trial, "cost_factor")),
             "advised" if (trial["key"], trial["to"]) == advised else ""]
            for trial in find(run.summary, "mesh_error.trials") or []]
    return Listing(["key", "from", "to", "estimated error", "zone-cycles", ""], rows,
                   "What each change of one key would do to this run. The errors are rough; only a "
                   "convergence series gives an error bar.") if rows else None
