"""`branch-bound`: depth first, with a shrinking tolerance (section 5)."""

from functools import partial

from solvers.core.run import Run
from solvers.loading.model import LoadingInstance
from solvers.loading.settings import BranchBoundSettings
from solvers.loading.tail import Incumbent


def solve(instance: LoadingInstance, settings: BranchBoundSettings, run: Run) -> None:
    best = Incumbent(instance, run)
    if not best.proven and (searches := run.load("solvers.loading.searches")):
        run.race([partial(searches.branch_and_bound, best, settings.node_limit)], lambda: best.proven)
