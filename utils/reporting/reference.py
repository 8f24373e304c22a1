"""A waveform from elsewhere, to hold ours against."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Optional, Tuple

import numpy as np

from .tables import Array, numbers_in


@dataclass
class Reference:
    name: str
    time: Array
    values: Array
    # What its comments say of it.
    mode: Optional[Tuple[int, int]] = None
    is_strain: bool = False
    in_masses: bool = False
    lacks_memory: bool = False

    def at(self, time: Array) -> Array:
        """By quintics through the six nearest rows, since lines would show as an error.
        NaN beyond the ends."""
        count = min(6, len(self.time))
        first = np.clip(np.searchsorted(self.time, time) - 3, 0, len(self.time) - count)
        result = np.zeros(len(time), complex)
        for i in range(count):
            term = self.values[first + i]
            for j in set(range(count)) - {i}:
                other = self.time[first + j]
                term = term * (time - other) / (self.time[first + i] - other)
            result += term
        return np.where((time >= self.time[0]) & (time <= self.time[-1]), result, np.nan)


def read_legend(comment: str, reference: Reference) -> None:
    """Takes in a comment that names a mode and one of r h, r h/M, r Psi4 and r M Psi4."""
    mode = re.search(r"\((?:l ?= ?)?(\d+), ?(?:m ?= ?)?(-?\d+)\)", comment)
    quantity = re.search(r"\br ?(h ?/ ?M|h|M ?Psi4|Psi4)\b", comment)
    if mode and quantity:
        reference.mode = int(mode[1]), int(mode[2])
        reference.is_strain, reference.in_masses = quantity[1][0] == "h", "M" in quantity[1]


def read_reference(path: Path) -> Reference:
    """ValueError names the line that is not understood."""
    content = path.read_bytes()
    if b"\0" in content:
        raise ValueError(f"{path} has zero bytes, as UTF-16 has; save it as UTF-8")
    lines = content.decode("utf-8-sig", errors="replace").splitlines()
    rows = []
    for place, line in enumerate(lines, 1):
        text = line.partition("#")[0].strip().replace("\N{MINUS SIGN}", "-")
        if not text:
            continue
        # Among numbers that blanks separate, a comma between digits is a decimal comma.
        decimal_comma = re.search(r"\d,\d", text) and re.search(r"[\s;]", text)
        row = [] if decimal_comma else numbers_in(re.sub(r"[dD]", "e", text).replace(",", " "))
        if len(row) < 2 or not np.isfinite(row).all():
            raise ValueError(f"{path}:{place}: expected a time, a real part and perhaps an "
                             "imaginary part, with decimal points; comments start with #")
        rows.append((row + [0])[:3])
        if len(rows) > 1 and not rows[-1][0] > rows[-2][0]:
            raise ValueError(f"{path}:{place}: the times must increase")
    if len(rows) < 2:
        raise ValueError(f"{path}: a waveform needs at least two rows")
    time, real, imaginary = np.array(rows).T
    reference = Reference(path.name, time, real + 1j * imaginary)
    for line in lines:
        read_legend(line.partition("#")[2], reference)
    return reference
