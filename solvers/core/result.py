"""What a solve returns, and what it reports on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

Figures = Mapping[str, float]
BY_HAND = "manual"  # as the method of a plan that a planner has adjusted


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Progress:
    """The state of a running solve. `plan` is the best so far; `note` says what the solver is waiting for."""

    seconds: float
    value: float | None
    bound: float | None
    plan: Any = None
    note: str = ""
    front: tuple[Any, ...] = ()  # plans, by rising makespan
    part: Any = None  # while a yard is simulated: the plan of the jobs so far


@dataclass(frozen=True)
class FrontPoint:
    figures: Figures
    plan: Any


@dataclass(frozen=True)
class Result:
    """The outcome of a solve. Its plan has passed the checker, which also computed the figures."""

    status: Status
    method: str
    settings: Mapping[str, Any]
    figures: Figures = field(default_factory=dict)
    bound: float | None = None
    seconds: float = 0.0
    progress: tuple[tuple[float, float, float | None], ...] = ()
    plan: Any = None
    message: str = ""
    front: tuple[FrontPoint, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        data = {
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
