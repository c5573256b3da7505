"""`branch-bound`: depth first, with a shrinking tolerance (section 5)."""

from functools import partial

from solvers.core.running import loader
from solvers.core.running.run import Run
from solvers.loading.methods.tail import first_plans
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.settings import BranchBoundSettings


def solve(instance: LoadingInstance, settings: BranchBoundSettings, run: Run[LoadingPlan]) -> None:
    """Search until the best plan is proven, the nodes are used up or the run is stopped."""
    best = first_plans(instance, run)
    if best.proven or not loader.wait_for("solvers.loading.methods.searches", run):
        return
    from solvers.loading.methods.searches import branch_and_bound

    run.pool.race([partial(branch_and_bound, best, settings.node_limit)], lambda: best.proven)
