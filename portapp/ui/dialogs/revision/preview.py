"""What runs beside the revision's dialog: the update, the kept plan, and then the best new plan."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from portapp.files.notes import Notes
from portapp.kinds.quay.call.sources import Source, stowages_as_sent
from portapp.kinds.quay.lifts.impossible import impossible_lines
from portapp.kinds.quay.progress.carried_past import done_lifts
from portapp.kinds.quay.progress.made import other_cells
from portapp.kinds.quay.revision import replans, words
from portapp.kinds.quay.revision.coverage import Scope
from portapp.kinds.quay.revision.difference import Change
from portapp.kinds.quay.revision.replans import Offer
from portapp.kinds.quay.revision.update import Update, update_call
from portapp.reporting.wording import cannot_be_made
from solvers import Cancel, Keep, Result, TimeLimit
from solvers.quay.model import QuayInstance, QuayPlan

_MOST_LIFTS = 5


class Choices(NamedTuple):
    """What the planner has set in the dialog."""

    keep: Keep[QuayPlan] | None
    scope: Scope
    values: Mapping[str, object]


class Preview(NamedTuple):
    """A call without a plan has no offers, and `best` is None until its search has ended."""

    update: Update
    by_bay: dict[str, list[Change]]
    headline: str
    notes: list[str]
    kept: Offer | None = None
    best: Offer | None = None
    comparison: str = ""
    impossible: int = 0  # lifts of the kept plan


def work_out(
    instance: QuayInstance,
    result: Result[QuayPlan] | None,
    sources: Sequence[Source],
    choices: Choices,
    cancel: Cancel,
    report: Callable[[Preview], None],
) -> Preview:
    """A worker's job. It reports the kept plan before it searches for a better one."""
    notes, keep = Notes(), choices.keep
    stowages = stowages_as_sent(sources, notes)
    done, cells = (done_lifts(instance, keep), other_cells(keep.plan)) if keep else ((), {})
    update = update_call(instance, sources, stowages, notes, done, choices.scope, choices.values, real_cells=cells)
    remarks = [*words.lifted_lines(update), *(f"{line}." for line in update.warnings)]
    preview = Preview(update, words.by_bay(update), words.headline(update), remarks)
    if result is None or update.new is instance:
        return preview
    kept = replans.kept_plan(update, result, keep)
    lifts = impossible_lines(update.new, kept.edit.result.require_plan()) if kept.edit else []
    if lifts:
        remarks += [f"{cannot_be_made(len(lifts))}:", *lifts[:_MOST_LIFTS]]
    preview = preview._replace(kept=kept, impossible=len(lifts))
    report(preview)
    best = replans.best_plan(update, result, keep, kept, cancel | TimeLimit(replans.SEARCH_SECONDS))
    if best.edit:
        impossible_lines(update.new, best.edit.result.require_plan())  # the window then finds them remembered
    return preview._replace(best=best, comparison=replans.comparison(update.new, kept, best))
