"""Shares a solve's time between the search for a short plan and that for a tidy one."""

import math
from collections.abc import Callable, Iterator
from itertools import cycle
from typing import TYPE_CHECKING

from solvers.core.running import loader
from solvers.core.running.run import Run
from solvers.quay.methods.incumbent import QuayIncumbent
from solvers.quay.methods.tidy.assignments import is_small, search_assignments
from solvers.quay.methods.tidy.choice import TidyChoice
from solvers.quay.methods.tidy.merging import merge_visits
from solvers.quay.methods.tidy.robustness import directions_to_try, most_robust, rival_of
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Problem

if TYPE_CHECKING:
    from solvers.quay.methods.tidy.shares import ShareSearch

Shorten = Callable[[QuayIncumbent, Run[QuayPlan]], None]

_SHARES = "solvers.quay.methods.tidy.shares"
_FIRST_ROUND = 2.0  # seconds for a short plan, before a tidy one is first sought
_MOST_SECONDS = 1.0  # for tidying
_SHARE = 0.4  # of the time limit, if time may be given up
_SHARE_FOR_TIES = 0.03  # of the time, if not
_SHARE_FOR_EXACT = 0.1  # of the time limit, on a small call
_SHARE_FOR_A_TIE = 0.1  # of the time used, for an equally short plan in the other direction
_FOR_A_TIE = 0.05, 0.5  # seconds, at least and at most
_MOST_OF_REST = 0.85  # the last cooling must end, and the plan be built and checked
_AFTER_STOP = 0.1  # seconds
_EXACT_SECONDS = 0.5
_STEPS = 150  # in a cooling, for each bay and crane
_STEPS_FOR_TIES = 10
_MOST_STEPS = 3_000_000  # × bays × cranes; a cooling cannot be stopped, so it takes hundredths of a second
_COOLINGS = 3  # for each bay


def shorten_and_tidy(
    instance: QuayInstance,
    best: QuayIncumbent,
    seconds: float,
    run: Run[QuayPlan],
    shorten: Shorten,
) -> None:
    """`shorten` improves an incumbent within the run that it is given. The answer may be `seconds` longer than that."""
    choice = TidyChoice(instance, best, seconds, replan=run.keep is not None)
    share_for_ties = _SHARE_FOR_EXACT if is_small(best.problem) else _SHARE_FOR_TIES
    kept_back = min(_MOST_SECONDS, (_SHARE if seconds else share_for_ties) * run.clock.seconds_left)
    settled = False
    if seconds and run.clock.seconds_left > 2 * (_FIRST_ROUND + kept_back):
        shorten(best, _part(run, _FIRST_ROUND))
        if best.solution:
            _tidy(choice, run, kept_back)
            settled = best.proven or choice.is_safe
    if not settled:
        shorten(best, _part(run, max(0, run.clock.seconds_left - kept_back)))
        if best.solution is None and not best.proven:  # any plan is better than none
            shorten(best, run)
        if best.solution:
            _tidy(choice, run, kept_back if seconds else min(kept_back, _SHARE_FOR_TIES * run.clock.seconds))
    if best.solution:
        # In a replan the gangs have their lists, and those are not turned round for a tie.
        for view in [] if run.keep else directions_to_try(choice):
            _seek_tie(instance, choice, view, run, shorten)
        choice.publish(run, most_robust(choice, run))


def _seek_tie(instance: QuayInstance, choice: TidyChoice, view: Problem, run: Run[QuayPlan], shorten: Shorten) -> None:
    """The search ends at its first proof, so the other direction may still hold an equally short plan."""
    if run.stopped():
        return
    best = choice.best
    least, most = _FOR_A_TIE
    seconds = min(max(least, _SHARE_FOR_A_TIE * run.clock.seconds), most, run.clock.seconds_left / 4)
    latest = best.finish + choice.tolerance
    part = run.part(seconds)
    rival = rival_of(best, view, part)
    shorten(rival, part.part(until=lambda: rival.proven_bound > latest))
    if rival.solution and rival.finish <= latest:
        rivals = TidyChoice(instance, rival, 0, replan=False)
        _tidy(rivals, run.part(seconds), _SHARE_FOR_TIES * run.clock.seconds)
        for plan in rivals.tied:
            choice.offer(best.problem, plan.order)


def _part(run: Run[QuayPlan], seconds: float) -> Run[QuayPlan]:
    part = run.part(seconds + run.clock.reserved)
    part.clock.reserve(run.clock.reserved)
    return part


def _tidy(choice: TidyChoice, run: Run[QuayPlan], seconds: float) -> None:
    problem = choice.best.problem
    if not run.clock.seconds_left or not problem.bay:
        return
    # A planner who stops the search early still gets a fairly tidy plan, if that needs no compiling.
    hurried = run.stopped()
    if hurried and not (choice.allowance and loader.load(_SHARES).done()):
        return

    def stop_after(seconds: float) -> Callable[[], bool]:
        deadline = run.clock.seconds + min(_AFTER_STOP if hurried else seconds, _MOST_OF_REST * run.clock.seconds_left)
        return lambda: run.clock.seconds >= deadline or (not hurried and run.stopped())

    if choice.allowance and sum(piece.units for piece in choice.old_pieces) == sum(problem.units):
        choice.offer_pieces(choice.old_pieces)
    chosen = choice.chosen
    only_travel = chosen.counts.visits == len(choice.counter.fewest_lifts) and not (
        chosen.moved or choice.gives_up_time
    )
    stopped = stop_after(min(seconds, _SHARE_FOR_TIES * run.clock.seconds) if only_travel else seconds)
    if _can_anneal(problem, run):
        _anneal(choice, run.seed, stopped, brief=only_travel or not choice.weights.short_visit)
    if not only_travel:
        merge_visits(choice, stopped)
    if is_small(problem):
        search_assignments(choice, stop_after(_EXACT_SECONDS))


def _can_anneal(problem: Problem, run: Run[QuayPlan]) -> bool:
    return len(problem.start) > 1 and len(problem.resumed) < len(problem.bay) and loader.wait_for(_SHARES, run)


def _anneal(choice: TidyChoice, seed: int, stopped: Callable[[], bool], brief: bool) -> None:
    best = choice.best
    problem = best.problem
    views = sorted((view for view in best.sweeps if best.sweep_bound(view) <= choice.latest), key=best.sweep_bound)
    steps = len(problem.by_bay) * len(problem.start) * (_STEPS_FOR_TIES if brief else _STEPS)
    for _, search in zip(range(_COOLINGS * len(problem.by_bay) + 8), _searches(choice, seed, views), strict=False):
        steps = min(steps, _most_steps(problem))
        search.cool(steps)
        steps *= 2
        if stopped():
            return


def _most_steps(problem: Problem) -> int:
    size = len(problem.by_bay) * len(problem.start)
    return math.ceil(min(size * _STEPS, _MOST_STEPS / size))


def _searches(choice: TidyChoice, seed: int, views: list[Problem]) -> Iterator["ShareSearch"]:
    """Each view's in turn, without end. One is laid out only when its first turn comes."""
    from solvers.quay.methods.tidy.shares import ShareSearch

    return cycle(ShareSearch(view, choice, seed + number) for number, view in enumerate(views))
