"""What Slurm is asked and told."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Dict, List, NamedTuple, Optional

from .settings import BAD_INPUT, FILE_ERROR, Site, fail, words


class Node(NamedTuple):
    cores: int = 1
    megabytes: int = 0  # 0 if Slurm hands out no memory


def call(*command: str) -> Optional[str]:
    """Its output, or None if it fails; its errors go to ours."""
    if shutil.which(command[0]) is None:
        return None
    # A job would take these for its own, if the submission is made from within another.
    inherited = ("SLURM_RESTART_COUNT", "SLURM_ARRAY_", "SLURM_JOB_END_TIME", "SLURM_MEM_PER_",
                 "SQUEUE_", "SINFO_")
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith(inherited)}
    done = subprocess.run(command, stdout=subprocess.PIPE, env=environment)
    return os.fsdecode(done.stdout) if done.returncode == 0 else None


def smallest_node(site: Site) -> Node:
    """Of the site's partition, or of Slurm's default one."""
    listing = call("sinfo", "--noheader", "--exact", "--format=%P %c %m") or ""
    wanted = "".join(words(site, "partition")).split(",")
    nodes = [(int(cores), int(megabytes))
             for name, star, cores, megabytes in re.findall(r"(\S+?)(\*?) (\d+) (\d+)", listing)
             if name in wanted or (star and not site["partition"])]
    if not nodes:
        return Node()
    # Where memory is not handed out, a node has 1 MB, and a job that asks for more is refused.
    megabytes = min(node[1] for node in nodes)
    return Node(min(node[0] for node in nodes), megabytes if megabytes > 1 else 0)


def most_tasks_in_array(usual: int) -> int:
    limit = re.search(r"^MaxArraySize *= *(\d+)", call("scontrol", "show", "config") or "", re.M)
    return max(1, min(usual, int(limit[1]))) if limit else usual


def directories_of(script: Path) -> List[str]:
    """For each task of a job that utils/submit has written, the directory that it works in."""
    if script.parts[-2:] == ("slurm", "job.sh"):
        return [str(script.parents[1])]
    try:
        names = json.loads(script.with_suffix(".json").read_text())
        return [str(script.parents[2] / name) for name in names]
    except (OSError, ValueError, TypeError, IndexError):
        return []


def live_directories() -> Dict[str, str]:
    """Each that one of the user's jobs works in or waits for, with that job's number."""
    listing = call("squeue", "--noheader", "--array", "--all", f"--user={os.getuid()}",
                   "--format=%i %o")
    if listing is None:
        fail(FILE_ERROR, "squeue does not answer, so a clash with a live job cannot be ruled out")
    scripts: Dict[str, List[str]] = {}
    live = {}
    pattern = r"^(\d+(?:_(\d+))?) (/.*/slurm/(?:submission-\d+/job-\d+|job)\.sh)"
    for job, task, script in re.findall(pattern, listing, re.MULTILINE):
        if script not in scripts:
            scripts[script] = [os.path.realpath(path) for path in directories_of(Path(script))]
        for directory in scripts[script][int(task or 0):][:1]:
            live[directory] = job
    return live


def require_sbatch() -> None:
    if shutil.which("sbatch") is None:
        fail(BAD_INPUT, "there is no sbatch on this machine; --print shows the script")


def enqueue(scripts: List[Path], waits_for: List[Optional[int]]) -> List[str]:
    """All of them or none. Returns their numbers."""
    numbers: List[str] = []
    for script, earlier in zip(scripts, waits_for):
        # Slurm forgets a finished task after some minutes, and then judges by its whole array, in
        # which one failure would hold back every member. Hence the second condition.
        options = [] if earlier is None else [
            f"--dependency=aftercorr:{numbers[earlier]}?afterany:{numbers[earlier]}"]
        answer = call("sbatch", *options, str(script))
        if answer is None:
            if numbers:
                call("scancel", *numbers)
            fail(1, "sbatch refused a job, so nothing is in the queue")
        sys.stdout.write(answer)
        numbers.append("".join(re.findall(r"^(?:Submitted batch job )?(\d+)", answer, re.M)[-1:]))
        # For job.sh, which cancels all that waits for a task that has failed.
        while earlier is not None:
            with open(script.with_name(f"after-{numbers[earlier]}"), "a") as later:
                print(numbers[-1], file=later)
            earlier = waits_for[earlier]
    return numbers
