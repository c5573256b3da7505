"""A change by hand to a plan."""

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
