"""Judges a yard plan by the rules alone. Nothing here is shared with the simulation."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise
from typing import Any

from solvers.core.errors import PlanError
from solvers.core.result import Figures
from solvers.core.roll_call import require_each_once
from solvers.yard.model import YardInstance, YardPlan
from solvers.yard.parts import ALLOWANCES, LENGTHS, Drive
from solvers.yard.replay import Cell, Lift, arrivals, lifts

SLACK = 0.01  # seconds or metres; covers rounding in files
PATH_SLACK = 0.5  # metres; each of two paths is true to half of that


def quickest(drive: Drive, way: float) -> float:
    """From rest to rest."""
    if abs(way) * drive.acceleration < drive.speed**2:
        return 2 * math.sqrt(abs(way) / drive.acceleration)
    return abs(way) / drive.speed + drive.speed / drive.acceleration


def hoisting(instance: YardInstance, cell: Cell) -> float:
    return quickest(instance.hoist, instance.block.drop_to(cell.tier))


def check(instance: YardInstance, plan: YardPlan, settings: Mapping[str, Any]) -> Figures:
    """With `partial` in the settings, jobs may still be missing."""
    names, jobs = [move.job for move in plan.jobs], {job.id for job in instance.jobs}
    require_each_once({*names, *(() if settings.get("partial") else jobs)}, names)
    by_crane: dict[str, list[Lift]] = {crane.id: [] for crane in instance.cranes}
    tracks = _tracks(instance, plan)
    for lift in sorted(lifts(instance, plan), key=lambda lift: lift.move.pick):
        if lift.move.crane not in by_crane:
            raise PlanError(f"job {lift.move.job!r} is on an unknown crane {lift.move.crane!r}")
        by_crane[lift.move.crane].append(lift)
    for crane, own in by_crane.items():
        _check_cycles(instance, own)
        _check_standing(instance, own, tracks[crane])
    _check_distances(instance, tracks)
    _check_vehicles(instance, plan)
    picks = {move.job: move.pick for move in plan.jobs}
    for move in plan.jobs:
        if early := [name for name in move.after if picks.get(name, math.inf) >= move.pick]:
            raise PlanError(f"job {move.job!r} is picked before job {early[0]!r} has uncovered it")
    end, late = max((move.set for move in plan.jobs), default=0), sum(max(0, move.set - move.due) for move in plan.jobs)
    return {
        "makespan": end,
        "moves_per_hour": 3600 * len(names) / (end or 1),
        "mean_lateness": late / (len(names) or 1),
    }


def _tracks(instance: YardInstance, plan: YardPlan) -> dict[str, Any]:
    """Rows of times, x and y."""
    import numpy as np  # here, since commands that check no yard start sooner without it

    tracks = {}
    for crane in instance.cranes:
        if not plan.paths.get(crane.id):
            raise PlanError(f"{crane.id} has no path")
        times, x, y = tracks[crane.id] = np.array(plan.paths[crane.id]).T
        for name, drive, places in (("gantry", instance.gantry, x), ("trolley", instance.trolley, y)):
            if (wrong := np.abs(np.diff(places)) > drive.speed * np.diff(times) + 1e-3).any():
                raise PlanError(f"the {name} of {crane.id} is too fast at time {times[wrong.argmax()]:g}")
        if x.min() < -SLACK or x.max() > instance.block.length + SLACK:
            raise PlanError(f"{crane.id} leaves its rail")
    return tracks


def _check_cycles(instance: YardInstance, own: Sequence[Lift]) -> None:
    """Between two grips lie hoisting, the drive with its acceleration or the spreader's resizing, and lowering."""
    grips = [(lift, *grip) for lift in own for grip in _grips(lift)]
    for (last, earlier, here, cell), (lift, later, there, next_cell) in pairwise(grips):
        resizing = abs(LENGTHS[last.size] - LENGTHS[lift.size]) / instance.resize_speed
        drive = max(
            quickest(instance.gantry, there[0] - here[0]), quickest(instance.trolley, there[1] - here[1]), resizing
        )
        if (
            later
            < earlier + hoisting(instance, cell) + drive + hoisting(instance, next_cell) + instance.grip_time - SLACK
        ):
            raise PlanError(f"{lift.move.crane} cannot be ready for job {lift.move.job!r} at time {later:g}")


def _grips(lift: Lift) -> list[tuple[float, tuple[float, float], Cell]]:
    return [(lift.move.pick, lift.move.origin, lift.origin), (lift.move.set, lift.move.target, lift.target)]


def _check_standing(instance: YardInstance, own: Sequence[Lift], track: Any) -> None:
    """While the spreader is down."""
    import numpy as np

    rows = [(time, *place, hoisting(instance, cell)) for lift in own for time, place, cell in _grips(lift)]
    time, x, y, hoist = np.array(rows).reshape(-1, 4).T
    start, end = time - instance.grip_time - hoist + SLACK, time + hoist - SLACK
    driven = np.concatenate([[0], np.abs(np.diff(track[1:])).sum(0).cumsum()])
    away = np.abs(np.interp(start, track[0], track[1]) - x) + np.abs(np.interp(start, track[0], track[2]) - y)
    wrong = (away + np.interp(end, track[0], driven) - np.interp(start, track[0], driven) > 5 * SLACK) | (start < 0)
    if wrong.any():
        move = own[wrong.argmax() // 2].move
        raise PlanError(f"{move.crane} does not stand in place for job {move.job!r} at time {time[wrong.argmax()]:g}")


def _check_distances(instance: YardInstance, tracks: Mapping[str, Any]) -> None:
    """Between two waypoints everything is linear, so the ends of each such stretch decide."""
    import numpy as np

    least = instance.clearance - PATH_SLACK
    for one, other in combinations(instance.cranes, 2):
        first, second = tracks[one.id], tracks[other.id]
        times = np.union1d(first[0], second[0]).repeat(2)
        gap = np.interp(times, second[0], second[1]) - np.interp(times, first[0], first[1])
        wrong = gap < least
        if one.rail != other.rail:
            outer = first if one.rail == "outer" else second
            in_lane = np.abs(np.interp(times, outer[0], outer[2]) - instance.passing_lane) <= PATH_SLACK
            through = (gap[:-1] * gap[1:] < 0) & ~(in_lane[:-1] & in_lane[1:])
            wrong = ((np.abs(gap) < least) & ~in_lane)[:-1] | (
                through & (np.minimum(abs(gap[:-1]), abs(gap[1:])) >= least)
            )
        if wrong.any():
            how = "collide" if one.rail == other.rail else "pass without the outer trolley in its lane"
            raise PlanError(f"{one.id} and {other.id} {how} at time {times[wrong.argmax()]:g}")


def _check_vehicles(instance: YardInstance, plan: YardPlan) -> None:
    comes, by_lane = arrivals(instance, plan), defaultdict(list)
    for lift in lifts(instance, plan):
        if lift.job and lift.job.type != "housekeeping":
            job, (time, place, cell) = lift.job, _grips(lift)[lift.job.type == "outbound"]
            lowers = time - instance.grip_time - hoisting(instance, cell)
            if lowers < comes.get(job.id, math.inf) + job.operator_wait - SLACK:
                raise PlanError(f"job {job.id!r} is handed over before its vehicle and operator are there")
            if abs(lift.move.due - (comes[job.id] + ALLOWANCES[job.carrier] if job.due is None else job.due)) > SLACK:
                raise PlanError(f"job {job.id!r} has the wrong due date")
            by_lane[place].append((lowers, time, job.id))
    for visits in by_lane.values():
        for (_, leaves, before), (lowers, _, name) in pairwise(sorted(visits)):
            if lowers < leaves + instance.block.swap_time - SLACK:
                raise PlanError(
                    f"the vehicle of job {name!r} cannot be in its lane so soon after that of job {before!r}"
                )
