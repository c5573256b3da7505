"""What keeps a call from ending sooner: its heavy bays, its cranes, and the ties between its tasks.

Each cause comes with the time before which no plan can end because of it alone. Travel is left out, so that time holds
for every direction.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from portapp.kinds.quay.roster.words import is_late, minute
from portapp.reporting.wording import duration, in_a_row, plural
from solvers.quay.crane import Crane
from solvers.quay.model import QuayInstance, QuayPlan, Task
from solvers.quay.reach import cranes_reaching
from solvers.quay.rostering import own_breaks
from solvers.quay.timing.duty import merged

Stretch = tuple[float, float]
_MOST_NAMED = 6
_ROUNDING = 1e-4  # seconds; work that just fills the time before a break must not seem to outlast it


class Cause(NamedTuple):
    """`words` and `remedy` are whole sentences."""

    finish: float  # infinite if the cranes leave first
    words: str
    remedy: str
    tasks: tuple[str, ...] = ()


class _Call:
    """The work that is still to do, and the times at which each crane can work."""

    def __init__(self, instance: QuayInstance, plan: QuayPlan, since: float, due: float) -> None:
        self.instance, self.since, self.due = instance, since, due
        self.left: dict[str, float] = {task.id: task.moves for task in instance.tasks}
        for piece in plan.work:
            if piece.start < since:
                begun = piece.moves * (since - piece.start) / (piece.end - piece.start)
                self.left[piece.task] -= min(piece.moves, math.ceil(begun))
        self.tasks = [task for task in instance.tasks if self.left[task.id] > 0]
        self.able = {task.id: _able(instance, task) for task in self.tasks}
        self.work = {
            task.id: min(map(task.time_on, self.able[task.id])) * self.left[task.id] / task.moves for task in self.tasks
        }
        self.on_duty = [_on_duty(crane, since) for crane in instance.cranes]

    def one_after_another(self, tasks: Sequence[Task]) -> tuple[float, str]:
        """The earliest end of tasks that cannot overlap, and their work and the time for it in words."""
        cranes = {k for task in tasks for k in self.able[task.id]}
        times = merged(stretch for k in cranes for stretch in self.on_duty[k])
        work = sum(self.work[task.id] for task in tasks)
        moves = round(sum(self.left[task.id] for task in tasks if task.cargo_moves))
        words = f"{plural(moves, 'move')} take {duration(work)}, with {duration(_before(times, self.due))} to work in"
        return _first_time(lambda time: _before(times, time) >= work - _ROUNDING), words

    def bays(self, tasks: Iterable[Task]) -> str:
        """Such as "bays 30 and 34"."""
        names = [self.instance.bay_name(bay) for bay in sorted({task.bay for task in tasks})]
        return f"{'bay' if len(names) == 1 else 'bays'} {in_a_row(names, _MOST_NAMED)}"


def causes(instance: QuayInstance, plan: QuayPlan, due: float, since: float = 0) -> list[Cause]:
    """The one that allows the latest finish first. The plan's work before `since` counts as done."""
    call = _Call(instance, plan, since, due)
    if not call.tasks:
        return []
    found = [_heavy_bays(call), _all_cranes(call), *_single_cranes(call), *_ties(call)]
    return sorted(found, key=lambda cause: -cause.finish)


def all_leave_too_soon(instance: QuayInstance) -> bool:
    """Whether the cranes' time on this ship is less than its work."""
    if not (instance.tasks and all(crane.until for crane in instance.cranes)):
        return False
    return _all_cranes(_Call(instance, QuayPlan(work=(), paths={}), since=0, due=0)).finish == math.inf


def time_on_duty(crane: Crane, since: float, until: float) -> float:
    """The seconds between two times in which a crane is on this ship and has no break."""
    return _before(_on_duty(crane, since), until)


def _heavy_bays(call: _Call) -> Cause:
    """Within the safety margin only one crane works at a time. Further bays that are too heavy go with the worst."""
    by_bay = defaultdict[int, list[Task]](list)
    for task in call.tasks:
        by_bay[task.bay].append(task)
    width = call.instance.margin + 1
    windows = [[task for bay in range(first, first + width) for task in by_bay.get(bay, ())] for first in by_bay]
    timed = sorted(((*call.one_after_another(tasks), tasks) for tasks in windows), key=lambda each: -each[0])
    finish, amount, worst = timed[0]
    too_heavy = {task.id: task for end, _, tasks in timed if is_late(call.due, end) for task in tasks}
    words = f"Only one crane at a time can work {call.bays(worst)}: {amount}."
    if others := [task for task in too_heavy.values() if not worst[0].bay <= task.bay <= worst[-1].bay]:
        words += f" There is also too much in and beside {call.bays(others)}."
    remedy = "Use twin lifts or dual cycles in those bays, or stow less there."
    return Cause(finish, words, remedy, tuple(task.id for task in (*worst, *others)))


def _all_cranes(call: _Call) -> Cause:
    cranes, work = call.instance.cranes, sum(call.work.values())
    # A slower crane counts for what it gets done, at the most, of the work as the fastest would do it.
    paces = [
        max(
            (
                call.work[task.id] * task.moves / (task.time_on(k) * call.left[task.id])
                for task in call.tasks
                if k in call.able[task.id]
            ),
            default=1,
        )
        for k in range(len(cranes))
    ]

    def capacity(time: float) -> float:
        return sum(pace * _before(times, time) for pace, times in zip(paces, call.on_duty, strict=True))

    present = [_before(_on_duty(_there_throughout(crane), call.since), call.due) for crane in cranes]
    absent = [
        f"{crane.id} {_absence(call, crane)}"
        for crane, times, whole in zip(cranes, call.on_duty, present, strict=True)
        if _before(times, call.due) < whole - 1
    ]
    words = (
        f"The work takes {duration(work)} of crane time, "
        f"and {plural(len(cranes), 'crane')} can give {duration(capacity(call.due))} until sailing"
    )
    words += f": {in_a_row(absent, _MOST_NAMED)}." if absent else "."
    lacking, one_more = work - capacity(call.due), max(present)
    remedies = (
        [f"add {'a crane' if lacking <= one_more else f'{math.ceil(lacking / one_more)} cranes'}"] if one_more else []
    )
    if absent:
        remedies.insert(0, "keep the cranes on this ship for longer")
    remedy = ", or ".join([*remedies, "raise the cranes' rates"])
    return Cause(_first_time(lambda time: capacity(time) >= work - _ROUNDING), words, f"{remedy.capitalize()}.")


def _single_cranes(call: _Call) -> Iterator[Cause]:
    """Work that is pinned to one crane, or that no other reaches."""
    for k, crane in enumerate(call.instance.cranes if len(call.instance.cranes) > 1 else ()):
        if tasks := [task for task in call.tasks if call.able[task.id] == [k]]:
            finish, amount = call.one_after_another(tasks)
            is_pinned = any(task.crane for task in tasks)
            why = "is pinned to" if is_pinned else "is in reach only of"
            absence = f", which {words}" if (words := _absence(call, crane)) else ""
            remedy = f"Unpin work from {crane.id}." if is_pinned else "Extend the rail."
            words = f"Work in {call.bays(tasks)} {why} {crane.id}{absence}: {amount}."
            yield Cause(finish, words, remedy, tuple(task.id for task in tasks))


def _ties(call: _Call) -> Iterator[Cause]:
    """The longest chain of tasks that wait for one another, and the longest pair that may not overlap."""
    tasks = {task.id: task for task in call.tasks}
    earlier = {name: [before for before in task.after if before in tasks] for name, task in tasks.items()}
    lengths: dict[str, float] = {}
    for name in TopologicalSorter(earlier).static_order():
        lengths[name] = call.work[name] + max((lengths[before] for before in earlier[name]), default=0)
    chain = [max(lengths, key=lengths.__getitem__)]
    while earlier[chain[-1]]:
        chain.append(max(earlier[chain[-1]], key=lengths.__getitem__))
    pairs = [pair for pair in call.instance.apart if set(pair) <= tasks.keys()]
    pair = max(pairs, key=lambda pair: sum(call.work[name] for name in pair), default=())
    for names, how in ((chain, "must be done in turn"), (pair, "may not overlap")):
        tied = [tasks[name] for name in names]
        bays = [task.bay for task in tied]
        if tied and max(bays) - min(bays) > call.instance.margin:  # nearer ones are heavy bays anyway
            finish, amount = call.one_after_another(tied)
            remedy = "Loosen that tie, such as by putting restows back in their own bay."
            yield Cause(finish, f"Tasks in {call.bays(tied)} {how}: {amount}.", remedy, tuple(names))


def _able(instance: QuayInstance, task: Task) -> list[int]:
    pinned = [k for k, crane in enumerate(instance.cranes) if crane.id == task.crane]
    return pinned or list(cranes_reaching(instance, task.bay) or range(len(instance.cranes)))


def _there_throughout(crane: Crane) -> Crane:
    return crane.model_copy(update={"ready": 0, "until": None, "breaks": crane.roster_breaks, "tows": ()})


def _absence(call: _Call, crane: Crane) -> str:
    """Such as "joins Mon 14:00 and leaves Tue 02:00"; empty if it is there until sailing."""
    clock, parts = call.instance.clock, []
    if crane.ready > call.since:
        parts.append(f"joins {minute(clock, crane.ready)}")
    if stands := _before(own_breaks(crane), call.due) - _before(own_breaks(crane), call.since):
        parts.append(f"stands for {duration(stands)}")
    if crane.until is not None and crane.until < call.due:
        parts.append(f"leaves {minute(clock, crane.until)}")
    return " and ".join(parts)


def _on_duty(crane: Crane, since: float) -> list[Stretch]:
    edges = [0.0, *(time for pause in sorted(crane.breaks) for time in pause), math.inf]
    first, last = max(crane.ready, since), crane.until or math.inf
    clipped = ((max(start, first), min(end, last)) for start, end in zip(edges[::2], edges[1::2], strict=True))
    return [(start, end) for start, end in clipped if start < end]


def _before(stretches: Iterable[Stretch], time: float) -> float:
    return sum(min(end, time) - start for start, end in stretches if start < time)


def _first_time(is_enough: Callable[[float], bool]) -> float:
    """By bisection, and from below, so that it is never too late."""
    low, high = 0.0, 1e13
    if not is_enough(high):
        return math.inf
    for _ in range(64):
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return low
