"""The quay's part in keeping a plan through an edit."""

from dataclasses import replace

from portapp.kinds.edit import Carrying
from portapp.kinds.quay.carrying.by_hand import at_risk, same_tasks
from portapp.kinds.quay.carrying.carry import carry
from portapp.kinds.quay.edits import QuayEdit
from solvers import Keep, Result
from solvers.quay.model import QuayInstance, QuayPlan


def _carry(old: QuayInstance, result: Result[QuayPlan], new: QuayInstance, keep: Keep[QuayPlan] | None) -> QuayEdit:
    if keep is None:
        return carry(old, result, new)
    # The kept plan may have further real moves, so the result is no longer that of its own replan.
    settings = {name: value for name, value in result.settings.items() if name != "until"}
    return carry(old, replace(result, plan=keep.plan, settings=settings), new, keep.until, keep.done)


CARRYING: Carrying[QuayInstance, QuayPlan] = Carrying(
    carry=_carry, same_tasks=same_tasks, at_risk=at_risk, has_real_times=lambda plan: plan.actual is not None
)
