"""Starts one of the tools that need Python's numerical modules."""

import importlib
import importlib.util
import os
import sys
from typing import Sequence

SYSTEM_PYTHON = "/usr/bin/python3"


def launch(tool: str, package: str, needs: Sequence[str]) -> int:
    missing = [name for name in needs if importlib.util.find_spec(name) is None]
    # Another Python may come first in PATH, and lack Debian's modules.
    if missing and sys.executable != SYSTEM_PYTHON and os.access(SYSTEM_PYTHON, os.X_OK):
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
    if missing:
        print(f"The {tool} needs Python's {', '.join(missing)}; on Debian, apt-get install",
              *(f"python3-{name}" for name in missing), file=sys.stderr)
        return 1
    # A login node may allow fewer threads than it has cores, and a job may be writing the files.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    return int(importlib.import_module(f"{package}.command").main())
