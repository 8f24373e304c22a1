"""The includes of src/ must follow the diagram of layers in the manual."""

import os
import re
import unittest
from pathlib import Path

SOURCE = Path(os.environ["SOURCE_DIR"])
SRC = SOURCE / "src"
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)

# What a folder may not reach, even where it is lower: the starts of included paths.
APART = {
    "physics": ("mesh/", "parameters/", "mpi.h", "p8est"),
    "mesh": ("physics/", "parameters/"),
    "evolve": ("initial_data/", "parameters/"),
    "initial_data": ("mesh/",),
    "analysis": ("mesh/", "evolve/"),
}


def layers_of_the_manual():
    """The folders, lowest first."""
    page = (SOURCE / "doc" / "development.md").read_text()
    diagram = re.search(r"^#+ Layers$.*?^```\w*\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    return [line.split()[0].rstrip("/") for line in reversed(diagram[1].splitlines())]


def includes_of_the_sources():
    return {str(path.relative_to(SRC)): INCLUDE.findall(path.read_text())
            for path in sorted(SRC.rglob("*.[ch]"))}


def folder(name):
    return name.split("/")[0]


def chains_from(name, includes):
    """For each header that the file reaches, a chain of includes that leads there."""
    chains, waiting = {name: [name]}, [name]
    for including in waiting:
        for included in includes.get(including, []):
            if included not in chains:
                chains[included] = chains[including] + [included]
                waiting.append(included)
    return chains


def violations(layers, includes):
    found = []
    for name in includes:
        above = tuple(f"{layer}/" for layer in layers[layers.index(folder(name)) + 1:])
        barred = ("../",) + above + APART.get(folder(name), ())
        found += [" -> ".join(chain) for reached, chain in chains_from(name, includes).items()
                  if reached.startswith(barred)]
    return found


class Layers(unittest.TestCase):
    def test_the_diagram_has_every_folder_once(self):
        self.assertCountEqual(layers_of_the_manual(), [path.name for path in SRC.iterdir()])

    def test_no_file_reaches_what_its_folder_may_not(self):
        self.assertEqual(violations(layers_of_the_manual(), includes_of_the_sources()), [])

    def test_violations_are_found(self):
        includes = includes_of_the_sources()
        includes["base/new.c"] = ["cli/commands.h"]
        includes["physics/new.c"] = ["base/error.h"]
        includes["mesh/new.c"] = ["physics/variables.h"]
        found = violations(layers_of_the_manual(), includes)
        self.assertIn("base/new.c -> cli/commands.h", found)
        self.assertIn("physics/new.c -> base/error.h -> mpi.h", found)
        self.assertIn("mesh/new.c -> physics/variables.h", found)
