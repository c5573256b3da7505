"""One plain line on what holds a loading plan back."""

from solvers.loading.bounds import bound_by_asc, quay_crane_bound
from solvers.loading.figures import critical_chain
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.problem import in_units

_NEARLY_ALL, _CLOSE = 0.9, 0.98


def what_limits(instance: LoadingInstance, plan: LoadingPlan, makespan: float) -> str:
    if not makespan:
        return ""
    crane = max(instance.quay_cranes, key=lambda crane: sum(job.qc_time for job in crane.jobs))
    share = sum(job.qc_time for job in crane.jobs) / makespan
    if share >= _NEARLY_ALL:
        return (
            f"Quay crane {crane.id} limits the plan: it works {share:.0%} of the time, so more AGVs would gain little."
        )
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
