"""Tiny transports with every feature, against the best plan for AGVs that never meet.

That optimum bounds every plan from below and every bound from above. With one AGV it is the true optimum.
"""

import copy
import random
from math import inf

import solvers
from solvers import InputError, Keep, Status, TimeLimit
from solvers.agv.figures.steps import steps
from solvers.agv.methods.table import AGV
from solvers.core.running import loader
from solvers.core.steps import seconds_of
from tests.agv.calls import best_without_conflicts
from tests.differential.relations import (
    TOLERANCE,
    require_methods_agree,
    require_no_worse,
    require_same_optimum,
    require_true,
)

METHODS = [method.name for method in AGV.methods]
REPLANNERS = [method.name for method in AGV.methods if method.replans]
_TIMES = ([0, 5, 12, 30], [0, 0, 0, 8], [0, 0.1, 2.5, 10 / 3, 17.25], [9, 14, 25, 40])
_LANES = (([0], [30]), ([0, 10], [30]), ([0], [20, 30]), ([50, 45], [20]))
_LIMITS = {"auto": 0.003, "cp-sat": 0.03}  # seconds; the others end by themselves


def examine(seed, tally):
    loader.load("solvers.agv.methods.search.searches").result()  # or a short limit may end before there is a first plan
    draw = random.Random(seed)
    times = draw.choice(_TIMES)
    data = _draw_call(draw, times)
    results = _by_every_method(draw, data, None, tally)
    _require_relations(draw, data, results[0], tally)
    until = 0
    for number in range(2):
        if not (planned := [result for result in results if result.plan]):
            return
        old = draw.choice(planned)
        events = [point[0] for path in old.plan.paths.values() for point in path if point[0] >= until]
        until = max(until, draw.choice(events or [until]) + draw.choice([0, 0.5, -0.25, -4, 1 / 3, draw.random()]))
        keep = Keep(old.plan, until)
        same = _solve(data, draw.choice(REPLANNERS), keep, draw.choice([0, 0, 1]))
        assert same.figures["makespan"] <= old.figures["makespan"] + TOLERANCE, "a replan with no change has lost"
        tally["replans with no change"] += 1
        data = _disrupt(draw, times, data, keep, number)
        results = _by_every_method(draw, data, keep, tally)
        tally["replans"] += 1


def _solve(data, method, keep=None, stage_size=0):
    settings = {"workers": 1, "stage_size": stage_size} | ({"filter_width": 50} if method == "branch-bound" else {})
    limit = TimeLimit(_LIMITS.get(method, 5))
    return solvers.solve(solvers.parse_instance(data), method, settings=settings, stop=limit, keep=keep)


def _by_every_method(draw, data, keep, tally):
    """Each method on the whole call, and one in stages."""
    instance, methods = solvers.parse_instance(data), REPLANNERS if keep else METHODS
    optimum, results = best_without_conflicts(instance, keep), [_solve(data, method, keep) for method in methods]
    for result in results:
        assert (result.status is Status.INFEASIBLE) == (optimum == inf), f"{result.method} says {result.status}"
        assert result.status is not Status.UNKNOWN, result.message
    results.append(_solve(data, draw.choice(methods), keep, draw.randint(1, 2)))
    if optimum < inf and not any(job.known for job, _ in instance.jobs()):
        assert results[-1].plan, "stages have come to a dead end, though all jobs were known"
    for result in results:
        require_true(result, optimum, tally)
        if result.plan:
            _require_sums(instance, result)
        if keep and result.plan:
            _require_kept(result.plan, keep)
    require_methods_agree(results, tally)
    if len(data["agvs"]) == 1 and not keep and optimum < inf:
        _require_equality(instance, optimum, tally)
    return results


def _require_equality(instance, optimum, tally):
    """Without a time limit, the full model ends only when it has the best plan."""
    result = solvers.solve(instance, "cp-sat", settings={"workers": 1}, stop=TimeLimit(inf))
    assert abs(result.figures["makespan"] - optimum) <= TOLERANCE, f"{result.figures} for one AGV, not {optimum}"
    tally["optima where nothing can conflict"] += 1


def _require_sums(instance, result):
    """The figures are those that the chart's steps add up to."""
    by_machine, speed = steps(instance, result.plan), instance.layout.speed
    for figure, group, activity, scale in (
        ("crane_waiting", "quay crane", "wait", 1),
        ("empty_distance", "AGV", "drive empty", speed),
        ("loaded_distance", "AGV", "drive loaded", speed),
        ("conflict_delay", "AGV", "conflict", 1),
    ):
        total = scale * sum(seconds_of(row, activity) for (kind, _), row in by_machine.items() if kind == group)
        assert abs(result.figures[figure] - total) <= TOLERANCE, f"{figure} is {result.figures[figure]}, not {total}"


def _require_kept(plan, keep):
    trips = {trip.job: trip for trip in plan.jobs}
    for old_trip in (trip for trip in keep.plan.jobs if trip.job in trips):
        for event in ("quay_start", "yard_start"):
            before, time = getattr(old_trip, event), getattr(trips[old_trip.job], event)
            if before < keep.until:
                assert (time, trips[old_trip.job].agv) == (before, old_trip.agv), (
                    f"the {event} of {old_trip.job} has moved"
                )
            else:
                assert time >= keep.until - TOLERANCE, f"the {event} of {old_trip.job} has moved into the past"


def _draw_job(draw, times, name):
    return {
        "id": name,
        "type": draw.choice(["load", "discharge"]),
        "column": draw.randint(1, 4),
        "block": draw.choice(["B1", "B2"]),
        "quay_time": draw.choice(times),
        "yard_time": draw.choice(times),
        "switch_time": draw.choice([0, *times[-2:]]),
        "known": draw.choice([0, 0, 0, 0, 0, 3 * times[-1]]),
    }


def _draw_call(draw, times):
    land, sea = draw.choice(_LANES)
    places = [None, None, None, *([x, y] for x in (0, 30) for y in (land[-1], sea[0]))]
    agvs = [{"id": f"A{n}", "ready": draw.choice([0, *times]), "at": draw.choice(places)} for n in range(3)]
    agvs = agvs[: draw.choice([1, 2, 2, 2, 3])]
    cranes = [{"id": f"QC{q}", "ready": draw.choice([0, 0, times[-1]]), "jobs": []} for q in range(draw.randint(1, 3))]
    names = [f"c{n}" for n in range(draw.randint(2, 3 if len(agvs) == 3 else 4))]
    for name in names:
        draw.choice(cranes)["jobs"].append(_draw_job(draw, times, name))
    data = {
        "kind": "agv",
        "double_cycling": draw.random() < 0.4,
        "layout": {"columns": 4, "column_spacing": 10, "landside": land, "seaside": sea, "speed": draw.choice([1, 3])},
        "blocks": [{"id": "B1", "columns": [1, 2]}, {"id": "B2", "columns": [4, 4]}],
        "agvs": agvs,
        "quay_cranes": cranes,
    }
    jobs = {job["id"]: job for crane in cranes for job in crane["jobs"]}
    while True:
        orders = {side: [draw.sample(names, 2) for _ in range(draw.choice([0, 0, 1, 2]))] for side in ("quay", "yard")}
        # The rules let two handovers of no length swap within one instant, which the brute force does not try.
        ordered = data | {
            f"{side}_order": [pair for pair in pairs if any(jobs[name][f"{side}_time"] for name in pair)]
            for side, pairs in orders.items()
        }
        try:
            solvers.parse_instance(ordered)
        except InputError:  # a cycle
            continue
        return ordered


def _without(data, name):
    data = copy.deepcopy(data)
    for crane in data["quay_cranes"]:
        crane["jobs"] = [job for job in crane["jobs"] if job["id"] != name]
    return data | {side: [pair for pair in data[side] if name not in pair] for side in ("quay_order", "yard_order")}


def _disrupt(draw, times, data, keep, number):
    """Machines go out of service, an AGV joins, and jobs that are not begun come, go or change."""
    data, trips = copy.deepcopy(data), {trip.job: trip for trip in keep.plan.jobs}
    for field in ("agvs", "quay_cranes"):
        if draw.random() < 0.3:
            draw.choice(data[field])["ready"] = keep.until + draw.choice(times) + 1
    if draw.random() < 0.2 and len(data["agvs"]) < 2:
        data["agvs"].append({"id": f"new{number}", "ready": keep.until, "at": None})
    jobs = draw.choice(data["quay_cranes"])["jobs"]
    lifted = sum(trips[job["id"]].quay_start < keep.until for job in jobs)
    change, place = draw.choice(["add", "add", "cancel", "cancel", "slow", "none"]), draw.randint(lifted, len(jobs))
    if change == "add" and len(trips) < 4:
        jobs.insert(place, _draw_job(draw, times, f"n{number}"))
    elif change == "cancel" and place < len(jobs) and trips[jobs[place]["id"]].yard_start >= keep.until:
        return _without(data, jobs[place]["id"])
    elif change == "slow" and place < len(jobs):
        jobs[place]["quay_time"] = draw.choice(times)
    return data


def _require_relations(draw, data, result, tally):
    method = draw.choice(REPLANNERS)
    require_same_optimum(result, _solve(_mirrored(data), method), tally, "mirrored")
    scale = draw.choice([0.1, 7, 10 / 3])
    require_same_optimum(result, _solve(_scaled(data, scale), method), tally, "scaled", scale)
    dropped = draw.choice([{"double_cycling": False}, {"quay_order": []}, {"yard_order": []}])
    require_no_worse(_solve(data | dropped, method), result, tally, "without a rule")
    # Double cycling may need a job, and the job before one decides whether its switch time counts.
    if not data["double_cycling"]:
        last = draw.choice([crane["jobs"][-1]["id"] for crane in data["quay_cranes"] if crane["jobs"]])
        # A job also lets an AGV drive on before its next one is known.
        if not any(job["known"] for crane in data["quay_cranes"] for job in crane["jobs"]):
            require_no_worse(_solve(_without(data, last), method), result, tally, "without a job")


def _mirrored(data):
    data = copy.deepcopy(data)
    data["layout"] |= {side: [-y for y in data["layout"][side]] for side in ("landside", "seaside")}
    for block in data["blocks"]:
        block["columns"] = [5 - column for column in reversed(block["columns"])]
    for agv in (agv for agv in data["agvs"] if agv["at"]):
        agv["at"] = [30 - agv["at"][0], -agv["at"][1]]
    for job in (job for crane in data["quay_cranes"] for job in crane["jobs"]):
        job["column"] = 5 - job["column"]
    return data | {field: data[field][::-1] for field in ("agvs", "quay_cranes")}


def _scaled(data, scale):
    data = copy.deepcopy(data)
    data["layout"]["speed"] /= scale
    for machine in (*data["agvs"], *data["quay_cranes"]):
        machine["ready"] *= scale
        for job in machine.get("jobs", ()):
            job |= {field: job[field] * scale for field in ("quay_time", "yard_time", "switch_time", "known")}
    return data
