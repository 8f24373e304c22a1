"""From the runs that `nullforest check --json` lists to job arrays."""

import math
from collections import defaultdict
from typing import Any, Dict, List, NamedTuple, Optional, Tuple

# Slurm's default for MaxArraySize is 1001.
MOST_TASKS = 1000
# A job that outlasts its limit only goes back into the queue, so a short one costs little.
TIME_MARGIN, SPARE_MINUTES = 3, 15
# A run keeps 30% of its memory free, and withholds levels if it has too little.
MEMORY_MARGIN, LEAST_MEGABYTES_PER_CORE = 2.5, 1500

Member = Dict[str, Any]


class Array(NamedTuple):
    """One step of some members. The arrays of a group have the same members in the same order."""
    step: str
    members: List[Member]
    after: Optional[int]  # the array whose tasks come before these, by its place in the list
    ranks: int
    minutes: int
    megabytes_per_core: int


def rounded_up(amount: float, least: int) -> int:
    """To `least` times a power of two, so that like members share an array."""
    return least << max(0, math.ceil(math.log2(max(amount, 1) / least)))


def size_of(step: Dict[str, Any], threads: int) -> Tuple[int, int, int]:
    megabytes = MEMORY_MARGIN * step["bytes_per_rank"] / 1e6 / threads
    return (step["ranks"],
            rounded_up(TIME_MARGIN * step["seconds"] / 60 + SPARE_MINUTES, 2 * SPARE_MINUTES),
            max(LEAST_MEGABYTES_PER_CORE, 500 * math.ceil(megabytes / 500)))


def make_arrays(members: List[Member], threads: int, most_tasks: int) -> List[Array]:
    """Each comes later in the list than the one that it waits for."""
    groups: Dict[Any, List[Member]] = defaultdict(list)
    for member in members:
        # The steps that wait for none first; a reduction precedes the leader of a series.
        steps = sorted(member["due"], key=lambda step: (step["after"] is not None,
                                                        step["after"] != "eccentricity"))
        groups[tuple((step["name"], step["after"], size_of(step, threads))
                     for step in steps)].append(member)
    arrays: List[Array] = []
    for shape, group in groups.items():
        for first in range(0, len(group), most_tasks):
            places: Dict[str, int] = {}
            for name, after, size in shape:
                places[name] = len(arrays)
                arrays.append(Array(name, group[first:first + most_tasks],
                                    places[after] if after else None, *size))
    return arrays
