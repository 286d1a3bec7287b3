"""Signals, checkpoints, and runs that are killed and resumed."""

import contextlib
import os
import random
import shutil
import signal
import time
import unittest
from pathlib import Path

from harness import GRID, GRID_OPTIMUM, CommandTest, awkward, finish, run, start

SAMPLE = (GRID, "--scenarios", 100)
OPTIMUM = 28882.643094  # of its extensive form, by HiGHS
# Hundreds of cheap sweeps, so that a signal arrives in the middle of the run.
SLOW = ("--method", "ralg-direct")


def wait_for_sweep(process, number, stream):
    for line in stream:
        if line.split()[:1] == [str(number)]:
            return
    raise AssertionError(f"no sweep {number}: {finish(process)}")


def ranks_of(process):
    """The processes that run the command for `process`, which may be their launcher."""
    found, family = [], [process.pid]
    for pid in family:
        with contextlib.suppress(OSError):
            for children in Path(f"/proc/{pid}/task").glob("*/children"):
                family += map(int, children.read_text().split())
            if Path(f"/proc/{pid}/exe").resolve().name == "ravine":
                found.append(pid)
    return found


class Restart(CommandTest):
    def setUp(self):
        super().setUp()
        self.checkpoint = self.folder / "run.ckpt"

    def start_solve(self, *options, model=SAMPLE, ranks=0):
        process = start(
            "solve", *model, "--json", "-", "--checkpoint", self.checkpoint, *options, ranks=ranks
        )
        self.addCleanup(process.terminate)
        return process

    def assert_resumes(self, ranks=0):
        result = self.solve(*SAMPLE, "--resume", self.checkpoint, ranks=ranks)
        self.assert_answer(result, OPTIMUM)
        return result

    def interrupt(self, number, ranks=0):
        self.checkpoint.unlink(missing_ok=True)
        process = self.start_solve(*SLOW, ranks=ranks)
        wait_for_sweep(process, 3, process.stderr)
        os.kill(ranks_of(process)[-1], number)
        result = self.result_of(finish(process))
        self.assertEqual(result["status"], "interrupted")
        self.assertIsNotNone(result["bound"])
        self.assert_brackets(result, OPTIMUM)
        self.assert_resumes()

    def test_a_signal_saves_and_ends_a_run_without_a_launcher(self):
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR2):
            with self.subTest(number.name):
                self.interrupt(number)

    def test_a_warning_to_one_rank_saves_and_ends_them_all(self):
        self.interrupt(signal.SIGUSR2, ranks=2)

    def test_sigusr1_saves_and_goes_on(self):
        process = self.start_solve(*SLOW, model=[GRID])
        wait_for_sweep(process, 1, process.stderr)
        self.assertFalse(self.checkpoint.exists())
        process.send_signal(signal.SIGUSR1)
        while not self.checkpoint.exists():
            self.assertTrue(process.stderr.readline(), "the run ended without a checkpoint")
        for _ in range(100):
            self.assertTrue(process.stderr.readline(), "the run ended at its checkpoint")
        process.kill()
        finish(process)
        self.assert_answer(self.solve(GRID, "--resume", self.checkpoint), GRID_OPTIMUM)

    def test_a_limit_ends_a_long_reading(self):
        self.checkpoint.write_text("from an earlier run")
        comments = 'yes "\\ a comment" | head -n 10000 || exit'
        trickle = (
            f'{{ echo Minimize; for i in $(seq 300); do {comments}; sleep 0.1; done; }} | "$@"'
        )
        options = ("--time-limit", 0.1, "--checkpoint", self.checkpoint, "--json", "-")
        result = self.result_of(run("solve", "-", *options, shell=trickle))
        self.assertEqual((result["status"], result["bound"], result["blocks"]), ("limit", None, 0))
        self.assertEqual(self.checkpoint.read_text(), "from an earlier run")

    def test_a_signal_during_reading_is_kept(self):
        for ending in (".cor", ".tim"):
            shutil.copy(GRID.with_suffix(ending), self.folder)
        os.mkfifo(self.folder / "grid.sto")
        process = self.start_solve(model=[self.folder / "grid.cor"])
        with open(self.folder / "grid.sto", "w") as stoch:
            process.send_signal(signal.SIGUSR1)
            process.send_signal(signal.SIGINT)
            self.assertIn("Stopping", process.stderr.readline())
            stoch.write(GRID.with_suffix(".sto").read_text())
        self.assertEqual(self.result_of(finish(process))["status"], "interrupted")

    def test_runs_killed_at_random_resume_on_other_ranks(self):
        draw = random.Random(5)
        for before, after in ((0, 2), (2, 3), (3, 0), (0, 0), (0, 0), (0, 0)):
            self.checkpoint.unlink(missing_ok=True)
            process = self.start_solve("--checkpoint-interval", 0, ranks=before)
            wait_for_sweep(process, draw.randint(2, 10), process.stderr)
            time.sleep(draw.uniform(0, 0.003))
            for pid in ranks_of(process):
                with contextlib.suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            finish(process)
            self.assert_resumes(ranks=after)

    def test_a_run_resumed_three_sweeps_before_its_end_needs_at_most_eight(self):
        limit = self.solve(*SAMPLE)["sweeps"] - 3
        self.solve(*SAMPLE, "--sweep-limit", limit, "--checkpoint", self.checkpoint)
        self.assertLessEqual(self.assert_resumes(ranks=2)["sweeps"], 8)

    def test_a_checkpoint_that_does_not_fit_is_refused_and_left_alone(self):
        sample = (GRID, "--scenarios", 20)
        self.solve(*sample, "--sweep-limit", 2, "--checkpoint", self.checkpoint)
        whole = self.checkpoint.read_bytes()
        middle = len(whole) // 2
        flipped = whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]
        for model, content in [
            ((*sample, "--seed", 2), whole),
            ((awkward("capacity"),), whole),
            (sample, flipped),
            (sample, whole[:middle]),
            (sample, b""),
        ]:
            self.checkpoint.write_bytes(content)
            ended = run(
                "solve", *model, "--resume", self.checkpoint, "--checkpoint", self.checkpoint
            )
            self.assert_refused(ended, r"run\.ckpt")
            self.assertEqual(self.checkpoint.read_bytes(), content)


if __name__ == "__main__":
    unittest.main()
