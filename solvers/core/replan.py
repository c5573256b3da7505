"""What a replan starts from, and how a result says that it is one."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Generic

from typing_extensions import TypeVar

from solvers.core.errors import InputError
from solvers.core.schema import Plan

OldPlanT = TypeVar("OldPlanT", default=Plan, covariant=True)  # a caller may give plain data
RestT = TypeVar("RestT", covariant=True)


@dataclass(frozen=True)
class Replan:
    """Work that begins before `until` is history. A result file has the time among its settings."""

    until: float

    @classmethod
    def from_settings(cls, settings: Mapping[str, object]) -> "Replan | None":
        """None if the settings are those of a first plan."""
        if "until" not in settings:
            return None
        until = settings["until"]
        if isinstance(until, bool) or not isinstance(until, int | float):
            raise InputError(f"settings.until: must be a number (found {str(until)[:40]!r})")
        return cls(until)

    def to_settings(self) -> dict[str, float]:
        """What it adds to a result's settings."""
        return {"until": self.until}


@dataclass(frozen=True, kw_only=True)
class FrozenSchedule(Generic[RestT]):
    """A kept plan cut at the time of a replan. Each kind adds the work that is fixed, and its machines' state."""

    rest: RestT  # the problem that is left
    finish: float = 0  # of the fixed work, in seconds


@dataclass(frozen=True)
class Keep(Generic[OldPlanT]):
    """The work that `plan` begins before `until` is kept. `done` has the moves that quay cranes have really made."""

    plan: OldPlanT
    until: float
    done: Mapping[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not 0 <= self.until <= 1e9:
            raise InputError(f"until: must be from 0 to 1,000,000,000 seconds (found {self.until})")
        for crane, count in self.done.items():
            if not isinstance(count, int) or count < 0:
                raise InputError(f"done: the moves of {crane} must be a whole number from 0 up (found {count!r})")

    def require_known(self, what: str, used: Iterable[str], known: Iterable[str]) -> None:
        """Refuse kept work whose machine or job the instance no longer has."""
        for name in sorted({*used} - {*known}):
            advice = (
                "Take it out of service instead of removing it"
                if what not in ("job", "task")
                else "Work that is begun stays in the list"
            )
            raise InputError(
                f"{what} {name!r} has work in the part that is kept, but is not in the instance. {advice}."
            )

    def reached(self, lifts: Mapping[str, list[float]]) -> float:
        """How far the plan has really got, given each crane's lifts in order. One crane's delay holds all machines."""
        times = [self.until]
        for crane, count in self.done.items():
            if crane not in lifts:
                raise InputError(f"done: {crane!r} is no quay crane")
            planned = [time for time in lifts[crane] if time < self.until]
            if count > len(planned):
                raise InputError(
                    f"done: {crane} was to have made {len(planned)} moves by then. "
                    "Remove the jobs that it did ahead of the plan."
                )
            times += planned[count : count + 1]
        return min(times)
