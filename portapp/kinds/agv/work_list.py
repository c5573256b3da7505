"""A transport plan as rows."""

from portapp.files.csv_out import Rows, times_for
from solvers.agv.figures.steps import steps
from solvers.agv.model import AgvInstance, AgvPlan


def by_job(instance: AgvInstance, plan: AgvPlan) -> Rows:
    """A row for each container, with both its handovers."""
    yield (
        "container",
        "type",
        "quay_crane",
        "column",
        "block",
        "agv",
        "quay_start",
        "quay_end",
        "yard_start",
        "yard_end",
    )
    trips = {trip.job: trip for trip in plan.jobs}
    for job, crane in instance.jobs():
        trip = trips[job.id]
        quay, yard = trip.quay_start, trip.yard_start
        times = times_for(instance, quay, quay + job.quay_time, yard, yard + job.yard_time)
        yield job.id, job.type, crane.id, job.column, job.block, trip.agv, *times


def by_leg(instance: AgvInstance, plan: AgvPlan) -> Rows:
    """A row for each drive, wait and handover of each AGV."""
    yield "agv", "sequence", "container", "activity", "start", "end", "from_x", "from_y", "to_x", "to_y", "note"
    for (group, name), machine_steps in steps(instance, plan).items():
        for sequence, step in enumerate(machine_steps if group == "AGV" else (), 1):
            times = times_for(instance, step.start, step.end)
            yield name, sequence, step.job, step.activity, *times, *step.origin, *step.target, step.note
