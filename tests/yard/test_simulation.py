"""Every run against the checker, which replays the stacks; and the search against full enumeration."""

import math
import pickle
from collections import Counter
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solvers
from solvers import Cancel, Status, TimeLimit
from solvers.api import KINDS
from solvers.core.stop import When
from solvers.yard.model import YardPlan
from solvers.yard.replay import lifts
from tests.differential.yard import solve_with_enumeration
from tests.yard.blocks import block, blocks, box, out

METHODS = [method.name for method in KINDS["yard"].methods]


def solve(instance, method="auto", seconds=1000, **chosen):
    return solvers.solve(instance, method, settings=chosen, stop=TimeLimit(seconds))


@settings(max_examples=80)
@given(blocks(), st.integers(2, 7))
def test_no_collision_no_deadlock_and_no_container_lost(instance, detail):
    searches = {"branch-bound": {"lookahead": 4, "detail": detail}, "auto": {"lookahead": 6}}
    for method in METHODS:
        result = solve(instance, method, **searches.get(method, {}))
        assert result.status is Status.FEASIBLE, result.message
        done = {lift.job.id: lift.box for lift in lifts(instance, result.plan) if lift.job}
        assert done == {job.id: job.box for job in instance.jobs}


@settings(max_examples=40)
@given(blocks(most_jobs=12), st.integers(2, 7), st.sampled_from([0, 0.5, 3]))
def test_the_search_equals_full_enumeration(instance, detail, depth):
    solve(block([{"id": "x"}]), "fifo")  # compiles
    from solvers.yard.methods.scheduler import Scheduler

    search = Scheduler.solve
    costs = []

    def both(scheduler, yard, root, deadline):
        enumerated = search(scheduler, yard, root, math.inf, pruned=False)
        decision = search(scheduler, yard, root, math.inf)
        costs.append((decision.cost, enumerated.cost))
        return decision

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Scheduler, "solve", both)
        solve(instance, lookahead=6, detail=detail, search_depth=depth)
    assert costs
    assert [found for found, _ in costs] == pytest.approx([least for _, least in costs], abs=1e-5)


def test_one_cycle_by_hand():
    """From the middle of the block to the only lane and into bay 1, each part from rest to rest."""
    instance = block(
        [{"id": "a", "size": 40, "bay": 1, "row": 1}], block={"bays": 6, "rows": 2, "tiers": 3, "vessel_lanes": 1}
    )
    (move,) = solve(instance, "fifo").plan.jobs
    to_vehicle, to_ground = ((12.1 - top) / 1.5 + 1.5 / 0.4 for top in (4.1, 2.9))
    assert move.pick == pytest.approx(39.5 / 3 + 6 + to_vehicle + 5)
    assert move.set - move.pick == pytest.approx(to_vehicle + 26.5 / 3 + 6 + to_ground + 5)


def test_a_buried_container_is_uncovered_by_separate_moves():
    instance = block([out("a", due=900)], [box("a"), box("b", tier=2), box("c", tier=3)], "drmg")
    *reshuffles, job = solve(instance).plan.jobs
    assert job.after == tuple(move.job for move in reshuffles) == ("R1", "R2")
    assert [move.due for move in reshuffles] == [870, 870]


def test_housekeeping_waits_for_a_quiet_time():
    jobs = [{"id": "tidy", "type": "housekeeping", "container": "a", "bay": 5}, out("b"), out("c", arrival=5000)]
    plan = solve(block(jobs, [box("a"), box("b", 2), box("c", 3)])).plan
    assert [move.job for move in plan.jobs] == ["out b", "tidy", "out c"]


def test_the_crane_holds_outside_the_transfer_area_for_vehicle_and_operator():
    instance = block([out("a", carrier="truck", arrival=170, operator_wait=40)], [box("a")])
    plan = solve(instance).plan
    assert max(x for time, x, _ in plan.paths["C"] if time <= 210) == instance.block.length - 15
    assert plan.jobs[0].waited[1] > 40


def test_the_same_seed_gives_the_same_run():
    instance = solvers.generate("yard", {"system": "trmg", "jobs": 40})
    assert solve(instance, lookahead=7).plan == solve(instance, lookahead=7).plan


def test_every_job_is_done_without_time_or_after_a_stop():
    instance = solvers.generate("yard", {"system": "trmg", "jobs": 60})
    cancel = Cancel()
    assert len(solve(instance, "branch-bound", 0, lookahead="dynamic", decision_limit="hoist").plan.jobs) >= 60
    cancel.set()
    assert len(solvers.solve(instance, stop=cancel).plan.jobs) >= 60


def test_the_search_beats_first_in_first_out():
    instance = solvers.generate("yard", {"jobs": 200})
    rule, search = (solve(instance, method).figures for method in ("fifo", "branch-bound"))
    assert search["moves_per_hour"] > 1.12 * rule["moves_per_hour"]
    assert search["mean_lateness"] < 0.6 * rule["mean_lateness"]


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (block([{"id": "x"}, {"id": "y"}], bays=1, rows=1, tiers=1), "room for 1 TEU"),
        (block([out("a")], [box("a"), box("b", tier=2)], bays=1, rows=1), "container 'b' for job 'out a'"),
        (block([{"id": "x", "bay": 1, "row": 1, "size": 40}], [box("a")]), "no stack in bay 1"),
    ],
)
def test_a_full_block_is_named(instance, words):
    result = solve(instance)
    assert result.plan is None
    assert result.message.startswith("The block is full") and words in result.message


def test_a_tight_block_buries_a_wanted_container_if_it_must():
    boxes = [box("a"), box("b", tier=2), box("c", 2), box("d", 2, tier=2)]
    assert len(solve(block([out("a"), out("c")], boxes, bays=2, rows=1)).plan.jobs) >= 4


def test_a_move_that_needs_another_for_both_its_ends():
    boxes = [box("a"), *(box(name, 1, 2, tier) for tier, name in enumerate("bcd", 1))]
    result = solve(block([out("b"), out("a")], boxes, bays=1), "branch-bound")
    assert (result.status, result.message) == (Status.FEASIBLE, "")


def test_jobs_that_bury_each_others_containers_come_to_an_end():
    boxes = [box("a"), box("x", tier=2), box("b", 2), box("y", 2, tier=2), box("z", 2, tier=3)]
    jobs = [{"id": "h", "type": "housekeeping", "container": "b", "bay": 2}, out("a")]
    assert solve(block(jobs, boxes, bays=2, rows=1), "fifo").message.startswith("The block is full")


@pytest.mark.parametrize(
    ("seed", "system", "jobs", "bays", "rows", "tiers", "fill"),
    [
        (67, "single", 13, 10, 2, 4, 0.8),
        (152, "trmg", 30, 10, 1, 2, 0.8),
        (206, "single", 12, 6, 1, 3, 0.7),
        (219, "drmg", 26, 8, 3, 2, 0.8),
        (297, "drmg", 33, 4, 3, 4, 0.7),
    ],
)
@pytest.mark.parametrize("seconds", [0, 1000])
def test_auto_finds_room_in_a_nearly_full_block(seed, system, jobs, bays, rows, tiers, fill, seconds):
    tight = {"system": system, "jobs": jobs, "bays": bays, "rows": rows, "tiers": tiers, "fill": fill}
    instance = solvers.generate("yard", tight, seed=seed)
    result = solve(instance, seconds=seconds, lookahead=5)
    assert {move.job for move in result.plan.jobs} >= {job.id for job in instance.jobs}


@pytest.mark.parametrize("method", METHODS)
def test_a_container_leaves_before_another_takes_the_room_to_uncover_it(method):
    jobs = [{"id": "in"}, out("a", approach=100)]
    instance = block(jobs, [box("a"), box("b", tier=2), box("c", 2)], bays=2, rows=1, tiers=2)
    assert [move.job for move in solve(instance, method).plan.jobs] == ["R1", "out a", "in"]


def test_auto_leaves_a_place_free_that_a_job_to_come_must_have():
    jobs = [{"id": "first"}, *({"id": f"to {bay}", "bay": bay, "row": 1} for bay in range(1, 6))]
    instance = block(jobs, rows=1, tiers=1, known_jobs=1)
    assert solve(instance, "fifo").plan is None
    assert lifts(instance, solve(instance).plan)[0].target.bay == 6


@pytest.mark.parametrize("method", METHODS)
def test_a_container_comes_back_only_after_it_has_left(method):
    jobs = [out("a", arrival=100), {"id": "back", "container": "a", "carrier": "truck", "arrival": 101, "due": 0}]
    moves = {move.job: move for move in solve(block(jobs, [box("a")], "drmg", bays=20), method).plan.jobs}
    assert moves["back"].pick > moves["out a"].set


def test_a_container_out_of_its_lanes_reach_is_brought_nearer():
    """Only bay 2 has room at first, which the landside crane does not reach."""
    jobs = [{"id": "in", "container": "x"}, out("b"), out("x", carrier="truck")]
    boxes = [box("a"), box("b", 3), box("c", 4), box("d", 5)]
    instance = block(jobs, boxes, "twin", bays=5, rows=1, tiers=1, clearance=31, known_jobs=1)
    assert [(lift.move.job, lift.target.bay) for lift in lifts(instance, solve(instance, "fifo").plan)] == [
        ("in", 2),
        ("out b", 0),
        ("R1", 3),
        ("out x", 0),
    ]


def test_housekeeping_that_comes_later_is_waited_for():
    jobs = [
        {"id": "first", "type": "housekeeping", "container": "a", "bay": 2, "row": 1},
        {"id": "second", "type": "housekeeping", "container": "b", "bay": 3, "row": 1, "arrival": 500},
    ]
    plan = solve(block(jobs, [box("a"), box("b", 2)], rows=1, tiers=1), "fifo").plan
    assert [move.job for move in plan.jobs] == ["second", "first"]


@pytest.mark.parametrize(("system", "seed"), [("trmg", 2), ("trmg", 20), ("drmg", 18), ("drmg", 53)])
def test_a_forecast_without_acceleration_has_a_true_bound(system, seed):
    """A crane that is under way arrives sooner in such a forecast than in the simulation."""
    scenario = {"system": system, "jobs": 8, "bays": 6, "rows": 2, "tiers": 3, "fill": 0.3, "interval": 40}
    instance = solvers.generate("yard", scenario, seed=seed)
    tally = Counter()
    solve(instance, "fifo")  # compiles
    solve_with_enumeration(instance, "branch-bound", {"detail": 2, "lookahead": 4}, 0, tally)
    assert tally["proven decisions against brute force"] >= 5


@pytest.mark.parametrize("method", METHODS)
def test_a_limit_that_is_too_short_is_named(method):
    instance = solvers.generate("yard", {"jobs": 8})
    hurried = solve(instance, method, 0)
    assert hurried.status is Status.FEASIBLE and hurried.message.startswith("The time limit is too short")
    assert solve(instance, method).message == ""


def test_a_stop_in_the_middle_keeps_the_searched_moves_and_does_the_rest():
    instance = solvers.generate("yard", {"jobs": 60})
    asked = count()
    solve(instance, "fifo")  # compiles
    stopped = solvers.solve(instance, "branch-bound", stop=When(lambda: next(asked) > 30))
    assert 0 < stopped.figures["proven_decisions"] < 1
    assert stopped.plan.jobs[:3] == solve(instance, "branch-bound").plan.jobs[:3]


def test_a_plan_is_the_same_when_it_is_read_back_or_sent_to_a_process():
    plan = solve(solvers.generate("yard", {"jobs": 8})).plan
    assert YardPlan.parse(plan.to_dict()) == pickle.loads(pickle.dumps(plan)) == plan
    path = plan.paths["O"]
    assert (path[0][0], path[-1], path[1:3]) == (0, list(path)[-1], tuple(path)[1:3])


def test_the_figures_of_one_job_by_hand():
    instance = block([out("a", arrival=170, due=100)], [box("a")])
    result = solve(instance, "fifo")
    (move,) = result.plan.jobs
    figures = result.figures
    assert figures["utilisation"] == 1 and move.waited[1] > 60
    assert figures["busy_share"] == pytest.approx(1 - move.waited[1] / move.set)
    minutes = (0.69 * move.set + 0.3 * (move.set - 170)) / 60
    assert figures["objective"] == pytest.approx(minutes + 0.01 * ((move.set - 100) / 60) ** 2)


def test_waiting_for_a_vehicle_is_no_interference():
    instance = solvers.generate("yard", {"system": "single", "jobs": 100})
    result = solve(instance, "branch-bound", detail=2)
    assert any(any(move.waited) for move in result.plan.jobs)
    assert result.figures["interferences_per_drive"] == 0
