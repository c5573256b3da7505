"""`fcfs`, `settf` and `greedy`. All route as the searches do, so that they differ only in dispatching."""

from functools import partial
from typing import Any

from solvers.agv.methods.incumbent import Incumbent
from solvers.agv.methods.solving import solve_with
from solvers.agv.model import AgvPlan
from solvers.core.running.run import Run


def _by_rule(rule: str, best: Incumbent, settings: Any, run: Run[AgvPlan], searches: Any) -> None:
    searches.apply_rule(best, rule)


first_come = partial(solve_with, partial(_by_rule, "fcfs"))
nearest = partial(solve_with, partial(_by_rule, "settf"))
two_stage = partial(solve_with, partial(_by_rule, "greedy"))
