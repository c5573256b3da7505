"""`branch-bound`: Algorithm 1, below the upper bound of Algorithm 2, which is first come, first served."""

from functools import partial
from typing import Any

from solvers.agv.incumbent import Incumbent
from solvers.agv.settings import BranchBoundSettings
from solvers.agv.solving import solve_with
from solvers.core.run import Run


def _improve(best: Incumbent, settings: BranchBoundSettings, run: Run, searches: Any) -> None:
    if searches.apply_rule(best, "fcfs"):
        run.race([partial(searches.branch_and_bound, best, settings.filter_width)], lambda: best.proven)


solve = partial(solve_with, _improve)
