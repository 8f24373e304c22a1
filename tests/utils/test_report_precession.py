"""The figures of precession, on an orbit whose normal goes round a known cone."""

import json
import sys

import numpy as np
from scipy.spatial.transform import Rotation

import made_up_merger as made
from real_runs import SOURCE, InScratch

sys.path.insert(0, str(SOURCE / "utils"))
from reporting import facts, precession  # noqa: E402
from reporting.drawing import render  # noqa: E402
from reporting.run import Run  # noqa: E402

TIME = np.arange(0, 400, 0.5)
TOTAL = np.array([2, -1, 2]) / 3


def write_table(path, names, *columns):
    np.savetxt(path, np.column_stack(columns),
               header="\n".join(f"column {i} = {name}" for i, name in enumerate(names, 1)))


class Precession(InScratch):
    def run_with(self, name, tilt):
        """The normal leans by `tilt` from J, and the one spin by three times that."""
        directory = made.write_run(self.here / name)
        turn = Rotation.align_vectors([TOTAL, [1, 2, 0]], [[0, 0, 1], [5 ** 0.5, 0, 0]])[0]

        def frame(lean, phase):
            return turn * Rotation.from_euler("ZYZ", np.c_[0.003 * TIME, lean + 0 * TIME, phase])
        line = frame(tilt, 0.1 * TIME).apply([4, 0, 0])
        spin = frame(-3 * tilt, 0 * TIME).apply([0, 0, 0.125])
        write_table(directory / "tracks.asc", ["time", "separation", *"xyzxyz"], TIME, 8 + 0 * TIME,
                    line, -line)
        write_table(directory / "BH_diagnostics.ah1.gp",
                    ["cctk_time", "mass", "dimensionless spin", "spin_x", "spin_y", "spin_z"],
                    TIME, 0.5 + 0 * TIME, 0.5 + 0 * TIME, spin)
        (directory / "summary.json").write_text(json.dumps({
            "angular_momentum_initial": list(0.9 * TOTAL), "bondi_time": 700,
            "strain": {"file": "rhOverM_remnant_frame.h5"},
            "kick": [0, -1e-3, 0],
            "physical_units": {"ringdown_hz": 272.4, "ringdown_decay_seconds": 0.0037}}))
        return Run(directory)

    def test_shows_the_cones_and_all_of_the_quadrupole(self):
        run = self.run_with("slanted", np.radians(10))
        figure = precession.directions(run).figure
        normal, spin = figure.axes[0].lines
        np.testing.assert_allclose(normal.get_ydata(), 10, atol=0.4)
        np.testing.assert_allclose(spin.get_ydata(), 30, atol=1e-6)
        azimuth = np.unwrap(figure.axes[1].lines[1].get_xdata())
        np.testing.assert_allclose(azimuth - azimuth[0], 0.003 * TIME, atol=1e-6)
        self.assertIn(b"orbital normal", render(figure, "svg"))
        self.assertIn("(2, −1)".encode(), render(precession.quadrupole(run).figure, "svg"))

    def test_an_aligned_spin_gets_no_such_figures_but_the_physical_units(self):
        run = self.run_with("aligned", 0)
        self.assertEqual((precession.directions(run), precession.quadrupole(run)), (None, None))
        self.assertEqual(facts.headlines(run), [
            facts.Fact("Kick", "299.8 km/s", "along (0, −1, 0)"),
            facts.Fact("Ringdown", "272.4 Hz", "decays in 3.7 ms")])
