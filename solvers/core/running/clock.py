"""A solve's time."""

import math
import time

from solvers.core.stop import StopRule


class Clock:
    """Seconds since a solve began, held against its stop rule."""

    def __init__(self, stop: StopRule) -> None:
        self.stop = stop
        self.reserved = 0.0
        self._began = time.perf_counter()

    @property
    def seconds(self) -> float:
        """The time that the solve has used."""
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        """The time left for searching. Infinite without a time limit."""
        limit = self.stop.time_limit if isinstance(self.stop, StopRule) else math.inf  # a script may pass a function
        return max(0, limit - self.seconds - self.reserved)

    @property
    def expired(self) -> bool:
        """Whether the stop rule has fired."""
        return self.stop(self.seconds + self.reserved)

    def reserve(self, seconds: float) -> None:
        """End the search this much before the time limit, so that the plan can still be built and checked."""
        self.reserved = seconds

    def set_back(self, seconds: float) -> None:
        """Return to an earlier reading, so that the time since then does not count."""
        self._began = time.perf_counter() - seconds
