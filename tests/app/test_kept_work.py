"""Putting a call in order again never changes which containers are done, nor loses an edit unasked."""

import pytest

from portapp.files.json_files import save
from portapp.kinds.quay.begun import why_not_kept
from portapp.kinds.quay.kind import QUAY
from portapp.ui.dialogs.replan import ReplanDialog
from solvers import Keep
from solvers.quay.lifts import lifts
from tests.app.helpers import PATIENCE, click, solve
from tests.app.test_ship_dialog import apply, open_dialog
from tests.app.test_typed_call import BAYS, TASKS
from tests.paperwork.calls import small_call
from tests.vessel.stowages import built, work
from tests.vessel.test_import_and_export import settle

NOW = 300  # in the third lift


def replan(qtbot, window):
    window.page.display.playback.go_to(NOW)
    window.page.ask_to_replan()
    window.page.findChild(ReplanDialog).accept()
    qtbot.waitUntil(lambda: not window.page.runner.busy, timeout=PATIENCE)


def done(page):
    run = page.document.usable
    made = [lift for lift in lifts(run.instance, run.result.plan) if lift.start < NOW]
    return [(lift.crane, lift.start, lift.task.id, [box.cell for box in lift.containers]) for lift in made]


def cells(page, bay):
    return [box.cell for task in page.document.instance.tasks if task.bay == bay for box in task.containers]


@pytest.fixture
def answers(monkeypatch):
    """The questions that were asked. Each gets the answer that stands first in the list."""
    asked = [False]
    monkeypatch.setattr("portapp.ui.page.consent.agrees", lambda _, text, action: asked.append(text) or asked[0])
    return asked


@pytest.fixture
def page(qtbot, window, tmp_path):
    """One crane works two bays, in each of which a container is in the way."""
    off = [f"{bay:03}{row:02}82" for bay in (2, 6) for row in range(1, 7)]
    call = built(work(off=off, stay=["0020484", "0060484"]))
    save(tmp_path / "call.json", call.revised(cranes=[call.cranes[0].revised(bay=1)]))
    window.open_files([tmp_path / "call.json"])
    solve(qtbot, window)
    return window.page


@pytest.fixture
def typed_page(qtbot, window):
    window.begin(QUAY.blanks[0])
    page = window.page
    page.commands.edit(BAYS.paste(page.document.draft, (0, 0), "02\t6\t4\n06\t5\n"))
    call = page.document.instance
    page.commands.revise(call.revised(cranes=[call.cranes[0].revised(bay=1)]))
    return page


def turn_the_ship(qtbot, window):
    dialog = open_dialog(qtbot, window)
    dialog.form.set_values({"side": "starboard"})
    warning = settle(qtbot, dialog).banner.text()
    apply(qtbot, dialog)
    return warning


def test_the_other_side_leaves_a_begun_bay_alone(qtbot, window, page):
    replan(qtbot, window)
    before, first, second = done(page), cells(page, 1), cells(page, 2)
    assert turn_the_ship(qtbot, window).endswith("keep their lifts and their order: 02")
    assert (cells(page, 1), cells(page, 2)) == (first, second[::-1])
    solve(qtbot, window)
    assert done(page) == before and len(before) == 3
    dialog = open_dialog(qtbot, window)
    assert "by hand" not in dialog.banner.text()
    dialog.reject()


def test_restows_are_added_only_where_they_change_nothing_that_is_done(qtbot, window, page):
    replan(qtbot, window)
    before = done(page)
    click(qtbot, page.display.hindrance.button)
    call = page.document.instance
    assert {task.bay for task in call.tasks if task.type == "restow"} == {2}
    assert [box.cell for box in call.staying] == ["0020484"] and "their order: 02" in page.display.banner.text()
    solve(qtbot, window)
    assert done(page) == before


def test_a_new_deckhouse_keeps_the_lifts_that_have_ended(qtbot, window, page):
    replan(qtbot, window)
    before = done(page)
    dialog = open_dialog(qtbot, window)
    qtbot.keyClicks(dialog.editor.side_view, "d")
    apply(qtbot, settle(qtbot, dialog))
    assert page.document.instance.obstacles and done(page) == before[:2]
    assert page.solving.replan.keep.until == NOW


def test_a_new_deckhouse_gives_up_the_kept_work_only_by_choice(qtbot, window, page):
    call, end = page.document.instance, page.document.usable.result.figures["makespan"]
    page.commands.revise(call.revised(cranes=[call.cranes[0].revised(until=end)]))  # no time to raise a boom
    replan(qtbot, window)
    dialog = open_dialog(qtbot, window)
    qtbot.keyClicks(dialog.editor.side_view, "d")
    assert "cannot be kept" in settle(qtbot, dialog).banner.text()
    assert dialog.apply_button.text().startswith("Give up") and not dialog.apply_button.isDefault()
    apply(qtbot, dialog)
    assert page.solving.replan is None
    page.commands.undo()
    assert page.solving.replan.keep.until == NOW


def test_a_replan_of_an_outdated_order_is_refused_with_a_way_out(qtbot, window, page):
    turn_the_ship(qtbot, window)
    page.document.shown = page.document.runs[0]
    replan(qtbot, window)
    assert "done in bay 02 are changed" in page.display.banner.text()
    click(qtbot, page.kept.button)
    solve(qtbot, window)
    assert page.document.usable.result.replan is None


def test_a_count_below_what_is_done_is_asked_about(qtbot, window, typed_page, answers):
    page = typed_page
    solve(qtbot, window)
    replan(qtbot, window)
    before = done(page)
    page.commands.edit(BAYS.edit(page.document.draft, (0, 1), "8"))
    solve(qtbot, window)
    assert done(page) == before and len(answers) == 1
    for agreed, moves in ((False, 8), (True, 1)):
        answers[0] = agreed
        page.commands.edit(BAYS.paste(page.document.draft, (0, 1), "1\t0"))
        assert "done in bay 02 are changed" in answers.pop()
        assert (page.document.instance.tasks[0].moves, page.solving.replan is None) == (moves, agreed)


def test_a_typed_time_outlives_other_bays_counts_and_is_not_lost_unasked(typed_page, answers):
    page = typed_page
    page.commands.edit(TASKS.edit(page.document.draft, (0, 3), "999"))
    page.commands.edit(BAYS.edit(page.document.draft, (1, 1), "9"))
    assert (page.document.instance.tasks[0].time, page.document.instance.tasks[-1].moves, answers) == (999, 9, [False])
    page.commands.edit(BAYS.edit(page.document.draft, (0, 1), "7"))
    assert "time was changed by hand" in answers[1] and page.document.instance.tasks[0].time == 999


def test_redo_brings_back_the_plan_that_was_made_since(qtbot, window, page):
    turn_the_ship(qtbot, window)
    solve(qtbot, window)
    page.commands.undo()
    assert page.document.usable.number == 1
    page.commands.redo()
    assert page.document.usable.number == 3


def test_a_longer_boom_time_does_not_fit_a_pass_that_is_made():
    call = small_call()
    slower = call.instance.revised(obstacles=[{"bay": 2, "time": 900}])
    assert "boom time" in why_not_kept(call.instance, Keep(call.plan, 3000), slower)
    assert why_not_kept(call.instance, Keep(call.plan, 1000), slower) == ""
