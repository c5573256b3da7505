"""A profile that is changed by hand says so, is remembered only by choice, and can be had back."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from portapp.files.profiles.store import remembered_ship
from tests.app.helpers import click
from tests.app.test_ship_dialog import apply, open_dialog
from tests.profiles.hulls import cargo, staf, written
from tests.vessel.test_import_and_export import open_import, settle


@pytest.fixture
def files(tmp_path):
    return written(tmp_path, cargo(), "tern.edi"), written(tmp_path, staf(), "tern.staf")


@pytest.fixture
def as_in_file(qtbot, window, files):
    click(qtbot, open_import(qtbot, window, *files).import_button)
    return remembered_ship("GREY TERN")


def test_stray_keys_are_doubted_and_spoil_nothing_that_is_remembered(qtbot, window, as_in_file):
    dialog = open_dialog(qtbot, window)
    qtbot.keyClicks(dialog.editor.side_view, "28d")
    assert "more than 4 covers side by side, but bay 06 has 8" in settle(qtbot, dialog).banner.text()
    qtbot.keyClick(dialog.editor.side_view, Qt.Key.Key_Return)
    assert dialog.isVisible() and dialog.memory.box.isVisible()
    apply(qtbot, dialog)
    assert window.page.document.instance.ship.as_in_profile and remembered_ship("GREY TERN") == as_in_file
    assert "this call only" in window.statusBar().currentMessage()


def test_remembered_changes_are_named_and_can_be_taken_back(qtbot, window, monkeypatch, portapp, files, as_in_file):
    dialog = open_dialog(qtbot, window)
    qtbot.keyClicks(dialog.editor.side_view, "3d")
    settle(qtbot, dialog).memory.box.click()
    apply(qtbot, dialog)
    assert "tern.staf (changed by hand)" in portapp("ships")[1]
    importing = open_import(qtbot, window, files[0])
    assert "changed by hand" in importing.ship.use.text() and "changed by hand" in importing.summary.toPlainText()
    monkeypatch.setattr("portapp.ui.shell.workspace_window.ask", lambda *_: QMessageBox.StandardButton.Discard)
    click(qtbot, importing.import_button)
    assert remembered_ship("GREY TERN").as_in_profile
    dialog = open_dialog(qtbot, window)
    click(qtbot, dialog.memory.back_button)
    apply(qtbot, dialog)
    assert remembered_ship("GREY TERN") == window.page.document.instance.ship == as_in_file


def test_a_first_import_remembers_the_file_without_its_changes(qtbot, window, files):
    dialog = open_import(qtbot, window, *files)
    click(qtbot, dialog.ship.picture_button)
    qtbot.keyClicks(settle(qtbot, dialog.picture).editor.side_view, "3")
    apply(qtbot, dialog.picture)
    click(qtbot, settle(qtbot, dialog).import_button)
    known = remembered_ship("GREY TERN")
    assert (known.profile, known.as_in_profile) == ("tern.staf", ())
    assert known.bays != window.page.document.instance.ship.bays


def test_options_change_a_profile_too(portapp, files, tmp_path):
    code, printed = portapp("import", *files, "--set", "deckhouse=2", "--out", tmp_path / "call.json")
    assert code == 0 and "from the profile tern.staf (changed by hand)" in printed
    assert not remembered_ship("GREY TERN").as_in_profile
