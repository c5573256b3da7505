"""One plain line on what holds a loading plan back."""

from solvers.loading.figures import critical_chain
from solvers.loading.model import LoadingInstance, LoadingPlan

_NEARLY_ALL = 0.9


def what_limits(instance: LoadingInstance, plan: LoadingPlan, makespan: float) -> str:
    if not makespan:
        return ""
    crane = max(instance.quay_cranes, key=lambda crane: sum(job.qc_time for job in crane.jobs))
    share = sum(job.qc_time for job in crane.jobs) / makespan
    if share >= _NEARLY_ALL:
        return (
            f"Quay crane {crane.id} limits the plan: it works {share:.0%} of the time, so more AGVs would gain little."
        )
    chain = critical_chain(instance, plan)
    stacks = {name: time for (group, name), time in chain.items() if group == "ASC"}
    driving = sum(time for (group, _), time in chain.items() if group == "AGV")
    waits = f"even the busiest quay crane works only {share:.0%} of the time"
    if stacks and sum(stacks.values()) >= driving:
        return f"The stacks limit the plan, ASC {max(stacks, key=stacks.__getitem__)} most: {waits}."
    if sum(job.drive_time + own.to_point for job, own in instance.jobs()) < len(instance.agvs) * makespan / 5:
        return f"The first drive to the quay limits this short plan: {waits}."
    return f"The AGVs limit the plan: {waits}."
