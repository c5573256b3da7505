"""A revision that comes while the ship is being worked."""

import pytest

import solvers
from portapp.kinds.quay.call.reworking.rework import work_of
from portapp.kinds.quay.lifts.replay import replay
from portapp.kinds.quay.progress.carried_past import done_lifts
from portapp.kinds.quay.progress.made import other_cells
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.taking_in import take_in
from portapp.kinds.quay.revision.replans import kept_plan
from portapp.kinds.quay.revision.words import headline, lifted_lines
from solvers import InputError
from solvers.quay.lifts import lifts
from solvers.quay.model import QuayInstance
from tests.revisions.calls import (
    DISCHARGES,
    LOADS,
    THROUGH,
    arrival,
    call_of,
    changes_of,
    departure,
    done_through,
    moves_of,
    name,
    off,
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
    assert update.new.tasks == call.tasks and update.changes[0].needs_decision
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


def _reported(call, *reports):
    """The replan after these reports, and its past."""
    result = solvers.solve(call, "balance", keep=take_in(call, solvers.solve(call, "balance"), reports, now=400).keep)
    return result, solvers.Keep(result.plan, 400)


def _updated_with(folder, call, keep, content):
    return updated(folder, call, content, done=done_lifts(call, keep), real_cells=other_cells(keep.plan))


def _cautions(call):
    replayed = replay(call, one_after_another(call))
    return {each.lift.containers[0].id: each.caution for each in replayed if "decide" in each.caution}


@pytest.mark.parametrize("lifted", [(21,), (22,), (21, 22), (22, 21)])
def test_twins_that_went_singly_are_twins_no_more(tmp_path, lifted):
    twins = [on(cell, number, size="22G1", weight="9000") for cell, number in (("0010182", 21), ("0030182", 22))]
    call = call_of(tmp_path, departure([*twins, on("0020282", 23)]), twin_lift=True)
    assert sum(task.moves for task in call.tasks) == 2
    result, keep = _reported(call, *(Report(name(number), 130 * turn) for turn, number in enumerate(lifted, 1)))
    update = _updated_with(tmp_path, call, keep, departure([*twins, on("0020282", 23), on("0020382", 24)]))
    after = list(lifts(update.new, kept_plan(update, result, keep).edit.result.plan))
    assert sorted(box.id for lift in after for box in lift.containers) == [name(n) for n in range(21, 25)]
    assert [lift.containers[0].id for lift in after if lift.is_reported] == list(map(name, lifted))


@pytest.mark.parametrize(
    ("loads", "number", "words"),
    [
        ([*LOADS[:2], *LOADS[3:]], 13, "does not load it there"),
        ([*LOADS[:2], on("0060382", 13), *LOADS[3:]], 13, "wants it in 0060382"),
        ([*LOADS, through("0100282", 3)], 3, "does not discharge it"),
    ],
)
def test_what_is_to_decide_stays_marked_until_a_revision_agrees(tmp_path, loads, number, words):
    def again(call, content, knows=True):
        call = QuayInstance.parse(call.to_dict())
        done = done_through(call, number, onto_ship=number == 13) if knows else ()
        return updated(tmp_path, call, content, done=done)

    call = again(call_of(tmp_path), departure([*loads, *THROUGH])).new
    marked = {name(number): f"decide with the ship: the revision {words}"}
    assert _cautions(call) == marked
    for knows in (True, False):
        later = again(call, departure([*loads, on("0140282", 16), *THROUGH]), knows)
        assert changes_of(later) == [("added", name(16))] and _cautions(later.new) == marked
        assert any("still for you to decide" in warning for warning in later.warnings)
        agreeing = again(later.new, departure([*LOADS, on("0140282", 16), *THROUGH]), knows)
        assert _cautions(agreeing.new) == {} and f"nothing is left to decide for {name(number)}" in headline(agreeing)
    if number == 13:
        silent = again(call, arrival([*DISCHARGES, off("0140282", 4), *THROUGH]))
        assert changes_of(silent) == [("added", name(4))] and _cautions(silent.new) == marked


@pytest.mark.parametrize("is_back", [False, True])
def test_a_restow_that_was_called_off_too_late_is_news_only_once(tmp_path, is_back):
    call = call_of(tmp_path, arrival(), departure([*LOADS, through("0140282", 90), THROUGH[1]]))
    call = updated(tmp_path, call, departure(), done=done_through(call, 90, is_back)).new
    assert list(_cautions(call).values()) == ["decide with the ship: the revision wants it in 0100182"] * is_back
    update = updated(tmp_path, call, departure() + "\n", done=done_through(call, 90, is_back))
    assert update.new is call and not update.changes


@pytest.mark.parametrize("cell", ["0060382", "0060282", "0140282"])
def test_a_revision_may_follow_the_cell_that_was_reported(tmp_path, cell):
    """It is a free cell of the bay, that of another load, or one in another bay."""
    call = call_of(tmp_path)
    result, keep = _reported(call, Report(name(14), 200, cell=cell))
    assert _updated_with(tmp_path, call, keep, departure()).new is call
    elsewhere = _updated_with(tmp_path, call, keep, departure([*LOADS[:3], on("0060482", 14), LOADS[4], *THROUGH]))
    assert elsewhere.changes[0].needs_decision and f"loaded into {cell}" in lifted_lines(elsewhere)[0]
    update = _updated_with(tmp_path, call, keep, departure([*LOADS[:3], on(cell, 14), on("0060182", 15), *THROUGH]))
    assert not any(change.needs_decision for change in update.changes) and not update.new.source.disputes
    assert moves_of(update.new)[True, name(14), cell] == 1 and moves_of(update.new).total() == moves_of(call).total()
    plan = kept_plan(update, result, keep).edit.result.plan
    (made,) = (lift for lift in lifts(update.new, plan) if lift.is_reported)
    assert (made.containers[0].cell, update.new.bay_name(made.task.bay), made.actual.cell) == (cell, cell[1:3], "")


def test_moves_that_were_reported_out_of_order_are_the_done_ones(tmp_path):
    call = call_of(tmp_path)
    taken = take_in(call, solvers.solve(call), [Report(name(15), 200)], now=300)
    result = solvers.solve(call, keep=taken.keep)
    keep = solvers.Keep(result.plan, 300)
    update = updated(tmp_path, call, departure([*LOADS[:3], on("0060382", 16), *THROUGH]), done=done_lifts(call, keep))
    plan = kept_plan(update, result, keep).edit.result.plan
    in_bay = [(lift.containers[0].id, lift.end == 200) for lift in lifts(update.new, plan, bay=2)]
    assert in_bay == [(name(15), True), (name(16), False)]
