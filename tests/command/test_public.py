"""The quick groups of the public models with known answers, where that data is present.

$RAVINE_GROUPS names other groups of its cases.tsv.
"""

import csv
import json
import os
import sys
import unittest

from harness import DATA, SKIPPED, CommandTest, run

GROUPS = os.environ.get("RAVINE_GROUPS", "smps dec multistage traps forms").split()


class Public(CommandTest):
    def test_cases(self):
        rows = csv.DictReader((DATA / "cases.tsv").read_text().splitlines(), delimiter="\t")
        cases = [case for case in rows if case["group"] in GROUPS]
        self.assertTrue(cases)
        for case in cases:
            options = [word.replace("{data}", str(DATA)) for word in case["arguments"].split()]
            with self.subTest(case["model"]):
                self.assert_case(case, DATA / case["model"], options)

    def assert_case(self, case, model, options):
        result, solution = self.folder / "result.json", self.folder / "found.sol"
        ended = run("solve", model, *options, "--json", result, "--solution", solution)
        if case["status"] == "refused":
            self.assert_refused(ended, case["message"])
            return
        self.assertRegex(ended.stdout + ended.stderr, case["message"] or ".")
        expected = float(case["objective"]) if case["status"] == "optimal" else case["status"]
        self.assert_answer(json.loads(result.read_text()), expected)
        if "--start" not in options:
            checked = run("check", model, solution, *options)
            self.assertEqual(checked.returncode, 0, checked.stdout + checked.stderr)


if __name__ == "__main__":
    if not (DATA / "cases.tsv").exists():
        print(f"Skipped: there is no public data in {DATA}")
        sys.exit(SKIPPED)
    unittest.main()
