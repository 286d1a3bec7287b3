"""scripts/bench/make_models.py, on a folder that holds one small model to sample."""

import json
import os
import subprocess
import sys
import unittest

from harness import ROOT, CommandTest, run

# Stock costs 1, and a unit short 4. A demand of 20 has probability 0, so no sample may hold it.
SOURCE = {
    "cor": "NAME\nROWS\n N c\n G need\nCOLUMNS\n x c 1 need 1\n y c 4 need 1\nENDATA\n",
    "tim": "TIME\nPERIODS\n x c one\n y need two\nENDATA\n",
    "sto": "STOCH\nINDEP DISCRETE\n RHS need 10 1\n RHS need 20 0\nENDATA\n",
}


class MakeModels(CommandTest):
    def test_it_writes_what_is_missing(self):
        (self.folder / "smps" / "ssn_lsw").mkdir(parents=True)
        for ending, text in SOURCE.items():
            (self.folder / "smps" / "ssn_lsw" / f"ssn_lsw.{ending}").write_text(text)
        kept = self.folder / "wide" / "wide_1000.cor"
        kept.parent.mkdir()
        kept.write_text("mine")
        ended = subprocess.run(
            [sys.executable, ROOT / "scripts" / "bench" / "make_models.py"],
            env=os.environ | {"RAVINE_DATA": str(self.folder)},
            capture_output=True,
            text=True,
            check=False,
        )
        self.assertEqual(ended.returncode, 1)
        self.assertRegex(ended.stderr, r"^20term is skipped.*\nstorm is skipped.*\n$")
        self.assertEqual(kept.read_text(), "mine")
        result = self.solve(self.folder / "sampled" / "ssn-100" / "ssn-100.cor")
        self.assert_answer(result, 10)
        self.assertEqual(result["blocks"], 100)
        wide = json.loads(run("info", kept.with_name("wide_200.cor"), "--json", "-").stdout)
        self.assertEqual(wide["linking_variables"], 200)
        self.assertEqual(
            wide["extensive_form"], {"rows": 12001, "columns": 52200, "entries": 108000}
        )


if __name__ == "__main__":
    unittest.main()
