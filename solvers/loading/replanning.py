"""What has happened by the time of a replan, and the loading that is left.

Containers whose AGV has set off are fetched first. If their turn at the quay has not come, their AGVs wait loaded.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solvers.core.errors import InputError
from solvers.core.replan import FrozenSchedule, Keep
from solvers.loading.model import LoadingInstance, LoadingPlan, Trip
from solvers.loading.problem import Loaded


@dataclass(frozen=True, kw_only=True)
class LoadingFrozenSchedule(FrozenSchedule[LoadingInstance]):
    """The trips that have set off. In `rest`, each machine is ready when it is free again."""

    trips: Mapping[str, Trip] = field(default_factory=dict)
    held: Mapping[str, float] = field(default_factory=dict)  # when the ASC began on a container that it still holds
    planned: Mapping[str, Trip] = field(default_factory=dict)
    loaded: Mapping[str, Loaded[float]] = field(default_factory=dict)  # in `rest`, and in `trips` but for the lift
    reordered: bool = False  # the old plan let another container pass one whose AGV had set off, as no method does


def freeze(instance: LoadingInstance, keep: Keep[LoadingPlan] | None) -> LoadingFrozenSchedule:
    """Cut the kept plan at the time of the replan. Without one, the whole instance is left."""
    if keep is None:
        return LoadingFrozenSchedule(rest=instance)
    old: dict[str, Trip] = {trip.job: trip for trip in keep.plan.jobs}
    jobs = {job.id: (job, crane) for job, crane in instance.jobs()}
    now = keep.until
    reached = keep.reached(
        {crane.id: [old[job.id].lift for job in crane.jobs if job.id in old] for crane in instance.quay_cranes}
    )
    keep.require_known("job", (name for name, trip in old.items() if trip.handover < reached), jobs)
    begun = {name: trip for name, trip in old.items() if trip.dispatch < reached and name in jobs}
    keep.require_known("AGV", (trip.agv for trip in begun.values()), (agv.id for agv in instance.agvs))
    # A container that an ASC holds, with no AGV on its way, is put back if another is to go first.
    held = {
        name: trip.asc_start for name, trip in old.items() if trip.asc_start < reached <= trip.handover and name in jobs
    }
    out_of_service = {asc.id for asc in instance.ascs if asc.ready > now}
    held = {name: time for name, time in held.items() if name in begun or jobs[name][0].asc not in out_of_service}
    machines = _Machines(instance, now, reached, held)
    for trip in sorted(begun.values(), key=lambda trip: (trip.handover, trip.asc_start)):
        machines.complete(trip)
    changes = {
        "agvs": tuple(
            agv.model_copy(update={"ready": max(now, agv.ready, machines.agvs[agv.id])}) for agv in instance.agvs
        ),
        "ascs": tuple(asc.model_copy(update={"ready": machines.fetch_from(asc.id, "")}) for asc in instance.ascs),
        "quay_cranes": tuple(
            crane.model_copy(
                update={
                    "ready": max(now, crane.ready, machines.cranes[crane.id]),
                    "jobs": crane.jobs[machines.lifted[crane.id] :],
                }
            )
            for crane in instance.quay_cranes
        ),
    }
    last_kept = {jobs[name][0].asc: trip for name, trip in sorted(begun.items(), key=lambda item: item[1].handover)}
    not_begun = [(jobs[name][0].asc, trip) for name, trip in old.items() if name in jobs and name not in begun]
    return LoadingFrozenSchedule(
        rest=instance.model_copy(update=changes),
        trips=machines.trips | machines.waiting,
        held={name: held[name] for name in machines.held.values()},
        finish=max(machines.cranes.values(), default=0),
        planned=old,
        loaded=machines.loaded(),
        reordered=any(asc in last_kept and trip.asc_start < last_kept[asc].handover for asc, trip in not_begun),
    )


class _Machines:
    """When each is free, as the trips under way are played to their end."""

    def __init__(self, instance: LoadingInstance, now: float, reached: float, held: dict[str, float]) -> None:
        self._instance, self._now, self._reached, self._held_since = instance, now, reached, held
        self._jobs = {job.id: (job, crane) for job, crane in instance.jobs()}
        self._ascs = {asc.id: asc for asc in instance.ascs}
        self.agvs = {agv.id: 0.0 for agv in instance.agvs}
        self.ascs = dict.fromkeys(self._ascs, 0.0)
        self.cranes = {crane.id: 0.0 for crane in instance.quay_cranes}
        self.lifted = dict.fromkeys(self.cranes, 0)
        self.held = {self._jobs[name][0].asc: name for name in held}
        self.trips: dict[str, Trip] = {}
        self.waiting: dict[str, Trip] = {}

    def fetch_from(self, asc: str, name: str) -> float:
        """When the ASC can begin on this job. It first puts back any other container that it holds."""
        ready = max(self._now, self._ascs[asc].ready)
        if asc not in self.held:
            return max(ready, self.ascs[asc])
        return self._held_since[name] if self.held[asc] == name else ready + self._jobs[self.held[asc]][0].asc_time

    def complete(self, trip: Trip) -> None:
        """Hand the trip's container over, and lift all containers whose turn has then come."""
        job, crane = self._jobs[trip.job]
        now, reached = self._now, self._reached
        if trip.handover >= reached:
            begin = self.fetch_from(job.asc, job.id)
            handover = max(now, begin + job.asc_time, trip.dispatch + self._ascs[job.asc].from_point)
            trip = trip.model_copy(update={"asc_start": begin, "handover": round(handover, 9)})
            self.held.pop(job.asc, None)
        self.ascs[job.asc] = max(self.ascs[job.asc], trip.handover)
        self.waiting[job.id] = trip
        while self.lifted[crane.id] < len(crane.jobs):
            job = crane.jobs[self.lifted[crane.id]]
            if job.id not in self.waiting:
                break
            trip = self.waiting.pop(job.id)
            if trip.lift >= reached:
                lift = max(now, crane.ready, self.cranes[crane.id], trip.handover + job.drive_time)
                trip = trip.model_copy(update={"lift": round(lift, 9)})
            self.trips[job.id] = trip
            self.cranes[crane.id] = trip.lift + job.qc_time
            self.agvs[trip.agv] = max(self.agvs[trip.agv], trip.lift + crane.to_point)
            self.lifted[crane.id] += 1

    def loaded(self) -> dict[str, Loaded[float]]:
        """The AGVs that are left waiting at the quay, by job. Refuses a crane's list that can no longer be kept."""
        numbers = {agv.id: number for number, agv in enumerate(self._instance.agvs)}
        loaded = {}
        for name, trip in sorted(self.waiting.items(), key=lambda item: item[1].lift):
            job, crane = self._jobs[name]
            missing = crane.jobs[self.lifted[crane.id]].id
            if trip.lift < self._reached:
                raise InputError(f"job {missing!r} is to come before job {name!r}, which is already lifted")
            if len(self.waiting) >= len(numbers):
                raise InputError(
                    f"every AGV waits for job {missing!r} to be loaded first. Put it later in its crane's list."
                )
            loaded[name] = Loaded(numbers[trip.agv], round(trip.handover + job.drive_time, 9))
        return loaded
