"""One solve in progress."""

import math
from collections.abc import Callable
from typing import Generic

from solvers.core.replan import Keep
from solvers.core.result import Progress
from solvers.core.running.checkpoint import checkpoint
from solvers.core.running.clock import Clock
from solvers.core.running.findings import Findings
from solvers.core.running.pool import Pool
from solvers.core.running.reporter import Reporter
from solvers.core.schema import PlanT
from solvers.core.stop import StopRule, TimeLimit, When


class Run(Generic[PlanT]):
    """What a method is given besides its instance and settings."""

    def __init__(
        self,
        stop: StopRule,
        on_progress: Callable[[Progress[PlanT]], None] | None = None,
        seed: int = 0,
        workers: int = 0,
    ) -> None:
        self.seed = seed % 2**31
        self.keep: Keep[PlanT] | None = None
        self.check: Callable[[PlanT], object] = lambda plan: None  # set by the caller, who remembers the answers
        self.parent: Run[PlanT] | None = None
        self.clock = Clock(stop)
        self.findings: Findings[PlanT] = Findings(self.clock)
        self.reporter = Reporter(self.clock, self.findings, on_progress)
        self.pool = Pool(workers, self.clock, self.stopped)

    def stopped(self) -> bool:
        """Pass on any news, and say whether a stop rule has fired."""
        checkpoint()
        if self.findings.unreported and self.reporter.due:
            self.reporter.report()
        return self.clock.expired

    def part(self, seconds: float = math.inf, until: Callable[[], bool] = lambda: False) -> "Run[PlanT]":
        """A run for a piece of the problem, with separate findings. It stops when this one does."""
        part: Run[PlanT] = Run(TimeLimit(seconds) | When(self.stopped) | When(until), None, self.seed, self.pool.size)
        part.parent = self
        return part
