"""Tidy plans of real ships, with the breaks of a roster. The data folder holds `vessels/` and `profiles/`."""

import csv
from collections.abc import Iterator
from itertools import product
from typing import Any

from harness import Bench, main, peak_memory, table

from portapp.files.notes import Notes
from portapp.kinds.quay.call.build import build_call
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.sources import read_source, stowages_of
from solvers import InputError
from solvers.quay.visits import tidiness

_SECONDS = 2
_TIDY = 600
_MOST_ABOVE_BOUND = 900
_SHIFT, _MEAL, _CHANGE = 8 * 3600, 1800, 900
_MEAL_AFTER = 3.5 * 3600


def _ships(bench: Bench) -> Iterator[tuple[str, list[Any], str]]:
    """Each call's name, files and port. A ship with a profile comes with it and without."""
    with (bench.data / "vessels" / "reference.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            path = bench.data / "vessels" / row["file"]
            name = f"{path.stem}, {row['port']}"
            yield name, [read_source(path)], row["port"]
            profile = bench.data / "profiles" / f"{path.stem}.staf.txt"
            if profile.exists():
                yield f"{name}, with profile", [read_source(path), read_source(profile)], row["port"]


def _with_roster(call: Any, staggered: bool) -> Any:
    """Three shifts a day. With staggered meals, every other crane eats when the others have eaten."""
    shifts = range(int(sum(task.time_on(0) for task in call.tasks) / 2 / _SHIFT) + 2)
    cranes = []
    for k, crane in enumerate(call.cranes):
        meal = _MEAL_AFTER + (_MEAL if staggered and k % 2 else 0)
        day = (meal, meal + _MEAL), (_SHIFT - _CHANGE, _SHIFT)
        cranes.append(crane.revised(breaks=[(n * _SHIFT + a, n * _SHIFT + b) for n in shifts for a, b in day]))
    return call.revised(cranes=cranes)


def _calls(sources: list[Any], port: str) -> Iterator[Any]:
    for count, staggered in product(range(3, 7), (False, True)):
        try:
            built = build_call(sources, stowages_of(sources, Notes()), [port], ImportOptions(cranes=count), Notes())
        except InputError:
            return  # the ship is too short for so many cranes
        yield _with_roster(built.instance, staggered)


def _row(bench: Bench, calls: list[Any], split: bool) -> list[object]:
    results = [bench.solve(call, seconds=_SECONDS, split=split, tidy=_TIDY) for call in calls]
    counts = [tidiness(call, result.require_plan()) for call, result in zip(calls, results, strict=True)]
    gaps = [result.figures["makespan"] - result.bound for result in results]
    extra = [count.visits - len({task.bay for task in call.tasks}) for call, count in zip(calls, counts, strict=True)]
    met = sum(
        gap <= _MOST_ABOVE_BOUND and not count.short_visits and more <= 2 * (len(call.cranes) - 1)
        for call, count, gap, more in zip(calls, counts, gaps, extra, strict=True)
    )
    return [
        f"{met} of {len(calls)}",
        f"{max(gaps) / 60:.1f} min",
        max(extra),
        sum(count.short_visits for count in counts),
        sum(count.loose_covers for count in counts),
        f"{max(result.seconds for result in results):.2f} s",
    ]


def _targets(bench: Bench, split: bool) -> None:
    """3 to 6 cranes, with meals together and staggered. The faults are summed; the other cells have the worst."""
    rows = [[name, *_row(bench, list(_calls(sources, port)), split)] for name, sources, port in _ships(bench)]
    titles = "call", "target met", "above the bound", "visits over bays", "short visits", "loose covers", "time"
    table(titles, rows)
    print(peak_memory())


if __name__ == "__main__":
    main(__doc__, {"split": lambda bench: _targets(bench, True), "whole": lambda bench: _targets(bench, False)})
