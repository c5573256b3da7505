"""Which of two runs of a block is the better. A run's length is mostly set by its last vehicle, and so says little."""

from solvers import Result
from solvers.yard.figures import effort
from solvers.yard.model import YardInstance, YardPlan

RULE = "their objective, with punctual ones first"
_NO_LATENESS = 1e-3  # seconds


def rank_key(instance: YardInstance, result: Result[YardPlan]) -> tuple[float, ...]:
    """Lower is better. A stored result may lack the objective, which is then worked out."""
    figures = result.figures if "objective" in result.figures else effort(instance, result.require_plan())
    return result.figures["mean_lateness"] > _NO_LATENESS, round(figures["objective"], 3)


def leading_figure(instance: YardInstance) -> str:
    """Where vehicles come at given times, those also set the moves an hour, so lateness tells more."""
    return "mean_lateness" if any(job.arrival for job in instance.jobs) else "moves_per_hour"
