"""A film of the holes, the blocks and the waves out to Scri."""

from dataclasses import dataclass
from pathlib import Path
from typing import List, Optional

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure

from . import slices
from .drawing import BLUE, GREY, INK, RED, Axes, line, plain
from .planes import Frame, frame_files, read_frame
from .run import Mode, Run, signal
from .tables import Array, largest
from .waves import BONDI_TIME, psi4_label

KEYS = "fields.planes_every=1 'fields.variables=auto E'"
MOST_FRAMES, FEW_FRAMES, PER_SECOND, PIXELS = 300, 16, 12, 400
WAVES = "waves"


def cell_centres(frame: Frame) -> List[Array]:
    """Along each axis of the plane, shaped like a field."""
    cells = next(iter(frame.fields.values())).shape[1]
    width = frame.upper - frame.lower
    along = frame.lower[..., None] + width[..., None] * (np.arange(cells) + 0.5) / cells
    return list(np.broadcast_arrays(along[:, 0, :, None], along[:, 1, None, :]))


def add_waves(frame: Frame) -> None:
    """r (E_nn - E_tt) / 2, for the plane's normal n and the direction t in it that is across the
    radius. That is the plus polarisation, and holds nothing of a central mass's own field."""
    first, second = frame.axes[0], frame.axes[1]
    normal, = set("xyz") - set(frame.axes)
    names = [f"E_{pair}" for pair in (2 * normal, 2 * first, frame.axes, 2 * second)]
    if all(name in frame.fields for name in names):
        nn, aa, ab, bb = (frame.fields[name] for name in names)
        a, b = cell_centres(frame)
        r = np.hypot(a, b)
        frame.fields[WAVES] = r / 2 * (nn - (b * b * aa - 2 * a * b * ab + a * a * bb) / (r * r))


def wave_height(frames: List[Frame], window: Array) -> float:
    """The highest in the outer part of the physical region, away from the holes' own fields."""
    return max(largest(frame.fields[WAVES][(np.hypot(*cell_centres(frame)) > 0.4 * window.max())
                                           & (frame.fields.get("Omega", 1) > 0)])
               for frame in frames) or 1


@dataclass
class Film:
    run: Run
    mode: Optional[Mode]
    frames: List[Frame]

    @property
    def has_waves(self) -> bool:
        return WAVES in self.frames[0].fields

    @property
    def lack(self) -> str:
        sparse = len(self.frames) < FEW_FRAMES and self.run.parameter("fields.planes_every") != "1"
        lacks = [f"only {len(self.frames)} frames"] * sparse + ["no waves"] * (not self.has_waves)
        return f"the film has {' and '.join(lacks)}; run with {KEYS}" if lacks else ""


def read_film(run: Run, mode: Optional[Mode]) -> Film:
    """ValueError if the run has written no plane."""
    for plane in slices.plane_order(run):
        files = frame_files(run, plane)
        chosen = np.unique(np.linspace(0, len(files) - 1, min(len(files), MOST_FRAMES)).round())
        frames = []
        for _, path in (files[int(index)] for index in chosen):
            try:
                frames.append(read_frame(path, run.parameter("mesh.symmetry")))
            except (OSError, KeyError):
                run.faults.append(f"{path.name} is damaged, and left out of the film")
        if frames and len(frames[-1].axes) == 2:
            # A restart may have changed what is written.
            frames = [frame for frame in frames if set(frame.fields) >= set(frames[-1].fields)]
            for frame in frames:
                add_waves(frame)
            return Film(run, mode, frames)
    raise ValueError(f"{run.directory} has no planes of fields to film; run with {KEYS}")


def draw_waves(axes: Axes, run: Run, frame: Frame, window: Array, height: float) -> None:
    axes.imshow(frame.sample(WAVES, slices.lattice(window, PIXELS), smooth=True).T, origin="lower",
                cmap="RdBu_r", extent=window.T.ravel(), aspect="auto",
                norm=SymLogNorm(height / 10, vmin=-2 * height, vmax=2 * height, base=10))
    slices.draw_overlay(axes, run, frame, window)


def draw_tracks(axes: Axes, run: Run, frame: Frame) -> None:
    if run.tracks is not None:
        within = ["xyz".index(axis) for axis in frame.axes]
        for path in run.paths[:, run.tracks.time <= frame.time]:
            axes.plot(*path[:, within].T, color="white", linewidth=1)


def draw_waveform(axes: Axes, film: Film, time: float) -> None:
    """Bondi time starts with the first slice, and keeps close to the slices' own."""
    assert film.mode is not None
    table = film.run.modes[film.mode]
    values, passed = signal(table).real, table.time <= time
    line(axes, table.time, values, color=GREY, alpha=0.4)
    line(axes, table.time[passed], values[passed], color=BLUE)
    axes.axvline(time, color=RED, linewidth=1)
    axes.set(xlabel=BONDI_TIME, title=f"{psi4_label(film.mode)}, on Scri",
             xlim=(0, max(film.frames[-1].time, table.time[-1]) or 1))


def write_film(film: Film, path: Path) -> None:
    run, frames = film.run, film.frames
    figure = Figure(figsize=(10, 6.8 if film.mode else 5.2))
    bottom, side = (0.3, 0.6) if film.mode else (0.09, 0.785)
    left, right = (figure.add_axes([x, bottom, 0.42, side]) for x in (0.06, 0.56))
    below = figure.add_axes([0.06, 0.07, 0.92, 0.13]) if film.mode else None
    heading = figure.text(0.06, 0.955, "", fontsize=13, color=INK)

    variable = slices.main_variable(frames[-1])
    limits = slices.value_range(frames, variable)
    whole = slices.whole_window(frames[0])
    close = slices.close_window(run, frames, whole)
    height = wave_height(frames, whole) if film.has_waves else 0
    writer = PillowWriter(fps=PER_SECOND)
    writer.setup(figure, path, dpi=100)
    for frame in frames:
        for axes in figure.axes:
            axes.clear()
        if film.has_waves:
            draw_waves(left, run, frame, whole, height)
        else:
            slices.draw_field(left, run, frame, variable, whole, limits)
        slices.draw_field(right, run, frame, variable, whole if close is None else close, limits)
        draw_tracks(right, run, frame)
        left.set(title=f"{'The waves, r E₊,' if film.has_waves else plain(variable)} out to Scri")
        right.set(title=f"{plain(variable)}, with the blocks and any horizons")
        for axes in (left, right):
            axes.set(xlabel=frame.axes[0], ylabel=frame.axes[1])
        if below:
            draw_waveform(below, film, frame.time)
        heading.set_text(f"{plain(run.directory.name)}     t = {frame.time:g}")
        writer.grab_frame()
    writer.finish()
