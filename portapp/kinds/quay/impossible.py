"""The lifts of a plan that cannot be made as listed. Each plan is replayed once, however often it is drawn."""

import weakref
from typing import NamedTuple

from portapp.kinds.quay.replay import replay
from portapp.reporting.wording import moment
from solvers.quay.lifts import Lift
from solvers.quay.model import QuayInstance, QuayPlan


class ImpossibleLift(NamedTuple):
    """A lift, with a reason for each of its containers, or for itself if it has none. A twin's may be empty."""

    lift: Lift
    reasons: tuple[str, ...]

    @property
    def words(self) -> str:
        """Such as "cell 0020482: under the container in cell 0020484"."""
        lift = self.lift
        if not lift.containers:
            return f"{f'cover {lift.cover.name}' if lift.cover else lift.task.id}: {self.reasons[0]}"
        names = (f"cell {box.cell}" if box.cell else box.id or lift.task.id for box in lift.containers)
        return "; ".join(f"{name}: {reason}" for name, reason in zip(names, self.reasons, strict=True) if reason)


_known: dict[int, tuple[QuayInstance, list[ImpossibleLift]]] = {}  # by the plan's identity, for as long as it lives


def impossible_lifts(instance: QuayInstance, plan: QuayPlan) -> list[ImpossibleLift]:
    """By their start."""
    known = _known.get(id(plan))
    if known is None:
        weakref.finalize(plan, _known.pop, id(plan), None)
    if known is None or known[0] is not instance:
        found = [ImpossibleLift(each.lift, each.warnings) for each in replay(instance, plan) if any(each.warnings)]
        known = _known[id(plan)] = instance, found
    return known[1]


def impossible_lines(instance: QuayInstance, plan: QuayPlan) -> list[str]:
    """A line for each, with its crane, time, place and reason."""
    return [
        f"{each.lift.crane} at {moment(instance.clock, each.lift.start)} in bay "
        f"{instance.bay_name(each.lift.task.bay)}, {each.words}"
        for each in impossible_lifts(instance, plan)
    ]
