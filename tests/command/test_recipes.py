"""The manual's recipes for Pyomo, run as they stand. Skipped where Pyomo is not installed."""

import json
import os
import re
import sys
import unittest

from harness import ROOT, CommandTest, run

try:
    import pyomo.environ as pyo
except ImportError:
    sys.exit(77)

# Pyomo changes the first two, and the last ends as the one before it.
DEMANDS = {"2030-W01": 4, "week 2": 5, "peak": 9, "off_peak": 2}
FIXED_COST, WEEKLY_COST = 7, 1
# Capacity costs 4 and each unit short 3, so it meets all demands but the peak.
OPTIMUM = 4 * 5 + 3 * 4 + FIXED_COST + WEEKLY_COST * len(DEMANDS)


def with_capacity():
    model = pyo.ConcreteModel()
    model.cap = pyo.Var(bounds=(0, None))
    return model


def with_weeks(weeks):
    m = with_capacity()
    m.weeks = pyo.Set(initialize=weeks)
    m.short = pyo.Var(m.weeks, bounds=(0, None))
    m.meet = pyo.Constraint(
        ["north"], m.weeks, rule=lambda m, _, w: m.cap + m.short[w] >= DEMANDS[w]
    )
    m.span = pyo.Constraint(m.weeks, rule=lambda m, w: (-9, m.short[w] - m.cap, 9))
    m.cost = pyo.Objective(expr=sum(3 * m.short[w] + WEEKLY_COST for w in weeks))
    return m


class Recipes(CommandTest):
    def follow(self, page, **names):
        text = (ROOT / "docs" / "formats" / page).read_text()
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        exec(re.search(r"```python\n(.*?)```", text, re.DOTALL)[1], names)

    def assert_blocks(self, path, optimum, blocks):
        ended = run("solve", path, "--json", "-", "--quiet")
        self.assertEqual(ended.stderr, "")
        self.assert_answer(self.result_of(ended), optimum)
        found = json.loads(run("info", path, "--json", "-").stdout)
        self.assertEqual((found["blocks"], found["linking_rows"]), (blocks, 0))

    def test_a_dec_beside_an_lp_file(self):
        model = with_weeks(list(DEMANDS))
        model.most = pyo.Constraint(expr=model.cap <= 50)
        model.cost.expr += 4 * model.cap + FIXED_COST
        self.follow("dec.md", model=model)
        self.assert_blocks("model.lp", OPTIMUM, len(DEMANDS))

    def test_a_study(self):
        master = with_capacity()
        master.cost = pyo.Objective(expr=4 * master.cap + FIXED_COST)
        self.follow("xpansion.md", master=master, weeks={w: with_weeks([w]) for w in DEMANDS})
        self.assert_blocks("structure.txt", OPTIMUM, len(DEMANDS))

    def test_smps(self):
        self.follow("smps.md")
        self.assert_blocks("kiosk.mps", 2 * 50 - 5 * (0.3 * 20 + 0.7 * 50) + 10, 3)


if __name__ == "__main__":
    unittest.main()
