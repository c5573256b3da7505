"""What an edit has changed in a call, in a planner's words."""

from collections import Counter
from collections.abc import Iterator, Sequence

from portapp.kinds.quay.call.options import stored_options
from portapp.kinds.quay.carrying.matching import Match
from portapp.kinds.quay.roster.words import minute
from portapp.reporting.wording import duration, in_a_row, number, plural, sentence
from solvers.quay.crane import Crane, Rates
from solvers.quay.model import QuayInstance, Task
from solvers.quay.rostering import own_breaks

_MOST_NAMED = 3
_RATES = {"single": "moves", "twin": "twin lifts", "dual": "moves in dual cycles"}


def what_changed(old: QuayInstance, new: QuayInstance, found: Match) -> str:
    """Such as "QC2 now makes 25 moves an hour". `old` has the new names already."""
    changes = [f"{was} is now called {now}" for was, now in found.cranes.items()]
    changes += [f"task {was} is now called {now}" for was, now in found.tasks.items()]
    changes += [
        *_of_clock(old, new),
        *_of_options(old, new),
        *_of_cranes(old, new, found.delay),
        *_of_work(old, new, found),
        *_of_ship(old, new),
    ]
    if not changes:
        changes = [*_of_times(old, new)] or ["the data has changed"]
    if len(changes) > _MOST_NAMED:
        changes[_MOST_NAMED - 1 :] = [f"there are {len(changes) - _MOST_NAMED + 1} more changes"]
    text = in_a_row(changes, _MOST_NAMED)
    return text if text.startswith(tuple(f"{crane.id} " for crane in (*old.cranes, *new.cranes))) else sentence(text)


def _of_clock(old: QuayInstance, new: QuayInstance) -> Iterator[str]:
    if old.start != new.start:
        yield f"work now starts {minute(new.clock, 0)}" if new.start else "the work no longer has a start time"
    if old.roster != new.roster:
        if new.roster is None:
            yield "the call no longer follows a roster"
        else:
            yield "the roster has changed" if old.roster else "the call now follows a roster"
    elif old.time_zone != new.time_zone:
        yield f"the call is now on {new.time_zone} time" if new.time_zone else "the call no longer has a time zone"


def _of_options(old: QuayInstance, new: QuayInstance) -> Iterator[str]:
    """Those of Ship and lifts that show nowhere else."""
    if old.side != new.side and new.side:
        yield f"the ship now lies with her {new.side} side to the quay"
    if old.source and new.source and old.source.options != new.source.options:
        before, after = stored_options(old.source.options), stored_options(new.source.options)
        for name, field in type(after).model_fields.items():
            value = getattr(after, name)
            if isinstance(value, bool) and value != getattr(before, name):
                yield f"“{field.title or name}” is now {'on' if value else 'off'}"


def _of_cranes(old: QuayInstance, new: QuayInstance, delay: float) -> Iterator[str]:
    before = {crane.id: crane for crane in old.cranes}
    for name in [name for name in before if all(crane.id != name for crane in new.cranes)]:
        yield f"{name} is removed"
    for crane in new.cranes:
        was = before.get(crane.id)
        if was is None:
            yield f"{crane.id} is added, and has no work until the next solve"
            continue
        yield from _of_rates(was, crane)
        if was.travel != crane.travel:
            yield f"{crane.id} now travels a bay in {duration(crane.travel)}"
        if was.bay != crane.bay and old.bay_names == new.bay_names:
            yield f"{crane.id} now starts at bay {new.bay_name(crane.bay)}"
        if was.group != crane.group and old.roster == new.roster:
            yield f"{crane.id} is now in break group {crane.group}"
        if not delay:  # or these have only kept their clock times
            yield from _of_duty(was, crane, new)


def _of_rates(was: Crane, crane: Crane) -> Iterator[str]:
    before, after = dict(was.rates or Rates()), dict(crane.rates or Rates())
    rates = [f"{number(after[key])} {what}" for key, what in _RATES.items() if after[key] not in (None, before[key])]
    if rates:
        yield f"{crane.id} now makes {in_a_row(rates, len(rates))} an hour"
    elif before != after:
        yield f"{crane.id} is back at the usual rate"


def _of_duty(was: Crane, crane: Crane, call: QuayInstance) -> Iterator[str]:
    if was.ready != crane.ready:
        yield f"{crane.id} is now ready {minute(call.clock, crane.ready) if crane.ready else 'at the start'}"
    if was.until != crane.until:
        yield f"{crane.id} now leaves {minute(call.clock, crane.until)}" if crane.until else f"{crane.id} now stays"
    if was.tows != crane.tows:
        bays = [call.bay_name(tow.bay) for tow in crane.tows if tow not in was.tows]
        yield f"{crane.id} is now towed to bay {bays[-1]}" if bays else f"{crane.id} is no longer towed"
    added = [pause for pause in own_breaks(crane) if pause not in own_breaks(was)]
    removed = [pause for pause in own_breaks(was) if pause not in own_breaks(crane)]
    if len(added) == 1:
        start, end = added[0]
        yield f"{crane.id} now has a break of {duration(end - start)} from {minute(call.clock, start)}"
    elif added:
        yield f"{crane.id} has {len(added)} new breaks"
    elif removed:
        yield f"{crane.id} has {plural(len(removed), 'break')} fewer"


def _of_work(old: QuayInstance, new: QuayInstance, found: Match) -> Iterator[str]:
    more = Counter[str]()
    for task in new.tasks:
        more[new.bay_name(task.bay)] += task.cargo_moves
    for task in old.tasks:
        name = new.bay_name(found.bays[task.bay]) if task.bay in found.bays else old.bay_name(task.bay)
        more[name] -= task.cargo_moves
    bays = [name for name, moves in more.items() if moves]
    if len(bays) < _MOST_NAMED:
        yield from (f"bay {name} has {_more_moves(more[name])}" for name in bays)
    elif more.total():
        yield f"{len(bays)} bays have {_more_moves(more.total())} in all"
    else:
        yield f"{len(bays)} bays have other numbers of moves"
    before = {task.id: task for task in old.tasks}
    pinned = [task for task in new.tasks if task.id in before and task.crane != before[task.id].crane]
    for crane in dict.fromkeys(task.crane for task in pinned):
        subject = _tasks_are([task for task in pinned if task.crane == crane])
        yield f"{subject} pinned to {crane}" if crane else f"{subject} no longer pinned"


def _of_ship(old: QuayInstance, new: QuayInstance) -> Iterator[str]:
    if old.margin != new.margin:
        yield f"the safety margin is now {plural(new.margin, 'bay')}"
    if [obstacle.bay for obstacle in old.obstacles] != [obstacle.bay for obstacle in new.obstacles]:
        yield "the cranes raise their booms at other places" if new.obstacles else "no boom is raised any more"
    elif old.obstacles != new.obstacles:
        yield "the boom time has changed"
    elif old.rail != new.rail and old.bays == new.bays:
        yield (
            f"the rail now runs from {' to '.join(map(new.bay_name, new.rail))}" if new.rail else "the rail has no end"
        )


def _of_times(old: QuayInstance, new: QuayInstance) -> Iterator[str]:
    """These follow from most other changes, and are named only if they stand alone."""
    before = {task.id: task for task in old.tasks}
    if before.keys() != {task.id for task in new.tasks}:
        yield "the lifts are made into other tasks"
        return
    if timed := [task for task in new.tasks if task.time != before[task.id].time]:
        seconds = timed[0].time
        is_plain = len(timed) == 1 and not isinstance(seconds, tuple)
        yield (
            f"task {timed[0].id} now takes {duration(timed[0].time_on(0))}"
            if is_plain
            else "the tasks' times have changed"
        )
    if old.apart != new.apart or any(task.after != before[task.id].after for task in new.tasks):
        yield "the rules for the tasks' order have changed"
    if any(task.containers != before[task.id].containers for task in new.tasks):
        yield "the lifts have changed"


def _more_moves(moves: int) -> str:
    return f"{plural(abs(moves), 'move')} {'more' if moves > 0 else 'fewer'}"


def _tasks_are(tasks: Sequence[Task]) -> str:
    return f"task {tasks[0].id} is" if len(tasks) == 1 else f"{len(tasks)} tasks are"
