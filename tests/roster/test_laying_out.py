"""From a roster to a call's shifts and breaks."""

from itertools import pairwise

import pytest

import solvers
from portapp.kinds.quay.edits import PlanEditor
from portapp.kinds.quay.incidents import REPLANNING
from portapp.kinds.quay.roster.timeline import shift_spans
from portapp.kinds.quay.roster.words import roster_warnings
from portapp.kinds.replanning import QUAY_CRANE, Incident, Incidents
from solvers import InputError, Keep, PlanError, TimeLimit
from solvers.quay.fleet import with_one_less, with_one_more
from solvers.quay.roster import three_shifts
from solvers.quay.rostering import laid_out, own_breaks, with_roster
from tests.roster.calls import HOUR, STAGGERED, by_the_clock, roster_of, rostered

AMSTERDAM = "Europe/Amsterdam"


def solved(call, **more):
    return solvers.solve(call, "balance", settings={"split": True}, stop=TimeLimit(5), **more)


def test_breaks_and_shifts_follow_the_clock_past_midnight():
    call = rostered(start="2027-03-01 21:00")
    assert by_the_clock(call) == ["22:00-22:15", "02:00-02:30", "06:00-06:15"]
    assert call.shifts[:4] == (0, HOUR, 9 * HOUR, 17 * HOUR)


def test_a_start_within_a_meal_has_the_rest_of_it():
    assert rostered(start="2027-03-02 02:10").cranes[0].breaks[0] == (0, 1200)


def test_a_meal_may_span_midnight():
    call = rostered(roster_of(("All", "06:00", "06:00", 0, [("23:45", "00:15")])), start="2027-03-02 00:00")
    assert call.cranes[0].breaks[:2] == ((0, 900), (24 * HOUR - 900, 24 * HOUR + 900))


@pytest.mark.parametrize(
    ("day", "night", "meal"), [("2027-03-27", 7, (4 * HOUR, 4.5 * HOUR)), ("2027-10-30", 9, (4 * HOUR, 4.5 * HOUR))]
)
def test_summer_time_changes_the_night_and_not_the_meal(day, night, meal):
    call = rostered(start=f"{day} 22:00", time_zone=AMSTERDAM)
    assert call.shifts[:3] == (0, night * HOUR, (night + 8) * HOUR)
    assert call.cranes[0].breaks[:3] == ((0, 900), meal, (night * HOUR, night * HOUR + 900))
    assert by_the_clock(call, count=4)[2:] == ["06:00-06:15", "10:00-10:30"]


def test_shifts_that_begin_in_the_skipped_hour_stay_in_order():
    roster = roster_of(("A", "02:00", "03:00", 600), ("B", "03:00", "02:00", 600), time_zone=AMSTERDAM)
    call = rostered(roster, start="2027-03-28 00:00")
    assert call.shifts[:3] == (0, 2 * HOUR, 25 * HOUR)
    assert call.cranes[0].breaks[0] == (2 * HOUR, 2 * HOUR + 600)


def test_the_rosters_zone_is_for_a_call_without_one():
    roster = three_shifts().revised(time_zone=AMSTERDAM)
    assert rostered(roster, start="2027-03-01T08:00Z").shifts[1] == 5 * HOUR
    assert rostered(roster, start="2027-03-01T08:00Z", time_zone="UTC").shifts[1] == 6 * HOUR


def test_nobody_works_between_shifts():
    call = rostered(roster_of(("Day", "07:00", "12:00", 600), ("Late", "12:00", "13:00")))
    assert by_the_clock(call, count=1) == ["13:00-07:10"]
    result = solved(call)
    assert result.figures["makespan"] == 24 * HOUR + 600
    assert result.figures["gang_shifts"] == 9
    spans = shift_spans(call, result.plan, result.figures["makespan"])
    assert [(span.name, len(span.cranes)) for span in spans] == [("Day", 3), ("Late", 3), ("Day", 3)]


def test_groups_take_turns_and_a_new_crane_joins_the_smallest():
    call = with_one_more(rostered(STAGGERED.revised(change_stagger=900)))
    assert [crane.group for crane in call.cranes] == [1, 2, 1, 2]
    assert by_the_clock(call, 2, 2) == ["10:00-10:30", "14:00-14:15"]
    assert by_the_clock(call, 3, 2) == ["10:30-11:00", "14:15-14:30"]
    assert {crane.group for crane in with_roster(call, three_shifts()).cranes} == {None}


def test_the_breaks_outlast_one_crane_alone():
    call = with_one_less(with_one_less(rostered()))
    result = solved(call)
    assert call.cranes[0].breaks[-1][0] > result.figures["makespan"] > 18 * HOUR
    assert roster_warnings(call, result.plan) == []


def test_a_plan_that_outlasts_its_breaks_is_warned_of():
    call = rostered(tasks=[{"id": "a", "bay": 4, "moves": 70 * 24, "time": 70 * 24 * HOUR}])
    (warning,) = roster_warnings(call, solvers.solve(call, "balance").plan)
    assert "goes on without any" in warning.cause


def test_a_start_that_was_changed_in_the_file_is_warned_of():
    moved = rostered().revised(start="2027-03-01 09:00")
    assert "no longer follow it" in roster_warnings(moved, None)[0].cause
    assert roster_warnings(laid_out(moved), None) == []


def test_a_breakdown_over_a_meal_stays_whole_and_apart():
    call = rostered(STAGGERED)
    plan = solved(call).plan
    incidents = Incidents(HOUR, {(QUAY_CRANE, "QC1"): Incident(1.25 * HOUR, 1)}, 1)
    broken = REPLANNING.apply(call, plan, incidents)
    assert by_the_clock(broken, count=2) == ["09:00-10:15", "10:15-10:30"]
    assert by_the_clock(broken, 3, 1) == ["10:30-11:00"]
    assert solved(broken, keep=Keep(plan, HOUR)).plan
    moved = laid_out(broken.revised(start="2027-03-01 07:00"))
    assert by_the_clock(moved, count=2) == ["08:00-09:15", "10:00-10:30"]
    assert with_roster(moved, None).cranes[0].breaks == ((HOUR, 2.25 * HOUR),)
    assert with_roster(moved, None).shifts == ()


def test_a_crane_that_is_added_in_front_moves_nobodys_meals():
    call = rostered(STAGGERED, rail=[1, 12])
    grown = REPLANNING.apply(call, solved(call).plan, Incidents(3 * HOUR, {}, 1))
    assert [crane.id for crane in grown.cranes] == ["QC4", "QC1", "QC2", "QC3"]
    assert [crane.breaks[:6] for crane in grown.cranes[1:]] == [crane.breaks[:6] for crane in call.cranes]


def test_a_drawn_break_can_be_removed_and_the_rosters_cannot():
    call = rostered()
    editor = PlanEditor(call, solvers.solve(call, "balance"))
    added = editor.add_break(call.cranes[0], 2.1 * HOUR, 2.2 * HOUR)
    crane = added.instance.cranes[0]
    assert own_breaks(crane) == [(2.1 * HOUR, 2.2 * HOUR)]
    assert all(first[1] <= second[0] for first, second in pairwise(crane.breaks))
    assert PlanEditor(added.instance, added.result).remove_break(crane, *own_breaks(crane)[0]).instance == call
    with pytest.raises(PlanError, match="the roster's"):
        editor.remove_break(call.cranes[0], *call.cranes[0].breaks[0])


@pytest.mark.parametrize(
    ("shifts", "more", "words"),
    [
        ([("A", "06:00", "15:00"), ("B", "14:00", "22:00")], {}, r"A \(06:00-15:00\) and B \(14:00-22:00\) overlap"),
        ([("A", "06:00", "14:00"), ("N", "22:00", "06:30")], {}, r"A \(06:00-14:00\) and N \(22:00-06:30\) overlap"),
        ([("N", "22:00", "06:00", 0, [("12:00", "12:30")])], {}, "the meal 12:00-12:30 lies outside its shift N"),
        ([("N", "22:00", "06:00", 0, [("21:45", "22:15")])], {}, "the meal 21:45-22:15 lies outside its shift N"),
        (
            [("N", "22:00", "06:00", 0, [("05:15", "05:45")])],
            {"groups": 2, "meal_stagger": 1800},
            "group 2.*05:45-06:15",
        ),
        ([("A", "06:00", "14:00", 900, [("06:10", "06:40")])], {}, "shift 06:00-06:15 and the meal 06:10-06:40"),
        ([("A", "06:00", "14:00", 0, [("10:00", "10:00")])], {}, "must end after it begins"),
        ([("A", "06:00", "07:00", 3000)], {}, "no half hour for work"),
        ([("A", "06:00", "14:00"), ("a", "14:00", "22:00")], {}, "two shifts are named a"),
        ([("A", "25:00", "14:00")], {}, "must be a clock time"),
        ([("A", "06:00", "14:00")], {"meal_stagger": 60}, "two or more groups"),
        ([("A", "06:00", "14:00")], {"time_zone": "Mars/Olympus"}, "must be a time zone"),
        ([], {}, "at least one shift"),
    ],
)
def test_a_wrong_roster_is_refused_by_name(shifts, more, words):
    with pytest.raises(InputError, match=words):
        roster_of(*shifts, **more)
