"""Outputs that name a descriptor or a link, and standard streams that cannot be written."""

import json
import os
import unittest

from harness import ROOT, CommandTest, awkward, run

MODEL = awkward("capacity")
SOLVE = ("solve", MODEL)
TABLE = ROOT / "examples" / "transport" / "three_by_four.csv"
# Each way to write a file, without the file's name, and something that the file holds.
WRITERS = [
    ((*SOLVE, "--json"), '"status": "optimal"'),
    ((*SOLVE, "--trace"), "sweep,value"),
    ((*SOLVE, "--solution"), "format ravine-solution"),
    (("convert", MODEL), "ENDATA"),
    (("info", MODEL, "--write-svg"), "</svg>"),
    (("minimize", "maxquad", "--json"), '"status": "converged"'),
]


class StreamTest(CommandTest):
    def run_in(self, script, *arguments):
        return run(*arguments, shell=f"cd '{self.folder}' && {script}")

    def read(self, name):
        return (self.folder / name).read_text()


class Descriptors(StreamTest):
    def assert_log_is_kept(self, number, arguments, text):
        script = f'{{ echo before >&{number}; "$@" && echo after >&{number}; }} {number}>log'
        self.assertEqual(self.run_in(script, *arguments).returncode, 0)
        self.assertRegex(self.read("log"), f"(?s)\\Abefore\n.*{text}.*\nafter\n\\Z")

    def test_every_writer_keeps_the_log_behind_standard_error(self):
        for arguments, text in WRITERS:
            with self.subTest(arguments):
                self.assert_log_is_kept(2, (*arguments, "/dev/stderr"), text)

    def test_every_name_of_a_descriptor(self):
        (self.folder / "link").symlink_to("/dev/stderr")
        for number, name in (
            (1, "/dev/fd/1"),
            (1, "/proc/self/fd/1"),
            (2, "link"),
            (7, "/dev/fd/7"),
        ):
            with self.subTest(name):
                self.assert_log_is_kept(number, (*SOLVE, "--json", name), '"status"')

    def test_a_descriptor_of_another_process(self):
        script = 'exec 7>>log; echo before >&7; "$@" /proc/$$/fd/7 7>&-; echo after >&7'
        self.run_in(script, *SOLVE, "--json")
        self.assertRegex(self.read("log"), r"(?s)\Abefore\n{.*}\nafter\n\Z")

    def test_the_log_makes_way_for_any_name_of_standard_output(self):
        for arguments in (("convert", MODEL), ("transport", TABLE, "--flows")):
            self.assertEqual(run(*arguments, "/dev/fd/1").stdout, run(*arguments, "-").stdout)
        for arguments in (SOLVE, ("info", MODEL), ("minimize", "maxquad"), ("transport", TABLE)):
            self.assertIsInstance(json.loads(run(*arguments, "--json", "/dev/fd/1").stdout), dict)

    def test_refusals(self):
        (self.folder / "kept").write_text("kept")
        for redirection, arguments, pattern in [
            ("", (*SOLVE, "--json", "/dev/fd/77"), "cannot write: Bad file descriptor"),
            ("<kept", (*SOLVE, "--json", "/dev/stdin"), "cannot write: Bad file descriptor"),
            ("", (*SOLVE, "--checkpoint", "/dev/stderr"), "needs a file"),
            ("", (*SOLVE, "--json", "-", "--trace", "/dev/fd/1"), "the same file"),
            (">>kept", (*SOLVE, "--json", "-", "--trace", "kept"), "the same file"),
            ("", ("info", MODEL, "--json", "-", "--write-svg", "/dev/fd/1"), "the same file"),
        ]:
            with self.subTest(arguments):
                self.assert_refused(self.run_in(f'"$@" {redirection}', *arguments), pattern)
        self.assertEqual(self.read("kept"), "kept")


class Links(StreamTest):
    def test_a_chain_of_links_leads_to_a_new_file_and_then_replaces_it(self):
        (self.folder / "inner").mkdir()
        (self.folder / "first").symlink_to(self.folder / "inner" / "second")
        (self.folder / "inner" / "second").symlink_to("target")
        for arguments, text in WRITERS[:2]:
            self.assertEqual(run(*arguments, self.folder / "first").returncode, 0)
            self.assertIn(text, self.read("inner/target"))
            self.assertTrue((self.folder / "first").is_symlink())
            self.assertTrue((self.folder / "inner" / "second").is_symlink())

    def test_refusals(self):
        links = {"loop": "loop", "astray": "absent/file", "dangling": "target"}
        for name, target in links.items():
            (self.folder / name).symlink_to(target)
        for options, pattern in [
            (["loop"], "^loop: cannot write: Too many levels"),
            (["astray"], "^astray: cannot write: No such file"),
            (["dangling", "--trace", "target"], "the same file"),
        ]:
            self.assert_refused(self.run_in('"$@"', *SOLVE, "--json", *options), pattern)
        self.assertEqual({path.name: os.readlink(path) for path in self.folder.iterdir()}, links)


class FailedWrites(StreamTest):
    def test_lost_output_is_an_error(self):
        for arguments in [
            SOLVE,
            (*SOLVE, "--sweep-limit", 1),
            (*SOLVE, "--quiet", "--json", "-"),
            ("info", MODEL),
            ("convert", MODEL, "-"),
            ("minimize", "maxquad"),
            ("transport", TABLE),
            ("--help",),
        ]:
            with self.subTest(arguments):
                ended = run(*arguments, shell='"$@" >/dev/full')
                self.assertEqual(ended.returncode, 3)
                self.assertEqual(ended.stderr.count("cannot write"), 1, ended.stderr)

    def test_the_log_of_a_closed_stream_stays_out_of_the_files(self):
        ended = self.run_in('"$@" >&-', *SOLVE, "--trace", "trace")
        self.assertEqual(ended.returncode, 3)
        self.assertRegex(self.read("trace"), r"\Asweep,.*\n(\d+,.*\n)+\Z")

    def test_a_stream_that_is_not_used_may_be_closed(self):
        self.assertEqual(run(*SOLVE, "--quiet", shell='"$@" <&- >&- 2>&-').returncode, 0)

    def test_a_limit_on_file_size_leaves_no_piece_behind(self):
        ended = self.run_in('ulimit -f 1 && "$@"', *SOLVE, "--solution", "solution")
        self.assertEqual((ended.returncode, os.listdir(self.folder)), (3, []))
        self.assertIn("File too large", ended.stderr)


if __name__ == "__main__":
    unittest.main()
