"""The quick groups of the public models with known answers, where that data is present.

$RAVINE_GROUPS names other groups of its cases.tsv.
"""

import csv
import os
import sys
import unittest

from harness import DATA, SKIPPED, CommandTest

GROUPS = os.environ.get("RAVINE_GROUPS", "smps dec multistage").split()


class Public(CommandTest):
    def test_cases(self):
        rows = csv.DictReader((DATA / "cases.tsv").read_text().splitlines(), delimiter="\t")
        cases = [case for case in rows if case["group"] in GROUPS]
        self.assertTrue(cases)
        for case in cases:
            options = [word.replace("{data}", str(DATA)) for word in case["arguments"].split()]
            expected = float(case["objective"]) if case["status"] == "optimal" else case["status"]
            with self.subTest(case["model"]):
                self.assert_answer(self.solve(DATA / case["model"], *options), expected)


if __name__ == "__main__":
    if not (DATA / "cases.tsv").exists():
        print(f"Skipped: there is no public data in {DATA}")
        sys.exit(SKIPPED)
    unittest.main()
