"""From an order of pieces to their times, and to a full plan."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import cast

from solvers.core.errors import PlanError
from solvers.quay.model import QuayPlan, Work
from solvers.quay.obstacles import Time
from solvers.quay.problem import Piece, Problem
from solvers.quay.replanning.after_actual import with_actual
from solvers.quay.times import Times
from solvers.quay.timing.breaks import SLACK
from solvers.quay.timing.paths import INSTANT, SAME_PLACE, Stay, crane_paths
from solvers.quay.timing.pauses import Timed, Timetable
from solvers.quay.timing.stay_history import StayHistory
from solvers.quay.timing.steps import BREAK, CROSSING, Step, steps_of


def start_times(problem: Problem, order: Sequence[Piece], times: Times[Time]) -> list[Time]:
    """Start each piece as early as the pieces before it in the order allow. Breaks are left out."""
    steps = steps_of(problem, order, times)
    starts = [start for step, start in zip(steps, _step_starts(problem, steps, times), strict=True) if step.task >= 0]
    in_ticks = times is problem.times and any(problem.offset)
    return cast("list[Time]", [round(start) for start in starts] if in_ticks else starts)


def _step_starts(problem: Problem, steps: Sequence[Step[Time]], times: Times[Time]) -> list[float]:
    """With these gaps kept, collision-free paths always exist.

    Two steps clash if their cranes cannot stand at both at once. The later one then waits until all cranes
    between them have travelled the overlap.
    """
    history = StayHistory(problem.start_places, times.ready, times.slowest)
    ended = [0.0] * len(problem.bay)
    starts = []
    for task, crane, _, place, time, *_ in steps:
        start = history.arrival(crane, place)
        if task != CROSSING:
            for before in problem.ties[task]:
                start = max(start, ended[before])
            ended[task] = start + time
        history.add(crane, place, start + time)
        starts.append(start)
    return starts


def makespan(problem: Problem, order: Sequence[Piece]) -> int:
    """In ticks, without breaks or kept work."""
    starts = start_times(problem, order, problem.times)
    unit = problem.times.unit
    ends = (start + units * unit[task][crane] for start, (task, crane, units) in zip(starts, order, strict=True))
    return max(ends, default=0)


def build_plan(problem: Problem, order: Sequence[Piece]) -> QuayPlan:
    """Times come from the instance's seconds, not from ticks. `problem` must not be mirrored."""
    if problem.frozen:
        timetable = Timetable(problem, order)
        if timetable.late_tow:
            raise PlanError(timetable.late_tow)
        return plan_of(problem, timetable.by_crane)
    times = problem.in_seconds
    tasks = problem.instance.tasks
    by_crane: list[list[Timed]] = [[] for _ in problem.cranes]
    steps = steps_of(problem, order, times)
    for (task, k, units, place, time, *_), start in zip(steps, _step_starts(problem, steps, times), strict=True):
        moves = units if problem.split or task == CROSSING else tasks[task].moves
        if time:
            by_crane[k].append(Timed(start, start + time, place, task, moves))
    return plan_of(problem, by_crane)


def plan_of(problem: Problem, by_crane: Sequence[Sequence[Timed]]) -> QuayPlan:
    """The kept work, then these pieces, and the paths through them all."""
    cranes = problem.instance.cranes
    tasks = problem.instance.tasks
    frozen = problem.frozen
    finish = max((row.end for rows in by_crane for row in rows if row.task >= 0), default=0)
    finish = max([finish, *(tow.arrives + INSTANT for tow in problem.clearances)])  # cranes move until then
    rows = [_merged([row for row in rows if row.start < finish - SLACK or row.task != BREAK]) for rows in by_crane]
    instant = min([INSTANT, *((row.end - row.start) / 3 for pieces in rows for row in pieces if row.task >= 0)])
    jumps = sorted(
        (row.start, k, row.place)
        for k in problem.cranes
        if not cranes[k].travel
        for row in rows[k]
        if row.task == BREAK
    )
    work = []
    stays = []
    late = [list[Stay]() for _ in cranes]
    for k, crane in enumerate(cranes):
        kept = [piece for piece in frozen.work if piece.crane == crane.id] if frozen else []
        path = list(frozen.stays[k]) if frozen and frozen.stays else [Stay(0, 0, problem.start_places[k])]
        path[-1] = path[-1]._replace(end=crane.ready)
        if frozen and frozen.working and frozen.working[k] and not crane.travel and _must_clear(jumps, k, path[-1]):
            path[-1] = path[-1]._replace(end=crane.ready - instant)
            kept[-1] = kept[-1].model_copy(update={"end": path[-1].end})
        work += kept
        for start, end, place, task, moves in rows[k]:
            stay = Stay(start, end, place)
            if task != BREAK:
                start, end = max(round(start, 9), path[-1].end), round(end, 9)
                if not crane.travel:
                    if abs(path[-1].place - place) > SAME_PLACE or start > path[-1].end + SLACK:
                        late[k].append(Stay(start, end, place))
                        start += instant
                    if _must_clear(jumps, k, stay):
                        end -= instant
                stay = Stay(start, max(start, end), place)
            if task >= 0:
                work.append(Work(crane=crane.id, task=tasks[task].id, moves=moves, start=start, end=end))
            path.append(stay)
        stays.append(path)
    in_places = crane_paths(stays, problem.in_seconds.travel, instant, late)
    paths = {
        crane.id: tuple((time, place + k * problem.spacing) for time, place in in_places[k])
        for k, crane in enumerate(cranes)
    }
    plan = QuayPlan(work=tuple(work), paths=paths, revision=problem.instance.revision)
    return with_actual(plan, frozen.reported) if frozen and frozen.reported else plan


def _merged(rows: list[Timed]) -> list[Timed]:
    """Pieces of one task that follow one another at once are one."""
    merged = rows[:1]
    for row in rows[1:]:
        last = merged[-1]
        if row.task == last.task >= 0 and row.start <= last.end + SLACK:
            merged[-1] = Timed(last.start, row.end, row.place, row.task, last.moves + row.moves)
        else:
            merged.append(row)
    return merged


def _must_clear(breaks: Sequence[tuple[float, int, float]], crane: int, stay: Stay) -> bool:
    """Whether a break that begins as this stay ends needs the crane elsewhere."""
    for index in range(bisect_left(breaks, (stay.end - INSTANT, 0, 0)), len(breaks)):
        start, resting, place = breaks[index]
        if start > stay.end + 0.6 * INSTANT:
            break
        if (resting <= crane and place > stay.place + SAME_PLACE) or (
            resting >= crane and place < stay.place - SAME_PLACE
        ):
            return True
    return False
