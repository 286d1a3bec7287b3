"""Holds the manual against the tree: its links, paths, folders and tolerances."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
LAYERS = ("core", "blocks", "coordinator")
FOLDERS = (*LAYERS, "docs", "examples", "scripts", "tests")
PATH = re.compile(rf"(?<![\w./-])(?:{'|'.join(FOLDERS)})/[\w./*-]*[\w*]")


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def links(page):
    """Each local link, as a file and an anchor."""
    for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" not in target:
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def sources(*patterns):
    return [path for folder in FOLDERS for p in patterns for path in (ROOT / folder).rglob(p)]


def folder_of(path):
    """Its name in the picture of the folders, or None for a file of the whole master."""
    folders = Path(path).parts[1:-1]
    return next(iter(folders[1:] if folders[0] == "master" else folders), None)


def includes_within_layers():
    pairs = set()
    for layer in LAYERS:
        for source in (ROOT / layer).rglob("*.[ch]"):
            for header in re.findall(rf'#include "({layer}/.*)"', source.read_text()):
                pairs.add((folder_of(source.relative_to(ROOT)), folder_of(header)))
    return {(a, b) for a, b in pairs if a and b and a != b}


class Manual(unittest.TestCase):
    def test_links_lead_somewhere(self):
        for page in PAGES:
            for path, anchor in links(page):
                with self.subTest(page=page.name, target=f"{path}#{anchor}"):
                    self.assertTrue(path.exists())
                    self.assertTrue(not anchor or anchor in anchors(path))

    def test_the_readme_leads_to_every_page_and_picture(self):
        reached, waiting = set(), [ROOT / "README.md"]
        while waiting:
            page = waiting.pop()
            if page not in reached:
                reached.add(page)
                waiting += [path for path, _ in links(page)] if page in PAGES else []
        self.assertEqual({path for path in DOCS.rglob("*.*")} - reached, set())

    def test_named_paths_exist(self):
        for page in PAGES:
            for path in PATH.findall(page.read_text()):
                with self.subTest(page=page.name, path=path):
                    self.assertTrue(any(ROOT.glob(path)))

    def test_pages_that_the_code_names_exist(self):
        for source in sources("*.[ch]", "*.py", "*.sh"):
            for page in re.findall(r"docs/[\w/-]+\.md", source.read_text()):
                with self.subTest(source=source.name, page=page):
                    self.assertTrue((ROOT / page).exists())

    def test_the_picture_of_the_folders_is_true(self):
        page = (DOCS / "internals" / "architecture.md").read_text()
        arrows, included = set(re.findall(r"(\w+) --> (\w+)", page)), includes_within_layers()
        self.assertEqual(arrows - included, set())
        while further := {(a, d) for a, b in arrows for c, d in arrows if b == c} - arrows:
            arrows |= further
        self.assertEqual(included - arrows, set())

    def test_every_tolerance_is_listed_with_its_value(self):
        header = (ROOT / "core" / "base" / "tolerances.h").read_text()
        defined = re.findall(r"(?m)^#define (\w+) +(\S.*)$", header)
        listed = re.findall(r"(?m)^\| `([A-Z_]+)` \| (\S+) \|", (DOCS / "proofs.md").read_text())
        self.assertTrue(defined)
        self.assertEqual(dict(listed), dict(defined))


if __name__ == "__main__":
    unittest.main()
