"""Runs the command as a user would. CTest names it in $RAVINE, and the launcher in $MPIEXEC."""

import json
import os
import re
import runpy
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RAVINE = os.environ.get("RAVINE", ROOT / "build" / "ravine")
DATA = runpy.run_path(str(ROOT / "scripts" / "bench" / "public_data.py"))["DATA"]
GRID = ROOT / "examples" / "grid" / "grid.cor"
# The optima are those of the extensive forms, by HiGHS's simplex method.
GRID_OPTIMUM = 32171.993372
AWKWARD = {
    "capacity": 3602.83588429,
    "equality": -1852.73958316,
    "no_interior": 3964.95399846,
    "badly_scaled": 3602.83588429,
    "costly_capacity": 1996788951.96,
    "bounded_by_blocks": -19110354.0378,
    "jointly_infeasible": "infeasible",
    "unbounded": "unbounded",
}
QUADRATIC = {"quadratic": 9410.33153482, "quadratic_cross": 6007.43226982}
PATIENCE_SECONDS = 120
SKIPPED = 77
# What Open MPI says of an exit status. Version 5 cannot be told to keep it to itself.
LAUNCHER_NOTICE = re.compile(r"(?s)-{40,}\n(?:(?!-{40}).)*?non-zero.*?-{40,}\n")
# Some reference values have only eight digits.
REFERENCE_TOLERANCE = 2e-7


def awkward(name):
    return ROOT / "tests" / "models" / "awkward" / f"{name}.cor"


def start(*arguments, ranks=0, shell=None):
    """With no ranks, the command runs without a launcher. In a `shell` script it is "$@"."""
    launcher = [os.environ.get("MPIEXEC", "mpiexec"), "-n", ranks] if ranks else []
    wrapper = ["bash", "-c", shell, "bash"] if shell else []
    # A sanitizer's own exit status is 1, which here means "not optimal". MPI libraries leak.
    sanitizers = {
        "ASAN_OPTIONS": f"exitcode=99:detect_leaks={int(not ranks)}",
        "UBSAN_OPTIONS": "exitcode=99",
    }
    return subprocess.Popen(
        [str(word) for word in (*wrapper, *launcher, RAVINE, *arguments)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | sanitizers,
    )


def finish(process):
    try:
        output, errors = process.communicate(timeout=PATIENCE_SECONDS)
    except subprocess.TimeoutExpired:
        process.terminate()
        raise
    errors = LAUNCHER_NOTICE.sub("", errors)
    return subprocess.CompletedProcess(process.args, process.returncode, output, errors)


def run(*arguments, ranks=0, shell=None):
    return finish(start(*arguments, ranks=ranks, shell=shell))


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def result_of(self, ended):
        self.assertIn(ended.returncode, (0, 1), ended.stderr)
        result = json.loads(ended.stdout, parse_constant=self.fail)
        self.assertEqual(ended.returncode, 0 if result["status"] == "optimal" else 1)
        return result

    def solve(self, *arguments, ranks=0):
        return self.result_of(run("solve", *arguments, "--json", "-", ranks=ranks))

    def assert_brackets(self, result, optimum):
        """Whatever the status, a reported bound is true and a reported point is feasible."""
        sign, scale = -1 if result["sense"] == "max" else 1, max(1, abs(optimum))
        if result["bound"] is not None:
            self.assertLessEqual(sign * (result["bound"] - optimum), REFERENCE_TOLERANCE * scale)
        if result["objective"] is not None and result["max_violation"] <= 1e-6:
            self.assertGreaterEqual(sign * (result["objective"] - optimum), -2e-6 * scale)

    def assert_answer(self, result, expected):
        """`expected` is an optimum or another status."""
        self.assertEqual(result["status"], expected if isinstance(expected, str) else "optimal")
        if isinstance(expected, str):
            return
        self.assert_brackets(result, expected)
        objective = result["objective"]
        self.assertAlmostEqual(objective, expected, delta=2e-6 * max(1, abs(expected)))
        self.assertAlmostEqual(objective, result["bound"], delta=1.001e-6 * max(1, abs(objective)))
        self.assertLessEqual(result["max_violation"], 1e-6)

    def assert_refused(self, ended, pattern):
        self.assertEqual(ended.returncode, 2, ended.stderr)
        self.assertEqual(len(ended.stderr.splitlines()), 1, ended.stderr)
        self.assertRegex(ended.stderr, pattern)
