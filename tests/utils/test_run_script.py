"""A copy of utils/run, with stand-ins for the package manager, the build and the report."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

from slurm_node import wait_until
from test_submit import FLAT_SPACE, PROGRAM

UTILS = Path(os.environ["SOURCE_DIR"], "utils")
PACKAGES = [package for line in (UTILS / "packages.txt").read_text().splitlines()
            if line.startswith("run ") for package in line.split()[1:]]


class Run(unittest.TestCase):
    def setUp(self) -> None:
        directory = tempfile.TemporaryDirectory(suffix=" with a space")
        self.addCleanup(directory.cleanup)
        self.here = Path(directory.name)
        for folder in ("checkout/utils", "checkout/build", "bin"):
            (self.here / folder).mkdir(parents=True)
        for name in ("run", "setup.sh", "packages.txt"):
            shutil.copy(UTILS / name, self.here / "checkout/utils")
        (self.here / "checkout/build/nullforest").symlink_to(PROGRAM)
        (self.here / "flat.par").write_text(FLAT_SPACE)
        self.fake("checkout/utils/report", 'echo "report of $1"')
        self.fake("bin/cmake", "true")
        self.fake("bin/apt-get", 'echo "apt-get $*"')
        self.fake("bin/sudo", "false")
        self.fake_packages()
        self.environment = {**os.environ, "PATH": f"{self.here}/bin:{os.environ['PATH']}",
                            "NULLFOREST_RANKS": "2", "OMPI_MCA_mpi_yield_when_idle": "1"}

    def fake(self, name: str, body: str) -> None:
        (self.here / name).write_text(f"#!/bin/sh\n{body}\n")
        (self.here / name).chmod(0o755)

    def fake_packages(self, missing: str = "") -> None:
        self.fake("bin/dpkg-query", "\n".join(
            f"echo {'config-files' if name == missing else 'installed'} {name}"
            for name in PACKAGES))

    def start(self, *arguments: str) -> "subprocess.Popen[str]":
        process = subprocess.Popen(["checkout/utils/run", *arguments], cwd=self.here, text=True,
                                   env=self.environment, stdin=subprocess.DEVNULL,
                                   stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                   start_new_session=True)
        self.addCleanup(process.kill)
        return process

    def finish(self, process: "subprocess.Popen[str]", code: int) -> str:
        output = process.communicate(timeout=300)[0]
        self.assertEqual(process.returncode, code, output)
        return output

    def test_a_run_ends_with_its_report(self) -> None:
        output = self.finish(self.start("flat.par", "output.directory=my run"), 0)
        self.assertTrue(output.endswith("report of my run\n"), output)
        self.assertNotIn("apt-get", output)
        self.assertNotIn("\r", output)
        self.assertTrue((self.here / "my run/summary.json").exists())

    def test_a_limit_on_threads_counts_only_with_a_number_of_ranks(self) -> None:
        self.fake("bin/mpirun", 'echo "limit ${OMP_NUM_THREADS:-none}"')
        self.environment["OMP_NUM_THREADS"] = "1"
        self.assertIn("limit 1", self.finish(self.start("flat.par"), 0))
        del self.environment["NULLFOREST_RANKS"]
        self.assertIn("limit none", self.finish(self.start("flat.par"), 0))

    def test_exit_codes_pass_through(self) -> None:
        self.assertIn("Usage", self.finish(self.start(), 2))
        self.assertIn("absent.par", self.finish(self.start("absent.par"), 4))
        self.assertIn("out of range", self.finish(self.start("flat.par", "time.end=-1"), 2))
        self.finish(self.start("flat.par", "output.directory=flat.par/run"), 4)

    def test_an_interrupt_leaves_a_checkpoint(self) -> None:
        process = self.start("flat.par", "time.end=5000")
        wait_until((self.here / "runs/flat/constraints.asc").exists, "the run to start")
        os.killpg(process.pid, signal.SIGINT)
        self.assertIn("report of runs/flat", self.finish(process, 75))
        summary = json.loads((self.here / "runs/flat/summary.json").read_text())
        self.assertEqual(summary["status"], "stopped")

    def test_what_is_missing_is_installed_or_named(self) -> None:
        self.fake_packages(missing="libp4est-dev")
        arguments = ("flat.par", "time.end=-1")
        self.fake("bin/id", "echo 0")
        self.assertRegex(self.finish(self.start(*arguments), 2),
                         r"(?m)^apt-get install .*s libp4est-dev$")
        self.fake("bin/id", "echo 1000")
        self.assertIn("apt-get update && apt-get install --no-install-recommends libp4est-dev\n",
                      self.finish(self.start(*arguments), 1))
        self.fake("bin/sudo", 'echo "sudo $*"')
        self.assertRegex(self.finish(self.start(*arguments), 2), r"sudo .*install .* libp4est-dev")

    def test_a_branch_is_passed_on(self) -> None:
        self.finish(self.start("flat.par"), 0)
        self.finish(self.start("--from", "runs/flat", "flat.par", "output.directory=branch"), 0)
        self.assertIn("branched_from", (self.here / "branch/summary.json").read_text())

    def test_conda_needs_no_root_and_names_what_it_lacks(self) -> None:
        tree = self.here / "checkout/build-conda"
        (tree / "env").mkdir(parents=True)
        (tree / "nullforest").symlink_to(PROGRAM)
        (self.here / "my sources").mkdir()
        self.fake_packages(missing="libp4est-dev")
        self.fake("bin/id", "echo 1000")
        # mpirun is not deceived.
        self.environment.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
        self.fake("bin/micromamba", 'echo "micromamba $*"; case "$*" in *p4est*) exit 1; esac')
        self.fake("bin/cmake", 'printf "%s\\n" "$@" >> cmake.log')
        output = self.finish(self.start("--conda", "flat.par"), 1)
        self.assertRegex(output, "micromamba create .*--override-channels --channel conda-forge")
        self.assertIn("with --p4est DIR", output)
        self.assertNotIn("--inih", output)
        self.assertIn("no such directory",
                      self.finish(self.start("--conda", "flat.par", "--p4est=absent"), 2))
        output = self.finish(self.start("--conda", "flat.par", "--p4est", "my sources"), 0)
        self.assertNotIn("micromamba create", output)
        self.assertIn(f"-DNULLFOREST_P4EST={self.here.resolve()}/my sources\n",
                      (self.here / "cmake.log").read_text())
