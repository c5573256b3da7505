"""Leaves time to build and check the plan, and says when even a first plan has to be given up."""

from solvers.core.run import Run

_GRACE = 0.4  # seconds beyond the time limit, and a tenth of it, that a first plan may take
_TRIFLE = 16  # jobs; so few take no time, and get their plan even if the machine was held up
_AFTER_STOP = 2.0  # seconds that it may take after any other stop


class Deadline:
    def __init__(self, run: Run, jobs: int) -> None:
        self._run, self._jobs = run, jobs
        self._limit = run.seconds + run.seconds_left if run.seconds_left else 0.0
        self._closing = 0.0
        self._stopped_at: float | None = None

    def reserve(self, closing: float, winding_up: float = 0) -> None:
        """The search stops sooner by `winding_up`, which it needs to complete its plan."""
        self._closing = closing
        self._run.reserve(closing + winding_up)

    def passed(self) -> bool:
        if not self._run.stopped() or self._jobs <= _TRIFLE:
            return False
        now = self._run.seconds
        if self._run.seconds_left == 0:
            return now + self._closing > 1.1 * self._limit + _GRACE
        self._stopped_at = self._stopped_at or now
        return now > self._stopped_at + _AFTER_STOP
