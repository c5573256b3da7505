"""`bisect`: Algorithm 1, a binary search for the shortest horizon at which model F2 has a solution."""

from functools import partial
from typing import Any

from solvers.core.running.cpsat import search
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.quay.methods.balance import first_plan, require_makespan
from solvers.quay.methods.flow.graph import require_small, require_suitable
from solvers.quay.methods.flow.network import Network
from solvers.quay.methods.incumbent import Incumbent
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Problem, prepare
from solvers.quay.settings import QuaySettings


def solve(instance: QuayInstance, settings: QuaySettings, run: Run[QuayPlan]) -> None:
    best = start("bisect", instance, settings, run)
    run.pool.race([partial(_bisect, best, run.seed, run.pool.size)], lambda: best.proven)


def start(method: str, instance: QuayInstance, settings: QuaySettings, run: Run[QuayPlan]) -> Incumbent:
    """The heuristic's plan and the lower bound, which enclose the horizon."""
    require_makespan(method, settings)
    problem = prepare(instance, settings.split)
    require_suitable(method, problem)
    best = first_plan(problem, settings.direction, run)
    if not best.proven:
        require_small(method, problem, best.value)
    return best


def descend(problem: Problem, best: Incumbent, seed: int, halt: Halt) -> None:
    """For a free plan that is probably the best already: ask only for one tick less."""
    while not halt and not best.proven:
        _try_horizon(problem, best, best.value - 1, halt, random_seed=seed, num_workers=1)


def _bisect(best: Incumbent, seed: int, workers: int, halt: Halt) -> None:
    while not halt and not best.proven:
        view = best.problem if best.free else best.open_sweeps()[0]
        horizon = (best.bound + best.value - 1) // 2
        _try_horizon(view, best, horizon, halt, random_seed=seed, num_workers=workers)


def _try_horizon(view: Problem, best: Incumbent, horizon: int, halt: Halt, **parameters: Any) -> None:
    network = Network(view, not best.free, horizon, halt)
    if search(network.model, halt, lambda value: best.offer(view, network.order(value)), **parameters).impossible:
        best.raise_bound(view, horizon + 1)
