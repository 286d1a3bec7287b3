#!/usr/bin/env python3
"""Prints the tables of docs/internals/linear-blocks.md.

Needs a release build and the public models.
"""

import argparse
import subprocess

from measure import RAVINE, hardware, solve, table
from public_data import DATA

BASES = ["afiro", "sctap3", "stocfor2", "25fv47", "pilot.we", "grow22"]
MESH_SIDES = [40, 100]
MODELS = [
    "smps/gbd",
    "smps/rand0_2000",
    "smps/cargo_32768",
    "sampled/20term-1000",
    "sampled/ssn-1000",
    "sampled/storm-1000",
    "smps/stormG2_1000",
]
SECONDS_LIMIT = 120


def factors() -> str:
    build = RAVINE.parent
    subprocess.run(
        ["cmake", "--build", build, "--target", "factor_speed"], check=True, capture_output=True
    )
    cases = {name: str(DATA / "netlib" / f"{name}.mps.gz") for name in BASES}
    cases |= {f"{side} by {side} mesh": str(side) for side in MESH_SIDES}
    lines = subprocess.check_output([build / "drivers/factor_speed", *cases.values()], text=True)
    rows = []
    for name, line in zip(cases, lines.splitlines(), strict=True):
        size, entries, *ways = line.split()
        cells = [
            f"{1e6 * float(seconds):,.0f} us ({int(kept):,})"
            for seconds, kept in zip(ways[::2], ways[1::2], strict=True)
        ]
        rows.append([name, f"{int(size):,}", f"{int(entries):,}", *cells])
    return table(["Basis", "Rows", "Entries", "Ravine", "Without KLU", "KLU alone"], rows)


def blocks() -> str:
    rows = []
    for model in MODELS:
        name = model.split("/")[1]
        _, result = solve([DATA / model / f"{name}.cor"], 1, SECONDS_LIMIT, 1)
        if not result:
            rows.append([name, "no result", ""])
            continue
        solves = result["block_solves"]
        rows.append([name, f"{solves:,}", f"{1e6 * result['seconds_blocks'] / solves:.3g}"])
    return table(["Model", "Block solves", "Microseconds each"], rows)


def main() -> None:
    sections = {"factors": factors, "blocks": blocks}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("section", choices=sections)
    print(f"{sections[parser.parse_args().section]()}\n\nOn {hardware()}.")


if __name__ == "__main__":
    main()
