"""From an order of pieces to their times, and to a full plan."""

from collections.abc import Iterable, Sequence

from solvers.quay.model import QuayPlan, Work
from solvers.quay.paths import Stay, crane_paths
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


def build_plan(problem: Problem, order: Sequence[Piece]) -> QuayPlan:
    """Times come from the instance's own seconds, not from ticks. `problem` must not be mirrored."""
    cranes, tasks = problem.instance.cranes, problem.instance.tasks
    unit = [[task.time_on(k) / units for k in problem.cranes] for task, units in zip(tasks, problem.units, strict=True)]
    times = Times(unit, [float(crane.travel) for crane in cranes], [float(crane.ready) for crane in cranes])
    borrowed = min([_INSTANT, *(min(row) / 2 for row in unit)])
    by_crane: list[list[tuple[int, int, float, float]]] = [[] for _ in cranes]
    for (task, k, units), start in zip(order, start_times(problem, order, times), strict=True):
        start, end, own = round(start, 9), round(start + units * unit[task][k], 9), by_crane[k]
        if own and own[-1][0] == task and own[-1][3] == start:
            _, earlier_units, start, _ = own.pop()
            units += earlier_units
        elif not cranes[k].travel:
            bay, since = (problem.bay[own[-1][0]], own[-1][3]) if own else (cranes[k].bay, cranes[k].ready)
            start += 0 if (bay, since) == (problem.bay[task], start) else borrowed
        own.append((task, units, start, end))

    work, stays = [], []
    for k, (crane, own) in enumerate(zip(cranes, by_crane, strict=True)):
        stays.append([Stay(0, crane.ready, problem.place(k, crane.bay))])
        for task, units, start, end in own:
            moves = units if problem.split else tasks[task].moves
            work.append(Work(crane=crane.id, task=tasks[task].id, moves=moves, start=start, end=end))
            stays[k].append(Stay(start, end, problem.place(k, problem.bay[task])))
    paths = {
        crane.id: tuple((time, place + k * problem.spacing) for time, place in path)
        for k, (crane, path) in enumerate(zip(cranes, crane_paths(stays, times.travel, borrowed), strict=True))
    }
    return QuayPlan(work=tuple(work), paths=paths)
