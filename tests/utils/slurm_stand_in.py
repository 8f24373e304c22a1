"""Plays Slurm for utils/submit: it keeps a queue, and runs a job only when it is told to."""

import os
import re
import subprocess
from pathlib import Path
from typing import Dict, List, NamedTuple

# The queue has a line for each job, with its number and its script, as squeue prints them.
COMMANDS = {
    "sbatch": """\
number=$(($(wc -l <"$home/submitted") + 1)) script=${*: -1}
[[ $number != "$REFUSED_JOB" ]] || exit 1
echo "$number ${SLURM_RESTART_COUNT:--} $*" >>"$home/submitted"
cp "$script" "$home/script-$number"
last=$(sed -n 's/^#SBATCH --array=0-//p' "$script")
[[ $last ]] || echo "$number $script" >>"$home/queue"
for ((task = 0; task <= ${last:--1}; task++)); do
    echo "${number}_$task $script"
done >>"$home/queue"
echo "Submitted batch job $number"
""",
    "squeue": """\
case $* in
*--array*) cat "$home/queue" ;;
*PreemptTime*) cat "$home/preempted" ;;
*%T*) cat "$home/state" ;;
*) echo UNLIMITED ;;
esac
""",
    "scontrol": """\
case $* in
requeue*) [[ ! $NO_REQUEUE ]] && echo "$2" >>"$home/requeued" ;;
"show config") echo "MaxArraySize            = ${MAX_ARRAY_SIZE:-1001}" ;;
*) grep -q BeginTime "$home/state" && echo " Restarts=$((SLURM_RESTART_COUNT + 1)) Reboot=0" ;;
esac
""",
    "scancel": 'for job; do sed -i -E "/^$job(_[0-9]+)? /d" "$home/queue"; done\n',
    "sinfo": "echo 'main* 4 8000'; echo 'plain 16 1'\n",
}


class Submitted(NamedTuple):
    restart_count: str  # as sbatch found it in its environment
    options: str
    script: str


class StandIn:
    def __init__(self, home: Path) -> None:
        self.home = home
        self.starts: Dict[str, int] = {}
        (home / "bin").mkdir(parents=True)
        for name, text in COMMANDS.items():
            (home / "bin" / name).write_text(f"#!/bin/bash\nhome='{home}'\n{text}")
            (home / "bin" / name).chmod(0o755)
        for name in ("queue", "submitted", "requeued"):
            (home / name).touch()
        self.set_state("RUNNING None")
        self.path = f"{home}/bin:{os.environ['PATH']}"

    def set_state(self, state: str, preempted_at: str = "N/A") -> None:
        (self.home / "state").write_text(state + "\n")
        (self.home / "preempted").write_text(preempted_at + "\n")

    def submitted(self) -> List[Submitted]:
        lines = [line.split(" ", 2) for line in (self.home / "submitted").read_text().splitlines()]
        return [Submitted(count, options, (self.home / f"script-{number}").read_text())
                for number, count, options in lines]

    def queue(self) -> List[str]:
        return [line.split()[0] for line in (self.home / "queue").read_text().splitlines()]

    def take_requeued(self) -> List[str]:
        requeued = (self.home / "requeued").read_text().split()
        (self.home / "requeued").write_text("")
        return requeued

    def cancel(self, job: str) -> None:
        subprocess.run([self.home / "bin/scancel", job], check=True)

    def start(self, job: str, environment: Dict[str, str]) -> str:
        """Runs the job once, and returns its log. It leaves the queue unless it has requeued."""
        number, _, task = job.partition("_")
        variables = {"SLURM_JOB_ID": number, "SLURM_RESTART_COUNT": str(self.starts.get(job, 0))}
        if task:
            variables.update(SLURM_ARRAY_JOB_ID=number, SLURM_ARRAY_TASK_ID=task)
        self.starts[job] = self.starts.get(job, 0) + 1
        log = subprocess.run(["bash", self.home / f"script-{number}"], cwd="/", text=True,
                             env={**environment, **variables}, stdout=subprocess.PIPE,
                             stderr=subprocess.STDOUT, timeout=300).stdout
        if job not in self.take_requeued():
            self.cancel(job)
        return log

    def is_free_to_start(self, job: str) -> bool:
        number, _, task = job.partition("_")
        earlier = re.search(r"aftercorr:(\d+)", self.submitted()[int(number) - 1].options)
        return not earlier or f"{earlier[1]}_{task}" not in self.queue()

    def drain(self, environment: Dict[str, str]) -> str:
        """The latest job that may start goes first, so that a missing dependency shows."""
        logs = ""
        while self.queue():
            logs += self.start([job for job in self.queue() if self.is_free_to_start(job)][-1],
                               environment)
        return logs
