"""A tow outlasts edits and reports."""

from datetime import datetime, timedelta

import pytest

from portapp.kinds.quay.breakdowns import without_break
from portapp.kinds.quay.carrying.carry import carry
from portapp.kinds.quay.editing.tables import Cranes
from portapp.kinds.quay.editing.tow_cells import TOWS
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.taking_in import take_in
from portapp.kinds.quay.roster.moved_start import moved_crane
from solvers import InputError, Keep
from solvers.quay.lifts import lifts
from solvers.quay.model import QuayInstance
from solvers.quay.timing.polyline import bay_at
from tests.quay.test_towing import HOUR, reported, ship, solve

START = datetime(2027, 3, 1, 8)


@pytest.fixture(scope="module")
def towed():
    instance = ship(start=START)
    old = solve(instance).plan
    instance = reported(instance, old, at=1.5 * HOUR)
    return instance, solve(instance, Keep(old, HOUR))


def test_the_cranes_table_keeps_shows_and_edits_it(towed):
    table, draft = Cranes(), towed[0].to_dict()
    column = table.columns.index(TOWS)
    assert column in table.shown_columns(draft) and column not in table.shown_columns(ship().to_dict())
    assert table.text(draft, table.records(draft)[1], column) == "Mon 09:30-09:31 to 8"
    renamed = QuayInstance.parse(table.edit(draft, (1, 0), "QC2"))
    assert renamed.cranes[1].tows == towed[0].cranes[1].tows
    assert QuayInstance.parse(table.edit(draft, (1, column), "5400-5460 to 9")).cranes[1].tows[0].bay == 9
    assert not QuayInstance.parse(table.edit(draft, (1, column), "")).cranes[1].tows
    with pytest.raises(InputError, match="tows"):
        QuayInstance.parse(table.edit(draft, (1, column), "far away"))


def test_the_cell_has_clock_times_and_the_ships_bay_numbers(towed):
    table, column = Cranes(), Cranes.columns.index(TOWS)
    draft = towed[0].to_dict() | {"bay_names": [f"{4 * bay + 2:02}" for bay in range(towed[0].bays)]}
    past_the_end = f"{draft['bay_names'][-1]}+2"
    for text, tow in (
        ("Mon 09:30-09:31 to 06", (5400, 5460, 2)),
        (f"Tue 09:30:00-09:31:20 to {past_the_end}", (91800, 91880, towed[0].bays + 2)),
        ("5400.5-5460 to 02-2", (5400.5, 5460, -1)),
    ):
        crane = table.records(table.edit(draft, (1, column), text))[1]
        assert [tuple(each.values()) for each in crane["tows"]] == [tow]
        assert table.text(draft, crane, column) == text
    for text, cause in (("09:30-09:31 to 98", "no bay 98"), ("09:31-09:30 to 06", "must end after"), ("06", "such as")):
        assert cause in table.unread_causes(table.edit(draft, (1, column), text))[1, column]


def test_it_keeps_its_clock_time_when_the_start_moves(towed):
    crane = towed[0].to_dict()["cranes"][1]
    assert moved_crane(crane, START, START + timedelta(hours=1)).crane["tows"] == [
        {"start": 1800, "end": 1860, "bay": 8}
    ]
    late = moved_crane(crane, START, START + timedelta(hours=2))
    assert late.crane["tows"] == [] and any("tow of B" in note for note in late.notes)


def test_it_goes_with_its_break_and_an_edit_says_so(towed):
    instance, result = towed
    repaired = instance.revised(cranes=[instance.cranes[0], without_break(instance.cranes[1], 5460, 11 * HOUR)])
    assert "B is no longer towed" in str(carry(instance, result, repaired))


@pytest.mark.parametrize("now", [5000, 5430, 2 * HOUR])
def test_reports_before_during_and_after_it(towed, now):
    instance, result = towed
    made = [lift for lift in lifts(instance, result.plan) if lift.end <= now]
    reports = [Report("", lift.end, crane=lift.crane, move=(lift.task.id, lift.move)) for lift in made]
    new = solve(instance, take_in(instance, result, reports, now).keep)
    assert bay_at(new.plan.paths["B"], 3 * HOUR) == 8
    assert new.figures["makespan"] <= result.figures["makespan"] + 360
