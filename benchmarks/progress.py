"""A real ship's call, played by hourly reports. The data folder holds `vessels/` and `profiles/`.

Each crane has a pace of its own, each lift varies, and neighbours in a tier change places. The reports name no crane,
overlap the hour before, and are taken in by command, so that the times include start-up and the files.
"""

import argparse
import csv
import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from itertools import groupby
from pathlib import Path
from statistics import median
from typing import Any

from harness import table

from portapp.files.csv_out import times_for, write_csv
from portapp.files.json_files import load_instance, load_plan
from portapp.kinds.quay.reports.rates import real_rates
from portapp.kinds.quay.reports.real_finish import finish_at_real_rates
from solvers.quay.lifts import Lift, lifts

_FILES = "vessels/oocl-beijing.edi", "profiles/oocl-beijing.staf.txt"
_CALLS = {"single lifts": [], "twin lifts": ["--set", "twin_lift=true"]}
_PACES = 1.0, 1.2, 0.9, 1.1, 1.05  # on the planned times
_SPREAD = 0.2
_HOUR = 3600
_OVERLAP = 600  # seconds


def _portapp(*arguments: object) -> float:
    began = time.perf_counter()
    ended = subprocess.run([sys.executable, "-m", "portapp", *map(str, arguments)], capture_output=True, text=True)
    if ended.returncode:
        sys.exit(f"portapp {' '.join(map(str, arguments))}\n{ended.stdout}{ended.stderr}")
    return time.perf_counter() - began


class _Quay:
    """Works each list in its order. A crane waits for earlier work in its bay or within the margin, and for breaks."""

    def __init__(self, call: Any, seed: int) -> None:
        self._call, self._draw = call, random.Random(seed)
        self._free = {crane.id: (0.0, crane.bay) for crane in call.cranes}
        self._lifted: set[tuple[str, int]] = set()
        self.made: list[Lift] = []

    def work(self, plan: Any, since: float, until: float) -> None:
        """A lift that would end after `until` is left to the next list, but keeps the time that it has had."""
        numbers = {crane.id: k for k, crane in enumerate(self._call.cranes)}
        busy: dict[int, float] = {}
        free = dict(self._free)
        for lift in self._in_real_order(plan):
            k, bay = numbers[lift.crane], lift.task.bay
            ready, place = free[lift.crane]
            near = (busy.get(other, 0) for other in range(bay - self._call.margin, bay + self._call.margin + 1))
            length = lift.task.time_on(k) / lift.task.moves * _PACES[k % len(_PACES)]
            length *= self._draw.lognormvariate(-(_SPREAD**2) / 2, _SPREAD)
            end = max(ready + abs(bay - place) * self._call.cranes[k].travel, *near, since + 1 - length) + length
            free[lift.crane], busy[bay] = (end, bay), end
            if end <= until:
                self._free[lift.crane] = end, bay
                self._lifted.add((lift.task.id, lift.move))
                self.made.append(lift._replace(end=end))

    def _in_real_order(self, plan: Any) -> list[Lift]:
        upcoming = [lift for lift in lifts(self._call, plan) if (lift.task.id, lift.move) not in self._lifted]
        order = []
        for _, group in groupby(upcoming, key=_tier):
            side_by_side = list(group)
            starts = [lift.start for lift in side_by_side]
            if side_by_side[0].containers and self._draw.random() < 0.3:
                self._draw.shuffle(side_by_side)
            order += [lift._replace(start=start) for lift, start in zip(side_by_side, starts, strict=True)]
        return sorted(order, key=lambda lift: lift.start)


def _tier(lift: Lift) -> object:
    cell = lift.containers[0].cell if lift.containers else ""
    return lift.crane, lift.task.id, lift.onto_ship, cell[:3], cell[5:]


def _judge(foreman: Path | None, work_list: Path, data: Path) -> int:
    """The lifts that the foreman finds impossible."""
    if foreman is None:
        return 0
    aboard, profile = (data / name for name in _FILES)
    command = [sys.executable, foreman, work_list, "--aboard", aboard, "--profile", profile]
    return sum(json.loads(subprocess.run(command, capture_output=True, text=True).stdout)["impossible"].values())


def _play(data: Path, folder: Path, options: list[str], foreman: Path | None, hours: int) -> list[object]:
    instance, result, moves, work_list = (folder / name for name in ("call.json", "plan.json", "moves.csv", "list.csv"))
    _portapp("import", *(data / name for name in _FILES), "--port", "USLGB", "--cranes", 5, *options, "--out", instance)
    _portapp("solve", instance, "--set", "split=true", "--time-limit", 3, "--out", result)
    call = load_instance(instance)
    quay, seconds, estimates, impossible = _Quay(call, seed=1), [], [], 0
    outputs = "--out", result, "--csv", work_list, "--by", "container"
    kept = load_plan(result, "quay")
    for now in range(_HOUR, _HOUR * hours + 1, _HOUR):
        quay.work(kept.plan, now - _HOUR, now)
        recent = sorted((lift for lift in quay.made if lift.end > now - _HOUR - _OVERLAP), key=lambda lift: lift.end)
        rows = [
            (box.id, *times_for(call, lift.end), "on" if lift.onto_ship else "off", box.cell)
            for lift in recent
            for box in lift.containers
        ]
        write_csv(moves, [("container", "time", "move", "cell"), *rows])
        seconds.append(
            _portapp("solve", instance, "--keep", result, "--until", f"{now} s", "--actual", moves, *outputs)
        )
        kept = load_plan(result, "quay")
        estimates.append(finish_at_real_rates(call, kept))
        impossible += _judge(foreman, work_list, data)
        with work_list.open(encoding="utf-8-sig") as file:
            listed = Counter(
                (row["container"], row["cell"], row["action"]) for row in csv.DictReader(file) if row["cell"]
            )
        assert listed.total() == len(listed) == sum(len(task.containers) for task in call.tasks)
        if kept.figures["makespan"] <= now:
            break
    errors = [abs(rate.factor / _PACES[k] - 1) for k, rate in enumerate(real_rates(call, kept.plan)) if rate.real]
    return [
        len(seconds),
        f"{median(seconds):.2f} s, {max(seconds):.2f} s",
        f"{max(errors):.1%}",
        ", ".join(f"{finish / _HOUR:.1f}" for finish in estimates[::4] if finish),
        f"{kept.figures['makespan'] / _HOUR:.1f}",
        impossible if foreman else "not judged",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of instances")
    parser.add_argument("--foreman", type=Path, help="a script that replays a work list, and counts impossible lifts")
    parser.add_argument("--hours", type=int, default=100, help="stop after so many reports")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            [name, *_play(arguments.data, Path(folder), options, arguments.foreman, arguments.hours)]
            for name, options in _CALLS.items()
        ]
    titles = "call", "reports", "median, longest", "largest error of a rate", "at real rates, every 4 h", "finish (h)"
    table([*titles, "impossible lifts"], rows)
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
