"""The tidiest of the orders that end soon enough."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from solvers.core.running.run import Run
from solvers.quay.methods.incumbent import QuayIncumbent, flipped
from solvers.quay.methods.old_plan import planned_pieces
from solvers.quay.methods.sweep_order import keeps_precedence, upward_order
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Piece, Problem
from solvers.quay.timing.pauses import Timetable
from solvers.quay.timing.timetable import build_plan
from solvers.quay.visits import Tidiness, VisitCounter

_NO_GAP = 1e-6  # seconds


class Weights(NamedTuple):
    """What a fault costs, in visits."""

    short_visit: float
    loose_cover: float


# Time is given up for a plan without faults above all. Among equally short plans they only break ties.
_FAULTS_FIRST = Weights(short_visit=4, loose_cover=2)
_VISITS_FIRST = Weights(short_visit=1 / 16, loose_cover=1 / 32)


class Candidate(NamedTuple):
    """An order of the problem itself, not of its mirror."""

    order: list[Piece]
    finish: float  # ticks
    counts: Tidiness
    moved: int  # in a replan, the tasks that a crane gets which did not have them


class TidyChoice:
    """Keeps every order that might be the answer, since a shorter plan can still put the tidiest out of reach."""

    def __init__(self, instance: QuayInstance, best: QuayIncumbent, seconds: float, replan: bool) -> None:
        """`seconds` may be given up against the shortest plan, which `best` holds."""
        problem = best.problem
        self.best = best
        self.allowance = seconds / float(problem.tick)
        self.tolerance = _NO_GAP / float(problem.tick)
        self.weights = _FAULTS_FIRST if seconds else _VISITS_FIRST
        self.counter = VisitCounter(instance)
        kept = sorted(problem.frozen.work, key=lambda piece: piece.start) if problem.frozen else []
        self.kept = [(piece.crane, piece.task, piece.moves) for piece in kept]
        self.old_pieces = planned_pieces(problem) if replan else []
        self.old_pairs = {(piece.task, piece.crane) for piece in self.old_pieces}
        self._candidates: list[Candidate] = []
        self._shortest: Candidate | None = None

    @property
    def shortest(self) -> Candidate:
        """The best plan so far, which must exist."""
        order = self.best.solution
        assert order is not None
        if self._shortest is None or self._shortest.order is not order:
            self._shortest = Candidate(order, self.best.finish, self._counts(order), self._moved(order))
            self._candidates.append(self._shortest)
        return self._shortest

    @property
    def latest(self) -> float:
        """The ticks by which a plan must end."""
        return self.best.finish + self.allowance + self.tolerance

    @property
    def chosen(self) -> Candidate:
        """Only a tidier plan may be longer than the shortest. In a replan, none may move more tasks than that."""
        shortest = self.shortest
        untidiness = self.untidiness(shortest.counts)

        def fits(plan: Candidate) -> bool:
            latest = self.latest if self.untidiness(plan.counts) < untidiness else shortest.finish + self.tolerance
            return plan.finish <= latest and plan.moved <= shortest.moved

        return min(filter(fits, self._candidates), key=self._rank)

    @property
    def gives_up_time(self) -> bool:
        """Whether the chosen plan is longer than the shortest."""
        return self.chosen.finish > self.best.finish + self.tolerance

    def untidiness(self, counts: Tidiness) -> float:
        """In visits."""
        faults = self.weights.short_visit * counts.short_visits + self.weights.loose_cover * counts.loose_covers
        return counts.visits + faults

    def offer(self, view: Problem, order: Sequence[Piece]) -> float:
        """Time an order of a view and keep it. Returns the ticks by which it ends too late, or else 0."""
        best = self.best
        most_moved = self.shortest.moved
        pieces = flipped(view, order)
        finish = self._finish(pieces)
        candidate = Candidate(pieces, finish, self._counts(pieces), self._moved(pieces))
        if finish < best.finish - self.tolerance:
            best.offer(best.problem, pieces)
        elif finish > self.latest:
            return finish - self.latest
        elif candidate.moved <= most_moved:
            self._candidates.append(candidate)
        return 0

    def offer_pieces(self, pieces: Sequence[Piece]) -> None:
        """In each sweep's order, and for free plans also as they are, if that keeps the tasks' order."""
        best = self.best
        if best.free and keeps_precedence(best.problem, pieces):
            self.offer(best.problem, pieces)
        for sweep in best.sweeps:
            order = upward_order(sweep, flipped(sweep, pieces)) if best.sweep_bound(sweep) <= self.latest else None
            if order:
                self.offer(sweep, order)

    def is_tidier(self, order: Sequence[Piece]) -> bool:
        """Whether an order of the problem would replace the chosen one, if it ended soon enough."""
        return self.untidiness(self._counts(order)) < self.untidiness(self.chosen.counts)

    def publish(self, run: Run[QuayPlan]) -> None:
        """Make the chosen plan the run's answer. The figure `shortest` then says what it was measured against."""
        chosen, problem = self.chosen, self.best.problem
        if self.gives_up_time:
            run.findings.figures["shortest"] = round(problem.seconds(self.best.finish), 9)
            run.findings.prefer(round(problem.seconds(chosen.finish), 9), partial(build_plan, problem, chosen.order))
        elif chosen is not self.shortest:
            self.best.offer(problem, chosen.order, on_tie=True)

    def _rank(self, plan: Candidate) -> tuple[float, int, float, int]:
        finish = plan.finish if plan.finish > self.best.finish + self.tolerance else self.best.finish
        return self.untidiness(plan.counts), plan.moved, finish, plan.counts.travel

    def _finish(self, order: Sequence[Piece]) -> float:
        problem = self.best.problem
        length = self.best.length_of(problem, order)
        if length > problem.horizon:
            return math.inf
        if not problem.frozen or length > self.latest + 1:
            return length
        # With breaks a plan need not end on a whole tick.
        return max(Timetable(problem, order).finish, problem.frozen.finish) / float(problem.tick)

    def _counts(self, order: Sequence[Piece]) -> Tidiness:
        problem = self.best.problem
        cranes, tasks = problem.instance.cranes, problem.instance.tasks
        work = [(cranes[k].id, tasks[i].id, units if problem.split else tasks[i].moves) for i, k, units in order]
        return self.counter.count([*self.kept, *work])

    def _moved(self, order: Sequence[Piece]) -> int:
        return len({(task, k) for task, k, _ in order} - self.old_pairs) if self.old_pairs else 0
