"""Real progress on the quay, as shared code asks for it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import solvers
from portapp.kinds.edit import delay_of_start
from portapp.kinds.quay.carrying.carry import carry
from portapp.kinds.quay.progress.carried_past import carried_past
from portapp.kinds.quay.progress.now import known_until, last_plausible
from portapp.kinds.quay.progress.taking_in import take_in
from portapp.kinds.quay.reports.account import account_lines, left_out_rows
from portapp.kinds.quay.reports.reading import read_reports
from portapp.kinds.quay.revision.history import as_of
from portapp.kinds.tracking import Resumption, Tracking
from portapp.reporting.wording import moment, plural
from solvers import InputError, Keep, PlanError, Result
from solvers.quay.model import QuayInstance, QuayPlan

_MOST_NAMED = 50  # reports that are left out for one cause
_UPDATE_AGAIN = (
    ". To keep that lift, take the revised file in again with the plan: "
    "portapp import FILE --update CALL --keep RESULT --until T --out CALL --result-out RESULT"
)


def _after_reports(
    instance: QuayInstance, result: Result[QuayPlan], paths: Sequence[Path], now: float | None
) -> Resumption[QuayPlan]:
    """Only the past that the result already has is carried over a revision: the reports say what else is done."""
    known, delay = known_until(result), _delay(instance, result)
    result, lines = _on_this_revision(instance, result, Keep(result.require_plan(), known) if known else None)
    known = known_until(result)
    read = read_reports(paths, instance, result.plan, now, most_named=_MOST_NAMED)
    lines += read.notes
    if now is None:
        now = last_plausible(instance, result, read.reports)
        if not now:
            raise InputError("no move is reported during this call, so the present time is not known; give --until")
        why = "that of the last reported move" if now > known else "as in the kept plan"
        lines.append(f"The present time is taken as {moment(instance.clock, now)}, {why}; --until sets another.")
    taken = take_in(instance, result, read.reports, now)
    lines += account_lines(instance, taken, _MOST_NAMED)
    if any(line.endswith(" more") for line in lines):
        lines.append("--left-out FILE.csv lists all that are left out.")
    return Resumption(taken.keep, lines, list(left_out_rows(instance, [*taken.left_out, *read.unusable])), delay)


def _as_planned(instance: QuayInstance, result: Result[QuayPlan], keep: Keep[QuayPlan]) -> Resumption[QuayPlan]:
    delay = _delay(instance, result)
    carried, lines = _on_this_revision(instance, result, replace(keep, until=max(0, keep.until + delay)))
    return Resumption(keep if carried is result else Keep(carried.require_plan(), keep.until), lines, delay=delay)


def _delay(instance: QuayInstance, result: Result[QuayPlan]) -> float:
    return delay_of_start(_at_its_start(instance, result.require_plan()), instance)


def _on_this_revision(
    instance: QuayInstance, result: Result[QuayPlan], keep: Keep[QuayPlan] | None
) -> tuple[Result[QuayPlan], list[str]]:
    revision = result.require_plan().revision
    if revision > instance.revision:
        raise InputError(_revision_note(instance, result.require_plan()), "--keep")
    old = _at_its_start(as_of(instance, revision) if revision < instance.revision else instance, result.require_plan())
    if old is instance:
        return result, []
    way = f"from revision {revision} of the call to {instance.revision}"
    advice = _UPDATE_AGAIN
    if revision == instance.revision:
        way, advice = "to the new start of work, with its real moves at their clock times", ""
    try:
        carried = _carried(old, result, instance, keep)
    except PlanError as error:
        raise InputError(f"the plan cannot be carried {way}: {error}{advice}", "--keep") from None
    return carried, [f"The kept plan is carried over {way}."]


def _at_its_start(instance: QuayInstance, plan: QuayPlan) -> QuayInstance:
    """With the start from which the plan's real moves are counted, if a file has moved it since."""
    earlier = instance.model_copy(update={"start": plan.actual and plan.actual.start})
    return earlier if delay_of_start(earlier, instance) else instance


def _carried(
    old: QuayInstance, result: Result[QuayPlan], new: QuayInstance, keep: Keep[QuayPlan] | None
) -> Result[QuayPlan]:
    """A replan follows, so where the old order of work no longer fits, any plan with the same past will do."""
    try:
        return carry(old, result, new, keep.until if keep else None, keep.done if keep else None).result
    except PlanError:
        past = None
        if keep and (plan := carried_past(old, keep, new)).actual:
            past = Keep(plan, plan.actual.until)
        rough = solvers.solve(new, "balance", settings={"split": bool(result.settings.get("split"))}, keep=past)
        if rough.plan is None:
            raise
        return rough


def _history_note(instance: QuayInstance, plan: QuayPlan) -> str:
    if plan.actual is None:
        return ""
    moves = len({(move.task, move.move) for move in plan.actual.moves})
    return (
        f"{plural(moves, 'move')} made by {moment(instance.clock, plan.actual.until)}, with hatch covers, "
        f"{'is' if moves == 1 else 'are'} history: counted, but not judged by the rules of planning"
    )


def _revision_note(instance: QuayInstance, plan: QuayPlan) -> str:
    if plan.revision == instance.revision:
        return ""
    made = f"the plan was made for revision {plan.revision} of the call, and the instance is at {instance.revision}"
    if plan.revision > instance.revision:
        return f"{made}. Give the instance that `portapp import --update` wrote"
    return f"{made}. `portapp solve INSTANCE --keep RESULT --until T` carries it over"


TRACKING: Tracking[QuayInstance, QuayPlan] = Tracking(
    after_reports=_after_reports, as_planned=_as_planned, history_note=_history_note, revision_note=_revision_note
)
