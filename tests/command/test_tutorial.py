"""Runs the commands of docs/tutorial.md in one shell, and looks for the output that it shows."""

import math
import os
import re
import shlex
import shutil
import unittest
from pathlib import Path

from harness import RAVINE, ROOT, CommandTest, run

STEP = re.compile(r"(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?")
# The path to the answer hangs on rounding, and the answer does not.
SWEEP_LINE = re.compile(r" +\d+ +\S+e[+-]\d\d ")
END_OF_STEP = "step ended with "


def same_word(shown, printed):
    try:
        return math.isclose(float(shown), float(printed), rel_tol=1e-5, abs_tol=1e-4)
    except ValueError:
        return shown == printed


def same_line(shown, printed):
    if SWEEP_LINE.match(shown):
        return bool(SWEEP_LINE.match(printed)) and len(shown.split()) == len(printed.split())
    return len(shown.split()) == len(printed.split()) and all(
        map(same_word, shown.split(), printed.split())
    )


class Tutorial(CommandTest):
    def follow(self, steps):
        """Returns each step's output and exit status, from a stand-in for the source tree."""
        (self.folder / "examples").symlink_to(ROOT / "examples")
        (self.folder / "build").mkdir()
        (self.folder / "build" / "ravine").symlink_to(Path(RAVINE).resolve())
        launcher = shutil.which(os.environ.get("MPIEXEC", "mpiexec"))
        script = f"""exec 2>&1; cd {shlex.quote(str(self.folder))} || exit
            mpirun() {{ ASAN_OPTIONS=detect_leaks=0 {shlex.quote(launcher)} "$@"; }}\n"""
        script += "".join(f'{commands}echo "{END_OF_STEP}$?"\n' for commands, _ in steps)
        return re.findall(rf"(?s)(.*?){END_OF_STEP}(\d+)\n", run(shell=script).stdout)

    def test_every_step(self):
        page = (ROOT / "docs" / "tutorial.md").read_text()
        steps = STEP.findall(page)
        self.assertEqual(sum(bool(shown) for _, shown in steps), page.count("```text"))
        self.assertTrue(steps)
        for (commands, shown), (output, status) in zip(steps, self.follow(steps), strict=True):
            with self.subTest(commands):
                self.assertEqual(int(status), int("# exit status 1" in commands), output)
                printed = output.splitlines()
                for line in filter(None, shown.splitlines()):
                    found = any(same_line(line, other) for other in printed)
                    self.assertTrue(found, f"no line like\n{line}\nin\n{output}")


if __name__ == "__main__":
    unittest.main()
