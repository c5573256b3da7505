"""The tasks of a revised call. A bay keeps its tasks unless its lifts change, and what is done in it stays in front."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterable, Sequence

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Box
from portapp.kinds.quay.call.assembly import CallWork, positions_of
from portapp.kinds.quay.call.containers import container_data
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.ordering.bay import dual_cycling_bays
from portapp.kinds.quay.call.rates import Timing
from portapp.kinds.quay.call.reworking.hand_edits import put_after, with_hand_edits
from portapp.kinds.quay.call.reworking.positions import Positions
from portapp.kinds.quay.call.reworking.recovery import bays_by_position, is_by_hand
from portapp.kinds.quay.call.reworking.rework import options_of
from portapp.kinds.quay.call.tasks import shifts_among
from portapp.kinds.quay.revision.bay_work import BayOrder, BayWork, History
from portapp.kinds.quay.revision.done_parts import OF_THE_LIFT, done_parts
from portapp.kinds.quay.revision.inheritance import Inheritance
from portapp.kinds.quay.revision.lifted import Made, Reconciled
from solvers import InputError
from solvers.quay.cargo import Container
from solvers.quay.lifts import Lift
from solvers.quay.model import QuayInstance, Task
from solvers.quay.ship import Ship, ShipBay


class RevisedTasks:
    """`old` is the work of `instance`, and `done` are its lifts that have been made."""

    def __init__(
        self,
        instance: QuayInstance,
        old: CallWork,
        new: Reconciled,
        ship: Ship,
        options: ImportOptions,
        done: Sequence[Lift],
    ) -> None:
        self.notes, self.losses = Notes(), Notes()
        self._instance, self._old, self._new, self._ship, self._done = instance, old, new, ship, done
        self._moves = [move for move in (*(each.move for each in new.made), *new.left) if not move.in_the_way]
        before = options_of(instance)
        timing = Timing(before, [crane.rates for crane in instance.cranes])
        self._old_order = _order(before, timing, old.ship, old.moves)
        self._new_order = _order(options, timing, ship, self._moves)
        self._inheritance = Inheritance(instance, timing, self.losses)
        self._positions = Positions(instance, ship)
        self._remade: set[str] = set()  # the old tasks of bays that are made afresh

    def tasks_and_pairs(self, latest: QuayInstance, its_work: CallWork) -> tuple[list[Task], list[tuple[str, str]]]:
        """The tasks, and the pairs of them that are kept apart. The edits by hand are those of the `latest` call."""
        instance, old = self._instance, self._old
        numbers = {number for bay in self._ship.bays for number in bay.numbers}
        for move in (move for move in self._moves if move.cell.bay not in numbers):
            raise InputError(f"the ship has no bay {move.cell.bay:02}, where {move.box.id or 'a container'} is moved")
        old_bays = bays_by_position(instance, old.ship)
        names = positions_of(self._ship, 0)[0]
        tasks = []
        for bay in self._ship.bays:
            position = names.index(bay.name) + 1
            before = [was for was, its in old_bays.items() if self._positions.same(was) == position]
            listed = [task for task in instance.tasks if task.bay in before and not is_by_hand(task)]
            is_same_bay = len(before) == 1 and old_bays[before[0]].numbers == bay.numbers
            tasks += self._of_bay(bay, position, listed, old_bays[before[0]] if is_same_bay else None)
        return self._with_links(tasks, latest, its_work)

    def _of_bay(self, bay: ShipBay, position: int, listed: Sequence[Task], old_bay: ShipBay | None) -> list[Task]:
        made = [each for each in self._new.made if each.move.cell.bay in bay.numbers]
        old = _in_bay(bay, self._old.moves, self._old.staying)
        new = _in_bay(bay, self._moves, self._new.staying)
        ids = {task.id for task in listed}
        kept = [_at(task, position, [name for name in task.after if name in ids]) for task in listed]
        if any(each.is_elsewhere and (each.listed.task.id in ids or each in made) for each in self._new.made):
            old_bay = None  # the same cells may be worked, but others of them are done
        if old_bay and self._old_order.options == self._new_order.options and _content(old) == _content(new):
            return kept
        if old_bay:
            was = self._old_order.tasks(old_bay, position, old, Notes())
            now = self._new_order.tasks(bay, position, new, Notes())
            if list(map(_shape, was)) == list(map(_shape, now)):
                return _with_new_containers(kept, was, now, made)
        self._remade |= ids
        done = done_parts(self._instance, listed, made, self._done, bay.name, position)
        left = _in_bay(bay, self._new.left, self._new.staying)
        tasks = self._new_order.tasks(bay, position, left, self.notes, History(done, [each.move for each in made]))
        finished = {(task.id, len(task.containers) or task.moves) for task in done}
        unfinished = [task for task in listed if (task.id, len(task.containers) or task.moves) not in finished]
        return [*done, *self._inheritance.passed_on(listed, tasks, unfinished)]

    def _with_links(
        self, tasks: Sequence[Task], instance: QuayInstance, work: CallWork
    ) -> tuple[list[Task], list[tuple[str, str]]]:
        """With the orders between bays: those set by hand, and those of containers that change their bay."""
        shifts = _shift_links(work.moves, instance.tasks)
        as_built = [
            _at(task, task.bay, [name for name in task.after if (name, task.id) in shifts]) for task in instance.tasks
        ]
        unpinned = [
            task.model_copy(update={"crane": None}) if task.id in self._remade else task for task in instance.tasks
        ]
        same_position = Positions(instance, self._ship).same
        with_edits, apart = with_hand_edits(
            instance.model_copy(update={"tasks": unpinned}), as_built, tasks, same_position, self.losses
        )
        by_id = {task.id: task for task in with_edits}
        for before, name in _shift_links(self._moves, tasks):
            if not put_after(by_id, before, name):
                self.notes.count("Restows that cannot wait until they are lifted off", f"{name} after {before}")
        before_it = self._instance.tasks
        old = {task.id: (index, task) for index, task in enumerate(before_it) if task.id not in self._remade}
        for name, (_, task) in old.items():
            if name in by_id and set(by_id[name].after) == set(task.after):
                by_id[name] = _at(by_id[name], by_id[name].bay, task.after)
        last = len(before_it), None
        return sorted(by_id.values(), key=lambda task: (task.bay, old.get(task.id, last)[0])), apart


def _order(options: ImportOptions, timing: Timing, ship: Ship, moves: Sequence[Move]) -> BayOrder:
    return BayOrder(options, timing, dual_cycling_bays(ship, options), {off.cell for off, _ in shifts_among(moves)})


def _in_bay(bay: ShipBay, moves: Iterable[Move], staying: Iterable[Box]) -> BayWork:
    numbers = set(bay.numbers)
    return BayWork(
        [move for move in moves if move.cell.bay in numbers], [box for box in staying if box.cell.bay in numbers]
    )


def _content(work: BayWork) -> Counter[str]:
    moves = ((move.type, move.onto_ship, move.cell, container_data(move.box, move.cell, False)) for move in work.moves)
    return Counter(map(repr, (*moves, *(container_data(box, box.cell, False) for box in work.staying))))


def _shape(task: Task) -> tuple[object, ...]:
    """All of a task but which containers its cells hold."""
    lifts = [(box.cell, box.bay, *(getattr(box, name) for name in OF_THE_LIFT)) for box in task.containers]
    return task.id, task.time, task.covers, lifts


def _at(task: Task, position: int, after: Collection[str]) -> Task:
    return task.model_copy(update={"bay": position, "after": tuple(after)})


def _with_new_containers(
    tasks: Sequence[Task], was: Sequence[Task], now: Sequence[Task], made: Sequence[Made]
) -> list[Task]:
    """The bay's own tasks, which may be split or changed by hand, with what `now` has where `was` had theirs."""
    successors = defaultdict[object, deque[Container]](deque)
    for old_task, new_task in zip(was, now, strict=True):
        for old, new in zip(old_task.containers, new_task.containers, strict=True):
            successors[_lift_key(old_task, old)].append(new)
    lifted = {id(each.listed.container) for each in made}

    def successor(task: Task, box: Container) -> Container:
        waiting = successors[_lift_key(task, box)]
        new = waiting.popleft() if waiting else box
        if id(box) in lifted and new.id != box.id:
            return box
        return new.model_copy(update={name: getattr(box, name) for name in OF_THE_LIFT})

    return [
        task.model_copy(update={"containers": tuple(successor(task, box) for box in task.containers)}) for task in tasks
    ]


def _lift_key(task: Task, box: Container) -> tuple[object, ...]:
    return box.id, box.cell, box.bay, task.level, _is_onto_ship(task, box), box.in_the_way


def _is_onto_ship(task: Task, box: Container) -> bool:
    return box.type == "load" or box.back_on if task.type == "dual" else task.onto_ship


def _shift_links(moves: Sequence[Move], tasks: Sequence[Task]) -> list[tuple[str, str]]:
    """Pairs of the task that lifts a container off, and that in another bay which puts it on again."""
    holders = {(box.id, box.cell, _is_onto_ship(task, box)): task for task in tasks for box in task.containers}
    links = []
    for halves in shifts_among(moves):
        off, on = (holders.get((move.box.id, str(move.cell), move.onto_ship)) for move in halves)
        if off and on and off.bay != on.bay:
            links.append((off.id, on.id))
    return sorted(set(links))
