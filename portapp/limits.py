"""One plain line on what holds a plan back."""

from collections.abc import Callable, Mapping
from typing import Any

from portapp.reporting.wording import duration
from solvers import Result
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.core.result import Figures
from solvers.loading.bounds import bound_by_asc, quay_crane_bound
from solvers.loading.figures import critical_chain
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.problem import in_units
from solvers.yard.figures import busy_seconds
from solvers.yard.model import YardInstance, YardPlan

_NEARLY_ALL, _CLOSE, _CROWDED = 0.9, 0.98, 0.1
_LATE = 60  # seconds


def what_limits(instance: Any, result: Result) -> str:
    """For any kind but quay."""
    if not result.figures["makespan"] or "until" in result.settings:  # a replan is limited by what went wrong
        return ""
    cut = 1 - result.figures.get("proven_decisions", 1)
    hurried = f" A time limit or Stop cut {max(cut, 0.01):.0%} of the decisions short." * (cut > 0)
    return _BY_KIND[instance.kind](instance, result.plan, result.figures) + hurried


def _limited_by_cranes(work: Mapping[str, float], ends: Mapping[str, float]) -> str:
    """For a plan in which some quay crane works nearly all the time. Only the one that ends last sets the finish."""
    last = max(ends, key=lambda crane: (round(ends[crane], 3), work[crane]))
    busiest = max(work, key=work.__getitem__)
    shares, gain = {crane: min(1, work[crane] / ends[last]) for crane in work}, "so more AGVs would gain little"
    if shares[last] >= _NEARLY_ALL:
        return f"Quay crane {last} limits the plan: it ends last and works {shares[last]:.0%} of the time, {gain}."
    return f"Quay crane {last} ends last, but {busiest} works {shares[busiest]:.0%} of the time, {gain}."


def _transport(instance: AgvInstance, plan: AgvPlan, figures: Figures) -> str:
    trips, cranes = {trip.job: trip for trip in plan.jobs}, [crane for crane in instance.quay_cranes if crane.jobs]
    work = {
        crane.id: sum(job.quay_time + job.switch_time for job in crane.jobs) - crane.jobs[0].switch_time
        for crane in cranes
    }
    ends = {
        crane.id: max(
            max(trips[job.id].quay_start + job.quay_time, trips[job.id].yard_start + job.yard_time)
            for job in crane.jobs
        )
        for crane in cranes
    }
    if (share := min(1, max(work.values()) / figures["makespan"])) >= _NEARLY_ALL:
        return _limited_by_cranes(work, ends)
    if figures["crane_waiting"] <= (1 - _CLOSE) * figures["makespan"]:
        last = max(ends, key=ends.__getitem__)
        return f"Quay crane {last} ends last. The cranes hardly wait for AGVs, so more AGVs would gain little."
    waits = f"even the busiest quay crane works only {share:.0%} of the time"
    if (held := figures["conflict_delay"] / len(instance.agvs) / figures["makespan"]) >= _CROWDED:
        return f"The traffic limits the plan: AGVs are held up {held:.0%} of the time, and {waits}."
    rule = ", with double cycling" if instance.double_cycling else ""
    return f"The AGVs limit the plan{rule}: {waits}."


def _yard(instance: YardInstance, plan: YardPlan, figures: Figures) -> str:
    busy = {crane.id: busy_seconds(plan, crane.id) for crane in instance.cranes}
    held = {name: sum(sum(move.hindered) for move in plan.jobs if move.crane == name) for name in busy}
    if max(busy[name] + held[name] for name in busy) < _NEARLY_ALL * figures["makespan"]:
        worst = max(move.set - move.due for move in plan.jobs)
        if worst >= _LATE:
            late = duration(round(worst))
            return f"The cranes are idle at times, but fall behind when jobs bunch: moves are up to {late} late."
        return "The cranes have time to spare: they wait for jobs and vehicles."
    reshuffles = f"{figures['reshuffles'] / len(plan.jobs):.0%} of the moves are reshuffles"
    if (share := sum(held.values()) / (sum(held.values()) + sum(busy.values()))) >= _CROWDED:
        return f"The cranes hold one another up for {share:.0%} of their time, and {reshuffles}."
    crane = max(busy, key=busy.__getitem__)
    return f"Crane {crane} is busy {busy[crane] / figures['makespan']:.0%} of the time, and {reshuffles}."


def _loading(instance: LoadingInstance, plan: LoadingPlan, figures: Figures) -> str:
    makespan = figures["makespan"]
    lifts, cranes = {trip.job: trip.lift for trip in plan.jobs}, [crane for crane in instance.quay_cranes if crane.jobs]
    work = {crane.id: sum(job.qc_time for job in crane.jobs) for crane in cranes}
    ends = {crane.id: lifts[crane.jobs[-1].id] + crane.jobs[-1].qc_time for crane in cranes}
    if (share := max(work.values()) / makespan) >= _NEARLY_ALL:
        return _limited_by_cranes(work, ends)
    # These bounds hold for any fleet. Near one, the plan's own chain of waits is mere chance.
    problem = in_units(instance)
    by_asc, by_crane = bound_by_asc(problem), quay_crane_bound(problem)
    if max(by_asc) > by_crane and max(by_asc) >= _CLOSE * makespan:
        asc = instance.ascs[by_asc.index(max(by_asc))].id
        return f"The stacks limit the plan: ASC {asc} cannot deliver fast enough, so more AGVs would gain little."
    if by_crane >= _CLOSE * makespan:
        return "The wait for the first containers limits the plan, so more AGVs would gain little."
    chain = critical_chain(instance, plan)
    stacks = {name: time for (group, name), time in chain.items() if group == "ASC"}
    driving = sum(time for (group, _), time in chain.items() if group == "AGV")
    waits = f"even the busiest quay crane works only {share:.0%} of the time"
    if stacks and sum(stacks.values()) >= driving:
        return f"The stacks limit the plan, ASC {max(stacks, key=stacks.__getitem__)} most: {waits}."
    return f"The AGVs limit the plan: {waits}."


_BY_KIND: dict[str, Callable[[Any, Any, Figures], str]] = {"loading": _loading, "agv": _transport, "yard": _yard}
