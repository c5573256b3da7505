"""A loading plan as rows."""

from portapp.files.csv_out import Rows, times_for
from solvers.loading.figures import steps
from solvers.loading.model import LoadingInstance, LoadingPlan


def by_machine(instance: LoadingInstance, plan: LoadingPlan) -> Rows:
    """A row for each step of each machine."""
    yield "machine_type", "machine", "sequence", "container", "activity", "start", "end", "note"
    for (group, name), machine_steps in steps(instance, plan).items():
        for sequence, step in enumerate(machine_steps, 1):
            yield group, name, sequence, step.job, step.activity, *times_for(instance, step.start, step.end), step.note


def by_container(instance: LoadingInstance, plan: LoadingPlan) -> Rows:
    """A row for each container, from dispatch to lift."""
    yield "container", "quay_crane", "asc", "agv", "dispatch", "asc_start", "handover", "lift", "end"
    trips = {trip.job: trip for trip in plan.jobs}
    for job, crane in instance.jobs():
        trip = trips[job.id]
        times = times_for(instance, trip.dispatch, trip.asc_start, trip.handover, trip.lift, trip.lift + job.qc_time)
        yield job.id, crane.id, job.asc, trip.agv, *times
