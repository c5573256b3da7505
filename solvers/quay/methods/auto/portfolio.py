"""`auto`: a first plan at once, a short exact sweep that settles most calls, then all that applies, in turns."""

from collections.abc import Sequence
from functools import partial

from solvers.core.errors import UnsupportedError
from solvers.core.running import loader
from solvers.core.running.pool import Job
from solvers.core.running.run import Run
from solvers.quay.methods import rescheduling
from solvers.quay.methods.auto.first_turns import search_whole_tasks, search_without_breaks
from solvers.quay.methods.auto.piece_counts import piece_counts
from solvers.quay.methods.balance import begin, offer_equal_shares, offer_tied_shares
from solvers.quay.methods.flow.graph import small_enough_to_prove
from solvers.quay.methods.gangs.portfolio import solve_gangs
from solvers.quay.methods.incumbent import QuayIncumbent
from solvers.quay.methods.pareto.portfolio import solve_front
from solvers.quay.methods.pareto.with_breaks.portfolio import solve_front_with_breaks
from solvers.quay.methods.resumable import ResumableSearch, in_turns, unfinished_jobs
from solvers.quay.methods.tidy.search import shorten_and_tidy
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Piece, Problem
from solvers.quay.settings import AutoSettings

# Seconds. With single moves the sweep finds at once what it will find, and the grid model does the rest.
_SWEEP_ALONE_SPLIT = 0.03
_SWEEP_ALONE = 0.2
_SWEEP_ALONE_FREE = 1.0
_GRID_ALONE = 1.0
_WHOLE_TASKS = 0.3
_FIRST_TURN = 0.5
_SMALL_TURN = 0.03


def solve(instance: QuayInstance, settings: AutoSettings, run: Run[QuayPlan]) -> None:
    """Hand over to the portfolio for a front, for breaks and kept work, or for a plain call."""
    if settings.objective == "gangs":
        solve_gangs(instance, settings, run, _shorten)
        return
    if settings.objective == "pareto":
        if run.keep:
            raise UnsupportedError("earlier work can be kept only with objective=makespan or gangs")
        if towed := next((crane.id for crane in instance.cranes if crane.tows), None):
            raise UnsupportedError(
                f"{towed} is towed, which a front of time against energy cannot allow for. "
                "Use objective=makespan or gangs, or remove the tow."
            )
        if any(crane.breaks or crane.until for crane in instance.cranes):
            solve_front_with_breaks(instance, settings, run, _shorten)
        else:
            solve_front(instance, settings, run)
        return
    best = begin(instance, settings, run)
    offer_tied_shares(best)
    best.reserve_time()
    shorten_and_tidy(instance, best, settings.tidy, run, _shorten)


def _shorten(best: QuayIncumbent, run: Run[QuayPlan]) -> None:
    if best.problem.frozen:
        rescheduling.improve(best, run, _from_equal_shares)
    else:
        _improve(best, run)


def _from_equal_shares(best: QuayIncumbent, run: Run[QuayPlan]) -> None:
    offer_equal_shares(best)
    _improve(best, run)


def _improve(best: QuayIncumbent, run: Run[QuayPlan]) -> None:
    if best.proven or run.stopped() or not loader.wait_for("solvers.quay.methods.sweep.search", run):
        return
    from solvers.quay.methods.sweep.search import SweepSearch

    views = best.open_sweeps()
    sweeps = [SweepSearch(view, best) for view in views]
    irregular = _is_irregular(best.problem)
    longest = _SWEEP_ALONE_FREE if best.free and not irregular else _SWEEP_ALONE
    seconds = _SWEEP_ALONE_SPLIT if best.problem.split else longest
    deadline = run.clock.seconds + longest

    def enough() -> bool:
        # By the processor's time, since a window that draws the first plan can hold a search up for longer.
        had_their_time = all(sweep.finished or sweep.seconds > seconds for sweep in sweeps)
        return best.proven or had_their_time or run.clock.seconds > deadline

    run.pool.take_turns(lambda: unfinished_jobs(sweeps), enough, seconds / 2)
    others = search_without_breaks(best, run)
    if not (irregular or best.problem.split or best.free):
        search_whole_tasks(sweeps, best, run)
    if best.proven or run.stopped():
        return
    if best.free:
        _improve_freely(best, sweeps, run)
    else:
        _finish_one_way(best, views, sweeps, others, run)


def _is_irregular(problem: Problem) -> bool:
    """The sweep's bounds see neither ties between bays nor what each crane is good at."""
    return bool(problem.linked_bays) or problem.unlike_cranes


def _finish_one_way(
    best: QuayIncumbent,
    views: list[Problem],
    sweeps: Sequence[ResumableSearch],
    others: Sequence[ResumableSearch],
    run: Run[QuayPlan],
) -> None:
    problem = best.problem
    irregular = _is_irregular(problem)
    share = max(1, run.pool.size // (2 * len(views)))
    searches = [] if problem.split else list(sweeps)
    if problem.split or irregular:
        if not loader.wait_for("solvers.quay.methods.auto.grid_model", run):
            return
        from solvers.quay.methods.auto.grid_model import GridSearch

        searches += [GridSearch(view, best, run.seed, share) for view in views]
    # With shared tasks and ties between bays the grid model is not exact.
    pieces = _piece_searches(best, run) if problem.linked_bays and max(problem.units) > 1 else []
    searches += [*pieces, *others]
    grid_first = problem.split and not irregular
    if grid_first:
        in_turns(searches, best, run, _FIRST_TURN, _GRID_ALONE)
    if max(problem.units) > 1 and not best.proven and not run.stopped():
        _sweep_whole_tasks(best, run)
    if best.proven or run.stopped() or not loader.wait_for("solvers.quay.methods.auto.anneal", run):
        return
    from solvers.quay.methods.auto.anneal import Annealing

    annealers = [Annealing(view, best, True, run.seed + i) for i, view in enumerate(views * share)]
    searches = [*annealers, *searches] if grid_first else [*searches, *annealers]
    in_turns(
        searches, best, run, _SMALL_TURN if problem.linked_bays and piece_counts(problem, best.finish) else _FIRST_TURN
    )


def _sweep_whole_tasks(best: QuayIncumbent, run: Run[QuayPlan]) -> None:
    """Where the zones must overlap far, the sweep gets further with fewer places to cut."""
    from solvers.quay.methods.sweep.search import SweepSearch

    problem = best.problem

    def pass_on(order: Sequence[Piece]) -> None:
        best.offer(problem, [piece._replace(units=problem.units[piece.task]) for piece in order])

    part = run.part(_WHOLE_TASKS, until=lambda: best.proven)
    whole = QuayIncumbent(problem.by_whole_tasks(), best.direction, part, pass_on)
    offer_equal_shares(whole)
    in_turns([SweepSearch(view, whole) for view in whole.open_sweeps()], whole, part, _WHOLE_TASKS / 2)


def _improve_freely(best: QuayIncumbent, sweeps: Sequence[ResumableSearch], run: Run[QuayPlan]) -> None:
    problem = best.problem
    one_way = best.solution
    if not loader.wait_for("solvers.quay.methods.auto.anneal", run):
        return
    from solvers.quay.methods.auto.anneal import Annealing

    exact: list[Job] = []
    pieces: list[ResumableSearch] = []
    if problem.split and small_enough_to_prove(problem, best.value):
        if not loader.wait_for("solvers.quay.methods.flow.f2", run):
            return
        from solvers.quay.methods.flow.f2 import descend

        exact.append(partial(descend, problem, best, run.seed))
    elif not problem.split or max(problem.units) == 1:
        if not loader.wait_for("solvers.quay.methods.auto.pair_model", run):
            return
        from solvers.quay.methods.auto.pair_model import MOST_TASKS, PairSearch

        if len(problem.bay) <= MOST_TASKS:
            exact.append(PairSearch(problem, best, run.seed, max(1, run.pool.size // 2)).run)
    else:
        pieces = _piece_searches(best, run)
    count = max(1, run.pool.size // 2 if exact or pieces else run.pool.size)
    annealers = [Annealing(problem, best, False, run.seed + i) for i in range(count)]

    def jobs() -> list[Job]:
        sweep_jobs = [] if problem.split else unfinished_jobs(sweeps)
        return exact + unfinished_jobs([*pieces, *annealers]) + sweep_jobs[:1]

    run.pool.take_turns(jobs, lambda: best.proven, _FIRST_TURN)
    if best.solution is not one_way:
        annealers[0].polish()


def _piece_searches(best: QuayIncumbent, run: Run[QuayPlan]) -> list[ResumableSearch]:
    """Only where they can give a proof."""
    cut = piece_counts(best.problem, best.finish)
    if not cut or not cut.complete or not loader.wait_for("solvers.quay.methods.auto.piece_search", run):
        return []
    from solvers.quay.methods.auto.piece_search import PieceSearch

    return [PieceSearch(view, best, run.seed) for view in best.open_views()]
