"""A broken crane is towed clear."""

import math
from collections import Counter
from datetime import datetime

import pytest

import solvers
from portapp.kinds.quay.incidents import REPLANNING
from portapp.kinds.replanning import QUAY_CRANE, Incident, Incidents, Towing
from solvers import InputError, Keep, PlanError, TimeLimit, UnsupportedError
from solvers.core.rules import Rules
from solvers.quay.adjust import retimed
from solvers.quay.check import check
from solvers.quay.crane import Tow
from solvers.quay.roster import three_shifts
from solvers.quay.rostering import laid_out, own_breaks, with_roster
from solvers.quay.timing.polyline import bay_at
from tests.differential import quay_tows
from tests.quay.calls import call

HOUR = 3600
SPLIT = {"split": True}


def ship(**changes):
    """A has two hours in bay 2, and B six in bay 6. A move takes six minutes."""
    cranes = [{"id": "A", "bay": 2, "travel": 20}, {"id": "B", "bay": 6, "travel": 20}]
    tasks = [
        {"id": "light", "bay": 2, "moves": 20, "time": 2 * HOUR},
        {"id": "heavy", "bay": 6, "moves": 60, "time": 6 * HOUR},
    ]
    return call(**{"bays": 8, "rail": None, "cranes": cranes, "tasks": tasks} | changes)


def solve(instance, keep=None, **settings):
    return solvers.solve(instance, settings=SPLIT | settings, keep=keep, stop=TimeLimit(0.3))


def reported(instance, plan, crane="B", now=HOUR, out=10 * HOUR, bay=8, at=None, **more):
    tow = None if bay is None else Towing(bay, now if at is None else at)
    return REPLANNING.apply(instance, plan, Incidents(now, {(QUAY_CRANE, crane): Incident(out, 1, tow)}, **more))


@pytest.fixture(scope="module")
def old():
    return solve(ship()).plan


def test_the_freed_bay_is_worked_meanwhile(old):
    assert solve(reported(ship(), old, bay=None), Keep(old, HOUR)).figures["makespan"] == 16 * HOUR
    towed = reported(ship(), old, at=1.5 * HOUR)
    assert towed.cranes[1].tows == (Tow(start=5400, end=5460, bay=8),)
    assert towed.cranes[1].breaks == ((HOUR, 5400), (5460, 11 * HOUR))
    result = solve(towed, Keep(old, HOUR))
    assert result.figures["makespan"] == 7 * HOUR + 80
    assert result.bound <= result.figures["makespan"]
    assert [bay_at(result.plan.paths["B"], time) for time in (5400, 5460, 11 * HOUR)] == [6, 8, 8]


def test_a_crane_in_the_way_works_until_it_must_leave(old):
    towed = reported(ship(), old, bay=3, at=1.5 * HOUR, out=2 * HOUR)
    result = solve(towed, Keep(old, HOUR), direction="free")
    light = [piece for piece in result.plan.work if piece.task == "light"]
    assert sum(piece.moves for piece in light if piece.start < 3 * HOUR) == 15
    assert bay_at(result.plan.paths["A"], 2 * HOUR) == 1


def test_a_whole_task_in_the_way_is_refused_with_advice(old):
    towed = reported(ship(), old, bay=3)
    with pytest.raises(InputError, match=r"B cannot be towed to bay 3 .* A is in the way until 7200 s.*split=true"):
        solve(towed, Keep(old, HOUR), split=False)


def test_a_whole_task_waits_for_its_crane_and_the_result_says_so(old):
    result = solve(reported(ship(), old), Keep(old, HOUR), split=False)
    assert result.figures["makespan"] == 16 * HOUR + 40
    assert "'heavy' waits for the repair of B" in result.message


def test_the_tow_waits_for_a_neighbour_s_break(old):
    resting = ship()
    resting = resting.revised(cranes=[resting.cranes[0].revised(breaks=[(HOUR, 2 * HOUR)]), resting.cranes[1]])
    assert reported(resting, old, bay=3).cranes[1].tows[0].end == 2 * HOUR + 40


def test_the_boom_is_raised_on_the_way(old):
    towed = reported(ship(obstacles=[{"bay": 7, "time": 300}]), old)
    assert towed.cranes[1].tows[0].end == HOUR + 360
    assert solve(towed, Keep(old, HOUR)).figures["makespan"] == 7 * HOUR + 80


def test_a_crane_that_stays_out(old):
    with pytest.raises(InputError, match=r"B would stay at bay 6 for good, and no crane could work bay 6. Tow it"):
        reported(ship(), old, out=math.inf, bay=None)
    result = solve(reported(ship(), old, out=math.inf), Keep(old, HOUR))
    assert result.figures["makespan"] == 7 * HOUR + 80
    assert max(piece.end for piece in result.plan.work_of("B")) == HOUR


def test_a_coming_tow_can_be_changed_or_called_off(old):
    towed = reported(ship(), old, at=3 * HOUR)
    plan = solve(towed, Keep(old, HOUR)).plan
    assert REPLANNING.machines(towed, plan, 2 * HOUR)[QUAY_CRANE, "B"].tow == Towing(8, 3 * HOUR)
    sooner = reported(towed, plan, now=2 * HOUR, out=0, bay=9).cranes[1]
    assert [(tow.start, tow.bay) for tow in sooner.tows] == [(2 * HOUR, 9)]
    off = reported(towed, plan, now=2 * HOUR, out=0, bay=None).cranes[1]
    assert (off.tows, off.breaks) == ((), ((HOUR, 11 * HOUR),))
    assert reported(towed, plan, now=4 * HOUR, out=0, bay=None) == towed


def test_an_added_crane_is_not_towed_but_makes_way(old):
    towed = reported(ship(), old, added=1)
    assert [len(crane.tows) for crane in towed.cranes] == [0, 1, 0]
    assert bay_at(solve(towed, Keep(old, HOUR)).plan.paths[towed.cranes[2].id], 2 * HOUR) == 10


def test_a_roster_leaves_the_gap_and_a_front_of_gangs_keeps_to_the_tow():
    instance = with_roster(ship(start=datetime(2027, 3, 1, 7, 30)), three_shifts())
    plan = solve(instance).plan
    meal = next(start for start, _ in instance.cranes[1].roster_breaks if start > HOUR)
    towed = reported(instance, plan, at=meal + 60)
    assert laid_out(towed) == towed
    assert with_roster(towed, None).cranes[1].breaks == tuple(own_breaks(towed.cranes[1]))
    front = solve(towed, Keep(plan, HOUR), objective="gangs").front
    assert front and all(bay_at(point.plan.paths["B"], meal + HOUR) == 8 for point in front)
    with pytest.raises(UnsupportedError, match="B is towed"):
        solve(towed, objective="pareto")


@pytest.mark.parametrize(
    ("changes", "incident", "words"),
    [
        ({"rail": [1, 8]}, {"bay": 9}, "bay 9: that is off the rail. Choose a bay from 3 to 8"),
        ({"rail": [1, 8]}, {"bay": 2}, "the cranes beyond it would have no room"),
        ({"obstacles": [{"bay": 8, "time": 60}]}, {}, "where an obstacle stands"),
        ({}, {"out": 30}, "before it is repaired at 3630 s"),
        ({}, {"at": 12 * HOUR}, "must begin between 3600 s and its repair at 39600 s"),
        ({}, {"out": 0}, "B is in service"),
    ],
)
def test_an_impossible_tow_says_what_to_change(old, changes, incident, words):
    with pytest.raises(InputError, match=words):
        reported(ship(**changes), old, **incident)


def by_hand(breaks, start, end):
    crane = {"id": "B", "bay": 6, "travel": 20, "breaks": breaks, "tows": [{"start": start, "end": end, "bay": 8}]}
    return ship(cranes=[{"id": "A", "bay": 2, "travel": 20}, crane])


@pytest.mark.parametrize(
    ("breaks", "end", "words"),
    [([[200, 900]], 100, "does not end after"), ([[0, 900]], 200, "overlaps a break"), ([], 200, "needs a break")],
)
def test_a_tow_lies_in_a_gap_before_a_break(breaks, end, words):
    with pytest.raises(InputError, match=words):
        by_hand(breaks, 100, end)


def test_a_tow_that_is_too_short_is_refused_also_in_an_edit(old):
    short = by_hand([[HOUR, 5400], [5410, 9000]], 5400, 5410)
    with pytest.raises(InputError, match=r"too far from bay 6. Let the tow end at 5440 s or later"):
        solve(short, Keep(old, HOUR))
    replanned = solve(ship(), Keep(old, HOUR))
    with pytest.raises(PlanError, match="too far from bay 6"):
        retimed(short, replanned, old.work)


def test_the_checker_holds_a_plan_to_the_tow():
    instance = by_hand([[HOUR, 5400], [6000, 9000]], 5400, 6000)
    untowed = instance.revised(cranes=[crane.revised(tows=()) for crane in instance.cranes])
    with pytest.raises(PlanError, match="B works during its tow"):
        check(instance, solve(untowed, split=False).plan, Rules(SPLIT))
    further = instance.cranes[1].revised(tows=[Tow(start=5400, end=6000, bay=9)])
    with pytest.raises(PlanError, match="B is not at bay 8 when its tow ends"):
        check(instance, solve(instance.revised(cranes=[instance.cranes[0], further])).plan, Rules(SPLIT))


def test_random_calls_agree_with_brute_force():
    tally = Counter()
    for seed in range(24):
        try:
            quay_tows.examine(seed, tally)
        except Exception as error:
            error.add_note(f"at seed {seed}")
            raise
    assert tally["plans with a tow"] > 30 and tally["against brute force"] > 15, tally
    assert tally["replans with the shift's gangs"] > 2, tally
