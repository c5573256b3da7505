"""Nothing is lost: the workspace file, the autosave and the log."""

import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtWidgets import QMessageBox, QPlainTextEdit

from portapp.runtime.log import log_file
from portapp.ui.shell import autosave
from portapp.workspace.document import Document
from portapp.workspace.workspace import load_workspace
from solvers import InputError
from tests.app.helpers import PATIENCE, dismiss_message, example, solve

SAMPLE = Path(__file__).parents[1] / "samples" / "format-1" / "workspace.portapp"
# Edits an example and solves it. Once the autosave is there it says so, and hangs in the solve or in a save.
VICTIM = """
import os, sys, time
from pathlib import Path
from portapp.runtime import folders
folders.data_folder = lambda: Path(sys.argv[1], "data")
from PySide6.QtWidgets import QApplication
from portapp.files.examples import EXAMPLES
from portapp.runtime.kernels import use_user_cache
from portapp.ui.shell.window import MainWindow
use_user_cache()
app, window = QApplication([]), MainWindow()
window.open_example(EXAMPLES[1])
page, target = window.page, Path(sys.argv[1], "call.portapp")
window.workspace.save(target)
page.commands.edit(page.document.draft | {"name": "Edited"})
page.panel.time_limit.setValue(600)
page.panel.method.setCurrentIndex(page.panel.method.findData("cp-sat"))
page.commands.solve()
while not (window.autosave.path.exists() and b"cut off" in window.autosave.path.read_bytes()):
    app.processEvents()
    window.autosave.soon()
    time.sleep(0.01)
def hang(*_):
    print("now", flush=True)
    time.sleep(600)
if sys.argv[2] == "save":
    os.fsync = hang
    window.save()
hang()
"""


def answer(monkeypatch, button):
    monkeypatch.setattr(QMessageBox, "exec", lambda box: button)


def test_a_workspace_holds_instances_runs_and_a_wrong_edit(qtbot, window, save_to, tmp_path):
    window.open_example(example("time-energy"))
    solve(qtbot, window)
    first = window.page.document
    window.page.commands.edit(first.draft | {"name": "Renamed"})
    window.page.commands.edit(first.draft | {"bays": "many"})
    window.add_document(Document(load_workspace(example("agv").path).documents[0].instance))
    path = save_to(tmp_path / "call.portapp")
    assert window.save() and not window.workspace.modified
    again, other = load_workspace(path).documents
    assert (again.draft, again.faults, again.instance.name) == (first.draft, first.faults, "Renamed")
    assert (again.shown.instance, again.shown.result) == (first.shown.instance, first.shown.result)
    assert other.instance.kind == "agv"


def test_the_sample_of_format_1_opens_whole(window, portapp):
    window.open_files([SAMPLE])
    found = [(page.document.instance.kind, len(page.document.runs)) for page in window.pages]
    assert found == [("quay", 3), ("loading", 1), ("agv", 1), ("yard", 1)]
    assert portapp("check", SAMPLE)[0] == 0


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda data: data.update(format=2), "version 2 comes from a newer PortApp"),
        (lambda data: data["documents"][0]["runs"][0]["result"]["plan"]["work"].pop(), "run 1: its plan is not valid"),
        (lambda data: data["documents"][1]["runs"][0].update(instance=7), "its instance is not in the file"),
        (lambda data: data["documents"][1].update(draft={"kind": "loading"}), "draft: is damaged"),
    ],
)
def test_a_newer_or_damaged_workspace_is_refused(tmp_path, spoil, words):
    spoil(data := json.loads(SAMPLE.read_text(encoding="utf-8")))
    (tmp_path / "w.portapp").write_text(json.dumps(data))
    with pytest.raises(InputError, match=words):
        load_workspace(tmp_path / "w.portapp")


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_failed_save_says_why_and_leaves_the_old_file(qtbot, window, tmp_path, monkeypatch, code):
    (path := tmp_path / "w.portapp").write_bytes(SAMPLE.read_bytes())
    window.open_files([path])
    window.page.commands.edit(window.page.document.draft | {"name": "New"})

    def fail(_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", fail)
    assert not window.save()
    assert os.strerror(code) in dismiss_message(window)
    assert path.read_bytes() == SAMPLE.read_bytes() and window.workspace.modified
    qtbot.waitUntil(lambda: "Autosave failed" in window.statusBar().currentMessage())


@pytest.mark.parametrize("during", ["solve", "save"])
def test_work_is_offered_back_after_a_kill(window, tmp_path, monkeypatch, during):
    with subprocess.Popen([sys.executable, "-c", VICTIM, tmp_path, during], stdout=subprocess.PIPE) as victim:
        try:
            assert victim.stdout.readline().strip() == b"now"
            assert list(autosave.orphans()) == []  # its window still lives
        finally:
            victim.kill()
    assert load_workspace(tmp_path / "call.portapp").documents[0].instance.name != "Edited"
    answer(monkeypatch, QMessageBox.StandardButton.Open)
    window.offer_recovery()
    document = window.page.document
    assert (document.instance.name, len(document.runs), window.workspace.path) == (
        "Edited",
        1,
        tmp_path / "call.portapp",
    )
    assert window.workspace.modified and window.autosave.path.exists() and list(autosave.orphans()) == []


def test_an_unsaved_run_is_asked_about_and_a_clean_end_leaves_no_autosave(qtbot, window, monkeypatch):
    window.open_example(example("two-cranes"))
    solve(qtbot, window)
    qtbot.waitUntil(window.autosave.path.exists, timeout=PATIENCE)
    answer(monkeypatch, QMessageBox.StandardButton.Cancel)
    assert not window.close()
    answer(monkeypatch, QMessageBox.StandardButton.Discard)
    assert window.close() and list(window.autosave.path.parent.iterdir()) == []


def test_help_shows_the_log(window):
    log_file().parent.mkdir()
    log_file().write_text("<b>Opened</b> x\n")
    window.commands["log"].trigger()
    assert window.findChild(QPlainTextEdit).toPlainText().startswith("<b>Opened</b> x")
