"""What the tools' command lines share: exit codes, messages, and writing a file."""

import os
import sys
from pathlib import Path
from typing import Callable, NoReturn

BAD_INPUT, FILE_ERROR = 2, 4
PROGRAM = os.path.basename(sys.argv[0])


def fail(code: int, message: str) -> NoReturn:
    print(f"{PROGRAM}: error: {message}", file=sys.stderr)
    sys.exit(code)


def replace_file(path: Path, write: Callable[[Path], object]) -> None:
    """A reader, or a second writer, never meets half a file."""
    draft = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        write(draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
