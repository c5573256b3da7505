"""Tells a solve's caller of its progress."""

from collections.abc import Callable
from typing import Generic

from solvers.core.result import Progress
from solvers.core.running.clock import Clock
from solvers.core.running.findings import Findings
from solvers.core.schema import PlanT

_REPORT_EVERY = 0.05


class Reporter(Generic[PlanT]):
    """Building plans holds Python's lock, so reports are spaced to take only a small share of the time."""

    def __init__(
        self, clock: Clock, findings: Findings[PlanT], on_progress: Callable[[Progress[PlanT]], None] | None
    ) -> None:
        self._clock, self._findings, self._on_progress = clock, findings, on_progress
        self._next_report = 0.0

    @property
    def due(self) -> bool:
        """Whether it is time for another report."""
        return self._clock.seconds >= self._next_report

    def report(self, note: str = "") -> None:
        """Report the best plan and bound now."""
        findings = self._findings
        with findings.lock:
            findings.unreported = False
            value, bound, plan, front = findings.value, findings.bound, findings.plan, findings.front
        began = self._clock.seconds
        if self._on_progress:
            self._on_progress(Progress(began, value, bound, plan(), note, tuple(build() for build in front)))
        self._rest(4 * (self._clock.seconds - began))

    def report_part(self, build: Callable[[], PlanT], note: str) -> None:
        """Report a plan that still lacks jobs."""
        began = self._clock.seconds
        if self._on_progress:
            self._on_progress(Progress(began, None, None, note=note, part=build()))
        self._rest(8 * (self._clock.seconds - began))

    def _rest(self, seconds: float) -> None:
        self._next_report = self._clock.seconds + max(_REPORT_EVERY, seconds)
