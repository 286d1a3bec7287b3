#!/usr/bin/env python3
"""Times plain MPS files as one block, with detected blocks, and as `--detect auto` chooses."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import RAVINE, ROOT, hardware, solve, table
from public_data import DATA

LIMIT_SECONDS = 60
CHOICES = ("off", "on", "auto")
SAMPLES = (("20term", 10), ("ssn", 10), ("ssn", 40), ("storm", 10), ("storm", 30))
STUDY = DATA / "xpansion" / "SmallTestSixCandidatesWithAlreadyInstalledCapacity-relaxed"


def sources() -> dict[str, list[str | Path]]:
    """The arguments from which `ravine convert` makes each file."""
    found: dict[str, list[str | Path]] = {
        "ken-07": [DATA / "dec" / "ken-07" / "ken-07.mps"],
        "grid": [ROOT / "examples" / "grid" / "grid.cor"],
        "Xpansion, six candidates": [STUDY],
    }
    for name, size in SAMPLES:
        core = DATA / "smps" / f"{name}_lsw" / f"{name}_lsw.cor"
        found[f"{name}, {size} scenarios"] = [core, "--scenarios", str(size)]
    return found


def compare(name: str, path: Path, repeats: int) -> list[str]:
    runs = [solve([path, "--detect", choice], 1, LIMIT_SECONDS, repeats) for choice in CHOICES]
    optima = [result["objective"] for _, result in runs if result.get("status") == "optimal"]
    if len(optima) < len(runs) or max(optima) - min(optima) > 2e-6 * max(1, abs(optima[0])):
        sys.exit(f"{name}: the runs disagree: {[result for _, result in runs]}")
    blocks = [str(result["blocks"]) for _, result in runs[1:]]
    return [name, *(f"{run.seconds:.2f}" for run, _ in runs), *blocks]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=1)
    parser.add_argument("--only", default="", help="models whose name has this text")
    flags = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "whole.mps"
        for name, arguments in sources().items():
            if flags.only in name:
                subprocess.run([RAVINE, "convert", *arguments, path, "--quiet"], check=True)
                rows.append(compare(name, path, flags.repeats))
    seconds = [f"Seconds, `{choice}`" for choice in CHOICES]
    print(table(["One rank", *seconds, "Blocks, `on`", "Blocks, `auto`"], rows))
    print(f"\n{hardware()}")


if __name__ == "__main__":
    main()
