"""What the dialog for real progress shows, worked out beside the window."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from portapp.kinds.quay.progress import now as clocks
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.ticks import Ticked, earliest_now
from portapp.kinds.quay.reports.account import summary_line
from portapp.kinds.quay.reports.rates import at_real_rates, rate_lines
from portapp.kinds.quay.reports.reading import read_reports
from portapp.ui.dialogs.progress.intake import Intake, QuayRun, match
from portapp.ui.dialogs.progress.left_out import Row, rows_of
from solvers import Cancel
from solvers.quay.model import QuayInstance

_BY_TICKS = "if the ticked lifts took their planned time; type the real time"


@dataclass(frozen=True)
class Entries:
    """What the planner has entered. Without `now`, a likely time is taken."""

    base: QuayRun
    paths: Sequence[Path]
    ticked: Ticked
    now: float | None
    playback: float


@dataclass(frozen=True)
class Preview:
    """`why_now` says where the time comes from, if it was not typed."""

    intake: Intake
    why_now: str
    summary: str
    lines: Sequence[str]
    left_out: Sequence[Row]
    at_real_rates: QuayInstance | None  # if they differ from the tables'


def preview(entries: Entries, cancel: Cancel, report: Callable[[object], None]) -> Preview:
    """A worker's job."""
    instance, result = entries.base.instance, entries.base.result
    known = clocks.clock_in_call(instance, result) if entries.now is None else entries.now
    read = read_reports(entries.paths, instance, result.plan, known)
    now, why_now = _likely_now(entries, read.reports) if entries.now is None else (entries.now, "")
    intake = match(entries.base, read.reports, entries.ticked, now)
    taken = intake.taken
    with_rates = at_real_rates(instance, taken.keep.plan)
    return Preview(
        intake,
        why_now,
        summary_line(instance, taken),
        [*rate_lines(instance, taken.keep.plan), "", *read.notes, *taken.notes],
        rows_of([*taken.left_out, *read.unusable], instance.clock),
        with_rates if with_rates != instance else None,
    )


def _likely_now(entries: Entries, reports: Sequence[Report]) -> tuple[float, str]:
    instance, result = entries.base.instance, entries.base.result
    if (clock := clocks.clock_in_call(instance, result)) is not None:
        return clock, "by the computer's clock"
    since = clocks.known_until(result)
    if reports:
        last = clocks.last_plausible(instance, result, reports)
        return last, "the last reported move" if last > since else "as before"
    if entries.playback > since:
        return max(since, 60 * round(entries.playback / 60)), "the playback time"
    if any(entries.ticked.values()):
        return earliest_now(instance, result.require_plan(), entries.ticked, since), _BY_TICKS
    return since, "as before" if since else "the start of work"
