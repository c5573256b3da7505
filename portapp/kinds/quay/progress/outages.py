"""Real moves of a crane that the call has out of service."""

from portapp.reporting.wording import moment, plural
from solvers.core.errors import Fault
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.rostering import own_breaks

_GRACE = 600  # seconds; a breakdown's time is seldom entered to the minute


def outage_warnings(instance: QuayInstance, plan: QuayPlan | None) -> list[Fault]:
    """For an outage that is not over, since the plan then waits for a crane that is at work."""
    actual = plan.actual if plan else None
    warnings = []
    for k, crane in enumerate(instance.cranes):
        for start, end in own_breaks(crane):
            if not (actual and start < actual.until < end):
                continue
            during = (move for move in actual.moves if move.crane == crane.id and move.end > start + _GRACE)
            if count := sum(not move.assumed for move in during):
                cause = (
                    f"{crane.id} is out of service until {moment(instance.clock, end)}, but going by the reports "
                    f"it has lifted {plural(count, 'container')} meanwhile. If it is back at work, shorten that break"
                )
                warnings.append(Fault(("cranes", k, "breaks"), cause))
    return warnings
