"""Throughput and speed of the yard methods, on generated peak weeks. The data folder is not used."""

import random
import statistics
from functools import cache
from typing import Any

from harness import Bench, main, peak_memory, table

import solvers
from solvers.yard.generate import SYSTEMS

_SEEDS = range(5)
_SHORT = 600  # jobs, for the tables with many cells
_NO_LIMIT = 10_000


@cache
def _week(system: str, jobs: int, seed: int) -> Any:
    return solvers.generate("yard", {"system": system, "jobs": jobs}, seed=seed)


def _means(
    bench: Bench, system: str, method: str, jobs: int = 2400, seconds: float = _NO_LIMIT, **settings: Any
) -> dict:
    """Over the seeds. The referee sees the first."""
    runs = []
    for seed in _SEEDS:
        result = solvers.solve(
            _week(system, jobs, seed), method, settings=settings, stop=solvers.TimeLimit(seconds), seed=seed
        )
        if seed == 0:
            bench.judge(_week(system, jobs, seed), result)
        runs.append({**result.figures, "seconds": result.seconds})
    means = {name: statistics.mean(run[name] for run in runs) for name in runs[0]}
    return means | {"slowest_decision": max(run["slowest_decision"] for run in runs)}


def _cell(means: dict) -> str:
    return f"{means['moves_per_hour']:.1f}, {means['mean_lateness']:.0f} s"


def week(bench: Bench) -> None:
    rows = []
    for system in SYSTEMS:
        fifo, search = _means(bench, system, "fifo"), _means(bench, system, "branch-bound")
        auto = _means(bench, system, "auto", seconds=10)
        gain = ", ".join(f"{search[name] / fifo[name] - 1:+.0%}" for name in ("moves_per_hour", "mean_lateness"))
        rows.append(
            [
                system,
                _cell(fifo),
                _cell(search),
                gain,
                f"{search['seconds']:.1f} s",
                _cell(auto),
                f"{auto['seconds']:.1f} s",
            ]
        )
    table(["system", "`fifo`", "`branch-bound`", "against `fifo`", "its time", "`auto`", "its time"], rows)
    print(peak_memory())


def decisions(bench: Bench) -> None:
    rows = []
    for lookahead in (6, 8, *range(10, 17)):
        jobs = 2400 if lookahead == 8 else _SHORT
        means = _means(bench, "trmg", "branch-bound", jobs, lookahead=lookahead)
        times = (f"{1000 * means[name]:,.1f} ms" for name in ("mean_decision", "slowest_decision"))
        rows.append([lookahead, f"{jobs:,}", *times, f"{means['proven_decisions']:.2%}", _cell(means)])
        if means["proven_decisions"] < 1:
            break
    table(["lookahead", "jobs", "mean", "slowest", "proven in 2 s", "moves an hour, lateness"], rows)


def lookahead(bench: Bench) -> None:
    counts = range(2, 9)
    rows = [
        [system, *(_cell(_means(bench, system, "branch-bound", _SHORT, lookahead=n)) for n in counts)]
        for system in SYSTEMS
    ]
    table(["system", *map(str, counts)], rows)


def detail(bench: Bench) -> None:
    cases = [("fifo", {}), ("edd", {}), *(("branch-bound", {"detail": level}) for level in range(2, 8))]
    rows = []
    for system in SYSTEMS:
        means = [_means(bench, system, method, _SHORT, **settings) for method, settings in cases]
        rows.append([system, *(f"{_cell(figures)}, {figures['interferences_per_drive']:.2f}" for figures in means)])
    table(["system", "`fifo`", "`edd`", *map(str, range(2, 8))], rows)


def _nearly_full(seed: int) -> Any:
    draw = random.Random(seed)
    settings = {
        "system": draw.choice(list(SYSTEMS)),
        "jobs": draw.randint(10, 40),
        "housekeeping": draw.choice([0, 0, 3]),
        "bays": draw.choice([4, 6, 8, 10]),
        "rows": draw.randint(1, 3),
        "tiers": draw.randint(2, 5),
        "fill": draw.choice([0.7, 0.8, 0.8]),
        "interval": draw.choice([0, 0, 100]),
    }
    return solvers.generate("yard", settings, seed=seed)


def room(bench: Bench) -> None:
    """How many small, nearly full blocks are left without a plan."""
    methods: dict[str, dict] = {"fifo": {}, "edd": {}, "branch-bound": {}, "auto": {"lookahead": 5}}
    blocks = [_nearly_full(seed) for seed in range(400)]
    failed = {
        method: {i for i, block in enumerate(blocks) if not solvers.solve(block, method, settings=settings).plan}
        for method, settings in methods.items()
    }
    missed = failed["auto"] - set.intersection(*failed.values())
    titles = [*(f"`{method}`" for method in methods), "`auto`, where another has a plan"]
    table(titles, [[*map(len, failed.values()), len(missed)]])


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (week, decisions, lookahead, detail, room)})
