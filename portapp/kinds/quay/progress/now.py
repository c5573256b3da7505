"""What time it is in a call, where the planner has not said."""

from collections.abc import Sequence
from datetime import datetime

from portapp.kinds.quay.progress.report import Report
from portapp.reporting.wording import seconds_at
from solvers import Result
from solvers.quay.model import QuayInstance, QuayPlan

_OVERRUN = 12 * 3600  # by which a call may outlast its plan
_SILENCE = 2 * 3600
_MOST_STRAYS = 3


def computer_time() -> datetime:
    """With the computer's offset from universal time."""
    return datetime.now().astimezone()


def clock_seconds(instance: QuayInstance) -> float | None:
    """The computer's clock in seconds from the start of work, if there is one. Without a zone, it is local time."""
    start, now = instance.clock, computer_time()
    if start is None:
        return None
    return float(int(seconds_at(start, now if start.tzinfo else now.replace(tzinfo=None))))


def known_until(result: Result[QuayPlan]) -> float:
    """The end of the plan's past. No report is taken in at an earlier time."""
    actual = result.require_plan().actual
    return max(result.kept_until, actual.until if actual else 0)


def clock_in_call(instance: QuayInstance, result: Result[QuayPlan]) -> float | None:
    """The computer's clock, if the call is under way by it."""
    seconds = clock_seconds(instance)
    return seconds if seconds is not None and known_until(result) <= seconds <= latest_likely(result) else None


def latest_likely(result: Result[QuayPlan]) -> float:
    """No move is expected after this."""
    return max(result.figures["makespan"], known_until(result)) + _OVERRUN


def last_plausible(instance: QuayInstance, result: Result[QuayPlan], reports: Sequence[Report]) -> float:
    """The last reported move of the call, but for a few stray ones long after the rest, whose time may be a slip."""
    since, latest = known_until(result), latest_likely(result)
    ours = {box.id.replace(" ", "").upper() for task in instance.tasks for box in task.containers}
    made = [report for report in reports if not report.withdrawn and report.time <= latest]
    known = [report for report in made if report.container.replace(" ", "").upper() in ours]
    times = sorted(report.time for report in known or made)
    for index in range(max(len(times) - _MOST_STRAYS, _MOST_STRAYS), len(times)):
        if times[index] - max(times[index - 1], since) > _SILENCE:
            return max(since, times[index - 1])
    return max([since, *times])
