"""Runs across two hosts, with MPI over TCP and a Slurm daemon on each. It needs root and takes
some minutes, mostly of waiting for Slurm, so it is no part of the usual tests:

    sudo python3 tests/utils/across_hosts.py build/nullforest [-k NAME]

For another MPI, NULLFOREST_LAUNCHERS names two launchers, as in "mpiexec.mpich,srun --mpi=pmi2".
"""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import List

import numpy

from hosts import NODES, SlurmCluster
from slurm_node import wait_until

ROOT = Path(__file__).resolve().parents[2]
MPIRUN, SRUN = os.environ.get("NULLFOREST_LAUNCHERS", "mpirun,srun --mpi=pmix").split(",")

MERGER = """\
[data]
convention = hyperboloidal
scri_radius = 20
[puncture1]
mass = 0.5
position = 0 0 0.8
[puncture2]
mass = 0.5
position = 0 0 -0.8
[mesh]
symmetry = octant
block_cells = 8
[time]
end = 10
"""

SMALL = """\
[data]
convention = hyperboloidal
scri_radius = 8
max_l = 4
[puncture1]
mass = 0.9
position = 0 0 1.3
[puncture2]
mass = 0.9
position = 0 0 -1.3
[mesh]
symmetry = octant
block_cells = 8
root_blocks = 1
half_width = 12.8
root_width = 12.8
hole_width = 1.5
[refinement]
max_level = 1
wave_width = 0
[time]
end = 1.5
interval = 0.03125
[scri]
l_max = 2
[horizons]
every = 0
[checkpoint]
every_minutes = 0
"""

# Stands between the launcher and the program.
OTHER_KERNELS = """\
#!/bin/sh
[ "$(hostname)" = node1 ] || export OPENBLAS_CORETYPE=Sandybridge
export OPENBLAS_VERBOSE=2
exec "$@"
"""


class AcrossHosts(unittest.TestCase):
    program: str

    def setUp(self) -> None:
        home = tempfile.TemporaryDirectory()
        self.addCleanup(home.cleanup)
        self.here = Path(home.name)
        self.here.chmod(0o755)
        self.run_directory = self.here / "run"
        self.slurm = SlurmCluster(self.here)
        self.slurm.environment.update(
            OMP_NUM_THREADS="1", OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
            OMPI_MCA_pml="ob1", OMPI_MCA_btl="self,tcp", OMPI_MCA_mpi_yield_when_idle="1",
            OMPI_MCA_hwloc_base_binding_policy="none", UCX_TLS="self,tcp", FI_PROVIDER="tcp")
        self.addCleanup(self.slurm.stop)
        self.slurm.start()

    def run_alone(self, parameters: str) -> None:
        (self.here / "run.par").write_text(parameters)
        subprocess.run([self.program, "run", "run.par", "output.directory=alone"], cwd=self.here,
                       env={**os.environ, "OMP_NUM_THREADS": "1"}, check=True, capture_output=True)

    def submit(self, launcher: str, *overrides: str) -> None:
        (self.here / "site.ini").write_text(
            f"[site]\nlauncher = {launcher}\nranks = 2\ntime = 60\noptions = --nodes=2\n")
        subprocess.run([*self.slurm.hosts.on("head", self.here), str(ROOT / "utils/submit"),
                        "run.par", "output.directory=run", *overrides, "--site", "site.ini",
                        "--program", self.program], env=self.slurm.environment, check=True,
                       stdout=subprocess.DEVNULL)

    def logs(self) -> str:
        return "".join(log.read_text() for log in sorted(self.run_directory.glob("slurm/*.log")))

    def jobs_run(self) -> List[str]:
        record = self.run_directory / "provenance.json"
        return json.loads(record.read_text())["jobs"] if record.exists() else []

    def newest_checkpoint(self) -> int:
        return max((int(path.stem.split("-")[1])
                    for path in self.run_directory.glob("checkpoint-*.h5")), default=-1)

    def await_progress(self, jobs: int) -> None:
        """Until that many jobs have begun, and the last has written a checkpoint."""
        wait_until(lambda: len(self.jobs_run()) >= jobs or not self.slurm.jobs(), "a job", 600)
        began = self.newest_checkpoint()
        wait_until(lambda: self.newest_checkpoint() > began + 1 or not self.slurm.jobs(),
                   "a checkpoint")
        self.assertTrue(self.slurm.jobs(), self.logs())

    def assert_ends_like_one_rank(self, tolerance: float) -> None:
        wait_until(lambda: not self.slurm.jobs(), "the jobs to end", 1800)
        self.assertIn("Ended, as the run has finished", self.logs())
        print("\n" + (self.run_directory / "slurm/chain.txt").read_text(), end="")
        tables = sorted((self.here / "alone").glob("*.asc"))
        self.assertGreater(len(tables), 5)
        differences = []
        for table in tables:
            ours, theirs = numpy.loadtxt(self.run_directory / table.name), numpy.loadtxt(table)
            numpy.testing.assert_allclose(ours, theirs, rtol=0, atol=tolerance, err_msg=table.name)
            differences.append(numpy.nanmax(abs(ours - theirs)))
        print(f"{len(self.jobs_run())} starts; the largest difference in {len(tables)} tables is "
              f"{max(differences):.1e}")

    def test_a_merger_with_other_blas_kernels_on_one_host(self) -> None:
        self.run_alone(MERGER)
        (self.here / "other-kernels").write_text(OTHER_KERNELS)
        (self.here / "other-kernels").chmod(0o755)
        self.submit(f"{SRUN} ./other-kernels")
        self.assert_ends_like_one_rank(1e-8)
        self.assertEqual(self.logs().count("Core: Sandybridge"), 1)
        summary = json.loads((self.run_directory / "summary.json").read_text())
        self.assertEqual(len(summary["horizons_initial"]), 2)
        common = [horizon for horizon in summary["horizons"] if horizon["outermost"]]
        self.assertEqual(len(common), 1)
        print(f"The common horizon appeared at t = {common[0]['first_found']}")
        for node in NODES:
            self.assertGreater(self.slurm.hosts.bytes_sent(node), 1e8)

    def lose_a_node_in_a_chain(self, launcher: str, node: str) -> None:
        self.run_alone(SMALL)
        self.submit(launcher, "output.overwrite=yes")
        self.await_progress(1)
        self.slurm.ask("scancel", "--batch", "--signal=USR1", *self.slurm.jobs())
        self.await_progress(2)
        self.slurm.fail_and_reboot(node)
        self.await_progress(3)
        self.slurm.ask("scancel", "--batch", "--signal=USR1", *self.slurm.jobs())
        self.assert_ends_like_one_rank(1e-12)
        self.assertEqual(len(self.jobs_run()), 4, self.logs())

    def test_a_chain_under_srun_loses_its_first_node(self) -> None:
        self.lose_a_node_in_a_chain(SRUN, "node1")

    def test_a_chain_under_mpirun_loses_its_second_node(self) -> None:
        self.lose_a_node_in_a_chain(MPIRUN, "node2")

    def test_a_job_is_killed_at_its_time_limit(self) -> None:
        self.run_alone(SMALL)
        self.submit(MPIRUN)
        self.await_progress(1)
        # All of the two hosts' ranks stall, as on a busy file system.
        copy, = self.run_directory.glob("slurm/submission-1/bin/*")
        for node in NODES:
            self.slurm.hosts.run(node, f"kill -STOP $(pidof {copy})")
        self.slurm.ask("scontrol", "update", f"JobId={self.slurm.jobs()[0]}", "EndTime=now+2")
        self.assert_ends_like_one_rank(1e-12)
        self.assertIn("the time has run out", self.logs())


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    AcrossHosts.program = os.path.abspath(sys.argv.pop(1))
    unittest.main(verbosity=2)
