"""The first hours of the call, in a process that says when its work is autosaved, and waits to be killed."""

import sys
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication

from portapp.runtime import folders
from portapp.runtime.kernels import use_user_cache
from portapp.ui.shell.window import MainWindow
from portapp.workspace import preferences
from portapp.workspace.workspace import load_workspace
from tests.whole_call.planner import HOUR, Planner, wait_until

VESSEL = "C:103::MØN"
SECONDS = 0.3


def work(planner):
    folder = planner.folder
    planner.plan([folder / "arrival.edi", folder / "departure-1.edi"], cranes=3, start="2026-03-02 06:00")
    planner.adjust()
    planner.revise(folder / "departure-2.edi")
    planner.let_an_hour_pass()
    planner.report_breakdown("QC3", 1.5 * HOUR, towed_to=10)
    planner.let_an_hour_pass()


def is_autosaved(planner):
    path = planner.window.autosave.path
    saved = load_workspace(path).documents[0].shown if path.exists() else None
    return saved is not None and saved.result.plan == planner.run.result.plan


if __name__ == "__main__":
    home = Path(sys.argv[1])
    folders.data_folder, preferences.settings_folder = lambda: home / "data", lambda: home / "settings"
    use_user_cache()
    application = QApplication([])
    first = Planner(MainWindow(), home, VESSEL, SECONDS)
    first.window.show()
    work(first)
    wait_until(lambda: is_autosaved(first))
    print("saved", flush=True)
    time.sleep(600)
