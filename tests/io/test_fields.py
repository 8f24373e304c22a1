"""Reads the field files with VTK's own reader, the one inside ParaView."""

import json
import os
import shutil
import subprocess
import unittest
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOHDF import vtkHDFReader

BUILD = Path(os.environ["BINARY_DIR"])
SCRATCH = BUILD / "scratch" / "test_fields"
L = 8.0
HALF_WIDTH = 12.8

# The static hyperboloid, where Omega = 1 - r^2/L^2 and the shift is -2x/L.
HYPERBOLOID = f"""
[data]
scri_radius = {L}
[mesh]
symmetry = bitant
block_cells = 8
half_width = {HALF_WIDTH}
[refinement]
max_level = 1
gradient_refine = 0
box_level = 1
box_lower = 1 -1 1
box_upper = 2 8 8
[time]
end = 0.15
interval = 0.0625
[fields]
variables = shift omega C_hamiltonian
planes = xy xz yz
planes_every = 2
volume_every = 3
"""

A3 = """
[data]
kind = a3
[mesh]
block_cells = 8
[time]
end = 0
[fields]
variables = all
planes = none
volume_every = 1
"""


def run(name: str, text: str, ranks: int, *overrides: str) -> Path:
    (SCRATCH / f"{name}.par").write_text(text)
    launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
    environment = dict(
        os.environ,
        OMPI_ALLOW_RUN_AS_ROOT="1",
        OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
        OMPI_MCA_rmaps_base_oversubscribe="1",
        OMPI_MCA_mpi_yield_when_idle="1",
    )
    command = [*launcher, str(BUILD / "nullforest"), "run", f"{name}.par", *overrides]
    subprocess.run(command, cwd=SCRATCH, env=environment, check=True, timeout=300)
    return SCRATCH / "runs" / name / "fields"


class Frame:
    """Each cell's centre, size and values, as VTK sees them."""

    def __init__(self, path: Path) -> None:
        reader = vtkHDFReader()
        reader.SetFileName(str(path))
        sizes = vtkCellSizeFilter()
        sizes.SetInputConnection(reader.GetOutputPort())
        centres = vtkCellCenters()
        centres.SetInputConnection(sizes.GetOutputPort())
        centres.Update()
        self.cells = centres.GetOutput()
        self.x = vtk_to_numpy(self.cells.GetPoints().GetData())

    def __getitem__(self, name: str) -> Any:
        return vtk_to_numpy(self.cells.GetPointData().GetArray(name))


class Fields(unittest.TestCase):
    folder: Path

    @classmethod
    def setUpClass(cls) -> None:
        shutil.rmtree(SCRATCH, ignore_errors=True)
        SCRATCH.mkdir(parents=True)
        run("hyperboloid", HYPERBOLOID, 3, "time.end=0.0625")
        cls.folder = run("hyperboloid", HYPERBOLOID, 1)

    def series(self, name: str) -> Any:
        return json.loads((self.folder / f"{name}.hdf.series").read_text())["files"]

    def check_values(self, frame: Frame, tolerance: float) -> None:
        p = (frame.x**2).sum(axis=1) / L**2
        inside = p < 1
        self.assertGreater(inside.sum(), 100)
        self.assertLess(abs(frame["Omega"] - (1 - p))[inside].max(), tolerance)
        for axis, name in enumerate(["shift_x", "shift_y", "shift_z"]):
            self.assertLess(abs(frame[name] + 2 * frame.x[:, axis] / L)[inside].max(), tolerance)
        self.assertEqual(set(frame["level"]), {0, 1})

    def test_series_run_through_the_restart(self) -> None:
        self.assertEqual([entry["time"] for entry in self.series("xz")], [0, 0.125, 0.15])
        self.assertEqual([entry["time"] for entry in self.series("volume")], [0, 0.15])
        listed = {e["name"] for name in ["xy", "xz", "yz", "volume"] for e in self.series(name)}
        self.assertEqual(listed, {path.name for path in self.folder.glob("*.hdf")})

    def test_volumes_fill_the_grid_with_known_values(self) -> None:
        for entry, tolerance in zip(self.series("volume"), [1e-14, 1e-4]):
            frame = Frame(self.folder / entry["name"])
            self.check_values(frame, tolerance)
            self.assertGreater(len(frame.x), 64 * 8**3, "more than one piece")
            np.testing.assert_allclose(frame["Volume"], 0.8**3 / 8.0 ** frame["level"])
            self.assertAlmostEqual(frame["Volume"].sum(), 4 * HALF_WIDTH**3, places=6)

    def test_planes_hold_the_cells_beside_them(self) -> None:
        for normal, name in enumerate(["yz", "xz", "xy"]):
            frame = Frame(self.folder / self.series(name)[0]["name"])
            self.check_values(frame, 1e-14)
            np.testing.assert_allclose(frame.x[:, normal], 0.4 / 2.0 ** frame["level"])
            area = (4 if name == "xy" else 2) * HALF_WIDTH**2
            self.assertAlmostEqual(frame["Area"].sum(), area, places=6)

    def test_blocks_give_the_same_coordinates(self) -> None:
        path = self.folder / self.series("xz")[0]["name"]
        with h5py.File(path) as file:
            nx, ny, nz = file["blocks/cells"]
            shift = file["VTKHDF/CellData/shift_z"][:].reshape(-1, nz, ny, nx)
            lower, spacing = file["blocks/lower"][:], file["blocks/spacing"][:]
        z = lower[:, 2] + 3.5 * spacing
        near = abs(lower).max(axis=1) < 4
        self.assertGreater(near.sum(), 1)
        np.testing.assert_allclose(shift[near, 3, 0, 0], -2 * z[near] / L)

    def test_constraints_are_those_of_the_norms(self) -> None:
        folder = run("norms", A3, 1, "mesh.killing=xy")
        frame = Frame(folder / "volume-000000.hdf")
        norms = json.loads((folder.parent / "summary.json").read_text())["constraints"]
        physical = frame["Omega"] > 0
        names = set(norms) - {"time", "total"}
        self.assertEqual(len(names), 12)
        self.assertGreater(norms["total"]["max"], 0)
        for name in names:
            largest = frame[f"C_{name}"][physical].max()
            np.testing.assert_allclose(largest, norms[name]["max"], rtol=1e-12)

    def test_killing_directions_are_flat(self) -> None:
        line = Frame(run("line", A3, 1, "mesh.killing=xy") / "volume-000000.hdf")
        sheet = Frame(run("sheet", A3, 1, "mesh.killing=y") / "volume-000000.hdf")
        self.assertFalse(line.x[:, :2].any() or sheet.x[:, 1].any())
        self.assertTrue((line["Length"] > 0).all() and (sheet["Area"] > 0).all())
        along_z = np.interp(sheet.x[:, 2], line.x[:, 2], line["Omega"])
        np.testing.assert_allclose(sheet["Omega"], along_z, atol=1e-2)
