"""An installed copy, used from outside the checkout."""

import json
import math
from pathlib import Path

from real_runs import BUILD, InScratch

CHEAP = ["mesh.block_cells=8", "time.end=1"]


class Installed(InScratch):
    prefix: Path

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        # Moving it shows that nothing in it names the place where it was put.
        cls.command("cmake", "--install", BUILD, "--prefix", cls.here / "first")
        cls.prefix = (cls.here / "first").rename(cls.here / "a prefix")

    def test_runs_a_shipped_file_and_makes_its_report(self) -> None:
        parfile = self.prefix / "share/nullforest/parfiles/a3.par"
        self.command(self.prefix / "bin/nullforest", "run", parfile, "time.end=0")
        page = self.command(self.prefix / "bin/nullforest-report", "runs/a3").stdout
        self.assertEqual(page, f"{self.here}/runs/a3/report/index.html\n")
        self.assertIn("exact-error.svg", Path(page.strip()).read_text())
        self.assertIn("has no rhOverM_remnant_frame.h5", self.command(
            self.prefix / "bin/nullforest-export", "runs/a3", "--lvk", "a3.h5", code=2).stderr)
        self.assertEqual(list(self.prefix.rglob("__pycache__")), [])
        script = self.command(self.prefix / "bin/nullforest-submit", parfile, "--print").stdout
        self.assertIn(f"{self.prefix}/bin/nullforest", script)

    def test_the_library_shows_only_the_public_header(self) -> None:
        library, = self.prefix.rglob("libnullforest.so")
        header = (self.prefix / "include/nullforest/nullforest.h").read_text()
        symbols = self.command("nm", "-D", "--defined-only", "--format=just-symbols", library)
        names = {symbol.partition("@")[0] for symbol in symbols.stdout.split()} - {"NULLFOREST_1"}
        self.assertEqual(len(names), header.count(");\n"))
        for name in names:
            self.assertIn(f" {name}(", header)

    def test_the_example_adds_data_a_criterion_and_parameters(self) -> None:
        example = self.prefix / "share/nullforest/example"
        self.command("cmake", "-S", example, "-B", "build", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.command("cmake", "--build", "build")
        run = ["build/twist", "run", str(example / "twist.par"), *CHEAP]
        self.command(*run, "user.amplitude=0.1")
        summary = json.loads((self.here / "runs/twist/summary.json").read_text())
        self.assertEqual((summary["status"], summary["data"]), ("finished", "twist"))
        # Linear theory in flat space; the slice's curvature lowers the mass.
        flat_mass = 9 / 128 * math.sqrt(math.pi / 2) * 0.1 ** 2 * 2
        self.assertTrue(0.8 < summary["bondi_mass_initial"] / flat_mass < 1, summary)
        self.assertEqual(summary["mesh"]["levels"], 2)
        self.assertIn(" packet=2", (self.here / "runs/twist/regrid.log").read_text())

        refusal = self.command(*run, "user.amplitude=0.2", "time.end=2", code=2).stderr
        self.assertIn("user.amplitude = 0.2: this run began with 0.1", refusal)
        self.command(*run, "user.amplitude=0.1", "user.levels=0", "time.end=2")
        summary = json.loads((self.here / "runs/twist/summary.json").read_text())
        self.assertEqual((summary["time"], summary["mesh"]["levels"]), (2, 1))
