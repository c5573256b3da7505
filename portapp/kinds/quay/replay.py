"""Goes through a plan lift by lift, to find those that cannot be made as listed."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from portapp.files.vessel.cargo import Cell, Level
from portapp.files.vessel.sizes import fits_bay
from portapp.kinds.quay.call.ship_check import HIGHEST_ROW, NO_TIERS
from solvers.quay.cargo import Container
from solvers.quay.lifts import Lift, lifts
from solvers.quay.model import QuayInstance, QuayPlan, Task

LiftAction = Literal["off", "on", "open", "close", ""]


class ReplayedLift(NamedTuple):
    """A lift with what it does. Each container has a warning, and so has a lift without any; empty if all is well."""

    lift: Lift
    action: LiftAction
    warnings: tuple[str, ...]  # why it cannot be made as listed
    caution: str = ""  # what may be against it, and should be looked at


class _Stacks:
    """The cells that are taken, by 20 ft bay, row and level. A 40 ft container stands in two stacks."""

    def __init__(self) -> None:
        self._cells = defaultdict[tuple[int, int, Level | None], list[Cell]](list)

    def add(self, cell: Cell) -> None:
        for stack in self._stacks_of(cell):
            stack.append(cell)

    def remove(self, cell: Cell) -> None:
        for stack in self._stacks_of(cell):
            stack.remove(cell)

    def obstacle(self, cell: Cell, loading: bool) -> str:
        """What keeps a container from leaving this cell, or from being put into it."""
        others = [other for stack in self._stacks_of(cell) for other in stack if other.tier >= cell.tier]
        for other in others:
            if other.tier > cell.tier:
                return f"under the container in cell {other}"
        return f"cell {others[0]} is already taken" if loading and others else ""

    def _stacks_of(self, cell: Cell) -> list[list[Cell]]:
        bays = (cell.bay,) if cell.bay % 2 else (cell.bay - 1, cell.bay + 1)
        return [self._cells[bay, cell.row, cell.level] for bay in bays]


def replay(instance: QuayInstance, plan: QuayPlan) -> Iterator[ReplayedLift]:
    """All lifts of a plan, by their start."""
    in_time = sorted(lifts(instance, plan), key=lambda lift: lift.start)
    actions = _actions(in_time)
    covered = {task.bay for task in instance.tasks if actions.get(task.id) == "open"}
    stacks = _Stacks()
    for cell in filter(None, (Cell.parse(container.cell) for container in instance.staying)):
        stacks.add(cell)
    for lift in in_time:
        if actions[lift.task.id] == "off":
            for cell in filter(None, (Cell.parse(container.cell) for container in lift.containers)):
                stacks.add(cell)
    for lift in in_time:
        action, bay = actions[lift.task.id], lift.task.bay
        if action == "open":
            covered.discard(bay)
        elif action == "close":
            covered.add(bay)
        warnings = [_move(container, action, stacks, bay in covered) for container in lift.containers]
        yield ReplayedLift(lift, action, tuple(warnings) or ("",))


def _move(container: Container, action: LiftAction, stacks: _Stacks, covered: bool) -> str:
    """Lifts the container off or on, and says what was against it."""
    cell = Cell.parse(container.cell)
    if cell is None:
        return ""
    faults = list(_misfits(container, cell))
    if action in ("off", "on"):
        faults.append(stacks.obstacle(cell, loading=action == "on"))
        if covered and cell.level == "hold":
            faults.append("the hatch is closed")
        if action == "on":
            stacks.add(cell)
        else:
            stacks.remove(cell)
    return "; ".join(filter(None, faults))


def _misfits(container: Container, cell: Cell) -> Iterator[str]:
    if not fits_bay(container.size, cell.bay):
        yield f"size {container.size} does not fit the {20 if cell.bay % 2 else 40} ft bay {cell.bay:02}"
    if cell.row > HIGHEST_ROW:
        yield f"no ship has a row {cell.row:02}"
    if cell.tier == 0 or cell.tier in NO_TIERS:
        yield f"no ship has a tier {cell.tier:02}"


def _actions(in_time: Sequence[Lift]) -> dict[str, LiftAction]:
    """By task. A hatch task whose name says neither open nor close does the opposite of the bay's last one."""
    actions: dict[str, LiftAction] = {}
    last_at_hatch: dict[int, LiftAction] = {}
    for task in {lift.task.id: lift.task for lift in in_time}.values():
        if task.type == "hatch":
            actions[task.id] = last_at_hatch[task.bay] = _hatch_action(task, last_at_hatch.get(task.bay) == "open")
        elif task.onto_ship:
            actions[task.id] = "on"
        else:
            actions[task.id] = "off" if task.type else ""
    return actions


def _hatch_action(task: Task, is_open: bool) -> LiftAction:
    said = re.search(r"\b(open|close)\b", task.id.lower())
    if said:
        return "open" if said[1] == "open" else "close"
    return "close" if is_open else "open"
