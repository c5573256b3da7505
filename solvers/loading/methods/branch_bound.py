"""`branch-bound`: depth first, with a shrinking tolerance (section 5)."""

from functools import partial

from solvers.core.running import loader
from solvers.core.running.run import Run
from solvers.loading.methods.tail import Incumbent
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.settings import BranchBoundSettings


def solve(instance: LoadingInstance, settings: BranchBoundSettings, run: Run[LoadingPlan]) -> None:
    best = Incumbent(instance, run)
    if not best.proven and (searches := loader.module_for("solvers.loading.methods.searches", run)):
        run.pool.race([partial(searches.branch_and_bound, best, settings.node_limit)], lambda: best.proven)
