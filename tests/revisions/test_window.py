"""Files that are opened while a call is open."""

import pytest

from portapp.files import json_files
from portapp.ui.page.document_page import DocumentPage
from tests.revisions.calls import LOADS, THROUGH, arrival, call_of, departure, moves_of, name, on, written
from tests.vessel.ships import HERE, order

PATIENCE = 120_000  # milliseconds; the kernels may be cold
REVISED = departure([*LOADS[:2], LOADS[3], LOADS[4]._replace(cell="0060382"), on("0060184", 16), *THROUGH])


@pytest.fixture
def page(window, tmp_path):
    json_files.save(tmp_path / "call.json", call_of(tmp_path))
    window.open_files([tmp_path / "call.json"])
    return window.page


def _solve(qtbot, page):
    page.commands.solve()
    qtbot.waitUntil(lambda: not page.runner.busy, timeout=PATIENCE)
    return page.document.shown


def _open(qtbot, window, path):
    window.open_files([path])
    qtbot.waitUntil(lambda: not window.vessel_files.runner.busy, timeout=PATIENCE)


def _settled(qtbot, dialog):
    qtbot.waitUntil(lambda: dialog.settled, timeout=PATIENCE)
    return dialog


def test_an_update_shows_its_changes_and_is_one_step(qtbot, window, page, tmp_path):
    call, run = page.document.instance, _solve(qtbot, page)
    _open(qtbot, window, written(tmp_path, REVISED))
    dialog = _settled(qtbot, window.vessel_files.dialog)
    assert [dialog.bays.item(row, 0).text() for row in range(3)] == ["All", "02", "06"]
    assert "costs nothing" in dialog.plans.comparison.text() and not dialog.plans.new.isEnabled()
    dialog.bays.setCurrentCell(2, 0)
    dialog.bay_plan.grab()
    marked = {spot.state: area for area, spot in dialog.bay_plan.areas if spot.change}
    assert marked.keys() == {"added", "moved here", "moved away"}
    assert dialog.bay_plan.explain(marked["added"].center()) == f"{name(16)} load added in 0060184"
    dialog.until.set_seconds(next(piece.end for piece in run.result.plan.work if piece.task == "02 load deck"))
    assert not dialog.update_button.isEnabled()
    assert f"for you to decide: {name(13)}" in _settled(qtbot, dialog).banner.text()
    dialog.update_button.click()
    revised = page.document.usable
    assert revised.instance.revision == 1 and moves_of(revised.instance)[True, name(13), "0020184"] == 1
    assert "06 load deck" in revised.changed and "Revision 1" in page.display.banner.text()
    page.commands.undo()
    assert page.document.instance == call and page.document.usable is run


def test_another_ship_opens_beside_and_a_revision_finds_its_tab(qtbot, window, page, tmp_path):
    _open(qtbot, window, written(tmp_path, arrival().replace("MØN", "FANØ").replace("C:103", "ZQ9X1:103")))
    _settled(qtbot, window.importing).accept()
    assert [each.document.instance.ship.name for each in window.pages] == ["MØN", "FANØ"] and window.page is not page
    _open(qtbot, window, written(tmp_path, REVISED))
    _settled(qtbot, window.vessel_files.dialog).update_button.click()
    assert window.page is page and page.document.instance.revision == 1


def test_the_same_file_changes_nothing_but_opens_as_a_call_of_its_own(qtbot, window, page, tmp_path):
    _open(qtbot, window, written(tmp_path, departure()))
    dialog = _settled(qtbot, window.vessel_files.dialog)
    assert dialog.headline.text().startswith("Nothing changes") and not dialog.update_button.isEnabled()
    dialog.separate_button.click()
    _settled(qtbot, window.importing).accept()
    assert len(window.pages) == 2 and page.document.instance.revision == 0


def test_a_report_goes_to_the_plan(qtbot, window, page, tmp_path, monkeypatch):
    reported = []
    monkeypatch.setattr(DocumentPage, "report_progress", lambda page, paths: reported.append((page, paths)))
    _solve(qtbot, page)
    path = written(tmp_path, order(LOADS[:1], "270", name="COARRI", header=[f"LOC+9+{HERE}"]))
    _open(qtbot, window, path)
    assert reported == [(page, [path])] and window.importing is None


def test_the_better_plan_can_be_chosen(qtbot, window, tmp_path):
    loads = [on(f"{bay:03}0182", bay) for bay in (2, 6, 18, 22)]
    json_files.save(tmp_path / "call.json", call_of(tmp_path, departure(loads), cranes=2))
    window.open_files([tmp_path / "call.json"])
    _solve(qtbot, window.page)
    late = [on(f"{bay:03}{row:02}82", 100 * bay + row) for bay in (2, 10) for row in range(2, 16)]
    late += [on(f"006{row:02}82", 600 + row) for row in range(2, 16)]
    _open(qtbot, window, written(tmp_path, departure([*loads, *late])))
    dialog = _settled(qtbot, window.vessel_files.dialog)
    kept = dialog.plans.edit.result.figures["makespan"]
    assert "sooner, with" in dialog.plans.comparison.text()
    dialog.plans.new.click()
    dialog.update_button.click()
    assert window.page.document.usable.result.figures["makespan"] < kept
