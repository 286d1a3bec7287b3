"""Claims on models in awkward units, and the coefficients that a low start ends with."""

import random
import re
import shutil
import unittest

from harness import AWKWARD, ROOT, CommandTest, awkward, run

TRAPS = ROOT / "tests" / "models" / "traps"
# By HiGHS on the whole model.
ANSWERS = {
    "cheap": 22.28,
    "units_stall_a": 392.907708333,
    "units_optimal_low": 193.133333333,
    "units_infeasible": "infeasible",
}


class Traps(CommandTest):
    def test_each_has_its_answer_and_passes_the_check(self):
        solution = self.folder / "found.sol"
        for name, expected in ANSWERS.items():
            for ranks in (0, 2):
                with self.subTest(name, ranks=ranks):
                    model = TRAPS / f"{name}.lp"
                    result = self.solve(model, "--solution", solution, ranks=ranks)
                    self.assert_answer(result, expected)
                    self.assertEqual(run("check", model, solution).returncode, 0)

    def test_a_miss_that_is_noise_does_not_lower_the_cost(self):
        """The second scenario starts from the first one's basis, in which its shortage is just
        under zero. At a million a unit, that would be a gain."""
        core = self.folder / "costly.cor"
        core.write_text(
            "NAME\nROWS\n N c\n E need\nCOLUMNS\n x c 1 need 1\n short c 1e6 need 1\n"
            " spare need -1\nBOUNDS\n FX b x 1\nENDATA\n"
        )
        core.with_suffix(".tim").write_text("TIME\nPERIODS\n x c one\n short need two\nENDATA\n")
        for miss in (1e-9, 1e-10, 1e-11):
            core.with_suffix(".sto").write_text(
                f"STOCH\nINDEP DISCRETE\n rhs need 2 1e-7\n rhs need {1 - miss} 0.9999999\nENDATA\n"
            )
            with self.subTest(miss):
                self.assert_answer(self.solve(core), 1.1)

    def test_a_huge_dual_does_not_hide_a_reduced_cost(self):
        """The optimum is -1000. The row `idle` costs nothing at any dual."""
        model, solution = self.folder / "idle.lp", self.folder / "false.sol"
        model.write_text("min\n - a\nst\n cap: a - b <= 0\n top: b <= 1000\n idle: c <= 0\nend\n")
        run("solve", model, "--solution", solution)
        head = solution.read_text().split("result status")[0]
        results = "result status limit\nresult values no\nresult duals yes\nresult bound -999.5\n"
        body = re.sub(r"(?m)^(variable|dual|result) .*\n", "", solution.read_text()[len(head) :])
        body = body.replace("\nend", "\ndual cap 0\ndual top 0\ndual idle -1e15\nend")
        solution.write_text(head + results + body)
        ended = run("check", model, solution)
        self.assertEqual(ended.returncode, 1, ended.stderr)
        self.assertRegex(ended.stderr, "variable a .*too large to be rounding")

    def test_the_check_rejects_false_optima(self):
        causes = {"cheap": "reduced cost of variable coal", "units_optimal_low": "y0_7 .* violated"}
        for name, cause in causes.items():
            ended = run("check", TRAPS / f"{name}.lp", TRAPS / f"{name}-false.sol")
            self.assertEqual(ended.returncode, 1)
            self.assertRegex(ended.stderr, cause)


def write_worst_case(core, rng):
    """Builds plants for the least cost in the worst of four scenarios, with costs in billions."""
    plants, hours = range(12), range(12)
    lines = ["NAME", "ROWS", " N cost", " L worst"] + [f" G need{h}" for h in hours]
    lines += [f" L cap{p}_{h}" for p in plants for h in hours] + ["COLUMNS", " t cost 1 worst -1"]
    for p in plants:
        lines.append(f" x{p} cost {10 ** rng.uniform(4, 6)}")
        lines += [f" x{p} cap{p}_{h} {-rng.random()}" for h in hours]
    for p in plants:
        for h in hours:
            lines += [f" y{p}_{h} need{h} 1 cap{p}_{h} 1", f" y{p}_{h} worst {1e4 * p}"]
    lines += [f" lost{h} need{h} 1 worst 1e9" for h in hours]
    core.write_text("\n".join([*lines, "ENDATA\n"]))
    core.with_suffix(".tim").write_text("TIME\nPERIODS\n t cost one\n y0_0 worst two\nENDATA\n")
    lines = ["STOCH", "BLOCKS DISCRETE"]
    for _ in range(4):
        lines += [" BL demand two 0.25"] + [f" rhs need{h} {rng.uniform(1e4, 1e5)}" for h in hours]
    core.with_suffix(".sto").write_text("\n".join([*lines, "ENDATA\n"]))


class Rounding(CommandTest):
    def test_a_minimum_that_rounding_puts_outside_does_not_stall(self):
        core, solution = self.folder / "worst.cor", self.folder / "found.sol"
        for seed in range(100, 140):
            with self.subTest(seed):
                write_worst_case(core, random.Random(seed))
                self.assertEqual(self.solve(core, "--solution", solution)["status"], "optimal")
                self.assertEqual(run("check", core, solution).returncode, 0)


class Coefficients(CommandTest):
    def perturbed(self, name, seed):
        """A copy whose random right-hand sides differ in their last digits."""
        draw = random.Random(seed)
        for ending in (".cor", ".tim"):
            shutil.copy(awkward(name).with_suffix(ending), self.folder / f"copy{ending}")
        lines = [
            line.split() for line in awkward(name).with_suffix(".sto").read_text().splitlines()
        ]
        text = ""
        for words in lines:
            if words[0] == "RHS":
                words[2] = repr(float(words[2]) * (1 + seed * draw.uniform(-1e-13, 1e-13)))
            text += " " * (words[0] in ("RHS", "SC")) + " ".join(words) + "\n"
        (self.folder / "copy.sto").write_text(text)
        return self.folder / "copy.cor"

    def test_a_low_start_ends_within_a_hundred_times_what_is_needed(self):
        """A hundredth of the last coefficient, held fixed, must be too low to find the optimum."""
        for name, expected in AWKWARD.items():
            for seed, start in enumerate(() if isinstance(expected, str) else (1e-8, 3e-5, 1e-2)):
                with self.subTest(name, start=start):
                    model = self.perturbed(name, seed)
                    result = self.solve(model, "--penalty", start)
                    self.assert_answer(result, expected)
                    lower = ("--penalty", result["largest_penalty"] / 100)
                    held = self.solve(model, "--penalty-rule", "fixed", *lower)
                    self.assertEqual(held["status"], "stalled")

    def test_the_direct_scheme_recovers_from_a_low_start(self):
        for seed in range(3):
            model = self.perturbed("equality", seed)
            result = self.solve(model, "--method", "ralg-direct", "--penalty", 1e-6)
            self.assert_answer(result, AWKWARD["equality"])


if __name__ == "__main__":
    unittest.main()
