"""Reading the field files of the planes, and laying their blocks out as one picture."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Dict, List, Tuple

import h5py
import numpy as np

from .run import Run
from .tables import Array

# The sets of axes whose reversal makes the whole space from the grid.
IMAGES = {"bitant": ["z"], "half-turn": ["z", "xy", "xyz"], "quadrant": ["x", "y", "xy"],
          "octant": ["x", "y", "z", "xy", "xz", "yz", "xyz"], "half-turn-only": ["xy"],
          "axisymmetric": ["z", "xy", "xyz"], "axisymmetric-only": ["xy"]}


def parity(variable: str, reversed_axes: str) -> int:
    if variable.startswith("C_"):
        return 1
    indices = "".join(re.findall(r"_([xyz]+)(?=_|$)", variable))
    odd = sum(indices.count(axis) + variable.startswith("B_") for axis in reversed_axes)
    return -1 if odd % 2 else 1


@dataclass
class Frame:
    """The leaf blocks in a plane at one time. Axes without extent are left out."""
    time: float
    axes: str
    images: List[str]
    lower: Array  # [block, axis]
    upper: Array
    fields: Dict[str, Array]  # [block, cell along the first axis, cell along the second]

    def signs(self, image: str) -> Array:
        return np.array([-1 if axis in image else 1 for axis in self.axes])

    def boxes(self) -> Array:
        """All blocks and their images, as [block, lower or upper, axis]."""
        own = np.stack([self.lower, self.upper], axis=1)
        return np.sort(np.concatenate([own * self.signs(image) for image in self.images]), axis=1)

    def sample(self, variable: str, points: List[Array], smooth: bool = False) -> Array:
        """On the lattice with those coordinates along each axis; NaN off the grid."""
        picture = np.full([len(along) for along in points], np.nan)
        for image in self.images:
            folded = [sign * along for sign, along in zip(self.signs(image), points)]
            for lower, upper, values in zip(self.lower, self.upper, self.fields[variable]):
                places = [(along - low) / (high - low)
                          for along, low, high in zip(folded, lower, upper)]
                inside = [np.flatnonzero((place >= 0) & (place <= 1)) for place in places]
                if not all(map(len, inside)):
                    continue
                for axis, (place, indices) in enumerate(zip(places, inside)):
                    values = resample(values, axis, place[indices], smooth)
                picture[np.ix_(*inside)] = parity(variable, image) * values
        return picture


def resample(values: Array, axis: int, fractions: Array, smooth: bool) -> Array:
    cells = values.shape[axis]
    if not smooth:
        return values.take(np.minimum((fractions * cells).astype(int), cells - 1), axis)
    place = fractions * cells - 0.5
    below = np.clip(np.floor(place).astype(int), 0, cells - 2)
    weight = (place - below).reshape([-1 if other == axis else 1 for other in range(values.ndim)])
    return (1 - weight) * values.take(below, axis) + weight * values.take(below + 1, axis)


def read_frame(path: Path, symmetry: str) -> Frame:
    with h5py.File(path, "r") as file:
        cells = file["blocks/cells"][:]
        wide = cells > 1
        axes = "".join(axis for axis, is_wide in zip("xyz", wide) if is_wide)
        lower = file["blocks/lower"][:][:, wide]
        upper = lower + file["blocks/spacing"][:][:, None] * cells[wide]
        fields = {name: data[:].reshape(len(lower), *cells[wide][::-1])
                  .transpose(0, *range(len(axes), 0, -1))
                  for name, data in file["VTKHDF/CellData"].items() if data.dtype.kind == "f"}
        if symmetry == "axisymmetric" and file["blocks/lower"][:, 2].min() < 0:
            symmetry = "axisymmetric-only"
        # Of the images that look alike in this plane the simplest is kept, and the grid comes last.
        images: Dict[Tuple[bool, ...], str] = {}
        for image in ["", *IMAGES.get(symmetry, [])]:
            images.setdefault(tuple(axis in image for axis in axes), image)
        return Frame(float(file["time"][()]), axes, list(images.values())[::-1], lower, upper,
                     fields)


def frame_files(run: Run, plane: str) -> List[Tuple[float, Path]]:
    """With their times."""
    entries = run.record(f"fields/{plane}.hdf.series").get("files", [])
    paths = [run.directory / "fields" / Path(entry["name"]).name for entry in entries]
    return [(entry["time"], path) for entry, path in zip(entries, paths) if path.exists()]


def read_frames(run: Run, plane: str, most: int) -> List[Frame]:
    """The last, the first, and two from before the last horizon formed, or from early on."""
    present = frame_files(run, plane)
    chosen = present[:1] + present[1:][-1:]
    formed = max((table["cctk_time"][0] for table in run.horizons.values()), default=0)
    end = present[-1][0] if present else 0
    for time in (formed, formed / 2) if formed > 0 else (end / 4, end / 2):
        rest = [entry for entry in present if entry not in chosen]
        if rest and len(chosen) < most:
            chosen.append(min(rest, key=lambda entry: abs(entry[0] - time)))
    return [read_frame(path, run.parameter("mesh.symmetry")) for _, path in sorted(chosen)[-most:]]
