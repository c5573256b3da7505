"""The two plans for a revised call: the old one with as little change as possible, and the best new one."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import solvers
from portapp.kinds.edit import Edit
from portapp.kinds.quay.carrying.carry import carry
from portapp.kinds.quay.edits import QuayEdit
from portapp.kinds.quay.incidents import REPLANNING
from portapp.kinds.quay.progress.carried_past import carried_past, done_lifts
from portapp.kinds.quay.revision.history import as_of, bays_changed_since
from portapp.kinds.quay.revision.update import Update
from portapp.kinds.quay.revision.words import headline, lifted_summary
from portapp.reporting.changes import compare_shares, cost, gang_change
from portapp.reporting.wording import duration, moment
from solvers import InputError, Keep, PlanError, Result, UnsupportedError
from solvers.core.stop import StopRule
from solvers.quay.model import QuayInstance, QuayPlan

SEARCH_SECONDS = 1.5  # for the best new plan; the cranes are waiting
_KEPT_SETTINGS = (*REPLANNING.kept_settings, "keep_gangs")
_NO_LOSS = 1.0  # seconds


class Offer(NamedTuple):
    """A plan for the revised call, or why there is none."""

    edit: QuayEdit | None = None
    why_not: str = ""

    @property
    def makespan(self) -> float:
        """That of its plan."""
        assert self.edit
        return self.edit.result.figures["makespan"]


def earliest_present(result: Result[QuayPlan]) -> float:
    """The time up to which the plan already holds its work to be done."""
    plan = result.require_plan()
    return max(result.kept_until, plan.actual.until if plan.actual else 0)


def call_and_plan(
    instance: QuayInstance, result: Result[QuayPlan], until: float
) -> tuple[QuayInstance, Result[QuayPlan]]:
    """The call from which an update must begin, and a stored result as one for it. An `InputError` if it is another's.

    That is the call at the plan's own revision if later ones, which may not have known of it, have touched its work.
    """
    plan = result.require_plan()
    then = as_of(instance, plan.revision)
    planned = Counter[str]()
    for piece in plan.work:
        planned[piece.task] += int(piece.moves)
    if planned != {task.id: task.moves for task in then.tasks}:
        raise InputError("is not a plan for this call: it has other tasks or other numbers of moves")
    for crane in sorted({piece.crane for piece in plan.work} - {crane.id for crane in then.cranes}):
        raise InputError(f"is not a plan for this call, which has no crane {crane}")
    if then is instance:
        return instance, result
    begun = {then.bay_name(lift.task.bay) for lift in done_lifts(then, Keep(plan, until))} if until else set()
    if begun.isdisjoint(bays_changed_since(instance, plan.revision)):
        with suppress(PlanError):
            return instance, carry(then, result, instance, until or None).result
    return _with_pins_of(instance, then), result


def _with_pins_of(latest: QuayInstance, then: QuayInstance) -> QuayInstance:
    """A task that is gone has the pin that its whole bay has now."""
    pins = {task.id: task.crane for task in latest.tasks}
    of_bay = defaultdict[str, set[str | None]](set)
    for task in latest.tasks:
        of_bay[latest.bay_name(task.bay)].add(task.crane)
    tasks = []
    for task in then.tasks:
        cranes = of_bay[then.bay_name(task.bay)]
        crane = pins.get(task.id, next(iter(cranes)) if len(cranes) == 1 else None)
        tasks.append(task.model_copy(update={"crane": crane}))
    return then.model_copy(update={"tasks": tuple(tasks)})


def kept_plan(update: Update, result: Result[QuayPlan], keep: Keep[QuayPlan] | None) -> Offer:
    """Each bay stays on its crane and in its order."""
    try:
        carried = carry(update.old, result, update.new, keep.until if keep else None, keep.done if keep else None)
    except PlanError as error:
        return Offer(why_not=str(error))
    note = _note(update, f"Each bay stays with its crane, and the plan {cost(result, carried.result)}.")
    return Offer(replace(carried, note=note, changed=update.changed_tasks))


def best_plan(
    update: Update, result: Result[QuayPlan], keep: Keep[QuayPlan] | None, kept: Offer, stop: StopRule
) -> Offer:
    """With the same past, and under the old plan's rules. If none is one-way any more, cranes may turn back."""
    base = kept.edit.result if kept.edit else result
    settings = {name: base.settings[name] for name in _KEPT_SETTINGS if name in base.settings}
    try:
        if keep:
            plan = base.require_plan() if kept.edit else carried_past(update.old, keep, update.new)
            keep = Keep(plan, keep.until)
        best = solvers.solve(update.new, settings=settings, stop=stop, keep=keep)
        if best.status is solvers.Status.INFEASIBLE and settings.get("direction") != "free":
            best = solvers.solve(update.new, settings=settings | {"direction": "free"}, stop=stop, keep=keep)
    except (InputError, PlanError, UnsupportedError) as error:
        return Offer(why_not=str(error))
    if best.plan is None:
        return Offer(why_not=best.message)
    note = _note(update, f"The work that is left is planned anew, and {cost(result, best)}.")
    return Offer(Edit(update.new, best, note, update.changed_tasks))


def comparison(instance: QuayInstance, kept: Offer, best: Offer) -> str:
    """What keeping the plan costs."""
    if not kept.edit:
        if not best.edit:
            return f"The plan cannot be kept: {kept.why_not}. Nor is there a new one: {best.why_not.rstrip('.')}."
        return f"The plan cannot be kept: {kept.why_not}. The best new plan {ending(instance, best)}."
    opening = f"The kept plan {ending(instance, kept)}"
    if not best.edit:
        return f"{opening}. No new plan was found: {best.why_not.rstrip('.')}."
    if not is_better(best, kept):
        return f"{opening}, and no shorter one was found, so keeping it costs nothing."
    old, new = kept.edit.result, best.edit.result
    before, after = (REPLANNING.shares(each.require_plan()) for each in (old, new))
    moved = compare_shares(before, after, REPLANNING.unit, REPLANNING.machine)
    saving = duration(kept.makespan - best.makespan)
    return f"{opening}. The best new plan found ends {saving} sooner, with {moved.text}.{gang_change(old, new)}"


def is_better(best: Offer, kept: Offer) -> bool:
    """Whether there is a reason to take the new plan."""
    return best.edit is not None and (kept.edit is None or best.makespan < kept.makespan - _NO_LOSS)


def ending(instance: QuayInstance, offer: Offer) -> str:
    """Such as "ends Tue 02:26"."""
    return f"ends {moment(instance.clock, offer.makespan)}" if instance.clock else f"takes {duration(offer.makespan)}"


def _note(update: Update, on_the_plan: str) -> str:
    return " ".join(filter(None, (headline(update), lifted_summary(update), on_the_plan)))
