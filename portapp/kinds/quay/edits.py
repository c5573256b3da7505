"""The rules for changing a quay plan by hand: moving, splitting and pinning work, and setting breaks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from portapp.kinds.edit import Edit, HandChanges
from portapp.kinds.quay.breakdowns import with_break, without_break
from portapp.kinds.quay.gangs.retiming import with_gangs_kept
from portapp.reporting.changes import cost
from portapp.reporting.wording import duration, plural
from solvers import PlanError, Result
from solvers.quay import adjust
from solvers.quay.crane import Crane
from solvers.quay.lifts import lifts
from solvers.quay.model import QuayInstance, QuayPlan, Task, Work
from solvers.quay.rostering import laid_out

QuayEdit = Edit[QuayInstance, QuayPlan]


def edit_cost(old: Result[QuayPlan], new: Result[QuayPlan]) -> str:
    """Such as "ends 4 min later, with 1 gang shift more"."""
    more = 0
    if "gang_shifts" in old.figures and "gang_shifts" in new.figures:
        more = round(new.figures["gang_shifts"] - old.figures["gang_shifts"])
    gangs = f", with {plural(abs(more), 'gang shift')} {'more' if more > 0 else 'fewer'}" if more else ""
    return cost(old, new) + gangs


@dataclass(frozen=True)
class PlanEditor:
    """Each edit is retimed and checked. One that is impossible raises `PlanError` or `InputError`."""

    instance: QuayInstance
    result: Result[QuayPlan]

    @property
    def plan(self) -> QuayPlan:
        """The plan before the edit."""
        return self.result.require_plan()

    def task_of(self, piece: Work) -> Task:
        """The task that a piece belongs to."""
        return next(task for task in self.instance.tasks if task.id == piece.task)

    def give(self, piece: Work, crane: str, start: float) -> QuayEdit:
        """Move a piece to a crane, at about that time."""
        what = f"Task {piece.task} to {crane}" if crane != piece.crane else f"Task {piece.task} moved"
        result = adjust.moved(self.instance, self.result, piece, crane, start)
        by_hand = HandChanges(moved=(piece.task,)) if crane != piece.crane else HandChanges(reordered=(piece.task,))
        return replace(self._edit(what, piece.task, self.instance, result), by_hand=by_hand)

    def give_bay(self, bay: int, crane: str, start: float | None = None) -> QuayEdit:
        """Make one visit of a bay's work, at about that time, or without one in its turn along the ship."""
        result = adjust.bay_moved(self.instance, self.result, bay, crane, start)
        edit = self._bay_edit(f"Bay {self.instance.bay_name(bay)} to {crane}", bay, self.instance, result)
        pieces = self.work_in(bay)
        names = tuple(dict.fromkeys(piece.task for piece in pieces))
        stays = all(piece.crane == crane for piece in pieces)
        return replace(edit, by_hand=HandChanges(reordered=names) if stays else HandChanges(moved=names))

    def pin_bay(self, bay: int, crane: str | None) -> QuayEdit:
        """Give a bay to one crane for good, or with None free it. What another crane has begun stays as it is."""
        begun = {piece.task for piece in self.plan.work if self._is_kept(piece) and piece.crane != crane}
        tasks = [
            task.revised(crane=crane) if task.bay == bay and not (crane and task.id in begun) else task
            for task in self.instance.tasks
        ]
        instance, name = self.instance.revised(tasks=tasks), self.instance.bay_name(bay)
        if crane is None:
            return self._bay_edit(
                f"Bay {name} freed", bay, instance, adjust.retimed(instance, self.result, self.plan.work)
            )
        if {piece.crane for piece in self.work_in(bay)} == {crane}:
            result = adjust.retimed(instance, self.result, self.plan.work)
        else:
            result = adjust.bay_moved(instance, self.result, bay, crane)
        return self._bay_edit(f"Bay {name} pinned to {crane}", bay, instance, result)

    def work_in(self, bay: int) -> list[Work]:
        """The pieces that go with a bay when it is moved."""
        return adjust.open_work(self.instance, self.result, bay)

    def split(self, name: str, moves: int) -> QuayEdit:
        """Make two tasks of one, the first with so many moves."""
        instance, plan = adjust.with_task_split(self.instance, self.plan, name, moves)
        result = adjust.retimed(instance, replace(self.result, plan=plan), plan.work)
        return self._edit(f"Task {name} split after {moves} moves", name, instance, result)

    def pin(self, name: str, crane: str | None) -> QuayEdit:
        """Give all of a task to one crane for good, or with None free it."""
        work, reported = list(self.plan.work), adjust.reported_until(self.plan)
        for index, piece in enumerate(work):
            if crane and piece.task == name and piece.crane != crane and piece.start >= reported:
                if self._is_kept(piece):
                    raise PlanError(f"task {name!r} was begun by another crane before the replan")
                work[index] = piece.revised(crane=crane)
        tasks = [task.revised(crane=crane) if task.id == name else task for task in self.instance.tasks]
        what = f"Task {name} pinned to {crane}" if crane else f"Task {name} freed"
        return self._retimed(what, name, self.instance.revised(tasks=tasks), work)

    def add_break(self, crane: Crane, start: float, end: float) -> QuayEdit:
        """Give a crane a break."""
        return self._with_crane(f"Break of {duration(end - start)} for {crane.id}", with_break(crane, start, end))

    def remove_break(self, crane: Crane, start: float, end: float) -> QuayEdit:
        """Take one of a crane's breaks away."""
        if (start, end) in crane.roster_breaks:
            raise PlanError("this break is the roster's; change it under Plan → Roster and sailing time")
        what = f"Break of {duration(end - start)} for {crane.id} removed"
        return self._with_crane(what, without_break(crane, start, end))

    def start_for_swap(self, piece: Work, later: bool) -> float | None:
        """The start that puts a piece before its crane's previous one, or after the next. None if there is none."""
        pieces = self.plan.work_of(piece.crane)
        index = pieces.index(piece) + (1 if later else -1)
        if not 0 <= index < len(pieces):
            return None
        return pieces[index].start if pieces[index].start < piece.start else pieces[index].end

    def split_point(self, piece: Work, time: float) -> int:
        """The task's moves that are done at that time in the piece, leaving one on each side; 0 for a single move."""
        task = self.task_of(piece)
        of_crane = (lift for lift in lifts(self.instance, self.plan, task.bay) if lift.crane == piece.crane)
        numbers = [lift.move for lift in of_crane if lift.task is task and lift.start >= piece.start]
        within = round(piece.moves * (time - piece.start) / ((piece.end - piece.start) or 1))
        point = numbers[min(within, int(piece.moves)) - 1] + 1 if within > 0 else numbers[0]
        return min(max(point, 1), task.moves - 1)

    def _is_kept(self, piece: Work) -> bool:
        """As it was planned. A pin holds for such work, unlike for real moves."""
        return adjust.reported_until(self.plan) <= piece.start < self.result.kept_until

    def _with_crane(self, what: str, changed: Crane) -> QuayEdit:
        cranes = [changed if crane.id == changed.id else crane for crane in self.instance.cranes]
        return self._retimed(what, "", laid_out(self.instance.revised(cranes=cranes)), self.plan.work)

    def _retimed(self, what: str, task: str, instance: QuayInstance, work: Sequence[Work]) -> QuayEdit:
        return self._edit(what, task, instance, adjust.retimed(instance, self.result, work))

    def _bay_edit(self, what: str, bay: int, instance: QuayInstance, result: Result[QuayPlan]) -> QuayEdit:
        names = tuple(task.id for task in instance.tasks if task.bay == bay)
        return replace(self._edit(what, "", instance, result), changed=names)

    def _edit(self, what: str, task: str, instance: QuayInstance, result: Result[QuayPlan]) -> QuayEdit:
        result = with_gangs_kept(instance, self.result, result)
        note = f"{what}: the plan {edit_cost(self.result, result)}."
        if result.settings.get("direction") != self.result.settings.get("direction"):
            note += " Cranes now turn back."
        if instance is self.instance:
            note += " Solve keeps it there only if it is pinned."
        return Edit(instance, result, note, (task,) if task else ())
