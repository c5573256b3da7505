"""Tiny loadings with every feature, against a search through all sequences on the AGVs and the ASCs."""

import copy
import random
from functools import cache
from math import inf

import solvers
from solvers import InputError, Keep, TimeLimit
from solvers.loading.methods.table import LOADING
from tests.differential.relations import (
    TOLERANCE,
    require_methods_agree,
    require_no_worse,
    require_same_optimum,
    require_true,
)

METHODS = [method.name for method in LOADING.methods]
_TIMES = ([0, 1, 2, 6, 11, 20], [0, 0, 0, 5], [0, 0.1, 2.5, 10 / 3, 7, 12.25], [3, 4, 9, 15, 30])


def examine(seed, tally):
    draw = random.Random(seed)
    times = draw.choice(_TIMES)
    data = _draw_call(draw, times)
    results = _by_every_method(data, None, tally)
    _require_relations(draw, data, results, tally)
    old, until = draw.choice(results), 0
    for number in range(2):
        events = [time for trip in old.plan.jobs for time in (trip.dispatch, trip.handover, trip.lift) if time >= until]
        until = max(until, draw.choice(events or [until]) + draw.choice([0, 0.5, -0.25, 1 / 3]))
        keep = Keep(old.plan, until)
        same = _solve(data, draw.choice(METHODS), keep)
        assert same.figures["makespan"] <= old.figures["makespan"] + TOLERANCE, "a replan with no change has lost"
        tally["replans with no change"] += 1
        data = _disrupt(draw, times, data, keep, number)
        if _shortest(data, keep) == inf:
            _require_refusal(data, keep, tally)
            return
        results = _by_every_method(data, keep, tally)
        tally["replans"] += 1
        old = draw.choice(results)


def _solve(data, method, keep=None):
    limit = TimeLimit(0.01 if method == "auto" else 2)
    return solvers.solve(solvers.parse_instance(data), method, settings={"workers": 1}, stop=limit, keep=keep)


def _by_every_method(data, keep, tally):
    optimum, results = _shortest(data, keep), [_solve(data, method, keep) for method in METHODS]
    for result in results:
        require_true(result, optimum, tally)
        trips = {trip.job: trip for trip in result.plan.jobs}
        for old_trip in (trip for trip in keep.plan.jobs if trip.job in trips) if keep else ():
            for event in ("dispatch", "handover", "lift"):
                before, time = getattr(old_trip, event), getattr(trips[old_trip.job], event)
                assert time == before if before < keep.until else time >= keep.until - TOLERANCE, f"{event} has moved"
    require_methods_agree(results, tally)
    return results


def _require_refusal(data, keep, tally):
    try:
        _solve(data, "tail", keep)
    except InputError:
        tally["replans rightly refused"] += 1
    else:
        raise AssertionError("a replan that the brute force finds impossible has a plan")


def _draw_job(draw, times, name, ascs):
    lengths = {field: draw.choice(times) for field in ("asc_time", "drive_time", "qc_time")}
    return {"id": name, "asc": draw.choice(ascs)["id"], **lengths}


def _draw_call(draw, times):
    def machines(prefix, *fields):
        return [
            {"id": f"{prefix}{n}", "ready": draw.choice([0, 0, *times[-2:]])} | {f: draw.choice(times) for f in fields}
            for n in range(draw.choice([1, 2, 2, 3]))
        ]

    ascs, cranes = machines("S", "from_point"), [crane | {"jobs": []} for crane in machines("QC", "to_point")]
    for number in range(draw.randint(2, 5)):
        draw.choice(cranes)["jobs"].append(_draw_job(draw, times, f"c{number}", ascs))
    return {"kind": "loading", "agvs": machines("A"), "ascs": ascs, "quay_cranes": cranes}


def _disrupt(draw, times, data, keep, number):
    """Machines go out of service, an AGV joins, and jobs that are not begun come, go or change."""
    data, trips = copy.deepcopy(data), {trip.job: trip for trip in keep.plan.jobs}
    for field in ("agvs", "ascs", "quay_cranes"):
        if draw.random() < 0.3:
            draw.choice(data[field])["ready"] = keep.until + draw.choice(times) + 1
    if draw.random() < 0.2 and len(data["agvs"]) < 3:
        data["agvs"].append({"id": f"new{number}", "ready": keep.until})
    jobs = draw.choice(data["quay_cranes"])["jobs"]
    lifted = sum(trips[job["id"]].lift < keep.until for job in jobs)
    change, place = draw.choice(["add", "add", "cancel", "slow", "none"]), draw.randint(lifted, len(jobs))
    if change == "add" and len(trips) < 5:
        jobs.insert(place, _draw_job(draw, times, f"n{number}", data["ascs"]))
    elif change == "cancel" and place < len(jobs) and trips[jobs[place]["id"]].handover >= keep.until:
        del jobs[place]
    elif change == "slow" and place < len(jobs):
        jobs[place]["qc_time"] = draw.choice(times)
    return data


def _require_relations(draw, data, results, tally):
    exact, method = results[METHODS.index("branch-bound")], draw.choice(METHODS)
    mirrored = data | {field: data[field][::-1] for field in ("agvs", "ascs", "quay_cranes")}
    require_same_optimum(exact, _solve(mirrored, method), tally, "mirrored")
    scale = draw.choice([0.1, 7, 1000 / 3])
    require_same_optimum(exact, _solve(_scaled(data, scale), method), tally, "scaled", scale)
    fewer, freer = copy.deepcopy(data), copy.deepcopy(data)
    jobs = draw.choice([crane["jobs"] for crane in fewer["quay_cranes"] if crane["jobs"]])
    del jobs[draw.randrange(len(jobs))]
    require_no_worse(_solve(fewer, method), exact, tally, "without a job")
    for machine in freer[draw.choice(["agvs", "ascs", "quay_cranes"])]:
        machine["ready"] = 0
    require_no_worse(_solve(freer, method), exact, tally, "without a rule")


def _scaled(part, scale):
    if isinstance(part, dict):
        return {key: _scaled(value, scale) for key, value in part.items()}
    if isinstance(part, list):
        return [_scaled(value, scale) for value in part]
    return part if isinstance(part, str) else part * scale


def _shortest(data, keep):
    """Handovers and lifts happen one by one, in any order and on any AGV. Infinite if there is no plan.

    A trip that has set off keeps its AGV and its place at its ASC. An ASC puts back what it holds to fetch another.
    """
    now, old = (keep.until, {trip.job: trip for trip in keep.plan.jobs}) if keep else (0, {})
    cranes, agvs, ascs = data["quay_cranes"], data["agvs"], data["ascs"]
    jobs = {job["id"]: job for crane in cranes for job in crane["jobs"]}
    asc_of = {name: [asc["id"] for asc in ascs].index(job["asc"]) for name, job in jobs.items()}
    begun = {name: trip for name, trip in old.items() if name in jobs and trip.dispatch < now}
    held = {
        asc_of[name]: name
        for name, trip in old.items()
        if name in jobs
        and trip.asc_start < now <= trip.handover
        and (name in begun or ascs[asc_of[name]]["ready"] <= now)
    }
    fleet = {agv["id"]: (max(now, agv["ready"]), "", None) for agv in agvs}  # free from, job, arrival at the quay
    quays = []  # free from, jobs lifted
    for crane in cranes:
        free, lifted = 0, 0
        for job in (job for job in crane["jobs"] if job["id"] in begun):
            trip = begun[job["id"]]
            if trip.lift < now:
                free, lifted = trip.lift + job["qc_time"], lifted + 1
                fleet[trip.agv] = (max(fleet[trip.agv][0], trip.lift + crane["to_point"]), *fleet[trip.agv][1:])
            else:
                arrival = trip.handover + job["drive_time"] if trip.handover < now else None
                fleet[trip.agv] = (fleet[trip.agv][0], job["id"], arrival)
        quays.append((free, lifted))

    def fetches(fleet, stacks, left):
        coming = [name for _, name, arrival in fleet if name and arrival is None]
        first = min(coming, key=lambda name: (begun[name].handover, begun[name].asc_start), default=None)
        for a, (free, carried, _) in enumerate(fleet):
            if carried != (first or ""):
                continue
            for name in [first] if first else left:
                s, job = asc_of[name], jobs[name]
                begin = max(now, ascs[s]["ready"], stacks[s] or 0)
                if stacks[s] is None and s in held:
                    begin = old[name].asc_start if held[s] == name else begin + jobs[held[s]]["asc_time"]
                there = (begun[name].dispatch if first else free) + ascs[s]["from_point"]
                handover = max(now, there, begin + job["asc_time"])
                after = _with(fleet, a, (free, name, handover + job["drive_time"]))
                yield tuple(sorted(after)), _with(stacks, s, handover), left - {name}

    @cache
    def finish(fleet, stacks, left, quays):
        for a, (free, name, arrival) in enumerate(fleet):  # a lift whose turn has come takes nothing from others
            for q, (crane, (quay_free, lifted)) in enumerate(zip(cranes, quays, strict=True)):
                if arrival is not None and crane["jobs"][lifted : lifted + 1] == [jobs[name]]:
                    lift = max(now, arrival, quay_free, crane["ready"])
                    after = _with(fleet, a, (max(free, lift + crane["to_point"]), "", None))
                    return finish(after, stacks, left, _with(quays, q, (lift + jobs[name]["qc_time"], lifted + 1)))
        if not left and not any(name for _, name, _ in fleet):
            return max(free for free, _ in quays)
        return min((finish(*state, quays) for state in fetches(fleet, stacks, left)), default=inf)

    return finish(tuple(fleet.values()), (None,) * len(ascs), frozenset(jobs.keys() - begun), tuple(quays))


def _with(row, index, value):
    return (*row[:index], value, *row[index + 1 :])
