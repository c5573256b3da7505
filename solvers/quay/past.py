"""What has happened by the time of a replan, and the call that is left."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise

from solvers.core.errors import InputError
from solvers.core.keep import Keep
from solvers.quay.model import Crane, QuayInstance, QuayPlan, Task, Work
from solvers.quay.paths import Stay, free_places
from solvers.quay.polyline import bay_at

_SLACK = 1e-6  # seconds


@dataclass(frozen=True)
class Past:
    """In `rest` each crane starts where it now stands, and breaks that have begun are part of its ready time."""

    rest: QuayInstance
    work: Sequence[Work] = ()
    stays: Sequence[Sequence[Stay]] = ()  # [crane] before its ready time
    release: dict[str, float] = field(default_factory=dict)  # of tasks that are tied to kept work
    planned: Sequence[Work] = ()  # what the old plan had still to do

    @property
    def finish(self) -> float:
        return _tidy(max((piece.end for piece in self.work), default=0))


def past_of(instance: QuayInstance, keep: Keep | None, split: bool) -> Past | None:
    """None if there is nothing to keep and no break."""
    if keep is None:
        cranes = tuple(_after_breaks(crane, crane.bay, crane.ready) for crane in instance.cranes)
        return (
            Past(instance.model_copy(update={"cranes": cranes})) if any(own.breaks for own in instance.cranes) else None
        )
    plan, now, tasks = keep.plan, keep.until, {task.id: task for task in instance.tasks}
    begun, names = [piece for piece in plan.work if piece.start < now], [crane.id for crane in instance.cranes]
    keep.require_known("crane", [*(piece.crane for piece in begun), *keep.done], names)
    keep.require_known("task", (piece.task for piece in begun), tasks)
    by_crane = [_kept(instance, keep, k, tasks, split) for k in range(len(names))]
    work = [piece for own in by_crane for piece in own]
    done, ended = Counter[str](), dict[str, float]()
    for piece in work:
        done[piece.task] += int(piece.moves)
        ended[piece.task] = max(ended.get(piece.task, 0), piece.end)
    for name in (name for name in done if done[name] > tasks[name].moves):
        raise InputError(f"task {name!r} has {tasks[name].moves} moves, but {done[name]} are done by {now:g} s")
    stays = _stays(instance, plan, by_crane, now, tasks)
    if keep.done:
        _require_apart(instance, stays)
    cranes = tuple(
        _after_breaks(crane, own[-1].place + k * (instance.margin + 1), _tidy(own[-1].end))
        for k, (crane, own) in enumerate(zip(instance.cranes, stays, strict=True))
    )
    left = {task.id for task in instance.tasks if done[task.id] < task.moves}
    ties = [(before, task.id) for task in instance.tasks for before in task.after]
    release: dict[str, float] = {}
    for before, name in (*ties, *instance.apart, *(pair[::-1] for pair in instance.apart)):
        release[name] = max(release.get(name, 0), ended.get(before, 0))
    changes = {
        "cranes": cranes,
        "tasks": tuple(_rest_of(task, done[task.id], left) for task in instance.tasks if task.id in left),
        "apart": tuple(pair for pair in instance.apart if left.issuperset(pair)),
    }
    return Past(instance.model_copy(update=changes), work, stays, release, list(_planned(plan, done)))


def moves_begun(plan: QuayPlan, crane: str, now: float) -> int:
    pieces = (piece for piece in plan.work if piece.crane == crane and piece.start < now)
    return sum(
        min(int(own.moves), math.ceil((now - own.start) * own.moves / (own.end - own.start) - _SLACK)) for own in pieces
    )


def _first(piece: Work, moves: int) -> Work:
    end = round(piece.start + (piece.end - piece.start) * moves / piece.moves, 9)
    return piece if moves >= piece.moves else piece.model_copy(update={"moves": moves, "end": end})


def _kept(instance: QuayInstance, keep: Keep, k: int, tasks: dict[str, Task], split: bool) -> list[Work]:
    """A move under way finishes, unless it runs into a break. So does a task that may not be shared."""
    crane, now, kept = instance.cranes[k], keep.until, list[Work]()
    count = keep.done.get(crane.id, planned := moves_begun(keep.plan, crane.id, now))
    for piece in keep.plan.work_of(crane.id):
        if (left := count - sum(int(own.moves) for own in kept)) > 0 and piece.task in tasks:
            kept.append(_first(piece, left))
    if sum(own.moves for own in kept) < count:
        raise InputError(f"done: the plan has only {sum(own.moves for own in kept):g} moves for {crane.id}")
    if count > planned:
        kept = _hurried(crane, kept, now)
    if kept and any(
        kept[-1].start < end and start < kept[-1].end - _SLACK and end > now for start, end in crane.breaks
    ):
        last, stops = kept.pop(), min(start for start, end in crane.breaks if end > now)
        moves = math.floor((stops - last.start) * last.moves / (last.end - last.start) + _SLACK)
        kept += [_first(last, moves)] * (moves > 0)
    if kept and not split:
        task = tasks[kept[-1].task]
        _finish(
            crane,
            kept,
            task.moves - sum(int(own.moves) for own in kept if own.task == task.id),
            task.time_on(k) / task.moves,
            now,
        )
    return kept


def _hurried(crane: Crane, kept: list[Work], now: float) -> list[Work]:
    """The crane is ahead, so its last moves were shorter. Earlier ones stay, as other work may hang on them."""
    rested, gain = max((end for _, end in crane.breaks if end <= now), default=0), max(0, kept[-1].end - now)
    since, working = math.inf, 0.0
    for piece in (piece for piece in reversed(kept) if piece.start >= rested and working <= 2 * gain):
        since, working = piece.start, working + piece.end - piece.start
    if gain >= 0.8 * working:
        raise InputError(f"done: {crane.id} cannot have made so many moves by then")
    hurried, gained = [], 0.0
    for piece in kept:
        start = piece.start - gained
        gained += gain * (piece.end - piece.start) / working * (piece.start >= since)
        hurried.append(piece.model_copy(update={"start": round(start, 9), "end": round(piece.end - gained, 9)}))
    return hurried


def _finish(crane: Crane, kept: list[Work], moves: int, each: float, now: float) -> None:
    """Adds the rest of the last task, around the breaks."""
    time = max(now, kept[-1].end)
    for start, end in [*sorted(pause for pause in crane.breaks if pause[1] > time), (math.inf, math.inf)]:
        if (fit := math.floor(min(moves, (start - time) / each + _SLACK))) > 0:
            last = kept[-1]
            if any(last.end - _SLACK <= begins and ends <= time for begins, ends in crane.breaks):
                kept.append(last.model_copy(update={"moves": fit, "start": time, "end": round(time + fit * each, 9)}))
            else:
                kept[-1] = last.model_copy(update={"moves": last.moves + fit, "end": round(time + fit * each, 9)})
            moves -= fit
        time = end


def _stays(
    instance: QuayInstance, plan: QuayPlan, by_crane: list[list[Work]], now: float, tasks: dict[str, Task]
) -> list[list[Stay]]:
    """A crane that is between bays drives on to the next. If it cannot, it counts as at the nearest."""
    spacing, travel, stays, loose = instance.margin + 1, [crane.travel for crane in instance.cranes], [], []
    for k, (crane, own) in enumerate(zip(instance.cranes, by_crane, strict=True)):
        stays.append([Stay(0, crane.ready, crane.bay - k * spacing)])
        for piece in own:
            place, last = tasks[piece.task].bay - k * spacing, stays[k][-1]
            if last.place == place and piece.start >= now:  # a task goes on after a break
                stays[k][-1] = last._replace(end=piece.end)
            else:
                stays[k].append(Stay(piece.start, piece.end, place))
        loose += [(start, min(end, now), k) for start, end in crane.breaks if start < now]
        arrival = _next_bay(plan.paths.get(crane.id, ()), now)
        drives_on = arrival - now <= min(travel) + _SLACK and not any(a < arrival and now < b for a, b in crane.breaks)
        loose.append((arrival, arrival, k) if drives_on else (now, now, k))
    for start, end, k in sorted(loose):
        low, high = free_places(stays, travel, k, start, end)
        was = round(bay_at(plan.paths.get(instance.cranes[k].id) or [(0, instance.cranes[k].bay)], start)) - k * spacing
        stays[k] = _merged([*stays[k], Stay(start, end, int(min(max(was, low), high)))])
    return stays


def _next_bay(path: Sequence[tuple[float, float]], now: float) -> float:
    """When the path is next at a whole bay."""
    for (since, origin), (until, target) in pairwise(path):
        if since < now < until and origin != target:
            here = origin + (target - origin) * (now - since) / (until - since)
            bay = math.ceil(here - _SLACK) if target > origin else math.floor(here + _SLACK)
            arrival = since + (until - since) * (bay - origin) / (target - origin)
            return max(now, round(arrival, 9)) if arrival <= until + _SLACK else now
    return now


def _require_apart(instance: QuayInstance, stays: list[list[Stay]]) -> None:
    travel = [crane.travel for crane in instance.cranes]
    for k, own in enumerate(stays):
        others = [[] if other == k else its for other, its in enumerate(stays)]
        for start, end, place in own:
            low, high = free_places(others, travel, k, start + _SLACK, end - _SLACK)
            if not low <= place <= high:
                names = f"{instance.cranes[k].id} and {instance.cranes[k + (1 if place > high else -1)].id}"
                raise InputError(f"done: {names} would have been in each other's way. Give the moves of both.")


def _merged(stays: list[Stay]) -> list[Stay]:
    merged: list[Stay] = []
    for stay in sorted(stays):
        if merged and stay.place == merged[-1].place and stay.start <= merged[-1].end:
            merged[-1] = merged[-1]._replace(end=max(stay.end, merged[-1].end))
        else:
            merged.append(stay)
    return merged


def _after_breaks(crane: Crane, bay: int, ready: float) -> Crane:
    for start, end in sorted(crane.breaks):
        ready = max(ready, end) if start <= ready + _SLACK else ready
    later = tuple(sorted(pause for pause in crane.breaks if pause[1] > ready))
    return crane.model_copy(update={"bay": bay, "ready": ready, "breaks": later})


def _tidy(seconds: float) -> float:
    """Undoes a plan's rounding, which would leave the times without a common step."""
    simple = Fraction(seconds).limit_denominator(1000)
    return float(simple) if abs(simple - seconds) < 1e-8 else seconds


def _rest_of(task: Task, done: int, left: set[str]) -> Task:
    moves = task.moves - done
    times = tuple(own * moves / task.moves for own in (task.time if isinstance(task.time, tuple) else [task.time]))
    time = task.time if not done else times if isinstance(task.time, tuple) else times[0]
    after = tuple(name for name in task.after if name in left)
    return task.model_copy(update={"moves": moves, "time": time, "after": after, "containers": ()})


def _planned(plan: QuayPlan, done: Counter[str]) -> Iterator[Work]:
    left = done.copy()
    for piece in sorted(plan.work, key=lambda piece: piece.start):
        gone = min(left[piece.task], int(piece.moves))
        left[piece.task] -= gone
        if gone < piece.moves:
            yield piece.model_copy(update={"moves": piece.moves - gone})
