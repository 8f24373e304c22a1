"""Tiny real runs, for the tests of the report and of the installation."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Optional, Union

SOURCE, BUILD = Path(os.environ["SOURCE_DIR"]), Path(os.environ["BINARY_DIR"])
Word = Union[str, Path]


class InScratch(unittest.TestCase):
    """Each class has a directory outside the checkout, in which its commands run."""
    here: Path

    @classmethod
    def setUpClass(cls) -> None:
        directory = tempfile.TemporaryDirectory()
        cls.addClassCleanup(directory.cleanup)
        cls.here = Path(directory.name).resolve()

    @classmethod
    def command(cls, *words: Word, code: int = 0, seconds: float = 600,
                directory: Optional[Path] = None) -> "subprocess.CompletedProcess[str]":
        # Open MPI starts quickly without a network, and apart from other tests' sessions.
        environment = {**os.environ, "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
                       "OMPI_MCA_ess_singleton_isolated": "1", "TMPDIR": str(cls.here)}
        result = subprocess.run(words, cwd=directory or cls.here, env=environment, text=True,
                                capture_output=True, timeout=seconds)
        if result.returncode != code:
            raise AssertionError(f"exit code {result.returncode}\n{result.stdout}{result.stderr}")
        return result

    @classmethod
    def evolve(cls, parfile: str, name: str, *overrides: str, code: int = 0) -> Path:
        cls.command(BUILD / "nullforest", "run", SOURCE / "parfiles" / parfile,
                    f"output.directory={name}", *overrides, code=code)
        return cls.here / name
