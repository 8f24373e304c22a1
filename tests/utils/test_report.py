"""utils/report, as users call it, on real runs."""

import base64
import json
import random
import shutil
from html.parser import HTMLParser
from pathlib import Path
from typing import List, Optional, Tuple
from xml.etree import ElementTree

from real_runs import BUILD, SOURCE, InScratch, Word

REPORT = SOURCE / "utils" / "report"
MARKUP = "<b onclick=\"x\">$\\oops{$ & 'é'"


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.tags: List[str] = []
        self.links: List[str] = []
        self.text = ""
        self.feed(path.read_text())
        self.figures = {file.name: file.read_bytes() for file in path.parent.iterdir()
                        if file != path}

    def handle_starttag(self, tag: str, attrs: List[Tuple[str, Optional[str]]]) -> None:
        self.tags.append(tag)
        self.links += [value or "" for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data: str) -> None:
        self.text += data + " "

    def labels(self, figure: str) -> str:
        return " ".join(ElementTree.fromstring(self.figures[figure]).itertext())


class Reporting(InScratch):
    def report(self, *arguments: Word, warns: bool = False) -> Page:
        result = self.command(REPORT, *arguments)
        if not warns:
            self.assertNotIn("warning", result.stderr)
        page = Page(Path(result.stdout.rstrip("\n")))
        embedded = [base64.b64decode(link.partition(",")[2]) for link in page.links
                    if not link.startswith("#")]
        self.assertCountEqual(embedded, page.figures.values())
        self.assertFalse({"script", "link", "b"} & set(page.tags))
        return page


class Binary(Reporting):
    directory: Path

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.directory = cls.evolve(
            "head-on.par", MARKUP, "time.end=0.75", "time.interval=0.125", "data.scri_radius=8",
            "mesh.block_cells=8", "mesh.hole_width=3.2", "scri.l_max=2", "scri.spacing=0.05",
            "horizons.every=3", "horizons.max_degree=6", "fields.planes=xz",
            "fields.variables=chi Omega shift_x")

    def test_shows_everything_and_keeps_users_text_as_text(self) -> None:
        reference = self.here / f"{MARKUP}.txt"
        shutil.copy(self.directory / "mp_Psi4_l2_m0_r1.00.asc", reference)
        page = self.report(self.directory, "--reference", reference)
        self.assertCountEqual(page.figures, [
            "waveform.svg", "ringdown.svg", "strain.svg", "mass.svg", "tracks.svg", "horizons.svg",
            "constraints.svg", "slices-xz.png", "fields.png", "cost.svg", "mesh.svg",
            "levels.svg", "levels-history.svg", "comparison-1.svg", "difference-1.svg"])
        for name, content in page.figures.items():
            self.assertLess(len(content), 100_000, name)
        summary = json.loads((self.directory / "summary.json").read_text())
        for text in (MARKUP, "finished", f"{summary['bondi_mass_initial']:.6g}",
                     f"{summary['horizons'][0]['mass']:.6g}", "position = 0 0 1.1515"):
            self.assertIn(text, page.text)
        self.assertIn(MARKUP, page.labels("waveform.svg"))
        self.assertIn("mode (2, 0)", page.labels("waveform.svg"))

    def test_shows_what_is_left_of_files_cut_short(self) -> None:
        copy = self.here / "cut"
        shutil.copytree(self.directory, copy)
        (copy / "report").mkdir(exist_ok=True)
        (copy / "report/cost.svg").write_text("of an earlier run")
        chance = random.Random(1)
        for path in sorted(path for path in copy.rglob("*") if path.is_file()):
            content = path.read_bytes()
            path.write_bytes(content[:-chance.randint(2, 12)])
        (copy / "scri1.asc").unlink()
        page = self.report(copy, warns=True)
        self.assertCountEqual(page.figures, ["waveform.svg", "tracks.svg", "horizons.svg",
                                             "constraints.svg", "mesh.svg", "levels.svg",
                                             "levels-history.svg"])
        for text in ("summary.json is damaged", "xz.hdf.series is damaged", "strain.svg is left"):
            self.assertIn(text, page.text)

    def test_refuses_bad_input_with_its_cause(self) -> None:
        (self.here / "empty").mkdir()
        (self.here / "commas.txt").write_text("0 1\n0,5 1,5\n")
        cases: List[Tuple[List[Word], int, str]] = [
            (["nowhere"], 4, "nowhere: No such file"),
            (["empty"], 2, "neither a run nor a series"),
            ([self.directory, "--mode", "3,1"], 2, "no waveform of the mode (3, 1)"),
            ([self.directory, "--reference", "commas.txt"], 2, "commas.txt:2: expected"),
            ([self.directory, "--reference", "commas.txt", "--span", "-3,-5"], 2, "rising times"),
            ([self.directory, "--span", "-3,5"], 2, "need a --reference")]
        for arguments, code, message in cases:
            self.assertIn(message, self.command(REPORT, *arguments, code=code).stderr)


class Unfinished(Reporting):
    def test_a_run_that_is_starting(self) -> None:
        (self.here / "new").mkdir()
        (self.here / "new/parameters-used.par").write_text("[time]\nend = 1\n")
        self.assertIn("may be starting", self.report("new").text)
        self.assertIn("cannot write", self.command(
            REPORT, "new", "--output", "new/parameters-used.par/here", code=4).stderr)

    def test_warnings_come_before_all_results(self) -> None:
        (self.here / "warned").mkdir()
        (self.here / "warned/summary.json").write_text(json.dumps(
            {"warnings": [MARKUP, "too few cells"], "bondi_mass_initial": 1}))
        text = self.report("warned").text
        self.assertLess(text.index(f"Warning: {MARKUP}"), text.index("Warning: too few cells"))
        self.assertLess(text.index("Warning: too few cells"), text.index("Bondi mass"))

    def test_encounters_and_trees_of_mergers(self) -> None:
        (self.here / "met").mkdir()
        (self.here / "met/summary.json").write_text(json.dumps({
            "outcome": "scattered", "scattering": {"angle_degrees": 152.04,
                                                   "uncertainty_degrees": 1.26},
            "mergers": [{"horizon": 4 + i, "from": [1 + 3 * i, 2 + i], "time": 7 + i,
                         "punctures": [1, 2, 3][:2 + i], "mass": 0.6, "dimensionless_spin": None}
                        for i in range(2)]}))
        text = self.report("met").text
        self.assertIn("Scattered by 152.0° ± 1.3°", text)
        self.assertIn("8 5 4, 3 1, 2, 3 0.6 –", text)

    def test_a_run_that_blows_up(self) -> None:
        directory = self.evolve("a3.par", "failed", "time.courant=2", "mesh.dissipation=5", code=3)
        page = self.report(directory)
        self.assertIn(json.loads((directory / "summary.json").read_text())["error"], page.text)
        self.assertLessEqual({"waveform.svg", "exact-error.svg", "slices-xz.png"},
                             set(page.figures))


class Series(Reporting):
    def converge(self, *arguments: str) -> None:
        self.command(BUILD / "nullforest", "converge", SOURCE / "parfiles/a3.par", "time.end=0.25",
                     "output.directory=runs/a3", "fields.planes=none", "--block-cells", "8,12,16",
                     *arguments)

    def test_under_way_and_then_finished_and_moved(self) -> None:
        self.converge("--only", "8")
        self.assertIn("not yet compared", self.report("runs/a3").text)
        self.converge()
        (self.here / "runs/a3").rename(self.here / "moved")
        page = self.report("moved")
        record = json.loads((self.here / "moved/convergence.json").read_text())
        for name in record["results"]:
            self.assertIn(f"{record[f'{name}_order']:.2f} {record[f'{name}_verdict']}", page.text)
        self.assertIn("|12 cells − 16 cells|", page.labels("series-waveform.svg"))
        self.assertIn("error bar", page.labels("series-waveform.svg"))
        self.assertLessEqual({"series-limits.svg", "series-errors.svg"}, set(page.figures))
