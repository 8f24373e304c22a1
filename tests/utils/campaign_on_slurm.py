"""Usage: campaign_on_slurm.py PROGRAM [TEST ...]

Sends campaigns through a real Slurm of one node, on the loopback address. It takes half an hour.
"""

import csv
import json
import math
import os
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

from slurm_node import SlurmNode, wait_until

UTILS = Path(__file__).resolve().parents[2] / "utils"

COLLISION = """\
[data]
convention = flat
scri_radius = 30
max_l = 12
[puncture1]
mass = 0.5
position = 0 0 0.8
[puncture2]
mass = 0.5
position = 0 0 -0.8
[time]
end = 60
[output]
directory = scan
"""
VARIED = {"puncture2.mass": "0.5,0.45,0.4,0.35", "puncture1.spin": "0 0 0,0 0 0.05"}
RESOLUTIONS = "8,10,12"

# Slurm's shortest limit is a minute, which would do for the finest runs if they had all of it.
LATE_LAUNCHER = """\
#!/bin/bash
[[ $* != *--only=resolution-12* ]] || sleep 40
exec mpirun --bind-to none "$@"
"""


class Campaigns(unittest.TestCase):
    program: str

    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.here = Path(directory.name)
        self.here.chmod(0o755)
        (self.here / "slurm").mkdir()
        (self.here / "collision.par").write_text(COLLISION)
        self.slurm = SlurmNode(self.here / "slurm")
        self.slurm.environment.update(
            XDG_CONFIG_HOME=str(self.here), OMP_NUM_THREADS="1", OMPI_ALLOW_RUN_AS_ROOT="1",
            OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1", OMPI_MCA_pml="ob1", OMPI_MCA_btl="self,vader")
        self.addCleanup(self.slurm.stop)

    def submit(self, *arguments, file="collision.par", code=0):
        done = subprocess.run([UTILS / "submit", file, *arguments, "--program", self.program],
                              cwd=self.here, env=self.slurm.environment, capture_output=True,
                              text=True)
        self.assertEqual(done.returncode, code, done.stderr)
        print(done.stdout + done.stderr, end="", flush=True)

    def use_launcher(self, launcher):
        (self.here / "nullforest").mkdir()
        (self.here / "nullforest/site.ini").write_text(f"[site]\nlauncher = {launcher}\n")

    def rows(self):
        with open(self.here / "scan/catalogue.csv", newline="") as file:
            return list(csv.DictReader(file))

    def chain(self):
        return (self.here / "scan/slurm/chain.txt").read_text()

    def await_end(self):
        while self.slurm.jobs():
            time.sleep(2)

    def assert_row_is_that_of_plain_runs(self, row, directory):
        summary = json.loads((directory / "resolution-12/summary.json").read_text())
        compared = json.loads((directory / "convergence.json").read_text())
        self.assertEqual(len([horizon for horizon in summary["horizons"] if horizon["outermost"]]),
                         1)
        mass = summary["balance"]["horizon_mass"]
        for column, name, unit, value in [
            ("final_mass", "final_mass", 1, mass),
            ("final_spin", "final_dimensionless_spin", 1,
             math.hypot(*summary["balance"]["horizon_spin"]) / (mass * mass)),
            ("kick_km_s", "kick", 299792.458, math.hypot(*summary["balance"]["kick"])),
            ("radiated_energy", "radiated_energy", 1, summary["radiated_energy"]),
        ]:
            self.assertEqual(float(row[column]), unit * value)
            error = compared.get(f"{name}_error")
            self.assertEqual(row[f"{column}_error"] and float(row[f"{column}_error"]),
                             "" if error is None else unit * error)

    def test_a_scan_of_series_completes_and_equals_plain_runs(self):
        self.slurm.start(node="CPUs=2")
        (self.here / "late").write_text(LATE_LAUNCHER)
        (self.here / "late").chmod(0o755)
        self.use_launcher("./late")
        scan = [*(f"--vary={key}={values}" for key, values in VARIED.items()),
                "--resolution", RESOLUTIONS, "--time", "1"]
        failing = "puncture2.mass=0.45,puncture1.spin=0_0_0"
        obstacle = self.here / "scan" / failing / "resolution-8/checkpoint.part"
        obstacle.mkdir(parents=True)
        self.submit(*scan)
        self.submit(*scan, code=2)
        last = self.here / "scan" / self.rows()[-1]["directory"]
        wait_until((last / "resolution-8/constraints.asc").exists, "the last to start", 1800)
        self.slurm.ask("scancel", "1_7")
        self.await_end()
        states = [row["status"] for row in self.rows()]
        print("After the first submission:", *states)
        self.assertEqual(states[:7], 2 * ["finished"] + ["failed"] + 4 * ["finished"], self.chain())
        self.assertIn(states[7], ("stopped", "interrupted"))

        obstacle.rmdir()
        self.submit(*scan)
        self.await_end()
        rows = self.rows()
        print((self.here / "scan/catalogue.csv").read_text(), self.chain(), sep="", flush=True)
        self.assertEqual([row["status"] for row in rows], 8 * ["finished"])
        self.assertIn("Going on: ", self.chain())
        subprocess.run([UTILS / "report", self.here / "scan"], check=True)
        for figure in ("results-1", "results-2", "waveforms"):
            self.assertTrue((self.here / f"scan/report/scan-{figure}.svg").exists(), figure)
        for row in rows:
            subprocess.run([self.program, "converge", "collision.par", "--resolution", RESOLUTIONS,
                            *(f"{key}={row[key]}" for key in VARIED),
                            f"output.directory=plain/{row['directory']}"], cwd=self.here,
                           env=self.slurm.environment, capture_output=True, check=True)
            self.assert_row_is_that_of_plain_runs(row, self.here / "plain" / row["directory"])

    def test_a_thousand_series_are_priced_and_submitted(self):
        self.slurm.start(node="CPUs=16 RealMemory=64000", partition="State=DOWN")
        (self.here / "inspiral.par").write_text("[binary]\nseparation = 8\n")
        spins = ",".join(f"0 0 {n / 20}" for n in range(10))
        began, used = time.monotonic(), os.times()
        self.submit("--vary=binary.mass_ratio=1,1.25,1.5,1.75,2,2.4,2.8,3.2,3.6,4",
                    f"--vary=binary.spin1={spins}", f"--vary=binary.spin2={spins}",
                    "--resolution", RESOLUTIONS, "output.directory=scan", file="inspiral.par")
        print(f"{time.monotonic() - began:.1f} s, and {sum(os.times()[2:4]) - sum(used[2:4]):.1f} "
              "CPU-seconds")
        print(self.slurm.ask("squeue", "--format=%i %C %m %l %E"))
        self.assertEqual(len(self.slurm.ask("squeue", "--noheader", "--array").splitlines()), 3000)
        self.assertEqual([row["status"] for row in self.rows()], 1000 * ["waiting"])

    def preempt_a_run(self, launcher):
        self.slurm.start(partition="GraceTime=20\nPartitionName=urgent Nodes=ALL PriorityTier=9\n"
                         "PreemptType=preempt/partition_prio\nPreemptMode=CANCEL")
        self.use_launcher(launcher)
        self.submit("time.end=5000", "mesh.resolution=8")
        wait_until((self.here / "scan/checkpoint-000000.h5").exists, "the run to start")
        self.slurm.ask("sbatch", "--partition=urgent", "--ntasks=16", "--output=/dev/null",
                       "--wrap=true")
        log = self.here / "scan/slurm/1.log"
        wait_until(lambda: "Going on from" in log.read_text() or not self.slurm.jobs(), "a restart")
        (self.here / "scan/STOP").touch()
        self.await_end()
        print(self.chain())
        self.assertRegex(self.chain(), r"^.*Going on: the job was preempted.\n.*by the user.*\n$")

    def test_a_preempted_run_goes_on_under_srun(self):
        self.preempt_a_run("srun --mpi=pmix")

    def test_a_preempted_run_goes_on_under_mpirun(self):
        self.preempt_a_run("mpirun --bind-to none")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    Campaigns.program = os.path.abspath(sys.argv.pop(1))
    unittest.main(verbosity=2)
