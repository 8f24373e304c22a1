"""The export, read by the real LALSimulation and PyCBC. `utils/test packages` runs this."""

import json
import os
import unittest
from configparser import ConfigParser
from pathlib import Path

import h5py
import lal
import lalsimulation as lalsim
import numpy as np
import sxs
from pycbc.waveform import get_td_waveform
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar
from sxs.utilities.lvcnr.metadata import write_metadata_from_sxs
from sxs.waveforms.format_handlers.lvc import to_lvc_conventions

import made_up_merger
from real_runs import BUILD, SOURCE, InScratch

EXPORT = SOURCE / "utils" / "export"
SUNS, MPC, RATE = 65, 410, 16384
SECONDS = SUNS * lal.MTSUN_SI
JUNK = 50  # the M that the export cuts off
# About the cheapest binary that orbits after its junk has passed
SHORT_INSPIRAL = ("binary.separation=6", "binary.solar_masses=65", "mesh.resolution=6")


class ReadByLal:
    """The checks that hold for any run."""
    directory: Path

    @classmethod
    def export(cls, directory):
        cls.directory, cls.path = directory, str(cls.here / "lvk.h5")
        cls.command(EXPORT, directory, "--lvk", cls.path)
        with h5py.File(cls.path, "r") as file:
            cls.masses = [SUNS * file.attrs[name] for name in ("mass1", "mass2")]
            cls.lowest = file.attrs["f_lower_at_1MSUN"] / SUNS

    def spins(self, reference=0):
        return lalsim.SimInspiralNRWaveformGetSpinsFromHDF5File(reference, SUNS, self.path)

    def waveform(self, name, inclination, phase, lowest=None, reference=0, degree=None):
        """Seconds, and h+ - i hx."""
        options = lal.CreateDict()
        spins = np.array(self.spins(reference))
        if degree:
            modes = lalsim.SimInspiralCreateModeArray()
            lalsim.SimInspiralModeArrayActivateAllModesAtL(modes, degree)
            lalsim.SimInspiralWaveformParamsInsertModeArray(options, modes)
        if name == "NR_hdf5":
            lalsim.SimInspiralWaveformParamsInsertNumRelData(options, self.path)
        else:
            spins *= [0, 0, 1, 0, 0, 1]
        plus, cross = lalsim.SimInspiralChooseTDWaveform(
            *(mass * lal.MSUN_SI for mass in self.masses), *spins, MPC * 1e6 * lal.PC_SI,
            inclination, phase, 0, 0, 0, 1 / RATE, lowest or self.lowest, reference, options,
            lalsim.GetApproximantFromString(name))
        return (float(plus.epoch) + np.arange(plus.data.length) / RATE,
                plus.data.data - 1j * cross.data.data)

    def table(self, inclination, phase):
        self.command(EXPORT, self.directory, "--polarisations", "h.txt", f"--solar-masses={SUNS}",
                     f"--distance-mpc={MPC}", f"--inclination={inclination}", f"--phase={phase}",
                     f"--rate={RATE}")
        seconds, plus, cross = np.loadtxt(self.here / "h.txt").T
        return seconds, plus - 1j * cross

    def assert_same(self, name, theirs, ours):
        np.testing.assert_allclose(theirs[0], ours[0], rtol=0, atol=1e-8)
        error = np.abs(theirs[1] - ours[1]).max() / np.abs(ours[1]).max()
        print(f"{name} differs from the table by {error:.1e} of the peak")
        self.assertLess(error, 1e-3)

    def test_lal_gives_our_table_at_any_inclination(self):
        for inclination, phase in ((0, 0), (0.5, 1.2), (np.pi / 2, -2), (2.6, 4)):
            self.assert_same(f"LAL at {inclination:.2f}",
                             self.waveform("NR_hdf5", inclination, phase),
                             self.table(inclination, phase))

    def test_pycbc_gives_our_table(self):
        names = [f"spin{hole}{axis}" for hole in "12" for axis in "xyz"]
        plus, cross = get_td_waveform(
            approximant="NR_hdf5", numrel_data=self.path, mass1=self.masses[0],
            mass2=self.masses[1], distance=MPC, inclination=0.5, coa_phase=1.2, f_lower=self.lowest,
            delta_t=1 / RATE, **dict(zip(names, self.spins())))
        self.assert_same("PyCBC", (plus.sample_times.numpy(), plus.numpy() - 1j * cross.numpy()),
                         self.table(0.5, 1.2))

    def first_hertz(self, seconds, strain):
        turned = np.unwrap(np.angle(strain[:round(20 * SECONDS * RATE)]))
        return -np.polyfit(seconds[:len(turned)] - seconds[0], turned, 3)[-2] / (2 * np.pi)

    def test_lal_starts_at_a_later_frequency_where_the_waves_have_it(self):
        for later in (1, 1.2, 1.5):
            hertz = later * self.lowest
            found = self.first_hertz(*self.waveform("NR_hdf5", 0, 0, hertz, hertz, degree=2))
            print(f"Asked to start at {hertz:.2f} Hz, the waves have {found:.2f} Hz")
            self.assertAlmostEqual(found / hertz, 1, delta=self.frequency_error)


class MadeUp(ReadByLal, InScratch):
    """A slanted orbit with spins, and with every mode up to l = 8."""
    frequency_error = 0.02

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.export(made_up_merger.write_run(cls.here / "run", l_max=8))


class Eccentric(ReadByLal, InScratch):
    """It also has the modes with l = 9, for which LAL has no harmonics. They are 0 here."""
    frequency_error = 0.05

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        directory = made_up_merger.write_run(cls.here / "run", eccentricity=0.1, l_max=9)
        with h5py.File(directory / "rhOverM_remnant_frame.h5", "r+") as file:
            for order in range(-9, 10):
                file[f"Extrapolated_N2.dir/Y_l9_m{order}.dat"][:, 1:] = 0
        cls.export(directory)

    def first_hertz(self, seconds, strain):
        """The mean frequency, about which that of the waves swings by 14%."""
        time = made_up_merger.PEAK + seconds[0] / SECONDS
        return made_up_merger.frequency(time) / (np.pi * SECONDS)


class Merger(ReadByLal, InScratch):
    """NULLFOREST_MERGER may name a finished run with aligned spins, such as that of event.par."""
    frequency_error = 0.02

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        directory = Path(os.environ.get("NULLFOREST_MERGER", BUILD / "short-inspiral")).resolve()
        if "NULLFOREST_MERGER" not in os.environ:
            cls.command(BUILD / "nullforest", "run", SOURCE / "parfiles/inspiral.par",
                        *SHORT_INSPIRAL, f"output.directory={directory}", "output.overwrite=yes",
                        seconds=7200)
        cls.export(directory)

    def aligned_model(self):
        """Our face-on waveform, IMRPhenomTHM's as a curve in our seconds, and their mismatch."""
        time, ours = self.waveform("NR_hdf5", 0, 0)
        model_time, model = self.waveform("IMRPhenomTHM", 0, 0, self.lowest / 2, self.lowest)
        time, ours = time[time < 60 * SECONDS], ours[time < 60 * SECONDS]
        curve = CubicSpline(model_time, model)

        def mismatch(shift):
            theirs = curve(time + shift * SECONDS)
            return 1 - abs(np.vdot(ours, theirs)) / np.linalg.norm(ours) / np.linalg.norm(theirs)
        best = minimize_scalar(mismatch, bounds=(-10, 10), method="bounded")
        return time, ours, CubicSpline(model_time - best.x * SECONDS, model), best.fun

    def test_face_on_it_is_the_model_imrphenomthm(self):
        """Face-on the model has only l = 2. It lacks (3, 2), which adds 4% to the peak."""
        time, ours, model, least = self.aligned_model()
        quadrupole = self.waveform("NR_hdf5", 0, 0, degree=2)[1]
        peaks, whole = (np.abs(part).max() / np.abs(model(time)).max()
                        for part in (quadrupole, ours))
        print(f"The mismatch with IMRPhenomTHM is {least:.1e}; the peaks' ratio is {peaks:.4f} for "
              f"l = 2, and {whole:.4f} for all modes")
        self.assertLess(least, 2e-3)
        self.assertAlmostEqual(peaks, 1, delta=0.02)

    def test_face_on_all_modes_peak_as_in_the_model_imrphenomxhm(self):
        """This model has (3, 2)."""
        ours = self.waveform("NR_hdf5", 0, 0)[1]
        model = self.waveform("IMRPhenomXHM", 0, 0, self.lowest / 3, self.lowest)[1]
        peaks = np.abs(ours).max() / np.abs(model).max()
        print(f"The peaks' ratio with IMRPhenomXHM is {peaks:.4f}")
        self.assertAlmostEqual(peaks, 1, delta=0.02)

    def test_the_run_starts_at_the_frequency_that_it_was_given(self):
        """The junk hides the first waves, so the aligned model's stand in for them."""
        given = ConfigParser(inline_comment_prefixes=";")
        given.read(self.directory / "parameters-used.par")
        if "start_frequency_hz" not in given["binary"]:
            self.skipTest("this run does not start from a frequency in hertz")
        time, _, model, _ = self.aligned_model()
        first = time[0] - JUNK * SECONDS
        hertz = -(model(first, 1) / model(first)).imag / (2 * np.pi)
        hertz *= SUNS / given["binary"].getfloat("solar_masses")
        asked = given["binary"].getfloat("start_frequency_hz")
        print(f"The run was to start at {asked:g} Hz, and starts at {hertz:.2f} Hz")
        self.assertAlmostEqual(hertz / asked, 1, delta=0.02)

    def test_sxs_finds_the_horizons_and_the_metadata_to_suit_the_waves(self):
        strain = sxs.load(str(self.directory / "rhOverM_remnant_frame.h5"), extrapolation_order=2)
        horizons = sxs.load(str(self.directory / "Horizons.h5"))
        metadata = json.loads((self.directory / "metadata.json").read_text())
        write_metadata_from_sxs(str(self.here / "sxs.h5"), 1, metadata, {}, {}, 0, 0, 4, log=str)
        self.assertIn("reference_chi_eff", sxs.Metadata(metadata).add_standard_parameters())
        reference, peak = metadata["reference_time"], strain.max_norm_time()
        dynamics = to_lvc_conventions(strain[strain.index_closest_to(reference - 5):].copy(),
                                      horizons, t_ref=reference - peak)[2]
        ratio = 2 * np.pi * dynamics["f_ref"] / np.linalg.norm(
            metadata["reference_orbital_frequency"])
        lag = peak - metadata["common_horizon_time"]
        print(f"The waves turn {ratio:.3f} times as fast as the horizons at the reference time, "
              f"and peak {lag:.1f} M after the common horizon")
        self.assertAlmostEqual(ratio, 1, delta=0.1)
        self.assertAlmostEqual(lag, 0, delta=15)


if __name__ == "__main__":
    unittest.main()
