"""`ravine minimize`."""

import csv
import json
import os
import unittest
from unittest import mock

from harness import DATA, CommandTest, run

METHODS = ("ralg", "spm", "spaclip")
TABLES = DATA / "nonsmooth"
# From Luksan and Vlcek's report.
OPTIMA = {
    "cb2": 1.9522245,
    "cb3": 2,
    "dem": -3,
    "ql": 7.2,
    "lq": -1.4142136,
    "mifflin1": -1,
    "mifflin2": -1,
    "wolfe": -8,
    "rosensuzuki": -44,
    "maxquad": -0.8414083,
    "maxq": 0,
    "maxl": 0,
    "goffin": 0,
    "mxhilb": 0,
    "l1hilb": 0,
}
WITH_DATA = {"shor": 22.600162, "tr48": -638565}


class Minimize(CommandTest):
    def minimize(self, *arguments):
        ended = run("minimize", *arguments, "--json", "-")
        self.assertIn(ended.returncode, (0, 1), ended.stderr)
        result = json.loads(ended.stdout, parse_constant=self.fail)
        self.assertEqual(ended.returncode == 0, result["status"] == "converged")
        return result

    def assert_reaches(self, optimum, *arguments):
        with self.subTest(arguments):
            result = self.minimize(*arguments)
            self.assertEqual(result["status"], "converged")
            self.assertAlmostEqual(result["objective"], optimum, delta=1e-6 * max(1, abs(optimum)))
            self.assertLess(result["max_violation"], 1e-9)

    def write_shor(self, weights="1 " * 10):
        """Ten balls about 0 and 2 e1, so the minimum is 1, at e1."""
        (self.folder / "shor_a.txt").write_bytes(
            b"\xef\xbb\xbf" + b"0 0 0 0 0\r\n2 0 0 0 0\r\n" * 5
        )
        (self.folder / "shor_b.txt").write_text(weights)

    def test_every_method_reaches_every_optimum(self):
        for name, optimum in OPTIMA.items():
            for method in METHODS:
                self.assert_reaches(optimum, name, "--method", method)

    @unittest.skipUnless(TABLES.is_dir(), "the public data is absent")
    def test_the_problems_with_public_data(self):
        for name, optimum in WITH_DATA.items():
            for method in METHODS:
                self.assert_reaches(optimum, name, "--method", method, "--data", TABLES)

    def test_the_list_has_every_optimum(self):
        rows = [line.split() for line in run("minimize", "--list").stdout.splitlines()[1:]]
        self.assertEqual(
            {row[0]: float(row[2]) for row in rows}, OPTIMA | WITH_DATA | {"ravine": 0}
        )

    def test_cells_that_norkin_and_kozyriev_left_empty(self):
        for penalty, n in (("distance", 10), ("distance", 30), ("projective", 80)):
            flags = ("--dimension", n, "--penalty-function", penalty, "--penalty", 1)
            self.assert_reaches((1.2 ** (n / 2) - 1) / 0.2, "ravine", "--row", *flags)

    def test_the_ravine_function_in_other_shapes(self):
        self.assert_reaches(0, "ravine", "--dimension", 60)
        self.assert_reaches(0, "ravine", "--box", "--line-search", "exact")
        self.assert_reaches(1 + 1.2 / 2, "ravine", "--dimension", 3, "--row", "--method", "spm")

    def test_a_run_that_rounding_stops_is_not_called_converged(self):
        self.assertEqual(self.minimize("ravine", "--dimension", 125)["status"], "stalled")

    def test_each_parameter_of_the_r_algorithm_acts(self):
        flags = ["--dilation=4", "--step-shrink=0.7", "--step-growth=2", "--growth-interval=1"]
        flags += ["--line-search=exact", "--first-step=9", "--tolerance=1e-3", "--quiet"]
        self.assertEqual(len({self.minimize("maxquad", flag)["objective"] for flag in flags}), 8)

    def test_the_trace_follows_the_run(self):
        trace = self.folder / "trace.csv"
        result = self.minimize("maxq", "--trace", trace, "--iteration-limit", 25)
        rows = list(csv.DictReader(trace.read_text().splitlines()))
        self.assertEqual((result["status"], result["format"]), ("limit", 1))
        self.assertEqual([int(row["iteration"]) for row in rows], list(range(1, 26)))
        self.assertEqual(float(rows[-1]["objective"]), result["objective"])
        self.assertEqual(max(x * x for x in result["x"]), result["objective"])

    def test_data_is_found_by_folder_file_or_environment(self):
        self.write_shor()
        self.assert_reaches(1, "shor", "--data", self.folder)
        self.assert_reaches(1, "shor", self.folder)
        self.assert_reaches(1, "Shor", "--data", self.folder / "shor_b.txt")
        with mock.patch.dict(os.environ, RAVINE_DATA=str(self.folder)):
            self.assert_reaches(1, "shor")
        with mock.patch.dict(os.environ, RAVINE_DATA=""):
            self.assert_refused(run("minimize", "shor"), "--data.*shor_a.txt.*shor_b.txt")

    def test_bad_data_is_refused_with_its_line(self):
        for weights, cause in (
            ("1 1\n1\n", "2: the file ends after 3"),
            ("1\n\n1,5", "3: '1,5' is not"),
            ("nan", "1: 'nan' is not"),
            ("1" * 500, "1: '1+\\?' is not"),
            ("1\n" * 11, "11: more than"),
        ):
            self.write_shor(weights)
            ended = run("minimize", "shor", "--data", self.folder)
            self.assert_refused(ended, f"shor_b.txt:{cause}")

    def test_bad_usage_is_refused_and_loses_nothing(self):
        self.write_shor()
        table, output = self.folder / "shor_b.txt", self.folder / "output"
        for arguments, cause in (
            ((), "missing"),
            (("nowhere",), "unknown problem"),
            (("cb2", self.folder), "unexpected argument"),
            (("shor", "--data"), "--data needs a value"),
            (("cb2", "--row"), "are for ravine"),
            (("ravine", "--dimension", "1e9"), "whole number"),
            (("cb2", "--method", "lshaped"), "ralg, spm or spaclip"),
            (("cb2", "--scenarios", 3), "does not take"),
            (("cb2", "--json", output, "--trace", output), "same file"),
            (("cb2", "--json", output / "result.json"), "result.json"),
            (("tr48", "--data", self.folder), "tr48_a.txt: cannot open"),
            (("shor", "--data", self.folder, "--json", table), "also named as an output"),
        ):
            self.assert_refused(run("minimize", *arguments), cause)
        self.assertEqual(table.read_text(), "1 " * 10)


if __name__ == "__main__":
    unittest.main()
