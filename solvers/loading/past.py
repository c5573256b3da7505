"""What has happened by the time of a replan, and the loading that is left.

Containers whose AGV has set off finish their trips. Those that they wait for at the quay go next, in their old order.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solvers.core.errors import InputError
from solvers.core.keep import Keep
from solvers.loading.model import LoadingInstance, Trip


@dataclass(frozen=True)
class Past:
    rest: LoadingInstance  # with each machine ready when it is free again
    trips: Mapping[str, Trip] = field(default_factory=dict)
    held: Mapping[str, float] = field(default_factory=dict)  # when the ASC began on a container that it still holds
    finish: float = 0
    planned: Mapping[str, Trip] = field(default_factory=dict)


def past_of(instance: LoadingInstance, keep: Keep | None) -> Past:
    if keep is None:
        return Past(instance)
    old: dict[str, Trip] = {trip.job: trip for trip in keep.plan.jobs}
    jobs, now = {job.id: (job, crane) for job, crane in instance.jobs()}, keep.until
    reached = keep.reached(
        {own.id: [old[job.id].lift for job in own.jobs if job.id in old] for own in instance.quay_cranes}
    )
    keep.require_known("job", (name for name, trip in old.items() if trip.handover < reached), jobs)
    begun = {name: trip for name, trip in old.items() if trip.dispatch < reached and name in jobs}
    keep.require_known("AGV", (trip.agv for trip in begun.values()), (agv.id for agv in instance.agvs))
    first = [
        job.id
        for own in instance.quay_cranes
        for job in own.jobs[: max((j + 1 for j, job in enumerate(own.jobs) if job.id in begun), default=0)]
    ]
    # A container that an ASC holds, with no AGV on its way, is put back if another is to go first.
    held = {
        name: trip.asc_start for name, trip in old.items() if trip.asc_start < reached <= trip.handover and name in jobs
    }
    out = {asc.id for asc in instance.ascs if asc.ready > now}
    held = {name: time for name, time in held.items() if name in begun or jobs[name][0].asc not in out}
    free = _Machines(instance, now, reached, held)
    for name in sorted(first, key=lambda name: (name not in begun, old[name].dispatch if name in old else now)):
        free.give(name, begun.get(name))
    changes = {
        "agvs": tuple(
            agv.model_copy(update={"ready": max(now, agv.ready, free.agvs[agv.id])}) for agv in instance.agvs
        ),
        "ascs": tuple(asc.model_copy(update={"ready": free.fetch_from(asc.id, "")}) for asc in instance.ascs),
        "quay_cranes": tuple(
            own.model_copy(
                update={"ready": max(now, own.ready, free.cranes[own.id]), "jobs": own.jobs[free.turns[own.id] :]}
            )
            for own in instance.quay_cranes
        ),
    }
    return Past(instance.model_copy(update=changes), free.trips, free.held, max(free.cranes.values(), default=0), old)


class _Machines:
    """When each is free, as the trips under way are played to their end."""

    def __init__(self, instance: LoadingInstance, now: float, reached: float, held: dict[str, float]) -> None:
        self._instance, self._now, self._reached, self.held = instance, now, reached, held
        self._jobs = {job.id: (job, crane) for job, crane in instance.jobs()}
        self._ascs = {asc.id: asc for asc in instance.ascs}
        self.agvs, self.ascs = {agv.id: 0.0 for agv in instance.agvs}, dict.fromkeys(self._ascs, 0.0)
        self.cranes, self.turns = (
            {own.id: 0.0 for own in instance.quay_cranes},
            {own.id: 0 for own in instance.quay_cranes},
        )
        self.trips: dict[str, Trip] = {}
        self._waiting: dict[str, Trip] = {}

    def fetch_from(self, asc: str, name: str) -> float:
        for other in (other for other in self.held if self._jobs[other][0].asc == asc):
            return (
                self.held[other]
                if other == name
                else max(self._now, self._ascs[asc].ready) + self._jobs[other][0].asc_time
            )
        return max(self._now, self._ascs[asc].ready, self.ascs[asc])

    def give(self, name: str, old: Trip | None) -> None:
        (job, crane), now, reached = self._jobs[name], self._now, self._reached
        if old is None:
            loaded = {trip.agv for trip in self._waiting.values()}
            free = [
                (max(now, agv.ready, self.agvs[agv.id]), agv.id) for agv in self._instance.agvs if agv.id not in loaded
            ]
            if not free:
                raise InputError(
                    f"every AGV waits for job {name!r} to be loaded first. Put it later in its crane's list."
                )
            old = Trip(job=name, agv=min(free)[1], dispatch=min(free)[0], asc_start=now, handover=now, lift=now)
        if old.handover >= reached:
            begin = self.fetch_from(job.asc, name)
            handover = max(now, begin + job.asc_time, old.dispatch + self._ascs[job.asc].from_point)
            old = old.model_copy(update={"asc_start": begin, "handover": round(handover, 9)})
            self.held = {other: time for other, time in self.held.items() if self._jobs[other][0].asc != job.asc}
        self.ascs[job.asc], self._waiting[name] = max(self.ascs[job.asc], old.handover), old
        for own in crane.jobs[self.turns[crane.id] :]:
            if (trip := self._waiting.pop(own.id, None)) is None:
                break
            if trip.lift >= reached:
                lift = max(now, crane.ready, self.cranes[crane.id], trip.handover + own.drive_time)
                trip = trip.model_copy(update={"lift": round(lift, 9)})
            self.trips[own.id], self.cranes[crane.id] = trip, trip.lift + own.qc_time
            self.agvs[trip.agv] = max(self.agvs[trip.agv], trip.lift + crane.to_point)
            self.turns[crane.id] += 1
