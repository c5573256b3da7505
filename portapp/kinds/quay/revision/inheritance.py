"""Passes what a planner has set on a bay's old tasks on to those that take their place."""

from collections import Counter
from collections.abc import Sequence
from statistics import median

from portapp.files.notes import Notes
from portapp.kinds.quay.call.rates import Mix, Timing, one_or_each
from portapp.kinds.quay.call.reworking.recovery import is_by_hand
from solvers.quay.model import QuayInstance, Task


class Inheritance:
    """A task's forerunner is the one that had most of its containers, or else its name."""

    def __init__(self, instance: QuayInstance, timing: Timing, losses: Notes) -> None:
        self._rates = [crane.rates for crane in instance.cranes]
        self._timing, self._losses = timing, losses
        self._usual: dict[bool, list[float]] = {}  # for covers and for cargo, since a crane may have been slowed
        for is_hatch in (False, True):
            alike = (task for task in instance.tasks if not is_by_hand(task) and (task.type == "hatch") == is_hatch)
            paces = list(zip(*map(self._pace, alike), strict=True))
            self._usual[is_hatch] = [median(each) for each in paces] or [1] * len(self._rates)

    def passed_on(self, old: Sequence[Task], new: Sequence[Task], unfinished: Sequence[Task]) -> list[Task]:
        """The new tasks of a bay with the pins, times and energies of the old."""
        pins = {task.crane for task in old}
        bay_pin = pins.pop() if len(pins) == 1 else None
        holders = {(box.id or box.cell, task.onto_ship): task for task in old for box in task.containers}
        heirs = []
        for task in new:
            found = (holders.get((box.id or box.cell, task.onto_ship)) for box in task.containers if box.id or box.cell)
            votes = Counter(holder.id for holder in found if holder)
            name = max(votes, key=votes.__getitem__, default=task.id)
            if task.type == "hatch":
                name = task.id.partition(" hatch")[0] + " hatch"
            forerunner = next((each for each in old if each.id == name), None)
            heirs.append(self._heir(task, forerunner, bay_pin))
        for task in unfinished:
            if task.crane and all(heir.crane != task.crane for heir in heirs):
                self._losses.count("Pins that are lost, since their task is gone", f"{task.id} to {task.crane}")
            if "/" in task.id.rpartition(" ")[2]:
                self._losses.count("Tasks that were split by hand, and are made afresh", task.id)
        return heirs

    def _heir(self, task: Task, forerunner: Task | None, bay_pin: str | None) -> Task:
        pace = self._pace(forerunner) if forerunner else self._usual[task.type == "hatch"]
        changes: dict[str, object] = {"crane": forerunner.crane if forerunner else bay_pin}
        if forerunner and Mix.of(forerunner) == Mix.of(task):
            return task.revised(**changes, time=forerunner.time, energy=forerunner.energy)
        if any(abs(factor - 1) > 1e-6 for factor in pace):
            each_move = (max(0.1, round(task.time_on(k) * factor / task.moves, 1)) for k, factor in enumerate(pace))
            changes["time"] = one_or_each([round(seconds * task.moves, 6) for seconds in each_move])
        if forerunner:
            share = task.moves / forerunner.moves
            changes["energy"] = one_or_each([round(forerunner.energy_on(k) * share, 6) for k in range(len(pace))])
        return task.revised(**changes)

    def _pace(self, task: Task) -> list[float]:
        """For each crane, the task's time over that which the rates give."""
        mix = Mix.of(task)
        return [task.time_on(k) / self._timing.on_crane(mix, rates) for k, rates in enumerate(self._rates)]
