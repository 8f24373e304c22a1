"""What a run's directory holds."""

import re
from functools import cached_property
from pathlib import Path
from typing import Dict, List, Optional, Tuple

import h5py
import numpy as np

from .tables import (Array, Record, Table, find, largest, number, read_record, read_table,
                     read_text)

Mode = Tuple[int, int]
LEVEL_COLUMNS = "time level spacing blocks leaves steps indicator seconds error".split()


def is_run(directory: Path) -> bool:
    marks = ("summary.json", "parameters-used.par", "constraints.asc", "mp_Psi4_l2_m0_r1.00.asc")
    return any((directory / name).exists() for name in marks)


class Run:
    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.faults: List[str] = []
        self.summary = self.record("summary.json")

    def record(self, name: str) -> Record:
        try:
            return read_record(self.directory / name)
        except (OSError, ValueError) as error:
            self.faults.append(str(error))
            return {}

    def table(self, name: str) -> Optional[Table]:
        return read_table(self.directory / name)

    def numbered_tables(self, pattern: str) -> Dict[int, Table]:
        matches = (re.fullmatch(pattern, path.name) for path in self.directory.iterdir())
        tables = sorted((int(match[1]), match[0]) for match in matches if match)
        return {index: table for index, name in tables if (table := self.table(name))}

    @property
    def status(self) -> str:
        return str(self.summary.get("status", "unknown"))

    @cached_property
    def parameters(self) -> str:
        return read_text(self.directory / "parameters-used.par")

    def parameter(self, key: str) -> str:
        """A plain word or number, given or by default; empty if there is no such key."""
        section, name = key.split(".")
        lines = self.parameters.partition(f"\n[{section}]\n")[2].partition("\n[")[0]
        # After a given "auto" stands what it came to.
        values: List[str] = re.findall(rf"^(?:; )?{name} = (.*)$", lines, re.MULTILINE)
        return values[-1] if values else ""

    @cached_property
    def levels(self) -> Optional[Table]:
        """The errors are NaN in the log of a run that began before they were estimated."""
        table = self.table("levels.log")
        missing = len(LEVEL_COLUMNS) - table.rows.shape[1] if table else 0
        if table is None or missing not in (0, 1):
            return None
        return Table(LEVEL_COLUMNS, np.pad(table.rows, ((0, 0), (0, missing)),
                                           constant_values=np.nan))

    @cached_property
    def scris(self) -> Dict[int, Table]:
        return self.numbered_tables(r"scri(\d+)\.asc")

    @cached_property
    def horizons(self) -> Dict[int, Table]:
        return self.numbered_tables(r"BH_diagnostics\.ah(\d+)\.gp")

    @cached_property
    def modes(self) -> Dict[Mode, Table]:
        """Of r Psi4 on the first Scri, the strongest first."""
        modes = {}
        for path in self.directory.iterdir():
            match = re.fullmatch(r"mp_Psi4_l(\d+)_m(-?\d+)_r1\.00\.asc", path.name)
            if match and (table := read_table(path)):
                modes[int(match[1]), int(match[2])] = table

        # Of two that mirror each other, the one with m > 0 leads.
        def strength(mode: Mode) -> float:
            return largest(signal(modes[mode])) * (0.99 if mode[1] < 0 else 1)
        return {mode: modes[mode] for mode in sorted(sorted(modes), key=strength, reverse=True)}

    @cached_property
    def main_mode(self) -> Optional[Mode]:
        fitted = find(self.summary, "ringdown.l"), find(self.summary, "ringdown.m")
        if fitted in self.modes:
            return fitted
        return next(iter(self.modes), None)

    @cached_property
    def total_mass(self) -> float:
        """The sum of the punctures' first horizon masses, or else the first Bondi mass."""
        holes = [self.horizons.get(index + 1) for index in range(len(self.paths))]
        if holes and all(holes):
            return float(sum(table["mass"][0] for table in holes if table))
        return number(self.summary, "bondi_mass_initial")

    @property
    def has_remnant_frame(self) -> bool:
        return find(self.summary, "strain.file") is not None

    def strain(self, mode: Mode, in_first_frame: bool = False) -> Tuple[Array, Array]:
        """Times and values in the run's units; in the remnant's frame if the run has got there."""
        name = ("rhOverM_remnant_frame.h5" if self.has_remnant_frame and not in_first_frame else
                "rhOverM_scri1.h5")
        with h5py.File(self.directory / name, "r") as file:
            group = file["Extrapolated_N2.dir"]
            rows = group[f"Y_l{mode[0]}_m{mode[1]}.dat"][:] * group.attrs["mass"]
        return rows[:, 0], rows[:, 1] + 1j * rows[:, 2]

    @cached_property
    def tracks(self) -> Optional[Table]:
        return self.table("tracks.asc")

    @cached_property
    def outlines(self) -> Optional[Table]:
        return self.table("horizon_outlines.asc")

    def outlines_at(self, time: float, normal: int) -> List[Tuple[int, float, Array]]:
        """Each horizon's number, distance from the plane, and closed outline as [2, points]."""
        if self.outlines is None:
            return []
        rows = self.outlines.rows
        found = []
        for row in rows[np.isclose(rows[:, 0], time, rtol=1e-9) & (rows[:, 2] == normal)]:
            radii = np.append(row[6:], row[6])
            angles = np.linspace(0, 2 * np.pi, len(radii))
            centre = np.delete(row[3:6], normal)[:, None]
            found.append((int(row[1]), abs(row[3 + normal]),
                          centre + radii * np.array([np.cos(angles), np.sin(angles)])))
        return found

    @cached_property
    def paths(self) -> Array:
        """The punctures' positions on the grid, as [puncture, row, axis]."""
        if self.tracks is None:
            return np.zeros((0, 1, 3))
        positions = self.tracks.rows[:, 2:].reshape(len(self.tracks.rows), -1, 3).swapaxes(0, 1)
        return positions - np.array(self.summary.get("grid_origin", 0), float)

    @cached_property
    def main_normal(self) -> int:
        """The axis along which the punctures spread least: z, or else y, if that is a tie."""
        spreads = [round(largest(self.paths[..., axis]), 6) for axis in range(3)]
        return min((2, 1, 0) if any(spreads) else (1,), key=spreads.__getitem__)


def signal(table: Table, column: int = 1) -> Array:
    """The complex numbers whose real part is in that column."""
    return table.rows[:, column] + 1j * table.rows[:, column + 1]
