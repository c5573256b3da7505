"""Lifts that cannot be made, obstacles and staying cargo, in the window and on the console."""

import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from portapp.files.json_files import save
from portapp.kinds.quay.lifts import impossible
from portapp.ui.kinds.quay.bay.marks import Mark, paint_box
from solvers.quay.cargo import Container
from solvers.quay.model import QuayInstance
from solvers.quay.ship import Ship
from tests.app.helpers import PATIENCE, click, figures, solve
from tests.vessel.ships import NEXT, Unit, plan
from tests.vessel.stowages import box, built, ship, work
from tests.vessel.test_import_and_export import open_import, settle


@pytest.fixture
def blocked(tmp_path):
    """One container stays on top of a discharge, and another on a cover that is not needed."""
    save(tmp_path / "call.json", built(work(off=["0020182", "0060402"], stay=["0020184", "0060782"])))
    return tmp_path / "call.json"


def show(window, tmp_path, call):
    save(tmp_path / "shown.json", call)
    window.open_files([tmp_path / "shown.json"])
    return window.page.display


def test_the_console_names_them_and_strict_fails(portapp, blocked, tmp_path):
    result = tmp_path / "result.json"
    code, printed = portapp("solve", blocked, "--out", result)
    assert (code, "best possible" in printed) == (0, False)
    assert "(1 lift cannot be made as listed; no plan is shorter)" in printed and "cell 0020182: " in printed
    for files in ([blocked], [blocked, result]):
        code, printed = portapp("check", *files)
        assert (code, "1 lift cannot be made as listed" in printed) == (0, True)
        assert portapp("check", *files, "--strict")[0] == 1
    save(blocked, built(work(off=["0020182"], stay=["0020184"]), restow_overstows=True))
    assert "best possible" in portapp("solve", blocked, "--out", result)[1]
    assert portapp("check", blocked, result, "--strict")[0] == portapp("check", blocked, "--strict")[0] == 0


def test_the_import_proposes_restows(qtbot, window, tmp_path):
    (tmp_path / "a.edi").write_text(plan([Unit("0020182", "A"), Unit("0020184", "B", target=NEXT)]), encoding="utf-8")
    dialog = open_import(qtbot, window, tmp_path / "a.edi")
    assert "1 container that stays on board is in the way" in dialog.proposal.banner.text()
    click(qtbot, dialog.proposal.button)
    assert settle(qtbot, dialog).proposal.isHidden()
    assert sum(task.type == "restow" for task in dialog.imported.instance.tasks) == 2
    dialog.reject()


def test_the_warning_lasts_until_they_are_restowed(qtbot, window, blocked):
    window.open_files([blocked])
    display = window.page.display
    assert display.hindrance.banner.text().startswith("1 lift cannot be made as listed")
    solve(qtbot, window)
    assert display.hindrance.isVisible() and figures(window)["Quality"] == "1 lift impossible"
    assert display.results.runs.item(0, 3).text().startswith("1 lift cannot be made as listed")
    click(qtbot, display.hindrance.button)
    qtbot.waitUntil(lambda: not window.page.runner.busy, timeout=PATIENCE)
    assert display.hindrance.isHidden() and figures(window)["Quality"] == "best possible"
    assert not display.view.grid.impossible
    window.commands["undo"].trigger()
    assert display.hindrance.isVisible() and figures(window)["Quality"] == "1 lift impossible"


def test_the_windows_restows_do_not_go_back_into_the_air(window, blocked):
    window.open_files([blocked])
    window.page.display.hindrance.button.click()
    tasks = window.page.document.instance.tasks
    assert [task.containers[0].cell for task in tasks if task.type == "restow"] == ["0020184", "0020182"]


def test_a_doubtful_lift_is_named_in_the_window_and_on_the_console(qtbot, window, portapp, tmp_path):
    call = built(work(off=["0020182"], stay=["0020184"]), restow_overstows=True, restow_lower=False)
    display = show(window, tmp_path, call)
    solve(qtbot, window)
    for text in (display.hindrance.banner.text(), portapp("solve", tmp_path / "shown.json")[1]):
        assert "Check 1 lift before it is made" in text and "cell 0020184: the cell below it was emptied" in text


def test_restowing_asks_before_it_loses_an_edit(window, blocked, monkeypatch):
    window.open_files([blocked])
    model, questions = window.page.editor.pages[0].model, []
    model.setData(model.index(0, 3), "999")
    monkeypatch.setattr("portapp.ui.page.consent.agrees", lambda _, text, action: questions.append(text))
    window.page.display.hindrance.button.click()
    assert "time was changed by hand" in questions[0] and window.page.document.instance.tasks[0].time == 999


def test_a_lift_that_restowing_cannot_mend_is_named(qtbot, window, tmp_path):
    display = show(window, tmp_path, built(work(off=[box("0010182", "45G1")])))
    solve(qtbot, window)
    assert "does not fit the 20 ft bay" in display.hindrance.banner.text() and display.hindrance.button.isHidden()


def test_the_grid_and_the_bay_plan_give_the_reason(qtbot, window, blocked):
    window.open_files([blocked])
    solve(qtbot, window)
    display = window.page.display
    (marked,) = display.view.grid.impossible
    assert "0020184" in display.view.grid.explain(1, marked.lift.start + 1)
    section = display.details.section
    section.grab()
    assert "Cannot be made as listed" in section.explain(section.boxes[0][0].center())
    assert "stays on board, and is in the way" in section.explain(section.surroundings[0][0].center())
    display.details.show_place(2)
    section.grab()
    texts = [section.explain(area.center()).splitlines()[-1] for area, _ in section.surroundings[1:]]
    assert [text.partition("rows ")[2] for text in texts] == [
        "06 to 04, lifted",
        "02 to 01, stays on",
        "03 to 05, stays on",
    ]
    assert section.legend == [Mark.STAYS]


def test_a_plan_is_replayed_once(qtbot, window, blocked, monkeypatch):
    replays, replay = [], impossible.replay
    monkeypatch.setattr(impossible, "_last_remarks", impossible.LastAnswer())
    monkeypatch.setattr(impossible, "replay", lambda *arguments: replays.append(1) or replay(*arguments))
    window.open_files([blocked])
    solve(qtbot, window)
    window.page.display.draw()
    window.page.display.details.show_place(2)
    window.grab()
    assert len(replays) == 1


def test_the_deckhouse_and_the_boom_are_explained(qtbot, window, tmp_path):
    first, *others = ship().bays
    on_ship = Ship(bays=(first.revised(followed_by="deckhouse"), *others))
    display = show(window, tmp_path, built(work(off=["0020182", "0060182"], on_ship=on_ship)))
    solve(qtbot, window)
    grid = display.view.grid
    assert "QC1 raises its boom" in grid.explain(2, 300)
    assert grid.explain(2, 10).startswith("Deckhouse\nA crane that passes it stands for 6 min")
    axis = grid.plot.getAxis("top")
    ((_, places),) = axis.tickValues(0, 5, 200)
    assert axis.tickStrings(places, 1, 1) == ["02", "06", "10"]
    assert display.results.machines.item(0, 6).text() == "6 min"


def test_an_idle_crane_moves_only_to_make_room(qtbot, window, tmp_path):
    cranes = [{"id": name, "bay": bay, "travel": 10} for name, bay in (("A", 1), ("B", 3))]
    tasks = [{"id": "t", "bay": 3, "time": 100, "crane": "A"}]
    display = show(window, tmp_path, QuayInstance.parse({"bays": 6, "cranes": cranes, "tasks": tasks}))
    solve(qtbot, window)
    assert display.results.machines.item(1, 4).text() == "only to make room"
    assert display.view.grid.explain(5, 60) == "B has no work left, and moves only to make room"


@pytest.mark.parametrize(("width", "height"), [(5, 10), (8, 8), (11, 10), (14, 17), (30, 34)])
def test_two_classes_never_look_like_one(qapp, width, height):
    pictures = []
    for classes in (["8"], ["8", "3"]):
        container = Container.parse({"id": "", "cell": "", "dangerous": [{"imdg_class": name} for name in classes]})
        pictures.append(QImage(width, height, QImage.Format.Format_RGB32))
        with QPainter(pictures[-1]) as painter:
            paint_box(painter, QRectF(0, 0, width, height), QColor("blue"), container, False, "")
    assert pictures[0] != pictures[1]
