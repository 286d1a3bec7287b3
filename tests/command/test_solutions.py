"""Solution files, ravine check, --start and ravine evaluate, alone and on several ranks."""

import csv
import json
import unittest

from harness import AWKWARD, ROOT, CommandTest, awkward, run

CAPACITY = awkward("capacity")
MILLS = ROOT / "tests" / "coordinator" / "solution" / "data" / "mills.lp"


class Solutions(CommandTest):
    def check(self, model, path, *arguments, status=0):
        ended = run("check", model, path, *arguments, "--json", "-")
        self.assertEqual(ended.returncode, status, ended.stderr)
        return json.loads(ended.stdout)

    def evaluate(self, *arguments, ranks=0, status=0):
        ended = run("evaluate", *arguments, "--json", "-", ranks=ranks)
        self.assertEqual(ended.returncode, status, ended.stderr)
        return json.loads(ended.stdout)

    def test_a_file_from_several_ranks_is_checked_and_priced(self):
        path = self.folder / "plan.csv"
        result = self.solve(CAPACITY, "--solution", path, "--balance", "on", ranks=3)
        self.assert_answer(result, AWKWARD["capacity"])
        self.assertAlmostEqual(self.check(CAPACITY, path)["objective"], result["objective"], 5)
        priced = self.evaluate(CAPACITY, path, ranks=2)
        self.assertAlmostEqual(priced["objective"], result["objective"], delta=1e-3)

        with path.open(newline="") as file:
            lines = list(csv.DictReader(file))
        values = [line for line in lines if line["kind"] == "variable"]
        linking = {line["name"]: float(line["value"]) for line in values if not line["block"]}
        self.assertEqual(linking, result["linking"])
        values[-1]["value"] = -5
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, lines[0], quoting=csv.QUOTE_ALL)
            writer.writeheader()
            writer.writerows(lines)
        self.assertEqual(
            self.check(CAPACITY, path, status=1)["worst"]["block"], values[-1]["block"]
        )

    def test_a_sample_is_checked_only_as_that_sample(self):
        path, sample = self.folder / "plan.sol", ("--scenarios", 9, "--seed", 4)
        self.solve(CAPACITY, *sample, "--solution", path)
        self.assertTrue(self.check(CAPACITY, path, *sample)["accepted"])
        self.assert_refused(run("check", CAPACITY, path), r"plan\.sol:\d+: ")
        self.assert_refused(run("check", CAPACITY, path, "--scenarios", 9), "--seed is 4")
        self.assert_refused(run("check", CAPACITY, path, *sample, "--json", path), "an input")

    def test_an_infeasible_decision_is_named_alike_on_any_ranks(self):
        path = self.folder / "nothing.txt"
        path.write_text("".join(f"{name} = 0\n" for name in self.solve(CAPACITY)["linking"]))
        alone = self.evaluate(CAPACITY, path, status=1)
        self.assertEqual((alone["status"], alone["objective"]), ("infeasible", None))
        self.assertEqual(len(alone["failures"]["blocks"]), alone["infeasible_blocks"])
        shared = self.evaluate(CAPACITY, path, ranks=2, status=1)
        self.assertEqual(shared["failures"]["blocks"], alone["failures"]["blocks"])
        self.assert_answer(self.solve(CAPACITY, "--start", path), AWKWARD["capacity"])

    def test_a_json_result_is_a_decision(self):
        path, result = self.folder / "result.json", self.solve(CAPACITY)
        path.write_text(json.dumps(result))
        self.assertAlmostEqual(self.evaluate(CAPACITY, path)["objective"], result["objective"], 3)

    def test_proofs_are_named_and_checked(self):
        path = self.folder / "proof.sol"
        for name, key in (("jointly_infeasible", "conflict"), ("unbounded", "direction")):
            ended = run("solve", awkward(name), "--solution", path, "--json", "-")
            first = self.result_of(ended)[key]["entries"][0]
            self.assertIn(f" {first.get('row') or first['variable']} ", ended.stderr)
            self.assertTrue(self.check(awkward(name), path)["accepted"])

    def test_linking_rows_resume_on_other_ranks(self):
        saved, path = self.folder / "saved", self.folder / "mills.sol"
        self.assert_brackets(self.solve(MILLS, "--sweep-limit", 1, "--checkpoint", saved), 53)
        self.assert_answer(self.solve(MILLS, "--resume", saved, "--solution", path, ranks=2), 53)
        self.assertTrue(self.check(MILLS, path)["accepted"])


if __name__ == "__main__":
    unittest.main()
