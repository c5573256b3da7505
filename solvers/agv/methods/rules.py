"""`fcfs`, `settf` and `greedy`. All route as the searches do, so that they differ only in dispatching."""

from solvers.agv.methods.incumbent import AgvIncumbent
from solvers.agv.methods.solving import solve_with
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.agv.settings import StageSettings
from solvers.core.running.run import Run


def first_come(instance: AgvInstance, settings: StageSettings, run: Run[AgvPlan]) -> None:
    """The first AGV to come free takes the job that a crane needs soonest."""
    _solve_by_rule("fcfs", instance, settings, run)


def nearest(instance: AgvInstance, settings: StageSettings, run: Run[AgvPlan]) -> None:
    """The first AGV to come free takes the job with the shortest empty drive."""
    _solve_by_rule("settf", instance, settings, run)


def two_stage(instance: AgvInstance, settings: StageSettings, run: Run[AgvPlan]) -> None:
    """Dispatch greedily as if AGVs never met, and then route."""
    _solve_by_rule("greedy", instance, settings, run)


def _solve_by_rule(rule: str, instance: AgvInstance, settings: StageSettings, run: Run[AgvPlan]) -> None:
    def improve(best: AgvIncumbent, settings: StageSettings, run: Run[AgvPlan]) -> None:
        from solvers.agv.methods.search.searches import apply_rule  # `solve_with` has loaded it

        apply_rule(best, rule)

    solve_with(improve, instance, settings, run)
