"""The first turns of the one-way searches that do what the sweep alone cannot.

The quickest go first, since each settles many calls by itself. Searches that deserve further turns are returned.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from solvers.core.running import loader
from solvers.core.running.run import Run
from solvers.quay.methods.incumbent import QuayIncumbent
from solvers.quay.methods.resumable import ResumableSearch, in_turns
from solvers.quay.model import QuayPlan

if TYPE_CHECKING:
    from solvers.quay.methods.sweep.search import SweepSearch

# Seconds.
_SWEEP_ALONE = 0.05
_ANNEALING_ALONE = 0.1
_FLUID_ALONE = 0.6
_TURN = 0.05
_MOST_SECONDS = 2.0
_SHARE = 0.9  # of the time that is left
_MOST_CELLS = 2000  # bays × cranes; beyond this only the sweep gains anything in seconds
_LATE = 0.1  # of the makespan


def search_around_breaks(best: QuayIncumbent, run: Run[QuayPlan]) -> list[ResumableSearch]:
    """For a call with breaks, or with cranes that leave."""
    problem = best.problem
    if not problem.bay or best.proven or best.overdue:
        return []
    if not loader.wait_for("solvers.quay.methods.sweep.with_breaks", run):
        return []
    from solvers.quay.methods.sweep.search import SweepSearch

    sweeps = [SweepSearch(view, best) for view in best.open_sweeps()]
    in_turns(sweeps, best, run, _SWEEP_ALONE / 2, _SWEEP_ALONE)
    _time_relays(sweeps, best, run)
    finish = best.finish
    shortenings = _shortenings(best, run)
    in_turns(shortenings, best, run, _TURN, _ANNEALING_ALONE)
    if best.finish < finish:
        _time_relays(sweeps, best, run)
    if problem.clearances:  # the other searches do not see where a towed crane stands
        _take_turns(shortenings, best, run)
    fluids = _fluid_searches(best, run)
    in_turns(fluids, best, run, _TURN, _FLUID_ALONE)
    searches = [*fluids, *_cut_searches(best, run), *shortenings]
    # With single moves the sweep has found what it will find soon. With whole tasks it finds the best plans.
    _take_turns(searches if problem.split and searches else [*sweeps, *searches], best, run)
    return [*searches, *sweeps]


def search_without_breaks(best: QuayIncumbent, run: Run[QuayPlan]) -> list[ResumableSearch]:
    """There are none unless bays are tied or the cranes differ."""
    problem, ready = best.problem, best.problem.times.ready
    if problem.linked_bays:
        searches = [*_shortenings(best, run), *_cut_searches(best, run)]
    elif problem.unlike_cranes or max(ready) - min(ready) > _LATE * best.finish:
        searches = _shortenings(best, run)
    else:
        return []
    _take_turns(searches, best, run)
    return searches


def search_whole_tasks(sweeps: Sequence[ResumableSearch], best: QuayIncumbent, run: Run[QuayPlan]) -> None:
    """The sweeps are slow to see that a few long tasks decide the finish. The search over cuts soon does."""
    _take_turns([*_cut_searches(best, run), *sweeps], best, run)


def _take_turns(searches: Sequence[ResumableSearch], best: QuayIncumbent, run: Run[QuayPlan]) -> None:
    in_turns(searches, best, run, _TURN, min(_SHARE * run.clock.seconds_left, _MOST_SECONDS))


def _loads(module: str, best: QuayIncumbent, run: Run[QuayPlan]) -> bool:
    """Unless its search could gain nothing."""
    small = len(best.problem.by_bay) * len(best.problem.start) <= _MOST_CELLS
    return small and bool(best.open_sweeps()) and not best.proven and not run.stopped() and loader.wait_for(module, run)


def _bounds_hold(best: QuayIncumbent) -> bool:
    """Those of a sweep rest on the direction, which does not bind tasks that were begun before a replan."""
    return not best.free and not best.problem.resumed


def _time_relays(sweeps: Sequence["SweepSearch"], best: QuayIncumbent, run: Run[QuayPlan]) -> None:
    from solvers.quay.methods.sweep.relay import timed_relay_bound

    for search in sweeps:
        view = search.sweep
        if best.is_open(view) and not view.resumed and not run.stopped():
            best.raise_untied_bound(view, timed_relay_bound(view, search.ship, best.untied_bound(view), best.value))


def _shortenings(best: QuayIncumbent, run: Run[QuayPlan]) -> list[ResumableSearch]:
    problem = best.problem
    has_shares = len(problem.start) > 1 and len(problem.resumed) < len(problem.bay)
    if not has_shares or not _loads("solvers.quay.methods.tidy.shares", best, run):
        return []
    from solvers.quay.methods.tidy.shortening import Shortening

    return [Shortening(sweep, best, run.seed + number) for number, sweep in enumerate(best.open_sweeps())]


def _cut_searches(best: QuayIncumbent, run: Run[QuayPlan]) -> list[ResumableSearch]:
    if not _bounds_hold(best) or not _loads("solvers.quay.methods.cuts.search", best, run):
        return []
    from solvers.quay.methods.cuts.search import CutSearch

    return [CutSearch(sweep, best) for sweep in best.open_sweeps()]


def _fluid_searches(best: QuayIncumbent, run: Run[QuayPlan]) -> list[ResumableSearch]:
    """With whole tasks the search over cuts does better."""
    if not (best.problem.split and _bounds_hold(best) and _loads("solvers.quay.methods.fluid.search", best, run)):
        return []
    from solvers.quay.methods.fluid.model import suits_the_fluid_model
    from solvers.quay.methods.fluid.search import FluidSearch

    views = (view for view in best.open_sweeps() if suits_the_fluid_model(view, best.untied_bound(view), best.value))
    return [FluidSearch(view, best) for view in views]
