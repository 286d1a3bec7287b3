#!/usr/bin/env python3
"""Writes the benchmarks' sampled and wide models into the folder of the public models.

A model that is there already stays as it is. The samples need the files that they are drawn from.
"""

import random
import shutil
import sys
from pathlib import Path

from public_data import DATA

SAMPLED, SAMPLE_SIZES = ("20term", "ssn", "storm"), (100, 1000)
WIDTHS, WIDE_SCENARIOS, ROUTES_A_PLANT, SHORTAGE_COST = (200, 400, 1000), 40, 6, 200

Scenario = dict[str, float]  # the right-hand sides, by row


def write_lines(path: Path, lines: list[str]) -> None:
    path.write_text("\n".join([*lines, "ENDATA\n"]))


def write_scenarios(core: Path, scenarios: list[Scenario]) -> None:
    lines = [f"STOCH {core.stem}", "SCENARIOS DISCRETE"]
    second_period = core.with_suffix(".tim").read_text().split()[-2]
    for number, scenario in enumerate(scenarios):
        lines.append(f" SC s{number} ROOT {1 / len(scenarios)} {second_period}")
        lines += [f" RHS {row} {value}" for row, value in scenario.items()]
    write_lines(core.with_suffix(".sto"), lines)


def write_sample(source: Path, core: Path, size: int) -> None:
    """The source's right-hand sides are independent and discrete."""
    laws: dict[str, tuple[list[float], list[float]]] = {}
    for line in source.with_suffix(".sto").read_text().splitlines():
        if line.startswith(" ") and (words := line.split()):
            values, probabilities = laws.setdefault(words[1], ([], []))
            values.append(float(words[2]))
            probabilities.append(float(words[-1]))
    for ending in (".cor", ".tim"):
        shutil.copyfile(source.with_suffix(ending), core.with_suffix(ending))
    rng = random.Random(1)
    draws = [{row: rng.choices(*law)[0] for row, law in laws.items()} for _ in range(size)]
    write_scenarios(core, draws)


def write_wide(core: Path, plants: int) -> None:
    """Plants, whose capacities link, serve half as many markets over routes with losses."""
    rng = random.Random(plants)
    markets = [f"market{m}" for m in range(plants // 2)]
    lines = [f"NAME {core.stem}", "ROWS", " N cost", " L total"]
    lines += [f" L plant{p}" for p in range(plants)] + [f" G {market}" for market in markets]
    lines.append("COLUMNS")
    lines += [f" x{p} cost {rng.uniform(5, 20):.2f} plant{p} -1" for p in range(plants)]
    for p in range(plants):
        home = markets[p // 2]
        others = rng.sample([market for market in markets if market != home], ROUTES_A_PLANT - 1)
        for k, market in enumerate([home, *others]):
            lines.append(f" y{p}_{k} cost {rng.uniform(1, 30):.2f} plant{p} 1")
            lines.append(f" y{p}_{k} {market} {rng.uniform(0.6, 1):.2f}")
    lines += [f" short_{market} cost {SHORTAGE_COST} {market} 1" for market in markets]
    write_lines(core, lines)
    write_lines(core.with_suffix(".tim"), ["TIME", "PERIODS", " x0 total one", " y0_0 plant0 two"])
    write_scenarios(
        core, [{m: round(rng.uniform(5, 40), 2) for m in markets} for _ in range(WIDE_SCENARIOS)]
    )


def is_wanted(core: Path) -> bool:
    if core.exists():
        return False
    core.parent.mkdir(parents=True, exist_ok=True)
    print(core)
    return True


def main() -> int:
    for plants in WIDTHS:
        if is_wanted(core := DATA / "wide" / f"wide_{plants}.cor"):
            write_wide(core, plants)
    status = 0
    for name in SAMPLED:
        source = DATA / "smps" / f"{name}_lsw" / f"{name}_lsw.cor"
        if not all(source.with_suffix(ending).exists() for ending in (".cor", ".tim", ".sto")):
            print(f"{name} is skipped: it needs {source} and its .tim and .sto", file=sys.stderr)
            status = 1
            continue
        for size in SAMPLE_SIZES:
            if is_wanted(core := DATA / "sampled" / f"{name}-{size}" / f"{name}-{size}.cor"):
                write_sample(source, core, size)
    return status


if __name__ == "__main__":
    sys.exit(main())
