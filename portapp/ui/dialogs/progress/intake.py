"""Reports and ticks, matched with a plan. All of it runs beside the window."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from PySide6.QtCore import SignalInstance

from portapp.kinds.quay.progress.now import known_until
from portapp.kinds.quay.progress.report import Report, TakenIn
from portapp.kinds.quay.progress.taking_in import take_in
from portapp.kinds.quay.progress.ticks import Ticked, tick_reports
from portapp.kinds.quay.reports.silence import silence_warning
from portapp.reporting.wording import minute, plural
from portapp.workspace.document import RunRecord
from portapp.workspace.live import ReplanRequest
from solvers.quay.model import QuayInstance, QuayPlan

QuayRun = RunRecord[QuayInstance, QuayPlan]


class Replanner(Protocol):
    """What real progress needs of the page."""

    @property
    def ended(self) -> SignalInstance:
        """After any solve, whatever came of it."""

    def base(self) -> RunRecord[Any, Any] | None:
        """The finished plan on show, if it is for the data in the tables."""

    def obstacle(self) -> str:
        """What a replan that nobody has asked for must wait for, such as "the solve has ended"; empty for nothing."""

    def replan(self, instance: QuayInstance, request: ReplanRequest, automatic: bool) -> None:
        """Begin the solve."""


@dataclass(frozen=True)
class Intake:
    """What would become of a run if the reports and the ticks were taken in."""

    base: RunRecord[Any, Any]
    taken: TakenIn
    ticked: Ticked

    @property
    def has_news(self) -> bool:
        """Whether the plan's past would change."""
        return bool(self.taken.new or self.taken.corrected or self.taken.withdrawn)

    @property
    def silence(self) -> str:
        """The warning that the reports end well before now, if they do."""
        return silence_warning(self.base.instance, self.taken.keep.plan)

    def request(self, source: str = "", at_real_rates: bool = False) -> ReplanRequest:
        """Its opening becomes the line above the new plan. `source` names the files."""
        taken = self.taken
        counts = {"done": taken.new, "corrected": taken.corrected, "taken back": taken.withdrawn}
        parts = [f"{plural(count, 'container')} {what}" for what, count in counts.items() if count]
        if taken.left_out:
            parts.append(f"{plural(len(taken.left_out), 'report')} left out")
        opening = f"Real progress until {minute(self.base.instance.clock, taken.keep.until)}"
        if source:
            opening += f", from {source}"
        opening += f": {', '.join(parts) or 'nothing new'}."
        if at_real_rates:
            opening += " The rest is planned at the real rates."
        return ReplanRequest(self.base, taken.keep, opening=f"{self.silence} {opening}".lstrip())

    def is_for(self, run: QuayRun) -> bool:
        """Whether it was matched with this run as it is now."""
        return run.instance is self.base.instance and run.result.plan is self.base.result.plan

    def is_in(self, run: QuayRun | None) -> bool:
        """Whether a run's plan has this past."""
        plan = run.result.plan if run else None
        return plan is not None and plan.actual == self.taken.keep.plan.actual


def match(base: QuayRun, reports: Sequence[Report], ticked: Ticked, now: float) -> Intake:
    """A report has a real time, so it goes after a tick of the same container and corrects it."""
    ticks = tick_reports(base.instance, base.result.require_plan(), ticked, known_until(base.result), now)
    done, withdrawn = ([tick for tick in ticks if tick.withdrawn == wanted] for wanted in (False, True))
    return Intake(base, take_in(base.instance, base.result, [*done, *reports, *withdrawn], now), ticked)
