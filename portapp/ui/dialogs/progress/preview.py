"""What the dialog for real progress shows, worked out beside the window."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from portapp.kinds.quay.lifts.impossible import done_out_of_turn
from portapp.kinds.quay.progress import now as clocks
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.ticks import Ticked, earliest_now, planned_by
from portapp.kinds.quay.reports.account import summary_line
from portapp.kinds.quay.reports.rates import at_real_rates, rate_lines
from portapp.kinds.quay.reports.reading import read_reports
from portapp.kinds.quay.reports.silence import last_reported
from portapp.reporting.wording import in_a_row, minute, plural
from portapp.ui.dialogs.progress.intake import Intake, QuayRun, match
from portapp.ui.dialogs.progress.left_out import Row, rows_of
from solvers import Cancel
from solvers.quay.model import QuayInstance

_FEWEST_MISSED = 3  # lifts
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
    warning: str
    lines: Sequence[str]
    left_out: Sequence[Row]
    at_real_rates: QuayInstance | None  # if they differ from the tables'
    silence: str
    earlier_now: float | None  # at which there would be less silence
    doubt: str


def preview(entries: Entries, cancel: Cancel, report: Callable[[object], None]) -> Preview:
    """A worker's job."""
    instance, result = entries.base.instance, entries.base.result
    known = clocks.clock_in_call(instance, result) if entries.now is None else entries.now
    read = read_reports(entries.paths, instance, result.plan, known)
    now, why_now = _likely_now(entries, read.reports) if entries.now is None else (entries.now, "")
    intake = match(entries.base, read.reports, entries.ticked, now)
    taken = intake.taken
    with_rates = at_real_rates(instance, taken.keep.plan)
    silence = intake.silence if intake.has_news else ""
    earlier = math.ceil(max(last_reported(taken.keep.plan) or 0, clocks.known_until(result)))
    doubts = done_out_of_turn(instance, taken.keep.plan) if intake.has_news else []
    return Preview(
        intake,
        why_now,
        summary_line(instance, taken).replace("Took in", "Takes in", 1),
        _silent_cranes(intake) if intake.has_news else "",
        [*rate_lines(instance, taken.keep.plan), "", *read.notes, *taken.notes, *doubts],
        rows_of([*taken.left_out, *read.unusable], instance.clock),
        with_rates if with_rates != instance else None,
        silence,
        earlier if silence and earlier < now else None,
        f"{plural(len(doubts), 'lift')} in doubt. The first is by {doubts[0]}." if doubts else "",
    )


def _silent_cranes(intake: Intake) -> str:
    """Ticking one crane's bay says that the others have stood still, which is seldom meant."""
    instance, result, keep = intake.base.instance, intake.base.result, intake.taken.keep
    since, plan = clocks.known_until(result), result.require_plan()
    due = Counter(lift.crane for lift in planned_by(instance, plan, keep.until) if lift.end > since)
    active = {move.crane for move in keep.plan.actual.moves if move.end > since} if keep.plan.actual else set()
    silent = [crane.id for crane in instance.cranes if due[crane.id] >= _FEWEST_MISSED and crane.id not in active]
    if not silent:
        return ""
    who = in_a_row(silent, len(silent))
    return f"Nothing is reported of {who} since {minute(instance.clock, since)}, so that work counts as not done."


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
