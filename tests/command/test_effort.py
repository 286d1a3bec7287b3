"""Guards the sweeps and block solves that the master needs on models of our own.

Rounding can move one run by several sweeps, so each figure is a sum over several runs.
"""

import sys
import unittest

from harness import AWKWARD, GRID, QUADRATIC, ROOT, CommandTest, awkward

sys.path.insert(0, str(ROOT / "scripts" / "bench"))
from make_models import write_wide  # noqa: E402

ALLOWED = 1.25  # times the sweeps and block solves that were measured


def samples(size, seeds, *options):
    return [(GRID, "--scenarios", size, "--seed", seed, *options) for seed in range(seeds)]


class Effort(CommandTest):
    def assert_effort(self, runs, sweeps, block_solves):
        results = [self.solve(*arguments) for arguments in runs]
        self.assertLessEqual({r["status"] for r in results}, {"optimal", "infeasible", "unbounded"})
        self.assertLessEqual(sum(r["sweeps"] for r in results), ALLOWED * sweeps)
        self.assertLessEqual(sum(r["block_solves"] for r in results), ALLOWED * block_solves)

    def wide(self, *widths):
        for width in widths:
            write_wide(core := self.folder / f"wide_{width}.cor", width)
            yield (core,)

    def test_scenarios(self):
        self.assert_effort(samples(50, 8), 89, 4962)

    def test_scenarios_after_a_warm_up(self):
        self.assert_effort(samples(400, 4, "--warm-up", "on"), 49, 22152)

    def test_the_l_shaped_method(self):
        self.assert_effort(samples(50, 8, "--method", "lshaped"), 89, 4976)

    def test_incomplete_recourse(self):
        self.assert_effort([(awkward(name),) for name in AWKWARD | QUADRATIC], 166, 4395)

    def test_dozens_of_linking_variables(self):
        self.assert_effort(self.wide(30, 40, 50), 37, 1648)

    def test_the_interior_point_method(self):
        runs = [(*run, "--method", "interior") for run in self.wide(30, 60, 120)]
        self.assert_effort(runs, 48, 2153)


if __name__ == "__main__":
    unittest.main()
