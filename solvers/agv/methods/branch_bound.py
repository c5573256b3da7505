"""`branch-bound`: Algorithm 1, below the upper bound of Algorithm 2, which is first come, first served."""

from functools import partial

from solvers.agv.methods.incumbent import AgvIncumbent
from solvers.agv.methods.solving import solve_with
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.agv.settings import BranchBoundSettings
from solvers.core.running.run import Run


def solve(instance: AgvInstance, settings: BranchBoundSettings, run: Run[AgvPlan]) -> None:
    """Make one filtered pass through the tree, and route its best leaves."""
    solve_with(_improve, instance, settings, run)


def _improve(best: AgvIncumbent, settings: BranchBoundSettings, run: Run[AgvPlan]) -> None:
    from solvers.agv.methods.search.searches import apply_rule, branch_and_bound  # `solve_with` has loaded it

    if apply_rule(best, "fcfs"):
        run.pool.race([partial(branch_and_bound, best, settings.filter_width)], lambda: best.proven)
