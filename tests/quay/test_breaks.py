"""Where breaks, ties, slow cranes and replans meet. Each value can be worked out by hand."""

import random

import pytest

import solvers
from solvers import Keep, Status, TimeLimit
from solvers.quay.methods import balance
from solvers.quay.model import QuayPlan
from tests.quay.calls import call

PATIENT = TimeLimit(30)


def proven(instance, keep=None, **settings):
    result = solvers.solve(instance, settings=settings, stop=PATIENT, keep=keep)
    assert result.status is Status.OPTIMAL
    return result


def crane(name, bay, travel=10, **more):
    return {"id": name, "bay": bay, "travel": travel} | more


def task(name, bay, time, moves=1, **more):
    return {"id": name, "bay": bay, "time": time, "moves": moves} | more


def meal_for_a_partner(partner=40, extra=()):
    """The partner can begin at 40, just as A's meal interrupts the long task."""
    tasks = [
        task("long", 1, 120, 6),
        task("first", 6, 40),
        task("partner", 6, partner, after=["first"]),
        task("last", 6, 80, after=["partner"]),
    ]
    cranes = [crane("A", 1, breaks=[[40, 80]]), crane("B", 6)]
    return call(cranes=cranes, tasks=[*tasks, *extra], apart=[["long", "partner"]])


@pytest.mark.parametrize("direction", ["up", "down", "one-way", "free"])
@pytest.mark.parametrize(("partner", "makespan"), [(40, 160), (50, 170)])
def test_a_partner_works_in_the_break_that_interrupts_a_task(direction, partner, makespan):
    assert proven(meal_for_a_partner(partner), direction=direction).figures["makespan"] == makespan


@pytest.mark.parametrize("now", [10, 40, 60, 85])
@pytest.mark.parametrize("partner", [40, 50])
def test_a_replan_keeps_that_gap(now, partner):
    old = proven(meal_for_a_partner(partner, [task("cancelled", 6, 30, after=["last"])]))
    assert proven(meal_for_a_partner(partner), Keep(old.plan, now)).figures["makespan"] == 120 + partner


def test_a_crane_takes_its_break_between_bays():
    result = proven(call(cranes=[crane("A", 1, 100, breaks=[[30, 50]])], tasks=[task("a", 2, 10)]))
    assert result.figures["makespan"] == 130
    assert (pytest.approx(30), pytest.approx(1.3)) in result.plan.paths["A"]


@pytest.mark.parametrize(("bay", "makespan"), [(3, 200 + 10), (1, 70 + 70 + 10)])
def test_a_replan_finds_a_slow_crane_where_it_is(bay, makespan):
    """At 70 s it is 0.7 bays on its way. It drives on, or turns at once."""
    cranes = [crane("slow", 1, 100), crane("fast", 6, 5)]
    old = proven(call(cranes=cranes, tasks=[task("old", 3, 50, crane="slow")]))
    new = proven(call(cranes=cranes, tasks=[task("new", bay, 10, crane="slow")]), Keep(old.plan, 70))
    assert new.figures["makespan"] == makespan


@pytest.mark.parametrize("start", [1000 / 3, 2000 / 3, 100 / 7, 0.1 + 0.2, 123.456789123456])
def test_a_crane_without_travel_time_and_a_break_at_an_odd_time(start):
    cranes = [crane("A", 1, 0, breaks=[[start, 900]]), crane("B", 6, 300)]
    result = solvers.solve(call(cranes=cranes, tasks=[task("a", 2, 1400, 2, crane="A")]), stop=TimeLimit(0.2))
    assert result.figures["makespan"] == 2300


@pytest.mark.parametrize("now", [1, 30, 50, 50.00004, 99, 100, 300])
@pytest.mark.parametrize("split", [False, True])
def test_moves_that_just_fit_before_a_break_still_do_after_a_replan(now, split):
    cranes, tasks = [crane("A", 1, 0, breaks=[[100, 500]])], [task("a", 3, 250, 5)]
    old = proven(call(cranes=cranes, tasks=tasks), split=split)
    new = proven(call(cranes=cranes, tasks=[*tasks, task("b", 3, 70)]), Keep(old.plan, now), split=split)
    assert new.figures["makespan"] == pytest.approx(720, abs=1e-4)


def test_a_crane_without_travel_time_clears_the_bay_for_its_break():
    cranes = [crane("A", 1, 0, breaks=[[10, 100]]), crane("B", 5, 0)]
    tasks = [task("a", 3, 10, crane="A"), task("b", 3, 20, crane="B", after=["a"])]
    assert proven(call(cranes=cranes, tasks=tasks), direction="free").figures["makespan"] == 30


def test_a_second_replan_remembers_a_change_of_pace():
    cranes = [crane("A", 1)]
    old = proven(call(cranes=cranes, tasks=[task("a", 1, 40, 4)]))
    slower = call(cranes=cranes, tasks=[task("a", 1, 80, 4)])
    once = proven(slower, Keep(old.plan, 5))
    assert [once.figures["makespan"], proven(slower, Keep(once.plan, 12)).figures["makespan"]] == [70, 70]


def test_an_old_plan_is_not_kept_if_its_work_under_way_has_become_slower():
    cranes = [crane("A", 1)]
    old = proven(call(cranes=cranes, tasks=[task("a", 1, 40, 4)]), split=True)
    new = proven(call(cranes=cranes, tasks=[task("a", 1, 80, 4)]), Keep(old.plan, 15), split=True)
    assert new.figures["makespan"] == 60


@pytest.mark.parametrize("replan", [False, True])
@pytest.mark.parametrize(
    "claim", [lambda run: run.findings.raise_bound(1e6), lambda run: run.findings.prove_infeasible("no")]
)
def test_a_false_proof_is_raised_and_never_shown(monkeypatch, replan, claim):
    keep = Keep(proven(call()).plan, 1) if replan else None
    solve = balance.solve
    monkeypatch.setattr(balance, "solve", lambda instance, settings, run: (solve(instance, settings, run), claim(run)))
    with pytest.warns(RuntimeWarning, match="is false: a valid plan ends at"):
        result = solvers.solve(call(), "balance", keep=keep)
    assert (result.status, result.bound, type(result.plan)) == (Status.FEASIBLE, None, QuayPlan)
    assert "bound was wrong" in result.message


@pytest.mark.parametrize("objective", ["makespan", "pareto"])
@pytest.mark.parametrize("split", [False, True])
def test_ties_that_defeat_equal_shares_still_get_a_plan_at_once(objective, split):
    """Each bay waits for the one above, so in an upward sweep each needs a crane further behind."""
    tasks = [task(str(bay), bay, 60, 2, energy=5, after=[str(bay + 1)] if bay < 3 else []) for bay in (1, 2, 3)]
    tasks += [task(f"far {number}", 20, 500, 50, energy=5) for number in range(40)]
    instance = call(bays=20, rail=None, cranes=[crane(f"QC{k}", 1 + 6 * k) for k in range(3)], tasks=tasks)
    settings = {"split": split, "direction": "up"}
    assert solvers.solve(instance, "balance", settings=settings).plan is None
    assert solvers.solve(instance, settings=settings | {"objective": objective}, stop=TimeLimit(0)).plan is not None


def test_a_replan_keeps_other_work_in_the_gap_before_a_break():
    cranes = [crane("A", 1, breaks=[[130, 200]]), crane("B", 6)]
    tasks = [task("a", 1, 200, 2), task("first", 6, 100), task("small", 1, 30, after=["first"])]
    old = proven(call(cranes=cranes, tasks=[*tasks, task("cancelled", 6, 10, after=["small"])]), direction="free")
    assert proven(call(cranes=cranes, tasks=tasks), Keep(old.plan, 50), direction="free").figures["makespan"] == 300


@pytest.mark.parametrize("travel", [20, 170, 5000])
def test_a_replan_at_any_instant_of_a_drive_still_gets_the_move_in_before_the_break(travel):
    cranes, tasks = [crane("A", 1, travel, breaks=[[travel + 50, 9000]]), crane("B", 6)], [task("a", 2, 50, crane="A")]
    old = proven(call(cranes=cranes, tasks=[*tasks, task("cancelled", 6, 10, after=["a"])]))
    draw = random.Random(1)
    for _ in range(40):
        new = proven(
            call(cranes=cranes, tasks=tasks), Keep(old.plan, round(draw.uniform(0, travel), draw.randint(3, 12)))
        )
        assert new.figures["makespan"] == pytest.approx(travel + 50, abs=1e-5)


def test_a_break_that_is_called_off_leaves_the_past_as_it_was():
    tasks = [task("a", 1, 160, 2)]
    old = proven(call(cranes=[crane("A", 1, breaks=[[120, 500]])], tasks=tasks))
    new = proven(call(cranes=[crane("A", 1)], tasks=tasks), Keep(old.plan, 110))
    assert [(piece.start, piece.end) for piece in new.plan.work] == [(0, 80), (110, 190)]


def test_a_task_that_was_shared_is_finished_whole_by_the_crane_that_has_it():
    rows = [("B", 2, 30, 50), ("A", 4, 80, 120)]
    plan = {
        "work": [dict(zip(("crane", "moves", "start", "end"), row, strict=True), task="a") for row in rows],
        "paths": {"A": [[0, 1], [60, 1], [80, 3]], "B": [[0, 6], [30, 3], [50, 3], [70, 5]]},
    }
    instance = call(cranes=[crane("A", 1), crane("B", 6)], tasks=[task("a", 3, 60, 6), task("new", 3, 5)])
    assert proven(instance, Keep(plan, 85), split=False).figures["makespan"] == 125


def test_a_task_that_was_left_for_a_break_goes_on_though_the_break_is_called_off():
    tasks = [task("a", 1, 200, 2), task("first", 6, 100), task("small", 1, 30, after=["first"])]
    old = proven(call(cranes=[crane("A", 1, breaks=[[130, 200]]), crane("B", 6)], tasks=tasks), direction="free")
    new = proven(call(cranes=[crane("A", 1), crane("B", 6)], tasks=tasks), Keep(old.plan, 110), direction="free")
    assert new.figures["makespan"] == 230


def test_the_rest_of_a_shared_task_under_way_follows_a_new_direction():
    instance = call(cranes=[crane("A", 1)], tasks=[task("a", 1, 100, 10), task("b", 3, 10)])
    old = proven(instance, split=True, direction="up")
    assert proven(instance, Keep(old.plan, 5), split=True, direction="down").figures["makespan"] == 150


@pytest.mark.parametrize("now", [10, 10.123456789012])
def test_a_replan_with_a_task_to_resume_proves_that_new_work_needs_a_turn(now):
    old = proven(meal_for_a_partner(), direction="up")
    turn = [task("high", 2, 5, crane="A"), task("low", 1, 5, crane="A", after=["high"])]
    new = solvers.solve(
        meal_for_a_partner(extra=turn), settings={"direction": "up"}, keep=Keep(old.plan, now), stop=PATIENT
    )
    assert new.status is Status.INFEASIBLE
