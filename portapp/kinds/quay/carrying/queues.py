"""Each crane's work on changed data, in the order of the old plan."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from portapp.kinds.quay.carrying.shares import Share, shared_as_before
from portapp.reporting.wording import in_a_row
from solvers import PlanError
from solvers.quay.model import QuayInstance, Work
from solvers.quay.problem import Piece, Problem


class _Turn(NamedTuple):
    task: int
    moves: int
    start: float  # in the old plan; between cranes, the earlier goes first
    is_new: bool = False  # to its crane, so that it may be done elsewhere in the crane's order


def sweep_of(old: QuayInstance, upcoming: Sequence[Work], direction: str) -> int:
    """1 if the work goes up the ship, -1 if down, and 0 if the cranes may turn back."""
    if direction != "one-way":
        return {"up": 1, "down": -1}.get(direction, 0)
    bays = {task.id: task.bay for task in old.tasks}
    numbers = {crane.id: k for k, crane in enumerate(old.cranes)}
    against = {1: 0, -1: 0}  # how often a crane, or one behind it, would come back
    places: dict[int, int] = {}
    for piece in upcoming:
        k = numbers[piece.crane]
        place = bays[piece.task] - k * (old.margin + 1)
        for sign in against:
            against[sign] += any(sign * (k - j) >= 0 and sign * (at - place) > 0 for j, at in places.items())
        places[k] = place
    return 1 if against[1] <= against[-1] else -1


class Queues:
    """`upcoming` is what the old plan had still to do, by its start, and `bays` has each old position's new one."""

    def __init__(
        self, problem: Problem, old: QuayInstance, upcoming: Sequence[Work], bays: Mapping[int, int], sweep: int
    ) -> None:
        self._problem = problem
        self._sweep = sweep
        self._tasks = problem.instance.tasks
        self._queues: list[list[_Turn]] = [[] for _ in problem.cranes]
        self._ends = {piece.crane: piece.end for piece in upcoming}
        self._had_cranes = {crane.id for crane in old.cranes}
        self._had_tasks = {task.id for task in old.tasks}
        known = _shares_by_bay(old, upcoming, bays)
        shares = [
            share
            for bay, tasks in problem.by_bay.items()
            if bay in known
            for share in shared_as_before(known[bay], [self._tasks[task] for task in tasks], problem.split)
        ]
        self._take(sorted(shares, key=lambda share: share.start))
        for bay in problem.by_bay:
            if bay not in known:
                self._take_new_bay(bay)

    def in_order(self) -> list[Piece]:
        """One order for all cranes, which keeps the tasks' precedence, and the sweep as far as it can."""
        problem = self._problem
        queues = [list(queue) for queue in self._queues]
        left = list(problem.units)
        order = []
        while any(queues):
            k, index = self._next(queues, left)
            turn = queues[k].pop(index)
            if units := min(left[turn.task], turn.moves):
                order.append(Piece(turn.task, k, units))
                left[turn.task] -= units
        return order

    def _take(self, shares: Sequence[Share]) -> None:
        problem = self._problem
        tasks = {task.id: i for i, task in enumerate(self._tasks)}
        cranes = {crane.id: k for k, crane in enumerate(problem.instance.cranes)}
        repinned = []
        for share in shares:
            task = tasks[share.task]
            pin, is_new = self._tasks[task].crane, share.task not in self._had_tasks
            if pin and pin != share.crane:
                repinned.append((cranes[pin], _Turn(task, share.moves, share.start, is_new=True)))
            elif share.crane not in cranes:
                lost = [tasks[other.task] for other in shares if other.crane == share.crane]
                raise PlanError(f"{share.crane} is gone, and it had work in {self._bay_words(lost)}")
            elif cranes[share.crane] not in problem.allowed[task]:
                where = self._bay_words([task])
                raise PlanError(f"{share.crane} can no longer reach {where}: the other cranes need room on the rail")
            else:
                self._queues[cranes[share.crane]].append(_Turn(task, share.moves, share.start, is_new))
        for k, turn in repinned:
            self._insert(k, turn)

    def _take_new_bay(self, bay: int) -> None:
        tasks = self._problem.by_bay[bay]
        pins = [self._problem.allowed[task][0] for task in tasks if self._tasks[task].crane]
        crane = pins[0] if pins else min(self._problem.allowed[tasks[0]], key=lambda k: self._unsuitability(k, bay))
        for task in tasks:
            k = self._problem.allowed[task][0] if self._tasks[task].crane else crane
            self._insert(k, _Turn(task, self._tasks[task].moves, 0, is_new=True))

    def _unsuitability(self, k: int, bay: int) -> tuple[bool, bool, bool, int, float]:
        """A crane should have the time, a gang, and no boom to raise. Of those, the nearest and then the first free."""
        problem = self._problem
        crane = problem.instance.cranes[k]
        end = self._ends.get(crane.id, crane.ready)
        work = sum(self._tasks[task].time_on(k) for task in problem.by_bay[bay])
        worked = [problem.bay[turn.task] for turn in self._queues[k]]
        nearest = min(worked or [crane.bay], key=lambda other: abs(other - bay))
        crosses = any(min(bay, nearest) < obstacle < max(bay, nearest) for obstacle in problem.obstacles.bays)
        leaves = crane.until is not None and end + work > crane.until
        return leaves or crane.id not in self._had_cranes, not worked, crosses, abs(nearest - bay), end

    def _insert(self, k: int, turn: _Turn) -> None:
        """In its turn along the ship, or in a free plan where it makes the least detour."""
        problem, queue = self._problem, self._queues[k]
        bay = problem.bay[turn.task]
        route = [problem.bay[other.task] for other in queue]
        if bay in route:
            visit = [index for index, other in enumerate(route) if other == bay]
            earlier = [index + 1 for index in visit if queue[index].start <= turn.start or not turn.start]
            place = max(earlier, default=visit[0])
        elif self._sweep:
            place = max((index + 1 for index, other in enumerate(route) if self._sweep * (bay - other) > 0), default=0)
        else:
            stops = [problem.start[k], *route]
            detours = [abs(bay - at) + abs(to - bay) - abs(to - at) for at, to in pairwise(stops)]
            detours.append(abs(bay - stops[-1]))
            place = min(reversed(range(len(detours))), key=detours.__getitem__)
        if place == 0 and queue and queue[0].task in problem.resumed:
            place = 1
        if bay not in route and queue:
            turn = turn._replace(start=queue[min(place, len(queue) - 1)].start)
        queue.insert(place, turn)

    def _next(self, queues: list[list[_Turn]], left: Sequence[int]) -> tuple[int, int]:
        """A crane and the index in its queue. Only a changed precedence makes that any but the first."""
        problem = self._problem

        def is_free(turn: _Turn) -> bool:
            return not any(left[before] for before in problem.after[turn.task])

        heads = sorted((queue[0].start, k) for k, queue in enumerate(queues) if queue)
        free = [k for _, k in heads if is_free(queues[k][0])]
        for k in free:
            if self._keeps_sweep(queues, k):
                return k, 0
        for _, k in heads:
            for index, turn in enumerate(queues[k]):
                if problem.bay[turn.task] != problem.bay[queues[k][0].task]:
                    break
                if is_free(turn) and self._keeps_sweep(queues, k):
                    return k, index
        if free:
            return free[0], 0
        for _, k in heads:
            passed = set[int]()  # the bays whose turn is fixed
            for index, turn in enumerate(queues[k]):
                if is_free(turn) and (turn.is_new or passed <= {problem.bay[turn.task]}):
                    return k, index
                if not turn.is_new:
                    passed.add(problem.bay[turn.task])
        waiting = next(turn.task for turn in queues[heads[0][1]] if not is_free(turn))
        before = next(task for task in problem.after[waiting] if left[task])
        crane = next(k for k, queue in enumerate(queues) if any(turn.task == before for turn in queue))
        raise PlanError(
            f"task {self._tasks[waiting].id!r} must now come after task {self._tasks[before].id!r}, "
            f"which {problem.instance.cranes[crane].id} would do later"
        )

    def _keeps_sweep(self, queues: list[list[_Turn]], k: int) -> bool:
        """No crane in front may still have work so far back that this crane's would push it past."""
        problem, sign = self._problem, self._sweep
        if not sign or queues[k][0].task in problem.resumed:
            return True
        place = problem.place(k, problem.bay[queues[k][0].task])
        for j, queue in enumerate(queues):
            task = next((turn.task for turn in queue if turn.task not in problem.resumed), None)
            if sign * (j - k) > 0 and task is not None and sign * (place - problem.place(j, problem.bay[task])) > 0:
                return False
        return True

    def _bay_words(self, tasks: Sequence[int]) -> str:
        names = list(dict.fromkeys(self._problem.instance.bay_name(self._problem.bay[task]) for task in tasks))
        return f"{'bay' if len(names) == 1 else 'bays'} {in_a_row(names, 5)}"


def _shares_by_bay(old: QuayInstance, upcoming: Sequence[Work], bays: Mapping[int, int]) -> dict[int, list[Share]]:
    places = {task.id: task.bay for task in old.tasks}
    shares = defaultdict[int, list[Share]](list)
    last: dict[str, Share] = {}  # by crane
    for number, piece in enumerate(upcoming):
        if places[piece.task] in bays:
            in_bay = shares[bays[places[piece.task]]]
            goes_on = in_bay and in_bay[-1] is last.get(piece.crane)
            visit = in_bay[-1].visit if goes_on else number
            last[piece.crane] = Share(piece.task, int(piece.moves), piece.crane, piece.start, visit)
            in_bay.append(last[piece.crane])
    return shares
