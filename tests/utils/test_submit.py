"""utils/submit: its script alone, and then its jobs on a real Slurm."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import List, Optional

from slurm_node import SlurmNode, wait_until

SUBMIT = Path(os.environ["SOURCE_DIR"], "utils", "submit")
PROGRAM = Path(os.environ["BINARY_DIR"], "nullforest")
AWKWARD = "a b'c\"$(touch injected);%j #"

FLAT_SPACE = """\
[data]
scri_radius = 8
[mesh]
symmetry = octant
block_cells = 8
[time]
end = 0.3
interval = 0.1
"""

# Stands in for the launcher and the run: notes its arguments, and ends as it is told to.
FAKE_RUN = """\
#!/bin/bash
read -r code reason <plan
sed -i 1d plan
printf '%s\\n' "${*:2}" >>calls
mkdir -p runs/flat
echo "{\\"stop_reason\\": \\"$reason\\"}" >runs/flat/summary.json
exit "$code"
"""


class Workspace(unittest.TestCase):
    def setUp(self) -> None:
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.here = Path(directory.name)
        self.environment = {**os.environ, "XDG_CONFIG_HOME": str(self.here)}
        self.write("flat.par", FLAT_SPACE)

    def write(self, name: str, text: str) -> Path:
        path = self.here / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
        path.chmod(0o755)
        return path

    def submit(self, *arguments: str, code: int = 0) -> "subprocess.CompletedProcess[str]":
        result = subprocess.run([str(SUBMIT), "flat.par", "--program", str(PROGRAM), *arguments],
                                cwd=self.here, env=self.environment, capture_output=True, text=True)
        self.assertEqual(result.returncode, code, result.stderr)
        return result


class Script(Workspace):
    def setUp(self) -> None:
        super().setUp()
        self.write("nullforest/site.ini", "[site]\nlauncher = ./fake\n")
        self.write("fake", FAKE_RUN)
        self.write("bin/sbatch", '#!/bin/bash\necho "${*:2}" >>submitted\n')
        self.write("bin/squeue", "#!/bin/sh\ncat state\n")
        self.environment.update(PATH=f"{self.here}/bin:{os.environ['PATH']}", SLURM_JOB_ID="7")

    def submitted_by(self, script: str, ending: str, state: str = "RUNNING None",
                     arguments: Optional[List[str]] = None) -> List[str]:
        self.write("plan", ending + "\n")
        self.write("state", state + "\n")
        submitted = self.write("submitted", "")
        job = subprocess.run(["bash", self.write("job", script), *(arguments or [])],
                             env=self.environment, capture_output=True)
        self.assertEqual(job.returncode, int(ending.split()[0]), job.stderr)
        return submitted.read_text().splitlines()

    def test_only_a_stop_that_no_user_asked_for_is_resubmitted(self) -> None:
        script = self.submit("--print").stdout
        self.assertFalse((self.here / "runs").exists())
        for ending, state, expected in [
            ("75 wall_time", "RUNNING None", ["again"]),
            ("75 SIGUSR1", "RUNNING None", ["again"]),
            ("75 SIGTERM", "COMPLETING TimeLimit", ["again"]),
            ("75 SIGTERM", "COMPLETING None", []),
            ("75 SIGTERM", "RUNNING None", []),
            ("75 wall_time", "COMPLETING None", []),
            ("75 stop_file", "RUNNING None", []),
            *[(f"{code} wall_time", "RUNNING None", []) for code in (0, 1, 2, 3, 4, 137)],
        ]:
            with self.subTest(ending=ending, state=state):
                self.assertEqual(self.submitted_by(script, ending, state), expected)

    def test_a_series_starts_with_its_coarsest_member(self) -> None:
        script = self.submit("--print", "--block-cells", "12,8,10").stdout
        (self.here / "runs/flat/slurm").mkdir(parents=True)
        self.assertEqual(self.submitted_by(script, "3"), [])
        self.assertEqual(self.submitted_by(script, "0"), ["first 10", "first 12"])
        self.assertEqual(self.submitted_by(script, "0", arguments=["first", "10"]), [])
        self.assertEqual(self.submitted_by(script, "75", arguments=["first", "12"]), ["again 12"])
        self.assertIn("--block-cells 8,10,12 --only 12", (self.here / "calls").read_text())

    def test_the_site_file_reaches_the_script(self) -> None:
        site = self.here / "other.ini"
        site.write_text("[Site]\r\n  Partition = long ; note\r\naccount = 'gr'\r\nranks = 9\r\n"
                        "modules = gcc hdf5/1.14\r\noptions = --mem=2G\r\n", encoding="utf-16")
        script = self.submit("--print", "--site", str(site), "--time", "1-12").stdout
        for option in ("partition=long", "account=gr", "ntasks=9", "mem=2G", "time=1-12"):
            self.assertIn(f"#SBATCH --{option}\n", script)
        self.assertIn("modules=(gcc hdf5/1.14)\n", script)

    def test_mistakes_are_found_before_anything_is_queued(self) -> None:
        for arguments, code, cause in [
            (["mesh.symetry=none"], 2, "did you mean symmetry"),
            (["--ranks", "0"], 2, "positive"),
            (["--time", "2h"], 2, "HH:MM:SS"),
            (["--block-cells", "8,11"], 2, "even"),
            (["--site", "absent"], 4, "absent"),
            (["--site", str(self.write("bad", "[site]\nqueue = x"))], 2, "unknown key queue"),
        ]:
            with self.subTest(arguments=arguments):
                self.assertIn(cause, self.submit(*arguments, code=code).stderr)
        self.assertFalse((self.here / "submitted").exists())


class RealSlurm(Workspace):
    slurm: SlurmNode

    @classmethod
    def setUpClass(cls) -> None:
        home = tempfile.TemporaryDirectory()
        cls.addClassCleanup(home.cleanup)
        os.chmod(home.name, 0o755)
        cls.slurm = SlurmNode(Path(home.name))
        cls.addClassCleanup(cls.slurm.stop)
        cls.slurm.start()

    def setUp(self) -> None:
        super().setUp()
        self.environment = {
            **self.slurm.environment, "XDG_CONFIG_HOME": str(self.here),
            "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self,vader",
            "OMPI_MCA_mpi_yield_when_idle": "1", "OMPI_MCA_hwloc_base_binding_policy": "none"}
        self.write("nullforest/site.ini", "[site]\npartition = main\ntime = 30\n")

    def logs_when_done(self, directory: Path) -> List[str]:
        wait_until(lambda: not self.slurm.jobs(), "the jobs to end")
        return [log.read_text() for log in sorted(directory.glob("slurm/*.log"))]

    def assert_status(self, directory: Path, status: str, logs: List[str]) -> None:
        self.assertTrue((directory / "summary.json").exists(), logs)
        summary = json.loads((directory / "summary.json").read_text())
        self.assertEqual(summary["status"], status, logs)

    def start_endless_run(self) -> Path:
        self.submit("time.end=1e5")
        directory = self.here / "runs" / "flat"
        wait_until((directory / "constraints.asc").exists, "the run to start")
        return directory

    def test_a_run_outlives_its_jobs(self) -> None:
        self.submit("--ranks", "2", f"output.directory={AWKWARD}", "output.overwrite=yes",
                    "checkpoint.wall_minutes=0.001")
        logs = self.logs_when_done(self.here / AWKWARD)
        self.assertGreater(len(logs), 1, logs)
        self.assert_status(self.here / AWKWARD, "finished", logs)
        self.assertFalse((self.here / "injected").exists())

    def test_the_stop_file_ends_the_chain(self) -> None:
        directory = self.start_endless_run()
        (directory / "STOP").touch()
        logs = self.logs_when_done(directory)
        self.assertEqual(len(logs), 1, logs)
        self.assert_status(directory, "stopped", logs)

    def test_cancelling_ends_the_chain(self) -> None:
        # Without mpirun in between, the run's own exit code 75 reaches the script.
        self.write("nullforest/site.ini", "[site]\nlauncher = env\n")
        directory = self.start_endless_run()
        self.slurm.ask("scancel", *self.slurm.jobs())
        logs = self.logs_when_done(directory)
        self.assertEqual(len(logs), 1, logs)
        self.assertIn("not submitted again", logs[0])
        self.assert_status(directory, "stopped", logs)

    def test_a_series_ends_with_its_analysis(self) -> None:
        self.submit("--block-cells", "8,10,12")
        logs = self.logs_when_done(self.here / "runs" / "flat")
        self.assertEqual(len(logs), 3, logs)
        self.assertTrue((self.here / "runs" / "flat" / "convergence.json").exists(), logs)
