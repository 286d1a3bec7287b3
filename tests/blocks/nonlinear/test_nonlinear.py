"""Whole models with callbacks, in other units and from other coefficients.

CTest names the folder of the programs in $PROGRAMS.
"""

import json
import os
import random
import re
import subprocess
import unittest
from pathlib import Path

from harness import DATA, PATIENCE_SECONDS, ROOT, CommandTest
from test_examples import OPTIMA

PUBLIC = DATA.parent / "nonlinear"
KINDS = 35  # so many seeds in a row give each objective of planted.c with each constraint
PLANTED_MULTIPLIER = 5  # none is larger


class Nonlinear(CommandTest):
    def run_program(self, name, *arguments, costs=1, constraints=1):
        """The result, in the units of the costs before their factor, and the standard error."""
        program = Path(os.environ["PROGRAMS"]) / f"rescaled_{name}"
        factors = {"COST_FACTOR": str(costs), "CONSTRAINT_FACTOR": str(constraints)}
        ended = subprocess.run(
            [program, *map(str, arguments), "--json", "-", "--quiet"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE_SECONDS,
            env=os.environ | factors | {"ASAN_OPTIONS": "exitcode=99"},
            check=False,
        )
        result = self.result_of(ended)
        for key in ("objective", "bound", "largest_penalty"):
            result[key] = result[key] and result[key] / costs
        return result, ended.stderr

    def prove(self, optimum, name, *arguments, costs=1):
        result, _ = self.run_program(name, *arguments, costs=costs)
        self.assert_answer(result, optimum)
        return result

    def prove_planted(self, seeds, *options, largest=1e4 * PLANTED_MULTIPLIER, **factors):
        for seed in seeds:
            with self.subTest(seed=seed, **factors):
                result, errors = self.run_program("planted", 6, seed, *options, **factors)
                self.assert_answer(result, float(errors.split()[0]))
                self.assertLess(result["largest_penalty"], largest)

    def test_equalities_and_free_variables_by_default(self):
        self.prove_planted(range(KINDS), largest=100 * PLANTED_MULTIPLIER)

    def test_conic_calls_the_objective_only_inside(self):
        self.prove_planted(range(1, KINDS, 4), "--treatment", "conic", largest=float("inf"))

    def test_an_equality_does_not_defeat_laptins_rule(self):
        self.prove_planted(range(50, 56), "--penalty-rule", "laptin", "--penalty", 1e-4)

    def test_a_low_start_does_not_lead_astray(self):
        self.prove_planted(range(3, KINDS, 5), "--penalty", 1e-6)

    def test_the_unit_of_the_costs_changes_nothing(self):
        for costs, first in ((1e-6, 0), (1e6, 4)):
            self.prove_planted(range(first, first + 4), costs=costs)
            for name, optimum in OPTIMA.items():
                with self.subTest(name, costs=costs):
                    self.prove(optimum, name, costs=costs)

    def test_a_constraint_in_small_units_is_not_taken_for_met(self):
        self.prove_planted((8, 11, 16, 30), constraints=1e-9, largest=1e11 * PLANTED_MULTIPLIER)

    def test_a_low_start_ends_within_twenty_times_what_is_needed(self):
        """A factor near 1 on the costs changes every rounding, and where the raises land."""
        draw = random.Random(1)
        for name, needed in {"nonsmooth": 1, "entropy": 17, "curved": 590}.items():
            with self.subTest(name):
                fixed = ("--penalty-rule", "fixed", "--penalty", needed, "--sweep-limit", 60)
                self.assertNotEqual(self.run_program(name, *fixed)[0]["status"], "optimal")
            for start in (1e-6, 1e-4, 1e-2, 1):
                costs = draw.uniform(0.5, 2)
                with self.subTest(name, start=start, costs=costs):
                    result = self.prove(OPTIMA[name], name, "--penalty", start, costs=costs)
                    self.assertLessEqual(result["largest_penalty"], 20 * needed)

    def test_the_manual_gives_the_tolerances_their_values(self):
        page = (ROOT / "docs" / "callbacks.md").read_text()
        listed = re.findall(r"(?m)^\| `([A-Z_]+)` \| (.+?) \|", page)
        paths = [*(ROOT / "blocks").rglob("*.c"), ROOT / "core" / "base" / "tolerances.h"]
        sources = "".join(path.read_text() for path in paths)
        self.assertTrue(listed)
        for name, value in listed:
            self.assertTrue(
                re.search(rf" {name} += {re.escape(value)};|{name} +{value}\n", sources)
            )

    @unittest.skipUnless(PUBLIC.exists(), "there is no public data")
    def test_public_models_of_up_to_fifty_variables_a_block(self):
        optima = json.loads((PUBLIC / "optima.json").read_text())
        small = [name for name in optima if int(name.split("_")[1]) <= 50]
        self.assertTrue(small)
        for name in small:
            with self.subTest(name):
                result = self.prove(optima[name], "models", PUBLIC / f"{name}.bin")
                self.assertLess(result["largest_penalty"], 1e4)


if __name__ == "__main__":
    unittest.main()
