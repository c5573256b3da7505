"""A plan's open work as the arrays that the forecast's kernels walk."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from solvers.core.running.compiled import Floats, Ints, ints, zeros
from solvers.quay.forecast.outlook import Outlook
from solvers.quay.forecast.runs_kernel import fit_to_plan
from solvers.quay.forecast.sharing_kernel import Shares
from solvers.quay.forecast.state_kernel import BEFORE, END, NONE, START, TOW, Call, Luck, State, Steps
from solvers.quay.forecast.timing_kernel import Board
from solvers.quay.model import Task
from solvers.quay.reach import cranes_reaching
from solvers.quay.times import task_table
from solvers.quay.timing.breaks import Break
from solvers.quay.timing.polyline import bay_at

_AT = 1e-4  # bays, as in the checker


def floats(values: Sequence[float]) -> Floats:
    """A new array of the type that the kernels are compiled for."""
    return np.array(values, np.float64)


class Layout:
    """`steps` is the plan from `state` on. Compiled code reads and writes these arrays, so a thread needs its own."""

    def __init__(self, outlook: Outlook, split: bool) -> None:
        self._outlook = outlook
        instance = outlook.instance
        self.cranes = len(instance.cranes)
        self._spacing = instance.margin + 1
        self._obstacles = sorted((obstacle.bay, obstacle.time) for obstacle in instance.obstacles if obstacle.time)
        begins = {piece.task: piece.start for piece in reversed(outlook.work)}
        self._tasks = sorted(instance.tasks, key=lambda task: (task.bay, begins.get(task.id, -1)))
        self._number = {task.id: index for index, task in enumerate(self._tasks)}
        bays = [1, instance.bays, *(bay for bay, _ in self._obstacles), *(each.bay for each in outlook.parkings)]
        self.call = self._call(split, min(bays) - (self.cranes - 1) * self._spacing)
        self.lifts = int(self.call.first_lift[-1])
        self.state = self.new_state()
        self.board = self._board(max(bays) - self.call.least_place + 1)
        self.steps = self.new_steps()
        fit_to_plan(self.call, self.no_luck(), self.state, self.board, self._pieces(), self.steps)

    def no_luck(self) -> Luck:
        """Every lift takes its planned time, and nothing breaks."""
        return Luck(np.ones(self.cranes), np.arange(self.lifts + 1.0), np.full((self.cranes, 1, 2), np.inf))

    def new_state(self) -> State:
        """At the time from which the plan is forecast."""
        outlook = self._outlook
        paths = [outlook.plan.paths[crane.id] for crane in outlook.instance.cranes]
        bays = [bay_at(path, outlook.now) for path in paths]
        holders = outlook.holders()
        return State(
            now=floats([outlook.now]),
            place=floats([bay - k * self._spacing for k, bay in enumerate(bays)]),
            since=floats(outlook.free),
            zone=ints([self._zone(path, bay) for path, bay in zip(paths, bays, strict=True)]),
            next_lift=self.call.first_lift[:-1].copy(),
            ended=floats([outlook.ended.get(task.id, 0) for task in self._tasks]),
            holder=ints([holders.get(task.id, NONE) for task in self._tasks]),
            lifts=np.zeros(self.cranes),
            planned=np.zeros(self.cranes),
            taken=np.zeros(self.cranes),
        )

    def new_steps(self) -> Steps:
        """Empty, with room for the plan or any replan, even if every piece sends all cranes past all obstacles."""
        pieces = len(self._outlook.work) + len(self._outlook.parkings) + len(self._tasks) + 2 * self.cranes
        room = pieces * (1 + self.cranes * len(self._obstacles))
        return Steps(
            size=zeros(1),
            task=zeros(room),
            crane=zeros(room),
            place=zeros(room),
            first=zeros(room),
            last=zeros(room),
            each=np.zeros(room),
            planned=np.zeros(room),
            wait=np.zeros(room),
            start=np.zeros(room),
            end=np.zeros(room),
            cause=zeros(room),
        )

    def new_shares(self) -> Shares:
        """For the replans."""
        call, cranes = self.call, self.cranes
        first_task = ints([*np.unique(call.bay, return_index=True)[1], len(call.bay)])
        bays = len(first_task) - 1
        weight, lifts = call.each.mean(axis=1), np.diff(call.first_lift)
        return Shares(
            weight=weight,
            slowness=lifts @ call.each / (lifts @ weight) if self.lifts else np.ones(cranes),
            first_task=first_task,
            below=np.zeros(bays + 1),
            share=np.zeros(cranes),
            best=np.zeros(cranes),
            ends=np.zeros(cranes),
            cuts=np.zeros(cranes + 1),
            at=zeros(cranes),
            owed=np.zeros(cranes),
            next_task=zeros(bays),
            next_lift=zeros(len(call.bay)),
        )

    def _call(self, split: bool, least_place: int) -> Call:
        outlook, tasks = self._outlook, self._tasks
        cranes = outlook.instance.cranes
        lifts = Counter[str]()
        for piece in outlook.work:
            lifts[piece.task] += piece.lifts
        allowed = [self._allowed(task) for task in tasks]
        first_tie, first_apart, ties = self._ties()
        moves = floats([task.moves for task in tasks]).reshape(-1, 1)
        return Call(
            spacing=self._spacing,
            least_place=least_place,
            split=split,
            travel=floats([crane.travel for crane in cranes]),
            breaks=_stops([outlook.standing_still(k) for k in range(self.cranes)]),
            closed=_stops([outlook.without_work(k) for k in range(self.cranes)]),
            leaves=floats([outlook.leaves(k) for k in range(self.cranes)]),
            obstacles=ints([bay for bay, _ in self._obstacles]),
            boom=floats([time for _, time in self._obstacles]),
            bay=ints([task.bay for task in tasks]),
            first_lift=ints([0, *accumulate(lifts[task.id] for task in tasks)]),
            each=task_table([task.time for task in tasks], self.cranes) / moves,
            lowest=ints([each.start for each in allowed]),
            highest=ints([each.stop - 1 for each in allowed]),
            first_tie=first_tie,
            first_apart=first_apart,
            ties=ties,
        )

    def _allowed(self, task: Task) -> range:
        instance = self._outlook.instance
        if task.crane is None:
            return cranes_reaching(instance, task.bay)
        k = [crane.id for crane in instance.cranes].index(task.crane)
        return range(k, k + 1)

    def _ties(self) -> tuple[Ints, Ints, Ints]:
        partners: dict[str, list[str]] = {task.id: [] for task in self._tasks}
        for first, second in self._outlook.instance.apart:
            partners[first].append(second)
            partners[second].append(first)
        predecessors = self._outlook.predecessors
        first_tie, first_apart, ties = [0], [], list[int]()
        for task in self._tasks:
            ties += sorted(self._number[name] for name in predecessors[task.id])
            first_apart.append(len(ties))
            ties += [self._number[name] for name in partners[task.id]]
            first_tie.append(len(ties))
        return ints(first_tie), ints(first_apart), ints(ties)

    def _zone(self, path: Sequence[tuple[float, float]], bay: float) -> int:
        """A crane at an obstacle counts as on the side to which it goes. The rest of its boom's time is then a wait."""
        obstacles = [position for position, _ in self._obstacles]
        if any(abs(position - bay) <= _AT for position in obstacles):
            later = (there for time, there in path if time > self._outlook.now and abs(there - bay) > _AT)
            bay += math.copysign(0.5, next(later, bay) - bay)
        return bisect_left(obstacles, bay)

    def _board(self, places: int) -> Board:
        cranes, tasks = self.cranes, len(self._tasks)
        return Board(
            place=np.zeros(cranes),
            free=np.zeros(cranes),
            worked=np.zeros(cranes),
            calm=np.zeros(cranes),
            last=zeros(cranes),
            pushed=zeros(cranes),
            zone=zeros(cranes),
            stay=zeros(cranes, places) + NONE,
            low=zeros(cranes),
            high=zeros(cranes),
            ended=np.zeros(tasks),
            ender=zeros(tasks),
        )

    def _pieces(self) -> Steps:
        """The open work and the tows, by their start in the plan."""
        rows = [(start, k, TOW, bay, 0, 0, end) for start, end, k, bay in self._outlook.parkings]
        next_lift = self.state.next_lift.tolist()
        for start, k, name, lifts, each in self._outlook.work:
            task = self._number[name]
            rows.append((start, k, task, self._tasks[task].bay, next_lift[task], next_lift[task] + lifts, each))
            next_lift[task] += lifts
        pieces = self.new_steps()
        pieces.size[0] = len(rows)
        for index, (start, k, task, bay, first, last, each) in enumerate(sorted(rows, key=lambda row: row[0])):
            pieces.task[index], pieces.crane[index], pieces.place[index] = task, k, bay - k * self._spacing
            pieces.first[index], pieces.last[index] = first, last
            pieces.each[index], pieces.planned[index] = each, start
        return pieces


def _stops(by_crane: Sequence[Sequence[Break]]) -> Floats:
    table = np.zeros((len(by_crane), max(map(len, by_crane)) + 1, 3))
    for rows, stops in zip(table, by_crane, strict=True):
        rows[:, [START, END]] = np.inf
        rows[: len(stops), [START, END]] = np.reshape(stops, (-1, 2))
        rows[1 : len(stops) + 1, BEFORE] = list(accumulate(end - start for start, end in stops))
    return table
