"""Replanning and adjusting a real ship's plan. The data folder holds oocl-beijing.edi."""

import statistics
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import Any

from harness import Bench, main, table

import solvers
from portapp.files.json_files import load_instance
from portapp.reporting.wording import duration
from solvers import Keep, PlanError, Result, TimeLimit
from solvers.quay import adjust

_HOUR = 3600


@cache
def _ship(data: Path) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        options = "--port", "USLGB", "--cranes", "5", "--out", f"{folder}/call.json"
        subprocess.run(
            [sys.executable, "-m", "portapp", "import", data / "oocl-beijing.edi", *options],
            capture_output=True,
            check=True,
        )
        return load_instance(Path(folder, "call.json"))


def _with_breaks(ship: Any, breaks: dict[int, list]) -> Any:
    data = ship.to_dict()
    for k, crane_breaks in breaks.items():
        data["cranes"][k]["breaks"] = crane_breaks
    return solvers.parse_instance(data)


def _replanned(bench: Bench, ship: Any, old: Result, now: float) -> str:
    broken = _with_breaks(ship, {2: [[now, now + 2 * _HOUR]]})
    length = old.figures["makespan"]
    new, free = (
        solvers.solve(
            broken, settings={**old.settings, "direction": direction}, stop=TimeLimit(3), keep=Keep(old.plan, now)
        )
        for direction in ("one-way", "free")
    )
    bench.judge(broken, new)
    bench.judge(broken, free)
    return f"{(new.figures['makespan'] - length) / 60:.0f} ({(free.bound - length) // 60:.0f}), {new.seconds:.1f} s"


def breakdown(bench: Bench) -> None:
    """Each cell: the minutes lost, in brackets the least that any plan loses, and the time to replan.

    Up and down tie before the breakdown but not after it, so both are measured.
    """
    ship = _ship(bench.data)
    old_results = {
        f"{name}, {direction}": bench.solve(ship, split=split, direction=direction)
        for name, split in (("shared", True), ("whole", False))
        for direction in ("up", "down")
    }
    table(
        ["breakdown after", *old_results],
        [
            [f"{hour} h", *(_replanned(bench, ship, old, hour * _HOUR) for old in old_results.values())]
            for hour in (0.5, 1, 2, 3, 4, 6, 8, 12, 16)
        ],
    )


def meals(bench: Bench) -> None:
    """Two staggered meals for each crane, and a change of shift for all."""
    shift = [8 * _HOUR, 8 * _HOUR + 1200]
    breaks = {
        k: [shift, *([hour * _HOUR + 1800 * k, hour * _HOUR + 1800 * (k + 1)] for hour in (4, 12))] for k in range(5)
    }
    ship = _with_breaks(_ship(bench.data), breaks)
    rows = []
    for split in (True, False):
        results = [bench.solve(ship, method, split=split) for method in ("balance", "auto")]
        rows.append([split, *(duration(result.figures["makespan"]) for result in results), duration(results[1].bound)])
    table(["`split`", "`balance`", "`auto`", "its bound"], rows)


def adjusting(bench: Bench) -> None:
    """Each piece of a plan with 3,000 moves in turn goes to the next crane."""
    call = solvers.generate("quay", {"moves": 3000, "cranes": 5, "bays": 22})
    result = bench.solve(call, split=True)
    names = [crane.id for crane in call.cranes]
    seconds = []
    for piece in result.plan.work:
        began = time.perf_counter()
        try:
            moved = adjust.moved(call, result, piece, names[names.index(piece.crane) - 1], piece.start)
        except PlanError:
            continue
        seconds.append(time.perf_counter() - began)
        bench.judge(call, moved)
    median, most = 1000 * statistics.median(seconds), 1000 * max(seconds)
    print(f"{len(seconds)} changes: {median:.0f} ms at the median, {most:.0f} ms at most.\n")


if __name__ == "__main__":
    main(__doc__, {part.__name__: part for part in (breakdown, meals, adjusting)})
