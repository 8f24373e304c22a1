"""Figures of how well a run solves the equations."""

from typing import Optional

from .drawing import COLOURS, GREY, INK, Axes, Chart, colour, legend, legend_beside, line
from .drawing import logarithmic, panels, plain
from .run import Run
from .tables import Table


def draw_norms(axes: Axes, table: Table, prefix: str, label: str) -> None:
    line(axes, table.time, table[prefix + "max"], color=GREY, label="largest")
    line(axes, table.time, table[prefix + "l2"], color=INK, label="root mean square")
    logarithmic(axes)
    axes.set(xlabel="time", ylabel=label)
    legend(axes)


def constraints(run: Run) -> Optional[Chart]:
    table = run.table("constraints.asc")
    if table is None:
        return None
    figure, (left, right) = panels(2, height=3.4)
    draw_norms(left, table, "total_", "all constraints")
    names = [name for name in table.names if name.endswith("_l2") and name != "total_l2"]
    for index, name in enumerate(names):
        line(right, table.time, table[name], linewidth=1, color=colour(index),
             linestyle=("-", "--", ":")[index // len(COLOURS) % 3], label=plain(name[:-3]))
    logarithmic(right, 9)
    right.set(xlabel="time", ylabel="root mean square of each")
    legend_beside(right)
    return Chart(figure, "The constraints in the physical region, outside the holes.")


def exact_error(run: Run) -> Optional[Chart]:
    table = run.table("exact_error.asc")
    if table is None:
        return None
    figure, (axes,) = panels(height=2.6)
    draw_norms(axes, table, "", "error")
    return Chart(figure, "The distance from the exact solution in the physical region, over all "
                 "evolved variables.")
