"""What the report reads and works out, against known values."""

import json
import shutil
import sys

import numpy as np

from real_runs import SOURCE, InScratch

sys.path.insert(0, str(SOURCE / "utils"))
from reporting import planes, reference, run, tables, waves  # noqa: E402

HEAD_ON = SOURCE / "tests/reference/head-on-psi4.txt"


class Reading(InScratch):
    def test_a_table_cut_anywhere_gives_its_whole_rows(self) -> None:
        text = "# column 1 = time\n# column 2 = max radius\n0 1.5e-07\n1 nan\n2 -2.5e+10\n"
        path = self.here / "table.asc"
        for length in range(len(text) + 1):
            path.write_text(text[:length])
            table, whole = tables.read_table(path), max(0, text[:length].count("\n") - 2)
            np.testing.assert_equal(table["max radius"] if table else [],
                                    [1.5e-7, np.nan, -2.5e10][:whole])

    def test_a_reference_as_people_save_it(self) -> None:
        path = self.here / "reference.txt"
        for text, encoding in [("# u\r\n0\t1\r\n0.5\t−2.5d0 3", "utf-8-sig"),
                               ("0,1\n\n0.5,-2.5,3\n", "ascii"),
                               ("0, 1 # é\n.5, -2.5, 3", "latin-1")]:
            path.write_bytes(text.encode(encoding))
            found = reference.read_reference(path)
            np.testing.assert_equal([found.time, found.values], [[0, 0.5], [1, -2.5 + 3j]])
        path.write_text("0 1\n1 2\n", encoding="utf-16")
        self.assertRaisesRegex(ValueError, "UTF-16", reference.read_reference, path)
        for text in ("", "0 1\n", "0 1\n0 2\n", "0 1\n1 nan\n", "0;1\n0,5;2\n", "u re\n0 1\n1 2\n"):
            path.write_text(text)
            self.assertRaises(ValueError, reference.read_reference, path)

    def test_a_reference_is_interpolated_by_quintics(self) -> None:
        time, between = np.array([0, 1, 1.5, 3, 4, 5, 7]), np.linspace(-1, 8, 37)
        expected = np.where((between < 0) | (between > 7), np.nan, between ** 5 - between)
        np.testing.assert_allclose(reference.Reference("", time, time ** 5 - time).at(between),
                                   expected, atol=1e-9)

    def test_schwarzschilds_ringing_is_drawn_on_the_head_on_waveform(self) -> None:
        head_on = reference.read_reference(HEAD_ON)
        np.savetxt(self.here / "mp_Psi4_l2_m0_r1.00.asc",
                   np.c_[head_on.time, 1.01 * head_on.values.real, 0 * head_on.time])
        shutil.copy(self.here / "mp_Psi4_l2_m0_r1.00.asc", self.here / "mp_Psi4_l2_m-1_r1.00.asc")
        fit = dict(l=2, m=0, frequency=0.37367, damping=0.08896, mass=0.9652, peak_time=38,
                   start=65, end=110)
        (self.here / "summary.json").write_text(json.dumps({"ringdown": fit}))
        result = run.Run(self.here)
        chart = waves.waveform(result, result.main_mode, head_on)
        assert chart is not None
        self.assertIn("by at most 1% of", chart.caption)
        time, drawn = chart.figure.axes[0].lines[-1].get_data()
        self.assertEqual((time[0], time[-1]), (65, 110))
        expected = 1.01 * head_on.at(time).real
        np.testing.assert_allclose(drawn, expected, atol=0.02 * abs(expected).max())

    def test_planes_are_unfolded_with_each_variables_parity(self) -> None:
        (self.here / "flat.par").write_text(
            "[data]\nscri_radius = 10\n[time]\nend = 0\n[fields]\nplanes = xy xz yz\n"
            "variables = Omega dOmega\n[refinement]\nbox_level = 1\nbox_upper = 1 1 1\n")
        along = np.linspace(-12, 12, 25)
        for symmetry in ("octant", "half-turn"):
            directory = self.evolve(str(self.here / "flat.par"), symmetry, "mesh.block_cells=8",
                                    f"mesh.symmetry={symmetry}")
            for plane in ("xy", "xz", "yz"):
                frame, = planes.read_frames(run.Run(directory), plane, 4)
                for axis, coordinate in zip(plane, np.meshgrid(along, along, indexing="ij")):
                    np.testing.assert_allclose(frame.sample(f"dOmega_{axis}", [along, along], True),
                                               -coordinate / 50, atol=1e-12)
                np.testing.assert_allclose(frame.sample("Omega", [along, along]),
                                           1 - (along ** 2 + along[:, None] ** 2) / 100, atol=0.26)
        self.assertEqual([planes.parity(name, "x") for name in
                          ("E_xy", "E_xx", "B_xy", "B_zz", "gamma_x_yz", "box_Omega", "C_div_B")],
                         [-1, 1, 1, -1, -1, 1, 1])
