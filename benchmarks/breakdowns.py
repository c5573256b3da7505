"""What a breakdown costs, and what a tow wins back. The data folder holds `vessels/` and `profiles/`."""

from collections.abc import Iterator
from itertools import product
from statistics import mean
from typing import Any

from harness import Bench, main, table
from rostered_ships import CRANE_COUNTS, ships

import solvers
from portapp.files.notes import Notes
from portapp.kinds.quay.breakdowns import with_break
from portapp.kinds.quay.call.build import build_call
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.sources import stowages_of
from solvers import InputError, Keep, Result, TimeLimit
from solvers.quay.model import QuayInstance
from solvers.quay.timing.polyline import bay_at
from solvers.quay.towing import with_tow
from solvers.quay.visits import tidiness

_DIRECTIONS = "up", "down", "one-way"
_MOMENTS = 0.1, 0.3, 0.5, 0.7, 0.9  # of the call
_OUTAGE = 0.1  # of the call
_SECONDS = 2
_REPLAN_SECONDS = 0.2
_TOW_CRANES = 5
_LONG_OUTAGE = 6 * 3600
_BEFORE_THE_TOW = 1800
_TOWS = -6, -3, 3, 6  # bays


def _calls(bench: Bench) -> Iterator[tuple[str, QuayInstance]]:
    for ship, cranes in product(ships(bench.data), CRANE_COUNTS):
        options = ImportOptions(cranes=cranes)
        try:
            built = build_call(ship.sources, stowages_of(ship.sources, Notes()), [ship.port], options, Notes())
        except InputError:
            continue  # the ship is too short for so many cranes
        yield f"{ship.name}, {cranes} cranes", built.instance


def _replan(bench: Bench, call: QuayInstance, old: Result[Any], now: float, seconds: float) -> Result[Any]:
    settings = {"split": old.settings["split"]}
    result = solvers.solve(call, settings=settings, keep=Keep(old.plan, now), stop=TimeLimit(seconds))
    bench.judge(call, result)
    return result


def _broken(call: QuayInstance, k: int, start: float, end: float) -> QuayInstance:
    return call.revised(cranes=[with_break(each, start, end) if i == k else each for i, each in enumerate(call.cranes)])


def _mean_loss(bench: Bench, call: QuayInstance, old: Result[Any]) -> float:
    finish = old.figures["makespan"]
    losses = []
    for share, k in product(_MOMENTS, range(len(call.cranes))):
        now = round(share * finish)
        new = _replan(bench, _broken(call, k, now, now + round(_OUTAGE * finish)), old, now, _REPLAN_SECONDS)
        losses.append(new.figures["makespan"] - finish)
    return mean(losses)


def ties(bench: Bench) -> None:
    """Where up and down tie: the mean minutes lost after a replan, if a crane stops for a tenth of the call."""
    rows = []
    for (name, call), split in product(_calls(bench), (False, True)):
        results = [bench.solve(call, seconds=_SECONDS, split=split, direction=each) for each in _DIRECTIONS]
        if all(result.plan for result in results) and len({result.figures["makespan"] for result in results}) == 1:
            cells = (
                f"{_mean_loss(bench, call, result) / 60:.1f} ({tidiness(call, result.plan).visits} visits)"
                for result in results
            )
            rows.append([name, "split" if split else "whole", *cells])
    table(["call", "tasks", "up", "down", "auto's choice"], rows)


def tows(bench: Bench) -> None:
    """Minutes lost, and in brackets the least possible, if a crane stops for six hours halfway through a long call."""
    rows = []
    for name, call in _calls(bench):
        if len(call.cranes) != _TOW_CRANES:
            continue
        old = bench.solve(call, seconds=_SECONDS, split=True)
        finish = old.figures.get("makespan", 0)
        now = round(finish / 2)
        for k, crane in enumerate(call.cranes if finish > 2 * _LONG_OUTAGE else ()):
            broken = _broken(call, k, now, now + _LONG_OUTAGE)
            bay = round(bay_at(old.plan.paths[crane.id], now))
            cells = [_loss(bench, broken, old, now)]
            for way in _TOWS:
                try:
                    towed = with_tow(broken, Keep(old.plan, now), crane.id, bay + way, now + _BEFORE_THE_TOW)
                    cells.append(_loss(bench, towed, old, now))
                except InputError:
                    cells.append("refused")
            rows.append([name, f"{crane.id} at {call.bay_name(bay)}", *cells])
    table(["call", "crane", "not towed", *(f"{way:+} bays" for way in _TOWS)], rows)


def _loss(bench: Bench, call: QuayInstance, old: Result[Any], now: float) -> str:
    new, finish = _replan(bench, call, old, now, _SECONDS), old.figures["makespan"]
    return f"{(new.figures['makespan'] - finish) / 60:.0f} ({(new.bound - finish) / 60:.0f})" if new.plan else "no plan"


if __name__ == "__main__":
    main(__doc__, {"ties": ties, "tows": tows})
