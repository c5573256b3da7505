"""Where everything in the block is at a given time. No drawing."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.core.steps import per_plan
from solvers.yard.check import hoisting
from solvers.yard.model import YardInstance, YardPlan
from solvers.yard.parts import Point
from solvers.yard.replay import arrivals, lifts


class CraneState(NamedTuple):
    """Where a crane and its spreader are at one moment, and what it carries."""

    x: float
    y: float
    height: float  # of the spreader
    size: int
    job: str  # empty without a container


class VehicleState(NamedTuple):
    """A vehicle that stands in a transfer lane at one moment."""

    lane: Point
    job: str
    size: int
    loaded: bool


class _Grip(NamedTuple):
    time: float  # at which it ends
    hoist_time: float
    drop: float  # of the spreader, in metres
    size: int
    job: str  # that the crane carries afterwards; empty after setting down


class _Visit(NamedTuple):
    handover: float
    arrival: float
    vehicle: VehicleState  # as it arrives


class Scene:
    """A plan's events in order of time, so that any moment can be looked up quickly."""

    def __init__(self, instance: YardInstance, plan: YardPlan | None) -> None:
        self._instance = instance
        block = instance.block
        self.tracks: list[np.ndarray] = (
            [np.array(plan.paths[crane.id].columns) for crane in instance.cranes] if plan else []
        )
        self._shape = 2, block.bays + 1, block.rows + 1
        self._grips: dict[str, list[_Grip]] = defaultdict(list)
        self._visits: dict[Point, list[_Visit]] = defaultdict(list)
        # Each is a time, 1 for 40 ft, a bay, a row, and the change in that stack's height.
        changes = [(-1.0, box.size // 40, box.bay, box.row, 1) for box in instance.containers]
        arrival_times = arrivals(instance, plan) if plan else {}
        for lift in sorted(lifts(instance, plan), key=lambda lift: lift.move.pick) if plan else ():
            move = lift.move
            for time, place, cell, sets_down in (
                (move.pick, move.origin, lift.origin, False),
                (move.set, move.target, lift.target, True),
            ):
                carried = "" if sets_down else move.job
                grip = _Grip(time, hoisting(instance, cell), block.drop_to(cell.tier), lift.size, carried)
                self._grips[move.crane].append(grip)
                if cell.tier:
                    changes.append((time, lift.size // 40, cell.bay, cell.row, 1 if sets_down else -1))
                else:
                    vehicle = VehicleState(place, move.job, lift.size, loaded=not sets_down)
                    self._visits[place].append(_Visit(time, arrival_times[move.job], vehicle))
        for visits in self._visits.values():
            visits.sort()
        table = np.array(sorted(changes)).reshape(-1, 5).T
        self._times = table[0]
        self._cells = np.ravel_multi_index(tuple(table[1:4].astype(int)), self._shape)
        self._signs = table[4]

    def changes_by(self, time: float) -> int:
        """How many times a stack has changed by then. While this stays the same, so do the heights."""
        return int(np.searchsorted(self._times, time, "right"))

    def heights(self, time: float) -> np.ndarray:
        """By 20 or 40 ft, bay and row."""
        count = self.changes_by(time)
        return (
            np.bincount(self._cells[:count], self._signs[:count], int(np.prod(self._shape)))
            .astype(int)
            .reshape(self._shape)
        )

    def cranes(self, time: float) -> Iterator[CraneState]:
        """Each crane in the instance's order. Without a plan they stand spread along the block."""
        instance = self._instance
        top = instance.block.travel_height
        for k, crane in enumerate(instance.cranes):
            if not self.tracks:
                yield CraneState(
                    instance.block.length * (k + 0.5) / len(instance.cranes), instance.block.width / 2, top, 40, ""
                )
                continue
            grips = self._grips[crane.id]
            index = bisect_right(grips, time, key=lambda grip: grip.time)
            height = top
            for grip in grips[max(index - 1, 0) : index + 1]:
                seconds_away = max(time - grip.time, grip.time - instance.grip_time - time, 0)
                height = min(height, top - grip.drop * max(0, 1 - seconds_away / grip.hoist_time))
            size, job = (grips[index - 1].size, grips[index - 1].job) if index else (40, "")
            if not job and index < len(grips):
                size = grips[index].size
            times, xs, ys = self.tracks[k]
            yield CraneState(float(np.interp(time, times, xs)), float(np.interp(time, times, ys)), height, size, job)

    def vehicles(self, time: float) -> Iterator[VehicleState]:
        """The vehicles that wait in a lane, or have just been served and not yet left."""
        swap_time = self._instance.block.swap_time
        for visits in self._visits.values():
            index = bisect_right(visits, time, key=lambda visit: visit.handover)
            previous = visits[index - 1] if index else None
            lane_free = previous.handover + swap_time if previous else 0
            if previous and time < previous.handover + swap_time * 0.7:
                yield previous.vehicle._replace(loaded=not previous.vehicle.loaded)
            elif index < len(visits) and time >= max(visits[index].arrival, lane_free):
                yield visits[index].vehicle


@per_plan
def scene_of(instance: YardInstance, plan: YardPlan | None) -> Scene:
    """A plan's scene is built once, so that a worker can have it ready for the view."""
    return Scene(instance, plan)
