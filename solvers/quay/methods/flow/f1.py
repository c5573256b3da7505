"""`flow`: model F1, which counts the periods at the end of the horizon in which all work is done."""

from functools import partial

from ortools.sat.python.cp_model import IntVar, LinearExpr

from solvers.core.running.cpsat import search
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.quay.methods.flow.f2 import start
from solvers.quay.methods.flow.network import Network
from solvers.quay.methods.incumbent import QuayIncumbent
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Problem
from solvers.quay.settings import QuaySettings


def solve(instance: QuayInstance, settings: QuaySettings, run: Run[QuayPlan]) -> None:
    """Solve the model once for each direction that may hold a better plan."""
    best = start("flow", instance, settings, run)
    for view in best.open_views():
        if best.free or best.is_open(view):
            run.pool.race([partial(_optimise, view, best, run.seed, run.pool.size)], lambda: best.proven)


def _optimise(view: Problem, best: QuayIncumbent, seed: int, workers: int, halt: Halt) -> None:
    """The horizon is one tick under the best plan, so an empty model proves that plan optimal."""
    ceiling = best.value
    network = Network(view, not best.free, ceiling - 1, halt)
    if halt:
        return
    # Cut (13) fixes λ at 0 before the lower bound, so those are never made.
    lowest = best.bound if best.free else best.sweep_bound(view)
    finished = {time: network.model.new_bool_var("") for time in range(lowest, ceiling)}
    for bay in view.by_bay:
        _count_work(network, bay, finished)
    network.model.minimize(ceiling - sum(finished.values()))
    outcome = search(
        network.model,
        halt,
        lambda value: best.offer(view, network.order(value)),
        lambda bound: best.raise_view_bound(view, min(bound, ceiling)),
        random_seed=seed,
        num_workers=workers,
    )
    if outcome.impossible:
        best.raise_view_bound(view, ceiling)


def _count_work(network: Network, bay: int, finished: dict[int, IntVar]) -> None:
    """(8) to (10): W counts a bay's moves up to each period, and λ needs them all."""
    model = network.model
    moves = network.moves(bay)
    length = network.move_time(bay)
    lifts = network.lifts[bay]
    done: LinearExpr | int = sum(lift for begin, lift in lifts.items() if begin + length < min(finished))
    for time, flag in finished.items():
        before = done
        done = model.new_int_var(0, moves, "")
        model.add(done == before + lifts.get(time - length, 0))
        model.add(moves * flag <= done)
