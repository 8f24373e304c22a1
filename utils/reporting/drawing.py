"""The figures' common look. Labels are plain Unicode: typeset formulas would treble the time."""

import io
import math
from dataclasses import dataclass
from typing import Any, List, Tuple

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from .tables import Array, largest

Axes = Any
# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b5b95"]
BLUE, RED, GREEN = COLOURS[:3]
INK, GREY, PALE = "#1f2933", "#7b8794", "#e4e7eb"
WIDTH = 9.0
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

matplotlib.rcdefaults()
matplotlib.rcParams.update({
    "font.size": 9.5, "font.sans-serif": ["DejaVu Sans"], "text.color": INK,
    "axes.prop_cycle": matplotlib.cycler(color=COLOURS), "lines.linewidth": 1.4,
    "axes.spines.top": False, "axes.spines.right": False, "axes.edgecolor": GREY,
    "axes.labelcolor": INK, "axes.titlesize": 10, "axes.titlelocation": "left", "axes.titley": 1,
    "axes.grid": True, "axes.axisbelow": True, "grid.color": PALE, "grid.linewidth": 0.6,
    "axes.xmargin": 0, "axes.formatter.useoffset": False, "axes.formatter.limits": (-3, 5),
    "xtick.color": GREY, "ytick.color": GREY, "xtick.labelcolor": INK, "ytick.labelcolor": INK,
    "legend.fontsize": 8.5, "legend.edgecolor": "none", "legend.framealpha": 0.85,
    "figure.constrained_layout.wspace": 0.05, "svg.fonttype": "none", "svg.hashsalt": "nullforest",
})


@dataclass
class Chart:
    figure: Figure
    caption: str


def panels(columns: int = 1, rows: int = 1, height: float = 3.2,
           **options: Any) -> Tuple[Figure, List[Axes]]:
    figure = Figure(figsize=(WIDTH, height), constrained_layout=True)
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def plain(text: str) -> str:
    """A user's text as a label: neither a formula nor broken XML."""
    return "".join(c if c.isprintable() else "?" for c in text[:60]).replace("$", r"\$")


def power_of_ten(value: float, position: int) -> str:
    exponent = round(math.log10(value))
    return "10" + str(exponent).translate(SUPERSCRIPTS) if exponent else "1"


def logarithmic(axes: Axes, decades: int = 12) -> None:
    """For lines that are already drawn: whole decades down from the highest, and no zeros."""
    values = np.concatenate([np.asarray(line.get_ydata(), float) for line in axes.lines] + [[]])
    values = values[np.isfinite(values) & (values > 0)]
    if len(values) == 0:
        return
    top = math.floor(math.log10(values.max())) + 1
    axes.set_ylim(10.0 ** max(math.floor(math.log10(values.min())), top - decades), 10.0 ** top)
    axes.set_yscale("log", nonpositive="mask")
    axes.yaxis.set(major_locator=LogLocator(numticks=9), minor_locator=NullLocator(),
                   major_formatter=FuncFormatter(power_of_ten))


def line(axes: Axes, x: Array, y: Array, **style: Any) -> None:
    """A run of no length has one row, which a line alone would not show."""
    axes.plot(x, y, **({"marker": "o", "markersize": 4} if len(x) == 1 else {}), **style)


def has_imaginary_part(values: Array) -> bool:
    return largest(values.imag) > 1e-3 * largest(values.real)


def legend(axes: Axes, **options: Any) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(**options)


def legend_beside(axes: Axes) -> None:
    count = len(axes.get_legend_handles_labels()[0])
    legend(axes, loc="upper left", bbox_to_anchor=(1, 1), ncol=1 + count // 17, labelspacing=0.25)


def render(figure: Figure, kind: str) -> bytes:
    """The same results give the same bytes."""
    stream = io.BytesIO()
    metadata = {"Date": None, "Creator": None} if kind == "svg" else {"Software": None}
    figure.savefig(stream, format=kind, dpi=120, metadata=metadata)
    return stream.getvalue()
