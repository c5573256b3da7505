"""Why a result misses the sailing time: by how much, whether any plan could meet it, and what would help."""

import math
from dataclasses import replace

from portapp.kinds.quay.gangs.causes import Cause, all_leave_too_soon, causes
from portapp.kinds.quay.gangs.manning import manned_figures
from portapp.kinds.quay.gangs.retiming import waits_in
from portapp.kinds.quay.gangs.shortage import Gap, further_gangs, gap_words, gaps, lacks_gangs
from portapp.kinds.quay.roster.words import is_late, minute
from portapp.kinds.quay.words.summary import bound_holds_among
from portapp.reporting.lateness import Lateness
from portapp.reporting.wording import duration, in_a_row, plural, tidy_cost
from solvers import Result
from solvers.core.errors import Fault
from solvers.quay.model import QuayInstance, QuayPlan

_MOST_CAUSES = 3


def lateness(instance: QuayInstance, result: Result[QuayPlan]) -> Lateness | None:
    """None if its plan is on time. Of a front of time against energy, only the fastest plan is judged."""
    due = instance.due
    if due is None or result.plan is None:
        return None
    fastest = replace(result, figures=result.front[0].figures, plan=result.front[0].plan) if result.front else result
    later = (
        result.figures["makespan"] - fastest.figures["makespan"] if result.settings.get("objective") == "gangs" else 0
    )
    if not is_late(due, fastest.figures["makespan"]):
        return _of_lean_point(instance, result, due) if later and is_late(due, result.figures["makespan"]) else None
    late = _of_fastest(instance, fastest, due)
    if later > 0:
        return late._replace(
            verdict=f"{late.verdict} With its fewer gangs, this plan is another {duration(later)} late."
        )
    return late


def _of_lean_point(instance: QuayInstance, result: Result[QuayPlan], due: float) -> Lateness:
    """The front has a plan that is on time, so nothing but the gangs is to blame."""
    plan, finish = result.require_plan(), result.figures["makespan"]
    number, on_time = [
        (n, point) for n, point in enumerate(result.front, 1) if not is_late(due, point.figures["makespan"])
    ][-1]
    count = plural(round(on_time.figures["gang_shifts"]), "gang shift")
    further = further_gangs(instance, plan, on_time)
    verdict = f"{_too_few_gangs(instance, due, finish)} The plan with {count} is on time, with {further}."
    remedy = f"Choose the plan with {count} (--point {number}). {_sail_later(instance, finish)}"
    return Lateness(verdict, gap_words(instance, gaps(instance, plan, result.kept_until, due)), remedy, is_proven=False)


def _of_edited_plan(instance: QuayInstance, result: Result[QuayPlan], due: float, found: list[Gap]) -> Lateness:
    finish = result.figures["makespan"]
    verdict = f"{_too_few_gangs(instance, due, finish)} {gap_words(instance, found[:1])[0]}"
    remedy = "Order more gangs: solve for Time against gangs, and take a plan that is on time."
    return Lateness(verdict, gap_words(instance, found), f"{remedy} {_sail_later(instance, finish)}", is_proven=False)


def _too_few_gangs(instance: QuayInstance, due: float, finish: float) -> str:
    sails = minute(instance.clock, due)
    return f"This plan misses the sailing time, {sails}, by {duration(finish - due)}, and needs more gangs."


def _sail_later(instance: QuayInstance, finish: float) -> str:
    return f"Or sail at {minute(instance.clock, 60 * math.ceil(finish / 60 - 1e-6))}."


def _of_fastest(instance: QuayInstance, result: Result[QuayPlan], due: float) -> Lateness:
    figures, plan = result.figures, result.require_plan()
    finish, shortest = figures["makespan"], figures["makespan"] - tidy_cost(figures)
    sails = f"the sailing time, {minute(instance.clock, due)}"
    if not is_late(due, shortest):
        verdict = f"This plan misses {sails}, by {duration(finish - due)} only because it is tidy."
        spare = f"{duration(max(due - shortest, 0))} or less"
        return Lateness(verdict, (), f"Set Tidy within (--set tidy) to {spare}, and solve again.", is_proven=False)
    ranked = causes(instance, plan, due, result.kept_until)
    decisive = [cause for cause in ranked if is_late(due, cause.finish)][:_MOST_CAUSES]
    bound = min(max([result.bound or 0, *(cause.finish for cause in decisive)]), shortest)
    among = "" if decisive else bound_holds_among(result.settings)
    is_proven = is_late(due, bound)
    found = [] if decisive else gaps(instance, plan, result.kept_until, due)
    if result.is_adjusted and not is_proven and lacks_gangs(instance, plan, found, result.kept_until, due):
        return _of_edited_plan(instance, result, due, found)
    waits = waits_in(instance, result)
    waiting = [gap for gap in found if gap.span.start <= result.kept_until] if waits else []
    if waits and not result.is_adjusted:
        among = f"{among or 'those'} with the running shift's gangs"
    if is_proven and result.is_adjusted:
        verdict = f"No plan can meet {sails}: any is at least {duration(bound - due)} late."
    elif is_proven:
        verdict = f"No plan{f' among {among}' if among else ''} can meet {sails}. {_by_how_much(due, shortest, bound)}"
    elif result.is_adjusted:
        verdict = f"This plan misses {sails}, by {duration(finish - due)}. Solve may find one that meets it."
    else:
        verdict = f"No plan has been found yet that meets {sails}: the fastest is {duration(shortest - due)} late."
        verdict += " One may exist."
    if finish > shortest:
        verdict += f" This plan gives up another {duration(finish - shortest)} to be tidy."
    named = [] if waiting else decisive or ranked[:1]
    words = [*gap_words(instance, waiting), *(cause.words for cause in named)]
    if not decisive:
        words.append(_last_crane(instance, plan))
    remedies = _remedies(result, named, not is_proven, bool(decisive))
    if waiting:
        remedies.insert(0, "Get further gangs for the running shift, and replan with them (--set keep_gangs=false).")
    remedies.append(_sail_later(instance, finish))
    tasks = tuple(dict.fromkeys(task for cause in named for task in cause.tasks))
    return Lateness(verdict, tuple(words), " ".join(remedies), is_proven, tasks)


def leaving_warnings(instance: QuayInstance, plan: QuayPlan | None) -> list[Fault]:
    """So that it is said before any solve, and by the clock."""
    if plan or not all_leave_too_soon(instance):
        return []
    leaving = [f"{crane.id} at {minute(instance.clock, crane.until or 0)}" for crane in instance.cranes]
    return [Fault(("cranes",), f"all leave before the work can be done: {in_a_row(leaving, len(leaving))}")]


def _by_how_much(due: float, finish: float, bound: float) -> str:
    late, least = duration(finish - due), duration(bound - due)
    return (
        f"The fastest is {late} late."
        if late == least
        else f"The fastest found is {late} late, and any is at least {least} late."
    )


def _last_crane(instance: QuayInstance, plan: QuayPlan) -> str:
    """Where no cause is enough by itself, the rest is lost on the way."""
    last = max(manned_figures(instance, plan), key=lambda crane: crane.end)
    bay = next(task.bay for task in instance.tasks if task.id == plan.work_of(last.id)[-1].task)
    lost = f"{duration(last.travelling)} of travel and {duration(last.waiting)} of waiting"
    return f"{last.id} ends last, in bay {instance.bay_name(bay)}, after {lost}."


def _remedies(result: Result[QuayPlan], named: list[Cause], is_open: bool, is_decided: bool) -> list[str]:
    """More search helps only where a plan on time may exist, and other rules only where the work itself would fit."""
    rules = []
    if is_open and not result.is_adjusted:
        rules.append(
            "allow the search more time" if result.method == "auto" else "use the Automatic method (--method auto)"
        )
    if not is_decided and not result.settings.get("split"):
        rules.append("let cranes share tasks (--set split=true)")
    if not is_decided and bound_holds_among(result.settings):
        rules.append("let cranes turn back (--set direction=free)")
    first = ", or ".join(rules)
    return [*([f"{first[0].upper()}{first[1:]}."] if rules else []), *dict.fromkeys(cause.remedy for cause in named)]
