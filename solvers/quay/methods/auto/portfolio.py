"""`auto`: a first plan at once, a short exact sweep that settles most calls, then all that applies, in turns."""

from functools import partial
from typing import Any

from solvers.core.errors import UnsupportedError
from solvers.core.running import loader
from solvers.core.running.pool import Job
from solvers.core.running.run import Run
from solvers.quay.methods import rescheduling as disturbed
from solvers.quay.methods.auto.piece_counts import piece_counts
from solvers.quay.methods.balance import begin, offer_equal_shares, offer_tied_shares
from solvers.quay.methods.flow.graph import small_enough_to_prove
from solvers.quay.methods.incumbent import Incumbent
from solvers.quay.methods.pareto import portfolio as pareto
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.settings import QuaySettings

_HERE = "solvers.quay.methods.auto"
# Seconds. With single moves the sweep finds at once what it will find, and the grid model does the rest.
_SWEEP_ALONE = {True: 0.03, False: 1.0}
_GRID_ALONE, _FIRST_TURN, _SMALL_TURN = 1.0, 0.5, 0.03


def solve(instance: QuayInstance, settings: QuaySettings, run: Run[QuayPlan]) -> None:
    if settings.objective == "pareto":
        if run.keep:
            raise UnsupportedError("earlier work can be kept only in a plan for the earliest finish")
        pareto.solve(instance, settings, run)
        return
    best = begin(instance, settings, run)
    offer_tied_shares(best)
    best.reserve_time()
    if best.problem.past:
        disturbed.improve(best, run, _from_equal_shares)
    else:
        _improve(best, run)


def _from_equal_shares(best: Incumbent, run: Run[QuayPlan]) -> None:
    offer_equal_shares(best)
    _improve(best, run)


def _improve(best: Incumbent, run: Run[QuayPlan]) -> None:
    if best.proven or run.stopped() or not (sweep := loader.module_for(f"{_HERE}.sweep", run)):
        return
    searches = [sweep.SweepSearch(view, best) for view in best.open_sweeps()]

    def sweeps() -> list[Job]:
        return [search.run for search in searches if not search.finished]

    alone_until = run.clock.seconds + _SWEEP_ALONE[best.problem.split]
    run.pool.take_turns(
        sweeps, lambda: best.proven or run.clock.seconds > alone_until, _SWEEP_ALONE[best.problem.split] / 2
    )
    if best.proven or run.stopped():
        return
    if best.free:
        _improve_freely(best, searches, run)
    else:
        _finish_one_way(best, searches, run)


def _finish_one_way(best: Incumbent, searches: list[Any], run: Run[QuayPlan]) -> None:
    problem, views = best.problem, [search.sweep for search in searches]
    # The sweep's bounds see neither ties between bays nor what each crane is good at.
    irregular = bool(problem.linked_bays) or any(len(set(row)) > 1 for row in problem.times.unit)
    share = max(1, run.pool.size // (2 * len(views)))
    helpers: list[Any] = [] if problem.split else list(searches)
    if problem.split or irregular:
        if not (grid := loader.module_for(f"{_HERE}.grid_model", run)):
            return
        helpers += [grid.GridSearch(view, best, run.seed, share) for view in views]
    # With shared tasks and ties between bays the grid model is not exact.
    pieces = _piece_searches(best, run) if problem.linked_bays and max(problem.units) > 1 else []
    helpers += pieces

    def jobs() -> list[Job]:
        return [helper.run for helper in helpers if not helper.finished]

    if problem.split and not irregular:
        alone_until = run.clock.seconds + _GRID_ALONE
        run.pool.take_turns(jobs, lambda: best.proven or run.clock.seconds > alone_until, _FIRST_TURN)
    if not best.proven and not run.stopped() and (anneal := loader.module_for(f"{_HERE}.anneal", run)):
        annealers = [anneal.Annealing(view, best, True, run.seed + i) for i, view in enumerate(views * share)]
        helpers[:] = annealers + helpers if problem.split and not irregular else helpers + annealers
        run.pool.take_turns(jobs, lambda: best.proven, _SMALL_TURN if pieces else _FIRST_TURN)


def _improve_freely(best: Incumbent, searches: list[Any], run: Run[QuayPlan]) -> None:
    problem, one_way = best.problem, best.order
    if not (anneal := loader.module_for(f"{_HERE}.anneal", run)):
        return
    exact: list[Job] = []
    pieces: list[Any] = []
    if problem.split and small_enough_to_prove(problem, best.value):
        if not (f2 := loader.module_for("solvers.quay.methods.flow.f2", run)):
            return
        exact.append(partial(f2.descend, problem, best, run.seed))
    elif not problem.split or max(problem.units) == 1:
        if not (pairs := loader.module_for(f"{_HERE}.pair_model", run)):
            return
        if len(problem.bay) <= pairs.MOST_TASKS:
            exact.append(pairs.PairSearch(problem, best, run.seed, max(1, run.pool.size // 2)).run)
    else:
        pieces = _piece_searches(best, run)
    count = max(1, run.pool.size // 2 if exact or pieces else run.pool.size)
    annealers = [anneal.Annealing(problem, best, False, run.seed + i) for i in range(count)]

    def jobs() -> list[Job]:
        sweeps = [search.run for search in searches if not search.finished and not problem.split]
        return (
            exact
            + [one.run for one in pieces if not one.finished]
            + [annealer.run for annealer in annealers]
            + sweeps[:1]
        )

    run.pool.take_turns(jobs, lambda: best.proven, _FIRST_TURN)
    if best.order is not one_way:
        annealers[0].tidy()


def _piece_searches(best: Incumbent, run: Run[QuayPlan]) -> list[Any]:
    """Only where they can give a proof."""
    cut = piece_counts(best.problem, best.finish)
    if not cut or not cut.complete or not (module := loader.module_for(f"{_HERE}.piece_search", run)):
        return []
    return [module.PieceSearch(view, best, run.seed) for view in best.open_views()]
