"""Quality and speed of the AGV methods. The data folder holds the instances and their reference.csv."""

import statistics
import sys
import time
from pathlib import Path

from harness import Bench, frame_time, main, peak_memory, table

import solvers

_METHODS = "fcfs", "settf", "greedy", "branch-bound", "cp-sat", "auto"
# AGVs and containers, from the paper's Tables 2 and 3.
_SMALL = (2, 6), (3, 8), (4, 10), (4, 14), (5, 16), (4, 20), (5, 20), (7, 20)
_LARGE = (5, 30), (7, 40), (8, 50), (10, 80), (12, 100), (12, 150), (15, 200), (18, 250)


def quality(bench: Bench) -> None:
    rows = []
    for path, row in bench.cases("."):
        result = bench.solve(path)
        value = result.figures["makespan"]
        auto_cells = f"{value:.10g}", f"{value / float(row['best_known']) - 1:+.1%}", f"{result.bound:.10g}"
        rows.append(
            [row["instance"], row["bound"], row["best_known"], *auto_cells, result.status, f"{result.seconds:.2f} s"]
        )
    table(["instance", "bound", "randomised `fcfs`", "`auto`", "against it", "its bound", "status", "time"], rows)


def large(bench: Bench) -> None:
    instance = solvers.generate("agv", {"jobs": 7000, "agvs": 18})
    rows = []
    bench.solve(solvers.generate("agv"), "fcfs")
    for method, settings in (("auto", {}), ("auto", {"stage_size": 50}), ("fcfs", {})):
        began = time.perf_counter()
        seen = []

        def note(progress: solvers.Progress, seen: list = seen) -> None:
            if progress.plan and not seen:
                solvers.check(instance, progress.plan)
                seen.append(time.perf_counter())

        result = bench.solve(instance, method, seconds=60, on_progress=note, **settings)
        figures = f"{result.figures['makespan']:,.10g}", f"{result.figures['makespan'] / result.bound - 1:.3%}"
        rows.append(
            [
                f"`{method}` in stages of 50" if settings else f"`{method}`",
                f"{seen[0] - began:.1f} s",
                *figures,
                f"{result.seconds:.1f} s",
            ]
        )
    table(["method", "first checked plan", "makespan", "over the bound", "time"], rows)
    print(peak_memory())


def comparison(bench: Bench) -> None:
    for sizes in (_SMALL, _LARGE):
        methods = [name for name in _METHODS if sizes is _SMALL or name != "cp-sat"]
        rows, gaps = [], []
        for agvs, jobs in sizes:
            instance = solvers.generate("agv", {"jobs": jobs, "agvs": agvs}, seed=jobs + agvs)
            results = [bench.solve(instance, method) for method in methods]
            gaps.append([result.figures["makespan"] / results[-1].figures["makespan"] - 1 for result in results])
            cells = (
                f"{result.figures['makespan']:.0f}{'*' if result.status == 'optimal' else ''}, {result.seconds:.2f} s"
                for result in results
            )
            rows.append([f"{agvs}, {jobs}", *cells])
        rows.append(["mean over `auto`", *(f"{statistics.mean(column):.1%}" for column in zip(*gaps, strict=True))])
        table(["AGVs, containers", *(f"`{method}`" for method in methods)], rows)


def dead_ends(bench: Bench) -> None:
    """Double-cycling calls that are possible by construction."""
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from tests.agv.test_dead_ends import possible_call

    rows = []
    for jobs, count, seconds in ((150, 100, 1), (4000, 10, 3)):
        for orders in ("", "quay_order", "yard_order"):
            results = [bench.solve(possible_call(seed, jobs, orders), "fcfs", seconds) for seed in range(count)]
            failed = sum(result.plan is None for result in results)
            median = statistics.median(result.seconds for result in results)
            rows.append([f"{jobs:,}", orders or "none", f"{seconds} s", f"{failed} of {count}", f"{median:.2f} s"])
    table(["jobs", "orders", "limit", "without a plan", "median time"], rows)


def animation(bench: Bench) -> None:
    """Needs a screen, or Xvfb."""
    instance = solvers.generate("agv", {"jobs": 2000, "agvs": 50, "cranes": 8})
    print(f"A frame with 50 AGVs and 2,000 jobs: {frame_time(instance, bench.solve(instance, 'fcfs').plan)}\n")


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (quality, large, comparison, dead_ends, animation)})
