"""Rules for when a solve ends early. `a | b` stops when either does."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from typing_extensions import override

from solvers.core.errors import InputError

DEFAULT_TIME_LIMIT = 10.0


class StopRule(ABC):
    """Asked again and again during a solve whether it should end."""

    @abstractmethod
    def __call__(self, seconds: float) -> bool:
        """Whether to stop, `seconds` into the solve."""

    @property
    def time_limit(self) -> float:
        """When it is sure to stop, for methods that have to share their time out."""
        return math.inf

    def __or__(self, other: "StopRule") -> "StopRule":
        return _Either(self, other)


@dataclass(frozen=True)
class TimeLimit(StopRule):
    """Counts model building, but not the one-off loading and compiling of the solver."""

    seconds: float

    def __post_init__(self) -> None:
        if not self.seconds >= 0:
            raise InputError(f"the time limit must be 0 seconds or more (found {self.seconds})")

    @override
    def __call__(self, seconds: float) -> bool:
        return seconds >= self.seconds

    @property
    @override
    def time_limit(self) -> float:
        return self.seconds


class Cancel(StopRule):
    """Stops once `set` has been called, from any thread."""

    def __init__(self) -> None:
        self._event = threading.Event()

    def set(self) -> None:
        """Ask the solve to stop. It keeps its best plan so far."""
        self._event.set()

    @override
    def __call__(self, seconds: float) -> bool:
        return self._event.is_set()


@dataclass(frozen=True)
class _Either(StopRule):
    first: StopRule
    second: StopRule

    @override
    def __call__(self, seconds: float) -> bool:
        return self.first(seconds) or self.second(seconds)

    @property
    def time_limit(self) -> float:
        return min(self.first.time_limit, self.second.time_limit)


class When(StopRule):
    """Stops once a condition holds."""

    def __init__(self, holds: Callable[[], bool]) -> None:
        self._holds = holds

    @override
    def __call__(self, seconds: float) -> bool:
        return self._holds()
