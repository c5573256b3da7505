"""Every run against the checker, which replays the stacks; and the search against full enumeration."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solvers
from solvers import Cancel, Status, TimeLimit
from solvers.yard.replay import lifts
from tests.yard.blocks import block, blocks, box, out


def solve(instance, method="auto", seconds=1000, **chosen):
    return solvers.solve(instance, method, settings=chosen, stop=TimeLimit(seconds))


@settings(max_examples=80)
@given(blocks(), st.integers(2, 7))
def test_no_collision_no_deadlock_and_no_container_lost(instance, detail):
    for method, chosen in (
        ("fifo", {}),
        ("edd", {}),
        ("branch-bound", {"lookahead": 4, "detail": detail}),
        ("auto", {"lookahead": 6}),
    ):
        result = solve(instance, method, **chosen)
        assert result.status is Status.FEASIBLE, result.message
        done = {lift.job.id: lift.box for lift in lifts(instance, result.plan) if lift.job}
        assert done == {job.id: job.box for job in instance.jobs}


@settings(max_examples=40)
@given(blocks(most_jobs=12), st.integers(2, 7), st.sampled_from([0, 0.5, 3]))
def test_the_search_equals_full_enumeration(instance, detail, depth):
    solve(block([{"id": "x"}]), "fifo")  # compiles
    from solvers.yard.axis_kernel import COST
    from solvers.yard.scheduler import Search

    pruning, costs = Search.solve, []

    def both(search, yard, root, deadline):
        every = pruning(search, yard, root, math.inf, pruned=False)[0][COST]
        best, proven = pruning(search, yard, root, math.inf)
        costs.append((best[COST], every))
        return best, proven

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Search, "solve", both)
        solve(instance, lookahead=6, detail=detail, search_depth=depth)
    assert costs
    assert [found for found, _ in costs] == pytest.approx([every for _, every in costs], abs=1e-5)


def test_one_cycle_by_hand():
    """From the middle of the block to the only lane and into bay 1, each part from rest to rest."""
    instance = block(
        [{"id": "a", "size": 40, "bay": 1, "row": 1}], block={"bays": 6, "rows": 2, "tiers": 3, "vessel_lanes": 1}
    )
    (move,) = solve(instance, "fifo").plan.jobs
    to_vehicle, to_ground = ((12.1 - top) / 1.5 + 1.5 / 0.4 for top in (4.1, 2.9))
    assert move.pick == pytest.approx(39.5 / 3 + 6 + to_vehicle + 5)
    assert move.set - move.pick == pytest.approx(to_vehicle + 26.5 / 3 + 6 + to_ground + 5)


def test_a_buried_container_is_uncovered_by_moves_of_their_own():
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
    instance, cancel = solvers.generate("yard", {"system": "trmg", "jobs": 60}), Cancel()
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
    assert solve(block([out("b"), out("a")], boxes, bays=1), "branch-bound").plan


def test_jobs_that_bury_each_others_containers_come_to_an_end():
    boxes = [box("a"), box("x", tier=2), box("b", 2), box("y", 2, tier=2), box("z", 2, tier=3)]
    jobs = [{"id": "h", "type": "housekeeping", "container": "b", "bay": 2}, out("a")]
    assert solve(block(jobs, boxes, bays=2, rows=1), "fifo").message.startswith("The block is full")


@pytest.mark.parametrize("seed", range(20, 45, 4))
def test_auto_finds_room_wherever_the_lists_order_does(seed):
    tight = {"system": "trmg", "jobs": 30, "housekeeping": 4, "bays": 6, "rows": 3, "tiers": 3, "fill": 0.8}
    instance = solvers.generate("yard", tight, seed=seed)
    assert solve(instance, lookahead=5).plan or not solve(instance, "fifo").plan


def test_waiting_for_a_vehicle_is_no_interference():
    instance = solvers.generate("yard", {"system": "single", "jobs": 100})
    result = solve(instance, "branch-bound", detail=2)
    assert any(any(move.waited) for move in result.plan.jobs)
    assert result.figures["interferences_per_drive"] == 0
