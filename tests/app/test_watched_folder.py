"""The window takes in the reports that arrive in a folder."""

from datetime import UTC, datetime
from functools import partial

import pytest
from PySide6.QtWidgets import QDialog

from portapp.kinds.quay.reports.folder import WatchedFolder
from portapp.ui.dialogs.progress.left_out import LeftOutTable
from tests.app.helpers import PATIENCE, click, solve
from tests.app.progress_helpers import lifts_of, made, open_call, set_clock, slowly, write_report

_WATCHER = "portapp.ui.dialogs.progress.watcher"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


@pytest.fixture
def page(qtbot, window, tmp_path, folder, monkeypatch):
    monkeypatch.setattr(f"{_WATCHER}.POLL_MS", 5)
    monkeypatch.setattr(f"{_WATCHER}.DUE_EVERY", 0)
    monkeypatch.setattr(f"{_WATCHER}.WatchedFolder", partial(WatchedFolder, settle=0.02, patience=PATIENCE))
    monkeypatch.setattr("portapp.ui.page.document_page.ask_for_folder", lambda *_: folder)
    set_clock(monkeypatch, 30 * 24 * 3600)
    page = open_call(qtbot, window, tmp_path)
    window.commands["watch"].trigger()
    return page


def until_it_says(qtbot, page, *words):
    qtbot.waitUntil(lambda: all(each in page.progress.watch_bar.banner.text() for each in words), timeout=PATIENCE)


def feed(qtbot, page, path, times):
    write_report(path, times)
    until_it_says(qtbot, page, path.name, ", taken in")


def test_reports_are_replanned_and_old_runs_give_way(qtbot, window, page, folder):
    times = slowly(page, 8)
    for count in (2, 4, 6, 8):
        feed(qtbot, page, folder / f"{count}.csv", dict(list(times.items())[:count]))
        assert len(made(page)) == count
    assert [run.number for run in page.document.runs] == [1, 4, 5]
    assert not page.document.can_undo
    write_report(folder / "again.csv", times)
    until_it_says(qtbot, page, "again.csv", "nothing new")
    assert page.document.shown.number == 5
    window.commands["unwatch"].trigger()
    assert not page.progress.isVisible()


def test_a_late_file_is_timed_on_the_calls_clock_and_warned_of(qtbot, page, folder, monkeypatch):
    page.commands.revise(page.document.instance.revised(time_zone="America/Los_Angeles"))
    solve(qtbot, page.window())
    now = datetime(2026, 3, 2, 18, tzinfo=UTC)
    monkeypatch.setattr("portapp.kinds.quay.progress.now.computer_time", lambda: now)
    feed(qtbot, page, folder / "late.csv", slowly(page, 6))
    assert "late.csv at 10:00" in page.progress.watch_bar.banner.text()
    assert page.display.banner.text().startswith("Warning: the last reported move ended Mon 08:15")


def test_a_report_waits_for_its_end_a_dialog_and_a_wrong_cell(qtbot, page, folder):
    times = slowly(page, 3)
    whole = write_report(folder / ".moves", times).read_text()
    (folder / "moves.csv").write_text(whole[:-2])
    until_it_says(qtbot, page, "1 file to be complete")
    dialog = QDialog(page)
    dialog.open()
    (folder / "moves.csv").write_text(whole)
    until_it_says(qtbot, page, "once the dialog is closed")
    page.commands.edit({**page.document.draft, "margin": "wide"})
    dialog.reject()
    until_it_says(qtbot, page, "once the marked cells are corrected")
    assert len(page.document.runs) == 1
    page.commands.undo()
    until_it_says(qtbot, page, ", taken in")
    assert made(page) == times


def test_what_is_left_out_stays_listed_and_the_future_comes(qtbot, page, folder, monkeypatch):
    set_clock(monkeypatch, 400)
    times = slowly(page, 4)
    (folder / "bad.csv").write_text("colour,size\nred,4\n")
    feed(qtbot, page, folder / "moves.csv", times | {"ABCU1234567": 100})
    assert len(made(page)) == 2
    assert page.progress.watch_bar.button.text() == "4 left out…"
    set_clock(monkeypatch, 700)
    qtbot.waitUntil(lambda: not page.runner.busy and made(page) == times, timeout=PATIENCE)
    click(qtbot, page.progress.watch_bar.button)
    bad, unknown = page.window().findChild(LeftOutTable).rows
    assert "bad.csv" in bad[3]
    assert unknown[1] == "ABCU1234567", unknown


def test_an_older_run_on_show_gets_the_earlier_files_too(qtbot, page, folder):
    times = list(slowly(page, 4).items())
    feed(qtbot, page, folder / "first.csv", dict(times[:2]))
    page.commands.activate(page.document.runs[0])
    feed(qtbot, page, folder / "second.csv", dict(times[2:]))
    assert made(page) == dict(times)


def test_a_report_overtakes_a_tick_and_leaves_the_others(qtbot, page, folder):
    first, second = lifts_of(page, "QC1")[:2]
    page.progress.ticks.mark([first, second], True)
    feed(qtbot, page, folder / "moves.csv", slowly(page, 1))
    assert [box.container for box in page.progress.ticks.pending] == [second.containers[0].id]


def test_a_failed_replan_loses_no_report(qtbot, page, folder, monkeypatch):
    times = list(slowly(page, 4).items())
    with monkeypatch.context() as patch:
        patch.setattr("portapp.workspace.live.ReplanRequest.refusal", lambda *_: "Refused.")
        write_report(folder / "first.csv", dict(times[:2]))
        until_it_says(qtbot, page, "not in the plan")
    feed(qtbot, page, folder / "second.csv", dict(times[2:]))
    assert made(page) == dict(times)


def test_a_vessel_file_is_offered(qtbot, window, page, folder):
    (folder / "revised.csv").write_text("container,cell,move\nTSTU0020182,0020182,discharge\n")
    bar = page.progress.file_bar
    qtbot.waitUntil(bar.isVisible, timeout=PATIENCE)
    assert "revised.csv" in bar.banner.text()
    click(qtbot, bar.button)
    assert bar.isHidden()
    qtbot.waitUntil(lambda: any(dialog.isVisible() for dialog in window.findChildren(QDialog)), timeout=PATIENCE)
    for dialog in window.findChildren(QDialog):
        dialog.reject()


def test_the_folder_is_offered_again_and_missed(qtbot, window, page, folder, tmp_path):
    window.shut_down()
    page = open_call(qtbot, window, tmp_path)
    assert page.progress.watcher is None
    click(qtbot, page.progress.watch_bar.button)
    folder.rmdir()
    until_it_says(qtbot, page, "inbox cannot be read")
