"""A change by hand to a plan, and one to its data."""

from dataclasses import dataclass
from typing import Generic

from solvers import Result
from solvers.core.schema import InstanceT, PlanT


@dataclass(frozen=True)
class Edit(Generic[InstanceT, PlanT]):
    """Valid data, changed or not, with the checked plan for it. A document takes both as one step of its history."""

    instance: InstanceT
    result: Result[PlanT]
    note: str  # what was done, and what it costs
    changed: tuple[str, ...] = ()  # the tasks or jobs to outline


@dataclass(frozen=True)
class Revision(Generic[InstanceT]):
    """Data that was worked out afresh, and the changes by hand that it no longer has."""

    instance: InstanceT
    losses: tuple[str, ...] = ()
    kept: str = ""  # says what was left as it is, since work on it is begun
