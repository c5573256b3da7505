"""A change by hand to a plan, one to its data, and how a plan follows its data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple

from portapp.reporting.wording import seconds_at
from solvers import Keep, Result
from solvers.core.schema import Instance, InstanceT, PlanT

LABELS = {"name": "", "start": None, "time_zone": None}  # fields of every instance that bind no plan


class HandChanges(NamedTuple):
    """The tasks that a planner has given to another machine, and those put elsewhere in their machine's order."""

    moved: tuple[str, ...] = ()
    reordered: tuple[str, ...] = ()


NO_HAND_CHANGES = HandChanges()


@dataclass(frozen=True)
class Edit(Generic[InstanceT, PlanT]):
    """Valid data, changed or not, with the checked plan for it. A document takes both as one step of its history."""

    instance: InstanceT
    result: Result[PlanT]
    note: str  # what was done, and what it costs
    changed: tuple[str, ...] = ()  # the tasks or jobs to outline
    by_hand: HandChanges = NO_HAND_CHANGES  # that this edit adds


@dataclass(frozen=True)
class Revision(Generic[InstanceT]):
    """Data that was worked out afresh, and the changes by hand that it no longer has."""

    instance: InstanceT
    losses: tuple[str, ...] = ()
    kept: str = ""  # says what was left as it is, since work on it is begun


@dataclass(frozen=True)
class AtRisk(Generic[InstanceT, PlanT]):
    """The changes by hand that a solve may give up."""

    words: str
    pinned: Callable[[], Edit[InstanceT, PlanT]] | None = None  # protects those that a pin can


@dataclass(frozen=True, kw_only=True)
class Carrying(Generic[InstanceT, PlanT]):
    """How a kind's plans, and the changes by hand in them, outlive a change of the data."""

    # From the old data to the new, with the work that is history by now. It raises `PlanError` with the reason.
    carry: Callable[[InstanceT, Result[PlanT], InstanceT, Keep[PlanT] | None], Edit[InstanceT, PlanT]]
    same_tasks: Callable[[InstanceT, InstanceT, Sequence[str]], tuple[str, ...]]  # their names in the new data
    at_risk: Callable[[InstanceT, Result[PlanT], HandChanges], AtRisk[InstanceT, PlanT] | None]
    has_real_times: Callable[[PlanT], bool]  # which stay on the clock when the start moves


def differ_only_in_labels(old: Instance, new: Instance) -> bool:
    """In the name, the start or the time zone. A plan counts seconds from the start, whenever that is."""
    return any(getattr(old, name) != getattr(new, name) for name in LABELS) and dict(old) | LABELS == dict(new) | LABELS


def delay_of_start(old: Instance, new: Instance) -> float:
    """In seconds. A start that is typed the same has not moved, whatever its time zone is now."""
    if old.clock is None or new.start is None or old.start == new.start:
        return 0
    return seconds_at(old.clock, new.start if old.clock.tzinfo else new.start.replace(tzinfo=None))
