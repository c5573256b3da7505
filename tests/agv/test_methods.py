"""Every method against the checker, and bounds and dead ends against exhaustive search."""

import math
import random
from itertools import pairwise, permutations

import pytest
from hypothesis import given, settings

import solvers
from solvers import Status, TimeLimit
from solvers.agv.methods.table import AGV
from tests.agv.calls import best_without_conflicts, job, of_types, transport, transports

METHODS = [method.name for method in AGV.methods]


def solve(instance, method="auto", seconds=0.05, **chosen):
    return solvers.solve(instance, method, settings={"workers": 1} | chosen, stop=TimeLimit(seconds))


@settings(max_examples=60)
@given(transports(most_jobs=3))
def test_bounds_and_verdicts_agree_with_exhaustive_search(instance):
    least = best_without_conflicts(instance)
    for method in METHODS:
        result = solve(instance, method, 20 if method == "cp-sat" else 0.02)
        assert (result.status is Status.INFEASIBLE) == (least == math.inf)
        if result.status is not Status.INFEASIBLE:
            assert result.bound - 1e-6 <= least <= result.figures["makespan"] + 1e-6


@settings(max_examples=25)
@given(transports(most_jobs=4, most_agvs=1))
def test_the_model_finds_the_optimum_where_nothing_can_conflict(instance):
    result = solve(instance, "cp-sat", 20)
    assert result.figures.get("makespan", math.inf) == pytest.approx(best_without_conflicts(instance))


@settings(max_examples=40)
@given(transports(most_jobs=9, most_agvs=4))
def test_all_methods_agree_on_whether_there_is_a_plan_in_stages_or_not(instance):
    whole, staged = ([solve(instance, method, 0.02, stage_size=size) for method in METHODS] for size in (0, 2))
    assert len({result.status is Status.INFEASIBLE for result in whole + staged}) == 1
    assert Status.UNKNOWN not in {result.status for result in whole}
    for result in (result for result in staged if result.status is Status.UNKNOWN):
        assert result.message.startswith("The stages came to a dead end")
        assert any(row.known for row, _ in instance.jobs())


def test_conflicts_cost_time_and_the_full_model_finds_the_least():
    """Three AGVs must take turns on the only column to the yard."""
    layout = {"columns": 1, "column_spacing": 10, "landside": [0], "seaside": [30, 31, 32], "speed": 1}
    times = (5, 40, 20)
    lists = [[job(f"c{time}", yard_time=time)] for time in times]
    instance = transport(*lists, agvs=3, layout=layout, blocks=[{"id": "B1", "columns": [1, 1]}])
    least = min(
        max(10 + way + time for way, time in zip((30, 60, 90), order, strict=True)) for order in permutations(times)
    )
    result = solve(instance, "cp-sat", 20)
    assert (result.figures["makespan"], result.status) == (least, Status.FEASIBLE)


def can_alternate(patterns, fleet):
    reached = {((0,) * len(patterns), 0, 0, 0)}
    for _ in range(sum(map(len, patterns))):
        reached = {
            ((*at[:q], at[q] + 1, *at[q + 1 :]), new, min(low, new), max(high, new))
            for at, level, low, high in reached
            for q, text in enumerate(patterns)
            if at[q] < len(text)
            and max(high, new := level + (1 if text[at[q]] == "d" else -1)) - min(low, new) <= fleet
        }
    return bool(reached)


@pytest.mark.parametrize("seed", range(30))
def test_no_dead_end_on_a_feasible_call(seed):
    draw = random.Random(seed)
    job_types = "".join(draw.sample(["dd", "ll", "d", "l", "ddd", "lll"] * 2, 12))
    patterns, fleet = (job_types[:7], job_types[7:15], job_types[15:]), draw.randint(2, 4)
    for method in ("fcfs", "settf", "greedy", "branch-bound", "auto"):
        assert (solve(of_types(*patterns, agvs=fleet), method).plan is not None) == can_alternate(patterns, fleet)


@pytest.mark.parametrize(
    ("patterns", "words"), [(("dddl", "dd"), "differ by at most one"), (("dddlll",), "too many of one sort")]
)
def test_impossible_double_cycling_says_why(patterns, words):
    result = solve(of_types(*patterns))
    assert (result.status, words in result.message) == (Status.INFEASIBLE, True)
    assert solve(of_types(*patterns, double_cycling=False)).plan


def test_a_yard_order_against_the_crane_needs_a_second_agv():
    jobs = [job("a", "load"), job("b", "load")]
    assert "yard orders" in solve(transport(jobs, agvs=1, yard_order=[["b", "a"]])).message
    assert solve(transport(jobs, agvs=2, yard_order=[["b", "a"]])).plan


@pytest.mark.parametrize("changes", [{"loads": 1}, {"loads": 0}, {"loads": 0.8}, {"storage": "far", "agvs": 1}])
def test_generated_calls_of_any_mix(changes):
    instance = solvers.generate("agv", {"jobs": 40, "agvs": 5} | changes)
    assert solve(instance).figures["makespan"] <= solve(instance, "fcfs").figures["makespan"]


def test_an_awkward_speed_is_rounded_within_the_checkers_slack():
    data = solvers.generate("agv", {"jobs": 30, "agvs": 8}).to_dict()
    data["layout"] |= {"speed": math.pi, "column_spacing": math.e}
    plan = solve(solvers.parse_instance(data), "fcfs").plan
    legs = [(a, b) for path in plan.paths.values() for a, b in pairwise(path) if a[1:] != b[1:]]
    assert 0 < max(abs(b[0] - a[0] - math.dist(a[1:], b[1:]) / math.pi) for a, b in legs) <= 1.1e-5


def test_routes_keep_clear_of_a_service_on_columns_too():
    instance = solvers.generate("agv", {"jobs": 120, "agvs": 20})
    plan, jobs = solve(instance, "fcfs").plan, {row.id: row for row, _ in instance.jobs()}
    legs = [(agv, a, b) for agv, path in plan.paths.items() for a, b in pairwise(path) if a[2] != b[2]]
    for trip in plan.jobs:
        _, x, y = [point for point in plan.paths[trip.agv] if point[0] <= trip.quay_start][-1]
        for _, a, b in (leg for leg in legs if leg[1][1] == x and leg[1][2] != y):
            if min(a[2], b[2]) <= y <= max(a[2], b[2]):
                assert not 0 < a[0] + abs(y - a[2]) / 4 - trip.quay_start < jobs[trip.job].quay_time


def test_a_call_without_jobs():
    assert solve(transport([])).figures["makespan"] == 0
