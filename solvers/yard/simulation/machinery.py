"""The cranes in the kernels' terms: their state, their tables, and the log of what they do."""

import numpy as np

from solvers.yard.model import YardInstance
from solvers.yard.parts import LENGTHS, Point
from solvers.yard.simulation.cranes.state_kernel import (
    KINEMATICS,
    LOG_CAPACITY,
    OPERATORS,
    Crane,
    Grip,
    Log,
    Motor,
    State,
    Task,
    Weights,
    Yard,
)
from solvers.yard.simulation.layout_kernel import NONE, Records, new_records

_INSTANT = 1e9  # the acceleration of a scheduler that knows none


class Machinery:
    """The cranes of one simulation, inner ones first."""

    def __init__(self, instance: YardInstance) -> None:
        self._instance = instance
        count = len(instance.cranes)
        self._inner_count = sum(crane.rail == "inner" for crane in instance.cranes)
        outer_rank = min(self._inner_count, 1) if count > self._inner_count else self._inner_count
        self.starts = self._start_positions(outer_rank)
        # To the cranes' kernels a task is always open, so that they return whenever a crane comes free.
        self._states = new_records(State, 1, outer_rank=outer_rank, wanted_rank=outer_rank, open_count=1)
        self.state = self._states[0]
        self.cranes: Records[Crane] = self.state["cranes"][:count]
        self.cranes["gantry"]["target"] = [x for x, _ in self.starts]
        self.cranes["trolley"]["target"] = [y for _, y in self.starts]
        self.cranes["grip"] = self.cranes["status"] = NONE
        self.cranes["spreader_length"] = LENGTHS[40]
        self._log = new_records(Log, 1)
        self._earlier_drives: list[np.ndarray] = []
        self._earlier_delays: list[np.ndarray] = []
        self.yard = self.forecast_tables(0, OPERATORS, Weights())._replace(logging=True)

    @property
    def now(self) -> float:
        """The simulated time."""
        return float(self._states["now"][0])

    def forecast_tables(self, lookahead: int, detail: int, weights: Weights) -> Yard:
        """Blank ones, for the tasks under way and so many more. Nothing that is done with them is logged."""
        instance = self._instance
        task_count = len(self.cranes) + lookahead
        gantry, trolley, hoist = (
            Motor(float(drive.speed), float(drive.acceleration) if detail >= KINEMATICS else _INSTANT)
            for drive in (instance.gantry, instance.trolley, instance.hoist)
        )
        return Yard(
            grips=new_records(Grip, 2 * task_count),
            tasks=new_records(Task, task_count),
            can_do=np.zeros((task_count, len(self.cranes)), bool),
            log=self._log,
            logging=False,
            crane_count=len(self.cranes),
            inner_count=self._inner_count,
            detail=detail,
            gantry=gantry,
            trolley=trolley,
            hoist=hoist,
            length=float(instance.block.length),
            clearance=float(instance.clearance),
            passing_lane=float(instance.passing_lane),
            grip_time=float(instance.grip_time),
            resize_speed=float(instance.resize_speed),
            weights=weights,
        )

    def keep_log_short(self) -> None:
        """Empties the kernels' log into lists once it is half full."""
        log = self._log
        if log["drive_count"][0] + log["delay_count"][0] > LOG_CAPACITY // 2:
            self._earlier_drives.append(self._latest_drives().copy())
            self._earlier_delays.append(self._latest_delays().copy())
            log["drive_count"] = log["delay_count"] = 0

    def drives(self) -> np.ndarray:
        """Every `DriveEntry` so far, in the order of time."""
        return np.concatenate([*self._earlier_drives, self._latest_drives()])

    def delays(self) -> np.ndarray:
        """A `DelayEntry` for every grip so far, in the order of time."""
        return np.concatenate([*self._earlier_delays, self._latest_delays()])

    def _latest_drives(self) -> np.ndarray:
        return self._log["drives"][0, : self._log["drive_count"][0]]

    def _latest_delays(self) -> np.ndarray:
        return self._log["delays"][0, : self._log["delay_count"][0]]

    def _start_positions(self, outer_rank: int) -> list[Point]:
        """Spread evenly, each over the middle row."""
        block, clearance = self._instance.block, self._instance.clearance
        count = len(self._instance.cranes)
        slots = [slot for slot in range(count) if slot != outer_rank]
        if count > self._inner_count:
            slots.append(outer_rank)
        spare = block.length - (count - 1) * clearance
        return [(slot * clearance + spare * (slot + 0.5) / count, block.width / 2) for slot in slots]
