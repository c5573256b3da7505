"""`branch-bound`: Algorithm 1, below the upper bound of Algorithm 2, which is first come, first served."""

from functools import partial
from typing import Any

from solvers.agv.methods.incumbent import Incumbent
from solvers.agv.methods.solving import solve_with
from solvers.agv.model import AgvPlan
from solvers.agv.settings import BranchBoundSettings
from solvers.core.running.run import Run


def _improve(best: Incumbent, settings: BranchBoundSettings, run: Run[AgvPlan], searches: Any) -> None:
    if searches.apply_rule(best, "fcfs"):
        run.pool.race([partial(searches.branch_and_bound, best, settings.filter_width)], lambda: best.proven)


solve = partial(solve_with, _improve)
