"""The checker on a plan written by hand, and on each way of spoiling it."""

import copy

import pytest

import solvers
from solvers import PlanError
from tests.quay.calls import call, call_data


def work(crane, task, moves, start, end):
    return {"crane": crane, "task": task, "moves": moves, "start": start, "end": end}


PLAN = {
    "work": [work("A", "a", 2, 0, 4), work("A", "b", 3, 6, 12), work("A", "c", 1, 12, 14), work("B", "d", 2, 1, 5)],
    "paths": {"A": [[0, 1], [4, 1], [6, 3]], "B": [[0, 5], [1, 6]]},
}


def changed(index=None, paths=None, more=(), **fields):
    plan = copy.deepcopy(PLAN)
    if index is not None:
        plan["work"][index].update(fields)
    plan["work"] += more
    plan["paths"].update(paths or {})
    return plan


def with_crane(index, **fields):
    cranes = call_data()["cranes"]
    cranes[index].update(fields)
    return call(cranes=cranes)


def test_a_valid_plan_gets_its_figures():
    assert solvers.check(call(), PLAN, {"direction": "up"}) == {"makespan": 14, "energy": 0}


def test_idle_energy_either_way():
    instance = with_crane(1, idle_power=2)
    late = changed(3, start=4, end=8)
    assert solvers.check(instance, late)["energy"] == 8
    assert solvers.check(instance, late, {"idle_from": "first-task"})["energy"] == 2


@pytest.mark.parametrize(
    ("instance", "plan", "rule"),
    [
        (call(), changed(0, crane="Z"), "unknown crane 'Z'"),
        (call(), changed(0, task="z"), "unknown task 'z'"),
        (call(), changed(paths={"B": []}), "B has no path"),
        (call(), changed(0, end=3), "takes 3 s, but needs 4 s"),
        (call(), changed(0, moves=1, end=2), "has 2 moves, but 1 are planned"),
        (call(), changed(0, moves=1.5, end=3), "not a whole number"),
        (call(), changed(0, moves=1, end=2, more=[work("A", "a", 1, 2, 4)]), "is split"),
        (call(), changed(2, start=11, end=13), "previous work"),
        (
            call(),
            changed(1, start=8, end=14)
            | {"work": [*PLAN["work"][::3], work("A", "c", 1, 6, 8), work("A", "b", 3, 8, 14)]},
            "before task 'b'",
        ),
        (call(), changed(paths={"A": [[0, 1], [4, 1], [5, 3]]}), "too fast"),
        (call(), changed(paths={"A": [[0, 1], [4, 1], [3, 1], [6, 3]]}), "back in time"),
        (call(), changed(paths={"A": [[0, 1], [3, 1], [6, 3]]}), "does not stand at bay 1"),
        (call(), changed(paths={"B": [[0, 6]]}), "start bay"),
        (call(), changed(paths={"B": [[0, 5], [1, 6], [5, 6], [6, 7]]}), "leaves the rail"),
        (call(), changed(paths={"B": [[0, 5], [1, 6], [5, 6], [7, 4]]}), "safety margin"),
        (call(apart=[["a", "d"]]), PLAN, "kept apart"),
        (with_crane(0, ready=1), PLAN, "is ready"),
        (with_crane(0, breaks=[[7, 8]]), PLAN, "runs into a break"),
        (with_crane(0, breaks=[[4, 5]]), PLAN, "travels during its break"),
        (call(tasks=[task | {"crane": "A"} for task in call_data()["tasks"]]), PLAN, "pinned to A"),
    ],
)
def test_each_broken_rule_is_named(instance, plan, rule):
    with pytest.raises(PlanError, match=rule):
        solvers.check(instance, plan)


def test_the_direction_is_held_against_the_plan():
    with pytest.raises(PlanError, match="out of turn for direction=down"):
        solvers.check(call(), PLAN, {"direction": "down"})


def test_a_break_may_interrupt_a_whole_task():
    plan = changed(3, moves=1, end=3, more=[work("B", "d", 1, 8, 10)])
    assert solvers.check(with_crane(1, breaks=[[3, 8]]), plan)["makespan"] == 14
