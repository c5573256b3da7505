"""Judges a yard plan by the rules alone. Nothing here is shared with the simulation.

numpy is imported where it is used, since commands that check no yard start sooner without it.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from solvers.core.errors import PlanError
from solvers.core.job_coverage import require_each_once
from solvers.core.result import Figures
from solvers.core.rules import Rules
from solvers.yard.model import YardInstance, YardPlan
from solvers.yard.parts import ALLOWANCES, LENGTHS, Drive
from solvers.yard.replay import Cell, Replay, arrivals, numbers, replay

if TYPE_CHECKING:
    import numpy as np

SLACK = 0.01  # seconds or metres; covers rounding in files
PATH_SLACK = 0.5  # metres; each of two paths is true to half of that
_PIECE = 16_384  # waypoints that are looked at together; so few stay in the processor's cache

Distance = TypeVar("Distance", float, "np.ndarray")


class Track(NamedTuple):
    """A crane's waypoints, as columns."""

    times: np.ndarray
    x: np.ndarray
    y: np.ndarray


class Grips(NamedTuple):
    """One crane's picks and sets, in turn."""

    move: np.ndarray
    time: np.ndarray
    x: np.ndarray
    y: np.ndarray
    hoist: np.ndarray
    length: np.ndarray


def _travel_time(drive: Drive, distance: Distance) -> Distance:
    """From rest to rest, for one distance or an array of them."""
    excess = abs(distance) - drive.speed**2 / drive.acceleration  # beyond reaching full speed and braking
    cruise = (excess + abs(excess)) / 2  # or 0 if negative; `max` takes no array
    return 2 * (abs(abs(distance) - cruise) / drive.acceleration) ** 0.5 + cruise / drive.speed


def hoisting(instance: YardInstance, cell: Cell) -> float:
    """Seconds to lower the spreader to a cell, or to raise it from there."""
    return _travel_time(instance.hoist, instance.block.drop_to(cell.tier))


def check(instance: YardInstance, plan: YardPlan, rules: Rules) -> Figures:
    """With `partial` in the settings, jobs may still be missing."""
    import numpy as np

    names = [move.job for move in plan.jobs]
    planned = set(names)
    missing = [] if rules.settings.get("partial") else [job.id for job in instance.jobs if job.id not in planned]
    if missing or len(planned) < len(names):
        require_each_once([*missing, *planned], names)
    tracks = _tracks(instance, plan)
    replayed = replay(instance, plan)
    by_tier = [hoisting(instance, Cell(0, 0, tier)) for tier in range(instance.block.tiers + 1)]
    hoist = np.array(by_tier)[replayed.tier]
    cranes = _cranes(instance, plan)
    for k, crane in enumerate(instance.cranes):
        grips = _grips(replayed, hoist, np.flatnonzero(cranes == k))
        _check_cycles(instance, plan, grips)
        _check_standing(instance, plan, grips, tracks[crane.id])
    _check_distances(instance, tracks)
    due, ends = numbers(plan, "due"), replayed.time[:, 1]
    _check_vehicles(instance, plan, replayed.time - instance.grip_time - hoist, due)
    _check_uncovering(plan, dict(zip(names, replayed.time[:, 0].tolist(), strict=True)))
    end = float(ends.max(initial=0))
    return {
        "makespan": end,
        "moves_per_hour": 3600 * len(names) / (end or 1),
        "mean_lateness": sum((ends - due).clip(0).tolist()) / (len(names) or 1),
    }


def _tracks(instance: YardInstance, plan: YardPlan) -> dict[str, Track]:
    import numpy as np

    tracks = {}
    for crane in instance.cranes:
        if not plan.paths.get(crane.id):
            raise PlanError(f"{crane.id} has no path")
        track = tracks[crane.id] = Track(*map(np.asarray, plan.paths[crane.id].columns))
        for first in range(0, len(track.times), _PIECE):
            times, x, y = (column[first : first + _PIECE + 1] for column in track)
            for name, drive, places in (("gantry", instance.gantry, x), ("trolley", instance.trolley, y)):
                if (wrong := np.abs(np.diff(places)) > drive.speed * np.diff(times) + 1e-3).any():
                    raise PlanError(f"the {name} of {crane.id} is too fast at time {times[wrong.argmax()]:g}")
        if track.x.min() < -SLACK or track.x.max() > instance.block.length + SLACK:
            raise PlanError(f"{crane.id} leaves its rail")
    return tracks


def _cranes(instance: YardInstance, plan: YardPlan) -> np.ndarray:
    """The index of each move's crane."""
    import numpy as np

    indices = {crane.id: k for k, crane in enumerate(instance.cranes)}
    cranes = np.array([indices.get(move.crane, -1) for move in plan.jobs], int)
    if (cranes < 0).any():
        move = plan.jobs[cranes.argmin()]
        raise PlanError(f"job {move.job!r} is on an unknown crane {move.crane!r}")
    return cranes


def _grips(replayed: Replay, hoist: np.ndarray, moves: np.ndarray) -> Grips:
    import numpy as np

    moves = moves[replayed.time[moves, 0].argsort(kind="stable")]
    time, x, y, hoist = (column[moves].ravel() for column in (replayed.time, replayed.x, replayed.y, hoist))
    length = np.where(replayed.size[moves] == 40, LENGTHS[40], LENGTHS[20])
    return Grips(moves.repeat(2), time, x, y, hoist, length.repeat(2))


def _check_cycles(instance: YardInstance, plan: YardPlan, grips: Grips) -> None:
    """Between two grips lie hoisting, the drive with its acceleration or the spreader's resizing, and lowering."""
    import numpy as np

    drive = np.maximum(
        _travel_time(instance.gantry, np.diff(grips.x)), _travel_time(instance.trolley, np.diff(grips.y))
    )
    between = np.maximum(drive, abs(np.diff(grips.length)) / instance.resize_speed)
    wrong = np.diff(grips.time) < grips.hoist[:-1] + between + grips.hoist[1:] + instance.grip_time - SLACK
    if wrong.any():
        move, time = plan.jobs[grips.move[wrong.argmax() + 1]], grips.time[wrong.argmax() + 1]
        raise PlanError(f"{move.crane} cannot be ready for job {move.job!r} at time {time:g}")


def _check_standing(instance: YardInstance, plan: YardPlan, grips: Grips, track: Track) -> None:
    """While the spreader is down."""
    import numpy as np

    start, end = grips.time - instance.grip_time - grips.hoist + SLACK, grips.time + grips.hoist - SLACK
    driven = np.append(0, (abs(np.diff(track.x)) + abs(np.diff(track.y))).cumsum())
    away = abs(np.interp(start, track.times, track.x) - grips.x) + abs(np.interp(start, track.times, track.y) - grips.y)
    moved = np.interp(end, track.times, driven) - np.interp(start, track.times, driven)
    wrong = (away + moved > 5 * SLACK) | (start < 0)
    if wrong.any():
        move, time = plan.jobs[grips.move[wrong.argmax()]], grips.time[wrong.argmax()]
        raise PlanError(f"{move.crane} does not stand in place for job {move.job!r} at time {time:g}")


def _check_distances(instance: YardInstance, tracks: Mapping[str, Track]) -> None:
    """Between two waypoints everything is linear, so the ends of each such stretch decide."""
    import numpy as np

    least = instance.clearance - PATH_SLACK
    for first_crane, second_crane in combinations(instance.cranes, 2):
        first, second = tracks[first_crane.id], tracks[second_crane.id]
        all_times = np.concatenate([first.times, second.times])
        all_times.sort(kind="stable")
        for begin in range(0, len(all_times), _PIECE):
            times = all_times[begin : begin + _PIECE + 1]
            gap = np.interp(times, second.times, second.x) - np.interp(times, first.times, first.x)
            wrong = gap < least
            if first_crane.rail != second_crane.rail:
                outer = first if first_crane.rail == "outer" else second
                in_lane = abs(np.interp(times, outer.times, outer.y) - instance.passing_lane) <= PATH_SLACK
                near = abs(gap) < least
                wrong = near & ~in_lane
                wrong[:-1] |= (gap[:-1] * gap[1:] < 0) & ~(in_lane[:-1] & in_lane[1:]) & ~(near[:-1] | near[1:])
            if wrong.any():
                same_rail = first_crane.rail == second_crane.rail
                how = "collide" if same_rail else "pass without the outer trolley in its lane"
                raise PlanError(f"{first_crane.id} and {second_crane.id} {how} at time {times[wrong.argmax()]:g}")


def _check_vehicles(instance: YardInstance, plan: YardPlan, lowers: np.ndarray, due: np.ndarray) -> None:
    """`lowers` is when the spreader begins to go down for each grip."""
    import numpy as np

    replayed = replay(instance, plan)
    arrival_times = arrivals(instance, plan)
    moves, sides = np.nonzero(replayed.tier == 0)
    jobs = [job for index in moves.tolist() if (job := replayed.jobs[index])]
    lowers, leaves, x, y = (column[moves, sides] for column in (lowers, replayed.time, replayed.x, replayed.y))
    for job, lowering, planned_due in zip(jobs, lowers.tolist(), due[moves].tolist(), strict=True):
        arrival = arrival_times.get(job.id, math.inf)
        if lowering < arrival + job.operator_wait - SLACK:
            raise PlanError(f"job {job.id!r} is handed over before its vehicle and operator are there")
        if abs(planned_due - (arrival + ALLOWANCES[job.carrier] if job.due is None else job.due)) > SLACK:
            raise PlanError(f"job {job.id!r} has the wrong due date")
    order = np.lexsort((lowers, y, x))
    same_lane = (np.diff(x[order]) == 0) & (np.diff(y[order]) == 0)
    wrong = same_lane & (lowers[order][1:] < leaves[order][:-1] + instance.block.swap_time - SLACK)
    if wrong.any():
        before, name = (jobs[order[wrong.argmax() + later]].id for later in (0, 1))
        raise PlanError(f"the vehicle of job {name!r} cannot be in its lane so soon after that of job {before!r}")


def _check_uncovering(plan: YardPlan, picks: Mapping[str, float]) -> None:
    for move in plan.jobs:
        for name in move.after:
            if picks.get(name, math.inf) >= move.pick:
                raise PlanError(f"job {move.job!r} is picked before job {name!r} has uncovered it")
