"""What the manual names must exist, and its commands must work one after another."""

import functools
import os
import re
import shlex
import subprocess
import tempfile
import textwrap
import unittest
from collections import defaultdict
from pathlib import Path

from test_submit import PROGRAM

SOURCE = Path(os.environ["SOURCE_DIR"])
PAGES = {page: page.read_text().replace("\\\n", " ")
         for page in [SOURCE / "README.md", *sorted(SOURCE.glob("doc/*.md"))]}
RUN = re.compile(r"(?:nullforest run|utils/run) (parfiles/[^`\n#]*)")
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)
SCRIPTS = ("report", "submit", "export")
# Dotted names that look like keys, but are files or entries of the summary.
NOT_KEYS = {"checkpoint.part", "checkpoint.damaged", "constraints.asc", "constraints.total",
            "constraints.gauss", "mesh.replay", "mesh.svg", "fields.png", "binary.par", "a3.par",
            "kruskal.par", "horizons.svg", "constraints.svg", "horizons.get_apparent_horizon",
            "scri.asc"}


def found(pattern):
    """Each match in the manual, with its page's name."""
    return [(page.name, match) for page, text in PAGES.items()
            for match in re.findall(pattern, text)]


def nullforest(*arguments, cwd=SOURCE):
    return subprocess.run([PROGRAM, *arguments], cwd=cwd, capture_output=True, text=True,
                          timeout=300)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", page.read_text()), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def without_number(section):
    return re.sub(r"^(puncture|ball)\d+$", r"\1", section)


def keys_by_section():
    keys = {}
    for part in re.split(r"^\[", nullforest("parameters").stdout, flags=re.M)[1:]:
        keys[without_number(part[:part.index("]")])] = re.findall(r"^  (\w+) = ", part, re.M)
    return keys


@functools.lru_cache(maxsize=None)
def help_of(command):
    words = [SOURCE / "utils" / command] if command in SCRIPTS else [PROGRAM, command]
    return subprocess.run([*words, "--help"], capture_output=True, text=True, timeout=300,
                          check=True).stdout


class Names(unittest.TestCase):
    maxDiff = None

    def test_links_and_anchors_resolve_and_reach_every_page_and_figure(self):
        reached = set()
        for page, text in PAGES.items():
            for link in re.findall(r"\]\((?!https://)([^)\s]+)\)", FENCED.sub("", text)):
                with self.subTest(page=page.name, link=link):
                    path, _, anchor = link.partition("#")
                    target = (page.parent / path if path else page).resolve()
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(target))
                    if target != page.resolve():
                        reached.add(target)
        files = {path.resolve() for path in SOURCE.glob("doc/**/*.*")}
        self.assertEqual(files - reached, set())

    def test_the_sources_name_only_pages_that_exist(self):
        mentions = [(path, page) for folder in ("src", "include", "parfiles", "utils")
                    for path in (SOURCE / folder).rglob("*") if path.is_file()
                    for page in re.findall(r"\bdoc/[\w-]+\.md", path.read_text(errors="replace"))]
        self.assertTrue(mentions)
        self.assertEqual([entry for entry in mentions if not (SOURCE / entry[1]).exists()], [])

    def test_paths_exist(self):
        paths = found(r"(?<![\w/])(?:src|include|parfiles|tests|utils)/[a-z][\w./-]*\w\b")
        self.assertGreater(len(paths), 50)
        # A test's program is built from its source, and capitals stand for any name.
        self.assertEqual([(page, path) for page, path in paths if not (SOURCE / path).exists()
                          and not list(SOURCE.glob(f"tests/*/{Path(path).name}.c"))], [])

    def test_tests_exist(self):
        patterns = found(r"ctest -R (\w+)") + found(r"ctest -L (\w+)")
        self.assertGreater(len(patterns), 5)
        tests = [str(path.relative_to(SOURCE)) for path in SOURCE.glob("tests/*/test_*")]
        self.assertEqual([(page, pattern) for page, pattern in patterns
                          if not any(f"/{pattern}" in test for test in tests)], [])

    def test_keys_exist(self):
        keys = keys_by_section()
        named = [(page, section, key)
                 for page, (section, key) in found(r"(?<![\w/-])(\w+)\.([a-z]\w*)")
                 if without_number(section) in keys and f"{section}.{key}" not in NOT_KEYS
                 and key not in ("md", "def")]
        self.assertGreater(len(named), 100)
        self.assertEqual([(page, section, key) for page, section, key in named
                          if key not in keys[without_number(section)]], [])

    def test_commands_and_their_options_exist(self):
        commands = found(r"(?m)(?:^    |`)(?:\S*/)?nullforest ([a-z][a-z-]*)\b([^`\n#]*)")
        commands += found(rf"(?:utils/|nullforest-)({'|'.join(SCRIPTS)}) ([^`\n#]*)")
        commands.remove(("output.md", ("checkpoint", "")))  # A checkpoint's first line.
        self.assertGreater(len(commands), 40)
        for page, (command, rest) in commands:
            with self.subTest(page=page, command=command + rest):
                offered = re.findall(r"--[\w-]+", help_of(command))
                self.assertLessEqual(set(re.findall(r"--[\w-]+", rest)), set(offered))


class Commands(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)
        (self.scratch / "parfiles").symlink_to(SOURCE / "parfiles")

    def succeed(self, page, *arguments):
        outcome = nullforest(*arguments, cwd=self.scratch)
        self.assertEqual(outcome.returncode, 0, f"{page}: {arguments}: {outcome.stderr}")
        return outcome.stdout.strip()

    def test_no_run_is_refused_by_another_or_replaces_it(self):
        runs = found(RUN)
        self.assertGreater(len(runs), 20)
        problems = defaultdict(set)
        for page, command in runs:
            # Words in capitals stand for the entries of a table.
            arguments = [word.replace("=N", "=16") for word in shlex.split(command)
                         if not word.isupper()]
            # A later end only extends a run, and runs that all start afresh can share a directory.
            problem = " ".join(word for word in arguments if not word.startswith("time.end="))
            problems[self.succeed(page, "check", *arguments, "--directory")].add(
                "any" if "output.overwrite=yes" in arguments else problem)
        self.assertEqual({directory: found for directory, found in problems.items()
                          if len(found) > 1}, {})

    def test_the_examples_of_parameter_files_are_valid(self):
        examples = [(page, text) for page, (kind, text) in found(FENCED) if kind == "ini"]
        self.assertGreater(len(examples), 5)
        for page, text in examples:
            (self.scratch / "example.par").write_text(text)
            self.succeed(page, "check", "example.par", "time.end=1", "--directory")

    def test_a_finished_run_is_extended(self):
        runs = [(page, command) for page, command in found(RUN) if "runs/short" in command]
        self.assertEqual(len(runs), 2)
        for page, command in runs:
            self.succeed(page, "run", *shlex.split(command))
        provenance = (self.scratch / "runs/short/provenance.json").read_text()
        self.assertEqual(provenance.count('"from_time"'), 2)

    def test_the_series_prints_the_orders_and_verdicts_that_are_shown(self):
        text = PAGES[SOURCE / "doc/convergence.md"]
        command = re.search(r"nullforest (converge parfiles/a3.*)", text).group(1)
        printed = self.succeed("convergence.md", *shlex.split(command))
        row = re.compile(r"^ *(\w+) +\S+ +\S+ +(\S+) +(\d\.\d)\d +(converging|irregular)$", re.M)
        self.assertEqual(len(row.findall(text)), 3)
        self.assertEqual(row.findall(printed), row.findall(text))

    def test_faults_are_reported_as_shown(self):
        text = PAGES[SOURCE / "doc/getting-started.md"]
        shown = re.search(r"    nullforest: error:.*?\n\n", text, re.S).group()
        (self.scratch / "bad.par").write_text(
            "[data]\nscri_raduis = 60\n[puncture1]\nmass = 0,5\n\n[time]\nend = 1\nend = 1\n")
        outcome = nullforest("run", "bad.par", cwd=self.scratch)
        self.assertEqual(outcome.returncode, 2)
        self.assertEqual(outcome.stderr.strip(), textwrap.dedent(shown).strip())
