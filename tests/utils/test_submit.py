"""utils/submit: its script alone, and then its jobs on a real Slurm."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from typing import List

from slurm_node import SlurmNode, wait_until
from slurm_stand_in import StandIn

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
read -r code status reason checkpoint <plan
printf '%s\\n' "$*" >>calls
mkdir -p runs/flat
[[ $checkpoint == - ]] || touch "runs/flat/checkpoint-00000$checkpoint.h5"
if [[ $reason == awaited ]]; then
    trap 'reason=SIGUSR1' USR1
    touch ready
    while [[ $reason == awaited ]]; do sleep 0.05; done
fi
[[ $status == - ]] ||
    echo "{\\"status\\": \\"$status\\", \\"stop_reason\\": \\"$reason\\"}" >runs/flat/summary.json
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


class OnStandIn(Workspace):
    def setUp(self) -> None:
        super().setUp()
        self.slurm = StandIn(self.here / "stand-in")
        self.environment["PATH"] = self.slurm.path
        self.write("nullforest/site.ini", "[site]\nlauncher = env\n")


class Script(OnStandIn):
    def setUp(self) -> None:
        super().setUp()
        self.write("nullforest/site.ini", "[site]\nlauncher = ./fake\n")
        self.write("fake", FAKE_RUN)
        self.environment["SLURM_JOB_ID"] = "7"

    def goes_on(self, script: str, ending: str, state: str = "RUNNING None", restarts: int = 0,
                signal_number: int = 0, preempted_at: str = "N/A") -> bool:
        """The ending is: exit code, status, stop reason, and the checkpoint written; - for none."""
        self.write("plan", ending + "\n")
        self.slurm.set_state(state, preempted_at)
        time.sleep(0.02)  # so that the job's files are newer than the last one's
        with subprocess.Popen(["bash", self.write("job", script)], text=True,
                              env={**self.environment, "SLURM_RESTART_COUNT": str(restarts)},
                              stdout=subprocess.PIPE) as job:
            if signal_number:
                wait_until((self.here / "ready").exists, "the launcher to start")
                time.sleep(0.2)
                (self.here / "ready").unlink()
                job.send_signal(signal_number)
            self.log = job.communicate(timeout=60)[0]
        requeued = self.slurm.take_requeued()
        self.assertIn(requeued, ([], ["7"]))
        return bool(requeued)

    def forget_runs(self) -> None:
        shutil.rmtree(self.here / "runs", ignore_errors=True)

    def test_the_chain_goes_on_after_progress_unless_the_user_or_the_run_ends_it(self) -> None:
        script = self.submit("--print").stdout
        self.assertFalse((self.here / "runs").exists())
        running, timed_out = "RUNNING None", "COMPLETING TimeLimit"
        for ending, state, said in [
            ("75 stopped wall_time 1", running, "Going on"),
            ("75 stopped SIGUSR1 1", running, "Going on"),
            *[(f"{code} running - 1", timed_out, "Going on: the time ran out")
              for code in (0, 1, 2, 75, 137, 143)],
            *[(f"{code} running - 1", running, "Going on") for code in (0, 1, 137, 205)],
            ("1 running - 1", "COMPLETING NodeDown", "Going on: a node was lost"),
            ("137 running - -", timed_out, "without a new checkpoint"),
            ("1 running - 1", "COMPLETING BeginTime", "will start it anew"),
            ("139 running - -", running, "without a new checkpoint"),
            ("1 - - -", running, "before the run had begun"),
            ("75 stopped SIGTERM 1", "COMPLETING None", "Stopped by the user"),
            ("75 stopped SIGTERM 1", running, "Stopped by the user"),
            ("137 running - 1", "COMPLETING None", "Stopped by the user"),
            ("75 stopped stop_file 1", timed_out, "Stopped by the user"),
            ("0 finished - 1", running, "has finished"),
            ("137 finished - 1", timed_out, "has finished"),
            ("2 - - -", running, "the run failed"),
            *[(f"{code} failed - 1", running, "the run failed") for code in (0, 3, 4, 137)],
        ]:
            with self.subTest(ending=ending, state=state):
                self.forget_runs()
                self.assertEqual(self.goes_on(script, ending, state), said.startswith("Going on"))
                self.assertIn(said, self.log)
                self.assertIn(said, (self.here / "runs/flat/slurm/chain.txt").read_text())

    def test_writing_the_same_checkpoint_again_is_no_progress(self) -> None:
        script = self.submit("--print").stdout
        self.assertTrue(self.goes_on(script, "137 running - 3"))
        self.assertTrue(self.goes_on(script, "1 running - 8", restarts=1))
        self.assertFalse(self.goes_on(script, "75 stopped - 8", restarts=2))
        self.assertFalse(self.goes_on(script, "137 running - -"))

    def test_a_job_starts_again_only_after_progress_and_then_overwrites_nothing(self) -> None:
        script = self.submit("--print", "output.overwrite=yes").stdout
        for ending, runs_again in [("137 running - 1", True), ("137 running - -", False)]:
            with self.subTest(ending=ending):
                self.forget_runs()
                self.goes_on(script, ending, "COMPLETING BeginTime")
                calls = self.write("calls", "")
                self.assertFalse(self.goes_on(script, "0 finished - 2", restarts=1))
                self.assertEqual(calls.read_text().endswith("overwrite=no\n"), runs_again)
                self.assertEqual(calls.read_text() != "", runs_again)

    def test_preemption_is_not_the_users_cancel_and_needs_no_progress(self) -> None:
        script = self.submit("--print").stdout
        for ending, state, number in [("75 stopped SIGTERM 1", "RUNNING None", 0),
                                      ("143 running - -", "RUNNING None", 0),
                                      ("75 stopped awaited 1", "COMPLETING None", signal.SIGTERM)]:
            with self.subTest(ending=ending, state=state):
                self.forget_runs()
                self.assertTrue(self.goes_on(script, ending, state, 0, number, "2026-01-02T03:04"))
                self.assertIn("preempted", self.log)
                self.assertFalse(self.goes_on(script, "0 finished - 2", restarts=1))
                self.assertIn("has finished", self.log)

    def test_a_site_that_requeues_nothing_ends_the_chain_with_advice(self) -> None:
        self.environment["NO_REQUEUE"] = "yes"
        self.assertFalse(self.goes_on(self.submit("--print").stdout, "75 stopped wall_time 1"))
        self.assertIn("run utils/submit again", self.log)

    def test_signals_to_the_shell_reach_the_launcher(self) -> None:
        plain = self.submit("--print").stdout
        self.write("nullforest/site.ini", "[site]\nlauncher = ./fake\noptions = --signal=B:TERM@9")
        warned = self.submit("--print").stdout
        for script, number, state, said in [
            (plain, signal.SIGUSR1, "RUNNING None", "Going on: the launcher returned 75"),
            (plain, signal.SIGTERM, "RUNNING None", "Stopped by the user"),
            (plain, signal.SIGTERM, "COMPLETING TimeLimit", "Going on: the time has run out"),
            (warned, signal.SIGTERM, "RUNNING None", "Going on: the time ran out, and"),
        ]:
            with self.subTest(signal=number, state=state):
                self.forget_runs()
                self.assertEqual(self.goes_on(script, "75 stopped awaited 1", state, 0, number),
                                 said.startswith("Going on"))
                self.assertIn(said, self.log)
                self.assertIn("SIGUSR1", (self.here / "runs/flat/summary.json").read_text())

    def test_open_mpi_leaves_threaded_ranks_unbound_unless_the_site_binds_them(self) -> None:
        self.environment.pop("OMPI_MCA_hwloc_base_binding_policy", None)
        for version, options, threads, unbinds in [
            ("mpirun (Open MPI) 5.0.8", "", "4", True), ("mpiexec (OpenRTE) 4.1.4", "", "4", True),
            ("mpirun (Open MPI) 5.0.8", "", "1", False), ("HYDRA build details:", "", "4", False),
            ("mpirun (Open MPI) 5.0.8", "--map-by slot:PE=4", "4", False),
        ]:
            with self.subTest(version=version, options=options, threads=threads):
                self.write("mpirun", f'#!/bin/bash\n[[ $1 != --version ]] || exec echo "{version}"'
                           '\necho "$*" >calls\n')
                self.write("nullforest/site.ini", f"[site]\nlauncher = ./mpirun {options}\n")
                self.environment["SLURM_CPUS_PER_TASK"] = threads
                self.goes_on(self.submit("--print").stdout, "")
                self.assertEqual((self.here / "calls").read_text().startswith("--bind-to none "),
                                 unbinds)

    def test_the_launcher_gets_variables_and_threads_but_runs_no_commands(self) -> None:
        self.write("nullforest/site.ini", "[site]\nthreads = 4\nlauncher = ./fake -n $SLURM_NTASKS "
                   "--map-by slot:PE=${OMP_NUM_THREADS} '$(touch injected)'\n")
        script = self.submit("--print").stdout
        self.assertIn("#SBATCH --cpus-per-task=4\n", script)
        self.environment.update(SLURM_NTASKS="6", SLURM_CPUS_PER_TASK="4")
        self.goes_on(script, "0 finished - -")
        self.assertIn("-n 6 --map-by slot:PE=4 $(touch injected) ",
                      (self.here / "calls").read_text())

    def test_a_program_for_another_processor_says_so(self) -> None:
        # No processor made since 2016 has XOP.
        sources = SUBMIT.parents[1] / "src"
        self.write("main.c", '#include "base/processor.h"\nint main(void) {\n'
                   'processor_catch_illegal_instructions(); __builtin_trap(); }\n')
        if os.uname().machine != "x86_64" or " xop " in Path("/proc/cpuinfo").read_text():
            self.skipTest("needs an x86-64 processor without XOP")
        for flag, lacking in [("-mxop", "uses xop"), ("-O2", "uses an instruction")]:
            subprocess.run([os.environ.get("MPICC", "mpicc"), flag, "-D_GNU_SOURCE", f"-I{sources}",
                            "main.c", str(sources / "base/processor.c"), "-o", "alien"],
                           cwd=self.here, check=True)
            errors = self.submit("--program", "./alien", code=2).stderr
            for words in (lacking, "NULLFOREST_ARCH", "check_launcher"):
                self.assertIn(words, errors)
        self.write("dies", "#!/bin/sh\nkill -ILL $$\n")
        self.assertIn("NULLFOREST_ARCH", self.submit("--program", "./dies", code=2).stderr)

    def test_the_site_file_reaches_the_script(self) -> None:
        site = self.here / "other.ini"
        text = ("[Site]\r\n  Partition = long ; é\r\naccount = 'gr'\r\nranks = 9\r\n"
                "modules = gcc hdf5/1.14\r\noptions = --mem=2G\r\n")
        site.write_text(text, encoding="utf-16")
        self.assertIn("save it as UTF-8", self.submit("--site", str(site), code=2).stderr)
        site.write_text(text, encoding="utf-8-sig")
        with_mark = self.submit("--print", "--site", str(site), "--time", "1-12").stdout
        site.write_text(text, encoding="latin-1")
        script = self.submit("--print", "--site", str(site), "--time", "1-12").stdout
        for option in ("partition=long", "account=gr", "ntasks=9", "mem=2G", "time=1-12"):
            self.assertIn(f"#SBATCH --{option}\n", script)
        self.assertIn("modules=(gcc hdf5/1.14)\n", script)
        self.assertEqual(script, with_mark)
        site.write_text("[site]\nmodules = Naë\n", encoding="utf-8")
        self.environment.update(LC_ALL="C", PYTHONCOERCECLOCALE="0", PYTHONUTF8="0")
        self.assertIn("modules=('Naë')\n", self.submit("--print", "--site", str(site)).stdout)

    def test_mistakes_are_found_before_anything_is_queued(self) -> None:
        for arguments, code, cause in [
            (["mesh.symetry=none"], 2, "did you mean symmetry"),
            (["--ranks", "0"], 2, "positive"),
            (["--time", "2h"], 2, "HH:MM:SS"),
            (["--block-cells", "8,10,11"], 2, "even"),
            (["--block-cells", "8,10"], 2, "three"),
            (["--site", "absent"], 4, "absent"),
            (["--site", str(self.write("bad", "[site]\nqueue = x"))], 2, "unknown key queue"),
        ]:
            with self.subTest(arguments=arguments):
                self.assertIn(cause, self.submit(*arguments, code=code).stderr)
        self.assertEqual(self.slurm.submitted(), [])
        self.assertFalse((self.here / "runs").exists())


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
        self.submit("time.end=5000")
        directory = self.here / "runs" / "flat"
        wait_until((directory / "constraints.asc").exists, "the run to start")
        return directory

    def test_a_run_outlives_its_jobs(self) -> None:
        self.submit("--ranks", "2", f"output.directory={AWKWARD}", "output.overwrite=yes",
                    "checkpoint.wall_minutes=0.001")
        logs = self.logs_when_done(self.here / AWKWARD)
        self.assertIn("Going on: ", logs[0])
        self.assert_status(self.here / AWKWARD, "finished", logs)
        self.assertFalse((self.here / "injected").exists())

    def test_the_stop_file_ends_the_chain(self) -> None:
        directory = self.start_endless_run()
        (directory / "STOP").touch()
        logs = self.logs_when_done(directory)
        self.assertNotIn("Going on: ", logs[0])
        self.assert_status(directory, "stopped", logs)

    def test_cancelling_ends_the_chain(self) -> None:
        # Without mpirun in between, the run's own exit code 75 reaches the script.
        self.write("nullforest/site.ini", "[site]\nlauncher = env\n")
        directory = self.start_endless_run()
        self.assertIn("already in the queue", self.submit("time.end=5000", code=2).stderr)
        self.slurm.ask("scancel", *self.slurm.jobs())
        logs = self.logs_when_done(directory)
        self.assertEqual(len(logs), 1, logs)
        self.assertIn("not submitted again", logs[0])
        self.assert_status(directory, "stopped", logs)

    def test_sigusr1_to_the_batch_shell_stops_the_ranks_and_the_chain_goes_on(self) -> None:
        directory = self.start_endless_run()
        first = self.slurm.jobs()
        self.slurm.ask("scancel", "--batch", "--signal=USR1", *first)
        log = directory / f"slurm/{first[0]}.log"
        wait_until(lambda: "Going on from" in log.read_text(), "the next start")
        (directory / "STOP").touch()
        self.assertEqual(len(self.logs_when_done(directory)), 1)
        self.assertIn("Stopped by SIGUSR1", log.read_text())

    def test_a_series_ends_with_its_analysis(self) -> None:
        self.submit("--block-cells", "8,10,12")
        logs = self.logs_when_done(self.here / "runs" / "flat")
        self.assertEqual(len(logs), 3, logs)
        self.assertTrue((self.here / "runs" / "flat" / "convergence.json").exists(), logs)
