"""Each rule, broken once, and each fault of an instance."""

import pytest

import solvers
from tests.yard.blocks import block, block_data, box, out

JOBS = [out("a", approach=50), {"id": "in", "carrier": "truck"}]
BOXES = [box("a"), box("b", tier=2)]


def spoil(system, change):
    """Checks a plan after `change` has edited it."""
    instance = block(JOBS, BOXES, system, bays=20)
    plan = solvers.solve(instance, "fifo").plan.to_dict()
    change(plan, {move["job"]: move for move in plan["jobs"]})
    solvers.check(instance, plan)


def drive_to(crane, x, y=None):
    """After all work the crane drives to x."""

    def change(plan, moves):
        time, last_x, last_y = plan["paths"][crane][-1]
        plan["paths"][crane] += [[time + 500, last_x, y or last_y], [time + 900, x, y or last_y]]

    return change


@pytest.mark.parametrize(
    ("system", "change", "words"),
    [
        ("single", lambda plan, moves: plan["jobs"].remove(moves["in"]), "'in' is planned 0 times"),
        ("single", lambda plan, moves: plan["jobs"].remove(moves["R1"]), "does not find its container"),
        ("single", lambda plan, moves: moves["in"].update(to=[30, 1.4]), "there is no stack"),
        ("single", lambda plan, moves: moves["in"].update({"from": [0, 0.7]}), "not handed over in a truck lane"),
        ("single", lambda plan, moves: moves["in"].update(set=moves["in"]["set"] - 1), "cannot be ready"),
        ("single", lambda plan, moves: moves["in"].update(due=1e6), "wrong due date"),
        ("single", lambda plan, moves: moves["R1"].update(after=["in"]), "picked before"),
        ("single", lambda plan, moves: plan["paths"].update(C=[[0, 50, 1]]), "does not stand in place"),
        ("single", lambda plan, moves: plan["paths"]["C"].append([plan["paths"]["C"][-1][0], 99, 1]), "too fast"),
        ("single", lambda plan, moves: plan["jobs"].append(moves["R1"]), "'R1' is planned 2 times"),
        ("single", lambda plan, moves: moves["in"].update(crane="Z"), "unknown crane 'Z'"),
        ("single", lambda plan, moves: moves["in"].update(set=0), "set down before it is picked up"),
        ("single", drive_to("C", 200), "leaves its rail"),
        ("twin", drive_to("W", 170), "W and L collide"),
        ("trmg", lambda plan, moves: [drive_to("O", x, 1)(plan, moves) for x in (0, 170)], "pass without"),
    ],
)
def test_a_broken_rule_is_named(system, change, words):
    with pytest.raises(solvers.PlanError, match=words):
        spoil(system, change)


@pytest.mark.parametrize(
    ("containers", "job", "words"),
    [
        ([box("low", 3)], {}, "sets its container on the full stack at bay 3"),
        ([box("long", 3, size=40)], {}, "mixes sizes at bay 3"),
        ([], {"size": 40, "bay": None, "row": None}, "mixes sizes at bay 3"),
        ([], {"bay": 4}, "not where it belongs"),
        ([], {"row": 2}, "not where it belongs"),
    ],
)
def test_a_place_that_does_not_take_the_container_is_named(containers, job, words):
    planned = {"id": "in", "bay": 3, "row": 1}
    plan = solvers.solve(block([planned], tiers=1), "fifo").plan
    with pytest.raises(solvers.PlanError, match=words):
        solvers.check(block([planned | job], containers, tiers=1), plan)


def test_a_lane_needs_time_to_swap_its_vehicles():
    def one_lane(swap_time):
        return block([{"id": "x"}, {"id": "y"}], block={"bays": 6, "vessel_lanes": 1, "swap_time": swap_time})

    plan = solvers.solve(one_lane(0), "fifo").plan
    with pytest.raises(solvers.PlanError, match="job 'y' cannot be in its lane so soon after that of job 'x'"):
        solvers.check(one_lane(600), plan)


def test_a_handover_needs_its_vehicle():
    plan = solvers.solve(block([out("a", due=1)], [box("a")]), "fifo").plan
    with pytest.raises(solvers.PlanError, match="before its vehicle"):
        solvers.check(block([out("a", due=1, approach=500)], [box("a")]), plan)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (block_data([out("z")]), r"jobs\[0\].container: job 'out z': container 'z' is not in the block"),
        (block_data([{"id": "a"}], [box("a")]), "'a' is already in the block"),
        (block_data([{"id": "x", "bay": 7}]), "no crane can reach bay 7"),
        (
            block_data([out("a")], [box("a", 6)], "twin", clearance=30),
            "no crane can reach both bay 6 and the vessel lanes",
        ),
        (block_data([], [box("a", tier=2)]), "'a' has nothing under it"),
        (block_data([], [box("a", size=40), box("b", 2)]), "'b' is in the place of 'a'"),
        (block_data([], [box("a", 2, size=40)]), "needs an odd bay"),
        (block_data([], system="drmg", passing_lane=2), "beside the stacks"),
        (block_data([], system="trmg", clearance=40), "need 120 m of rail"),
    ],
)
def test_a_fault_is_named(data, words):
    with pytest.raises(solvers.InputError, match=words):
        solvers.parse_instance(data)
