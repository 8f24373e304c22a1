"""The manual's runs must be valid, and must work one after another in one checkout."""

import os
import re
import shlex
import subprocess
import unittest
from collections import defaultdict
from pathlib import Path

from test_submit import PROGRAM

SOURCE = Path(os.environ["SOURCE_DIR"])
RUN = re.compile(r"(?:nullforest run|utils/run) (parfiles/[^`\n#]*)")


def runs_of_the_manual():
    for page in [SOURCE / "README.md", *sorted(SOURCE.glob("doc/*.md"))]:
        for command in RUN.findall(page.read_text().replace("\\\n", " ")):
            # Words in capitals stand for the entries of a table.
            yield page.name, [word.replace("=N", "=16") for word in shlex.split(command)
                              if not word.isupper()]


class Manual(unittest.TestCase):
    def directory_of(self, page, arguments):
        outcome = subprocess.run([PROGRAM, "check", *arguments, "--directory"], cwd=SOURCE,
                                 capture_output=True, text=True, timeout=60)
        self.assertEqual(outcome.returncode, 0, f"{page}: {outcome.stderr}")
        return outcome.stdout.strip()

    def test_no_run_is_refused_by_another_or_replaces_it(self):
        runs = list(runs_of_the_manual())
        self.assertGreater(len(runs), 20)
        problems = defaultdict(set)
        for page, arguments in runs:
            # A later end only extends a run, and runs that all start afresh can share a directory.
            problem = " ".join(word for word in arguments if not word.startswith("time.end="))
            problems[self.directory_of(page, arguments)].add(
                "any" if "output.overwrite=yes" in arguments else problem)
        self.assertEqual({directory: found for directory, found in problems.items()
                          if len(found) > 1}, {})
