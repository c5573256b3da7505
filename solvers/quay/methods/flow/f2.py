"""`bisect`: Algorithm 1, a binary search for the shortest horizon at which model F2 has a solution."""

from functools import partial

from solvers.core.running.cpsat import search
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.quay.methods.balance import first_plan, require_makespan
from solvers.quay.methods.flow.graph import require_small, require_suitable
from solvers.quay.methods.flow.network import Network
from solvers.quay.methods.incumbent import QuayIncumbent
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Problem, prepare
from solvers.quay.settings import QuaySettings


def solve(instance: QuayInstance, settings: QuaySettings, run: Run[QuayPlan]) -> None:
    """Halve the range between the bound and the best plan until they meet."""
    best = start("bisect", instance, settings, run)
    run.pool.race([partial(_bisect, best, run.seed, run.pool.size)], lambda: best.proven)


def start(method: str, instance: QuayInstance, settings: QuaySettings, run: Run[QuayPlan]) -> QuayIncumbent:
    """The heuristic's plan and the lower bound, which enclose the horizon."""
    require_makespan(method, settings)
    problem = prepare(instance, settings.split)
    require_suitable(method, problem)
    best = first_plan(problem, settings.direction, run)
    if not best.proven:
        require_small(method, problem, best.value)
    return best


def descend(problem: Problem, best: QuayIncumbent, seed: int, halt: Halt) -> None:
    """For a free plan that is probably the best already: ask only for one tick less."""
    while not halt and not best.proven:
        _try_horizon(problem, best, best.value - 1, seed, 1, halt)


def _bisect(best: QuayIncumbent, seed: int, workers: int, halt: Halt) -> None:
    while not halt and not best.proven:
        view = best.problem if best.free else best.open_sweeps()[0]
        horizon = (best.bound + best.value - 1) // 2
        _try_horizon(view, best, horizon, seed, workers, halt)


def _try_horizon(view: Problem, best: QuayIncumbent, horizon: int, seed: int, workers: int, halt: Halt) -> None:
    network = Network(view, not best.free, horizon, halt)
    outcome = search(
        network.model, halt, lambda value: best.offer(view, network.order(value)), random_seed=seed, num_workers=workers
    )
    if outcome.impossible:
        best.raise_view_bound(view, horizon + 1)
