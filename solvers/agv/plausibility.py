"""What a valid transport can say that no terminal can do. The model takes the cranes' columns as they are given."""

import heapq
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from solvers.agv.model import AgvInstance, AgvPlan
from solvers.core.errors import Fault

# Both are well beyond what quay cranes do, so that rough figures raise no alarm.
_FREE_WAY = 50  # metres that need no switch time
_TOP_SPEED = 3  # metres a second
_NEAR = 0.01  # seconds


def implausible(instance: AgvInstance, plan: AgvPlan | None = None) -> list[Fault]:
    """Without a plan, the cranes are taken to work as if they never waited for an AGV."""
    starts = {trip.job: trip.quay_start for trip in plan.jobs} if plan else _unhindered_starts(instance)
    when = "in this plan" if plan else "if no crane waits for an AGV"
    return [*_crossings(instance, starts, when), *_jumps(instance), *_overlapping_blocks(instance)]


def _overlapping_blocks(instance: AgvInstance) -> Iterator[Fault]:
    furthest = None
    for b, block in sorted(enumerate(instance.blocks), key=lambda row: row[1].columns[0]):
        if furthest and block.columns[0] <= furthest.columns[1]:
            first, last = block.columns[0], min(block.columns[1], furthest.columns[1])
            shared = f"column {first}" if first == last else f"columns {first} to {last}"
            yield Fault(("blocks", b, "columns"), f"blocks {furthest.id!r} and {block.id!r} overlap at {shared}")
        if furthest is None or block.columns[1] > furthest.columns[1]:
            furthest = block


def _jumps(instance: AgvInstance) -> Iterator[Fault]:
    """The first of each crane."""
    for q, crane in enumerate(instance.quay_cranes):
        for j, (before, job) in enumerate(pairwise(crane.jobs), 1):
            metres = abs(job.column - before.column) * instance.layout.column_spacing
            if metres > _FREE_WAY + _TOP_SPEED * job.switch_time:
                cause = (
                    f"{crane.id} jumps {metres:g} m from job {before.id!r} to job {job.id!r}, "
                    f"with a switch time of {job.switch_time:g} s"
                )
                yield Fault(("quay_cranes", q, "jobs", j, "column"), cause)
                break


def _crossings(instance: AgvInstance, starts: Mapping[str, float], when: str) -> Iterator[Fault]:
    """Cranes on one rail keep their order. An idle crane may be moved aside, so only those at work are compared."""
    cranes = instance.quay_cranes
    lifts = sorted((starts[job.id], q, j) for q, crane in enumerate(cranes) for j, job in enumerate(crane.jobs))
    working: list[tuple[int, int]] = []  # column and crane, sorted
    ends: list[tuple[float, int, int]] = []  # a heap of the same, by the end of the lift
    left_of: set[tuple[int, int]] = set()
    met, crossed = set[int](), set[int]()
    for start, q, j in lifts:
        job = cranes[q].jobs[j]
        place = ("quay_cranes", q, "jobs", j, "column")
        while ends and ends[0][0] <= start + _NEAR:
            working.remove(heapq.heappop(ends)[1:])
        slot = bisect_left(working, (job.column, q))
        for column, neighbour in working[max(0, slot - 1) : slot + 1]:
            left, right = (neighbour, q) if column < job.column else (q, neighbour)
            if neighbour == q or (met if column == job.column else crossed) >= {q, neighbour}:  # warned of
                continue
            names = f"{cranes[q].id} and {cranes[neighbour].id}"
            at = f"job {job.id!r}"
            if column == job.column:
                yield Fault(place, f"{names} work at column {column} at the same time {when}, at {at}")
                met |= {q, neighbour}
            elif (right, left) in left_of:
                yield Fault(place, f"{names} pass through each other {when}: they have changed sides at {at}")
                crossed |= {q, neighbour}
            else:
                left_of.add((left, right))
        working.insert(slot, (job.column, q))
        heapq.heappush(ends, (start + job.quay_time, job.column, q))
    ring = [] if crossed else _ring(left_of)
    if ring:
        names = ", ".join(cranes[q].id for q in ring)
        yield Fault(("quay_cranes", ring[0], "id"), f"{names} pass through each other {when}")


def _ring(pairs: set[tuple[int, int]]) -> list[int]:
    """Cranes each of which has been seen to the left of the next, and the last to the left of the first."""
    order = TopologicalSorter[int]()
    for left, right in sorted(pairs):
        order.add(right, left)
    try:
        order.prepare()
    except CycleError as error:
        return error.args[1][:-1]
    return []


def _unhindered_starts(instance: AgvInstance) -> dict[str, float]:
    jobs = {job.id: job for job, _ in instance.jobs()}
    starts = {job.id: max(crane.ready, job.known) for job, crane in instance.jobs()}
    pauses: dict[str, dict[str, float]] = {name: {} for name in jobs}
    for first, second in instance.quay_order:
        pauses[second][first] = 0
    for crane in instance.quay_cranes:
        for before, job in pairwise(crane.jobs):
            pauses[job.id][before.id] = job.switch_time
    for name in TopologicalSorter(pauses).static_order():
        for earlier, pause in pauses[name].items():
            starts[name] = max(starts[name], starts[earlier] + jobs[earlier].quay_time + pause)
    return starts
