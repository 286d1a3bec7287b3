"""The rules of the layout, checked on the sources."""

import graphlib
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LAYERS = ["core", "blocks", "coordinator"]
PUBLIC = {
    f"ravine/{path.name}": layer
    for layer in LAYERS
    for path in (ROOT / layer / "include" / "ravine").glob("*.h")
}


def sources(*folders):
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.[ch]")]
    assert paths, folders
    return {
        str(path.relative_to(ROOT)): re.sub(r"(?s)/\*.*?\*/", "", path.read_text())
        for path in paths
    }


def includes(text):
    """The project's own headers that `text` includes."""
    names = re.findall(r'#include ["<](.*)[">]', text)
    return [name for name in names if name in PUBLIC or name.split("/")[0] in LAYERS]


class Layers(unittest.TestCase):
    def test_includes_point_one_way(self):
        for path, text in sources(*LAYERS).items():
            allowed = LAYERS[: LAYERS.index(path.split("/")[0]) + 1]
            for name in includes(text):
                self.assertIn(PUBLIC.get(name, name.split("/")[0]), allowed, f"{path}: {name}")

    def test_folders_include_each_other_in_no_circle(self):
        needs = {}
        for path, text in sources(*LAYERS).items():
            folders = {Path(name).parent for name in includes(text) if name not in PUBLIC}
            needs.setdefault(Path(path).parent, set()).update(folders - {Path(path).parent})
        self.assertIn(Path("core/base"), needs[Path("coordinator/master/cuts")])
        graphlib.TopologicalSorter(needs).prepare()  # raises CycleError, with the circle

    def test_every_file_opens_by_saying_what_it_is_for(self):
        names = sources(*LAYERS, "examples", "tests")
        self.assertEqual([n for n in names if not (ROOT / n).read_text().startswith("/* ")], [])

    def test_a_type_has_one_meaning(self):
        homes = {}
        for path, text in sources(*LAYERS).items():
            for name in set(re.findall(r"(?m)^(?:typedef .*)?} (\w+);$", text)):
                homes.setdefault(name, []).append(path)
        self.assertEqual(homes["CutPool"], ["coordinator/master/cuts/cut_pool.h"])
        self.assertEqual({name: paths for name, paths in homes.items() if len(paths) > 1}, {})

    def test_the_command_the_examples_and_the_public_headers_need_only_public_headers(self):
        folders = ["coordinator/cli", "examples", *(f"{layer}/include" for layer in LAYERS)]
        for path, text in sources(*folders).items():
            for name in includes(text):
                own = path.startswith("coordinator/cli/") and name.startswith("coordinator/cli/")
                self.assertTrue(own or name in PUBLIC, f"{path}: {name}")

    def test_only_the_ranks_and_main_call_mpi(self):
        for path, text in sources(*LAYERS).items():
            if not path.startswith(("coordinator/ranks/", "coordinator/cli/main.c")):
                self.assertIsNone(re.search(r"\bMPI_[A-Z]\w*\(", text), path)

    def test_the_library_never_prints_exits_starts_mpi_or_takes_a_signal(self):
        calls = r"\b(printf|puts|perror|exit|abort|signal|MPI_Init\w*)\("
        for path, text in sources(*LAYERS).items():
            if not path.startswith("coordinator/cli/"):
                self.assertIsNone(re.search(calls, text), path)

    def test_every_script_of_tests_runs_them(self):
        for path in (ROOT / "tests").rglob("test_*.py"):
            self.assertTrue(path.read_text().endswith("    unittest.main()\n"), path)


if __name__ == "__main__":
    unittest.main()
