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


class CraneNow(NamedTuple):
    x: float
    y: float
    height: float  # of the spreader
    size: int
    job: str  # empty without a container


class VehicleNow(NamedTuple):
    lane: Point
    job: str
    size: int
    loaded: bool


class Scene:
    def __init__(self, instance: YardInstance, plan: YardPlan | None) -> None:
        block, self._instance = instance.block, instance
        self.tracks: list[np.ndarray] = (
            [np.array(plan.paths[crane.id].columns) for crane in instance.cranes] if plan else []
        )
        self._shape = 2, block.bays + 1, block.rows + 1
        self._grips: dict[str, list[tuple[float, float, float, int, str]]] = defaultdict(list)
        self._visits: dict[Point, list[tuple[float, float, VehicleNow]]] = defaultdict(list)
        changes = [(-1.0, box.size // 40, box.bay, box.row, 1) for box in instance.containers]
        comes = arrivals(instance, plan) if plan else {}
        for lift in sorted(lifts(instance, plan), key=lambda lift: lift.move.pick) if plan else ():
            move = lift.move
            for time, place, cell, sets in (
                (move.pick, move.origin, lift.origin, False),
                (move.set, move.target, lift.target, True),
            ):
                self._grips[move.crane].append(
                    (time, hoisting(instance, cell), block.drop_to(cell.tier), lift.size, move.job * (not sets))
                )
                if cell.tier:
                    changes.append((time, lift.size // 40, cell.bay, cell.row, 1 if sets else -1))
                else:
                    self._visits[place].append(
                        (time, comes[move.job], VehicleNow(place, move.job, lift.size, not sets))
                    )
        for visits in self._visits.values():
            visits.sort()
        table = np.array(sorted(changes)).reshape(-1, 5).T
        self._times, self._cells, self._signs = (
            table[0],
            np.ravel_multi_index(tuple(table[1:4].astype(int)), self._shape),
            table[4],
        )

    def changes_by(self, time: float) -> int:
        return int(np.searchsorted(self._times, time, "right"))

    def heights(self, time: float) -> np.ndarray:
        """By 20 or 40 ft, bay and row."""
        count = self.changes_by(time)
        return (
            np.bincount(self._cells[:count], self._signs[:count], int(np.prod(self._shape)))
            .astype(int)
            .reshape(self._shape)
        )

    def cranes(self, time: float) -> Iterator[CraneNow]:
        instance, top = self._instance, self._instance.block.travel_height
        for k, crane in enumerate(instance.cranes):
            if not self.tracks:
                yield CraneNow(
                    instance.block.length * (k + 0.5) / len(instance.cranes), instance.block.width / 2, top, 40, ""
                )
                continue
            grips, (times, xs, ys) = self._grips[crane.id], self.tracks[k]
            index, height = bisect_right(grips, time, key=lambda grip: grip[0]), top
            for at, hoist, drop, _, _ in grips[max(index - 1, 0) : index + 1]:
                away = max(time - at, at - instance.grip_time - time, 0)
                height = min(height, top - drop * max(0, 1 - away / hoist))
            size, job = grips[index - 1][3:] if index else (40, "")
            size = grips[index][3] if not job and index < len(grips) else size
            yield CraneNow(float(np.interp(time, times, xs)), float(np.interp(time, times, ys)), height, size, job)

    def vehicles(self, time: float) -> Iterator[VehicleNow]:
        swap = self._instance.block.swap_time
        for visits in self._visits.values():
            index = bisect_right(visits, time, key=lambda visit: visit[0])
            if index and time < visits[index - 1][0] + swap * 0.7:
                yield visits[index - 1][2]._replace(loaded=not visits[index - 1][2].loaded)
            elif index < len(visits) and time >= max(visits[index][1], visits[index - 1][0] + swap if index else 0):
                yield visits[index][2]


scene_of = per_plan(Scene)
