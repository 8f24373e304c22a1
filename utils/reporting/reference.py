"""A waveform from elsewhere, to hold ours against."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .tables import Array, numbers_in


@dataclass
class Reference:
    name: str
    time: Array
    values: Array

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


def read_reference(path: Path) -> Reference:
    """ValueError names the line that is not understood."""
    content = path.read_bytes()
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    rows = []
    for place, line in enumerate(content.decode(encoding, errors="replace").splitlines(), 1):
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
    return Reference(path.name, time, real + 1j * imaginary)
