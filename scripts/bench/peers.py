"""Runs Ravine and its peers side by side on two cores, and reports time and memory."""

import argparse
import importlib.util
import json
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measure import RAVINE, Measurement, hardware, measure, solve
from peers_report import Run, plot, report
from public_data import DATA

HERE = Path(__file__).resolve().parent
GAP = 1e-6
RANKS = 2
# A peer's tolerances are not quite a gap, so its answer may differ by more and still count.
AGREEMENT = 1e-4
# Those that were fastest on the small samples come first, which shortens the others' limits.
PEERS = ["clp-dual", "simplex", "scip", "ipx", "hipo", "clp-barrier", "pips", "sppy"]
DECOMPOSING = ("pips", "scip", "sppy")
SIX_CANDIDATES = "SmallTestSixCandidatesWithAlreadyInstalledCapacity-relaxed"


@dataclass
class Model:
    group: str
    path: str
    favourite: str = ""  # the peer to try first, as the one most likely to be fastest
    options: tuple[str, ...] = ()


MODELS = {
    "20term-1000": Model("main", "sampled/20term-1000/20term-1000.cor"),
    "ssn-1000": Model("main", "sampled/ssn-1000/ssn-1000.cor"),
    "storm-1000": Model("main", "sampled/storm-1000/storm-1000.cor", "simplex"),
    "stormG2_1000": Model("main", "smps/stormG2_1000/stormG2_1000.cor", "simplex"),
    "rand0_2000": Model("main", "smps/rand0_2000/rand0_2000.cor", "scip"),
    "cargo_32768": Model("main", "smps/cargo_32768/cargo_32768.cor"),
    "wide_200": Model("wide", "wide/wide_200.cor", "ipx"),
    "wide_400": Model("wide", "wide/wide_400.cor", "ipx"),
    "wide_1000": Model("wide", "wide/wide_1000.cor", "ipx"),
    "saphir_50": Model("large-blocks", "smps/saphir_50/saphir_50.cor", "", ("--maximize",)),
    "six-candidates": Model("large-blocks", f"xpansion/{SIX_CANDIDATES}/structure.txt"),
    "20term-100": Model("small", "sampled/20term-100/20term-100.cor"),
    "ssn-100": Model("small", "sampled/ssn-100/ssn-100.cor"),
    "storm-100": Model("small", "sampled/storm-100/storm-100.cor", "simplex"),
}


def model_arguments(model: Model) -> list[str]:
    return [str(DATA / model.path), *model.options]


def prepare(model: Model, folder: Path, peers: list[str]) -> None:
    """Writes the peers' inputs, unless an earlier run left them."""
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / "model.mps").exists():
        _, result = solve([*model_arguments(model), "--sweep-limit", "0"], 1, 600, 1)
        shape = {"linking": list(result["linking"]), "blocks": result["blocks"]}
        (folder / "shape.json").write_text(json.dumps(shape))
        command = [str(RAVINE), "convert", *model_arguments(model), str(folder / "model.mps")]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    if missing := [peer for peer in peers if peer in DECOMPOSING and not (folder / peer).exists()]:
        command = [sys.executable, str(HERE / "peer_inputs.py"), str(folder), *missing]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def peer_command(peer: str, folder: Path, result: dict[str, Any]) -> tuple[list[Any], int]:
    """The command and its number of ranks."""
    mps = folder / "model.mps"
    if peer.startswith("clp"):
        # Clp reads past OBJSENSE.
        sense = ["-maximize"] if result["sense"] == "max" else []
        method = ["-dualsimplex"] if peer == "clp-dual" else ["-crossover", "off", "-barrier"]
        return ["clp", mps, *sense, *method], 1
    if peer == "pips":
        return [sys.executable, HERE / "peer_pips.py", folder / peer], RANKS
    if peer == "scip":
        return [sys.executable, HERE / "peer_scip.py", folder / peer, str(GAP)], 1
    if peer == "sppy":
        tolerance = GAP * max(1, abs(result["objective"]))
        return [sys.executable, HERE / "peer_sppy.py", folder / peer, str(tolerance)], RANKS
    return [sys.executable, HERE / "peer_highs.py", mps, str(GAP), peer], 1


def judge(peer: str, run: Measurement, result: dict[str, Any]) -> Run:
    if run.stopped:
        return Run(run.stopped, run.seconds, run.megabytes)
    answers = re.findall(r"^Optimal objective +(\S+)", run.output, re.MULTILINE)
    if not answers:
        cause = run.output.strip().rpartition("\n")[2][:200]
        return Run("failed", run.seconds, run.megabytes, note=cause)
    negated = result["sense"] == "max" and peer in DECOMPOSING
    objective = float(answers[-1]) * (-1 if negated else 1)
    error = abs(objective - result["objective"]) / max(1, abs(result["objective"]))
    return Run("solved" if error <= AGREEMENT else "differs", run.seconds, run.megabytes, error)


class Results:
    """Saved after each run, so that a partial benchmark can be reported or continued."""

    def __init__(self, path: Path) -> None:
        self.path = path
        saved = json.loads(path.read_text()) if path.exists() else {}
        self.hardware: str = saved.get("hardware", hardware())
        self.runs = {
            model: {solver: Run(**run) for solver, run in runs.items()}
            for model, runs in saved.get("runs", {}).items()
        }

    def add(self, model: str, solver: str, run: Run) -> None:
        print(f"{model:15} {solver:12} {run}", file=sys.stderr, flush=True)
        self.runs.setdefault(model, {})[solver] = run
        saved = {"format": 1, "hardware": self.hardware, "runs": self.runs}
        unfinished = self.path.with_suffix(".part")
        unfinished.write_text(json.dumps(saved, default=vars, indent=1))
        unfinished.replace(self.path)


def run_peer(peer: str, folder: Path, result: dict[str, Any], limit: float) -> Measurement:
    command, ranks = peer_command(peer, folder, result)
    run = measure(command, ranks, limit)
    if peer.startswith("clp") and judge(peer, run, result).outcome == "failed":
        # Its presolve crashes on the largest models. The lost attempt is not counted.
        return measure([*command[:2], "-presolve", "off", *command[2:]], ranks, limit)
    return run


def run_peers(name: str, result: dict[str, Any], results: Results, flags: Any) -> None:
    runs = results.runs[name]
    for peer in sorted(flags.peers, key=lambda peer: peer != MODELS[name].favourite):
        times = [run.seconds for key, run in runs.items() if key in PEERS and run.solved]
        limit = min(flags.limit, flags.slack * min(times, default=flags.limit))
        if flags.enough:
            limit = min(limit, flags.enough * runs["ravine"].seconds)
        if peer in runs and (runs[peer].outcome != "time" or runs[peer].seconds > 0.95 * limit):
            continue
        prepare(MODELS[name], flags.work / name, flags.peers)
        run = run_peer(peer, flags.work / name, result, limit)
        (flags.work / name / f"{peer}.log").write_text(run.output)
        results.add(name, peer, judge(peer, run, result))


def run_model(name: str, results: Results, flags: Any) -> None:
    run, result = solve(model_arguments(MODELS[name]), RANKS, flags.ravine_limit, flags.repeats)
    solved = result.get("status") == "optimal"
    outcome = "solved" if solved else run.stopped or "failed"
    note = "" if solved else result.get("status", run.output.strip()[:200])
    results.add(name, "ravine", Run(outcome, run.seconds, run.megabytes, note=note))
    if result.get("objective") is not None:
        run_peers(name, result, results, flags)


def parse_flags() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    groups = list(dict.fromkeys(model.group for model in MODELS.values()))
    add = parser.add_argument
    add("--models", nargs="+", choices=[*groups, *MODELS], default=groups[:-1])
    add("--peers", nargs="*", choices=PEERS, default=PEERS, help="in the order to try them")
    add("--limit", type=float, default=300, help="seconds for each peer")
    add("--slack", type=float, default=1.1, help="stop a peer at this multiple of the fastest")
    add("--enough", type=float, help="stop a peer at this multiple of Ravine's time")
    add("--ravine-limit", type=float, default=300, help="seconds for Ravine")
    add("--repeats", type=int, default=3, help="Ravine's time is the median of this many runs")
    add("--work", type=Path, default=RAVINE.parent / "peers", help="keeps inputs, logs, results")
    add("--resume", action="store_true", help="keep the peers' saved runs, and add what is missing")
    add("--prepare", action="store_true", help="only write the peers' inputs")
    add("--report", action="store_true", help="only report the saved runs")
    add("--plot", type=Path, help="write the plot here; the ending chooses its format")
    return parser.parse_args()


def main() -> None:
    flags = parse_flags()
    if "pips" in flags.peers and not importlib.util.find_spec("pipsipmpp"):
        print("PIPS-IPM++ was not run: pipsipmpp needs Python 3.12 or later.\n")
        flags.peers = [peer for peer in flags.peers if peer != "pips"]
    names = [name for name, model in MODELS.items() if {name, model.group} & set(flags.models)]
    if flags.prepare:
        for name in names:
            prepare(MODELS[name], flags.work / name, flags.peers)
        return
    flags.work.mkdir(parents=True, exist_ok=True)
    results = Results(flags.work / "results.json")
    for name in [] if flags.report else names:
        if not flags.resume:
            results.runs.pop(name, None)
        run_model(name, results, flags)
    shown = {name: results.runs[name] for name in names if name in results.runs}
    print(report(shown, {name: MODELS[name].group for name in shown}))
    print(f"\nHardware: {results.hardware}.")
    if flags.plot:
        plot(shown, flags.plot)


if __name__ == "__main__":
    main()
