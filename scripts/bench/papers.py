#!/usr/bin/env python3
"""Prints the tables of docs/papers.md and docs/minimize.md, and draws their pictures.

Needs a release build, NumPy and matplotlib; the section `highs` needs highspy too. With no section
it runs all of them, which takes about four minutes.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import papers_norkin
from matplotlib.figure import Figure
from measure import RAVINE, ROOT, hardware, table
from papers_norkin import minimize, short
from public_data import DATA

BUILD = RAVINE.parent
METHODS = ["ralg", "spm", "spaclip"]
Flags = argparse.Namespace


def output(*command: object) -> str:
    return subprocess.check_output([str(word) for word in command], text=True)


def driver(name: str, *arguments: object) -> list[list[str]]:
    output("cmake", "--build", BUILD, "--target", name)
    return [line.split() for line in output(BUILD / "drivers" / name, *arguments).splitlines()]


def problems(flags: Flags) -> str:
    rows = []
    for line in output(RAVINE, "minimize", "--list").splitlines()[1:]:
        name, dimension, optimum, *files = line.split()
        if files and not (DATA / "nonsmooth").is_dir():
            print(f"{name} is skipped: set RAVINE_DATA", file=sys.stderr)
            continue
        results = [minimize(name, "--method", method, "--data", DATA) for method in METHODS]
        error = max(abs(result["objective"] - float(optimum)) for result in results)
        calls = [f"{result['evaluations']:,}" for result in results]
        cells = [f"`{name}`", str(len(results[0]["x"])), optimum, *calls]
        rows.append([*cells, short(error / max(1, abs(float(optimum))))])
    heading = ["Problem", "Variables", "Optimum", *(f"Calls, `{method}`" for method in METHODS)]
    return table([*heading, "Worst error"], rows)


def iteration(flags: Flags) -> str:
    rows = []
    for size, *times in driver("dilation_speed", 50, 120, 200, 500, 1000, 2000):
        ours, blas, bare = map(float, times)
        gigabytes = 16 * int(size) ** 2 / 1e9  # each entry is read once and written once
        speeds = [f"{gigabytes / ours:.1f}", f"{gigabytes / bare:.1f}", f"{bare / ours:.0%}"]
        rows.append([size, f"{1e6 * ours:.1f}", f"{blas / ours:.1f}", *speeds])
    heading = ["n", "Microseconds", "BLAS's time over ours", "GB/s", "GB/s of a bare pass", "Share"]
    return table(heading, rows)


def hilbert(flags: Flags) -> str:
    order, steps = 10, 400
    indices = np.arange(order)
    # The condition number of B'AB is the square of that of B'L, which rounding spoils far less.
    factor = np.linalg.cholesky(1 / (indices[:, None] + indices + 1))
    figure = Figure((7.2, 3.4), layout="constrained")
    axes, rows = figure.subplots(), []
    for gamma in (0.99, 0.9, 0.5, 0.3, 0.1, 0):
        columns = np.array(driver("hilbert_dilation", gamma, steps), float)
        conditions = np.linalg.cond(columns.reshape(-1, order, order) @ factor) ** 2
        axes.semilogy(conditions, label=f"γ = {gamma}", linewidth=1)
        below = np.flatnonzero(conditions < 1e6)
        late = [f"{x:.3g}" for x in (np.median(conditions[-100:]), conditions[-100:].max())]
        rows.append([str(gamma), str(below[0]) if below.size else "never", *late])
    axes.set(xlabel="iteration k", ylabel="condition number of $A_k$", xlim=(0, steps))
    axes.grid(color="0.9")
    figure.legend(loc="outside right upper", frameon=False, reverse=True)
    figure.savefig(flags.pictures / "hilbert.png", dpi=90)
    heading = ["γ", "First k under 1e6", "Median of the last 100", "Largest of the last 100"]
    return table(heading, rows[::-1])


def example(flags: Flags) -> str:
    path = ROOT / "examples" / "transport" / "three_by_four.csv"
    result = json.loads(output(RAVINE, "transport", path, "--quiet", "--json", "-"))
    rows = [
        ["The paper's ten runs", "1401 to 2024", "0.046 or more"],
        ["`ravine transport`", f"{result['objective']:.12g}", short(result["max_violation"])],
    ]
    return table(["", "Cost", "Worst balance, relative"], rows)


def highs(flags: Flags) -> str:
    return output(sys.executable, Path(__file__).with_name("transport.py")).strip()


def profiles(flags: Flags) -> str:
    rows, arguments = [], []
    with tempfile.TemporaryDirectory() as folder:
        for side, count in zip((10, 100, 200), flags.problems, strict=True):
            runs = driver("transport_dual", side, count)
            path = Path(folder) / f"{side * side:,} variables, {count} problems.csv"
            lines = ["problem,method,calls,seconds", *map(",".join, runs)]
            path.write_text("\n".join(lines))
            arguments.append(path)
            costs = [np.array([run[2:] for run in runs if run[1] == m], float) for m in METHODS]
            calls = [f"{statistics.median(cost[:, 0]):,.0f}" for cost in costs]
            times = [statistics.median(cost[:, 1] / costs[0][:, 1]) for cost in costs[1:]]
            failures = sum(run[2] == "inf" for run in runs)
            counts = [f"{side * side:,}", str(count), str(failures)]
            rows.append([*counts, *calls, *(f"{time:.1f}" for time in times)])
        plot = ROOT / "scripts" / "plot.py"
        output(sys.executable, plot, "profile", flags.pictures / "profiles.png", *arguments)
    heading = ["Variables", "Problems", "Failures", *(f"Calls, `{m}`" for m in METHODS)]
    return table([*heading, *(f"Time, `{m}` over `ralg`" for m in METHODS[1:])], rows)


def solve(model: list[object], treatment: str, rule: str, start: float) -> dict[str, Any]:
    flags = ["--treatment", treatment, "--penalty-rule", rule, "--penalty", start]
    command = [*model, *flags, "--sweep-limit", 300, "--quiet", "--json", "-"]
    ended = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    if ended.returncode > 1:
        raise RuntimeError(ended.stderr)
    result: dict[str, Any] = json.loads(ended.stdout)
    return result


def needed_coefficient(model: list[object], treatment: str, reference: dict[str, Any]) -> float:
    """Bisects for the least fixed coefficient with which the bound still reaches the optimum."""
    low, high = reference["largest_penalty"] / 32, reference["largest_penalty"]
    target = reference["objective"] - 1e-5 * max(1, abs(reference["objective"]))
    while high > 1.03 * low:
        middle = math.sqrt(low * high)
        bound = solve(model, treatment, "fixed", middle)["bound"]
        low, high = (low, middle) if bound is not None and bound >= target else (middle, high)
    return float(high)


def laptin(flags: Flags) -> str:
    models: dict[str, list[object]] = {
        name: [BUILD / "examples" / name] for name in ("nonsmooth", "curved", "entropy")
    }
    models["capacity"] = [RAVINE, "solve", ROOT / "tests" / "models" / "awkward" / "capacity.cor"]
    rows = []
    for name, model in models.items():
        for treatment in ("sum", "conic"):
            runs = [solve(model, treatment, rule, 1e-4) for rule in ("laptin", "residual")]
            solved = [run for run in runs if run["status"] == "optimal"]
            needed = needed_coefficient(model, treatment, solved[0]) if solved else math.nan
            sweeps = [f"{r['sweeps']}{'' if r in solved else ', ' + r['status']}" for r in runs]
            excess = [f"{run['largest_penalty'] / needed:.3g}" for run in runs]
            rows.append([f"`{name}`, {treatment}", *sweeps, f"{needed:.3g}", *excess])
    heading = ["Model, treatment", "Sweeps, `laptin`", "Sweeps, `residual`", "Needed"]
    return table([*heading, "Final over needed, `laptin`", "Final over needed, `residual`"], rows)


SECTIONS: dict[str, Callable[[Flags], str]] = {
    "norkin": lambda _: papers_norkin.tables(),
    "differences": lambda _: papers_norkin.differences(),
    **{f.__name__: f for f in (hilbert, example, highs, profiles, laptin, problems, iteration)},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--pictures", type=Path, default=ROOT / "docs" / "pictures")
    parser.add_argument(
        "--problems", type=int, nargs=3, default=[500, 20, 8], help="of each size, for profiles"
    )
    flags = parser.parse_args()
    if unknown := set(flags.sections) - set(SECTIONS):
        parser.error(f"unknown section '{unknown.pop()}'")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    flags.pictures.mkdir(exist_ok=True)
    for name in flags.sections or SECTIONS:
        if len(flags.sections) != 1:
            print(f"## {name}\n")
        print(SECTIONS[name](flags), end="\n\n", flush=True)
    print(f"{hardware()}.", file=sys.stderr)


if __name__ == "__main__":
    main()
