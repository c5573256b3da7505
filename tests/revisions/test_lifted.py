"""A revision that comes while the ship is being worked."""

import pytest

import solvers
from portapp.kinds.quay.call.reworking.rework import work_of
from portapp.kinds.quay.lifts.replay import replay
from portapp.kinds.quay.progress.carried_past import done_lifts
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.taking_in import take_in
from portapp.kinds.quay.revision.replans import kept_plan
from portapp.kinds.quay.revision.words import lifted_lines
from solvers import InputError
from solvers.quay.lifts import lifts
from tests.revisions.calls import (
    DISCHARGES,
    LOADS,
    THROUGH,
    arrival,
    call_of,
    departure,
    done_through,
    moves_of,
    name,
    on,
    tasks_in,
    through,
    updated,
)
from tests.vessel.stowages import one_after_another

IN_THE_HOLD = departure([*LOADS, on("0020104", 16), *THROUGH])


def _warnings(call):
    return [warning for each in replay(call, one_after_another(call)) for warning in each.warnings if warning]


def _steps(call, bay):
    return [(task.id[3:], task.moves) for task in tasks_in(call, bay)]


@pytest.mark.parametrize(("cells", "words"), [([], "does not load it there"), (["0060382"], "wants it in 0060382")])
def test_a_loaded_container_stays_until_the_planner_decides(tmp_path, cells, words):
    call = call_of(tmp_path)
    revised = departure([*LOADS[:2], *(on(cell, 13) for cell in cells), *LOADS[3:], *THROUGH])
    update = updated(tmp_path, call, revised, done=done_through(call, 13))
    assert update.new is call and update.changes[0].needs_decision
    (line,) = lifted_lines(update)
    assert line.startswith(f"{name(13)} is already loaded into 0020184") and words in line and "Decide" in line


def test_a_discharged_container_does_not_come_back_by_itself(tmp_path):
    call = call_of(tmp_path)
    revised = departure([*LOADS[3:], *THROUGH, through("0020182", 1)])
    update = updated(tmp_path, call, revised, done=done_through(call, 1, onto_ship=False))
    assert moves_of(update.new)[False, name(1), "0020182"] == 1
    assert name(1) not in [box.id for box in update.new.staying]
    assert "whether it goes back on board" in lifted_lines(update)[0]


def test_a_discharge_that_stood_elsewhere_is_not_made_again(tmp_path):
    call = call_of(tmp_path)
    revised = arrival([DISCHARGES[0]._replace(cell="0060382", weight="9000"), *DISCHARGES[1:], *THROUGH])
    update = updated(tmp_path, call, revised, done=done_through(call, 1, onto_ship=False))
    assert moves_of(update.new) == moves_of(call) and update.new.tasks[0].containers[0].weight == 9


def test_a_closed_hold_is_cleared_opened_and_closed_again(tmp_path):
    call = call_of(tmp_path, restow_overstows=True)
    new = updated(tmp_path, call, IN_THE_HOLD, done=done_through(call, 12)).new
    assert _steps(new, "02")[4:] == [
        *[("close hatch", 1), ("load deck", 1), ("restow off deck", 1), ("open hatch 2", 1), ("load hold 2", 1)],
        *[("close hatch 2", 1), ("restow on deck", 1), ("load deck 2", 1)],
    ]
    assert _warnings(new) == []
    assert {box.id for box in work_of(new).staying} == {unit.id for unit in THROUGH}


def test_without_restows_the_lifts_under_loaded_cargo_are_marked(tmp_path):
    call = call_of(tmp_path)
    update = updated(tmp_path, call, IN_THE_HOLD, done=done_through(call, 12))
    assert "under the deck cargo in cell 0020182" in _warnings(update.new)
    assert any("0020182" in warning for warning in update.warnings)


def test_an_open_hatch_is_not_opened_again_and_is_closed_without_work(tmp_path):
    call = call_of(tmp_path)
    new = updated(tmp_path, call, departure([*LOADS[1:], *THROUGH]), done=done_through(call, 2, onto_ship=False)).new
    assert [step for step, _ in _steps(new, "02")] == [
        *("discharge deck", "open hatch", "discharge hold", "close hatch", "load deck")
    ]


def test_a_restow_on_the_quay_goes_back_when_it_is_called_off(tmp_path):
    call = call_of(tmp_path, arrival(), departure([*LOADS, through("0140282", 90), THROUGH[1]]))
    update = updated(tmp_path, call, departure(), done=done_through(call, 90, onto_ship=False))
    assert [move for move in moves_of(update.new) if move[1] == name(90)] == [
        (onto_ship, name(90), "0100182") for onto_ship in (False, True)
    ]
    assert [box.id for box in update.new.staying] == [name(91)]


def test_options_that_remake_every_bay_are_refused_once_work_has_begun(tmp_path):
    call = call_of(tmp_path)
    assert updated(tmp_path, call, IN_THE_HOLD, lift_time=90).new.tasks[0].time == 90
    with pytest.raises(InputError, match="lift_time: cannot be changed"):
        updated(tmp_path, call, IN_THE_HOLD, done=done_through(call, 12), lift_time=90)


def test_moves_that_were_reported_out_of_order_are_the_done_ones(tmp_path):
    call = call_of(tmp_path)
    taken = take_in(call, solvers.solve(call), [Report(name(15), 200)], now=300)
    result = solvers.solve(call, keep=taken.keep)
    keep = solvers.Keep(result.plan, 300)
    update = updated(tmp_path, call, departure([*LOADS[:3], on("0060382", 16), *THROUGH]), done=done_lifts(call, keep))
    plan = kept_plan(update, result, keep).edit.result.plan
    in_bay = [(lift.containers[0].id, lift.end == 200) for lift in lifts(update.new, plan, bay=2)]
    assert in_bay == [(name(15), True), (name(16), False)]
