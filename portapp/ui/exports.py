"""What the window writes besides the document."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QWidget

from portapp.files import json_files, work_list
from portapp.files.csv_out import SEPARATORS, write_csv
from portapp.files.examples import copy_template
from portapp.ui import file_dialogs
from portapp.ui.picture import save_picture
from portapp.workspace import preferences
from portapp.workspace.document import RunRecord


def export_csv(parent: QWidget, run: RunRecord, name: str) -> Path | None:
    """The layout and the separator are the dialog's file types, which spares a dialog of their own."""
    instance: Any = run.instance
    layouts = ["container", "task"] if any(task.containers for task in instance.tasks) else ["task", "container"]
    usual = preferences.recall("separator", "semicolon" if QLocale().decimalPoint() == "," else "comma")
    marks = sorted(SEPARATORS, key=lambda mark: mark != usual)
    forms = {f"A row for each {layout}, with {mark}s (*.csv)": (layout, mark) for layout in layouts for mark in marks}
    if not (chosen := file_dialogs.ask_to_save(parent, "Export the work list", f"{name} work list", list(forms))):
        return None
    layout, mark = forms[chosen[1]]
    write_csv(chosen[0], work_list.LAYOUTS[layout](instance, run.result.plan), SEPARATORS[mark])
    preferences.remember("separator", mark)
    return chosen[0]


def export_picture(parent: QWidget, run: RunRecord, name: str) -> Path | None:
    filters = ["PDF to print (*.pdf)", "PNG picture (*.png)", "SVG drawing (*.svg)"]
    if chosen := file_dialogs.ask_to_save(parent, "Export the plan as a page", f"{name} plan", filters):
        save_picture(chosen[0], run.instance, run.result)
    return chosen[0] if chosen else None


def export_result(parent: QWidget, run: RunRecord, name: str) -> Path | None:
    if chosen := file_dialogs.ask_to_save(parent, "Export the result", f"{name} result", ["JSON (*.json)"]):
        json_files.save(chosen[0], run.result)
    return chosen[0] if chosen else None


def export_template(parent: QWidget, name: str) -> Path | None:
    if chosen := file_dialogs.ask_to_save(parent, "Save a template", name, ["Excel (*.xlsx)", "CSV (*.csv)"]):
        copy_template(name, chosen[0])
    return chosen[0] if chosen else None
