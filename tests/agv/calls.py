"""Small transports, and a search through every conflict-free plan for them."""

import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from hypothesis import assume
from hypothesis import strategies as st

import solvers


def job(name, job_type="discharge", column=1, block="B1", quay_time=10, yard_time=5, **more):
    return dict(id=name, type=job_type, column=column, block=block, quay_time=quay_time, yard_time=yard_time, **more)


def transport_data(*lists, agvs=2, **changes):
    return {
        "kind": "agv",
        "layout": {"columns": 4, "column_spacing": 10, "landside": [0, 10], "seaside": [30, 40], "speed": 1},
        "blocks": [{"id": "B1", "columns": [1, 2]}, {"id": "B2", "columns": [4, 4]}],
        "agvs": [{"id": f"A{n + 1}"} for n in range(agvs)] if isinstance(agvs, int) else agvs,
        "quay_cranes": [{"id": f"QC{q + 1}", "jobs": list(jobs)} for q, jobs in enumerate(lists)],
    } | changes


def transport(*lists, **changes):
    return solvers.parse_instance(transport_data(*lists, **changes))


def of_types(*patterns, **changes):
    """Each pattern is a crane's list, such as "ddl"."""
    job_types = {"d": "discharge", "l": "load"}
    lists = [[job(f"{q}-{n}", job_types[c], 1 + q % 4) for n, c in enumerate(text)] for q, text in enumerate(patterns)]
    return transport(*lists, **{"double_cycling": True} | changes)


@st.composite
def transports(draw, most_jobs=4, most_agvs=2):
    times, names = st.sampled_from([0, 5, 12, 30]), [f"c{n}" for n in range(draw(st.integers(1, most_jobs)))]
    lists = [[], [], []]
    for name in names:
        job_type, block = draw(st.sampled_from(["load", "discharge"])), draw(st.sampled_from(["B1", "B2"]))
        more = {"switch_time": draw(st.sampled_from([0, 7])), "known": draw(st.sampled_from([0, 0, 0, 45]))}
        lists[draw(st.integers(0, 2))].append(
            job(name, job_type, draw(st.integers(1, 4)), block, draw(times), draw(times), **more)
        )
    land, sea = draw(st.sampled_from([([0], [30]), ([0, 10], [30, 40]), ([50, 45], [20])]))
    place = st.none() | st.tuples(st.sampled_from([0, 10, 30]), st.sampled_from(land + sea))
    agvs = [{"id": f"A{n}", "ready": draw(times), "at": draw(place)} for n in range(draw(st.integers(1, most_agvs)))]
    pairs = st.lists(st.tuples(*[st.sampled_from(names)] * 2).filter(lambda pair: pair[0] != pair[1]), max_size=2)
    orders = {side: draw(pairs) if len(names) > 1 else [] for side in ("quay_order", "yard_order")}
    layout = {
        "columns": 4,
        "column_spacing": 10,
        "landside": land,
        "seaside": sea,
        "speed": draw(st.sampled_from([1, 3])),
    }
    try:
        return transport(*lists, agvs=agvs, layout=layout, double_cycling=draw(st.booleans()), **orders)
    except solvers.InputError:  # a cycle
        assume(False)


def best_without_conflicts(instance, keep=None):
    """Tries every order of handovers, AGV and place. Infinite if there is no plan."""
    layout, jobs, now = instance.layout, {job.id: job for job, _ in instance.jobs()}, keep.until if keep else 0
    blocks = {block.id: block.columns for block in instance.blocks}
    opens = {(job.id, "quay"): crane.ready for job, crane in instance.jobs()}
    rules = [(a.id, b.id, "quay", b.switch_time) for crane in instance.quay_cranes for a, b in pairwise(crane.jobs)]
    rules += [(*pair, side, 0) for side in ("quay", "yard") for pair in getattr(instance, f"{side}_order")]

    def spots(job, side):
        first, last = (job.column, job.column) if side == "quay" else blocks[job.block]
        lanes = layout.seaside if side == "quay" else layout.landside
        return [(layout.x_of(column), y) for column in range(first, last + 1) for y in lanes]

    @cache
    def finish(fleet, ended):
        ends = dict(ended)
        if len(ends) == 2 * len(jobs):
            return max(ends.values(), default=0)
        best, taken = math.inf, {name for name, _ in ends} | {agv.job for agv in fleet}
        for a, agv in enumerate(fleet):
            fresh = [job for job in jobs.values() if job.id not in taken and job.type != agv.last]
            for job in [jobs[agv.job]] if agv.job else fresh:
                side = _sides(job)[(job.id, _sides(job)[0]) in ends]
                waits = [ends.get((x, s), math.inf) + pause for x, y, s, pause in rules if (y, s) == (job.id, side)]
                leaves = max(now, agv.free) if agv.job else max(now, agv.free, agv.ready, job.known)
                for x, y in () if math.inf in waits else [agv.at] if agv.arrived else spots(job, side):
                    drive = (abs(x - agv.at[0]) + abs(y - agv.at[1])) / layout.speed if agv.at else 0
                    end = max(leaves + drive, opens.get((job.id, side), 0), *waits) + getattr(job, f"{side}_time")
                    carried = job.id if side == _sides(job)[0] else None
                    moved = _Agv(agv.ready, end, (x, y), carried, job.type if instance.double_cycling else None)
                    best = min(best, finish((*fleet[:a], moved, *fleet[a + 1 :]), ended | {((job.id, side), end)}))
        return best

    ends = {}
    fleet = tuple(_at_replan(instance, agv, keep, ends) for agv in instance.agvs)
    return finish(fleet, frozenset(ends.items()))


class _Agv(NamedTuple):
    ready: float
    free: float
    at: tuple[float, float] | None
    job: str | None = None
    last: str | None = None  # the type of its last job, under double cycling
    arrived: bool = False  # it has driven to the place of its next handover


def _sides(job):
    return ("yard", "quay") if job.type == "load" else ("quay", "yard")


def _at_replan(instance, agv, keep, ends):
    """Follows the old plan for as long as the AGV had set off, and enters the handovers that are made in `ends`."""
    state, jobs = _Agv(agv.ready, 0, agv.at), {job.id: job for job, _ in instance.jobs()}
    if keep is None or not (path := keep.plan.paths.get(agv.id)):
        return state
    moves = [(a[0], b[0], b[1:]) for a, b in pairwise(path) if a[1:] != b[1:]]
    trips = sorted((sorted((t.quay_start, t.yard_start)), t.job) for t in keep.plan.jobs if t.agv == agv.id)
    for starts, name in trips:
        for index, start in enumerate(starts):
            way, moves = [m for m in moves if m[1] <= start + 1e-4], [m for m in moves if m[1] > start + 1e-4]
            if min([start, *(move[0] for move in way)]) >= keep.until:
                return state
            for leaves, arrives, place in way:
                if name in jobs or leaves < keep.until:  # with its job cancelled, it stops at the next corner
                    state = state._replace(free=arrives, at=place)
            if name not in jobs:
                return state
            if start >= keep.until:
                return state._replace(job=name, arrived=True)
            job, side = jobs[name], _sides(jobs[name])[index]
            ends[name, side] = start + getattr(job, f"{side}_time")
            last = job.type if instance.double_cycling else None
            state = _Agv(agv.ready, ends[name, side], state.at or path[0][1:], None if index else name, last)
    for leaves, arrives, place in moves:  # towards a job that an earlier replan has cancelled
        if leaves < keep.until:
            state = state._replace(free=arrives, at=place)
    return state
