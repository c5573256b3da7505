"""Cranes that leave early for another ship, and the sweep that knows of them and of breaks."""

import random

import pytest

import solvers
from solvers import PlanError, Status, TimeLimit, UnsupportedError
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.quay.methods.auto.sweep import SweepSearch
from solvers.quay.methods.incumbent import QuayIncumbent
from solvers.quay.problem import prepare
from solvers.quay.reach import why_infeasible
from solvers.quay.replanning.frozen_schedule import freeze
from tests.differential import quay_brute_force, quay_calls
from tests.quay.calls import call


def leaving(first, second):
    """Two cranes, and 30 moves of 60 s in each of four bays."""
    cranes = [{"id": "A", "bay": 1, "travel": 0, "until": first}, {"id": "B", "bay": 5, "travel": 0, "until": second}]
    tasks = [{"id": f"t{bay}", "bay": bay, "moves": 30, "time": 1800, "energy": 1} for bay in (1, 3, 5, 7)]
    return call(bays=7, rail=None, cranes=cranes, tasks=tasks)


def solve(instance, method="auto", **settings):
    return solvers.solve(instance, method, settings=settings, stop=TimeLimit(20))


@pytest.mark.parametrize(("split", "makespan"), [(False, 5400), (True, 4500)])
def test_the_others_take_the_work_of_a_crane_that_leaves(split, makespan):
    result = solve(leaving(None, 2700), split=split)
    assert (result.figures["makespan"], result.status) == (makespan, Status.OPTIMAL)
    assert result.plan.work_of("B")[-1].end <= 2700


def test_the_checker_refuses_work_after_that():
    with pytest.raises(PlanError, match="on B ends at 3600, after the crane has left at 2700"):
        solvers.check(leaving(None, 2700), solve(leaving(None, None)).plan)


def test_cranes_that_all_leave_too_soon_are_named():
    result = solve(leaving(3600, 1800), split=True)
    assert result.status is Status.INFEASIBLE
    assert "before the cranes leave: A after 1 h, B after 0.5 h" in result.message


def test_other_methods_say_that_they_cannot():
    with pytest.raises(UnsupportedError, match="B leaves early"):
        solve(leaving(None, 2700), "branch-bound")
    assert "Use auto" in solve(leaving(None, 2700), "balance").message


@pytest.mark.parametrize("seed", range(150))
def test_the_sweep_alone_never_proves_more_than_exhaustive_search_finds(seed):
    draw = random.Random(seed)
    data, rules = quay_calls.draw_call(draw)
    start = draw.uniform(0.1, 1) * max(quay_brute_force.move_time(task, 0) for task in data["tasks"])
    for crane in data["cranes"] if seed % 2 else data["cranes"][-1:]:
        quay_calls.add_break(crane, start, 2 * start)
    instance = solvers.parse_instance(data)
    if why_infeasible(instance):
        return
    problem = prepare(instance, rules["split"], freeze(instance, None, rules["split"]))
    best = QuayIncumbent(problem, "up", Run(TimeLimit(20)))
    SweepSearch(problem, best).run(Halt())
    optimum = quay_brute_force.shortest(data, rules | {"direction": "up"}, quay_brute_force.at_the_start(data))
    assert problem.seconds(best.proven_bound) <= optimum + 1e-3
