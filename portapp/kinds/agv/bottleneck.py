"""One plain line on what holds a transport back."""

from portapp.reporting.bottleneck import CLOSE, CROWDED, NEARLY_ALL, limited_by_cranes
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.core.result import Figures


def bottleneck(instance: AgvInstance, plan: AgvPlan, figures: Figures) -> str:
    """The quay cranes, the traffic or the fleet."""
    trips = {trip.job: trip for trip in plan.jobs}
    cranes = [crane for crane in instance.quay_cranes if crane.jobs]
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
    share = min(1, max(work.values()) / figures["makespan"])
    if share >= NEARLY_ALL:
        return limited_by_cranes(work, ends)
    if figures["crane_waiting"] <= (1 - CLOSE) * figures["makespan"]:
        last = max(ends, key=ends.__getitem__)
        return f"Quay crane {last} ends last. The cranes hardly wait for AGVs, so more AGVs would gain little."
    waits = f"even the busiest quay crane works only {share:.0%} of the time"
    held = figures["conflict_delay"] / len(instance.agvs) / figures["makespan"]
    if held >= CROWDED:
        return f"The traffic limits the plan: AGVs are held up {held:.0%} of the time, and {waits}."
    rule = ", with double cycling" if instance.double_cycling else ""
    return f"The AGVs limit the plan{rule}: {waits}."
