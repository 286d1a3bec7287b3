"""What a cluster brings: Slurm, whose programs are stood in for, and limits on memory."""

import json
import re
import shutil
import unittest
from pathlib import Path

from harness import AWKWARD, GRID, QUADRATIC, RAVINE, ROOT, CommandTest, awkward, run

MODEL = awkward("capacity")
SANITIZED = b"__asan_init" in Path(RAVINE).read_bytes()

# One task, without srun's own options. $WARN makes the time limit's warning wait for it.
SRUN = """#!/usr/bin/env python3
import os, signal, sys
if os.environ.get("WARN"):
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR2])
    os.kill(os.getpid(), signal.SIGUSR2)
words = sys.argv[sys.argv.index("ravine") :]
words[words.index("--scenarios") + 1] = "20"
os.execv(os.environ["PROGRAM"], words + os.environ.get("OPTIONS", "").split())
"""
SCONTROL = '#!/bin/sh\necho "$@" >>requests\n'


class SeparateProcesses(CommandTest):
    """A process that no launcher of its MPI started is alone, whatever these variables say."""

    def run_as_task(self, variables, *arguments, program='"$@"', ranks=0):
        script = f"{variables} ASAN_OPTIONS=detect_leaks=0 {program}"
        return run(*arguments, ranks=ranks, shell=script)

    def test_srun_without_pmix_is_refused_before_anything_is_written(self):
        result = self.folder / "result.json"
        ended = self.run_as_task("SLURM_STEP_NUM_TASKS=4", "solve", MODEL, "--json", result)
        self.assert_refused(ended, "^4 processes were started.*srun --mpi=pmix")
        self.assertIn(ended.stderr, (ROOT / "docs" / "clusters.md").read_text())
        self.assertEqual((ended.stdout, result.exists()), ("", False))

    def test_so_is_a_program_that_builds_its_model(self):
        example = f"'{Path(RAVINE).parent}/examples/entropy'"
        ended = self.run_as_task("SLURM_STEP_NUM_TASKS=2", program=example)
        self.assert_refused(ended, "srun --mpi=pmix")

    def test_one_task_and_a_batch_script_solve_alone(self):
        for variables in ("SLURM_STEP_NUM_TASKS=1", "SLURM_NTASKS=4"):
            ended = self.run_as_task(variables, "solve", MODEL, "--json", "-")
            self.assert_answer(self.result_of(ended), AWKWARD["capacity"])

    def test_mpirun_overrides_the_count_of_its_daemons(self):
        ended = self.run_as_task("SLURM_STEP_NUM_TASKS=3", "solve", MODEL, "--json", "-", ranks=1)
        self.assert_answer(self.result_of(ended), AWKWARD["capacity"])


class SlurmScript(CommandTest):
    def setUp(self):
        super().setUp()
        manual = (ROOT / "docs" / "clusters.md").read_text()
        job = re.search(r"(?s)```sh\n(#!/bin/bash\n#SBATCH.*?)```", manual)[1]
        for name, text in (("job", job), ("srun", SRUN), ("scontrol", SCONTROL)):
            (self.folder / name).write_text(text)
            (self.folder / name).chmod(0o755)
        for path in GRID.parent.glob("grid.*"):
            shutil.copy(path, self.folder / f"storm{path.suffix}")

    def submit(self, variables=""):
        """Returns the job's exit status, and what it asked of scontrol."""
        requests = self.folder / "requests"
        requests.write_text("")
        settings = f"PATH=$PWD:$PATH PROGRAM=$1 SLURM_JOB_ID=17 {variables}"
        ended = run(shell=f"cd '{self.folder}' && {settings} ./job")
        return ended.returncode, requests.read_text()

    def status(self):
        return json.loads((self.folder / "result.json").read_text())["status"]

    def test_a_warned_job_requeues_itself_and_then_ends(self):
        self.assertEqual(
            (self.submit("WARN=1"), self.status()), ((0, "requeue 17\n"), "interrupted")
        )
        self.assertEqual((self.submit(), self.status()), ((0, ""), "optimal"))

    def test_a_limit_is_passed_on(self):
        self.assertEqual(
            (self.submit("OPTIONS=--sweep-limit=1"), self.status()), ((1, ""), "limit")
        )

    def test_a_failure_is_passed_on_whatever_an_earlier_run_left(self):
        self.submit("WARN=1")
        (self.folder / "storm.checkpoint").write_text("damaged")
        self.assertEqual(self.submit(), (2, ""))


@unittest.skipIf(SANITIZED, "AddressSanitizer reserves more than any limit allows")
class MemoryLimits(CommandTest):
    def solve_within(self, flag, megabytes, *options):
        """A run that hangs is ended by its limit on processor time."""
        script = f'ulimit -t 20 {flag} {megabytes}000; exec env -u OPENBLAS_NUM_THREADS "$@"'
        return run("solve", awkward("quadratic"), *options, "--json", "-", shell=script)

    def test_a_run_is_right_or_out_of_memory(self):
        for flag, least, threads in (("-v", 150, 1), ("-d", 75, 1), ("-v", 150, 3)):
            for megabytes in range(least, 4000, 75):
                ended = self.solve_within(flag, megabytes, "--threads", threads)
                if ended.returncode == 0:
                    break
                self.assertEqual(ended.returncode, 3, (flag, megabytes, ended.stderr))
                self.assertIn("out of memory", ended.stderr)
            self.assert_answer(self.result_of(ended), QUADRATIC["quadratic"])
            self.assertGreater(megabytes, least)

    def test_a_master_that_cannot_fit_is_refused_before_a_sweep(self):
        names = [f"x{j}" for j in range(30000)]
        model = self.folder / "wide.lp"
        total = "\n + ".join(names)
        rows = "".join(f"r{k}: {total} + y{k} >= 1\n" for k in (1, 2))
        model.write_text(f"Minimize\n{total} + y1 + y2\nSubject To\n{rows}End\n")
        model.with_suffix(".dec").write_text("NBLOCKS 2\nBLOCK 1 r1\nBLOCK 2 r2\n")
        ended = run("solve", model, shell='ulimit -t 20 -v 4000000; exec "$@"')
        self.assertEqual(ended.returncode, 3, ended.stderr)
        self.assertRegex(ended.stderr, "30000 variables.* needs 7.2 GB")
        self.assertNotIn("sweep", ended.stdout)


if __name__ == "__main__":
    unittest.main()
