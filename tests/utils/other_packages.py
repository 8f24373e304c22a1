"""A merger's files, opened with the real sxs, scri and qnm. `utils/test packages` runs this."""

import json
import unittest
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import qnm
import scri
import sxs

from real_runs import InScratch

GROUP = "Extrapolated_N2.dir"
# Unequal holes with a spin, which leave a turning remnant and a kick.
MERGER = """
[data]
convention = hyperboloidal
scri_radius = 30
[puncture1]
mass = 0.6
position = 0 0 0.9
spin = 0 0 0.1
[puncture2]
mass = 0.4
position = 0 0 -1.35
[mesh]
symmetry = axisymmetric
resolution = 8
[time]
end = 120
"""


class Packages(InScratch):
    directory: Path
    summary: Any

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        (cls.here / "merger.par").write_text(MERGER)
        cls.directory = cls.evolve(str(cls.here / "merger.par"), "run")
        cls.summary = json.loads((cls.directory / "summary.json").read_text())

    def load(self, name: str) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"\s*Could not find root group")
            return sxs.load(str(self.directory / name))

    def test_sxs_finds_the_news_and_psi4_to_be_the_strains_derivatives(self) -> None:
        strain, news, psi4 = (self.load(f"{stem}_scri1.h5")[GROUP]
                              for stem in ("rhOverM", "rNews", "rMPsi4"))
        self.assertEqual([w.data_type for w in (strain, news, psi4)], ["h", "hdot", "psi4"])
        np.testing.assert_allclose(strain.dot.data, news.data, atol=1e-3 * abs(news.data).max())
        np.testing.assert_allclose(-news.dot.data, psi4.data, atol=1e-2 * abs(psi4.data).max())

    def test_sxs_reads_the_horizons_and_the_metadata(self) -> None:
        horizons, metadata = self.load("Horizons.h5"), self.load("metadata.json")
        mass = self.summary["strain"]["mass"]
        self.assertAlmostEqual(horizons.A.dimensionful_inertial_spin.ndarray[0, 2] * mass ** 2, 0.1,
                               delta=3e-3)
        self.assertAlmostEqual(horizons.B.coord_center_inertial.ndarray[0, 2] * mass, -1.35,
                               delta=0.05)
        self.assertAlmostEqual(horizons.C.christodoulou_mass.ndarray[-1] * mass,
                               self.summary["balance"]["horizon_mass"])
        self.assertEqual(metadata.common_horizon_time, horizons.C.time[0])
        self.assertGreater(metadata.add_standard_parameters().reference_mass_ratio, 1.3)
        strain = self.load("rhOverM_remnant_frame.h5")[GROUP]
        self.assertEqual(strain.metadata.remnant_mass, metadata.remnant_mass)
        self.assertLess(strain.norm.ndarray[-1], 0.01 * strain.norm.ndarray.max())

    def test_scri_finds_the_same_fluxes(self) -> None:
        strain = scri.SpEC.read_from_h5(f"{self.directory}/rhOverM_scri1.h5/{GROUP}")
        lost = [self.summary["bondi_mass_initial"] * np.trapezoid(flux, strain.t, axis=0)
                for flux in (strain.energy_flux(), strain.momentum_flux())]
        self.assertAlmostEqual(lost[0] / self.summary["radiated_energy"], 1, 3)
        self.assertAlmostEqual(lost[1][2] / self.summary["radiated_momentum"][2], 1, 3)

    def test_qnm_finds_the_same_frequency_for_the_remnant(self) -> None:
        fit = self.summary["ringdown"]
        modes = qnm.spinsequence.KerrSpinSeq(s=-2, l=2, m=0, n=0, a_max=0.3)
        modes.do_find_sequence()
        omega = modes(a=fit["dimensionless_spin"])[0]
        self.assertAlmostEqual(omega, fit["exact_frequency"] - 1j * fit["exact_damping"], 6)
        self.assertAlmostEqual(omega.real / fit["frequency"], 1, delta=0.02)


if __name__ == "__main__":
    unittest.main()
