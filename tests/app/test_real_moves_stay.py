"""No Undo, older run or solve from the start loses real moves unnoticed."""

from datetime import timedelta

import pytest

from portapp.files.json_files import load_instance
from portapp.kinds.quay.incidents import REPLANNING
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.taking_in import take_in
from portapp.ui.dialogs.replan import ReplanDialog
from portapp.workspace.document import Document
from solvers import TimeLimit
from solvers import solve as solve_call
from tests.app.helpers import PATIENCE, click, example, solve
from tests.app.progress_helpers import START, lifts_of, made, replan, settled, slowly, write_report
from tests.app.test_watched_folder import feed, until_it_says
from tests.app.test_watched_folder import folder as folder
from tests.app.test_watched_folder import page as page
from tests.quay.calls import call


@pytest.fixture
def questions(monkeypatch):
    """Those that were asked. Each is answered by Cancel."""
    asked = []
    for module in ("consent", "document_page"):
        monkeypatch.setattr(f"portapp.ui.page.{module}.agrees", lambda parent, text, action: asked.append(text))
    return asked


def slow_down(page):
    instance = page.document.instance
    page.commands.revise(instance.revised(cranes=[crane.revised(travel=crane.travel + 5) for crane in instance.cranes]))


def until_made(qtbot, page, times):
    qtbot.waitUntil(lambda: not page.runner.busy and made(page) == times, timeout=PATIENCE)
    until_it_says(qtbot, page, ", taken in")


def report(qtbot, page, path, times):
    page.report_progress([write_report(path, times)])
    settled(qtbot, page)
    replan(qtbot, page)


def test_watched_moves_survive_undo_redo_and_an_older_run(qtbot, window, page, folder, questions):
    times, before = slowly(page, 6), page.document.instance
    feed(qtbot, page, folder / "first.csv", dict(list(times.items())[:2]))
    slow_down(page)
    feed(qtbot, page, folder / "second.csv", dict(list(times.items())[2:]))
    (folder / "second.csv").unlink()
    page.commands.undo()
    assert "lacks the real moves of 4 containers" in page.progress.lack_bar.banner.text()
    assert ", taken in" not in page.progress.watch_bar.banner.text()
    window.export(lambda page: pytest.fail("it was exported"))
    assert "4 containers" in questions[0]
    until_made(qtbot, page, times)
    assert page.document.instance == before and page.progress.lack_bar.isHidden()
    for step in (page.commands.redo, page.commands.undo, lambda: page.display.results.run_chosen.emit(0)):
        step()
        until_made(qtbot, page, times)
        assert page.display.playback.time == 900 and page.may_export()


def test_they_keep_their_clock_times_when_a_new_start_is_undone(qtbot, page, folder):
    times = slowly(page, 3)
    page.commands.revise(page.document.instance.revised(start=START - timedelta(minutes=10)))
    feed(qtbot, page, folder / "moves.csv", times)
    (folder / "moves.csv").unlink()
    page.commands.undo()
    until_made(qtbot, page, times)


def test_a_move_that_is_taken_back_is_not_missed(qtbot, window, page, folder, tmp_path):
    times = slowly(page, 3)
    feed(qtbot, page, folder / "moves.csv", times)
    wrong = lifts_of(page, "QC1")[2]
    page.progress.ticks.mark([wrong], False)
    page.report_progress()
    settled(qtbot, page)
    replan(qtbot, page)
    del times[wrong.containers[0].id]
    assert page.may_export() and made(page) == times
    page.commands.activate(page.document.runs[0])
    until_made(qtbot, page, times)
    window.workspace.save(tmp_path / "call.portapp")
    window.open_files([tmp_path / "call.portapp"])
    assert window.page.document.lack() is None
    assert window.page.display.playback.time == 450


def test_an_older_run_says_what_it_lacks_and_takes_it_in(qtbot, page, tmp_path):
    page.stop_watching()
    times, bar = slowly(page, 4), page.progress.lack_bar
    report(qtbot, page, tmp_path / "moves.csv", times)
    page.display.results.run_chosen.emit(0)
    assert "4 containers, which run 2 has" in bar.banner.text()
    click(qtbot, bar.button)
    qtbot.waitUntil(lambda: not page.runner.busy and made(page) == times, timeout=PATIENCE)
    assert bar.isHidden()
    page.commands.undo()
    assert bar.isVisible()


def test_undoing_a_report_is_no_loss(qtbot, page, tmp_path):
    page.report_progress([write_report(tmp_path / "moves.csv", slowly(page, 8, each=180))])
    settled(qtbot, page).real_rates.setChecked(True)
    replan(qtbot, page)
    page.commands.undo()
    assert made(page) == {} and len(page.document.runs) == 2 and page.document.lack() is None
    page.commands.redo()
    page.commands.activate(page.document.runs[0])
    assert len(page.document.lack().moves) == 8


def test_a_solve_from_the_start_asks(qtbot, window, page, tmp_path, questions, monkeypatch):
    report(qtbot, page, tmp_path / "moves.csv", slowly(page, 4))
    assert "real moves of 4 containers" in page.kept._words.text()
    click(qtbot, page.kept.button)
    solve(qtbot, window)
    assert "sets aside the real moves of 4 containers" in questions[0]
    assert len(page.document.runs) == 2 and page.kept.isVisible()
    monkeypatch.setattr("portapp.ui.page.consent.agrees", lambda *_: True)
    click(qtbot, page.kept.button)
    solve(qtbot, window)
    assert made(page) == {} and page.progress.lack_bar.isVisible()


def test_undo_brings_the_ticks_back(qtbot, page):
    ticks = page.progress.ticks
    ticks.mark(lifts_of(page, "QC1")[:3], True)
    ticked = ticks.pending
    page.report_progress()
    settled(qtbot, page)
    replan(qtbot, page)
    assert not ticks.pending
    page.commands.undo()
    assert list(ticks.pending.items()) == list(ticked.items())
    page.commands.redo()
    assert not ticks.pending and len(made(page)) == 3


def test_a_replan_says_what_was_reported_and_stands_at_its_present(qtbot, window, page, tmp_path):
    report(qtbot, page, tmp_path / "moves.csv", slowly(page, 4))
    page.display.playback.go_to(720)
    page.ask_to_replan()
    dialog = page.findChild(ReplanDialog)
    first, second = dialog.inputs.values()
    assert first.moves.minimum() == 4
    first.rate.setValue(-20)
    second.out.setValue(360)
    second.tow_bay.setCurrentIndex(second.tow_bay.count() - 1)
    words = f"of run 2: QC1 works 20 % slower; QC2 is out for 6 h and towed to bay {second.tow_bay.currentText()}."
    click(qtbot, dialog.solve_button)
    qtbot.waitUntil(lambda: not page.runner.busy, timeout=PATIENCE)
    assert words in page.display.banner.text()
    assert page.display.playback.time == 720
    page.commands.undo()
    assert page.display.playback.time == 600
    page.display.playback.go_to(1000)
    slow_down(page)
    assert page.display.playback.time == 1000


def test_moves_really_made_leave_out_the_covers():
    tasks = [
        {"id": "deck", "bay": 3, "moves": 3, "time": 300},
        {"id": "cover", "bay": 3, "moves": 2, "time": 200, "type": "hatch", "after": ["deck"]},
        {"id": "hold", "bay": 3, "moves": 4, "time": 400, "after": ["cover"]},
    ]
    instance = call(tasks=tasks, cranes=[{"id": "A", "bay": 3, "travel": 20}])
    result = solve_call(instance, stop=TimeLimit(1))
    (state,) = REPLANNING.machines(instance, result.plan, 650).values()
    assert (state.fewest_moves, state.moves_begun, state.most_moves) == (0, 5, 7)
    assert [state.as_done(moves) for moves in (0, 3, 4, 7)] == [0, 3, 6, 9]
    lifted = [("deck", 0), ("deck", 1), ("deck", 2), ("cover", 0)]
    reports = [Report("", 100 * turn, crane="A", move=move) for turn, move in enumerate(lifted, 1)]
    plan = solve_call(instance, stop=TimeLimit(1), keep=take_in(instance, result, reports, 400).keep).plan
    (state,) = REPLANNING.machines(instance, plan, 400).values()
    assert (state.fewest_moves, state.moves_begun, state.as_done(3)) == (3, 3, 4)


def test_the_title_names_the_tab_in_front(window):
    window.open_example(example("two-cranes"))
    first = window.page.document
    window.add_document(Document(load_instance(example("two-cranes").path).revised(name="Other ship")))
    assert window.windowTitle().startswith("Other ship")
    window.tabs.setCurrentIndex(0)
    assert window.windowTitle().startswith(first.title)
    assert window.workspace.title == f"{first.title} and Other ship"
