"""Saves a workspace, or the instance of one tab, where the planner says."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from portapp.runtime.log import log
from portapp.ui import file_dialogs
from portapp.ui.widgets import show_error
from portapp.workspace import preferences
from portapp.workspace.document import Document
from portapp.workspace.workspace import SUFFIX, Workspace
from solvers import InputError

_FORMS = f"Workspace, with all plans (*{SUFFIX})", "This tab's instance, without plans (*.json)"


def save_work(parent: QWidget, workspace: Workspace, in_front: Document, ask: bool) -> Path | None:
    """It asks for a file if there is none yet, or with `ask`. None if nothing was saved."""
    path = None if ask else workspace.path or workspace.instance_path
    if path is None:
        chosen = file_dialogs.ask_to_save(parent, "Save", workspace.title_with(in_front), _FORMS)
        if not chosen:
            return None
        path = chosen[0]
    whole = path == workspace.path or (path != workspace.instance_path and path.suffix.lower() != ".json")
    try:
        (workspace if whole else in_front).save(path)
    except InputError as error:
        show_error(parent, "Not saved", str(error))
        return None
    log.info("Saved %s", path)
    preferences.add_recent(path)
    return path
