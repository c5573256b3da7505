"""What a solve returns, and what it reports on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Generic

from solvers.core.replan import Replan
from solvers.core.schema import PlanT_co

Figures = Mapping[str, float]
SettingValues = Mapping[str, str | float | bool | None]
ProgressRow = tuple[float, float, float | None]  # seconds, best value, bound
BY_HAND = "manual"  # as the method of a plan that a planner has adjusted
RETIMED = "retimed"  # and of one that has only followed a change of its data


class Status(StrEnum):
    """How much is known of an instance after a solve."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Progress(Generic[PlanT_co]):
    """The state of a running solve. `plan` is the best so far; `note` says what the solver is waiting for."""

    seconds: float
    value: float | None
    bound: float | None
    plan: PlanT_co | None = None
    note: str = ""
    front: tuple[PlanT_co, ...] = ()  # plans, by rising makespan
    part: PlanT_co | None = None  # while a yard is simulated: the plan of the jobs so far


@dataclass(frozen=True)
class FrontPoint(Generic[PlanT_co]):
    """One plan of a front."""

    figures: Figures
    plan: PlanT_co


@dataclass(frozen=True)
class Result(Generic[PlanT_co]):
    """The outcome of a solve. Its plan has passed the checker, which also computed the figures."""

    status: Status
    method: str
    settings: SettingValues
    figures: Figures = field(default_factory=dict)
    bound: float | None = None
    seconds: float = 0.0
    progress: tuple[ProgressRow, ...] = ()
    plan: PlanT_co | None = None
    message: str = ""
    front: tuple[FrontPoint[PlanT_co], ...] = ()

    @property
    def replan(self) -> Replan | None:
        """None unless it went on from kept work."""
        return Replan.from_settings(self.settings)

    @property
    def kept_until(self) -> float:
        """The time before which its work was kept; 0 for a first plan."""
        return self.replan.until if self.replan else 0

    @property
    def is_adjusted(self) -> bool:
        """Whether its plan was made from another one, without a search."""
        return self.method in (BY_HAND, RETIMED)

    def require_plan(self) -> PlanT_co:
        """The plan, for callers who know that there is one."""
        if self.plan is None:
            raise ValueError(f"the result is {self.status} and has no plan")
        return self.plan

    def to_dict(self) -> dict[str, Any]:
        """The content of a result file."""
        data: dict[str, object] = {
            "format": 1,
            "status": self.status.value,
            "method": self.method,
            "settings": dict(self.settings),
            "figures": dict(self.figures),
            "bound": self.bound,
            "seconds": self.seconds,
            "progress": [list(row) for row in self.progress],
            "plan": None if self.plan is None else self.plan.to_dict(),
        }
        if self.front:
            data["front"] = [{"figures": dict(point.figures), "plan": point.plan.to_dict()} for point in self.front]
        return data | {"message": self.message} if self.message else data
