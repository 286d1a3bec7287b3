"""Files as people save them, and `ravine convert`."""

import bz2
import gzip
import json
import lzma
import shlex
import unittest

from harness import ROOT, CommandTest, run

KIOSK = ROOT / "tests" / "models" / "formats" / "kiosk.cor"
KIOSK_OPTIMUM = -115
PLANTS = ROOT / "examples" / "plants" / "plants.lp"
PLANTS_OPTIMUM = 4525 / 3


class FormatsTest(CommandTest):
    def save(self, ending, encoding, pack=bytes):
        text = KIOSK.with_suffix(ending[:4].lower()).read_text().replace("order", "café€")
        path = self.folder / f"kiosk{ending}"
        path.write_bytes(pack(text.replace("\n", "\r\n\r\n").encode(encoding)))
        return path

    def pipe(self, data, *arguments):
        path = self.folder / "piped"
        path.write_bytes(data)
        return run(*arguments, shell=f'cat {shlex.quote(str(path))} | "$@"')

    def test_each_file_of_a_triple_may_be_saved_in_its_own_way(self):
        self.save(".COR.bz2", "cp1252", bz2.compress)
        self.save(".Time.xz", "utf-8-sig", lzma.compress)
        result = self.solve(self.save(".STO.GZ", "utf-16", gzip.compress))
        self.assert_answer(result, KIOSK_OPTIMUM)
        self.assertEqual(list(result["linking"]), ["café€"])

    def test_a_model_may_come_through_a_pipe(self):
        text = PLANTS.read_bytes()
        whole = run("convert", PLANTS, "-").stdout.encode()
        for path, data in (("-", text), ("/dev/stdin", lzma.compress(text)), ("-", whole)):
            ended = self.pipe(data, "solve", path, "--json", "-")
            self.assert_answer(self.result_of(ended), PLANTS_OPTIMUM)
        ended = self.pipe(text, "info", "-", "--dec", PLANTS.with_suffix(".dec"), "--json", "-")
        self.assertEqual(json.loads(ended.stdout)["blocks"], 2)

    def test_a_decision_may_come_through_a_pipe(self):
        ended = self.pipe(b"name;value\norder;10,5\n", "evaluate", KIOSK, "-", "--json", "-")
        self.assertAlmostEqual(json.loads(ended.stdout)["objective"], (2 - 5.2) * 10.5)

    def test_what_a_pipe_cannot_serve_is_refused(self):
        self.assert_refused(self.pipe(b"min x\n", "solve", "-"), "^standard input:1: ")
        self.assert_refused(self.pipe(b"{}", "solve", "-"), "has several files")
        self.assert_refused(run("solve", "-", ranks=2), "run on one rank")

    def test_the_extensive_form_is_written_once_and_has_the_same_optimum(self):
        ended = run("convert", KIOSK, "-", ranks=2)
        self.assertEqual(ended.returncode, 0, ended.stderr)
        self.assertEqual(ended.stdout.count("ENDATA"), 1)
        path = self.folder / "whole.mps"
        path.write_text(ended.stdout)
        self.assert_answer(self.solve(path), KIOSK_OPTIMUM)

    def test_convert_reports_as_json_and_writes_nothing_but_mps(self):
        path = self.folder / "whole.mps"
        result = json.loads(run("convert", KIOSK, path, "--json", "-").stdout)
        self.assertEqual(result["extensive_form"], {"rows": 7, "columns": 4, "entries": 10})
        ended = run("convert", KIOSK, path, "--json", f"{self.folder}/./whole.mps")
        self.assert_refused(ended, "the same file")
        self.assertIn("ENDATA", path.read_text())
        self.assert_refused(run("convert", KIOSK, self.folder / "whole.lp"), "not as CPLEX LP")
        self.assertIn("plain text", run("convert", KIOSK, self.folder / "whole.mps.xz").stderr)

    def test_a_seed_without_a_sample_gets_a_warning(self):
        self.assertEqual(run("solve", KIOSK, "--seed", 3, ranks=2).stderr.count("no effect"), 1)
        self.assertEqual(run("info", KIOSK, "--seed", 3, "--scenarios", 5).stderr, "")


if __name__ == "__main__":
    unittest.main()
