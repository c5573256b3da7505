"""Which of two runs for the same data is the better."""

from solvers import Result
from solvers.core.schema import Instance
from solvers.yard.figures import effort
from solvers.yard.model import YardInstance

_NO_LATENESS = 1e-3  # seconds


def rank_key(instance: Instance, result: Result) -> tuple[float, ...]:
    """Lower is better. A yard's length is mostly set by its last vehicle, and so says little."""
    if not isinstance(instance, YardInstance):
        return (round(result.figures["makespan"], 3),)
    figures = result.figures if "objective" in result.figures else effort(instance, result.plan)
    return result.figures["mean_lateness"] > _NO_LATENESS, round(figures["objective"], 3)


def rank_rule(kind: str) -> str:
    """What `rank_key` goes by, in words."""
    return "their objective, with punctual ones first" if kind == "yard" else "length"


def leading_figure(instance: Instance) -> str:
    """The one that a study shows first. Where vehicles come at given times, those also set the moves an hour."""
    if not isinstance(instance, YardInstance):
        return "makespan"
    return "mean_lateness" if any(job.arrival for job in instance.jobs) else "moves_per_hour"
