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
from solvers.quay.problem import NEVER, Piece, Problem
from solvers.quay.timing.pauses import Timetable
from solvers.quay.timing.timetable import build_plan
from solvers.quay.visits import Tidiness, VisitCounter

_NO_GAP = 1e-6  # seconds


class Weights(NamedTuple):
    """What makes a plan worse, on one scale."""

    visit: float
    short_visit: float
    loose_cover: float
    moved: float = 0  # in a replan, a task that goes to another crane


# Time is given up for a plan without faults above all. Among equally short plans they only break the last ties.
_FAULTS_FIRST = Weights(visit=1, short_visit=4, loose_cover=2)
_VISITS_FIRST = Weights(visit=1, short_visit=0, loose_cover=0)
# The gangs have their lists, so tasks are moved to mend a fault, but not just to save a visit.
_IN_A_REPLAN = Weights(visit=0.25, short_visit=4, loose_cover=2, moved=0.25)


class Rank(NamedTuple):
    """The least is chosen."""

    cost: float
    moved: int
    finish: float
    travel: int
    faults: int

    def ties_with(self, other: "Rank", tolerance: float) -> bool:
        """In all but travel and faults."""
        return (self.cost, self.moved) == (other.cost, other.moved) and abs(self.finish - other.finish) <= tolerance


class RouteStart(NamedTuple):
    """From where a crane's further visits and travel are counted."""

    bay: int
    in_visit: bool  # whether it has worked there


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
        self._allowance = seconds / float(problem.tick)
        self._due = math.inf if instance.due is None else instance.due / float(problem.tick)
        self.tolerance = _NO_GAP / float(problem.tick)
        self.weights = (_IN_A_REPLAN if replan else _FAULTS_FIRST) if seconds else _VISITS_FIRST
        self.counter = VisitCounter(instance)
        kept = sorted(problem.frozen.work, key=lambda piece: piece.start) if problem.frozen else []
        self.kept = [(piece.crane, piece.task, piece.moves) for piece in kept]
        self._kept_counts = self.counter.count(self.kept)
        starts = {crane.id: RouteStart(crane.bay, in_visit=False) for crane in instance.cranes}
        starts |= {crane: RouteStart(self.counter.tasks[name].bay, in_visit=True) for crane, name, _ in self.kept}
        self._route_starts = list(starts.values())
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
    def allowance(self) -> float:
        """The ticks that may be given up against the shortest plan so far."""
        return self.allowance_after(self.best.finish)

    def allowance_after(self, finish: float) -> float:
        """The same if the shortest plan ended then. A ship that could sail on time is not made late."""
        if finish > self._due + self.tolerance:
            return self._allowance
        return max(0.0, min(self._allowance, self._due - finish))

    @property
    def latest(self) -> float:
        """The ticks by which a plan must end."""
        return self.best.finish + self.allowance + self.tolerance

    @property
    def most_moved(self) -> int:
        """A replan moves no more tasks than the shortest plan does, unless their number is weighed against faults."""
        return NEVER if self.weights.moved else self.shortest.moved

    @property
    def chosen(self) -> Candidate:
        """The tidiest so far."""
        return min(self._fitting(), key=self.rank)

    @property
    def tied(self) -> list[Candidate]:
        """The chosen plan, and then those that differ from it only in travel and in the faults that break ties."""
        plans = sorted(self._fitting(), key=self.rank)
        first = self.rank(plans[0])
        return [plan for plan in plans if self.rank(plan).ties_with(first, self.tolerance)]

    @property
    def equally_short(self) -> list[Candidate]:
        """Those that end with the shortest, the tidiest first."""
        finish = self.shortest.finish + self.tolerance
        return sorted((plan for plan in self._fitting() if plan.finish <= finish), key=self.rank)

    def _fitting(self) -> list[Candidate]:
        """Only a tidier plan may be longer than the shortest."""
        shortest, most_moved, latest = self.shortest, self.most_moved, self.latest
        untidiness = self.untidiness(shortest.counts)

        def fits(plan: Candidate) -> bool:
            end = latest if self.untidiness(plan.counts) < untidiness else shortest.finish + self.tolerance
            return plan.finish <= end and plan.moved <= most_moved

        return list(filter(fits, self._candidates))

    @property
    def is_safe(self) -> bool:
        """Whether time is given up anyway, and no shorter plan could put the chosen one out of reach."""
        bound = self.best.proven_bound
        return self.gives_up_time and self.chosen.finish <= bound + self.allowance_after(bound)

    @property
    def gives_up_time(self) -> bool:
        """Whether the chosen plan is longer than the shortest."""
        return self.chosen.finish > self.best.finish + self.tolerance

    def untidiness(self, counts: Tidiness) -> float:
        """Its visits and faults, weighed."""
        faults = self.weights.short_visit * counts.short_visits + self.weights.loose_cover * counts.loose_covers
        return self.weights.visit * counts.visits + faults

    def rank(self, plan: Candidate) -> Rank:
        """Plans that are as short as the shortest count as equally long."""
        counts = plan.counts
        finish = plan.finish if plan.finish > self.best.finish + self.tolerance else self.best.finish
        cost = self.untidiness(counts) + self.weights.moved * plan.moved
        return Rank(cost, plan.moved, finish, counts.travel, counts.short_visits + counts.loose_covers)

    def least_rank(self, visits: int, moved: int, travel: int) -> Rank:
        """Of plans that add at least so much to the kept work, and are not shorter than the shortest."""
        kept = self._kept_counts
        cost = self.weights.visit * (kept.visits + visits) + self.weights.moved * moved
        return Rank(cost, moved, self.best.finish, kept.travel + travel, 0)

    def route_starts(self, view: Problem) -> list[RouteStart]:
        """For each of the view's cranes, its start or the bay of its last kept work."""
        if view.mirrored:
            return [start._replace(bay=-start.bay) for start in reversed(self._route_starts)]
        return list(self._route_starts)

    def deadlines(self, view: Problem) -> list[float]:
        """The ticks by which each of the view's cranes must be done. They allow for the rounding of ticks."""
        latest = self.latest + (1 if any(view.offset) or not view.exact else 0)
        return [min(latest, until + 1) for until in view.until or [NEVER] * len(view.start)]

    def offer(self, view: Problem, order: Sequence[Piece]) -> float:
        """Time an order of a view and keep it. Returns the ticks by which it ends too late, or else 0."""
        best = self.best
        most_moved = self.most_moved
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
        cost = self.untidiness(self._counts(order)) + self.weights.moved * self._moved(order)
        return cost < self.rank(self.chosen).cost

    def publish(self, run: Run[QuayPlan], chosen: Candidate) -> None:
        """Make one of the tied plans the run's answer. The figure `shortest` says what it was measured against."""
        problem = self.best.problem
        if self.gives_up_time:
            run.findings.figures["shortest"] = round(problem.seconds(self.best.finish), 9)
            run.findings.prefer(round(problem.seconds(chosen.finish), 9), partial(build_plan, problem, chosen.order))
        elif chosen is not self.shortest:
            self.best.offer(problem, chosen.order, on_tie=True)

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
