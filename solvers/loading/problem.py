"""An instance as the methods see it. Jobs are numbered crane by crane, each crane's in its order of lifting."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Generic, NamedTuple

from typing_extensions import TypeVar

from solvers.core.ticks import MOST_TICKS, exact, refined
from solvers.loading.model import LoadingInstance

Time = TypeVar("Time", int, float, default=int)  # ticks or seconds


class Loaded(NamedTuple, Generic[Time]):
    """At a replan: an AGV that has its container, and waits at the quay for one that no AGV has set off for."""

    agv: int
    arrival: Time


@dataclass(frozen=True)
class Problem(Generic[Time]):
    """Times are whole ticks for the search, and the instance's seconds for the final plan."""

    asc: Sequence[int]
    crane: Sequence[int]
    from_point: Sequence[Time]
    asc_time: Sequence[Time]
    drive_time: Sequence[Time]
    qc_time: Sequence[Time]
    to_point: Sequence[Time]
    ready: Sequence[Time]
    ascs: int
    fetch_from: Sequence[Time]  # [job] if it is the first on its ASC
    lift_from: Sequence[Time]
    loaded: Mapping[int, Loaded[Time]]  # by job

    @property
    def jobs(self) -> range:
        """The numbers of all jobs, the loaded ones too."""
        return range(len(self.asc))

    @cached_property
    def open_jobs(self) -> list[int]:
        """Those that still need an AGV, and so make up an order."""
        return [job for job in self.jobs if job not in self.loaded]

    @cached_property
    def free(self) -> list[tuple[Time, int]]:
        """The ready time and number of each AGV that is not loaded, soonest first."""
        taken = {waiting.agv for waiting in self.loaded.values()}
        return sorted((ready, agv) for agv, ready in enumerate(self.ready) if agv not in taken)

    def is_first(self, job: int) -> bool:
        """Whether the job heads its quay crane's list."""
        return job == 0 or self.crane[job - 1] != self.crane[job]

    @cached_property
    def tail(self) -> list[Time]:
        """The quay crane's work from each job's lift on (8)."""
        tails = list(self.qc_time)
        for job in reversed(self.jobs[:-1]):
            if self.crane[job] == self.crane[job + 1]:
                tails[job] += tails[job + 1]
        return tails

    @cached_property
    def soonest_fetch(self) -> list[Time]:
        """When each ASC can begin its first open job."""
        times: dict[int, Time] = {}
        for asc, time in {(self.asc[job], self.fetch_from[job]) for job in self.open_jobs}:
            times[asc] = min(time, times.get(asc, time))
        return [times.get(asc, 0) for asc in range(self.ascs)]

    @cached_property
    def head(self) -> list[Time]:
        """No lift can be earlier."""
        heads: list[Time] = []
        ready = self.free[0][0]
        for job in self.jobs:
            fetched = self.soonest_fetch[self.asc[job]] + self.asc_time[job]
            arrival = max(fetched, ready + self.from_point[job]) + self.drive_time[job]
            arrival = max(self.loaded[job].arrival if job in self.loaded else arrival, self.lift_from[job])
            heads.append(arrival if self.is_first(job) else max(arrival, heads[-1] + self.qc_time[job - 1]))
        return heads

    @cached_property
    def by_tail(self) -> list[int]:
        """It keeps each crane's order, so it never deadlocks."""
        return sorted(self.open_jobs, key=self.tail.__getitem__, reverse=True)


def in_units(
    instance: LoadingInstance,
    held: Mapping[str, float] | None = None,
    loaded: Mapping[str, Loaded[float]] | None = None,
) -> Problem[float]:
    """The problem in seconds. `held` and `loaded` are those of a frozen schedule."""
    return _converted(instance, float, held or {}, loaded or {})


def _converted(
    instance: LoadingInstance,
    convert: Callable[[float], Time],
    held: Mapping[str, float],
    loaded: Mapping[str, Loaded[float]],
) -> Problem[Time]:
    ascs = {asc.id: index for index, asc in enumerate(instance.ascs)}
    cranes = [crane for crane in instance.quay_cranes if crane.jobs]
    jobs = [job for crane in cranes for job in crane.jobs]
    job_cranes = [q for q, crane in enumerate(cranes) for _ in crane.jobs]
    job_ascs = [ascs[job.asc] for job in jobs]

    def by_job(times: Iterable[float], machines: list[int]) -> list[Time]:
        converted = [convert(time) for time in times]
        return [converted[machine] for machine in machines]

    fetch_from = by_job((asc.ready for asc in instance.ascs), job_ascs)
    waiting = {}
    for number, job in enumerate(jobs if held or loaded else ()):
        if job.id in held:
            fetch_from[number] = convert(held[job.id])
        if job.id in loaded:
            waiting[number] = Loaded(loaded[job.id].agv, convert(loaded[job.id].arrival))
    return Problem(
        asc=job_ascs,
        crane=job_cranes,
        from_point=by_job((asc.from_point for asc in instance.ascs), job_ascs),
        asc_time=[convert(job.asc_time) for job in jobs],
        drive_time=[convert(job.drive_time) for job in jobs],
        qc_time=[convert(job.qc_time) for job in jobs],
        to_point=by_job((crane.to_point for crane in cranes), job_cranes),
        ready=[convert(agv.ready) for agv in instance.agvs],
        ascs=len(ascs),
        fetch_from=fetch_from,
        lift_from=by_job((crane.ready for crane in cranes), job_cranes),
        loaded=waiting,
    )


def in_ticks(
    instance: LoadingInstance,
    held: Mapping[str, float] | None = None,
    loaded: Mapping[str, Loaded[float]] | None = None,
) -> tuple[Problem[int], Fraction]:
    """If the common step is too fine, times are rounded down, which keeps every bound valid."""
    seconds = in_units(instance, held, loaded)
    times = [
        *seconds.from_point,
        *seconds.asc_time,
        *seconds.drive_time,
        *seconds.qc_time,
        *seconds.to_point,
        *seconds.ready,
    ]
    times += {*seconds.fetch_from, *seconds.lift_from, *(waiting.arrival for waiting in seconds.loaded.values())}
    finest = Fraction(sum(times)) / MOST_TICKS
    step = refined(exact(max(times)) or Fraction(1), set(times), finest)
    tick = step or finest
    per_second = float(1 / tick)

    def to_ticks(time: float) -> int:
        return round(time * per_second) if step else math.floor(time * per_second)

    return _converted(instance, to_ticks, held or {}, loaded or {}), tick
