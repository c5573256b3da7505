"""What a replan starts from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from solvers.core.errors import InputError


@dataclass(frozen=True)
class Keep:
    """The work that `plan` begins before `until` is kept. `done` has the moves that quay cranes have really made."""

    plan: Any
    until: float
    done: Mapping[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not 0 <= self.until <= 1e9:
            raise InputError(f"until: must be from 0 to 1,000,000,000 seconds (found {self.until})")
        for crane, count in self.done.items():
            if not isinstance(count, int) or count < 0:
                raise InputError(f"done: the moves of {crane} must be a whole number from 0 up (found {count!r})")

    def require_known(self, what: str, used: Iterable[str], known: Iterable[str]) -> None:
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


def until_in(settings: Mapping[str, Any]) -> float:
    """The time before which a result's work was kept; 0 if none was."""
    until = settings.get("until", 0)
    if isinstance(until, bool) or not isinstance(until, int | float):
        raise InputError(f"settings.until: must be a number (found {str(until)[:40]!r})")
    return until
