"""From an order of pieces to their times, and to a full plan."""

import math
from collections.abc import Iterable, Sequence

from solvers.quay.model import QuayPlan, Work
from solvers.quay.paths import Stay, crane_paths
from solvers.quay.pauses import Timed, Timetable
from solvers.quay.problem import Piece, Problem, Time, Times

# A path has one position at a time, so a crane that travels in no time borrows this much from its next piece.
_INSTANT = 4e-5


def start_times(problem: Problem, order: Sequence[Piece], times: Times[Time]) -> list[Time]:
    """Start each piece as early as the pieces before it in the order allow.

    Two pieces clash if their cranes cannot stand at both at once. The later one then waits until all cranes
    from one to the other have travelled the overlap. With these gaps kept, collision-free paths always exist.
    """
    # For each crane, when it last left each place. Its start bay counts as work that ends at `ready`.
    left = [{problem.place(k, problem.start[k]): times.ready[k]} for k in problem.cranes]
    ended: dict[int, Time] = {}
    starts = []
    for task, crane, units in order:
        place, start = problem.place(crane, problem.bay[task]), times.ready[crane]
        for other, slowest in enumerate(times.slowest[crane]):
            for there, end in left[other].items():
                if other == crane or (there > place if other < crane else there < place):
                    start = max(start, end + abs(there - place) * slowest)
        for before in problem.ties[task]:
            start = max(start, ended.get(before, start))
        left[crane][place] = ended[task] = start + units * times.unit[task][crane]
        starts.append(start)
    return starts


def makespan(problem: Problem, order: Sequence[Piece]) -> int:
    if problem.past:
        last, whole = problem.cranes[-1], problem.mirror() if problem.mirrored else problem
        pieces = [piece._replace(crane=last - piece.crane) for piece in order] if problem.mirrored else order
        finish = max(Timetable(whole, pieces, in_seconds(whole)).finish, problem.past.finish)
        return math.ceil(finish / problem.tick - 1e-4)
    starts, unit = start_times(problem, order, problem.times), problem.times.unit
    ends = (start + units * unit[task][crane] for start, (task, crane, units) in zip(starts, order, strict=True))
    return max(ends, default=0)


def upward_order(problem: Problem, pieces: Iterable[Piece]) -> list[Piece] | None:
    """The order in which an upward sweep meets the pieces, or None if precedence forbids every such order."""

    def place(piece: Piece) -> int:
        return problem.place(piece.crane, problem.bay[piece.task])

    waiting = sorted(pieces, key=lambda piece: (place(piece), -piece.crane, problem.rank[piece.task]))
    undone, order = list(problem.units), []
    while waiting:
        held: list[Piece] = []
        lowest_held: dict[int, int] = {}
        for piece in waiting:
            blocked = any(crane >= piece.crane and at < place(piece) for crane, at in lowest_held.items())
            if blocked or any(undone[before] for before in problem.after[piece.task]):
                held.append(piece)
                lowest_held.setdefault(piece.crane, place(piece))
            else:
                order.append(piece)
                undone[piece.task] -= piece.units
        if len(held) == len(waiting):
            return None
        waiting = held
    return order


def in_seconds(problem: Problem) -> Times[float]:
    cranes, tasks = problem.instance.cranes, problem.instance.tasks
    unit = [[task.time_on(k) / units for k in problem.cranes] for task, units in zip(tasks, problem.units, strict=True)]
    return Times(unit, [float(crane.travel) for crane in cranes], [float(crane.ready) for crane in cranes])


def _timed(problem: Problem, order: Sequence[Piece], times: Times[float]) -> list[list[Timed]]:
    if problem.past:
        return Timetable(problem, order, times).by_crane
    by_crane: list[list[Timed]] = [[] for _ in problem.cranes]
    for (task, k, units), start in zip(order, start_times(problem, order, times), strict=True):
        moves, end = units if problem.split else problem.instance.tasks[task].moves, start + units * times.unit[task][k]
        by_crane[k].append(Timed(start, end, problem.place(k, problem.bay[task]), task, moves))
    return by_crane


def build_plan(problem: Problem, order: Sequence[Piece]) -> QuayPlan:
    """Times come from the instance's own seconds, not from ticks. `problem` must not be mirrored."""
    cranes, tasks, times, past = problem.instance.cranes, problem.instance.tasks, in_seconds(problem), problem.past
    borrowed = min([_INSTANT, *(min(row) / 2 for row in times.unit)])
    work, stays = list(past.work) if past else [], []
    for k, (crane, timed) in enumerate(zip(cranes, _timed(problem, order, times), strict=True)):
        before = past.stays[k] if past and past.stays else [Stay(0, 0, problem.place(k, crane.bay))]
        own, last = [*before[:-1], before[-1]._replace(end=crane.ready)], -1
        for start, end, place, task, moves in timed:
            start, end = round(start, 9), round(end, 9)
            goes_on = (own[-1].place, own[-1].end) == (place, start)
            if goes_on and task == last >= 0:
                start, moves = own.pop().start, moves + int(work.pop().moves)
            elif not crane.travel and not goes_on and task >= 0:
                start += borrowed
            own.append(Stay(start, end, place))
            if (last := task) >= 0:
                work.append(Work(crane=crane.id, task=tasks[task].id, moves=moves, start=start, end=end))
        stays.append(own)
    paths = {
        crane.id: tuple((time, place + k * problem.spacing) for time, place in path)
        for k, (crane, path) in enumerate(zip(cranes, crane_paths(stays, times.travel, borrowed), strict=True))
    }
    return QuayPlan(work=tuple(work), paths=paths)
