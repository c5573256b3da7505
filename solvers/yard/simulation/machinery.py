"""The cranes in the kernels' terms: their state, their tables, and the log of what they do."""

import numpy as np

from solvers.core.running.compiled import Floats
from solvers.yard.model import YardInstance
from solvers.yard.parts import LENGTHS
from solvers.yard.simulation.cranes import axis_kernel as field
from solvers.yard.simulation.cranes.axis_kernel import GANTRY, PER_CRANE, TROLLEY, Motor, Yard

_INSTANT = 1e9  # the acceleration of a scheduler that knows none
_LOG_ROWS = 16_384  # half of them hold what the cranes do between two looks at it


class Machinery:
    """Inner cranes come first."""

    def __init__(self, instance: YardInstance) -> None:
        self._instance = instance
        count, inner = len(instance.cranes), sum(crane.rail == "inner" for crane in instance.cranes)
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
        self._inner, self._log, self._logged = inner, np.zeros((_LOG_ROWS, 5)), list[Floats]()
        self.yard = self.tables(0, field.OPERATORS, (0.0, 0.0, 0.0))._replace(log=self._log)

    @property
    def now(self) -> float:
        return float(self.state[field.NOW])

    def tables(self, free: int, detail: int, weights: tuple[float, float, float]) -> Yard:
        """Blank ones, for the tasks under way and so many more. Nothing that is done with them is logged."""
        instance, count = self._instance, len(self.fields)
        gantry, trolley, hoist = (
            Motor(float(drive.speed), float(drive.acceleration) if detail >= field.KINEMATICS else _INSTANT)
            for drive in (instance.gantry, instance.trolley, instance.hoist)
        )
        return Yard(
            np.zeros((2 * (count + free), field.HOIST + 1)),
            np.zeros((count + free, field.LOADED + 1)),
            self._log[:1],
            count,
            self._inner,
            detail,
            gantry,
            trolley,
            hoist,
            float(instance.block.length),
            float(instance.clearance),
            float(instance.passing_lane),
            float(instance.grip_time),
            float(instance.resize_speed),
            weights,
        )

    def keep_log_short(self) -> None:
        if self._log[0, 0] > _LOG_ROWS // 2:
            self._logged.append(self._log[1 : int(self._log[0, 0]) + 1].copy())
            self._log[0, 0] = 0

    def log(self) -> Floats:
        return np.concatenate([*self._logged, self._log[1 : int(self._log[0, 0]) + 1]])
