"""What became of reported moves, in a planner's words."""

import math
from collections import defaultdict
from collections.abc import Sequence

from portapp.files.csv_out import Rows, times_for
from portapp.kinds.quay.progress.report import LeftOut, Report, TakenIn
from portapp.kinds.quay.reports.silence import last_reported, silence_warning
from portapp.reporting.wording import minute, moment, plural
from solvers.quay.model import QuayInstance

MOST_NAMED = 10  # for each cause
_CAUSES = {
    "unknown": "not of this call",
    "future": "in the future",
    "early": "before the start of work",
    "unclear": "unclear",
}


def account_lines(instance: QuayInstance, taken: TakenIn, most: int | None = MOST_NAMED) -> list[str]:
    """The first line sums it up. Of the reports left out for each cause, `most` are named; None names all."""
    warnings = filter(None, [silence_warning(instance, taken.keep.plan)])
    return [summary_line(instance, taken), *warnings, *taken.notes, *left_out_lines(instance, taken.left_out, most)]


def summary_line(instance: QuayInstance, taken: TakenIn) -> str:
    """How many containers were taken in and are done, and when the last of them ended."""
    new = plural(taken.new, "container") if taken.new else "no new containers"
    parts = [f"Took in {new} up to {minute(instance.clock, taken.keep.until)}"]
    for count, words in (
        (taken.repeated, "reported before"),
        (taken.corrected, "corrected"),
        (taken.withdrawn, "withdrawn"),
        (len(taken.left_out), "left out"),
    ):
        if count:
            parts.append(f"{count:,} {words}")
    cargo = {task.id: len(task.containers) or task.moves for task in instance.tasks if task.type != "hatch"}
    actual = taken.keep.plan.actual
    done = sum(move.task in cargo for move in actual.moves) if actual else 0
    last = last_reported(taken.keep.plan)
    ended = "" if last is None else f" The last ended {minute(instance.clock, last)}."
    return f"{'; '.join(parts)}. Done so far: {done:,} of {sum(cargo.values()):,}.{ended}"


def left_out_lines(instance: QuayInstance, left_out: Sequence[LeftOut], most: int | None = MOST_NAMED) -> list[str]:
    """A heading for each cause, and under it a line for each report, with its place."""
    by_cause = defaultdict(list)
    for one in left_out:
        by_cause["no move with a time" if math.isnan(one.report.time) else _CAUSES.get(one.cause, "")].append(one)
    lines = []
    for cause, cases in by_cause.items():
        lines.append(f"Left out{f', {cause}' if cause else ''}: {len(cases):,}")
        for one in cases[:most]:
            place = f" ({one.report.place})" if one.report.place else ""
            lines.append(f"  {_subject(instance, one.report)} {one.words}{place}")
        if most is not None and len(cases) > most:
            lines.append(f"  and {len(cases) - most:,} more")
    return lines


def left_out_rows(instance: QuayInstance, left_out: Sequence[LeftOut]) -> Rows:
    """Every report that was not taken, as a table that can be corrected and read again."""
    yield "container", "time", "action", "cell", "crane", "cause", "reason", "place"
    for report, cause, words in left_out:
        time = times_for(instance, report.time)[0] if _has_time(report) else ""
        action = "withdrawn" if report.withdrawn else {True: "on", False: "off", None: ""}[report.onto_ship]
        yield report.container, time, action, report.cell, report.crane, cause, words, report.place


def _has_time(report: Report) -> bool:
    return not (report.withdrawn or math.isnan(report.time))


def _subject(instance: QuayInstance, report: Report) -> str:
    name = report.container or (f"Cell {report.cell}" if report.cell else "A row")
    is_shown = _has_time(report) and (report.time >= 0 or instance.clock)
    return f"{name} at {moment(instance.clock, report.time)}" if is_shown else name
