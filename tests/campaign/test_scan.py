"""`nullforest scan`, and the prices of `nullforest check`."""

import csv
import json
import math
import os
import random
import re
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

PROGRAM = str(Path(os.environ["BINARY_DIR"], "nullforest"))

FLAT_SPACE = """\
[data]
scri_radius = 8
[mesh]
symmetry = axisymmetric
block_cells = 8
[time]
end = 0.2
interval = 0.1
[output]
directory = out
"""

HOLE = """\
[data]
convention = hyperboloidal
scri_radius = 30
max_l = 8
[puncture1]
mass = 1
[mesh]
symmetry = axisymmetric
resolution = 8
[time]
end = 1
[output]
directory = out
"""

ENDLESS = "time.end=5000"


class Workspace(unittest.TestCase):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.here = Path(directory.name)
        self.out = self.here / "out"
        (self.here / "flat.par").write_text(FLAT_SPACE)
        (self.here / "hole.par").write_text(HOLE)

    def start(self, *arguments, launcher=()):
        environment = {**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMP_NUM_THREADS": "1",
                       "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_mpi_yield_when_idle": "1"}
        process = subprocess.Popen([*launcher, PROGRAM, *arguments], cwd=self.here, text=True,
                                   stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                   env=environment, start_new_session=True)
        self.addCleanup(self.kill, process)
        return process

    @staticmethod
    def kill(process):
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        process.stdout.close()

    def finish(self, process, code=0):
        output = process.communicate(timeout=300)[0]
        self.assertEqual(process.returncode, code, output)
        return output

    def nullforest(self, *arguments, code=0, launcher=()):
        return self.finish(self.start(*arguments, launcher=launcher), code)

    def rows(self):
        with open(self.out / "catalogue.csv", newline="") as file:
            rows = list(csv.DictReader(file, strict=True))
        for row in rows:
            self.assertNotIn(None, [*row, *row.values()])
        return rows

    def column(self, name):
        return [row[name] for row in self.rows()]

    def await_states(self, wanted):
        deadline = time.monotonic() + 120
        while not (self.out / "catalogue.csv").exists() or self.column("status") != wanted:
            self.assertLess(time.monotonic(), deadline, f"never came to {wanted}")
            time.sleep(0.02)

    def read(self, *path):
        return json.loads(self.here.joinpath(*path).read_text())

    def starts(self):
        return [len(self.read("out", name, "provenance.json")["jobs"])
                for name in self.column("directory")]


class Results(Workspace):
    def test_rows_are_those_of_plain_runs_and_of_the_holes_asked_for(self):
        self.nullforest("scan", "hole.par", "--vary", "puncture1.spin=0 0 0.3, 0 0 -0.2",
                        "puncture1.mass=0.9", "--jobs", "2")
        self.nullforest("run", "hole.par", "puncture1.spin=0 0 -0.2", "puncture1.mass=0.9",
                        "output.directory=plain")
        plain, rows = self.read("plain/summary.json"), self.rows()
        self.assertEqual(self.column("puncture1.spin"), ["0 0 0.3", "0 0 -0.2"])
        self.assertEqual(float(rows[1]["final_mass"]), plain["balance"]["horizon_mass"])
        self.assertEqual(float(rows[1]["radiated_energy"]), plain["radiated_energy"])
        self.assertEqual(float(rows[1]["kick_km_s"]), 299792.458 * math.hypot(*plain["kick"]))
        for row, spin in zip(rows, (0.3, 0.2)):
            self.assertAlmostEqual(float(row["final_spin"]) * float(row["final_mass"]) ** 2, spin,
                                   delta=2e-3)
            self.assertEqual((row["status"], row["final_mass_error"]), ("finished", ""))

    def test_a_series_gives_error_bars_and_takes_another_resolution(self):
        scan = ["scan", "hole.par", "time.end=3", "--vary", "puncture1.spin=0 0 0.3",
                "--resolution"]
        self.nullforest(*scan, "8,10,12")
        row, = self.rows()
        compared = self.read("out", row["directory"], "convergence.json")
        self.assertEqual(float(row["final_mass"]), compared["final_mass_finest"])
        self.assertEqual(float(row["final_mass_error"]), compared["final_mass_error"])
        self.assertEqual(float(row["final_spin_error"]), compared["final_dimensionless_spin_error"])

        (self.out / row["directory"] / "convergence.json").unlink()
        self.nullforest("scan", "out")
        self.assertEqual(self.column("status") + self.column("final_mass"), ["waiting", ""])
        self.nullforest(*scan, "8,10,12")
        self.assertEqual(self.rows(), [row])
        self.nullforest(*scan, "8,10,12,14")
        self.assertNotEqual(self.column("final_mass"), [row["final_mass"]])
        coarsest = self.read("out", row["directory"], "resolution-8/provenance.json")
        self.assertEqual(len(coarsest["jobs"]), 1)

    def test_an_angle_gets_its_error_bar_and_a_doubted_kick_needs_one(self):
        scan = ["scan", "flat.par", "--vary", "data.scri_radius=8", "--block-cells", "8,10,12"]
        self.nullforest(*scan)
        for cells in (8, 10, 12):
            path = self.out / f"scri_radius=8/cells-{cells}/summary.json"
            path.write_text(json.dumps({
                **self.read(path), "kick": None, "null_reasons": {"kick": "it is noise"},
                "outcome": "scattered", "balance": {"kick": [0, 0, 1e-4 + 1 / cells ** 6]},
                "scattering": {"angle_degrees": 150 + (8 / cells) ** 6, "uncertainty_degrees": 2}}))
        self.nullforest(*scan)
        row, = self.rows()
        miss = float(row["scattering_angle_degrees"]) - 150
        self.assertAlmostEqual(miss, (8 / 12) ** 6)
        self.assertTrue(miss <= float(row["scattering_angle_degrees_error"]) < 5 * miss, row)
        self.assertEqual([row["outcome"], row["scattering_uncertainty_degrees"]],
                         ["scattered", "2"])
        self.assertAlmostEqual(float(row["kick_km_s"]), 29.9792458,
                               delta=float(row["kick_km_s_error"]))

        path.write_text(json.dumps({**self.read(path), "balance": {"kick": [0, 0, 1]}}))
        self.nullforest(*scan)
        self.assertEqual(self.column("kick_km_s") + self.column("kick_km_s_error"), ["", ""])
        self.assertIn("no kick: it is noise", self.column("message")[0])

    def test_text_stays_text_and_numbers_stay_numbers(self):
        names = ["=1+1", '@SUM(A1),"x"', "-2+3", "'quoted", "é;=x"]
        for name in names:
            (self.here / f"{name}.par").write_text(FLAT_SPACE)
        self.nullforest("scan", *(f"./{name}.par" for name in names), "--prepare",
                        "--vary", "wave.amplitude=-1e-3", "--vary", "refinement.box_lower=-1 0 0")
        self.assertEqual(self.column("file"), ["'" + name for name in names[:4]] + names[4:])
        self.assertEqual(set(self.column("wave.amplitude")), {"-0.001"})
        self.assertEqual(set(self.column("refinement.box_lower")), {"'-1 0 0"})
        self.assertEqual(len(set(self.column("directory"))), len(names))
        for directory in self.column("directory"):
            self.assertRegex(directory, r"^\w[\w=,.+-]*$")


class GoingOn(Workspace):
    def test_added_values_keys_and_files_leave_finished_members_alone(self):
        self.nullforest("scan", "flat.par", "--vary", "data.scri_radius=8,9")
        for checkpoint in self.out.glob("*/checkpoint-*"):
            checkpoint.unlink()
        self.nullforest("scan", "flat.par", "--vary", "Data.Scri_Radius = 10,9.0")
        self.nullforest("scan", "flat.par", "--vary", "data.scri_radius=16/2",
                        "--vary", "mesh.block_cells=8,10")
        shutil.copy(self.here / "flat.par", self.here / "other.par")
        self.nullforest("scan", "flat.par", "other.par")
        self.assertEqual([(row["file"], row["data.scri_radius"], row["mesh.block_cells"])
                          for row in self.rows()],
                         [("flat", "8", "8"), ("flat", "9", "8"), ("flat", "10", "8"),
                          ("flat", "8", "10"), ("other", "8", "8")])
        self.assertEqual(self.column("status"), 5 * ["finished"])
        self.assertEqual(self.starts(), 5 * [1])

    def test_a_later_end_extends_the_members_and_overwrite_replaces_them(self):
        scan = ["scan", "flat.par", "--vary", "data.scri_radius=8,9"]
        self.nullforest(*scan)
        self.nullforest(*scan, "time.end=0.3", "--prepare")
        self.assertEqual(self.column("status"), 2 * ["waiting"])
        self.nullforest(*scan, "time.end=0.3")
        self.assertEqual(self.starts(), [2, 2])
        self.nullforest(*scan, "mesh.block_cells=10", "output.overwrite=yes")
        self.assertEqual(self.starts(), [1, 1])
        self.assertEqual(self.read("out/scri_radius=9/summary.json")["mesh"]["block_cells"], 10)

    def test_a_failed_member_does_not_stop_the_rest_and_is_tried_again(self):
        for launcher in [(), ("mpirun", "-n", "2", "--oversubscribe", "--bind-to", "none")]:
            with self.subTest(launcher=launcher):
                shutil.rmtree(self.out, ignore_errors=True)
                obstacle = self.out / "scri_radius=8/checkpoint.part"
                obstacle.mkdir(parents=True)
                scan = ["scan", "flat.par", "--vary", "data.scri_radius=8,9,10", "--jobs", "2"]
                self.nullforest(*scan, code=4, launcher=launcher)
                self.assertEqual(self.column("status"), ["failed", "finished", "finished"])
                self.assertIn("checkpoint.part", self.column("message")[0])
                self.assertIn("Finished", (self.out / "logs/scri_radius=9.log").read_text())
                obstacle.rmdir()
                self.nullforest(*scan, launcher=launcher)
                self.assertEqual(self.column("status"), 3 * ["finished"])
                self.assertEqual(self.column("message") + self.starts(), ["", "", "", 1, 1, 1])

    def test_members_run_side_by_side_survive_a_crash_and_stop_on_request(self):
        command = ["scan", "flat.par", "--vary", "data.scri_radius=8,9,10,11", ENDLESS]
        scan = self.start(*command, "--jobs", "2")
        self.await_states(["running", "running", "waiting", "waiting"])
        self.assertIn("another job is writing", self.nullforest(*command, code=4))
        (self.here / "flat.par").write_text(FLAT_SPACE.replace("cells = 8", "cells = 10"))
        member = (self.out / ".scan/scri_radius=8/run/.lock").read_text().split()[1]
        os.kill(int(member), signal.SIGKILL)
        self.await_states(["failed", "running", "running", "waiting"])
        self.assertIn("signal 9", self.column("message")[0])
        (self.out / "STOP").touch()
        self.finish(scan, 75)
        self.assertEqual(self.column("status"), ["failed", "stopped", "stopped", "waiting"])
        self.assertEqual(self.read("out/scri_radius=10/summary.json")["mesh"]["block_cells"], 8)

    def test_a_limit_on_the_wall_time_holds_for_the_whole_scan(self):
        self.nullforest("scan", "flat.par", "--vary", "data.scri_radius=8,9", "--jobs", "1",
                        "checkpoint.wall_minutes=0", code=75)
        self.assertEqual(self.column("status"), ["stopped", "waiting"])

    def test_kills_lose_no_finished_member_and_tear_no_catalogue(self):
        command = ["scan", "flat.par", "--vary", "data.scri_radius=8,9,10,11,12,13,14,15",
                   "--jobs", "4"]
        self.nullforest(*command, "--prepare")
        chance, finished = random.Random(5), {}
        for changes in (1, 2, 3, 4, 5, 6, 1000):
            scan, rows = self.start(*command), self.rows()
            while changes > 0 and scan.poll() is None:
                before, rows = rows, self.rows()
                self.assertEqual(len(rows), 8)
                changes -= rows != before
                time.sleep(chance.uniform(0, 0.02))
            self.kill(scan)
            while "running" in self.nullforest("scan", "out"):
                time.sleep(0.1)
            for name, stamp in finished.items():
                self.assertEqual((self.out / name / "summary.json").stat().st_mtime_ns, stamp)
            now = {row["directory"] for row in self.rows() if row["status"] == "finished"}
            self.assertLessEqual(set(finished), now)
            finished = {name: (self.out / name / "summary.json").stat().st_mtime_ns for name in now}
        self.assertEqual(len(finished), 8)

    def test_many_jobs_at_once_leave_every_row_right(self):
        radii = range(8, 20)
        self.nullforest("scan", "flat.par", "--prepare", "--vary",
                        "data.scri_radius=" + ",".join(map(str, radii)))
        jobs = [self.start("scan", "flat.par", f"data.scri_radius={radius}", "--member", name)
                for radius, name in zip(radii, self.column("directory"))]
        finished = 0
        while any(job.poll() is None for job in jobs):
            states = self.column("status")
            self.assertLessEqual(set(states), {"waiting", "running", "finished"})
            self.assertGreaterEqual(states.count("finished"), finished)
            finished = states.count("finished")
            time.sleep(0.02)
        self.assertEqual(self.column("status"), len(radii) * ["finished"])


class BadInput(Workspace):
    def test_mistakes_are_named_before_anything_is_written(self):
        thousand = ",".join(str(8 + n / 1000) for n in range(1000))
        (self.here / "sub").mkdir()
        shutil.copy(self.here / "flat.par", self.here / "sub")
        for arguments, cause in [
            (["--vary", "scri_radius=8,9"], "expected a key and its values"),
            (["--vary", "data.scri_raduis=8,9"], "did you mean scri_radius"),
            (["--vary", "data.scri_radius=8,,9"], "a value is missing"),
            (["--vary", "data.scri_radius=8,-9"], "the member with data.scri_radius=-9"),
            (["--vary", "data.scri_radius=8,8.0"], "given twice"),
            (["--vary", "time.end=1", "--vary", "time.end=2"], "varied twice"),
            (["--vary", "time.end=1,2", "time.end=3"], "both varied and set"),
            (["--vary", "binary.spin1=0,0,0.5"], "spaces a vector's components"),
            (["--vary", "output.directory=a,b"], "cannot be varied"),
            (["--vary", "mesh.block_cells=8,10", "--block-cells", "8,10,12"], "beside a series"),
            (["--vary", f"data.scri_radius={thousand}", "--vary", f"time.end={thousand}"],
             "1000000 members, and the limit is 2000"),
            (["sub/flat.par"], "the same name"),
            (["--reduce-eccentricity"], "no [binary]"),
            (["--jobs", "0"], "--jobs"),
        ]:
            for command in ("scan", "check"):
                with self.subTest(command=command, cause=cause):
                    self.assertIn(cause, self.nullforest(command, "flat.par", *arguments, code=2))
        self.assertFalse(self.out.exists())

    def test_a_late_member_of_a_large_scan_is_validated_too(self):
        ends = ",".join(str(1 + n / 10) for n in range(40)) + ",1e9"
        for command in (["check"], ["check", "--directory"], ["scan"]):
            self.assertIn("That is the member", self.nullforest(
                *command, "flat.par", "--vary", f"time.end={ends}", code=2))
        self.assertFalse(self.out.exists())

    def test_other_physics_is_kept_out_of_a_scan(self):
        self.nullforest("scan", "flat.par", "--vary", "data.scri_radius=8,9")
        before = self.rows()
        for values in ("8,9", "10"):
            self.assertIn("mesh.block_cells = 10", self.nullforest(
                "scan", "flat.par", "mesh.block_cells=10", "--vary", f"data.scri_radius={values}",
                code=2))
        self.assertEqual(self.rows(), before)


class Prices(Workspace):
    def listed(self, *arguments):
        members = json.loads(self.nullforest("check", *arguments, "--json").splitlines()[-1])
        return [step for member in members for step in member["due"]]

    def test_memory_and_disk_are_those_of_the_runs_and_finished_ones_cost_nothing(self):
        arguments = ["hole.par", "--resolution", "8,10,12", "time.end=3"]
        steps = self.listed(*arguments)
        self.assertEqual([step["after"] for step in steps], [None, "resolution-8", "resolution-8"])
        self.assertAlmostEqual(math.log(steps[2]["seconds"] / steps[0]["seconds"], 1.5), 2.5,
                               delta=1)
        self.nullforest("converge", *arguments, "--only", "8")
        run = self.out / "resolution-8"
        used = sum(path.stat().st_size for path in run.rglob("*"))
        fullest = used + max(path.stat().st_size for path in run.glob("checkpoint-*"))
        peak = self.read(run, "summary.json")["cost"]["peak_memory_bytes"]
        self.assertAlmostEqual(steps[0]["disk_bytes"] / fullest, 1, delta=0.35)
        self.assertAlmostEqual(steps[0]["bytes_per_rank"] / peak, 1, delta=0.35)
        self.assertEqual([(step["name"], step["after"]) for step in self.listed(*arguments)],
                         [("resolution-10", None), ("resolution-12", None)])

    def test_a_large_scan_is_scaled_from_few_forecasts(self):
        ends = ",".join(str(20 + n / 10) for n in range(100))
        printed = self.nullforest("check", "hole.par", "--vary", f"time.end={ends}")
        self.assertIn("100 valid members", printed)
        self.assertLess(int(re.search(r"Of the 100 members (\d+)", printed)[1]), 5)
        scaled = self.listed("hole.par", "--vary", "puncture1.mass=1,0.6,0.3",
                             "--vary", "time.end=20,30,40")
        full = self.listed("hole.par", "--vary", "puncture1.mass=1,0.3", "--vary", "time.end=20,40")
        self.assertAlmostEqual(scaled[-1]["seconds"] / scaled[0]["seconds"]
                               / (full[-1]["seconds"] / full[0]["seconds"]), 1, delta=0.3)

    def test_a_large_member_gets_more_ranks_than_a_small_one(self):
        (self.here / "orbit.par").write_text("[binary]\nseparation = 8\n")
        small, large = self.listed("orbit.par", "--vary", "time.end=0.5,2000", "--max-ranks", "4")
        self.assertEqual(small["ranks"], 1)
        self.assertIn(large["ranks"], (2, 4))
