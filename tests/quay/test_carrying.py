"""A plan is carried over to changed data, with each bay on its crane and in its order."""

import random
from itertools import groupby

import pytest

import solvers
from portapp.files.verification import verify_result
from portapp.kinds.quay.breakdowns import with_break
from portapp.kinds.quay.carrying.carry import carry
from portapp.kinds.quay.progress.carried_past import done_lifts
from solvers import Keep, PlanError, Status, TimeLimit
from solvers.quay.adjust import retimed
from solvers.quay.lifts import lifts
from solvers.quay.model import Task
from tests.quay.calls import call, random_call

CRANES = [{"id": "A", "bay": 1, "travel": 10}, {"id": "B", "bay": 9, "travel": 10}]


def task(name, bay, moves, **more):
    return {"id": name, "bay": bay, "moves": moves, "time": 100 * moves, **more}


TASKS = [task("a", 1, 10), task("b", 1, 4, after=["a"]), task("c", 3, 6), task("d", 7, 8), task("e", 9, 12)]


def ship(**changes):
    return call(**{"bays": 10, "rail": None, "cranes": CRANES, "tasks": TASKS, "start": "2027-03-01 06:00"} | changes)


def solved(instance, method="auto", **settings):
    return solvers.solve(instance, method, settings={"direction": "up", **settings}, stop=TimeLimit(5))


def with_crane(instance, k, **changes):
    return instance.revised(cranes=[c.revised(**changes) if j == k else c for j, c in enumerate(instance.cranes)])


def routes(instance, plan, since=0):
    """Each crane's bays, in their order."""
    bays = {task.id: instance.bay_name(task.bay) for task in instance.tasks}
    work = {crane.id: [piece for piece in plan.work_of(crane.id) if piece.end > since] for crane in instance.cranes}
    return {crane: [bay for bay, _ in groupby(bays[piece.task] for piece in pieces)] for crane, pieces in work.items()}


def carried(old, result, new, until=None):
    edit = carry(old, result, new, until)
    verify_result(new, edit.result)
    return edit


@pytest.fixture(scope="module")
def result():
    result = solved(ship())
    assert routes(ship(), result.plan) == {"A": ["1", "3"], "B": ["7", "9"]}
    return result


def test_a_break_is_named_with_its_cost(result):
    edit = carried(ship(), result, with_crane(ship(), 1, breaks=[(320, 920)]))
    assert edit.note == "B now has a break of 10 min from Mon 06:05: the plan ends 10 min later."
    assert (edit.result.method, edit.result.settings["direction"]) == ("retimed", "up")


def test_a_mere_move_of_the_start_keeps_the_proof(result):
    edit = carried(ship(), result, ship(start="2027-03-01 06:30"))
    assert (edit.result.status, edit.result.plan) == (Status.OPTIMAL, result.plan)
    assert edit.note == "Work now starts Mon 06:30: the plan ends 30 min later."


def test_a_new_task_goes_with_its_bay_and_a_new_bay_takes_its_turn(result):
    new = ship(tasks=[*TASKS, task("f", 7, 3, after=["d"]), task("g", 2, 5), task("h", 10, 5)])
    edit = carried(ship(), result, new)
    assert routes(new, edit.result.plan) == {"A": ["1", "2", "3"], "B": ["7", "9", "10"]}
    assert edit.result.settings["direction"] == "up"


def test_a_pin_wins(result):
    new = ship(tasks=[*TASKS[:2], task("c", 3, 6, crane="B"), *TASKS[3:]])
    edit = carried(ship(), result, new)
    assert routes(new, edit.result.plan) == {"A": ["1"], "B": ["3", "7", "9"]}
    assert edit.note.startswith("Task c is pinned to B: ")


def test_an_added_crane_stays_idle_and_a_renamed_one_keeps_its_work(result):
    more = ship(cranes=[CRANES[0], {"id": "C", "bay": 5, "travel": 10}, CRANES[1]])
    assert routes(more, carried(ship(), result, more).result.plan) == {"A": ["1", "3"], "C": [], "B": ["7", "9"]}
    renamed = carried(ship(), result, with_crane(ship(), 1, id="QC7"))
    assert renamed.note == "B is now called QC7: the plan ends at the same time."


def test_bays_are_matched_by_name_when_their_positions_shift():
    names = [f"{number:02}" for number in range(2, 42, 4)]
    old = ship(bay_names=names)
    tasks = [task(f"new {each['id']}", each["bay"] + 2, each["moves"] + 1) for each in TASKS]
    new = ship(bays=12, bay_names=["x", "y", *names], tasks=tasks)
    result = solved(old)
    assert routes(new, carried(old, result, new).result.plan) == routes(old, result.plan)


@pytest.mark.parametrize(("moves", "shares"), [(60, {"A": 15, "B": 45}), (20, {"B": 20})])
def test_a_shared_task_is_shared_in_proportion_but_not_for_a_few_moves(moves, shares):
    old = ship(tasks=[task("a", 1, 30), task("m", 5, 40), task("z", 9, 10)])
    result = solved(old, split=True)
    rows = [("A", "a", 30, 0), ("B", "m", 30, 1), ("B", "z", 10, 2), ("A", "m", 10, 3)]
    work = [result.plan.work[0].revised(crane=c, task=t, moves=n, start=at, end=at + 1) for c, t, n, at in rows]
    result = retimed(old, result, work)
    new = ship(tasks=[task("a", 1, 30), task("m", 5, moves), task("z", 9, 10)])
    plan = carried(old, result, new).result.plan
    assert {piece.crane: piece.moves for piece in plan.work if piece.task == "m"} == shares

    regrouped = ship(tasks=[task("a", 1, 30), task("x", 5, 20), task("y", 5, 20, after=["x"]), task("z", 9, 10)])
    plan = carried(old, result, regrouped).result.plan
    in_bay = sorted((piece.task, piece.crane, piece.moves) for piece in plan.work if piece.task in "xy")
    assert in_bay == [("x", "B", 20), ("y", "A", 10), ("y", "B", 10)]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"cranes": CRANES[:1]}, "B is gone, and it had work in bays 7 and 9"),
        ({"cranes": [CRANES[0], CRANES[1] | {"until": 600}]}, "B leaves Mon 06:10, but its work would last until Mon"),
        (
            {"cranes": [CRANES[0], CRANES[1] | {"bay": 7}, {"id": "C", "bay": 9, "travel": 1}], "rail": [1, 10]},
            "B can no longer reach bay 9",
        ),
        ({"tasks": [task("a", 1, 10, after=["c"]), *TASKS[1:]]}, "task 'a' must now come after task 'c', which A"),
    ],
)
def test_what_is_impossible_is_refused_with_the_reason(result, changes, reason):
    with pytest.raises(PlanError, match=reason):
        carry(ship(), result, ship(**changes))


def test_the_past_is_kept_and_only_the_rest_is_slower(result):
    slow = ship(tasks=[each | {"time": 2 * each["time"]} for each in TASKS])
    edit = carried(ship(), result, slow, until=500)
    lengths = [lift.end - lift.start for lift in lifts(slow, edit.result.plan) if lift.crane == "A"]
    assert (edit.result.kept_until, lengths) == (500, [100] * 5 + [200] * 15)


def test_a_past_that_no_longer_fits_becomes_real_moves_which_keep_their_clock_times(result):
    new = with_crane(ship(), 0, breaks=[(100, 200)])
    first = carried(ship(), result, new, until=500)
    assert len(first.result.plan.actual.moves) == 9
    sooner = new.revised(start="2027-03-01 05:00")
    second = carried(new, first.result, sooner)
    assert [move.end - 3600 for move in second.result.plan.actual.moves] == [
        m.end for m in first.result.plan.actual.moves
    ]
    assert second.note == "Work now starts Mon 05:00: the plan ends at the same time."
    with pytest.raises(PlanError, match="before the new start"):
        carry(new, first.result, new.revised(start="2027-03-01 07:00"))


def _edited(draw, instance):
    """The data after one random edit, and whether every crane must keep exactly its bays."""
    tasks, k = list(instance.tasks), draw.randrange(len(instance.cranes))
    index = draw.randrange(len(tasks))
    chosen = tasks[index]
    what = draw.choice(["rate", "break", "ready", "count", "rename", "add", "remove", "pin"])
    if what == "break":
        start = draw.randint(0, 20)
        return with_crane(instance, k, **dict(with_break(instance.cranes[k], start, start + draw.randint(1, 9)))), True
    if what == "ready":
        return with_crane(instance, k, ready=draw.randint(0, 9), travel=draw.choice([0.5, 1, 2])), True
    if what == "rate":
        times = [[each.time_on(j) * (1.5 if j == k else 1) for j in range(len(instance.cranes))] for each in tasks]
        return instance.revised(tasks=[each.revised(time=time) for each, time in zip(tasks, times, strict=True)]), True
    if what == "count":
        tasks[index] = chosen.revised(moves=chosen.moves + draw.randint(1, 9))
    elif what == "pin":
        tasks[index] = chosen.revised(crane=instance.cranes[k].id)
    elif what == "add":
        name = f"new {draw.random()}"
        tasks.append(Task(id=name, bay=draw.randint(1, instance.bays), moves=3, time=6, after=[chosen.id][: k % 2]))
    elif len(tasks) > 1:
        heirs = [chosen.revised(id=f"{chosen.id}'")] if what == "rename" else []
        tasks[index : index + 1] = heirs
        names = [heir.id for heir in heirs]
        tasks = [
            each.revised(after=[*{*each.after} - {chosen.id}, *names]) if chosen.id in each.after else each
            for each in tasks
        ]
        return instance.revised(tasks=tasks, apart=[pair for pair in instance.apart if chosen.id not in pair]), False
    return instance.revised(tasks=tasks), what == "count"


def _cranes_by_task(plan):
    return {(piece.task, piece.crane) for piece in plan.work}


@pytest.mark.parametrize("seeds", [range(first, first + 50) for first in range(0, 200, 50)])
def test_random_edits_keep_each_bay_on_its_crane_and_in_its_order(seeds):
    count = 0
    for seed in seeds:
        draw, split = random.Random(seed), seed % 2 == 0
        old = random_call(seed, units=9, split=split)
        settings = {"split": split, "direction": draw.choice(["one-way", "free"])}
        result = solvers.solve(old, "balance", settings=settings, stop=TimeLimit(5))
        until = draw.uniform(0, result.figures["makespan"]) if result.plan and seed % 3 == 0 else None
        for _ in range(4 if result.plan else 0):
            new, keeps_routes = _edited(draw, old)
            try:
                edit = carried(old, result, new, until)
            except PlanError as error:
                assert not keeps_routes, (seed, error)
                assert any(cause in str(error) for cause in ("reach", "pinned", "is done")), (seed, error)
                continue
            before, after = result.plan, edit.result.plan
            if keeps_routes and until is None:
                assert routes(new, after) == routes(old, before), seed
                assert _cranes_by_task(after) == _cranes_by_task(before), seed
                assert edit.result.settings["direction"] == result.settings["direction"], seed
            elif keeps_routes:
                assert _cranes_by_task(after) <= _cranes_by_task(before), seed
                ends = [
                    sorted(lift.end for lift in done_lifts(*state))
                    for state in ((old, Keep(before, until)), (new, Keep(after, until)))
                ]
                assert ends[1] == pytest.approx(ends[0], abs=0.01), seed
            old, result, count = new, edit.result, count + 1
    assert count > 2 * len(seeds)
