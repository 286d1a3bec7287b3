"""All that release 1 stored or offered still serves, where its files are present."""

import csv
import json
import re
import sys
import unittest

from harness import DATA, ROOT, SKIPPED, CommandTest, run

STORED = DATA.parent / "release-1"


class Stored(CommandTest):
    def cases(self):
        """Each case of the list, with the arguments that name its model."""
        rows = list(csv.DictReader((STORED / "cases.tsv").read_text().splitlines(), delimiter="\t"))
        self.assertTrue(rows)
        for row in rows:
            options = [word.replace("{data}", str(DATA)) for word in row["arguments"].split()]
            yield row, (DATA / row["model"], *options)

    def test_no_file_is_left_out(self):
        kinds = ("checkpoint", "solution", "csv", "json")
        listed = {case[kind] for case, _ in self.cases() for kind in kinds}
        others = {"cases.tsv", "flags.txt", "program.c"}
        self.assertEqual({path.name for path in STORED.iterdir()}, listed | others)

    def test_the_program_that_the_tests_build_is_unchanged(self):
        copy = ROOT / "tests" / "package" / "release-1" / "program.c"
        self.assertEqual(copy.read_bytes(), (STORED / "program.c").read_bytes())

    def test_checkpoints_resume_and_results_keep_their_fields(self):
        for case, model in self.cases():
            with self.subTest(case["name"]):
                result = self.solve(*model, "--resume", STORED / case["checkpoint"])
                self.assert_answer(result, float(case["objective"]))
                stored = json.loads((STORED / case["json"]).read_text())
                for name, value in stored.items():
                    self.assertIsInstance(result.get(name), type(value), name)
                for name in ("format", "sense", "blocks"):
                    self.assertEqual(result[name], stored[name], name)
                self.assertEqual(list(result["linking"]), list(stored["linking"]))

    def test_solutions_pass_the_check_and_serve_as_a_start(self):
        for case, model in self.cases():
            for path in (STORED / case["solution"], STORED / case["csv"]):
                with self.subTest(path.name):
                    ended = run("check", *model, path)
                    self.assertEqual(ended.returncode, 0, ended.stdout + ended.stderr)
                    self.assert_answer(
                        self.solve(*model, "--start", path), float(case["objective"])
                    )

    def test_every_flag_is_still_offered(self):
        pairs = [line.split() for line in (STORED / "flags.txt").read_text().splitlines()]
        self.assertTrue(pairs)
        helps = {command: run(command, "--help").stdout for command in dict(pairs)}
        for command, flag in pairs:
            self.assertIn(flag, re.findall(r"^  (--\S+)", helps[command], re.MULTILINE), command)


if __name__ == "__main__":
    if not (STORED.exists() and DATA.exists()):
        print(f"Skipped: it needs {STORED} and {DATA}")
        sys.exit(SKIPPED)
    unittest.main()
