"""The cranes in the kernel's terms: their state, the tables of tasks, and the paths that the log stands for."""

import math
from collections.abc import Sequence

import numpy as np

from solvers.core.compiled import Floats
from solvers.yard import axis_kernel as field
from solvers.yard import cycle_kernel
from solvers.yard.axis_kernel import GANTRY, PER_CRANE, TROLLEY, Motor, Yard
from solvers.yard.model import YardInstance
from solvers.yard.orders import Grip
from solvers.yard.parts import LENGTHS
from solvers.yard.tasks import Task

FULL_DETAIL = 7
_INSTANT = 1e9  # the acceleration of a scheduler that knows none
_TRUE_TO = 0.2  # metres
_NO_GRIP = 0, 0, 0, 0, -1, 0, 0, -1, 0


class Machinery:
    def __init__(self, instance: YardInstance) -> None:
        self.instance = instance
        self.cranes = sorted(instance.cranes, key=lambda crane: crane.rail)
        self.tasks: list[Task | None] = [None] * len(self.cranes)
        count, inner = len(self.cranes), sum(crane.rail == "inner" for crane in self.cranes)
        self.state = np.zeros(field.CRANES + (PER_CRANE + 2) * count)
        self.fields = self.state[field.CRANES : -2 * count].reshape(count, PER_CRANE)
        # They begin spread evenly, the outer crane after the first inner one, each over the middle row.
        rank = min(inner, 1) if count > inner else inner
        slots = np.array([rank if k == inner else k + (k >= rank) for k in range(count)])
        spare = instance.block.length - (count - 1) * instance.clearance
        self.starts = [
            (x, instance.block.width / 2) for x in (slots * instance.clearance + spare * (slots + 0.5) / count).tolist()
        ]
        self.fields[:, [GANTRY + field.TO, TROLLEY + field.TO]] = self.starts
        self.fields[:, [field.GRIP, field.STATUS]], self.fields[:, field.SPREADER] = -1, LENGTHS[40]
        self.state[[field.RANK, field.WANTED_RANK, field.LEFT]] = rank, rank, 1
        self._inner, self._log, self._logged = inner, np.zeros((4096, 5)), list[Floats]()

    @property
    def now(self) -> float:
        return float(self.state[field.NOW])

    def rising_for(self) -> float:
        """Seconds until the first free crane has hoisted its spreader."""
        return min(float(self.fields[k, field.MOBILE]) for k, task in enumerate(self.tasks) if task is None) - self.now

    def distance(self, crane: int, x: float) -> float:
        return abs(self.fields[crane, field.TO] - x)

    def tables(self, free: Sequence[Task], detail: int, weights: tuple[float, float, float]) -> tuple[Yard, Floats]:
        """For the tasks under way and these, with the state to match."""
        instance, now, tasks = self.instance, self.now, [*self.tasks, *free]
        grips = [grip for task in tasks for grip in ((task.pick, task.set) if task else (None, None))]
        for row, grip in enumerate(grips):
            if grip:
                grip.row = row
        rows: list[tuple[float, ...]] = []
        for k, task in enumerate(tasks):
            if task is None:
                rows.append((0, 0, 0, 1 << k, 0, 0, 0))
                continue
            able, needs = (
                task.able if task.crane < 0 else 1 << k,
                sum(1 << own.pick.row // 2 for own in task.needs if own.crane < 0),
            )
            handover = task.handover
            rows.append(
                (task.due, bool(handover), LENGTHS[task.size], able, needs, not handover or handover.release <= now, 0)
            )
        drives = (instance.gantry, instance.trolley, instance.hoist)
        motors = [Motor(own.speed, own.acceleration if detail >= field.KINEMATICS else _INSTANT) for own in drives]
        yard = Yard(
            np.array([self._row(grip) if grip else _NO_GRIP for grip in grips], float),
            np.array(rows, float),
            self._log[:1],
            len(self.cranes),
            self._inner,
            detail,
            motors[0],
            motors[1],
            motors[2],
            instance.block.length,
            float(instance.clearance),
            float(instance.passing_lane),
            float(instance.grip_time),
            float(instance.resize_speed),
            weights,
        )
        cycle_kernel.measure(yard)
        return yard, np.concatenate(
            [self.state[: -2 * len(self.cranes)], [grip.time if grip else 0 for grip in grips], [0, 0]]
        )

    def run(self, given: Sequence[Task], until: float) -> list[Task]:
        """Begins these tasks, and runs on until a crane comes free or `until`. Returns the tasks that ended."""
        for task in given:
            self.tasks[task.crane] = task
        yard, state = self.tables((), FULL_DETAIL, (0.0, 0.0, 0.0))
        yard, self.state[:] = yard._replace(log=self._log), state[:-2]
        self.fields[:, field.MODE] = [field.ASLEEP if task is None else field.AWAKE for task in self.tasks]
        for task in given:
            cycle_kernel.assign(yard, self.state, task.crane, task.crane)
        cycle_kernel.advance(yard, self.state, until)
        if self._log[0, 0] > len(self._log) // 2:
            self._logged.append(self._log[1 : int(self._log[0, 0]) + 1].copy())
            self._log[0, 0] = 0
        ended, times = [], self.state[-2 * len(self.cranes) :].tolist()
        for k, own in enumerate(self.tasks):
            if own:
                own.pick.time, own.set.time = times[2 * k : 2 * k + 2]
                if own.set.time <= self.now:
                    ended.append(own)
                    self.tasks[k] = None
        return ended

    def log(self) -> Floats:
        return np.concatenate([*self._logged, self._log[1 : int(self._log[0, 0]) + 1]])

    def path(self, log: Floats, crane: int) -> list[list[float]]:
        own, drives = log[log[:, 0] == crane], (self.instance.gantry, self.instance.trolley)
        axes = [
            _waypoints(own[own[:, 1] == which, 2:], drive.speed, drive.acceleration, start)
            for which, drive, start in zip((GANTRY, TROLLEY), drives, self.starts[crane], strict=True)
        ]
        times = np.union1d(axes[0][0].round(5), axes[1][0].round(5))
        return np.column_stack([times, *(np.interp(times, *axis).round(4) for axis in axes)]).tolist()

    def _row(self, grip: Grip) -> tuple[float, ...]:
        release, after = grip.release, -1
        if grip.after and grip.after.time < math.inf:
            release = max(release, grip.after.time + grip.lag)
        elif grip.after:
            after = grip.after.row
        area = -1 if grip.place else int(grip.point[0] > 0)
        return *grip.point, self.instance.block.drop_to(grip.tier), release, after, grip.lag, grip.operator, area, 0


def _waypoints(moves: Floats, speed: float, acceleration: float, start: float) -> tuple[Floats, Floats]:
    """Times and places along one axis. A move that was lengthened stands in the log again, with the same start."""
    begin, origin, target = moves[np.append(np.diff(moves[:, 0]) > 0, True)[: len(moves)]].T[:, :, None]
    way = np.abs(target - origin)
    ramp = np.minimum(speed / acceleration, np.sqrt(way / acceleration))
    pieces = min(200, math.ceil(speed / acceleration / math.sqrt(8 * _TRUE_TO / acceleration)))
    since = ramp * np.linspace(0, 1, pieces + 1)
    covered, length = acceleration * since**2 / 2, ramp + way / (acceleration * ramp)
    times = begin + np.hstack([since, length - since[:, ::-1]])
    places = origin + np.sign(target - origin) * np.hstack([covered, way - covered[:, ::-1]])
    return np.maximum.accumulate(np.append(0, times)), np.append(start, places)
