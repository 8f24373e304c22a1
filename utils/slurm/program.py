"""Finding nullforest, asking it about a submission, and keeping a copy of it."""

import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import List, NamedTuple, Optional

from .settings import BAD_INPUT, Site, fail, words

UTILS = Path(__file__).resolve().parents[1]


class Program(NamedTuple):
    path: str
    libraries: str = ""  # a directory to search before all others


def find_program(given: Optional[str]) -> Program:
    built, installed = UTILS.parent / "build/nullforest", UTILS / "../../../bin/nullforest"
    candidates = [given] if given else [str(built), str(installed), "nullforest"]
    for candidate in candidates:
        program = shutil.which(candidate)
        if program is not None:
            return Program(os.path.abspath(program))
    fail(BAD_INPUT, f"there is no program {given or built}; build it with "
         "`cmake -S . -B build && cmake --build build`, or name it with --program")


def ask(site: Site, program: Program, arguments: List[str]) -> str:
    """What the program prints. If it refuses, this process ends with its message and its code."""
    command = [*words(site, "check_launcher"), program.path, *arguments]
    environment = dict(os.environ)
    if program.libraries:
        environment["LD_LIBRARY_PATH"] = ":".join(
            filter(None, [program.libraries, os.environ.get("LD_LIBRARY_PATH")]))
    try:
        check = subprocess.run(command, capture_output=True, env=environment)
    except OSError as error:
        fail(BAD_INPUT, f"cannot start {command[0]}: {error.strerror}")
    sys.stderr.write(os.fsdecode(check.stderr))
    if (check.returncode in (-signal.SIGILL, 128 + signal.SIGILL)
            or b"built for another processor" in check.stderr):
        fail(BAD_INPUT, f"{program.path} cannot run on this node's processor. Rebuild it with a "
             "-DNULLFOREST_ARCH that both kinds of node have, or have a compute node check the "
             "parameters, with `check_launcher = srun --ntasks=1 --time=5` in the site file")
    if check.returncode < 0:
        fail(BAD_INPUT, f"{program.path} ended on signal {-check.returncode} while checking the "
             "parameters")
    if check.returncode != 0:
        sys.exit(check.returncode)
    return os.fsdecode(check.stdout).rstrip("\n")


def copy_program(program: Program, directory: Path) -> Program:
    """An installed program, and one of the user's own, have their code in libnullforest."""
    (directory / "bin").mkdir()
    copy = shutil.copy(program.path, directory / "bin")
    linked = os.fsdecode(subprocess.run(["ldd", program.path], capture_output=True).stdout)
    library = re.search(r"^\s*(libnullforest\S*) => (.*) \(0x", linked, re.MULTILINE)
    if not library:
        return Program(str(copy))
    (directory / "lib").mkdir()
    shutil.copy(library[2], directory / "lib" / library[1])
    return Program(str(copy), str(directory / "lib"))
