"""Usage: scripts/tidy.py BUILD_FOLDER FILE.c...

Runs clang-tidy on every core, and leaves out a file that has already passed exactly as it is: with
the same text, headers, flags, checks and clang-tidy. Those passes are remembered as empty files in
~/.cache/ravine-tidy, which may be deleted at any time.
"""

import functools
import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "ravine-tidy"
FILES_A_PROCESS = 8  # clang-tidy takes about as long to start as to check a short file


@dataclass
class Source:
    path: Path
    stamp: Path | None  # None where its headers are not known
    alone: bool  # after its first file, clang-tidy 14 loses track of va_list


def output(*command: str | Path, folder: str | Path = ROOT) -> str:
    """Empty if the command fails."""
    ended = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    return "" if ended.returncode else ended.stdout


@functools.cache
def contents(path: Path) -> bytes:
    return path.read_bytes()


@functools.cache
def checks(folder: Path) -> str:
    return output("clang-tidy", "--dump-config", folder / "any.c", "--")


def examine(path: Path, entries: list[dict[str, str]], version: str) -> Source:
    """`entries` are the ways in which the build compiles the file."""
    digest, alone = hashlib.sha256((version + checks(path.parent)).encode()), False
    for entry in entries:
        words = shlex.split(entry["command"])
        flags = words[: words.index("-o")]
        rule = output(*flags, "-M", path, folder=entry["directory"])
        if not rule:
            return Source(path, None, True)
        names = shlex.split(rule.replace("\\\n", " "))[1:]
        digest.update(str(flags + names).replace(str(ROOT), "").encode())
        for file in (Path(entry["directory"], name) for name in names):
            digest.update(contents(file))
            alone |= file.is_relative_to(ROOT) and b"va_" in contents(file)
    return Source(path, PASSED / digest.hexdigest(), alone) if entries else Source(path, None, True)


def check(build: Path, batch: list[Source]) -> bool:
    options = [] if batch[0].alone else ["--checks=-clang-analyzer-valist.*"]
    command = ["clang-tidy", "--quiet", "-p", str(build), *options, *(str(s.path) for s in batch)]
    ended = subprocess.run(command, capture_output=True, text=True)
    print(re.sub(r"(?m)^.* generated\.\n", "", ended.stdout + ended.stderr), end="", flush=True)
    for source in batch:
        if source.stamp and ended.returncode == 0:
            source.stamp.touch()
    return ended.returncode == 0


def main(build: Path, paths: list[Path]) -> int:
    PASSED.mkdir(parents=True, exist_ok=True)
    version = output("clang-tidy", "--version") + Path(__file__).read_text()
    entries: dict[Path, list[dict[str, str]]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        entries.setdefault(Path(entry["file"]).resolve(), []).append(entry)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        sources = pool.map(lambda path: examine(path, entries.get(path, []), version), paths)
        due = [source for source in sources if not (source.stamp and source.stamp.exists())]
        print(f"{len(paths) - len(due)} of {len(paths)} files have passed as they are", flush=True)
        rest = [source for source in due if not source.alone]
        batches = [rest[at : at + FILES_A_PROCESS] for at in range(0, len(rest), FILES_A_PROCESS)]
        batches += [[source] for source in due if source.alone]
        passed = list(pool.map(functools.partial(check, build), batches))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]), [Path(name).resolve() for name in sys.argv[2:]]))
