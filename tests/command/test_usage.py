"""The command line, its help, and paths that cannot be written."""

import os
import re
import shutil
import unittest

from harness import GRID, ROOT, CommandTest, awkward, run

OUTPUTS = ("--json", "--trace", "--solution", "--checkpoint")


class Usage(CommandTest):
    def test_version(self):
        for arguments in (["--version"], ["solve", "--version"]):
            self.assertRegex(run(*arguments).stdout, r"\Aravine \d+\.\d+\.\d+\n\Z")

    def test_every_command_has_help(self):
        commands = re.findall(r"^  ([a-z]+) ", run("--help").stdout, re.MULTILINE)
        self.assertLessEqual({"solve", "info", "convert", "check", "minimize"}, set(commands))
        for command in commands:
            ended = run(command, "--help")
            self.assertEqual((ended.returncode, ended.stderr), (0, ""))
            self.assertIn(f"Usage: ravine {command}", ended.stdout)

    def test_the_manual_has_the_options_as_the_help_prints_them(self):
        manual = (ROOT / "docs" / "command.md").read_text()
        printed = run("solve", "--help").stdout
        self.assertEqual(re.search(r"(?s)```text\n(Usage: .*?)```", manual)[1], printed)

    def test_no_arguments(self):
        ended = run()
        self.assertEqual((ended.returncode, ended.stdout), (2, ""))
        self.assertIn("Usage:", ended.stderr)

    def test_mistakes(self):
        for arguments, pattern in [
            (["slove"], "unknown command 'slove'"),
            ([GRID], "'ravine solve .*grid.cor' solves it"),
            (["solve", "-q", GRID], "unexpected argument '-q'"),
            (["info", GRID, "--write-dec"], "--write-dec needs a value"),
            (["info", GRID, "--write-svg", "--quiet"], "--write-svg needs a value"),
            (["solve", GRID.parent], "name the model's file"),
            (["solve", ROOT / "examples/plants/plants.dec"], "name the MPS or LP file"),
            (["solve", ROOT / "examples/transport/three_by_four.csv"], "ravine transport"),
            (["solve"], "an argument is missing"),
            (["solve", GRID, "extra"], "unexpected argument 'extra'"),
            (["solve", GRID, "--colour"], "unknown option --colour"),
            (["solve", GRID, "--gap"], "--gap needs a value"),
            (["solve", GRID, "--gap=-1"], "--gap takes a number"),
            (["solve", GRID, "--treatment", "soft"], r"sum\|max"),
            (["solve", self.folder / "absent.mps", "--method", "guess"], "--method .*'guess'"),
            (["solve", GRID, "--checkpoint", "-"], "needs a file"),
            (["solve", self.folder / "absent.mps"], r"absent\.mps.*No such file"),
        ]:
            with self.subTest(pattern):
                self.assert_refused(run(*arguments), pattern)


class Outputs(CommandTest):
    def test_an_unwritable_path_is_refused_before_the_solve(self):
        for option in OUTPUTS:
            for path in (self.folder / "absent" / "file", self.folder):
                ended = run("solve", GRID, option, path)
                self.assert_refused(ended, f"^{path}: cannot write")
                self.assertNotIn("sweep", ended.stdout)
        self.assertEqual(os.listdir(self.folder), [])

    def test_an_input_is_never_replaced(self):
        for path in GRID.parent.glob("grid.*"):
            shutil.copy(path, self.folder)
        (self.folder / "link").symlink_to("grid.sto")
        for option, name in zip(
            OUTPUTS, ("grid.cor", "grid.tim", "./grid.sto", "link"), strict=True
        ):
            ended = run("solve", self.folder / "grid.cor", option, f"{self.folder}/{name}")
            self.assert_refused(ended, "it is an input")
        for path in GRID.parent.glob("grid.*"):
            self.assertEqual((self.folder / path.name).read_bytes(), path.read_bytes())

    def test_two_outputs_cannot_share_a_file(self):
        for first, second in ((self.folder / "out", f"{self.folder}/./out"), ("-", "/dev/stdout")):
            ended = run("solve", GRID, "--json", first, "--trace", second)
            self.assert_refused(ended, "--json and --trace name the same file")

    def test_nor_can_two_outputs_of_info(self):
        pairs = ["--write-dec", "--write-svg"], ["--write-dec", "--json"], ["--write-svg", "--json"]
        for name, (first, second) in enumerate(pairs):
            paths = f"{self.folder}/{name}", f"{self.folder}/./{name}"
            ended = run("info", awkward("capacity"), first, paths[0], second, paths[1])
            self.assert_refused(ended, "name the same file")

    def test_outputs_may_share_a_device(self):
        ended = run("solve", awkward("capacity"), "--json", os.devnull, "--trace", os.devnull)
        self.assertEqual(ended.returncode, 0, ended.stderr)

    def test_a_full_disk_is_a_failure_of_the_system(self):
        ended = run("solve", awkward("capacity"), "--json", "/dev/full")
        self.assertEqual(ended.returncode, 3)
        self.assertIn("/dev/full: cannot write: No space left", ended.stderr)


if __name__ == "__main__":
    unittest.main()
