"""The comparison of all of l = 2, and the memory, on sources that are turned as tensors."""

import json
import re
import sys

import h5py
import numpy as np
from scipy.spatial.transform import Rotation

from made_up_merger import modes_of_strain
from real_runs import SOURCE, InScratch

sys.path.insert(0, str(SOURCE / "utils"))
from reporting.memory import memory  # noqa: E402

PEAK = 300.4
TURN = Rotation.from_rotvec([0.9, -1.3, 2.1])


def modes_of(time, turn, cone=0.3):
    """Of h_ij = size (l_i l_j - n_i n_j), for an orbit whose normal goes round a cone."""
    phase = 0.12 * time + 2 * np.logaddexp(time / 20, -time / 20)
    frame = turn * Rotation.from_euler("ZYZ", np.c_[0.01 * time, cone + 0 * time, phase])
    size = 0.3 * np.exp(-np.logaddexp(time / 12, -time / 150))[:, None]
    n, ahead = frame.apply([1, 0, 0]), frame.apply([0, 1, 0])
    return modes_of_strain(lambda m: size * ((ahead @ m) ** 2 - (n @ m) ** 2) / 2)


class Rotated(InScratch):
    def compare(self, references, *words, remembers=False):
        directory, time = self.here / "run", np.arange(0, 400, 0.25)
        directory.mkdir(exist_ok=True)
        (directory / "summary.json").write_text(json.dumps(
            {"bondi_mass_initial": 1, "strain": {"file": "rhOverM_remnant_frame.h5"}}))
        modes = modes_of(time - PEAK, Rotation.identity())
        with h5py.File(directory / "rhOverM_scri1.h5", "w") as file:
            group = file.create_group("Extrapolated_N2.dir")
            group.attrs["mass"] = 1
            for mode, values in modes.items():
                values = values + remembers * memory(time, modes, mode) + 0.01 * mode[1]
                rows = group[f"Y_l2_m{mode[1]}.dat"] = np.c_[time, values.real, values.imag]
                np.savetxt(directory / f"mp_Psi4_l2_m{mode[1]}_r1.00.asc", rows)
        time = np.arange(-500, 90.0)
        for (_, order), values in references(time).items():
            np.savetxt(self.here / f"h{order}", np.c_[time, values.real, values.imag],
                       header=f"(2,{order}) mode of r h/M")
            words += ("--reference", f"h{order}")
        text = self.command(SOURCE / "utils/report", "run", "--span=-200,40", *words).stderr
        self.assertTrue((directory / "report/comparison-l2.svg").exists())
        mismatch, = re.findall(r"mismatch  +(\S+)", text)
        return float(mismatch), text

    def test_finds_the_rotation_the_shift_and_the_sign(self):
        for sign in (1, -1):
            mismatch, text = self.compare(lambda time: {
                mode: sign * values for mode, values in modes_of(time, TURN).items()})
            self.assertLess(mismatch, 1e-8)
            self.assertIn("300.400", text)
            self.assertEqual("sign was changed" in text, sign < 0)
            found = re.findall(r"vector +(.*) rad", text)[0].split()
            np.testing.assert_allclose(np.array(found, float), TURN.as_rotvec(), atol=1e-3)

    def test_another_cone_does_not_match(self):
        self.assertGreater(self.compare(lambda time: modes_of(time, TURN, cone=0.1))[0], 1e-3)

    def test_takes_the_memory_out_if_asked(self):
        kept, removed = (self.compare(lambda time: modes_of(time, TURN), *words, remembers=True)[0]
                         for words in ([], ["--no-memory"]))
        self.assertGreater(kept, 100 * removed)

    def test_the_memory_of_a_circular_orbit_is_the_post_newtonian_one(self):
        """r h+ gains (17 + cos^2) sin^2 / 24 of the radiated energy; here it is seen edge-on."""
        time, amplitude, frequency = np.arange(0, 200, 0.05), 0.3, 0.2
        wave = amplitude * np.exp(-1j * frequency * time)
        energy = 2 * (amplitude * frequency) ** 2 / (16 * np.pi) * time[-1]
        gains = {degree: -memory(time, {(2, 2): wave, (2, -2): wave.conj()}, (degree, 0))[0]
                 for degree in (2, 4)}
        edge_on = gains[2] * np.sqrt(15 / 32 / np.pi) - gains[4] * 3 / 8 * np.sqrt(5 / 2 / np.pi)
        self.assertAlmostEqual(edge_on / energy, 17 / 24, delta=1e-6)
