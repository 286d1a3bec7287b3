"""The example programs, run as a user would run them."""

import os
import subprocess
import unittest
from pathlib import Path

from harness import PATIENCE_SECONDS, RAVINE, CommandTest

# Each was found by other solvers on the whole problem.
OPTIMA = {
    "nonsmooth": -2.016647572,
    "entropy": 5.609410188,
    "curved": 622.7166609,
    "value_function": 2850.5780067,
}
CURVED_MULTIPLIER = 598.98  # the largest, at the optimum


def example(name, *arguments, ranks=0):
    launcher = [os.environ.get("MPIEXEC", "mpiexec"), "-n", str(ranks)] if ranks else []
    uses_mpi = ranks or name == "subcommunicator"
    return subprocess.run(
        [*launcher, Path(RAVINE).parent / "examples" / name, *arguments],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
        env=os.environ | {"ASAN_OPTIONS": f"exitcode=99:detect_leaks={int(not uses_mpi)}"},
        check=False,
    )


class Examples(CommandTest):
    def prove(self, name, *arguments, ranks=0):
        result = self.result_of(example(name, "--json", "-", "--quiet", *arguments, ranks=ranks))
        self.assert_answer(result, OPTIMA[name])
        self.assertLessEqual(result["sweeps"], 60)
        return result

    def test_value_function(self):
        self.prove("value_function")

    def test_coefficients_that_start_low_end_near_what_is_needed(self):
        largest = max(self.prove("curved", "--penalty", "1e-4")["penalties"])
        self.assertTrue(0.99 * CURVED_MULTIPLIER <= largest <= 20 * CURVED_MULTIPLIER, largest)

    def test_a_curved_boundary_from_high_coefficients(self):
        self.prove("curved", "--penalty", "1e6", "--treatment", "max")

    def test_on_ranks(self):
        result = self.prove("entropy", "--penalty", "1e-4", "--penalty-rule", "laptin", ranks=2)
        self.assertEqual(result["treatment"], "conic")
        self.prove("nonsmooth", ranks=3)

    def test_a_solution_has_standard_output_to_itself(self):
        lines = example("value_function", "--solution", "-").stdout.splitlines()
        self.assertEqual((lines[0], lines[-1]), ("format ravine-solution 1", "end blocks 8"))

    def test_two_teams(self):
        ended = example("subcommunicator", ranks=3)
        self.assertEqual(ended.returncode, 0, ended.stderr)
        self.assertEqual(
            sorted(line.split(", north")[0] for line in ended.stdout.splitlines()),
            [
                "team 0: optimal, cost 408.87",
                "team 0: optimal, cost 450.87",
                "team 1: optimal, cost 496.37",
                "team 1: optimal, cost 538.37",
            ],
        )

    def test_usage_and_exit_statuses(self):
        self.assertIn("--penalty-rule", example("curved", "--help").stdout)
        self.assertEqual(example("curved", "--sweep-limit", "1").returncode, 1)
        self.assert_refused(example("curved", "--gap", "wide"), "gap")
        self.assert_refused(example("curved", "--size", "0"), "usage")
        self.assert_refused(example("curved", "model.mps"), "usage")
        self.assert_refused(example("curved", "--treatment", "distance"), "polyhedron")


if __name__ == "__main__":
    unittest.main()
