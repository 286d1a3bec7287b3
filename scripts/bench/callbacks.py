#!/usr/bin/env python3
"""Callback blocks, on the three nonlinear examples. Prints a Markdown table.

It gives sweeps, calls and time as the blocks grow, and exits with 1 if a target is missed.
"""

import argparse
import json
import os
import re
import subprocess
import sys
from typing import Any

from measure import ENVIRONMENT, RAVINE

MODELS = ("nonsmooth", "entropy", "curved")
BLOCKS = 8
MOST_SWEEPS = 60
MOST_CALLS = 100


def solve(model: str, *options: str) -> dict[str, Any]:
    """The JSON result, and under "calls" those of the objectives."""
    ended = subprocess.run(
        [str(RAVINE.parent / "examples" / model), "--json", "-", *options],
        capture_output=True,
        text=True,
        env=os.environ | ENVIRONMENT,
        check=False,
    )
    calls = re.search(r"objectives (\d+) times", ended.stderr)
    if not calls:
        sys.exit(ended.stderr)
    result: dict[str, Any] = json.loads(ended.stdout)
    return result | {"calls": int(calls[1])}


def sweeps_of(result: dict[str, Any]) -> str:
    return str(result["sweeps"] if result["status"] == "optimal" else result["status"])


def compare_sizes(sizes: list[int]) -> bool:
    print("| Model | Variables | Sweeps | Calls per variable per solve | Seconds |")
    print("|---|--:|--:|--:|--:|")
    met = True
    for model in MODELS:
        for size in sizes:
            result = solve(model, "--size", str(size))
            # "block_solves" would also count each retreat, which takes one call.
            calls = result["calls"] / (size * BLOCKS * result["sweeps"])
            met &= result["status"] == "optimal"
            met &= result["sweeps"] <= MOST_SWEEPS and calls <= MOST_CALLS
            cells = (model, size, sweeps_of(result), f"{calls:.0f}", f"{result['seconds']:.1f}")
            print("|", " | ".join(map(str, cells)), "|", flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[10, 30, 100])
    arguments = parser.parse_args()
    return 0 if compare_sizes(arguments.sizes) else 1


if __name__ == "__main__":
    sys.exit(main())
