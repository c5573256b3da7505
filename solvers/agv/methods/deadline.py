"""Leaves time to build and check the plan, and says when even a first plan has to be given up."""

from solvers.agv.model import MOST_MACHINES, AgvInstance, AgvPlan
from solvers.core.running.run import Run

_CLOSING_RATIO = 30  # building and checking a plan take about this many times as long as reading the instance
_LEAST, _LIKELY, _MOST = 70e-6, 110e-6, 160e-6  # the limits of that estimate, in seconds for each job
_GRACE = 0.4  # seconds beyond the time limit, and a tenth of it, that a first plan may take
_FEW_JOBS = 16  # jobs; so few take no time, and get their plan even if the machine was held up
_AFTER_STOP = 2.0  # seconds that it may take after any other stop


class Deadline:
    """Estimates how long a plan takes to build and check, and reserves that on the clock."""

    def __init__(self, run: Run[AgvPlan], instance: AgvInstance) -> None:
        self._run = run
        self._began = run.clock.seconds
        self._jobs = sum(len(crane.jobs) for crane in instance.quay_cranes)
        self._crowding = 1 + len(instance.agvs) / MOST_MACHINES  # more traffic to compare each move with
        self._limit = run.clock.seconds + run.clock.seconds_left if run.clock.seconds_left else 0.0
        self._likely = self._at_most = self._closing = 0.0
        self._stopped_at: float | None = None

    def measure(self) -> None:
        """Call once the instance is read. How long that took shows the machine's speed, though only roughly."""
        estimate = max(_CLOSING_RATIO * (self._run.clock.seconds - self._began), _LEAST * self._jobs)
        self._likely = self._crowding * min(estimate, _LIKELY * self._jobs)
        self._at_most = self._crowding * min(estimate, _MOST * self._jobs)

    def leave_time(self, plans: float, winding_up: float = 0) -> None:
        """To build and check so many plans. The search stops sooner by `winding_up`, to complete its plan."""
        self._closing = plans * self._likely
        self._run.clock.reserve((plans + winding_up) * self._at_most)

    def passed(self) -> bool:
        """Whether even a first plan would now come too long after the stop."""
        if not self._run.stopped() or self._jobs <= _FEW_JOBS:
            return False
        now = self._run.clock.seconds
        if self._run.clock.seconds_left == 0:
            return now + self._closing > 1.1 * self._limit + _GRACE
        self._stopped_at = self._stopped_at or now
        return now > self._stopped_at + _AFTER_STOP
