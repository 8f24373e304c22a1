"""The report's figures of a series' error bars, from runs that are made up."""

import json
import sys

import h5py
import numpy as np

from real_runs import BUILD, SOURCE, InScratch

sys.path.insert(0, str(SOURCE / "utils"))
from reporting import error_bars, series  # noqa: E402
from reporting.run import Run  # noqa: E402

TIME = np.arange(500) / 2


def delay(cells):
    return 0.5 * (8 / cells) ** 6


class LateMergers(InScratch):
    def write_run(self, cells):
        directory = self.here / "series" / f"resolution-{0.75 * cells:g}"
        directory.mkdir(parents=True)
        (directory / "parameters-used.par").write_text(f"\n[mesh]\nblock_cells = {cells}\n")
        (directory / "summary.json").write_text(json.dumps({
            "status": "finished", "scris": [{"radius": 20}], "mesh": {"block_cells": cells},
            "bondi_mass_initial": 1, "radiated_energy": 0.04}))
        x = TIME - 150 - delay(cells)
        wave = np.exp(-1j * (0.3 * x + 4 * np.log(np.cosh(x / 20)))) / np.cosh(x / 30)
        with h5py.File(directory / "rhOverM_scri1.h5", "w") as strain:
            for m in range(-2, 3):
                rows = np.c_[TIME, wave.real * (m == 2), wave.imag * (m == 2)]
                np.savetxt(directory / f"mp_Psi4_l2_m{m}_r1.00.asc", rows)
                strain[f"Extrapolated_N2.dir/Y_l2_m{m}.dat"] = rows
        return directory

    def test_show_as_errors_of_phase_and_are_tested_by_the_fourth_run(self):
        runs = [self.write_run(cells) for cells in (8, 10, 12, 14)]
        self.command(BUILD / "nullforest", "converge", *runs, "output.directory=series")
        found = series.read_series(Run(self.here / "series"))
        self.assertEqual([series.member_cells(run) for run in runs], [8, 10, 12, 14])

        _, strain, phase = error_bars.waveform_errors(found).figure.axes
        peaks = {line.get_label(): np.nanmax(line.get_ydata()) for line in strain.lines}
        self.assertGreater(peaks["error as it stands"], 0.3 * delay(14))
        self.assertLess(peaks["aligned"], 1e-4)
        self.assertLess(peaks["amplitude of the strongest mode"], 1e-4)
        self.assertTrue(1 < np.nanmax(phase.lines[0].get_ydata()) / (0.5 * delay(14)) < 3)

        rows = {row[1]: row for row in error_bars.cover_listing(found).rows}
        self.assertAlmostEqual(float(rows["peak time"][3].replace("−", "-")),
                               delay(12) - delay(14), 3)
        times = series.limits(found).figure.axes[0]
        self.assertEqual(list(times.get_xticks()), [8, 10, 12, 14])
        self.assertEqual(len(times.containers), 2)
