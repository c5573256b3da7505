"""An instance as the methods see it. Jobs are numbered crane by crane, each crane's in its order of lifting."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from solvers.core.ticks import MOST_TICKS, common_step, exact
from solvers.loading.model import LoadingInstance

_NONE: Mapping[str, float] = {}


@dataclass(frozen=True)
class Problem:
    """Times are whole ticks for the search, and the instance's own seconds for the final plan."""

    asc: Sequence[int]
    crane: Sequence[int]
    from_point: Sequence[Any]
    asc_time: Sequence[Any]
    drive_time: Sequence[Any]
    qc_time: Sequence[Any]
    to_point: Sequence[Any]
    ready: Sequence[Any]
    ascs: int
    fetch_from: Sequence[Any]  # [job] if it is the first on its ASC
    lift_from: Sequence[Any]

    @property
    def jobs(self) -> range:
        return range(len(self.asc))

    def is_first(self, job: int) -> bool:
        return job == 0 or self.crane[job - 1] != self.crane[job]

    def is_last(self, job: int) -> bool:
        return job + 1 == len(self.crane) or self.is_first(job + 1)

    @cached_property
    def tail(self) -> list[int]:
        """The quay crane's work from each job's lift on (8)."""
        tails = list(self.qc_time)
        for job in reversed(self.jobs):
            tails[job] += 0 if self.is_last(job) else tails[job + 1]
        return tails

    @cached_property
    def soonest_fetch(self) -> list[int]:
        """By ASC."""
        times: dict[int, int] = {}
        for asc, time in zip(self.asc, self.fetch_from, strict=True):
            times[asc] = min(time, times.get(asc, time))
        return [times.get(asc, 0) for asc in range(self.ascs)]

    @cached_property
    def head(self) -> list[int]:
        """No lift can be earlier."""
        heads, ready = list[int](), min(self.ready)
        for job in self.jobs:
            fetched = self.soonest_fetch[self.asc[job]] + self.asc_time[job]
            arrival = max(max(fetched, ready + self.from_point[job]) + self.drive_time[job], self.lift_from[job])
            heads.append(arrival if self.is_first(job) else max(arrival, heads[-1] + self.qc_time[job - 1]))
        return heads

    @cached_property
    def by_tail(self) -> list[int]:
        """It keeps each crane's order, so it never deadlocks."""
        return sorted(self.jobs, key=lambda job: -self.tail[job])


def in_units(
    instance: LoadingInstance, convert: Callable[[float], Any] = float, held: Mapping[str, float] = _NONE
) -> Problem:
    ascs = {asc.id: index for index, asc in enumerate(instance.ascs)}
    cranes = [crane for crane in instance.quay_cranes if crane.jobs]
    jobs = [(job, q) for q, crane in enumerate(cranes) for job in crane.jobs]
    return Problem(
        asc=[ascs[job.asc] for job, _ in jobs],
        crane=[q for _, q in jobs],
        from_point=[convert(instance.ascs[ascs[job.asc]].from_point) for job, _ in jobs],
        asc_time=[convert(job.asc_time) for job, _ in jobs],
        drive_time=[convert(job.drive_time) for job, _ in jobs],
        qc_time=[convert(job.qc_time) for job, _ in jobs],
        to_point=[convert(cranes[q].to_point) for _, q in jobs],
        ready=[convert(agv.ready) for agv in instance.agvs],
        ascs=len(ascs),
        fetch_from=[convert(held.get(job.id, instance.ascs[ascs[job.asc]].ready)) for job, _ in jobs],
        lift_from=[convert(cranes[q].ready) for _, q in jobs],
    )


def in_ticks(instance: LoadingInstance, held: Mapping[str, float] = _NONE) -> tuple[Problem, Fraction]:
    """If the common step is too fine, times are rounded down, which keeps every bound valid."""
    own = in_units(instance, float, held)
    times = [*own.from_point, *own.asc_time, *own.drive_time, *own.qc_time, *own.to_point, *own.ready]
    times += {*own.fetch_from, *own.lift_from}
    tick = max(common_step([exact(time) for time in set(times)]), Fraction(sum(times)) / MOST_TICKS)
    ticks = {time: exact(time) // tick for time in set(times)}
    return in_units(instance, ticks.__getitem__, held), tick
