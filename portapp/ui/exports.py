"""The window's exports of the plan on show."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from portapp.files import json_files, work_list
from portapp.files.csv_out import write_csv
from portapp.ui import file_dialogs
from portapp.ui.picture import save_picture
from portapp.workspace.document import RunRecord


def export_csv(parent: QWidget, run: RunRecord, name: str) -> Path | None:
    if chosen := file_dialogs.ask_to_save(parent, "Export the work list", f"{name} work list", ["CSV (*.csv)"]):
        write_csv(chosen[0], work_list.by_task(run.instance, run.result.plan))
    return chosen[0] if chosen else None


def export_picture(parent: QWidget, run: RunRecord, name: str) -> Path | None:
    filters = ["PDF to print (*.pdf)", "PNG picture (*.png)", "SVG drawing (*.svg)"]
    if chosen := file_dialogs.ask_to_save(parent, "Export the plan as a page", f"{name} plan", filters):
        save_picture(chosen[0], run.instance, run.result)
    return chosen[0] if chosen else None


def export_result(parent: QWidget, run: RunRecord, name: str) -> Path | None:
    if chosen := file_dialogs.ask_to_save(parent, "Export the result", f"{name} result", ["JSON (*.json)"]):
        json_files.save(chosen[0], run.result)
    return chosen[0] if chosen else None
