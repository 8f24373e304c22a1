"""Submissions from the queue to their results, on a stand-in for Slurm."""

import csv
import json
import os
import re
import shutil
import subprocess

from test_submit import AWKWARD, FLAT_SPACE, PROGRAM, OnStandIn

CHAINED = "checkpoint.wall_minutes=0"
SMALL = ["mesh.symmetry=axisymmetric", "time.end=0.2"]
SMALL_BINARY = """\
[binary]
separation = 8
[data]
max_l = 8
[mesh]
block_cells = 8
[refinement]
max_level = 1
[horizons]
every = 0
[time]
end = 0
"""


class Campaign(OnStandIn):
    def drain(self):
        return self.slurm.drain(self.environment)

    def summary(self, directory):
        return json.loads((self.here / directory / "summary.json").read_text())

    def states(self, directory="runs/flat"):
        with open(self.here / directory / "catalogue.csv", newline="") as file:
            return [row["status"] for row in csv.DictReader(file)]

    def option(self, name):
        return [re.search(rf"^#SBATCH --{name}=(.*)|$(?!\n)", job.script, re.M)[1]
                for job in self.slurm.submitted()]

    def test_a_job_evolves_what_was_submitted_whatever_becomes_of_the_file_and_the_program(self):
        copy = shutil.copy(PROGRAM, self.here / "program")
        for cells in (8, 10):
            self.write("flat.par", FLAT_SPACE.replace("cells = 8", f"cells = {cells}"))
            self.submit(*SMALL, CHAINED, f"output.directory=runs/{cells}", "--program", "./program")
        self.write("flat.par", "nonsense")
        os.remove(copy)
        logs = self.drain()
        for cells in (8, 10):
            summary = self.summary(f"runs/{cells}")
            self.assertEqual((summary["status"], summary["mesh"]["block_cells"]),
                             ("finished", cells), logs)
        self.assertEqual(self.slurm.starts, {"1": 3, "2": 3})

    def test_a_program_keeps_the_library_that_it_was_submitted_with(self):
        built = PROGRAM.parent
        (self.here / "prefix/bin").mkdir(parents=True)
        shutil.copy(built / "libnullforest.so.1", self.here / "prefix")
        self.write("main.c", "int nullforest_main(int, char **);\n"
                   "int main(int count, char **words) { return nullforest_main(count, words); }\n")
        subprocess.run(["cc", "main.c", "prefix/libnullforest.so.1", "-Wl,-rpath,$ORIGIN/..",
                        "-o", "prefix/bin/own"], cwd=self.here, check=True)
        self.submit(*SMALL, "--program", "prefix/bin/own")
        shutil.rmtree(self.here / "prefix")
        self.assertIn("the run has finished", self.drain())

    def test_a_job_whose_copy_is_gone_says_so(self):
        self.submit(*SMALL)
        shutil.rmtree(self.here / "runs/flat/slurm/submission-1/bin")
        self.assertRegex(self.drain(), "the program .* is missing")

    def test_a_clash_with_a_live_chain_or_a_stored_run_never_reaches_the_queue(self):
        self.submit(*SMALL, CHAINED)
        os.symlink("runs/flat", self.here / "link")
        script = (self.here / "runs/flat/slurm/job.sh").read_text()
        for arguments in (["data.scri_radius=9"], [], ["output.directory=link"],
                          ["output.overwrite=yes"]):
            self.assertIn("job 1 is already", self.submit(*SMALL, *arguments, code=2).stderr)
        self.assertEqual((self.here / "runs/flat/slurm/job.sh").read_text(), script)
        self.assertIn("the run has finished", self.drain())

        self.assertIn("began with 8", self.submit(*SMALL, "data.scri_radius=9", code=2).stderr)
        self.assertIn("nothing was submitted", self.submit(*SMALL).stdout)
        for checkpoint in self.here.glob("runs/flat/checkpoint-*"):
            checkpoint.unlink()
        self.assertIn("no checkpoint", self.submit(*SMALL, "time.end=1", code=2).stderr)
        self.assertEqual(len(self.slurm.submitted()), 1)

    def test_a_branch_that_could_not_start_never_reaches_the_queue(self):
        self.submit(*SMALL)
        self.drain()
        branch = [*SMALL, "time.end=0.4", "output.directory=branch", "--from"]
        for arguments, cause in [
            ([*branch, "runs"], "no checkpoint to branch from"),
            ([*branch, "runs/flat", "data.scri_radius=9"], "A branch from runs/flat may change"),
            ([*branch, "runs/flat", "--block-cells", "8,10,12"], "for a single run"),
            ([*SMALL, "--from", "runs/flat"], "its own output.directory"),
            ([*SMALL, "--from", "other"], "no branch from other"),
        ]:
            self.assertIn(cause, self.submit(*arguments, code=2).stderr)
        self.submit(*branch, "runs/flat", "mesh.block_cells=10", CHAINED)
        self.assertIn("the run has finished", self.drain())
        self.assertIn("nothing was submitted",
                      self.submit(*branch, "runs/flat", "mesh.block_cells=10").stdout)

    def test_a_scan_of_series_outlives_limits_a_cancel_and_a_failure(self):
        scan = [*SMALL, CHAINED, f"output.directory={AWKWARD}", "--block-cells", "8,10,12",
                "--vary", "data.scri_radius=8,9,10"]
        obstacle = self.here / AWKWARD / "scri_radius=9/cells-8/checkpoint.part"
        obstacle.mkdir(parents=True)
        self.environment["SLURM_RESTART_COUNT"] = "3"
        self.submit(*scan)
        self.assertEqual([job.restart_count for job in self.slurm.submitted()], 3 * ["-"])
        self.assertEqual(self.option("array"), 3 * ["0-2"])
        self.assertEqual(self.states(AWKWARD), 3 * ["waiting"])
        self.slurm.cancel("1_2")
        logs = self.drain()
        self.assertEqual(self.states(AWKWARD), ["finished", "failed", "waiting"], logs)
        self.assertEqual([self.slurm.starts.get(job) for job in ("1_0", "3_0", "3_1")],
                         [3, 3, None])

        obstacle.rmdir()
        self.submit(*scan)
        self.assertEqual(self.option("array")[3:], 3 * ["0-1"])
        self.assertEqual(self.states(AWKWARD), ["finished", "waiting", "waiting"])
        logs = self.drain()
        self.assertEqual(self.states(AWKWARD), 3 * ["finished"], logs)
        self.assertEqual(len(list((self.here / AWKWARD).glob("*/convergence.json"))), 3)
        self.assertFalse((self.here / "injected").exists())

    def test_values_may_be_added_to_a_live_scan_but_not_repeated(self):
        self.submit(*SMALL, "--vary", "data.scri_radius=8,9")
        refusal = self.submit(*SMALL, "--vary", "data.scri_radius=9,10", code=2).stderr
        self.assertIn("job 1_1 is already", refusal)
        self.submit(*SMALL, "output.directory=runs/flat/scri_radius=8", code=2)
        self.submit(*SMALL, "--vary", "data.scri_radius=10", "mesh.block_cells=10", code=2)
        self.assertEqual(self.states(), 2 * ["waiting"])
        self.submit(*SMALL, "--vary", "data.scri_radius=10")
        self.drain()
        self.assertEqual(self.states(), 3 * ["finished"])

    def test_a_submission_that_sbatch_refuses_in_part_leaves_nothing_in_the_queue(self):
        self.environment["REFUSED_JOB"] = "3"
        self.submit(*SMALL, "--block-cells", "8,10,12", code=1)
        self.assertEqual((len(self.slurm.submitted()), self.slurm.queue()), (2, []))

    def test_members_are_sized_by_their_forecast_unless_the_user_says_otherwise(self):
        self.write("flat.par", "[binary]\nseparation = 8\n")
        scan = ["--vary", "time.end=0.5,2000"]
        self.submit(*scan)
        self.assertEqual(self.option("ntasks")[0], "1")
        self.assertIn(self.option("ntasks")[1], ("2", "4"))
        self.assertEqual(self.option("time")[0], "30")
        self.assertNotEqual(self.option("time")[1], "30")
        self.assertEqual(self.option("mem-per-cpu")[0][-1], "M")
        self.write("nullforest/site.ini", "[site]\npartition = plain\n")
        self.submit(*scan, "--ranks", "3", "--time", "50", "output.directory=other")
        for name, value in [("ntasks", "3"), ("time", "50"), ("mem-per-cpu", None)]:
            self.assertEqual(set(self.option(name)[2:]), {value})

    def test_a_thousand_members_go_in_as_few_arrays_as_slurm_takes(self):
        self.environment["MAX_ARRAY_SIZE"] = "600"
        radii = ",".join(str(8 + n / 1000) for n in range(1000))
        self.submit(*SMALL, "--vary", f"data.scri_radius={radii}")
        self.assertEqual(self.option("array"), ["0-599", "0-399"])
        self.slurm.start("2_399", self.environment)
        self.assertEqual(self.states(), 999 * ["waiting"] + ["finished"])
        refusal = self.submit("--vary", f"data.scri_radius={radii}", "--vary", "time.end=1,2,3",
                              code=2)
        self.assertIn("the limit is 2000", refusal.stderr)

    def write_fit(self, number, eccentricity, tangential, radial):
        path = f"runs/flat/eccentricity/round-{number}"
        fit = {"status": "measured", "uncertainty": 1e-4, "next_tangential_factor": tangential,
               "next_radial_factor": radial}
        self.write(f"{path}/summary.json", json.dumps(
            {**self.summary(path), "eccentricity": eccentricity, "eccentricity_fit": fit}))

    def test_a_run_waits_for_the_reduction_and_takes_its_momenta(self):
        # The rounds last one step, and their fits are written here: real orbits would take hours.
        self.write("flat.par", SMALL_BINARY)
        reduction = ["--reduce-eccentricity", "--end", "0.01", "--ranks", "1"]
        for number, fit in enumerate([(0.01, 0.98, 1.25), (0.001, 0.97, 1.2)]):
            self.submit(*reduction, *[CHAINED] * number)
            logs = self.drain()
            self.assertEqual(logs.count("Going on: "), number)
            self.assertIn(f"round-{number} gives no eccentricity", logs)
            self.assertFalse((self.here / "runs/flat/summary.json").exists())
            self.write_fit(number, *fit)
        self.submit(*reduction)
        logs = self.drain()
        self.assertEqual(self.summary("runs/flat")["status"], "finished", logs)
        self.assertRegex((self.here / "runs/flat/parameters-used.par").read_text(),
                         r"\ntangential_factor = 0.98\nradial_factor = 1.25\n")
        self.submit(*reduction, "--target", "0.0005", code=2)
        self.assertIn("circular orbit", self.submit(*reduction, "binary.eccentricity=0.05",
                                                    "output.directory=other", code=2).stderr)

    def test_a_failed_reduction_takes_its_whole_series_out_of_the_queue(self):
        self.write("flat.par", SMALL_BINARY)
        self.write("nullforest/site.ini", "[site]\nlauncher = sh -c 'exit 3'\n")
        self.submit("--reduce-eccentricity", "--block-cells", "8,10,12", "--ranks", "1")
        self.assertEqual(len(self.slurm.queue()), 4)
        self.drain()
        self.assertEqual(self.slurm.starts, {"1_0": 1})
