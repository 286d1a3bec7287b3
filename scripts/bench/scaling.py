#!/usr/bin/env python3
"""How time and memory grow with the scenarios, and what a second rank gains. Needs GNU time."""

import argparse
import random
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from measure import Measurement, hardware, solve, table
from public_data import DATA

LIMIT_SECONDS = 300


def optimal(
    arguments: Sequence[str | Path], ranks: int, repeats: int
) -> tuple[Measurement, dict[str, Any]]:
    run, result = solve(arguments, ranks, LIMIT_SECONDS, repeats)
    if result.get("status") != "optimal":
        sys.exit(f"{arguments[0]}: {result.get('status', run.stopped)} {run.output}")
    return run, result


def sample(name: str, scenarios: int) -> list[str | Path]:
    return [DATA / "smps" / f"{name}_lsw" / f"{name}_lsw.cor", "--scenarios", str(scenarios)]


def growth(flags: argparse.Namespace) -> str:
    rows, sizes = [], (flags.scenarios // 10, flags.scenarios)
    for name in ("ssn", "storm"):
        small, large = (optimal(sample(name, size), 2, flags.repeats)[0] for size in sizes)
        memory = [large.megabytes / small.megabytes, large.megabytes]
        rows.append([name, f"{large.seconds / small.seconds:.2f}", *(f"{x:.1f}" for x in memory)])
    return table(["Two ranks", "Growth in time", "Growth in memory", f"MB, {sizes[1]:,}"], rows)


def transport_block(block: int, side: int, sources: int, rng: random.Random) -> dict[str, str]:
    """Rows in LP format, by name: `side` depots serve `side` customers from shared capacity."""
    rows = {}
    for i in range(side):
        sent = " + ".join(f"y{block}_{i}_{j}" for j in range(side))
        received = " + ".join(f"y{block}_{j}_{i}" for j in range(side))
        rows[f"depot{block}_{i}"] = f"{sent} - {rng.uniform(0.7, 1.3):.3f} x{i % sources} <= 0"
        rows[f"customer{block}_{i}"] = f"{received} + u{block}_{i} >= {rng.uniform(5, 25):.2f}"
    return rows


def write_uneven(folder: Path, blocks: int) -> Path:
    """A model whose first quarter of blocks has a hundred times the columns of the rest."""
    rng, sources = random.Random(1), 6
    sides = [60 if block < blocks // 4 else 6 for block in range(blocks)]
    costs = [f"{rng.uniform(1, 2) * sum(sides):.2f} x{j}" for j in range(sources)]
    rows, dec = [], [f"NBLOCKS {blocks}"]
    for block, side in enumerate(sides):
        for i in range(side):
            costs.append(f"100 u{block}_{i}")
            costs += [f"{rng.uniform(1, 30):.2f} y{block}_{i}_{j}" for j in range(side)]
        named = transport_block(block, side, sources, rng)
        rows += [f"{name}: {row}" for name, row in named.items()]
        dec += [f"BLOCK {block + 1}", *named]
    text = ["Minimize", "cost: " + "\n + ".join(costs), "Subject To", *rows, "End\n"]
    (folder / "uneven.dec").write_text("\n".join(dec) + "\n")
    (folder / "uneven.lp").write_text("\n".join(text))
    return folder / "uneven.lp"


def ranks(flags: argparse.Namespace) -> str:
    rows, storm = [], sample("storm", flags.scenarios)
    with tempfile.TemporaryDirectory() as folder:
        uneven = write_uneven(Path(folder), flags.scenarios // 10)
        models: dict[str, list[str | Path]] = {
            f"storm, {flags.scenarios:,} scenarios, seed {seed}": [*storm, "--seed", str(seed)]
            for seed in (1, 2, 3)
        }
        models["uneven blocks"] = [uneven]
        for name, arguments in models.items():
            results = [optimal(arguments, count, flags.repeats)[1] for count in (1, 2)]
            one, two = (result["seconds"] - result["seconds_read"] for result in results)
            rates = [result["block_solves"] / result["seconds_blocks"] for result in results]
            figures = [f"{x:.2f}" for x in (one, two, one / two, rates[1] / rates[0])]
            sweeps = ", ".join(str(result["sweeps"]) for result in results)
            rows.append([name, *figures, sweeps, str(results[1]["blocks_moved"])])
    heading = ["One rank", "Two ranks", "Speed-up", "Within sweeps", "Sweeps", "Blocks moved"]
    return table(["Seconds of solving", *heading], rows)


def costs(models: Sequence[Path], repeats: int) -> str:
    rows = []
    for path in models:
        run, result = optimal([path], 2, repeats)
        counts = [f"{result[field]:,}" for field in ("blocks", "sweeps", "round_trips")]
        solves = result["block_solves"] / result["blocks"]
        rows.append(
            [path.stem, *counts, f"{solves:.1f}", f"{run.seconds:.2f}", f"{run.megabytes:.0f}"]
        )
    heading = ["Two ranks", "Blocks", "Sweeps", "Round trips", "Solves a block", "Seconds", "MB"]
    return table(heading, rows)


def trips(flags: argparse.Namespace) -> str:
    names = [f"{name}-1000" for name in ("20term", "ssn", "storm")]
    return costs([DATA / "sampled" / name / f"{name}.cor" for name in names], flags.repeats)


def million(flags: argparse.Namespace) -> str:
    return costs([DATA / "smps" / "lands_lsw" / "lands_lsw.cor"], flags.repeats)


def main() -> None:
    parts = {part.__name__: part for part in (growth, ranks, trips, million)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--scenarios", type=int, default=10_000, help="of the larger samples")
    parser.add_argument("--repeats", type=int, default=1, help="report the median of this many")
    flags = parser.parse_args()
    for name in flags.parts:
        print(parts[name](flags), end="\n\n", flush=True)
    print(f"Hardware: {hardware()}.")


if __name__ == "__main__":
    main()
