"""Among plans that tie, `auto` takes the one that suffers least from a breakdown."""

import numpy as np
import pytest

import solvers
from portapp.kinds.quay.breakdowns import with_break
from solvers import Keep, TimeLimit
from solvers.quay.methods.tidy.breakdowns import Breakdowns
from solvers.quay.problem import Piece, prepare
from tests.quay.calls import call

HOUR = 3600


def two_zones(hours, starts):
    """Two cranes with ten hours of work each, far apart. Travel takes no time, so that the directions tie."""
    cranes = [{"id": name, "bay": bay, "travel": 0} for name, bay in zip("AB", starts, strict=True)]
    tasks = [{"id": f"t{bay}", "bay": bay, "moves": 10 * time, "time": time * HOUR} for bay, time in hours.items()]
    return call(bays=20, rail=None, cranes=cranes, tasks=tasks)


HEAVY_LOW = {1: 8, 4: 1, 7: 1, 14: 8, 17: 1, 20: 1}
HEAVY_HIGH = {21 - bay: time for bay, time in HEAVY_LOW.items()}


def first_bays(instance, plan):
    bays = {task.id: task.bay for task in instance.tasks}
    return [bays[plan.work_of(crane.id)[0].task] for crane in instance.cranes]


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize(
    ("hours", "starts", "heavy"),
    [
        (HEAVY_LOW, (4, 17), [1, 14]),
        (HEAVY_HIGH, (4, 17), [7, 20]),
        (HEAVY_LOW, (7, 20), [1, 14]),  # although that takes more travel
        (HEAVY_HIGH, (1, 14), [7, 20]),
    ],
)
def test_the_heavy_bays_go_first(hours, starts, heavy, split):
    instance = two_zones(hours, starts)
    result = solvers.solve(instance, settings={"split": split}, stop=TimeLimit(5))
    assert result.status.value == "optimal"
    assert result.figures["makespan"] == pytest.approx(10 * HOUR)
    assert first_bays(instance, result.plan) == heavy


def test_no_time_is_given_up_for_it():
    instance = two_zones(HEAVY_LOW, (7, 20))
    instance = instance.revised(cranes=[crane.revised(travel=1) for crane in instance.cranes])
    result = solvers.solve(instance, stop=TimeLimit(5))
    assert (result.figures["makespan"], first_bays(instance, result.plan)) == (10 * HOUR + 6, [7, 20])


def test_a_replan_keeps_its_direction():
    instance = two_zones(HEAVY_LOW, (7, 20))
    down = solvers.solve(instance, settings={"direction": "down"}, stop=TimeLimit(5))
    slower = instance.revised(tasks=[task.revised(time=task.time * 1.5) for task in instance.tasks])
    result = solvers.solve(slower, keep=Keep(down.plan, 0), stop=TimeLimit(5))
    assert first_bays(instance, result.plan) == [7, 20]


@pytest.mark.parametrize(("direction", "hours_lost"), [("up", 0.5), ("down", 1)])
def test_the_estimate_is_what_a_replan_loses(direction, hours_lost):
    instance = two_zones(HEAVY_LOW, (4, 17))
    old = solvers.solve(instance, settings={"direction": direction, "split": True}, stop=TimeLimit(5))
    tasks = [task.id for task in instance.tasks]
    work = sorted(old.plan.work, key=lambda piece: piece.start)
    order = [Piece(tasks.index(piece.task), "AB".index(piece.crane), int(piece.moves)) for piece in work]
    delays = Breakdowns(prepare(instance, split=True), order).delays(np.array([3.0 * HOUR]), HOUR)
    assert delays[0, 0] == pytest.approx(hours_lost * HOUR)

    broken = instance.revised(cranes=[with_break(instance.cranes[0], 3 * HOUR, 4 * HOUR), instance.cranes[1]])
    rules = {"split": True, "direction": "free"}
    new = solvers.solve(broken, settings=rules, keep=Keep(old.plan, 3 * HOUR), stop=TimeLimit(0.5))
    assert new.figures["makespan"] == pytest.approx((10 + hours_lost) * HOUR, abs=0.1 * HOUR)
