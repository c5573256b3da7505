"""Replans whose bound has to hold for the old plan, and first plans that come too late."""

import pytest

import solvers
from solvers import Keep, Status, TimeLimit
from tests.agv.calls import job, transport

THIRDS = {"columns": 4, "column_spacing": 10, "landside": [0], "seaside": [20], "speed": 3}


@pytest.mark.parametrize("ready", [0, 0.123456789])
def test_rounding_does_not_add_up_along_the_jobs(ready):
    jobs = [job(f"c{n}") for n in range(30)]
    old = solvers.solve(transport(jobs, agvs=1, layout=THIRDS), "fcfs")
    later = transport(jobs, agvs=[{"id": "A1", "ready": ready}], layout=THIRDS)
    new = solvers.solve(later, "fcfs", keep=Keep(old.plan, 1.23456789))
    assert new.figures["makespan"] == pytest.approx(30 * 15 + 59 * 20 / 3, abs=1e-5)
    assert new.bound <= new.figures["makespan"] and not new.message


def test_a_job_under_way_does_not_wait_to_be_known():
    old = solvers.solve(transport([job("a")], agvs=1), "fcfs")
    new = solvers.solve(transport([job("a", known=500)], agvs=1), "fcfs", keep=Keep(old.plan, 5))
    assert (new.figures["makespan"], new.bound) == (35, 35)


def test_a_drive_for_a_cancelled_job_outlasts_a_second_replan():
    fleet = [{"id": "A1", "at": [0, 0]}]
    old = solvers.solve(transport([job("a")], agvs=fleet), "fcfs")
    once = solvers.solve(transport([], agvs=fleet), "fcfs", keep=Keep(old.plan, 5))
    twice = solvers.solve(transport([job("b")], agvs=fleet), "fcfs", keep=Keep(once.plan, 100))
    assert twice.plan.paths["A1"][:2] == ((0, 0, 0), (30, 0, 30))
    assert twice.figures["makespan"] == 135


def test_a_limit_too_short_for_a_first_plan_is_said():
    result = solvers.solve(solvers.generate("agv", {"jobs": 20_000}), stop=TimeLimit(0))
    assert (result.status, result.message[:25]) == (Status.UNKNOWN, "There was too little time")


def test_a_drive_for_a_cancelled_job_and_the_next_one_are_one_run():
    jobs, agvs = [job("a", column=2), job("b", column=4)], [{"id": "A1", "at": [0, 20]}]
    old = solvers.solve(transport(jobs, agvs=agvs, layout=THIRDS), "fcfs")
    new = solvers.solve(transport(jobs[1:], agvs=agvs, layout=THIRDS), "fcfs", keep=Keep(old.plan, 1))
    assert new.plan.paths["A1"][:2] == ((0, 0, 20), (10, 30, 20))
