"""The plans that no other beats in both time and gang shifts, shared by all threads. Times are seconds."""

import math
import random
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from solvers.core.running.run import Run
from solvers.quay.gangs import Gang, gangs_of, seconds_by_gang
from solvers.quay.methods.incumbent import QuayIncumbent, is_unworkable
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Piece, prepare
from solvers.quay.replanning.frozen_schedule import QuayFrozenSchedule
from solvers.quay.running_shift import capacity_with_waits, with_waits
from solvers.quay.shifts import shift_start
from solvers.quay.timing.breaks import Break
from solvers.quay.timing.duty import united
from solvers.quay.timing.pauses import Timed, Timetable
from solvers.quay.timing.timetable import plan_of
from solvers.quay.visits import VisitCounter

Manning = frozenset[Gang]

ANY_COUNT = 2**30  # of gang shifts
NO_GAP = 1e-6  # seconds
_NEAR = 0.002  # of the makespan; a gap below this deserves little time
_FURTHER = 8  # gang shifts below the last point that are tried
_MOST_COUNTS = 16  # that are weighed at a time, since each needs its bound
_SHORT_VISIT, _LOOSE_COVER = 4, 2  # in visits
_THIN = 1 / 16  # of its shift; a gang with less work is hardly worth ordering


class Faults(NamedTuple):
    """What decides between equal points, the gravest first."""

    recalls: int  # times that a crane is manned again after a shift without a gang
    thin_gangs: int
    untidiness: int  # in visits
    travel: int


class Point(NamedTuple):
    """The plan is built when it is first asked for."""

    finish: float
    manning: Manning
    faults: Faults
    order: list[Piece]
    plan: Callable[[], QuayPlan]

    @property
    def gangs(self) -> int:
        """Its gang shifts."""
        return len(self.manning)


def recalls(manning: Manning) -> int:
    """How often a crane is manned again after a shift without a gang."""
    return sum((k, shift - 1) not in manning for k, shift in manning) - len({k for k, _ in manning})


class GangFront:
    """The points so far, and for each number of gang shifts a bound on the makespan."""

    def __init__(self, instance: QuayInstance, fastest: QuayIncumbent, run: Run[QuayPlan]) -> None:
        """`fastest` is the run's search for the earliest finish, and must have a plan."""
        frozen = fastest.problem.frozen or QuayFrozenSchedule(rest=instance)
        self.instance = instance
        problem = prepare(instance, fastest.problem.split, frozen, instance.shifts)
        self.problem = problem = with_waits(problem, fastest.problem.unmanned)
        self.capacity = capacity_with_waits(problem)
        self.due = instance.due or math.inf
        self.points: list[Point] = []  # by rising makespan; replaced whole, so that it can be read without the lock
        self._kept = sorted(frozen.work, key=lambda piece: piece.start)
        self._kept_finish = frozen.finish
        self._counter = VisitCounter(instance)
        self._soonest = cache(self.capacity.soonest)
        self.signs = [0] if fastest.free else [-1 if view.mirrored else 1 for view in fastest.sweeps]
        self._proven: dict[int, dict[int, float]] = {sign: {} for sign in self.signs}  # bounds, by count
        self._findings = run.findings
        self._lock = threading.Lock()
        self.add_fastest()

    @property
    def complete(self) -> bool:
        """Whether every point is proven, and that there is no other."""
        return not any(map(self.is_open, [ANY_COUNT, *(point.gangs - 1 for point in self.points)]))

    def add_fastest(self) -> None:
        """Take over the plan that the search for the earliest finish has given the run."""
        plan = self._findings.plan()
        assert plan
        self.add(self.point_of(plan))

    def best(self, count: int) -> Point | None:
        """The shortest plan with at most so many gang shifts."""
        return next((point for point in self.points if point.gangs <= count), None)

    def finish(self, count: int) -> float:
        """That plan's makespan, or infinity."""
        point = self.best(count)
        return point.finish if point else math.inf

    def bound(self, count: int, sign: int | None = None) -> float:
        """No plan with at most so many gang shifts ends sooner, in one direction or in any."""
        if sign is None:
            return min(self.bound(count, sign) for sign in self.signs)
        proven = (bound for most, bound in list(self._proven[sign].items()) if most >= count)
        return max(self._findings.bound or 0, self._soonest(count), *proven)

    def raise_bound(self, count: int, sign: int, bound: float) -> None:
        """Keep a bound that holds for all plans in one direction with at most so many gang shifts."""
        with self._lock:
            self._proven[sign][count] = max(bound, self._proven[sign].get(count, 0))
            if count == ANY_COUNT:
                self._findings.raise_bound(round(self.bound(count), 9))

    def is_open(self, count: int, sign: int | None = None) -> bool:
        """Whether a shorter plan may exist with at most so many."""
        return self.bound(count, sign) < self.finish(count) - NO_GAP

    def may_meet_due(self, count: int) -> bool:
        """Whether this count is the next that could: none with so few gangs does yet, but one with one more."""
        is_next = count >= self.points[0].gangs or self.finish(count + 1) <= self.due
        return is_next and self.bound(count) <= self.due < self.finish(count)

    def draw_count(self, draw: random.Random) -> int:
        """A count to work on: mostly that for `due`, and seldom one that is nearly proven or far below any plan's."""
        points = self.points
        counts = range(max(self.capacity.fewest, points[-1].gangs - _FURTHER), points[0].gangs + 1)
        counts_for_due = [point.gangs - 1 for point in points if point.finish <= self.due < math.inf][-1:]
        choices = sorted({*draw.sample(counts, min(len(counts), _MOST_COUNTS)), *counts_for_due, points[0].gangs})

        def attention(count: int) -> float:
            if not self.is_open(count):
                return 1e-9
            if self.may_meet_due(count):
                return 2 * len(choices)
            near = self.finish(count) < self.bound(count) * (1 + _NEAR)
            return (0.2 if near else 1) / max(1, points[-1].gangs - count) ** 2

        return draw.choices(choices, [attention(count) for count in choices])[0]

    def offer_order(self, order: Sequence[Piece], unmanned: Sequence[Sequence[Break]]) -> float:
        """Times it with these cranes' times without a gang, and returns its makespan."""
        timetable = Timetable(replace(self.problem, unmanned=united(self.problem.unmanned, unmanned)), order)
        self.offer(order, timetable.by_crane)
        return timetable.finish

    def offer(self, order: Sequence[Piece], by_crane: Sequence[Sequence[Timed]]) -> None:
        """A timed plan of the problem, of any manning."""
        if is_unworkable(self.problem, by_crane):
            return
        spans = [(k, row.start, row.end) for k, rows in enumerate(by_crane) for row in rows if row.task >= 0]
        finish = max([self._kept_finish, *(end for _, _, end in spans)])
        seconds = seconds_by_gang(self.instance.shifts, spans)
        if finish <= self.finish(len(self.capacity.paid.union(seconds))) + NO_GAP:
            self.add(self._point(finish, seconds, list(order), cache(partial(plan_of, self.problem, by_crane))))

    def point_of(self, plan: QuayPlan) -> Point:
        """Rates a finished plan."""
        problem = self.problem
        tasks = {task.id: i for i, task in enumerate(problem.instance.tasks)}
        cranes = {crane.id: k for k, crane in enumerate(problem.instance.cranes)}
        left = list(problem.units)
        order = []
        for piece in sorted(plan.work, key=lambda piece: -piece.start):  # kept work is what remains
            task = tasks.get(piece.task)
            if task is not None and left[task]:
                order.append(Piece(task, cranes[piece.crane], min(left[task], int(piece.moves))))
                left[task] -= order[-1].units
        finish = max((piece.end for piece in plan.work), default=0)
        return self._point(finish, gangs_of(self.instance, plan.work), order[::-1], lambda: plan)

    def _point(
        self, finish: float, seconds: dict[Gang, float], order: list[Piece], plan: Callable[[], QuayPlan]
    ) -> Point:
        problem, shifts, paid = self.problem, self.instance.shifts, self.capacity.paid
        cranes, tasks = problem.instance.cranes, problem.instance.tasks
        work = [(piece.crane, piece.task, piece.moves) for piece in self._kept]
        work += [(cranes[k].id, tasks[i].id, units if problem.split else tasks[i].moves) for i, k, units in order]
        counts = self._counter.count(work)
        thin = sum(
            worked < _THIN * (shift_start(shifts, shift + 1) - shift_start(shifts, shift))
            for (k, shift), worked in seconds.items()
            if (k, shift) not in paid
        )
        manning = paid.union(seconds)
        untidiness = counts.visits + _SHORT_VISIT * counts.short_visits + _LOOSE_COVER * counts.loose_covers
        faults = Faults(recalls(manning), thin, untidiness, counts.travel)
        return Point(round(finish, 9), manning, faults, order, plan)

    def add(self, new: Point) -> None:
        """Keep a point unless another is as good."""
        with self._lock:
            if not any(_covers(old, new) for old in self.points):
                kept = [old for old in self.points if not _covers(new, old)]
                self.points = sorted([*kept, new], key=lambda point: point.finish)
                self._findings.offer(self.points[0].finish, self.points[0].plan)
                self._findings.offer_front([point.plan for point in self.points])

    def answer_with(self, chosen: Sequence[Point]) -> None:
        """A plan for each point, which may be longer. Only the points themselves can be a proven front."""
        answer = list[Point]()
        for point in sorted(chosen, key=lambda point: (point.finish, point.gangs)):
            if not answer or point.gangs < answer[-1].gangs:
                answer.append(point)
        first, shortest = answer[0], self.points[0].finish
        if first.finish > shortest + NO_GAP:
            self._findings.figures["shortest"] = shortest
        unchanged = all(new.finish <= old.finish + NO_GAP for old, new in zip(self.points, chosen, strict=True))
        self._findings.front_proven = unchanged and self.complete
        self._findings.prefer(first.finish, first.plan)
        self._findings.offer_front([point.plan for point in answer])


def _covers(point: Point, other: Point) -> bool:
    if point.gangs == other.gangs and abs(point.finish - other.finish) <= NO_GAP:
        return point.faults <= other.faults
    return point.gangs <= other.gangs and point.finish <= other.finish + NO_GAP
