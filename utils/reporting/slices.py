"""Figures of the fields in a plane, with the blocks, the horizons and Scri."""

from typing import Any, List, Optional, Tuple

import matplotlib
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator

from .drawing import INK, PALE, WIDTH, Axes, Chart, legend_beside, panels, plain
from .planes import Frame, parity, read_frames
from .run import Run
from .tables import Array, largest

PIXELS, SHADES, MOST_TIMES, MOST_FIELDS = 256, 40, 4, 8
SCRI, HORIZON = "#e8590c", "#ff2d55"
LEGEND = "Thin lines are the blocks, red ones the horizons, and orange ones Scri."


def main_variable(frame: Frame) -> str:
    others = sorted(set(frame.fields) - {"Omega"})
    return next((name for name in ("chi", "h_xx", *others) if name in frame.fields), "Omega")


def whole_window(frame: Frame) -> Array:
    """As [lower or upper, axis]. Far beyond Scri there is nothing to see."""
    boxes = frame.boxes()
    grid = np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])
    if "Omega" not in frame.fields:
        return grid
    points = lattice(grid)
    physical = np.nonzero(frame.sample("Omega", points) > 0)
    reach = max(largest(along[indices]) for along, indices in zip(points, physical))
    return np.clip(grid, -1.25 * reach, 1.25 * reach) if reach > 0 else grid


def close_window(run: Run, frames: List[Frame], whole: Array) -> Optional[Array]:
    """About the holes, or else about the finest blocks; None if that is no closer."""
    if run.outlines is not None:
        rows = run.outlines.rows
        reach = 1.5 * largest(np.abs(rows[:, 3:6]).max(axis=1) + rows[:, 6:].max(axis=1))
    else:
        boxes = np.concatenate([frame.boxes() for frame in frames])
        widths = boxes[:, 1, 0] - boxes[:, 0, 0]
        reach = 1.3 * largest(boxes[widths < 1.5 * widths.min()])
    return np.clip(whole, -reach, reach) if 0 < reach < 0.5 * whole.max() else None


def lattice(window: Array, pixels: int = PIXELS) -> List[Array]:
    return [low + (np.arange(pixels) + 0.5) * (high - low) / pixels for low, high in window.T]


def value_range(frames: List[Frame], variable: str) -> Tuple[float, float]:
    """In the physical region, if there is one."""
    values = np.concatenate([frame.fields[variable].ravel() for frame in frames])
    Omega = np.concatenate([frame.fields.get("Omega", np.ones_like(frame.fields[variable])).ravel()
                            for frame in frames])
    values = values[np.isfinite(values) & ((Omega > 0) | ~(Omega > 0).any())]
    return (values.min(), values.max()) if len(values) else (0, 1)


def draw_blocks(axes: Axes, frame: Frame) -> None:
    corners = [[0, 1, 1, 0, 0], [0, 0, 1, 1, 0]]
    boxes = frame.boxes()
    outlines = np.stack([boxes[:, corners[axis], axis] for axis in (0, 1)], axis=2)
    axes.add_collection(LineCollection(outlines, colors="#66717f", linewidths=0.35,
                                       antialiaseds=False), autolim=False)


def draw_scri(axes: Axes, frame: Frame, window: Array) -> None:
    if "Omega" not in frame.fields:
        return
    points = list(np.linspace(window[0], window[1], PIXELS // 2).T)
    Omega = frame.sample("Omega", points, smooth=True).T
    if (Omega < 0).any():
        axes.contourf(*points, Omega, [-np.inf, 0], colors="white", alpha=0.6)
    if (Omega < 0).any() and (Omega > 0).any():
        axes.contour(*points, Omega, [0], colors=SCRI, linewidths=1.4, zorder=3)


def draw_horizons(axes: Axes, run: Run, frame: Frame) -> None:
    normal = next(index for index, axis in enumerate("xyz") if axis not in frame.axes)
    for _, distance, outline in run.outlines_at(frame.time, normal):
        if distance < np.ptp(outline, axis=1).min() / 2:
            axes.plot(*outline, color=HORIZON, linewidth=1.2, zorder=3)


def draw_overlay(axes: Axes, run: Run, frame: Frame, window: Array) -> None:
    axes.set_box_aspect(1)
    draw_scri(axes, frame, window)
    draw_blocks(axes, frame)
    draw_horizons(axes, run, frame)
    axes.set(xlim=window[:, 0], ylim=window[:, 1])
    axes.grid(False)
    axes.tick_params(labelsize=8)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4))


def draw_field(axes: Axes, run: Run, frame: Frame, variable: str, window: Array,
               limits: Tuple[float, float]) -> Any:
    # Far from the holes chi is large, and the metric and the constraints are small: both are pale.
    shades = ListedColormap(matplotlib.cm.YlGnBu(np.linspace(0.08, 1, SHADES)))
    shades = shades if variable.startswith(("h_", "C_")) else shades.reversed()
    image = axes.imshow(frame.sample(variable, lattice(window)).T, origin="lower", cmap=shades,
                        extent=window.T.ravel(), vmin=limits[0], vmax=limits[1],
                        interpolation="nearest", aspect="auto")
    draw_overlay(axes, run, frame, window)
    return image


def history(run: Run, frames: List[Frame], variable: str) -> Chart:
    whole = whole_window(frames[0])
    windows = [window for window in (whole, close_window(run, frames, whole)) if window is not None]
    side = min(3, (WIDTH - 1.4) / len(frames))
    figure, all_axes = panels(len(frames), len(windows), len(windows) * (side + 0.3) + 0.5,
                              sharey="row")
    limits = value_range(frames, variable)
    for index, axes in enumerate(all_axes):
        row, column = divmod(index, len(frames))
        image = draw_field(axes, run, frames[column], variable, windows[row], limits)
        axes.set(title=f"t = {frames[column].time:g}" if row == 0 else "",
                 xlabel=frames[0].axes[0] if row == len(windows) - 1 else "",
                 ylabel=frames[0].axes[1] if column == 0 else "")
    figure.colorbar(image, ax=all_axes, label=plain(variable), aspect=15 * len(windows), pad=0.02)
    return Chart(figure, f"{variable} in the {frames[0].axes} plane"
                 f"{', whole and close up' * (len(windows) > 1)}. {LEGEND}")


def profiles(frames: List[Frame], variable: str) -> Chart:
    figure, (axes,) = panels()
    boxes = frames[-1].boxes()
    points = lattice(np.array([[boxes.min()], [boxes.max()]]), 2 * PIXELS)
    for frame in frames:
        values = frame.sample(variable, points, smooth=True)
        curve, = axes.plot(points[0], values, label=f"t = {frame.time:g}")
        if "Omega" in frame.fields:
            on_scri = np.flatnonzero(np.diff(frame.sample("Omega", points, smooth=True) > 0))
            axes.plot(points[0][on_scri], values[on_scri], "o", color=curve.get_color(),
                      markeredgecolor=INK)
    axes.vlines(np.unique(boxes), 0, 1, transform=axes.get_xaxis_transform(), color=PALE,
                zorder=1)
    axes.grid(False)
    axes.set(xlabel=frames[0].axes, ylabel=plain(variable))
    legend_beside(axes)
    return Chart(figure, f"{variable} along {frames[0].axes}. Dots are Scri, and vertical lines "
                 "the blocks' edges at the last time.")


def plane_order(run: Run) -> List[str]:
    """The one in which the holes move comes first."""
    return sorted(("xz", "xy", "yz"), key=lambda plane: "xyz"[run.main_normal] in plane)


def plane_slices(run: Run, plane: str) -> Optional[Chart]:
    frames = read_frames(run, plane, MOST_TIMES)
    if not frames or not frames[-1].axes:
        return None
    # A restart may have changed what is written.
    variable = main_variable(frames[-1])
    frames = [frame for frame in frames if variable in frame.fields]
    if len(frames[0].axes) == 1:
        return profiles(frames, variable)
    return history(run, frames, variable)


def other_fields(run: Run) -> Optional[Chart]:
    """Those that the user asked for."""
    if run.parameter("fields.variables") == "auto":
        return None
    frame = next((frames[0] for plane in plane_order(run)
                  if (frames := read_frames(run, plane, 1)) and len(frames[0].axes) == 2), None)
    if frame is None:
        return None
    names = sorted(set(frame.fields) - {"Omega", main_variable(frame)})[:MOST_FIELDS]
    if not names:
        return None
    rows = 1 + (len(names) - 1) // 4
    columns = 1 + (len(names) - 1) // rows
    figure, all_axes = panels(columns, rows, rows * (min(3, 7.4 / columns) + 0.9), sharey=True)
    for axes in all_axes[len(names):]:
        axes.remove()
    for axes, name in zip(all_axes, names):
        limits = value_range([frame], name)
        if any(parity(name, image) < 0 for image in frame.images):
            limits = -largest(np.array(limits)), largest(np.array(limits))
        image = draw_field(axes, run, frame, name, whole_window(frame), limits)
        axes.set_title(plain(name))
        figure.colorbar(image, axes.inset_axes([0, -0.2, 1, 0.05]), orientation="horizontal",
                        ticks=MaxNLocator(3))
    return Chart(figure, f"Further fields in the {frame.axes} plane at t = {frame.time:g}.")
