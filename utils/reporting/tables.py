"""Reading result files, which may be missing or half written."""

import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Dict, List, Optional

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Record = Dict[str, Any]


@dataclass
class Table:
    names: List[str]
    rows: Array

    def __getitem__(self, name: str) -> Array:
        return self.rows[:, self.names.index(name)]

    @property
    def time(self) -> Array:
        return self.rows[:, 0]

    def vector(self, name: str) -> Array:
        return np.stack([self[f"{name}_{axis}"] for axis in "xyz"], axis=1)


def read_text(path: Path) -> str:
    try:
        return path.read_bytes().decode(errors="replace")
    except FileNotFoundError:
        return ""


def whole_lines(path: Path) -> List[str]:
    """Without a last line that has not been ended: its last number may lack its exponent."""
    return read_text(path).split("\n")[:-1]


def numbers_in(line: str) -> List[float]:
    try:
        return [float(word) for word in line.split()]
    except ValueError:
        return []


def read_table(path: Path) -> Optional[Table]:
    """None while there are no rows."""
    lines = whole_lines(path)
    headings = (re.fullmatch(r"# column +\d+ = (.*)", line) for line in lines if line[:1] == "#")
    names = [match[1] for match in headings if match]
    rows = [row for row in map(numbers_in, lines) if row]
    width = len(names) or max(map(len, rows), default=0)
    rows = [row for row in rows if len(row) == width]
    return Table(names, np.array(rows)) if rows else None


def read_record(path: Path) -> Record:
    """Empty if there is no such file; ValueError if it is damaged."""
    if not path.exists():
        return {}
    try:
        record = json.loads(read_text(path))
    except ValueError:
        record = None
    if not isinstance(record, dict):
        raise ValueError(f"{path.name} is damaged")
    return record


def find(record: Any, path: str) -> Any:
    """The member at a path such as "cost.wall_seconds", or None."""
    for key in path.split("."):
        record = record.get(key) if isinstance(record, dict) else None
    return record


def number(record: Any, path: str) -> float:
    """A number, or the length of a vector; NaN for anything else."""
    value = find(record, path)
    if isinstance(value, list) and all(isinstance(part, (int, float)) for part in value):
        return math.hypot(*value)
    return float(value) if isinstance(value, (int, float)) else math.nan


def largest(values: Array) -> float:
    """The largest finite magnitude, for choosing scales."""
    return float(np.abs(values[np.isfinite(values)]).max(initial=0))
