"""Rates and counts that are hardly meant, and the places where they are typed and seen."""

import pytest
from PySide6.QtCore import Qt

from portapp.files.json_files import save
from portapp.kinds.quay.call.by_counts import empty_ship_call
from portapp.kinds.quay.kind import QUAY
from portapp.workspace import preferences
from solvers.quay.crane import Rates
from tests.app.helpers import click, solve
from tests.app.test_ship_dialog import apply, open_dialog
from tests.app.test_typed_call import BAYS, CRANES, type_in, typed
from tests.paperwork.calls import small_call
from tests.profiles.hulls import cargo, written
from tests.vessel.stowages import built, work
from tests.vessel.test_import_and_export import open_import, settle

SINGLE, TWIN, DUAL = ([column.key for column in CRANES.columns].index(key) for key in ("single", "twin", "dual"))


@pytest.fixture
def page(window):
    window.begin(QUAY.blanks[0])
    window.page.commands.edit(BAYS.paste(window.page.document.draft, (0, 0), "02\t3\t8\t8\n22\t5\n"))
    return window.page


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [
        (SINGLE, "250", "QC1: 250 single moves an hour are far from"),
        (SINGLE, "2.5", "QC1: 2.5 single moves an hour are far from"),
        (SINGLE, "20", "QC1: twins are lifted faster than singles, at 24 twin moves an hour against 20"),
        (TWIN, "240", "QC1: 240 twin moves an hour are far from"),
        (DUAL, "21", "QC1: 21 dual moves an hour should lie between"),
    ],
)
def test_doubtful_rates_are_warned_of(column, text, words):
    document = typed(twin_lift=True)
    assert QUAY.warnings(document.instance, None) == []
    type_in(document, CRANES, 0, column, text)
    (warning,) = QUAY.warnings(document.instance, None)
    assert warning.cause.startswith(words)


def test_a_slip_is_named_at_once_and_by_its_bay(qtbot, window, page):
    solve(qtbot, window)
    page.commands.edit(BAYS.edit(page.document.draft, (1, 4), "1200"))
    assert "bay 22 has 1,200 containers to load on deck" in page.display.banner.text()
    page.commands.edit(BAYS.edit(page.document.draft, (1, 4), "x"))
    assert page.display.banner.text().startswith("Bays, bay 22, Load deck:")


def test_enter_goes_down_one_row(qtbot, page):
    page.commands.edit(BAYS.insert(page.document.draft, 2))
    view = page.editor.pages[1].view
    view.setCurrentIndex(view.model().index(0, 1))
    qtbot.keyClicks(view, "7")
    qtbot.keyClick(view.indexWidget(view.currentIndex()), Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: page.document.instance.tasks[0].moves == 7)
    assert view.currentIndex().row() == 1
    qtbot.keyClick(view, Qt.Key.Key_Return)
    assert view.currentIndex().row() == 2


def test_the_rates_are_in_sight_and_the_same_in_the_ships_dialog(qtbot, window, page):
    table = page.editor.pages[2]
    page.editor.setCurrentWidget(table)
    qtbot.wait(1)
    assert table.view.columnViewportPosition(DUAL) + table.view.columnWidth(DUAL) <= table.view.viewport().width()
    page.commands.edit(CRANES.edit(page.document.draft, (0, SINGLE), "25"))
    dialog = open_dialog(qtbot, window)
    first, second = (row["single"] for row in dialog.rates.fields[:2])
    assert (first.text(), second.text(), second.placeholderText()) == ("25", "", "30")
    first.clear()
    qtbot.keyClicks(second, "20")
    apply(qtbot, dialog)
    call = page.document.instance
    assert [crane.rates for crane in call.cranes[:2]] == [None, Rates(single=20)]
    assert call.tasks[0].time[:2] == (360, 540)


def test_an_import_takes_each_cranes_rates_and_remembers_them(qtbot, window, tmp_path):
    dialog = open_import(qtbot, window, written(tmp_path, cargo()))
    qtbot.keyClicks(dialog.form.rates.fields[0]["single"], "250")
    assert "QC1: 250 single moves an hour" in settle(qtbot, dialog).summary.toPlainText()
    click(qtbot, dialog.import_button)
    for call in (window.page.document.instance, empty_ship_call(preferences.recall_import_options())):
        assert [crane.rates for crane in call.cranes[:2]] == [Rates(single=250), None]


def test_the_picture_shows_restows_dual_cycling_and_all_its_notes(qtbot, window, tmp_path):
    save(tmp_path / "call.json", built(work(off=["0020182", "0020402", "0060182"], stay=["0020184", "0020682"])))
    window.open_files([tmp_path / "call.json"])
    dialog = open_dialog(qtbot, window)
    views = dialog.editor.side_view, dialog.editor.cover_view
    before = [view.grab().toImage() for view in views]
    dialog.form.set_values({"restow_overstows": True})
    dialog.editor.dual.click()
    settle(qtbot, dialog)
    qtbot.wait(1)
    assert all(view.grab().toImage() != image for view, image in zip(views, before, strict=True))
    assert dialog.summary.blockCount() > 6 and dialog.summary.verticalScrollBar().maximum() == 0
    dialog.reject()


def test_the_busiest_crane_is_the_one_that_the_intensity_goes_by():
    call = small_call()
    slow = [piece.revised(end=99_000) if piece.crane == "QC2" else piece for piece in call.plan.work]
    headline = QUAY.headline(call.instance, call.plan.revised(work=slow), {"makespan": 99_000, "energy": 0})
    figures = {figure.title: figure.value for figure in headline}
    assert (figures["Busiest crane"], figures["Crane intensity"]) == ("QC1", "1.10")
