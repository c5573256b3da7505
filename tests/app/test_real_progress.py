"""Real moves in the window: by file and by tick, and against the plan in the grid."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu

from portapp.kinds.quay.progress.now import last_plausible
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.ticks import Box, boxes_of, tick_reports
from portapp.ui.kinds.quay.bay.marks import Mark
from solvers import TimeLimit
from solvers import solve as solve_call
from solvers.quay.lifts import lifts
from tests.app.helpers import PATIENCE, click, dismiss_message, example, solve
from tests.app.progress_helpers import lifts_of, made, open_call, replan, set_clock, settled, slowly, write_report
from tests.vessel.stowages import built, work

A_YEAR = 365 * 24 * 3600


@pytest.fixture
def page(qtbot, window, tmp_path, monkeypatch):
    monkeypatch.setattr("portapp.ui.dialogs.progress.progress_dialog._PAUSE_MS", 1)
    set_clock(monkeypatch, A_YEAR)
    return open_call(qtbot, window, tmp_path)


def cell(section, number):
    section.grab()
    return next(area.center() for area, stowed in section.boxes if stowed.sequence == number)


def tick(qtbot, section, number, modifier=Qt.KeyboardModifier.NoModifier):
    qtbot.mouseClick(section, Qt.MouseButton.LeftButton, modifier, cell(section, number).toPoint())


def type_now(qtbot, page, text):
    page.progress.dialog.now.lineEdit().setText(text)
    return settled(qtbot, page)


def test_a_file_is_previewed_and_becomes_the_past(qtbot, window, page, tmp_path):
    times = slowly(page, 6)
    slip = slowly(page, 1, "QC2", each=9 * 3600)
    page.report_progress([write_report(tmp_path / "moves.csv", times | {"=NONE123456": 200} | slip)])
    dialog = settled(qtbot, page)
    assert dialog.now.seconds() == 900
    assert "6 containers" in dialog.summary.text()
    assert [row[1] for row in dialog.left_out.rows] == ["=NONE123456", *slip]
    dialog.left_out.copy_button.click()
    copied = QGuiApplication.clipboard().text().splitlines()
    assert len(copied) == 3
    assert copied[1].startswith("moves.csv, row 8\t'=NONE123456\t02 Mar 2026 08:03:20\t")
    replan(qtbot, page)
    assert made(page) == times
    assert page.display.playback.time == 900
    assert "from moves.csv: 6 containers done, 2 reports left out" in page.display.banner.text()
    page.report_progress([tmp_path / "moves.csv"])
    assert not settled(qtbot, page).replan_button.isEnabled()
    page.progress.dialog.reject()
    window.commands["undo"].trigger()
    assert made(page) == {}


def test_now_is_the_computers_clock_during_the_call(qtbot, page, tmp_path, monkeypatch):
    set_clock(monkeypatch, 500)
    page.report_progress([write_report(tmp_path / "moves.csv", slowly(page, 6))])
    dialog = settled(qtbot, page)
    assert (dialog.now.seconds(), len(dialog.left_out.rows)) == (500, 3)
    assert "Now is" in type_now(qtbot, page, "soon").trouble.text()
    assert not dialog.replan_button.isEnabled()
    dialog.now.lineEdit().setText("08:11")
    replan(qtbot, page)  # before the preview has followed
    assert len(made(page)) == 4


def test_the_rest_is_planned_at_the_real_rates(qtbot, page, tmp_path):
    page.report_progress([write_report(tmp_path / "moves.csv", slowly(page, 8, each=180))])
    dialog = settled(qtbot, page)
    assert "20.0 an hour" in dialog.account.toPlainText()
    dialog.real_rates.setChecked(True)
    replan(qtbot, page)
    call = page.document.usable.instance
    assert call.tasks[0].time_on(0) / call.tasks[0].moves == pytest.approx(180)
    assert len(made(page)) == 8


def test_a_bad_file_is_named_and_can_be_removed(qtbot, page, tmp_path):
    (tmp_path / "bad.csv").write_text("colour,size\nred,4\n")
    page.report_progress([tmp_path / "bad.csv"])
    dialog = settled(qtbot, page)
    assert "bad.csv" in dialog.trouble.text()
    assert not dialog.replan_button.isEnabled()
    click(qtbot, dialog.remove_button)
    assert settled(qtbot, page).trouble.isHidden()


def test_progress_needs_a_quay_plan(window):
    window.open_example(example("two-cranes"))
    assert not window.commands["progress"].isEnabled()
    window.page.report_progress()
    assert "once there is a plan" in dismiss_message(window)
    window.open_example(example("agv"))
    assert not window.commands["watch"].isVisible()
    window.page.report_progress()
    assert "quay plan" in dismiss_message(window)


def test_ticks_outlast_a_solve_and_are_taken_in_and_back(qtbot, page):
    details, bar = page.display.details, page.progress.tick_bar
    section = details.section
    first = cell(section, 1)
    for number in (3, 1, 2, 2):
        tick(qtbot, section, number)
    assert cell(section, 1) == first
    names = [section.stowed[index].container.id for index in (2, 0)]
    details.show_place(3)
    solve(qtbot, page.window())
    details.show_place(1)
    assert bar.banner.text().startswith("2 containers ticked")
    assert "Ticked as done" in section.explain(cell(section, 1))
    click(qtbot, bar.button)
    assert "Nothing is reported of QC2" in type_now(qtbot, page, "08:08").summary.text()
    replan(qtbot, page)
    assert made(page) == pytest.approx(dict(zip(names, (240, 480), strict=True)))
    assert bar.isHidden()
    assert Mark.DONE in section.legend
    assert "Done by QC1 at Mon 08:04:00" in section.explain(cell(section, 1))
    tick(qtbot, section, 1)
    assert bar.banner.text().startswith("1 container taken back")
    click(qtbot, bar.button)
    replan(qtbot, page)
    assert list(made(page)) == names[1:]


def test_ticking_by_keyboard_and_menu(qtbot, page):
    plan, ticks = page.display.details.bay_plan, page.progress.ticks
    section = plan.section
    section.grab()
    qtbot.keyClicks(section, "  ")
    assert list(ticks.pending) == [boxes_of(stowed.lift)[0] for stowed in section.stowed[:2]]
    above = section.current.cell
    qtbot.keyClick(section, Qt.Key.Key_Down)
    assert (section.current.cell.row, section.current.cell.tier) == (above.row, above.tier - 2)
    tick(qtbot, section, 5, Qt.KeyboardModifier.ShiftModifier)
    assert len(ticks.pending) == 5
    qtbot.keyClick(section, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    assert len(ticks.pending) == 12
    for text, left in (("N&othing of", 0), ("Done up to here by QC1", 4)):
        menu = QMenu()
        plan.ticking.fill_menu(menu, section.stowed[3])
        next(action for action in menu.actions() if action.text().startswith(text)).trigger()
        assert len(ticks.pending) == left


def test_all_is_ticked_as_planned(qtbot, page):
    planned = {lift.containers[0].id: lift.end for lift in lifts_of(page) if lift.end <= 600}
    page.report_progress()
    click(qtbot, type_now(qtbot, page, "08:10").as_planned_button)
    replan(qtbot, page)
    assert made(page).keys() == planned.keys()
    assert len(planned) > 6


def test_ticks_come_back_after_closing(qtbot, window, page, tmp_path):
    tick(qtbot, page.display.details.section, 2)
    ticked = page.progress.ticks.pending
    window.shut_down()
    page = open_call(qtbot, window, tmp_path)
    assert page.progress.ticks.pending == ticked != {}
    click(qtbot, page.progress.discard_button)
    window.shut_down()
    assert not open_call(qtbot, window, tmp_path).progress.isVisible()


def test_ticks_stay_if_the_replan_fails(qtbot, page, monkeypatch):
    tick(qtbot, page.display.details.section, 1)
    page.report_progress()
    with monkeypatch.context() as patch:
        patch.setattr("portapp.workspace.live.ReplanRequest.refusal", lambda *_: "Refused.")
        replan(qtbot, page)
    assert page.progress.ticks.pending
    page.commands.solve()
    qtbot.waitUntil(lambda: not page.runner.busy, timeout=PATIENCE)
    assert len(made(page)) == 1
    assert not page.progress.ticks.pending


def test_ticked_times_avoid_a_break_and_an_unknown_tick_is_passed_on():
    call = built(work(off=[f"002{row:02}82" for row in range(1, 7)]))
    call = call.revised(cranes=[call.cranes[0].revised(breaks=[(240, 1240)])])
    plan = solve_call(call, stop=TimeLimit(30)).plan
    ticked = {box: True for lift in list(lifts(call, plan))[:4] for box in boxes_of(lift)}
    *known, gone = tick_reports(call, plan, ticked | {Box("GONE", "0020184", False): True}, 0, 1480)
    assert [report.time for report in known] == pytest.approx([120, 240, 1360, 1480])
    assert (gone.container, gone.move) == ("GONE", None)


def test_a_long_pause_is_no_slip(page):
    run, names = page.document.usable, slowly(page, 12)
    reports = [Report(name, time + (4 * 3600 if time > 900 else 0)) for name, time in names.items()]
    assert last_plausible(run.instance, run.result, reports) == reports[-1].time
    assert last_plausible(run.instance, run.result, reports[:7]) == 900


def test_the_grid_shows_plan_against_actual(qtbot, page, tmp_path):
    switch, grid = page.display.switches["Plan against actual"], page.display.view.grid
    assert switch.isHidden()
    due = sum(lift.end <= 900 for lift in lifts_of(page, "QC1"))
    page.report_progress([write_report(tmp_path / "moves.csv", slowly(page, 6))])
    replan(qtbot, page)
    assert switch.isVisible()
    assert f"QC1: 6 moves reported, {due - 6} behind the plan" in grid.explain(1, 420)
    assert "Planned: QC2 in bay 10" in grid.explain(3, 420)
    assert "waits" not in grid.explain(3, 420)
    assert "Real moves until Mon 08:15:00" in grid.explain(2, 900)
    with_outlines = page.display.view.grab().toImage()
    switch.setChecked(False)
    assert "Planned" not in grid.explain(3, 420)
    assert page.display.view.grab().toImage() != with_outlines


def test_a_tow_is_marked_in_the_grid(page):
    call, view = page.document.instance, page.display.view
    broken = call.cranes[1].revised(breaks=[(0, 600), (900, 4000)], tows=[{"start": 600, "end": 900, "bay": 5}])
    call = call.revised(cranes=[call.cranes[0], broken])
    view.show_plan(call, solve_call(call, stop=TimeLimit(0.5)).plan)
    view.grab()
    assert "QC2 is towed to bay 10+2" in view.grid.explain(5, 900)
    assert "towed" not in view.grid.explain(1, 900) + view.grid.explain(5, 2000)
