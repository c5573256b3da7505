"""What the window says and shows while a call is worked: late reports, tables that are opened, and the grid's room."""

from datetime import timedelta
from itertools import pairwise

import pytest
from PySide6.QtGui import QColor

from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.taking_in import take_in
from portapp.kinds.quay.reports.account import account_lines
from portapp.ui import theme
from portapp.ui.charts.spread_chart import SpreadChart
from tests.app.helpers import PATIENCE, dismiss_message
from tests.app.progress_helpers import START, lifts_of, open_call, replan, set_clock, settled, slowly, write_report


@pytest.fixture
def page(qtbot, window, tmp_path, monkeypatch):
    monkeypatch.setattr("portapp.ui.dialogs.progress.progress_dialog._PAUSE_MS", 1)
    set_clock(monkeypatch, 2 * 3600)
    return open_call(qtbot, window, tmp_path)


def opened(qtbot, window, path):
    window.open_files([path])
    qtbot.waitUntil(lambda: not window.vessel_files.runner.busy, timeout=PATIENCE)


def with_cells(path, page, seconds):
    boxes = [lift.containers[0] for lift in lifts_of(page, "QC1")[:4]]
    rows = [f"{box.id},{box.cell},discharge,{START + timedelta(seconds=seconds):%Y-%m-%d %H:%M}\n" for box in boxes]
    path.write_text("".join(["container,cell,move,time\n", *rows]))
    return path


def test_a_late_report_is_warned_of_and_now_can_follow_it(qtbot, page, tmp_path):
    page.report_progress([write_report(tmp_path / "moves.csv", slowly(page, 6))])
    dialog = settled(qtbot, page)
    assert "ended Mon 08:15, 1 h 45 min before now" in dialog.silence.banner.text()
    dialog.silence.button.click()
    assert settled(qtbot, page).now.seconds() == 900
    assert dialog.silence.isHidden() and "The last ended Mon 08:15." in dialog.summary.text()
    dialog.now.lineEdit().setText("10:00")
    replan(qtbot, page)
    assert page.display.banner.text().startswith("Warning: the last reported move ended Mon 08:15")
    assert theme.current().error in page.display.banner.styleSheet()


def test_breaks_or_the_end_of_the_work_explain_a_silence(page):
    run = page.document.usable

    def is_warned(call, times):
        taken = take_in(call, run.result, [Report(*each) for each in times.items()], 7200)
        return any(line.startswith("Warning") for line in account_lines(call, taken))

    resting = [crane.revised(breaks=[(1000, 7000)]) for crane in run.instance.cranes]
    assert is_warned(run.instance, slowly(page, 6))
    assert is_warned(run.instance.revised(cranes=[resting[0], run.instance.cranes[1]]), slowly(page, 6))
    assert not is_warned(run.instance.revised(cranes=resting), slowly(page, 6))
    assert not is_warned(run.instance, slowly(page, 12) | slowly(page, 12, "QC2"))


def test_a_table_of_real_moves_that_is_opened_leads_to_real_progress(qtbot, window, page, tmp_path):
    path = write_report(tmp_path / "moves.csv", slowly(page, 6))
    opened(qtbot, window, path)
    dialog = settled(qtbot, page)
    assert "6 containers" in dialog.summary.text() and dialog.list_button.isHidden()
    dialog.reject()
    page.document.runs, page.document.shown = [], None
    opened(qtbot, window, path)
    assert "once there is a plan" in dismiss_message(window)


@pytest.mark.parametrize("seconds", [600, -86_400])
def test_a_table_that_could_be_either_offers_the_other(qtbot, window, page, tmp_path, seconds):
    opened(qtbot, window, with_cells(tmp_path / "either.csv", page, seconds))
    if seconds > 0:
        assert page.progress.dialog.list_button.isVisible()
        page.progress.dialog.list_button.click()
    assert page.progress.dialog is None and window.vessel_files.dialog.report_button.isVisible()
    window.vessel_files.dialog.report_button.click()
    assert settled(qtbot, page).paths == [tmp_path / "either.csv"]
    page.progress.dialog.reject()


def test_a_move_under_one_that_is_not_done_is_named_before_and_after_the_replan(qtbot, page, tmp_path):
    lowest = lifts_of(page, "QC1")[-1].containers[0]
    page.report_progress([write_report(tmp_path / "moves.csv", {lowest.id: 7000})])
    assert f"cell {lowest.cell}" in settled(qtbot, page).doubt.text()
    replan(qtbot, page)
    assert page.display.hindrance.banner.text().startswith("1 done lift in doubt: a report or tick is probably missing")


def test_the_view_keeps_its_height_during_a_call(qtbot, window, page, tmp_path):
    window.resize(1366, 700)
    display, results = page.display, page.display.results
    qtbot.wait(20)
    usual = results.height()
    lowest = lifts_of(page, "QC1")[-1].containers[0]
    page.report_progress([write_report(tmp_path / "moves.csv", {lowest.id: 7000})])
    settled(qtbot, page)
    replan(qtbot, page)
    qtbot.waitUntil(lambda: display.view.height() >= display.view.height_under_way)
    assert results.height() < usual and results.chart.isHidden()
    banner = display.hindrance.banner
    line = banner.height()
    assert banner.is_cut and lowest.cell in banner.toolTip()
    banner.more.click()
    qtbot.waitUntil(lambda: banner.height() > line)
    banner.more.click()
    banner.say(banner.text(), error=True)
    assert not banner.is_cut
    results.tabs.tabBarClicked.emit(0)
    qtbot.waitUntil(lambda: results.height() == usual)
    results.tabs.tabBarClicked.emit(0)
    qtbot.waitUntil(lambda: results.height() < usual)
    window.commands["undo"].trigger()
    qtbot.waitUntil(lambda: results.height() == usual and results.chart.isVisible())


def test_the_forecasts_names_have_a_height_each(qtbot):
    chart = SpreadChart()
    qtbot.addWidget(chart)
    heights = sorted(line.label.orthoPos for line in chart.marks.values())
    assert min(upper - lower for lower, upper in pairwise(heights)) > 0.15


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK])
def test_loads_are_the_paler_in_either_theme(colours):
    assert QColor(colours.load).lightness() > QColor(colours.discharge).lightness()
