"""utils/report on work under way, and its film."""

import csv
import json
import os
import sys
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

from real_runs import SOURCE
from test_report import MARKUP, REPORT, Reporting

sys.path.insert(0, str(SOURCE / "utils"))
from reporting import film, levels, progress, scan_figures  # noqa: E402
from reporting.planes import Frame  # noqa: E402
from reporting.run import Run  # noqa: E402
from reporting.scan import read_scan  # noqa: E402


def write_run(directory: Path, status: str, intervals: int, seconds: float, ranks: int = 1) -> Path:
    """Of 200 intervals. In each, two levels take `seconds` together, and all else half as much."""
    directory.mkdir(parents=True)
    (directory / "parameters-used.par").write_text("\n[time]\ninterval = 0.5\n")
    (directory / "provenance.json").write_text(json.dumps({"jobs": [
        {"ranks": 64, "threads": 1}, {"ranks": ranks, "threads": 1}]}))
    summarised = intervals if status != "running" else intervals // 2
    (directory / "summary.json").write_text(json.dumps({
        "status": status, "time": summarised / 2, "end": 100, "bondi_mass_initial": 1,
        "cost": {"seconds_by_level": [summarised * seconds],
                 "seconds_by_task": {"all": 1.5 * summarised * seconds, "initial_data": 0}}}))
    (directory / "levels.log").write_text("".join(
        f"{interval / 2} {level} 1 8 8 4 0.1 {seconds / 2} 1e-6\n"
        for interval in range(intervals) for level in (0, 1)))
    return directory


class UnderWay(Reporting):
    def test_the_time_left_follows_the_log_and_the_latest_job(self) -> None:
        directory = write_run(self.here / "going", "running", 50, 8, ranks=4)
        with open(directory / "levels.log", "a") as log:
            log.write("25 0 1 8 8 4 0.1 4 1e-6\n25 1 1 8 8 4 0.1 4000")
        self.assertEqual(progress.measure(Run(directory)), progress.Progress(0.255, 149 * 12 / 4))
        page = self.report(directory)
        self.assertIn("Time reached: 25.5 of 100", page.text)
        self.assertIn("25% done, about 7.5 min of running left", page.text)
        self.assertIn("progress", page.tags)
        self.assertNotIn("killed", page.text)
        for name in ("summary.json", "levels.log"):
            os.utime(directory / name, (0, 0))
        self.assertIn("may have been killed", progress.sentence(Run(directory)))

    def test_a_log_without_errors_is_read(self) -> None:
        directory = write_run(self.here / "old", "stopped", 50, 8)
        log = directory / "levels.log"
        log.write_text(log.read_text().replace(" 1e-6", ""))
        page = self.report(directory)
        self.assertIn("25% done, about 30.0 min", page.text)
        self.assertEqual(set(page.figures), {"cost.svg", "mesh.svg"})

    def test_runs_that_wait_are_priced_by_their_series_or_by_the_others(self) -> None:
        for name, status, intervals, seconds in (("a/resolution-8", "finished", 200, 1),
                                                 ("b/resolution-8", "running", 100, 3)):
            write_run(self.here / name, status, intervals, seconds, ranks=2)
        measured = progress.measure_many([[Run(self.here / member / f"resolution-{resolution}")
                                           for resolution in (8, 16)] for member in "abc"])
        whole = 17 * (300 + 900 + 600)
        self.assertAlmostEqual(measured.done, 750 / whole)
        self.assertAlmostEqual(measured.seconds_left, (whole - 750) / 2)


class MeshErrors(Reporting):
    def test_a_branch_shows_the_shares_of_its_own_mesh_and_its_advice(self) -> None:
        directory = write_run(self.here / "branch", "finished", 200, 1)
        (directory / "levels.log").write_text(
            "0 0 2 8 8 4 0.1 50 1\n0 1 1 8 8 4 0.1 50 1\n"
            + "".join(f"{time} 0 1 8 8 4 0.1 1 9e-6\n{time} 1 0.5 8 8 4 0.1 3 1e-6\n"
                      for time in (0.5, 1)))
        trial = {"key": "refinement.reach", "from": 0, "to": 3, "error_factor": 0.25,
                 "cost_factor": 1.5}
        (directory / "summary.json").write_text(json.dumps({
            "status": "finished", "branched_from": {"run": MARKUP, "time": 0.5},
            "advice": {**trial, "text": "reach farther"},
            "mesh_error": {"since": 0.5, "trials": [trial],
                           "levels": [{"distance": 41.2}, {"distance": 0.5}]}}))
        axes, = levels.shares(Run(directory)).figure.axes
        np.testing.assert_allclose([bar.get_width() for bar in axes.patches], [90, 10, 25, 75])
        page = self.report(directory)
        self.assertIn("level 0, cells of 1, near r = 41", page.labels("levels.svg"))
        for text in (f"Branched from {MARKUP} at t = 0.5", "Advice: reach farther.",
                     "refinement.reach 0 3 × 0.25 × 1.5 advised"):
            self.assertIn(text, page.text)


class Scans(Reporting):
    directory: Path

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.directory = cls.here / "scan"
        members, rows = [], []
        for ratio in (4, 1, 2):
            for spin in (-0.5, 0.5):
                name = f"{ratio},{spin}"
                values = {"binary.mass_ratio": str(ratio), "binary.spin1": f"0 0 {spin}",
                          "data.note": MARKUP if spin > 0 else "_plain"}
                members.append({"directory": name, "file": "f", "values": values, "runs": ["."]})
                status = {"4,0.5": "waiting", "4,-0.5": "failed"}.get(name, "finished")
                done = status == "finished"
                rows.append({"directory": name, "status": status,
                             "final_mass": 1 - 0.05 / ratio - spin / 100 if done else "",
                             "final_mass_error": 0.002 * ratio if done and spin > 0 else "",
                             "message": MARKUP * (status == "failed")})
                if done:
                    run = write_run(cls.directory / name, status, 200, 1)
                    time = np.arange(200.0)
                    wave = np.exp(0.4j * time - ((time - 50 * ratio) / 20) ** 2) / ratio
                    np.savetxt(run / "mp_Psi4_l2_m2_r1.00.asc", np.c_[time, wave.real, wave.imag])
        (cls.directory / "scan.json").write_text(json.dumps({"keys": list(values),
                                                             "members": members}))
        with open(cls.directory / "catalogue.csv", "w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)

    def test_the_page_has_every_member_and_keeps_users_text_as_text(self) -> None:
        page = self.report(self.directory)
        for text in ("4 finished", "1 waiting", f"4,-0.5 failed: {MARKUP}", "0.9700 ± 0.0040",
                     "80% done, about 5.0 min"):
            self.assertIn(text, page.text)
        self.assertIn(MARKUP, page.labels("scan-results-1.svg"))
        self.assertIn("binary.spin1, z component", page.labels("scan-results-2.svg"))
        self.assertIn("_plain", page.labels("scan-results-3.svg"))
        self.assertIn("mass_ratio = 2, spin1 = 0 0 -0.5", page.labels("scan-waveforms.svg"))
        for arguments, message in ((["--film"], "one member"), (["--mode=3,1"], "no member has")):
            self.assertIn(message, self.command(REPORT, self.directory, *arguments, code=2).stderr)

    def test_results_stand_at_their_values_and_waveforms_at_their_peaks(self) -> None:
        scan = read_scan(Run(self.directory))
        axes, = scan_figures.results(scan, "binary.mass_ratio").figure.axes
        np.testing.assert_allclose(axes.lines[0].get_xydata(), [[1, 0.955], [2, 0.98]])
        bars, = axes.collections
        np.testing.assert_allclose(bars.get_segments(), [[[1, 0.943], [1, 0.947]],
                                                         [[2, 0.966], [2, 0.974]]])
        aligned = scan_figures.waveforms(scan, None).figure.axes[1].lines
        np.testing.assert_allclose([np.interp(0, *curve.get_data()) for curve in aligned],
                                   [1, 1, 0.5, 0.5])


class Films(Reporting):
    def film(self, name: str, *overrides: str, code: int = 0) -> str:
        self.evolve("head-on.par", name, "mesh.symmetry=axisymmetric", "mesh.resolution=5",
                    "data.scri_radius=20", "time.end=3", *overrides)
        return self.command(REPORT, name, "--film", code=code).stderr

    def test_each_plane_becomes_a_frame(self) -> None:
        messages = self.film(MARKUP, "fields.planes_every=1", "fields.variables=auto E")
        self.assertNotIn("run with", messages)
        with Image.open(self.here / MARKUP / "report/film.gif") as pictures:
            self.assertEqual(pictures.n_frames, 4)
            first = np.array(pictures.convert("RGB"), int)
            pictures.seek(3)
            changed = np.abs(np.array(pictures.convert("RGB"), int) - first).max(axis=2) > 40
        for panel in (changed[100:450, 70:470], changed[100:450, 570:970]):
            self.assertGreater(panel.mean(), 0.01)

    def test_says_which_keys_a_film_needs(self) -> None:
        self.assertIn(f"no planes of fields to film; run with {film.KEYS}",
                      self.film("none", "fields.planes=none", code=2))
        made = film.read_film(Run(self.evolve("head-on.par", "few", "mesh.symmetry=axisymmetric",
                                              "time.end=0")), None)
        self.assertIn(f"no waves; run with {film.KEYS}", made.lack)


class WaveField(unittest.TestCase):
    def test_is_the_plus_polarisation_without_the_central_mass(self) -> None:
        x, z = np.meshgrid(2.125 + np.arange(4) / 4, 5.125 + np.arange(4) / 4, indexing="ij")
        r = np.hypot(x, z)
        radial, polar = np.array([x, 0 * r, z]) / r, np.array([z, 0 * r, -x]) / r
        normal, height = np.array([0 * r, 1 + 0 * r, 0 * r]), np.sin(r)
        fields = {f"E_{'xyz'[a]}{'xyz'[b]}": (
            70 * ((a == b) - 3 * radial[a] * radial[b]) / r ** 3
            + height / r * (normal[a] * normal[b] - polar[a] * polar[b]))[None]
            for a in range(3) for b in range(a, 3)}
        frame = Frame(0, "xz", [""], np.array([[2, 5]]), np.array([[3, 6]]), fields)
        film.add_waves(frame)
        np.testing.assert_allclose(frame.fields[film.WAVES][0], height, atol=1e-14)
