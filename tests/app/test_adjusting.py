"""Changing a quay plan by hand, replanning and comparing, in the window and by command."""

import json

import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QMenu

import solvers
from portapp.files.json_files import save
from portapp.kinds.quay.edits import PlanEditor
from portapp.ui.dialogs.compare import CompareDialog
from portapp.ui.dialogs.replan import ReplanDialog
from tests.app.helpers import PATIENCE, click, example, solve
from tests.quay.calls import call

TASKS = [
    {"id": "a", "bay": 1, "moves": 4, "time": 400},
    {"id": "b", "bay": 1, "moves": 2, "time": 200, "after": ["a"]},
    {"id": "c", "bay": 4, "moves": 3, "time": 300},
    {"id": "d", "bay": 8, "moves": 6, "time": 600},
]
CRANES = [{"id": "A", "bay": 1, "travel": 10}, {"id": "B", "bay": 8, "travel": 10}]


@pytest.fixture
def page(qtbot, window, tmp_path):
    save(tmp_path / "call.json", call(bays=8, margin=1, rail=[1, 8], cranes=CRANES, tasks=TASKS))
    window.open_files([tmp_path / "call.json"])
    solve(qtbot, window)
    window.page.display.view.grab()
    return window.page


def adjust(page, edit, *arguments):
    page.adjuster.apply(lambda: edit(page.adjuster.editor, *arguments))


def piece(page, task):
    return next(work for work in page.document.shown.result.plan.work if work.task == task)


def makespan(page):
    return page.document.shown.result.figures["makespan"]


def drag(qtbot, page, origin, target, modifier=Qt.KeyboardModifier.NoModifier):
    view = page.display.view
    start, end = (view.mapFromScene(view.grid.plot.vb.mapViewToScene(QPointF(*at))) for at in (origin, target))
    qtbot.mousePress(view.viewport(), Qt.MouseButton.LeftButton, modifier, start)
    for share in (0.3, 0.6, 1):
        qtbot.wait(30)  # pyqtgraph drops moves that come too fast
        point = QPointF(start + (end - start) * share)
        held = Qt.MouseButton.NoButton, Qt.MouseButton.LeftButton
        QApplication.sendEvent(
            view.viewport(),
            QMouseEvent(QEvent.Type.MouseMove, point, view.viewport().mapToGlobal(point), *held, modifier),
        )
    qtbot.mouseRelease(view.viewport(), Qt.MouseButton.LeftButton, modifier, end)


def test_work_is_dragged_to_another_crane_and_back_by_undo(qtbot, page):
    best, dragged = page.document.shown, piece(page, "c")
    other, bay = ("B", 8) if dragged.crane == "A" else ("A", 1)
    drag(qtbot, page, (4, dragged.start + 100), (bay, 590))
    assert piece(page, "c").crane == other
    assert page.display.banner.text().startswith(f"Task c to {other}: the plan ends")
    solvers.check(page.document.instance, page.display.view.plan, page.document.shown.result.settings)
    page.commands.undo()
    assert (page.document.runs, page.display.view.plan) == ([best], best.result.plan)
    page.commands.redo()
    assert piece(page, "c").crane == other


@pytest.mark.parametrize(
    ("task", "crane", "start", "words"),
    [("b", "A", 0, "'b' must come after task 'a'"), ("a", "B", 0, "B cannot reach bay 1")],
)
def test_an_impossible_change_is_refused_with_its_reason(page, task, crane, start, words):
    adjust(page, PlanEditor.give, piece(page, task), crane, start)
    assert words in page.display.banner.text()
    assert len(page.document.runs) == 1 and not page.document.can_undo


def test_a_split_part_is_pinned_and_solve_works_around_it(qtbot, window, page):
    adjust(page, PlanEditor.split, "c", 1)
    adjust(page, PlanEditor.pin, "c/2", "B")
    adjust(page, PlanEditor.pin, "c", "A")
    assert [run.result.method for run in page.document.runs] == ["auto", "manual"]
    by_hand = makespan(page)
    solve(qtbot, window)
    assert (piece(page, "c").crane, piece(page, "c/2").crane, piece(page, "c/2").moves) == ("A", "B", 2)
    assert makespan(page) <= by_hand
    for _ in range(3):
        page.commands.undo()
    assert [task.id for task in page.document.instance.tasks] == list("abcd")
    assert [run.result.method for run in page.document.runs] == ["auto", "auto"]


def test_a_whole_bay_is_dragged_with_ctrl(qtbot, page):
    assert piece(page, "a").end < piece(page, "c").start
    drag(qtbot, page, (1, 100), (1, 850), Qt.KeyboardModifier.ControlModifier)
    assert [work.task for work in page.document.usable.result.plan.work_of("A")] == ["c", "a", "b"]
    assert page.document.usable.note.startswith("Bay 1 to A")


def test_the_menu_pins_a_whole_bay(page):
    menu = QMenu()
    page.adjuster.fill_menu_at(menu, piece(page, "a"), None)
    pin = next(action.menu() for action in menu.actions() if action.text() == "Pin all &of bay 1 to")
    pin.actions()[0].trigger()
    assert [task.crane for task in page.document.instance.tasks] == ["A", "A", None, None]


def test_a_break_is_drawn_and_removed(qtbot, page):
    before = makespan(page)
    drag(qtbot, page, (8, 120), (8, 480), Qt.KeyboardModifier.ShiftModifier)
    assert page.document.instance.cranes[1].breaks == ((120, 480),)
    assert makespan(page) > before and "has a break" in page.display.view.grid.explain(8, 300)
    page.adjuster.fill_menu_at(menu := QMenu(), None, (8, 300))
    menu.actions()[-1].trigger()
    assert (page.document.instance.cranes[1].breaks, makespan(page)) == ((), before)


def test_the_menu_adjusts_the_selected_task(page):
    page.editor.select("d")
    page.adjuster.fill_menu(menu := QMenu())
    next(action for action in menu.actions() if action.text().startswith("&Split after 3 of 6")).trigger()
    assert piece(page, "d/2").moves == 3


@pytest.mark.parametrize(
    ("name", "machine"), [("deep-sea-call", ("quay crane", "QC3")), ("loading", ("AGV", "A2")), ("agv", ("AGV", "A2"))]
)
def test_a_breakdown_is_replanned_in_the_window(qtbot, window, name, machine):
    window.open_example(example(name))
    page = window.page
    page.panel.time_limit.setValue(0.3)
    solve(qtbot, window)
    page.display.playback.go_to(1200)
    window.commands["replan"].trigger()
    dialog = page.findChild(ReplanDialog)
    dialog.inputs[machine][0].setValue(60)
    dialog.inputs["quay crane", "QC1"][1].setValue(-20)
    dialog.added.setValue(1)
    click(qtbot, dialog.solve_button)
    qtbot.waitUntil(lambda: not page.runner.busy, timeout=PATIENCE)
    assert page.display.banner.text().startswith("Replanned from") and " on another " in page.display.banner.text()
    assert page.document.shown.result.settings["until"] == 1200
    assert page.document.shown.changed and (name != "deep-sea-call" or page.display.view.highlighted)
    assert page.solving.replan.base is page.document.shown
    page.commands.undo()
    assert (page.document.usable.number, page.solving.replan) == (1, None)
    page.commands.redo()
    page.display.results.runs.selectRow(1)
    click(qtbot, page.kept.button)
    assert page.solving.replan is None


def test_all_methods_are_run_ranked_and_compared(qtbot, window, page):
    window.commands["all"].trigger()
    qtbot.waitUntil(lambda: not page.runner.busy, timeout=PATIENCE)
    assert [run.result.method for run in page.document.runs] == ["auto", "auto", "balance"]
    assert page.document.ranks()[page.document.shown] == 1
    adjust(page, PlanEditor.add_break, page.document.instance.cranes[0], 0, 600)
    window.commands["compare"].trigger()
    dialog = page.findChild(CompareDialog)
    assert [dialog.table.item(0, column).text()[0] for column in (0, 3)] == ["L", "+"]
    click(qtbot, dialog.buttons[0])
    assert (page.document.usable.number, page.document.instance.cranes[0].breaks) == (3, ())


def test_replanning_by_command(portapp, tmp_path):
    instance, old, new = tmp_path / "i.json", tmp_path / "old.json", tmp_path / "new.json"
    save(instance, call(bays=8, rail=None, cranes=CRANES, tasks=TASKS, start="2027-03-01 06:00"))
    assert portapp("solve", instance, "--set", "split=true", "--out", old)[0] == 0
    save(
        instance,
        call(
            bays=8,
            rail=None,
            cranes=[CRANES[0] | {"breaks": [[250, 850]]}, CRANES[1]],
            tasks=TASKS,
            start="2027-03-01 06:00",
        ),
    )
    code, printed = portapp(
        "solve", instance, "--keep", old, "--until", "2027-03-01 06:04:10", "--done", "B=1", "--out", new
    )
    assert (code, "It ends" in printed, portapp("check", instance, new)[0]) == (0, True, 0)
    assert json.loads(new.read_text())["settings"].items() >= {"until": 250, "split": True}.items()
    assert (
        portapp("solve", instance, "--keep", old)[0]
        == portapp("solve", instance, "--keep", old, "--until", "-1")[0]
        == 2
    )


def test_a_reopened_replan_still_keeps_its_past(qtbot, window, page, tmp_path):
    page.display.playback.go_to(240)
    page.ask_to_replan()
    page.findChild(ReplanDialog).accept()
    qtbot.waitUntil(lambda: not page.runner.busy, timeout=PATIENCE)
    window.workspace.save(tmp_path / "w.portapp")
    window.open_files([tmp_path / "w.portapp"])
    solve(qtbot, window)
    assert window.page.document.shown.result.settings["until"] == 240
    window.page.ask_to_replan()
    assert window.page.findChild(ReplanDialog).now.seconds() == 240


def test_the_tab_key_goes_round_the_window(page, window):
    seen = []
    for _ in range(60):
        window.focusNextChild()
        seen.append(window.focusWidget())
    assert seen.count(page.editor.pages[0].view) > 1 and seen.count(page.panel.solve_button) > 1


def test_an_example_is_planned_tidily(qtbot, window):
    window.open_example(example("deep-sea-call"))
    assert window.page.panel.request().settings["tidy"] == 600
