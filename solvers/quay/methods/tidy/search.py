"""Shares a solve's time between the search for a short plan and that for a tidy one."""

import math
from collections.abc import Callable
from itertools import cycle

from solvers.core.running import loader
from solvers.core.running.run import Run
from solvers.quay.methods.incumbent import QuayIncumbent
from solvers.quay.methods.tidy.choice import TidyChoice
from solvers.quay.methods.tidy.merging import merge_visits
from solvers.quay.model import QuayInstance, QuayPlan

_SHARES = "solvers.quay.methods.tidy.shares"
_FIRST_ROUND = 2.0  # seconds for a short plan, before a tidy one is first sought
_MOST_SECONDS = 1.0  # for tidying
_SHARE = 0.4  # of the time limit, if time may be given up
_SHARE_FOR_TIES = 0.03  # of the time, if not
_MOST_OF_REST = 0.85  # the last cooling must end, and the plan be built and checked
_AFTER_STOP = 0.1  # seconds
_STEPS = 150  # in a cooling, for each bay and crane
_STEPS_FOR_TIES = 5
_MOST_STEPS = 3_000_000  # × bays × cranes; a cooling cannot be stopped, so it takes hundredths of a second
_COOLINGS = 3  # for each bay


def shorten_and_tidy(
    instance: QuayInstance,
    best: QuayIncumbent,
    seconds: float,
    run: Run[QuayPlan],
    shorten: Callable[[Run[QuayPlan]], None],
) -> None:
    """`shorten` improves `best` within the run that it is given. The answer may be `seconds` longer than that."""
    choice = TidyChoice(instance, best, seconds, replan=run.keep is not None)
    kept_back = min(_MOST_SECONDS, (_SHARE if seconds else _SHARE_FOR_TIES) * run.clock.seconds_left)
    settled = False
    if seconds and run.clock.seconds_left > 2 * (_FIRST_ROUND + kept_back):
        shorten(_part(run, _FIRST_ROUND))
        if best.solution:
            _tidy(choice, run, kept_back)
            settled = best.proven or _is_safe(choice)
    if not settled:
        shorten(_part(run, max(0, run.clock.seconds_left - kept_back)))
        if best.solution is None and not best.proven:  # any plan is better than none
            shorten(run)
        if best.solution:
            _tidy(choice, run, kept_back if seconds else min(kept_back, _SHARE_FOR_TIES * run.clock.seconds))
    if best.solution:
        choice.publish(run)


def _part(run: Run[QuayPlan], seconds: float) -> Run[QuayPlan]:
    part = run.part(seconds + run.clock.reserved)
    part.clock.reserve(run.clock.reserved)
    return part


def _is_safe(choice: TidyChoice) -> bool:
    """Whether time is given up anyway, and no shorter plan could put the chosen one out of reach."""
    return choice.gives_up_time and choice.chosen.finish <= choice.best.proven_bound + choice.allowance


def _tidy(choice: TidyChoice, run: Run[QuayPlan], seconds: float) -> None:
    best = choice.best
    problem = best.problem
    if choice.chosen.counts.visits == len(choice.counter.fewest_lifts) and not choice.gives_up_time:
        return
    if not run.clock.seconds_left:
        return
    # A planner who stops the search early still gets a fairly tidy plan, if that needs no compiling.
    hurried = run.stopped()
    if hurried and not (choice.allowance and loader.load(_SHARES).done()):
        return
    deadline = run.clock.seconds + min(_AFTER_STOP if hurried else seconds, _MOST_OF_REST * run.clock.seconds_left)

    def stopped() -> bool:
        return run.clock.seconds >= deadline or (not hurried and run.stopped())

    if choice.allowance and sum(piece.units for piece in choice.old_pieces) == sum(problem.units):
        choice.offer_pieces(choice.old_pieces)
    if len(problem.start) > 1 and len(problem.resumed) < len(problem.bay) and loader.wait_for(_SHARES, run):
        _anneal(choice, run.seed, stopped)
    merge_visits(choice, stopped)


def _anneal(choice: TidyChoice, seed: int, stopped: Callable[[], bool]) -> None:
    from solvers.quay.methods.tidy.shares import ShareSearch

    best = choice.best
    problem = best.problem
    views = sorted((view for view in best.sweeps if best.sweep_bound(view) <= choice.latest), key=best.sweep_bound)
    size = len(problem.by_bay) * len(problem.start)
    steps = size * (_STEPS if choice.allowance else _STEPS_FOR_TIES)
    most_steps = math.ceil(min(size * _STEPS, _MOST_STEPS / size))
    searches: dict[bool, ShareSearch] = {}
    for number, view in zip(range(_COOLINGS * len(problem.by_bay) + 8), cycle(views)):
        if view.mirrored not in searches:
            searches[view.mirrored] = ShareSearch(view, choice, seed + number)
        searches[view.mirrored].cool(min(steps, most_steps))
        steps = min(2 * steps, most_steps)
        if stopped():
            return
