import copy
import random
from itertools import pairwise, permutations, product
from math import inf

import pytest

import solvers
from solvers import Cancel, InputError, PlanError, Status, TimeLimit
from solvers.loading.bounds import lower_bound
from solvers.loading.decode import DeadlockError, decode
from solvers.loading.figures import critical_chain, steps
from solvers.loading.methods.table import LOADING
from solvers.loading.problem import in_ticks

PATIENT = TimeLimit(120)
METHODS = [method.name for method in LOADING.methods]


def job(name, **fields):
    return {"id": name, "asc": "S1", "asc_time": 10, "drive_time": 5, "qc_time": 8} | fields


def loading(**changes):
    data = {
        "kind": "loading",
        "agvs": [{"id": "A1"}, {"id": "A2", "ready": 4}],
        "ascs": [{"id": "S1", "from_point": 2}],
        "quay_cranes": [{"id": "QC1", "to_point": 3, "jobs": [job("c1"), job("c2")]}],
    }
    return solvers.parse_instance(data | changes)


def random_loading(seed, jobs):
    draw = random.Random(seed)
    ascs = [{"id": f"S{s}", "from_point": draw.randint(1, 6)} for s in range(draw.randint(1, 3))]
    cranes = [{"id": f"QC{q}", "to_point": draw.randint(0, 6), "jobs": []} for q in range(draw.randint(1, 3))]
    for number in range(jobs):
        times = {name: draw.choice([0, 1, 2.5, 6, 11, 20]) for name in ("asc_time", "drive_time", "qc_time")}
        draw.choice(cranes)["jobs"].append(job(f"c{number}", asc=draw.choice(ascs)["id"], **times))
    agvs = [{"id": f"A{a}", "ready": draw.choice([0, 0, 7])} for a in range(draw.randint(1, 3))]
    return loading(agvs=agvs, ascs=ascs, quay_cranes=cranes)


def shortest_makespan(instance):
    """Every sequence on every AGV with every sequence on every ASC; it assumes nothing about assignment orders."""
    jobs = {job.id: (job, crane) for job, crane in instance.jobs()}
    way = {asc.id: asc.from_point for asc in instance.ascs}
    ways_to_drive = {
        tuple(tuple(name for name, carrier in zip(order, agvs, strict=True) if carrier == agv) for agv in instance.agvs)
        for order in permutations(jobs)
        for agvs in product(instance.agvs, repeat=len(jobs))
    }
    stacks = [permutations([name for name in jobs if jobs[name][0].asc == asc]) for asc in way]
    best = inf
    for drives, fetches in product(ways_to_drive, product(*stacks)):
        arcs = [(("handover", name), ("lift", name), job.drive_time) for name, (job, _) in jobs.items()]
        arcs += [(None, ("handover", name), job.asc_time) for name, (job, _) in jobs.items()]
        arcs += [
            (("lift", a.id), ("lift", b.id), a.qc_time)
            for crane in instance.quay_cranes
            for a, b in pairwise(crane.jobs)
        ]
        arcs += [
            (("handover", a), ("handover", b), jobs[b][0].asc_time)
            for sequence in fetches
            for a, b in pairwise(sequence)
        ]
        for agv, sequence in zip(instance.agvs, drives, strict=True):
            arcs += [(None, ("handover", name), agv.ready + way[jobs[name][0].asc]) for name in sequence]
            arcs += [
                (("lift", a), ("handover", b), jobs[a][1].to_point + way[jobs[b][0].asc]) for a, b in pairwise(sequence)
            ]
        times = {}
        for _ in range(2 * len(jobs) + 2):
            before = dict(times)
            for source, target, length in arcs:
                times[target] = max(times.get(target, 0), times.get(source, 0) + length)
            if times == before:
                best = min(best, max(times["lift", name] + job.qc_time for name, (job, _) in jobs.items()))
                break
    return best


@pytest.fixture
def no_root_bound(monkeypatch):
    monkeypatch.setattr("solvers.loading.methods.tail.lower_bound", lambda problem: 0)


def test_the_exact_methods_and_the_bound_against_exhaustive_search(no_root_bound):
    for seed in range(60):
        instance = random_loading(seed, jobs=4)
        expected, (problem, tick) = shortest_makespan(instance), in_ticks(instance)
        assert lower_bound(problem) * tick <= expected, seed
        for method in ("branch-bound", "cp-sat"):
            result = solvers.solve(instance, method, stop=PATIENT)
            assert (result.status, result.figures["makespan"]) == (Status.OPTIMAL, expected), (seed, method)


def test_they_agree_on_larger_calls_and_the_heuristics_never_beat_them():
    for seed in range(80):
        instance = random_loading(seed, jobs=8)
        exact = solvers.solve(instance, "branch-bound", settings={"node_limit": 0}, stop=PATIENT)
        for method in METHODS:
            result = solvers.solve(instance, method, stop=PATIENT)
            assert result.bound <= exact.bound == exact.figures["makespan"] <= result.figures["makespan"], (
                seed,
                method,
            )
            assert result.status is Status.OPTIMAL or method not in ("auto", "cp-sat"), (seed, method)


def test_an_order_that_deadlocks_is_detected():
    problem, _ = in_ticks(loading(agvs=[{"id": "A1"}]))
    with pytest.raises(DeadlockError, match="after 1 jobs"):
        decode(problem, [1, 0])


@pytest.mark.parametrize("method", METHODS)
def test_no_jobs_and_a_stop(method):
    assert solvers.solve(loading(quay_cranes=[]), method).figures == {"makespan": 0}
    (cancel := Cancel()).set()
    assert solvers.solve(solvers.generate("loading", {"agvs": 8}), method, stop=cancel).status is Status.FEASIBLE


def test_a_node_limit_ends_the_search_with_a_bound():
    result = solvers.solve(
        solvers.generate("loading", {"agvs": 8}), "branch-bound", settings={"node_limit": 500}, stop=PATIENT
    )
    assert result.status is Status.FEASIBLE
    assert result.bound < result.figures["makespan"]


def test_annealing_in_a_moving_window_improves_a_long_call():
    instance, cancel = solvers.generate("loading", {"jobs": 600, "agvs": 15}), Cancel()
    beam = solvers.solve(instance, "beam", stop=PATIENT).figures["makespan"]

    def note(progress):
        assert solvers.check(instance, progress.plan)["makespan"] == progress.value
        if progress.value < beam:
            cancel.set()

    assert solvers.solve(instance, stop=cancel | PATIENT, on_progress=note).figures["makespan"] < beam


def test_steps_do_not_overlap_and_the_critical_chain_spans_the_plan():
    instance = solvers.generate("loading", {"jobs": 60, "agvs": 9})
    result = solvers.solve(instance, "tail")
    assert all(a.end <= b.start for row in steps(instance, result.plan).values() for a, b in pairwise(row))
    assert critical_chain(instance, result.plan).total() == result.figures["makespan"]


PLAN = {
    "jobs": [
        {"job": "c1", "agv": "A1", "dispatch": 0, "asc_start": 0, "handover": 10, "lift": 15},
        {"job": "c2", "agv": "A2", "dispatch": 4, "asc_start": 10, "handover": 20, "lift": 25},
    ]
}


@pytest.mark.parametrize(
    ("index", "change", "rule"),
    [
        (1, {"job": "c1"}, "'c1' is planned 2 times"),
        (1, {"agv": "Z"}, "unknown AGV 'Z'"),
        (1, {"dispatch": 3}, "before A2 is ready"),
        (1, {"dispatch": 19}, "before A2 is at S1"),
        (1, {"asc_start": 11}, "before S1 has fetched it"),
        (1, {"asc_start": 9}, "ASC S1 begins job 'c2' before it is free"),
        (1, {"agv": "A1", "dispatch": 17}, "AGV A1 begins job 'c2' before it is free"),
        (0, {"lift": 14}, "before A1 is at QC1"),
        (0, {"lift": 18}, "QC1 lifts job 'c2' before it has finished"),
    ],
)
def test_the_checker_names_each_broken_rule(index, change, rule):
    assert solvers.check(loading(), PLAN) == {"makespan": 33}
    (plan := copy.deepcopy(PLAN))["jobs"][index].update(change)
    with pytest.raises(PlanError, match=rule):
        solvers.check(loading(), plan)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"agvs": []}, "agvs: there are no AGVs"),
        (
            {"quay_cranes": [{"id": "Q", "to_point": 1, "jobs": [job("c", asc="S9")]}]},
            "job 'c' is on an unknown ASC 'S9'",
        ),
        (
            {"quay_cranes": [{"id": "Q", "to_point": 1, "jobs": [job("c", qc_time=-1)]}]},
            "jobs[0].qc_time: must be greater",
        ),
        ({"quay_cranes": [{"id": "Q", "to_point": 1, "jobs": [job("c"), job("c")]}]}, "jobs[1].id: 'c' is used twice"),
    ],
)
def test_a_fault_is_named(changes, message):
    with pytest.raises(InputError) as error:
        loading(**changes)
    assert message in str(error.value)


def test_every_generated_loop_takes_equally_long():
    instance = solvers.generate("loading", {"agv_speed": 6}, seed=1)
    way = {asc.id: asc.from_point for asc in instance.ascs}
    assert len({way[job.asc] + job.drive_time + crane.to_point for job, crane in instance.jobs()}) == 1
