"""The table and the plot of peers.py."""

import math
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from matplotlib.figure import Figure
from measure import table

LABELS = {
    "ravine": "Ravine",
    "simplex": "HiGHS simplex",
    "ipx": "HiGHS IPX",
    "hipo": "HiGHS HiPO",
    "clp-dual": "Clp dual",
    "clp-barrier": "Clp barrier",
    "scip": "SCIP Benders",
    "sppy": "mpi-sppy",
    "pips": "PIPS-IPM++",
}


@dataclass
class Run:
    outcome: str  # solved, differs, failed, or the limit that stopped it: time or memory
    seconds: float
    megabytes: float
    error: float | None = None  # the relative difference from Ravine's objective
    note: str = ""

    @property
    def solved(self) -> bool:
        return self.outcome == "solved"

    @property
    def timed(self) -> bool:
        """Whether the run tells, or bounds, the time to an answer."""
        return self.outcome in ("solved", "time")


Runs = dict[str, dict[str, Run]]


@dataclass
class Ratios:
    time: float
    memory: float
    exact: bool  # otherwise lower bounds

    def cells(self) -> list[str]:
        show = figure if self.exact else lower_bound
        return [f"**{show(ratio)}**" for ratio in (self.time, self.memory)]


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 20 else f"{value:.1f}" if value >= 2 else f"{value:.2f}"


def lower_bound(value: float) -> str:
    scale = 1 if value >= 20 else 10 if value >= 2 else 100
    return f"> {figure(math.floor(value * scale) / scale)}"


def cell(run: Run | None) -> str:
    if run is None:
        return "-"
    if not run.timed:
        return "out of memory" if run.outcome == "memory" else run.outcome
    return f"{'' if run.solved else '> '}{figure(run.seconds)} ({run.megabytes:,.0f})"


def ratios(runs: dict[str, Run]) -> Ratios | None:
    """Against the fastest peer. If a peer was stopped first, any stopped one may be the fastest."""
    ravine = runs["ravine"]
    peers = [run for solver, run in runs.items() if solver != "ravine" and run.timed]
    if not ravine.solved or not peers:
        return None
    fastest = min(peers, key=lambda run: run.seconds)
    best = min((run.seconds for run in peers if run.solved), default=float("inf"))
    memory = min(run.megabytes for run in peers if run.seconds <= best)
    return Ratios(fastest.seconds / ravine.seconds, memory / ravine.megabytes, fastest.solved)


def model_row(name: str, runs: dict[str, Run], solvers: list[str]) -> list[str]:
    compared = ratios(runs)
    errors = [run.error for run in runs.values() if run.solved and run.error is not None]
    return [
        name,
        *(cell(runs.get(solver)) for solver in solvers),
        *(compared.cells() if compared else ["-", "-"]),
        f"{max(errors):.0e}" if errors else "-",
    ]


def mean_row(group: str, members: list[dict[str, Run]], solvers: list[str]) -> list[str]:
    known = [compared for runs in members if (compared := ratios(runs))]
    cells = ["-", "-"]
    if len(known) == len(members):
        time = geometric_mean(compared.time for compared in known)
        memory = geometric_mean(compared.memory for compared in known)
        cells = Ratios(time, memory, all(compared.exact for compared in known)).cells()
    return [f"**{group}, geometric mean**", *[""] * len(solvers), *cells, ""]


def failures(results: Runs) -> list[str]:
    return [
        f"- {LABELS[solver]} on {name}: "
        + (f"`{run.note}`" if run.error is None else f"its objective differs by {run.error:.0e}")
        for name, runs in results.items()
        for solver, run in runs.items()
        if run.outcome in ("failed", "differs")
    ]


def report(results: Runs, group_of: dict[str, str]) -> str:
    solvers = [solver for solver in LABELS if any(solver in runs for runs in results.values())]
    rows = []
    for group in dict.fromkeys(group_of.values()):
        members = {name: runs for name, runs in results.items() if group_of[name] == group}
        rows += [model_row(name, runs, solvers) for name, runs in members.items()]
        rows.append(mean_row(group, list(members.values()), solvers))
    heading = ["Seconds (MB)", *map(LABELS.__getitem__, solvers)]
    heading += ["Time ratio", "Memory ratio", "Answers differ by"]
    return "\n".join([table(heading, rows), "", *failures(results)]).rstrip()


def plot(results: Runs, path: Path) -> None:
    picture = Figure(figsize=(11, 1.6 + 0.42 * len(results)), layout="constrained")
    for column, (field, unit) in enumerate([("seconds", "Seconds"), ("megabytes", "Peak MB")]):
        axes = picture.add_subplot(1, 2, column + 1)
        for colour, (solver, label) in enumerate(LABELS.items()):
            offset = 0.07 * (colour - 4.5) if colour else 0
            ink = f"C{colour - 1}" if colour else "black"
            for row, runs in enumerate(results.values()):
                if solver in runs and runs[solver].timed:
                    marker = "o" if runs[solver].solved else ">"
                    axes.plot(getattr(runs[solver], field), row + offset, marker, color=ink)
            if column == 0:
                axes.plot([], [], "o", label=label, color=ink)
        axes.set(xscale="log", xlabel=unit, ylim=(len(results) - 0.5, -0.5))
        axes.set_yticks(range(len(results)), [name if column == 0 else "" for name in results])
        axes.tick_params(which="minor", labelbottom=False)
        axes.grid(alpha=0.3)
    picture.legend(loc="outside upper center", ncols=5, title="A triangle was stopped there")
    picture.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
