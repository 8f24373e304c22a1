"""utils/export: the format and the signs. other_packages_lal.py has the real LAL read its files."""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

import made_up_merger as made
from real_runs import SOURCE, InScratch

EXPORT = SOURCE / "utils" / "export"
SUN_SECONDS, SUN_MPC = 4.925491e-6, 4.785416e-20
START = made.DELAY + 50
FINE = np.arange(600, 700, 0.001)
PEAK = FINE[made.size(FINE).argmax()]


def series(file, name):
    """As LAL reads it."""
    return CubicSpline(file[name]["X"][:], file[name]["Y"][:], bc_type="natural", extrapolate=False)


def vector(attributes, name):
    return np.array([attributes[name + axis] for axis in "xyz"])


class Export(InScratch):
    directory: Path

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.directory = made.write_run(cls.here / "run")

    def lvk(self, directory):
        self.command(EXPORT, directory, "--lvk", f"{directory}.h5")
        file = h5py.File(f"{directory}.h5", "r")
        self.addCleanup(file.close)
        return file

    def test_the_polarisations_are_those_of_the_quadrupole_formula_with_lals_signs(self):
        for inclination, phase in ((0, 0.3), (2.2, -1.1)):
            self.command(EXPORT, "run", "--polarisations", "h.txt", "--solar-masses", "65",
                         "--distance-mpc", "410", "--inclination", str(inclination), "--phase",
                         str(phase), "--rate", "2048")
            seconds, plus, cross = np.loadtxt(self.here / "h.txt").T
            np.testing.assert_allclose(np.diff(seconds), 1 / 2048)
            time = seconds / (65 * SUN_SECONDS) + PEAK
            self.assertAlmostEqual(time[0], START, delta=0.01)
            angle = 2 * (made.phase(time) - made.phase(START) + phase)
            scale, size, c = 65 * SUN_MPC / 410, made.size(time), np.cos(inclination)
            # The memory alone fades in, over 50 M.
            memory = made.memory(time) * np.sin(np.pi / 2 * np.minimum((time - START) / 50, 1)) ** 2
            np.testing.assert_allclose(
                [plus / scale, cross / scale],
                [size * (1 + c * c) / 2 * np.cos(angle) + memory * (1 - c * c),
                 size * c * np.sin(angle)], rtol=0, atol=1e-3 * size.max(), equal_nan=False)

    def test_the_lvk_file_has_what_lal_reads_in_the_types_that_it_needs(self):
        file = self.lvk(self.directory)
        self.assertEqual((file.attrs["Format"], file.attrs["Lmax"]), (3, 2))
        self.assertEqual(file.attrs["simulation-type"], "precessing")
        vectors = [name + axis for name in ("spin1", "spin2", "LNhat", "nhat") for axis in "xyz"]
        for name in ("eta", "f_lower_at_1MSUN", "mass1", "mass2", *vectors):
            self.assertIs(type(file.attrs[name]), np.float64, name)
        self.assertAlmostEqual(file.attrs["eta"], made.ETA)
        self.assertAlmostEqual(file.attrs["f_lower_at_1MSUN"] * np.pi * SUN_SECONDS
                               / made.frequency(START), 1, delta=0.01)
        np.testing.assert_allclose(vector(file.attrs, "LNhat"), made.AXES[2], atol=1e-9)
        np.testing.assert_allclose(vector(file.attrs, "spin1"), made.SPINS[0], atol=1e-9)
        angle = made.phase(START)
        np.testing.assert_allclose(made.AXES @ vector(file.attrs, "nhat"),
                                   [np.cos(angle), np.sin(angle), 0], atol=1e-6)
        start = file["amp_l2_m2/X"][0]
        for name in vectors:
            self.assertAlmostEqual(series(file, f"{name}-vs-time")(start), file.attrs[name])
        for name in ("position2z", "mass2", "remnant-mass", "remnant-spinx", "remnant-positiony"):
            self.assertEqual(file[f"{name}-vs-time/X"].shape, file[f"{name}-vs-time/Y"].shape)
        late = made.TIME > START + 50
        for (degree, order), expected in made.quadrupole_modes().items():
            amplitude, phase = (series(file, f"{part}_l{degree}_m{order}")(
                (made.TIME[late] + start - START).clip(max=file["NRtimes"][-1]))
                for part in ("amp", "phase"))
            self.assertLess(np.abs(amplitude * np.exp(1j * phase) - expected[late]).max(), 1e-5)

    def test_the_frequency_of_an_eccentric_orbit_rises_with_its_mean(self):
        file = self.lvk(made.write_run(self.here / "eccentric", eccentricity=0.1))
        time, frequency = file["Omega-vs-time/X"][:], file["Omega-vs-time/Y"][:]
        self.assertGreater(np.diff(frequency).min(), 0)
        np.testing.assert_allclose(frequency, made.frequency(time + PEAK), rtol=0.15)
        self.assertAlmostEqual(frequency[0] / made.frequency(START), 1, delta=0.04)

    def test_the_frequency_is_that_of_the_waves_whatever_the_horizons_coordinates_do(self):
        directory = shutil.copytree(self.directory, self.here / "dragged")
        with h5py.File(directory / "Horizons.h5", "r+") as file:
            for letter in "AB":
                rows = file[f"Ah{letter}.dir/CoordCenterInertial.dat"]
                drag = Rotation.from_rotvec(np.outer(-0.1 * made.phase(rows[:, 0]), made.AXES[2]))
                rows[:, 1:] = drag.apply(rows[:, 1:])
        series = self.lvk(directory)["Omega-vs-time"]
        time, frequency = series["X"][:], series["Y"][:]
        early = time < -100
        np.testing.assert_allclose(frequency[early], made.frequency(time[early] + PEAK), rtol=0.01)

    def test_the_horizons_of_a_release_give_the_same_file(self):
        old = self.lvk(made.write_run(self.here / "old", released=True))
        new = self.lvk(self.directory)
        for name in ("mass1", "spin2y", "position1x", "Omega", "remnant-mass"):
            np.testing.assert_allclose([old[f"{name}-vs-time/{part}"] for part in "XY"],
                                       [new[f"{name}-vs-time/{part}"] for part in "XY"], rtol=1e-7)

    def test_a_head_on_collision_has_polarisations_but_no_lvk_file(self):
        directory = shutil.copytree(self.directory, self.here / "head-on")
        with h5py.File(directory / "Horizons.h5", "r+") as file:
            for letter, place in (("A", 1), ("B", -2)):
                file[f"Ah{letter}.dir/CoordCenterInertial.dat"][:, 1:] = [0, 0, place]
        (directory / "summary.json").write_text(json.dumps(
            {"scris": [{"radius": 60}], "physical_units": {"total_solar_masses": 30}}))
        table = ["--polarisations", "head-on.txt", "--distance-mpc", "1"]
        self.assertIn("collide head-on", self.command(EXPORT, directory, "--lvk", "none.h5", *table,
                                                      code=2).stderr)
        self.assertEqual(list(self.here.glob("none.h5")) + list(self.here.glob("head-on.txt")), [])
        with h5py.File(directory / "rhOverM_remnant_frame.h5", "r+") as file:
            for order in (-2, -1, 1, 2):
                file[f"Extrapolated_N2.dir/Y_l2_m{order}.dat"][:, 1:] = 0
        self.assertIn("no waves go", self.command(EXPORT, directory, *table, code=2).stderr)
        self.command(EXPORT, directory, *table, "--inclination", "1.57")
        self.assertIn("solar_masses = 30", (self.here / "head-on.txt").read_text())

    def test_the_file_that_takes_the_output_is_not_replaced(self):
        (self.here / "log").write_text("earlier lines\n")
        self.command("sh", "-c", '"$0" run --lvk /dev/stdout >>log', EXPORT, code=2)
        self.assertEqual((self.here / "log").read_text(), "earlier lines\n")

    def test_what_cannot_be_exported_gets_the_reason(self):
        (self.here / "series/early").mkdir(parents=True)
        (self.here / "series/early/summary.json").write_text(json.dumps(
            {"status": "finished", "null_reasons": {"strain": "it needs a ringdown"}}))
        shutil.copytree(self.directory, self.here / "cut")
        (self.here / "cut/Horizons.h5").write_bytes(b"\x89HDF")
        table = ["run", "--polarisations", "x.txt", "--distance-mpc", "1"]
        for words, code, reason in (
                (["series", "--lvk", "x.h5"], 2, "name one of them: early"),
                (["series/early", "--lvk", "x.h5"], 2, "finished: it needs a ringdown"),
                (["cut", "--lvk", "x.h5"], 4, "cannot read the results"),
                (["run", "--lvk", "x.h5", "--junk", "590"], 2, "too little is left"),
                (["run", "--lvk", "run/Horizons.h5"], 2, "the run's own results"),
                (["run", "--lvk", "nowhere/x.h5"], 4, "cannot write nowhere/x.h5"),
                (table, 2, "needs --solar-masses"),
                ([*table, "--solar-masses", "2"], 2, "raise --rate to 16384"),
                ([*table, "--solar-masses", "1e9"], 2, "lower --rate"),
                ([*table, "--inclination", "30"], 2, "radians from 0 to pi")):
            self.assertIn(reason, self.command(EXPORT, *words, code=code).stderr)
        self.assertEqual(list(self.here.glob("x.*")), [])
