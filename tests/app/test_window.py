import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMessageBox

import solvers
from portapp.files.json_files import load_instance
from portapp.ui import theme
from portapp.ui.runner import Worker
from portapp.workspace import preferences
from tests.app.helpers import PATIENCE, click, dismiss_message, example, figures, read_csv, solve


def type_in(window, row, column, text):
    model = window.page.editor.pages[0].model
    model.setData(model.index(row, column), text)
    return model.index(row, column)


@pytest.fixture
def endless_solve(qtbot, window, tmp_path, portapp):
    """Free plans of this size are never proven, so the solve goes on until it is stopped."""
    portapp("generate", "quay", "--set", "cranes=4", "--out", tmp_path / "big.json")
    window.open_files([tmp_path / "big.json"])
    window.page.panel.form.set_values({"direction": "free"})
    window.page.panel.time_limit.setValue(80_000)
    click(qtbot, window.page.panel.solve_button)
    qtbot.waitUntil(lambda: window.page.display.view.plan is not None, timeout=PATIENCE)
    assert window.page.runner.busy


def test_an_example_goes_from_the_start_page_to_csv(qtbot, window, save_to, tmp_path):
    click(qtbot, window.centralWidget().examples[0])
    assert not window.commands["csv"].isEnabled()
    solve(qtbot, window)
    quality = window.page.display.headline.figures[-1]
    assert quality.note in ("proven among one-way plans", "more than the best of one-way plans")
    assert window.page.display.results.machines.rowCount() == 5
    path = save_to(tmp_path / "plan.csv")
    window.commands["csv"].trigger()
    rows = read_csv(path)
    assert len({row["container"] for row in rows} - {""}) == 3000
    assert rows[0]["start"].startswith("2027-03-01 06:")
    path = save_to(tmp_path / "plan.png")
    window.commands["picture"].trigger()
    assert path.read_bytes().startswith(b"\x89PNG")


def test_stop_keeps_the_plan_so_far(qtbot, window, endless_solve):
    click(qtbot, window.page.panel.stop_button)
    qtbot.waitUntil(lambda: not window.page.runner.busy, timeout=PATIENCE)
    quality = window.page.display.headline.figures[-1]
    assert "at most" in quality.value + quality.note
    assert window.commands["csv"].isEnabled()


def test_closing_during_a_solve_ends_its_thread(window, endless_solve):
    workers = window.findChildren(Worker)
    assert window.close()
    assert workers and all(worker.isFinished() for worker in workers)  # the autosave may have one too


def test_a_solvers_exception_is_a_message(qtbot, window, monkeypatch):
    window.open_example(example("two-cranes"))
    with monkeypatch.context() as patch:
        patch.setattr(solvers, "solve", lambda *_, **__: 1 / 0)
        solve(qtbot, window)
    assert "ZeroDivisionError" in dismiss_message(window)
    solve(qtbot, window)
    assert figures(window)["Finish after"] == "8 s"


def test_a_broken_file_leaves_the_open_document(window, call_file):
    window.open_files([call_file()])
    page = window.page
    window.open_files([call_file("bad.json", tasks=[{"id": "a", "bay": 1, "time": -1}])])
    assert "bad.json: tasks[0].time" in dismiss_message(window)
    assert window.page is page
    assert [path.name for path in preferences.recent_files()] == ["call.json"]


def test_an_impossible_call_says_why(qtbot, window, call_file):
    window.open_files([call_file(rail=[1, 5])])
    solve(qtbot, window)
    assert "out of every crane's reach" in window.page.display.banner.text()


def test_an_edit_retimes_the_plan_and_undo_restores_it(qtbot, window, call_file):
    window.open_files([call_file()])
    solve(qtbot, window)
    type_in(window, 0, 3, "9")
    assert window.page.display.banner.text() == "Task a now takes 9 s: the plan ends 5 s later."
    assert window.commands["csv"].isEnabled()
    window.commands["undo"].trigger()
    assert window.page.display.banner.isHidden()
    assert window.commands["csv"].isEnabled()


def test_a_wrong_cell_is_marked(window, call_file):
    window.open_files([call_file()])
    index = type_in(window, 1, 4, "<b>x</b>")
    assert index.data(Qt.ItemDataRole.BackgroundRole).name() == theme.current().error
    assert "&lt;b&gt;x" in index.data(Qt.ItemDataRole.ToolTipRole)
    assert window.page.display.banner.text().startswith("Tasks, row 2, After: task 'b' comes after an unknown task")
    assert not window.page.panel.solve_button.isEnabled()


def test_copy_and_paste_keep_text_as_text(window, call_file):
    window.open_files([call_file()])
    page = window.page.editor.pages[0]
    type_in(window, 0, 0, "=1+1")
    page.view.selectRow(0)
    page.copy()
    assert QGuiApplication.clipboard().text().startswith("'=1+1\t1\t2\t4")
    page.remove_rows()
    page.view.clearSelection()
    page.paste()
    assert [task.id for task in window.page.document.instance.tasks] == ["b", "c", "d", "=1+1"]


def test_saving_takes_the_cell_being_typed_in(qtbot, window, call_file):
    window.open_files([path := call_file()])
    view = window.page.editor.pages[0].view
    view.setCurrentIndex(index := view.model().index(0, 3))
    view.edit(index)
    qtbot.keyClicks(view.indexWidget(index), "77")
    window.commands["save"].trigger()
    assert load_instance(path).tasks[0].time == 77
    assert "unsaved" not in window.windowTitle()


def test_unsaved_changes_are_asked_about(window, call_file, monkeypatch):
    window.open_files([call_file()])
    type_in(window, 0, 3, "9")
    monkeypatch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.Cancel)
    assert not window.close()
    monkeypatch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.Discard)
    assert window.close()


def test_the_view_explains_and_shares_its_selection(qtbot, window, call_file):
    window.open_files([call_file()])
    solve(qtbot, window)
    view = window.page.display.view
    piece = next(piece for piece in view.plan.work if piece.task == "d")
    view.grab()
    point = view.grid.plot.vb.mapViewToScene(QPointF(6, (piece.start + piece.end) / 2))
    assert view.explain(point).startswith("Task d\nB in bay 6: 2 moves")
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.mapFromScene(point))
    assert window.page.editor.pages[0].selected_rows() == [3]


def test_playback_runs_to_the_end(qtbot, window):
    window.open_example(example("three-cranes"))
    solve(qtbot, window)
    playback = window.page.display.playback
    playback.speed.setCurrentIndex(playback.speed.count() - 1)
    click(qtbot, playback.button)
    qtbot.waitUntil(lambda: playback.button.text() == "Play", timeout=PATIENCE)
    assert playback.time == 17


def test_a_method_fixes_the_settings_that_it_needs(qtbot, window, call_file):
    window.open_files([call_file()])
    panel = window.page.panel
    panel.method.setCurrentIndex(panel.method.findData("bisect"))
    assert panel.request().settings["split"] is True
    solve(qtbot, window)
    panel.method.setCurrentIndex(0)
    assert panel.request().settings["split"] is False
    solve(qtbot, window)
    window.page.display.results.runs.selectRow(0)
    assert window.page.document.shown.result.method == "bisect"


def test_both_themes_draw(qtbot, window):
    window.open_example(example("deep-sea-call"))
    for choice, colours in (("dark", theme.DARK), ("light", theme.LIGHT)):
        theme.apply(choice)
        qtbot.wait(1)
        assert window.page.display.view.grab().toImage().pixelColor(3, 3).name() == colours.paper
