"""The front of a call with breaks. Its plans are timed by the timetable, and need not end on whole ticks."""

from collections.abc import Sequence
from functools import cache, partial

from typing_extensions import override

from solvers.core.running.run import Run
from solvers.quay.methods.incumbent import QuayIncumbent, is_unworkable
from solvers.quay.methods.pareto.front import Front, Point
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Piece, Problem, prepare
from solvers.quay.replanning.frozen_schedule import freeze
from solvers.quay.settings import QuaySettings
from solvers.quay.timing.breaks import SLACK
from solvers.quay.timing.pauses import Timed
from solvers.quay.timing.timetable import plan_of


def _in_ticks(problem: Problem, seconds: float) -> float:
    """Equal plans must not differ by the rounding of their seconds."""
    ticks = seconds / float(problem.tick)
    return round(ticks) if abs(ticks - round(ticks)) * problem.tick < SLACK else round(ticks, 9)


class FrontWithBreaks(Front):
    """A break is time without work, so it costs a crane its idle power."""

    @override
    def _prepare(self, instance: QuayInstance, split: bool) -> Problem:
        # A break at the start makes a crane ready later in the problem, but its energy counts from before.
        ready = [crane.ready for crane in instance.cranes]
        problem = prepare(instance, split, freeze(instance, None, split), ready)
        self.idle_since = [_in_ticks(problem, seconds) for seconds in ready]  # ticks
        return problem

    @override
    def offer(self, view: Problem, order: Sequence[Piece], on_tie: bool = False) -> None:
        QuayIncumbent.offer(self, view, order, on_tie)

    @override
    def offer_timed(self, order: list[Piece], by_crane: Sequence[Sequence[Timed]], on_tie: bool = False) -> None:
        problem = self.problem
        if is_unworkable(problem, by_crane):
            return
        work = [[row for row in rows if row.task >= 0] for rows in by_crane]
        makespan = _in_ticks(problem, max((rows[-1].end for rows in work if rows), default=0))
        energy = sum(units * self.costs.unit[task][k] for task, k, units in order)
        idling = sum(self.costs.idle[k] * self._idle_ticks(k, rows) for k, rows in enumerate(work) if rows)
        plan = cache(partial(plan_of, problem, by_crane))
        self._add(Point(makespan, energy + round(idling, 6), order, plan))

    def _idle_ticks(self, k: int, work: Sequence[Timed]) -> float:
        problem = self.problem
        since = self.idle_since[k]
        if self.costs.from_first_task:
            way = abs(problem.bay[work[0].task] - problem.start[k]) * problem.times.travel[k]
            since = _in_ticks(problem, work[0].start) - way
        return _in_ticks(problem, work[-1].end - sum(row.end - row.start for row in work)) - since


class RelaxedFront(Front):
    """The front of the same call without its breaks. The real one is offered all its orders."""

    def __init__(self, front: FrontWithBreaks, settings: QuaySettings, run: Run[QuayPlan]) -> None:
        self._real = front
        call = front.problem.instance
        cranes = tuple(crane.model_copy(update={"breaks": (), "until": None}) for crane in call.cranes)
        super().__init__(call.model_copy(update={"cranes": cranes}), settings, run)

    @override
    def _add(self, new: Point) -> None:
        super()._add(new)
        self._real.offer(self._real.problem, new.order)
