"""The text of job scripts: sbatch's options, the job's variables, and then job.sh."""

import os
import re
import shlex
from pathlib import Path
from typing import List, NamedTuple

from .program import Program
from .settings import BAD_INPUT, Site, checked, fail, words


class Task(NamedTuple):
    """Its paths are from the submission's directory of results."""
    name: str  # for messages
    results: str  # where its checkpoints are
    record: str  # the file that says how it ended
    arguments: List[str]


class Job(NamedTuple):
    """One script: a lone run, or an array with a step of several members."""
    step: str  # empty for a lone run
    options: List[str]  # for sbatch, beside the site's
    arguments: List[str]  # that all its tasks share
    tasks: List[Task]


def directive(option: str) -> str:
    """sbatch reads these lines itself, with quotes and backslashes but no expansion."""
    if "\n" in option:
        fail(BAD_INPUT, f"sbatch cannot take a line break, as in {option!r}")
    if not re.fullmatch(r"[\w%+,./:=@-]*", option):
        option = '"' + re.sub(r'(["\\])', r"\\\1", option) + '"'
    return option


def header(site: Site, job: Job, directory: Path) -> List[str]:
    logs = str(directory / "slurm").replace("%", "%%")
    if "\\" in logs:
        fail(BAD_INPUT, f"Slurm cannot name a log in {directory}, whose name holds a backslash")
    options = [f"--job-name={directory.name}", *job.options,
               f"--output={logs}/{'%A_%a' if job.step else '%j'}.log"]
    if job.step:
        options.append(f"--array=0-{len(job.tasks) - 1}")
    options += [f"--{key}=" + checked(site, key, r"\S+", "one name")
                for key in ("partition", "account") if site[key]]
    lines = [f"#SBATCH {directive(option)}" for option in options]
    if site["options"]:
        lines.append("#SBATCH " + " ".join(map(directive, words(site, "options"))))
    # Only a login shell is sure to know `module`. The chain depends on the last line.
    return ["#!/bin/bash -l" if site["modules"] else "#!/bin/bash", *lines,
            "#SBATCH --requeue --open-mode=append"]


def with_variables(word: str) -> str:
    """One word for bash, in which $NAME and ${NAME} are expanded, and nothing else."""
    pieces = re.split(r"(\$[A-Za-z_]\w*|\$\{[A-Za-z_]\w*\})", word, flags=re.ASCII)
    return "".join(f'"{piece}"' if index % 2 else shlex.quote(piece)
                   for index, piece in enumerate(pieces) if piece) or "''"


def quoted_list(items: List[str]) -> str:
    return f"({' '.join(map(shlex.quote, items))})"


def case_of(index: int, task: Task) -> str:
    return (f'    {index}) member={shlex.quote(task.name)}'
            f' results="$directory"/{shlex.quote(task.results)}'
            f' record="$directory"/{shlex.quote(task.record)}'
            f' arguments={quoted_list(task.arguments)} ;;')


def job_script(site: Site, job: Job, program: Program, directory: Path, submission: Path) -> str:
    warns = re.search(r"--signal[= ]([RB]+:)?(SIG)?(TERM|15)\b", " ".join(words(site, "options")))
    texts = {"workspace": os.getcwd(), "directory": str(directory), "submission": str(submission),
             "step": job.step, "libraries": program.libraries,
             "term_is_warning": "yes" if warns else ""}
    lines = header(site, job, directory) + [""]
    lines += [f"{name}={shlex.quote(text)}" for name, text in texts.items()]
    lines += [f"modules={quoted_list(words(site, 'modules'))}",
              f"command={quoted_list([program.path, *job.arguments])}"]
    # A function, since its variables may come from the modules.
    launcher = " ".join(map(with_variables, words(site, "launcher")))
    lines += [f"set_launcher() {{ launcher=({launcher}); }}", "set_member() {", "    case $1 in",
              *(case_of(index, task) for index, task in enumerate(job.tasks)), "    esac", "}"]
    return "\n".join(lines) + "\n\n" + Path(__file__).with_name("job.sh").read_text()
