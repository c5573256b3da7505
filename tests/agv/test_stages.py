"""Stages know nothing of later jobs."""

import random

import pytest

import solvers
from solvers import Status, TimeLimit
from tests.agv.calls import job, transport
from tests.agv.test_dead_ends import possible_call

NEWS = 5000  # after all early jobs are done


def in_stages(instance, method="fcfs", size=2):
    return solvers.solve(instance, method, settings={"stage_size": size, "workers": 1}, stop=TimeLimit(600))


def draw_jobs(draw, prefix, known):
    job_types = draw.sample(["load", "discharge"] * 2, 4)
    return [
        job(f"{prefix}{n}", job_type, draw.randint(1, 4), draw.choice(["B1", "B2"]), draw.randint(5, 60), known=known)
        for n, job_type in enumerate(job_types)
    ]


@pytest.mark.parametrize("method", ["fcfs", "settf", "greedy", "branch-bound"])
@pytest.mark.parametrize("double_cycling", [False, True])
def test_later_jobs_do_not_change_earlier_stages(method, double_cycling):
    for seed in range(12):
        draw = random.Random(seed)
        early, beginnings = [draw_jobs(draw, prefix, 0) for prefix in "ab"], []
        for news in (NEWS, NEWS, 2 * NEWS, None):
            late = [draw_jobs(draw, prefix, news) if news else [] for prefix in "xyz"]
            lists = early[0] + late[0], late[2], early[1] + late[1]
            plan = in_stages(transport(*lists, agvs=4, double_cycling=double_cycling), method).plan
            beginnings.append([trip for trip in plan.jobs if trip.job[0] in "ab"])
            assert all(min(trip.quay_start, trip.yard_start) >= news for trip in plan.jobs if trip.job[0] in "xyz")
        assert beginnings[1:] == beginnings[:-1], seed


def test_a_known_job_does_not_wait_for_one_that_is_not():
    lists = [job("a"), job("b"), job("c")], [job("z", "load", 4, known=NEWS)]
    plan = in_stages(transport(*lists, double_cycling=True), size=1).plan
    assert [trip.job for trip in plan.jobs if trip.quay_start < NEWS] == ["a"]


def test_a_dead_end_that_only_foresight_avoids_is_said():
    """Both cranes can begin at once, after which the AGVs want one job of each type and never two loads."""
    late = [job(f"z{n}", job_type, known=NEWS) for n, job_type in enumerate(["load", "load", "discharge", "discharge"])]
    instance = transport([job("a"), *late], [job("b", "load", 4)], double_cycling=True)
    result = in_stages(instance)
    assert (result.status, result.message[:35]) == (Status.UNKNOWN, "The stages came to a dead end at z0")
    assert solvers.solve(instance, "fcfs").plan


@pytest.mark.parametrize("orders", ["", "quay_order", "yard_order"])
def test_no_dead_end_if_all_jobs_are_known(orders):
    for seed in range(6):
        assert in_stages(possible_call(seed, 100, orders), size=7).plan, seed


@pytest.mark.parametrize("agvs", [2, 5, 12])
def test_generated_calls_that_become_known_bit_by_bit(agvs):
    for seed in range(6):
        assert in_stages(solvers.generate("agv", {"agvs": agvs, "known_ahead": 200}, seed=seed), size=10).plan, seed
