"""One plain line on what holds a loading back."""

from portapp.reporting.bottleneck import CLOSE, NEARLY_ALL, limited_by_cranes
from solvers.core.result import Figures
from solvers.loading.bounds import bound_by_asc, quay_crane_bound
from solvers.loading.figures import critical_chain
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.problem import in_units


def bottleneck(instance: LoadingInstance, plan: LoadingPlan, figures: Figures) -> str:
    """The quay cranes, the stacks or the fleet."""
    makespan = figures["makespan"]
    lifts = {trip.job: trip.lift for trip in plan.jobs}
    cranes = [crane for crane in instance.quay_cranes if crane.jobs]
    work = {crane.id: sum(job.qc_time for job in crane.jobs) for crane in cranes}
    ends = {crane.id: lifts[crane.jobs[-1].id] + crane.jobs[-1].qc_time for crane in cranes}
    share = max(work.values()) / makespan
    if share >= NEARLY_ALL:
        return limited_by_cranes(work, ends)
    # These bounds hold for any fleet. Near one, the plan's own chain of waits is mere chance.
    problem = in_units(instance)
    by_asc, by_crane = bound_by_asc(problem), quay_crane_bound(problem)
    if max(by_asc) > by_crane and max(by_asc) >= CLOSE * makespan:
        asc = instance.ascs[by_asc.index(max(by_asc))].id
        return f"The stacks limit the plan: ASC {asc} cannot deliver fast enough, so more AGVs would gain little."
    if by_crane >= CLOSE * makespan:
        return "The wait for the first containers limits the plan, so more AGVs would gain little."
    chain = critical_chain(instance, plan)
    stacks = {name: time for (group, name), time in chain.items() if group == "ASC"}
    driving = sum(time for (group, _), time in chain.items() if group == "AGV")
    waits = f"even the busiest quay crane works only {share:.0%} of the time"
    if stacks and sum(stacks.values()) >= driving:
        return f"The stacks limit the plan, ASC {max(stacks, key=stacks.__getitem__)} most: {waits}."
    return f"The AGVs limit the plan: {waits}."
