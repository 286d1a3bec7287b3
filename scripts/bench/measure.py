"""Whole-process time and peak memory of a command, alone or on MPI ranks."""

import contextlib
import json
import os
import re
import select
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
RAVINE = Path(os.environ.get("RAVINE_BUILD", ROOT / "build")) / "ravine"
ENVIRONMENT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
# A run is stopped before it can push the machine into swap or the kernel's killer.
MEMORY_RESERVE = 0.15
WATCH_SECONDS = 1.0


@dataclass
class Measurement:
    seconds: float
    megabytes: float  # each rank's peak resident set, summed; the launcher is left out
    stopped: str  # "", "time" or "memory"; after a stop both figures are lower bounds
    output: str


def proc_number(path: str, field: str) -> int:
    with contextlib.suppress(OSError):
        if found := re.search(rf"^{field}:\s*(\d+)", Path(path).read_text(), re.MULTILINE):
            return int(found[1])
    return 0


def descendants(root: int) -> dict[int, int]:
    """The parent of each process below `root`."""
    parents = {
        int(entry): proc_number(f"/proc/{entry}/status", "PPid")
        for entry in os.listdir("/proc")
        if entry.isdigit()
    }
    family: dict[int, int] = {}
    generation = {root}
    while generation:
        children = {pid: parent for pid, parent in parents.items() if parent in generation}
        family |= children
        generation = set(children)
    return family


def kilobytes_so_far(root: int) -> int:
    family = descendants(root)
    ranks = family.keys() - family.values()
    return sum(proc_number(f"/proc/{pid}/status", "VmHWM") for pid in ranks)


def watch(process: subprocess.Popen[bytes], deadline: float) -> str:
    """Returns when the process ends, or with the reason to stop it."""
    reserve = MEMORY_RESERVE * proc_number("/proc/meminfo", "MemTotal")
    with open(os.pidfd_open(process.pid)) as ending:
        while (left := deadline - time.monotonic()) > 0:
            if select.select([ending], [], [], min(left, WATCH_SECONDS))[0]:
                return ""
            if proc_number("/proc/meminfo", "MemAvailable") < reserve:
                return "memory"
    return "time"


def stop(process: subprocess.Popen[bytes]) -> None:
    """Kills the ranks; their parents then clean up and end by themselves."""
    family = descendants(process.pid)
    for pid in family.keys() - family.values():
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)


def measure(command: Sequence[str | Path], ranks: int, limit: float) -> Measurement:
    """One rank runs without a launcher."""
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    with tempfile.NamedTemporaryFile("r") as peaks, tempfile.TemporaryFile() as log:
        timer = ["/usr/bin/time", "--quiet", "--append", "--format=%M", f"--output={peaks.name}"]
        start = time.monotonic()
        with subprocess.Popen(
            [*launcher, *timer, *command],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            env=os.environ | ENVIRONMENT,
        ) as process:
            stopped = watch(process, start + limit)
            seconds = time.monotonic() - start
            kilobytes = kilobytes_so_far(process.pid) if stopped else 0
            if stopped:
                stop(process)
        kilobytes = kilobytes or sum(int(line) for line in peaks)
        log.seek(0)
        return Measurement(seconds, kilobytes / 1024, stopped, log.read().decode(errors="replace"))


def solve(
    arguments: Sequence[str | Path], ranks: int, limit: float, repeats: int
) -> tuple[Measurement, dict[str, Any]]:
    """The run of `ravine solve` with the median time, and its JSON result or {}."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "result.json"
            run = measure([RAVINE, "solve", *arguments, "--quiet", "--json", path], ranks, limit)
            runs.append((run, json.loads(path.read_text()) if path.exists() else {}))
        if run.stopped:
            break
    return sorted(runs, key=lambda pair: pair[0].seconds)[len(runs) // 2]


def hardware() -> str:
    found = re.search(r"^model name\s*:\s*(.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    gigabytes = proc_number("/proc/meminfo", "MemTotal") / 2**20
    return (
        f"{found[1] if found else os.uname().machine}, {os.cpu_count()} cores, {gigabytes:.0f} GB"
    )


def table(heading: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Markdown, with every column but the first aligned to the right."""
    rule = ["---", *["---:"] * (len(heading) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in [heading, rule, *rows])
