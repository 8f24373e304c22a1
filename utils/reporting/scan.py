"""A scan: its members, their results, and how far they have come."""

import csv
import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Dict, List, Optional

from . import progress
from .facts import Listing, duration, show
from .progress import Progress
from .run import Run
from .tables import numbers_in

CATALOGUE = "catalogue.csv"
RESULTS = {"final_mass": "final mass", "final_spin": "final spin, S/M²",
           "kick_km_s": "kick, km/s", "radiated_energy": "radiated energy",
           "scattering_angle_degrees": "scattering angle, degrees"}


@dataclass
class Member:
    directory: Path
    values: Dict[str, str]  # of what was varied
    run_names: List[str]  # the coarsest first
    row: Dict[str, str]  # of the catalogue

    @property
    def status(self) -> str:
        return self.row.get("status") or "waiting"

    def result(self, column: str) -> float:
        return next(iter(numbers_in(self.row.get(column) or "")), math.nan)

    @cached_property
    def runs(self) -> List[Run]:
        """With those that have not begun."""
        return [Run(self.directory / name) for name in self.run_names]

    @property
    def finest(self) -> Optional[Run]:
        """The finest that has finished, or else the finest that has begun."""
        begun = [run for run in self.runs if run.summary]
        return sorted(begun, key=lambda run: run.status == "finished")[-1] if begun else None

    def label(self, keys: List[str]) -> str:
        return ", ".join(f"{short_name(key, list(self.values))} = {self.values[key]}"
                         for key in keys)


@dataclass
class Scan:
    members: List[Member]

    @cached_property
    def varied(self) -> List[str]:
        """The keys that take several values. `file` counts as one."""
        keys = list(self.members[0].values)
        several = [key for key in keys if len({other.values[key] for other in self.members}) > 1]
        return several or keys[-1:]

    @property
    def results(self) -> List[str]:
        return [column for column in RESULTS
                if any(math.isfinite(member.result(column)) for member in self.members)]

    @property
    def status(self) -> str:
        states = {member.status for member in self.members}
        if states <= {"finished", "failed"}:
            return "failed" if "failed" in states else "finished"
        return "running" if "running" in states else "unfinished"


def short_name(key: str, keys: List[str]) -> str:
    """Without its section, if no other key has the same name."""
    names = [other.rpartition(".")[2] for other in keys]
    name = key.rpartition(".")[2]
    return name if names.count(name) == 1 else key


def read_scan(home: Run) -> Optional[Scan]:
    """The values come from scan.json, since the catalogue guards them against spreadsheets."""
    record = home.record("scan.json")
    if not record.get("members"):
        return None
    rows: Dict[str, Dict[str, str]] = {}
    try:
        with open(home.directory / CATALOGUE, encoding="utf-8-sig", errors="replace",
                  newline="") as file:
            rows = {row["directory"]: row for row in csv.DictReader(file)}
    except (FileNotFoundError, KeyError, csv.Error):
        home.faults.append(f"{CATALOGUE} is missing or damaged; the scan's command writes it again")
    return Scan([Member(home.directory / entry["directory"],
                        {"file": entry["file"],
                         **{key: entry["values"].get(key, "") for key in record["keys"]}},
                        entry["runs"], rows.get(entry["directory"], {}))
                 for entry in record["members"]])


def sentence(scan: Scan) -> str:
    counts = Counter(member.status for member in scan.members)
    return (f"A scan over {', '.join(scan.varied)}. Of its {len(scan.members)} members: "
            f"{', '.join(f'{count} {status}' for status, count in counts.most_common())}.")


def measure(scan: Scan) -> Optional[Progress]:
    if scan.status in ("finished", "failed"):
        return None
    return progress.measure_many([member.runs for member in scan.members
                                  if member.status != "failed"])


def with_error(member: Member, column: str) -> str:
    """To the second digit of its error bar."""
    value, error = member.result(column), member.result(f"{column}_error")
    if not 0 < error < math.inf:
        return show(value)
    form = f".{min(max(1 - math.floor(math.log10(error)), 0), 12)}f"
    return f"{show(value, form)} ± {show(error, form)}"


def member_listing(scan: Scan) -> Listing:
    results = scan.results
    rows = [[*(member.values[key] for key in scan.varied), member.status,
             *(with_error(member, column) for column in results),
             duration(3600 * member.result("core_hours")) if member.row.get("core_hours") else "–",
             member.row.get("warnings") or "", member.directory.name] for member in scan.members]
    return Listing([*scan.varied, "status", *(RESULTS[column] for column in results), "core time",
                    "warnings", "directory"], rows,
                   f"From {CATALOGUE}. Each member's directory has a report of its own.")


def progress_listing(scan: Scan) -> Optional[Listing]:
    return progress.listing({
        f"{member.directory.name}/{name}" if name != "." else member.directory.name: run
        for member in scan.members if member.status not in ("finished", "failed")
        for name, run in zip(member.run_names, member.runs)})


def remarks(scan: Scan, failed: bool) -> List[str]:
    """Why members failed, or else why results have no error bar. Like ones are told together."""
    names: Dict[str, List[str]] = {}
    for member in scan.members:
        if member.row.get("message") and (member.status == "failed") == failed:
            names.setdefault(member.row["message"], []).append(member.directory.name)
    return [f"{group[0]}{f' and {len(group) - 1} more' * (len(group) > 1)}{' failed' * failed}: "
            f"{message}" for message, group in names.items()]
