"""Time against energy. The data folder holds fronts.json and the instances that it names."""

import json
import resource
import statistics
import time
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from harness import Bench, main, table
from plain_search import plain_front

import solvers
from portapp.files.json_files import load_instance
from solvers import Result, Status, TimeLimit

METHOD_LIMIT = 20
SIZE_LIMIT = 60
SIZES = ((30, 3), (40, 3), (50, 3), (30, 4), (40, 4))
Points = set[tuple[float, float]]


def _rounded(points: Iterable[Iterable[float]]) -> Points:
    return {(round(time, 4), round(energy, 4)) for time, energy in points}


def _found(result: Result) -> Points:
    return _rounded((point.figures["makespan"], point.figures["energy"]) for point in result.front)


def _sets(bench: Bench) -> dict[str, list[tuple[Path, Points]]]:
    sets = defaultdict(list)
    for name, front in json.loads((bench.data / "fronts.json").read_text(encoding="utf-8")).items():
        sets[Path(name).stem[0] if name.startswith("time-energy") else "case study"].append(
            (bench.data / name, _rounded(front))
        )
    return sets


def _summary(bench: Bench, cases: list[tuple[Path, Points]], method: str, **settings: int) -> str:
    """The mean share of the front found, the mean time, and how many were proven."""
    results = [bench.solve(path, method, METHOD_LIMIT, objective="pareto", **settings) for path, _ in cases]
    shares = [len(_found(result) & front) / len(front) for result, (_, front) in zip(results, cases, strict=True)]
    proven = sum(result.status is Status.OPTIMAL for result in results)
    seconds = statistics.mean(result.seconds for result in results)
    return f"{statistics.mean(shares):.0%}, {seconds:.2f} s, {proven} of {len(cases)}"


def exact(bench: Bench) -> None:
    plain_front(load_instance(_sets(bench)["A"][0][0]))  # compiles it
    rows = []
    for name, cases in _sets(bench).items():
        equal = plain_equal = 0
        seconds, plain = [], []
        for path, front in cases:
            result = bench.solve(path, seconds=600, objective="pareto")
            equal += result.status is Status.OPTIMAL and _found(result) == front
            instance = load_instance(path)
            began = time.perf_counter()
            plain_equal += _rounded(plain_front(instance)) == front
            seconds.append(result.seconds)
            plain.append(time.perf_counter() - began)
        times = [
            f"{statistics.mean(seconds):.2f} s",
            f"{max(seconds):.2f} s",
            plain_equal,
            f"{statistics.mean(plain):.2f} s",
        ]
        rows.append([name, len(cases), equal, *times, f"{sum(plain) / sum(seconds):.1f}"])
    table(
        ["set", "instances", "equal and proven", "`auto` mean", "longest", "plain equal", "plain mean", "ratio"], rows
    )


def methods(bench: Bench) -> None:
    names = "auto", "branch-bound", "epsilon", "swarm"
    sets = _sets(bench)
    rows = [[name, *(_summary(bench, sets[name], method) for method in names)] for name in "ABCD"]
    table(["set", *(f"`{name}`" for name in names)], rows)


def bounds(bench: Bench) -> None:
    rows = [
        [name, *(_summary(bench, _sets(bench)[name], "branch-bound", bounds=n) for n in (1, 2, 3))] for name in "ABC"
    ]
    table(["set", "`bounds=1`", "`bounds=2`", "`bounds=3`"], rows)


def sizes(bench: Bench) -> None:
    rows = []
    for tasks, cranes in SIZES:
        rows.append([tasks, cranes])
        for seed in range(2):
            instance = solvers.generate("quay", {"style": "unlike", "tasks": tasks, "cranes": cranes}, seed=seed)
            result = solvers.solve(instance, settings={"objective": "pareto"}, stop=TimeLimit(SIZE_LIMIT))
            proof = "proven" if result.status is Status.OPTIMAL else "not proven"
            rows[-1].append(f"{len(result.front)} points, {proof}, {result.seconds:.1f} s")
    table(["tasks", "cranes", "seed 0", "seed 1"], rows)
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB\n")


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (exact, methods, bounds, sizes)})
