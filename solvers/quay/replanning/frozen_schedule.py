"""What has happened by the time of a replan, and the call that is left."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from solvers.core.errors import InputError
from solvers.core.replan import FrozenSchedule, Keep
from solvers.quay.crane import Crane
from solvers.quay.model import QuayInstance, QuayPlan, Task, Work
from solvers.quay.replanning.after_actual import after_actual
from solvers.quay.replanning.kept_work import KeptWork
from solvers.quay.replanning.past_crossings import PastCrossings
from solvers.quay.timing import breaks
from solvers.quay.timing.breaks import GRACE, SLACK
from solvers.quay.timing.paths import INSTANT, Stay, Stays, bays_within
from solvers.quay.timing.polyline import bay_at


@dataclass(frozen=True, kw_only=True)
class QuayFrozenSchedule(FrozenSchedule[QuayInstance]):
    """In `rest` each crane starts at the bay nearest to it, and breaks that have begun are part of its ready time."""

    work: Sequence[Work] = ()
    stays: Sequence[Sequence[Stay]] = ()  # [crane] before its ready time
    offsets: Sequence[Fraction] = ()  # [crane] how far above that bay it stands
    working: Sequence[bool] = ()  # [crane] whether it works right up to its ready time
    zones: Sequence[int] = ()  # [crane] how many obstacles it has below it
    stood: Sequence[float | None] = ()  # [crane] for how long it has stood at an obstacle when it is ready, if it does
    release: Mapping[str, float] = field(default_factory=dict)  # of tasks that must wait for kept work or a break
    resumed: frozenset[str] = frozenset()  # whole tasks that are begun, and go on after a break
    planned: Sequence[Work] = ()  # what the old plan had still to do
    call: QuayInstance | None = None  # at a replan, with the tasks that are done too
    reported: QuayPlan | None = None  # the old plan, if it has real moves


def freeze(instance: QuayInstance, keep: Keep[QuayPlan] | None, split: bool) -> QuayFrozenSchedule | None:
    """Cut the kept plan at the time of the replan. None without kept work, breaks or a crane that leaves."""
    if keep is not None:
        return _after_reports(instance, keep, split) if keep.plan.actual else _replanned(instance, keep, split)
    if not any(crane.breaks or crane.until for crane in instance.cranes):
        return None
    cranes = tuple(_after_breaks(crane, crane.bay, crane.ready) for crane in instance.cranes)
    return QuayFrozenSchedule(rest=instance.model_copy(update={"cranes": cranes}))


def _after_reports(instance: QuayInstance, keep: Keep[QuayPlan], split: bool) -> QuayFrozenSchedule:
    assert keep.plan.actual
    frozen = _replanned(*after_actual(instance, keep), split)
    made = [piece for piece in keep.plan.work if piece.start < keep.plan.actual.until]
    finish = max([frozen.finish, *(piece.end for piece in made)])
    return replace(frozen, call=instance, work=[*made, *frozen.work], finish=finish, reported=keep.plan)


def _replanned(instance: QuayInstance, keep: Keep[QuayPlan], split: bool) -> QuayFrozenSchedule:
    plan = keep.plan
    tasks = {task.id: task for task in instance.tasks}
    in_order = sorted(plan.work, key=lambda piece: piece.start)
    by_crane = _kept_work(instance, keep, in_order, tasks, split)
    work = [piece for kept in by_crane for piece in kept.pieces]
    done = Counter[str]()
    for piece in work:
        done[piece.task] += int(piece.moves)
    for name, moves in done.items():
        if moves > tasks[name].moves:
            raise InputError(f"task {name!r} has {tasks[name].moves} moves, but {moves} are done by {keep.until:g} s")

    crossings = PastCrossings(instance, plan)
    jumps = (time - INSTANT for time in crossings.late_arrivals() if 0 <= time - keep.until <= INSTANT + SLACK)
    now = min([_present(instance, keep.until, in_order, by_crane), *(max(0, time) for time in jumps)])
    stays = _stays(instance, keep, by_crane, now, tasks, crossings)
    cranes = []
    offsets = []
    working = []
    for k, (crane, kept) in enumerate(zip(instance.cranes, by_crane, strict=True)):
        ended = kept.span(kept.pieces[-1])[1] if kept.pieces else 0
        stay = stays[k][-1]
        position = _position(instance, stay.place + k * (instance.margin + 1))
        bay = math.floor(position + Fraction(1, 2))
        ready = _simple_time(max(stay.end, ended))
        cranes.append(_after_breaks(crane, bay, ready, may_jump=not crane.travel and ended > now + SLACK))
        offsets.append(position - bay)
        working.append(ended > now + SLACK and cranes[-1].ready <= ended + SLACK)

    left = {task.id for task in instance.tasks if done[task.id] < task.moves}
    resumed = {} if split else _resumptions(by_crane, tasks)
    pins = {name: crane for name, (crane, _) in resumed.items()}
    changes = {
        "cranes": tuple(cranes),
        "tasks": tuple(_rest_of(task, done[task.id], left, pins) for task in instance.tasks if task.id in left),
        "apart": tuple(pair for pair in instance.apart if left.issuperset(pair)),
    }
    release = _releases(instance, by_crane, {name: time for name, (_, time) in resumed.items()})
    return QuayFrozenSchedule(
        rest=instance.model_copy(update=changes),
        call=instance,
        work=work,
        stays=stays,
        offsets=offsets,
        working=working,
        zones=[crossings.zone(k, math.inf) for k in range(len(cranes))],
        stood=[_stood(instance, *state) for state in zip(cranes, offsets, stays, strict=True)],
        release={name: _simple_time(time) for name, time in release.items() if name in left and time > now},
        resumed=frozenset(resumed),
        planned=list(_planned(in_order, done)),
        finish=max((piece.end for piece in work), default=0),
    )


def _kept_work(
    instance: QuayInstance, keep: Keep[QuayPlan], in_order: list[Work], tasks: Mapping[str, Task], split: bool
) -> list[KeptWork]:
    begun = [piece for piece in in_order if piece.start < keep.until]
    planned = defaultdict(list)
    keep.require_known(
        "crane", [*(piece.crane for piece in begun), *keep.done], (crane.id for crane in instance.cranes)
    )
    keep.require_known("task", (piece.task for piece in begun), tasks)
    for piece in in_order:
        planned[piece.crane].append(piece)
    by_crane = [KeptWork(instance, keep, k, planned[crane.id], tasks) for k, crane in enumerate(instance.cranes)]
    if not split:
        kept_apart = {name for pair in instance.apart for name in pair}
        left, latest = _progress(by_crane, tasks)
        for kept in by_crane:
            if kept.pieces and latest[kept.pieces[-1].task] is kept:
                name = kept.pieces[-1].task
                kept.finish_last_task(left[name], name in kept_apart)
    return by_crane


def _progress(by_crane: list[KeptWork], tasks: Mapping[str, Task]) -> tuple[dict[str, int], dict[str, KeptWork]]:
    """For each begun task: the moves left, and the crane that had it last. The old plan may have shared it."""
    left = dict[str, int]()
    latest = dict[str, KeptWork]()
    rows = [(piece, kept) for kept in by_crane for piece in kept.pieces]
    for piece, kept in sorted(rows, key=lambda row: row[0].start):
        left[piece.task] = left.get(piece.task, tasks[piece.task].moves) - int(piece.moves)
        latest[piece.task] = kept
    return left, latest


def _resumptions(by_crane: list[KeptWork], tasks: Mapping[str, Task]) -> dict[str, tuple[str, float]]:
    """For whole tasks that are begun and not finished: on which crane they go on, and from when."""
    left, latest = _progress(by_crane, tasks)
    return {name: latest[name].resumption(name) for name, moves in left.items() if moves > 0}


def _present(instance: QuayInstance, until: float, in_order: list[Work], by_crane: list[KeptWork]) -> float:
    """A time within the instant that a crane without travel time has borrowed counts as that instant's start."""
    cranes = {crane.id: kept for crane, kept in zip(instance.cranes, by_crane, strict=True)}
    near = (piece for piece in in_order if 0 <= piece.start - until <= INSTANT + SLACK and piece.crane in cranes)
    return min([until, *(max(0, cranes[piece.crane].span(piece)[0]) for piece in near)])


def _stays(
    instance: QuayInstance,
    keep: Keep[QuayPlan],
    by_crane: list[KeptWork],
    now: float,
    tasks: Mapping[str, Task],
    crossings: PastCrossings,
) -> list[list[Stay]]:
    """In its breaks and at present, a crane is where the old plan has it, or as near to that as it can be."""
    spacing = instance.margin + 1
    fixed = []
    loose = []
    present = []
    for k, (crane, kept) in enumerate(zip(instance.cranes, by_crane, strict=True)):
        fixed.append([Stay(0, crane.ready, crane.bay - k * spacing)])
        for piece in kept.pieces:
            place = tasks[piece.task].bay - k * spacing
            last = fixed[k][-1]
            if last.place == place and (piece.start >= keep.until or piece.start <= last.end):
                fixed[k][-1] = last._replace(end=piece.end)
            else:
                fixed[k].append(Stay(piece.start, piece.end, place))
        pauses = breaks.joined(crane.breaks)
        for tow in crane.tows:
            if crane.ready < tow.end <= now + INSTANT:
                repaired = breaks.ending_after(pauses, tow.end)[0][1]
                fixed[k].append(Stay(tow.end, max(tow.end, min(repaired, now)), tow.bay - k * spacing))
        loose += [(start, min(end, now), k) for start, end in pauses if start < now]
        # A crane without travel time may be in the middle of its jump to a break.
        jumps = (start for start, _ in pauses if not crane.travel and 0 < start - now <= INSTANT + SLACK)
        present.append(next(jumps, now))
        loose.append((present[k], present[k], k))
    stays = Stays(fixed, [crane.travel for crane in instance.cranes])
    crossings.keep(stays, by_crane, present)
    for start, end, k in sorted(loose):
        crane = instance.cranes[k]
        bay = float(_position(instance, bay_at(keep.plan.paths.get(crane.id) or [(0, crane.bay)], start)))
        wanted = Stay(start, end, crossings.nearest(k, bay - k * spacing, start))
        stays.add(k, wanted._replace(place=stays.nearest(k, wanted)))
    if keep.done:
        _require_apart(instance, stays)
    return stays.by_crane


def _stood(instance: QuayInstance, crane: Crane, offset: Fraction, stays: Sequence[Stay]) -> float | None:
    """A crane that has never left its start at an obstacle has its boom up."""
    if offset or not any(obstacle.time and obstacle.bay == crane.bay for obstacle in instance.obstacles):
        return None
    if len(stays) == 1:
        return math.inf
    arrival = stays[-1].start
    breaks_begin = (start for other in instance.cranes for start, _ in other.breaks)
    if not crane.travel and not any(abs(start - arrival) <= SLACK for start in breaks_begin):
        arrival -= INSTANT  # which it borrowed for its jump
    return _simple_time(max(0, crane.ready - arrival))


def _require_apart(instance: QuayInstance, stays: Stays) -> None:
    for k in range(1, len(instance.cranes)):
        for stay in stays.by_crane[k]:
            if stays.overlap_with_lower(k, stay) > 1e-4:
                names = f"{instance.cranes[k - 1].id} and {instance.cranes[k].id}"
                raise InputError(f"done: {names} would have been in each other's way. Give the moves of both.")


def _releases(instance: QuayInstance, by_crane: list[KeptWork], resumed: Mapping[str, float]) -> dict[str, float]:
    ended: dict[str, float] = {}
    for kept in by_crane:
        for piece in kept.pieces:
            ended[piece.task] = max(ended.get(piece.task, 0), kept.span(piece)[1])
    ties = [(before, task.id) for task in instance.tasks for before in task.after]
    release = dict(resumed)
    for before, name in (*ties, *instance.apart, *(pair[::-1] for pair in instance.apart)):
        if before in ended:
            release[name] = max(release.get(name, 0), ended[before])
    return release


def _after_breaks(crane: Crane, bay: int, ready: float, may_jump: bool = False) -> Crane:
    """`may_jump` lets a crane without travel time get away between its last work and a break."""
    later = breaks.ending_after(breaks.joined(crane.breaks), ready)
    if later and not bays_within(later[0][0] - ready, 0) and not (may_jump and later[0][0] >= ready - SLACK):
        ready = later[0][1]
        later = later[1:]
    tows = tuple(tow for tow in crane.tows if tow.end > ready)
    return crane.model_copy(update={"bay": bay, "ready": ready, "breaks": tuple(later), "tows": tows})


def _simple_fraction(value: float, denominator: int, error: float) -> Fraction:
    """Undoes a plan's rounding, which would leave the times without a common step."""
    simple = Fraction(value).limit_denominator(denominator)
    return simple if abs(simple - value) < error else Fraction(value)


def _position(instance: QuayInstance, bay: float) -> Fraction:
    slowest = max(1, *(crane.travel for crane in instance.cranes))
    return _simple_fraction(bay, 20_000, min(2e-9, GRACE / 5 / slowest))


def _simple_time(seconds: float) -> float:
    return float(_simple_fraction(seconds, 1000, 1e-8))


def _rest_of(task: Task, done: int, left: set[str], pins: Mapping[str, str]) -> Task:
    if not done and left.issuperset(task.after):
        return task
    moves = task.moves - done
    after = tuple(name for name in task.after if name in left)
    if isinstance(task.time, tuple):
        time: float | tuple[float, ...] = tuple(seconds * moves / task.moves for seconds in task.time)
    else:
        time = task.time * moves / task.moves
    crane = pins.get(task.id, task.crane)
    return task.model_copy(update={"moves": moves, "time": time, "after": after, "crane": crane, "containers": ()})


def _planned(in_order: list[Work], done: Counter[str]) -> Iterator[Work]:
    left = done.copy()
    for piece in in_order:
        gone = min(left[piece.task], int(piece.moves))
        left[piece.task] -= gone
        if gone < piece.moves:
            yield piece.model_copy(update={"moves": piece.moves - gone}) if gone else piece
