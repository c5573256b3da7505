"""What the window writes besides the document."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from portapp.files import json_files
from portapp.files.csv_out import SEPARATORS, write_csv
from portapp.files.examples import copy_template
from portapp.files.excel_out import write_workbook
from portapp.reporting.trade_offs import with_gang_price
from portapp.ui import file_dialogs
from portapp.ui.dialogs.separators import separators
from portapp.ui.kinds.registry import views_of
from portapp.ui.page.document_page import DocumentPage
from portapp.ui.page.picture import save_picture
from portapp.workspace import preferences
from portapp.workspace.live import PlanSnapshot

_WHOLE_PDF, _OVERVIEW_PDF = "PDF with all sheets (*.pdf)", "PDF of the overview alone (*.pdf)"


def export_csv(page: DocumentPage) -> Path | None:
    """The layout and the separator are the dialog's file types, which spares a further dialog."""
    run = page.chosen_run()
    kind = page.document.kind
    layouts = sorted(kind.work_lists, key=lambda layout: layout != kind.first_work_list(run.instance))
    forms = {f"By {layout}, with {mark}s (*.csv)": (layout, mark) for layout in layouts for mark in separators()}
    chosen = file_dialogs.ask_to_save(page, "Export the work list", f"{page.document.title} work list", list(forms))
    if not chosen:
        return None
    layout, mark = forms[chosen[1]]
    write_csv(chosen[0], kind.work_list(layout, run.instance, run.result), SEPARATORS[mark])
    preferences.remember("separator", mark)
    return chosen[0]


def export_front(page: DocumentPage) -> Path | None:
    """Ask for a file and write a row for each plan of the front. None if cancelled."""
    run, forms = page.chosen_run(), {f"A row for each plan, with {mark}s (*.csv)": mark for mark in separators()}
    chosen = file_dialogs.ask_to_save(page, "Export the front", f"{page.document.title} front", list(forms))
    if chosen and (front := page.display.reading(PlanSnapshot.of(run))):
        write_csv(chosen[0], front.rows(), SEPARATORS[forms[chosen[1]]])
    return chosen[0] if chosen else None


def export_gangs(page: DocumentPage) -> Path | None:
    """Ask for a file and write the gangs to order, with a row for each shift. None if cancelled."""
    run, gangs = page.chosen_run(), page.document.kind.gangs
    assert gangs
    forms = {f"A row for each shift, with {mark}s (*.csv)": mark for mark in separators()}
    chosen = file_dialogs.ask_to_save(page, "Export the gang order", f"{page.document.title} gangs", list(forms))
    if chosen:
        rows = gangs.rows(run.instance, run.result.require_plan(), page.display.gang_price)
        write_csv(chosen[0], rows, SEPARATORS[forms[chosen[1]]])
    return chosen[0] if chosen else None


def export_picture(page: DocumentPage) -> Path | None:
    """Ask for a file and draw the plan into it. None if cancelled."""
    run = page.chosen_run()
    documents = [_WHOLE_PDF, _OVERVIEW_PDF] if views_of(run.instance).booklet else ["PDF to print (*.pdf)"]
    filters = [*documents, "PNG picture (*.png)", "SVG drawing (*.svg)"]
    chosen = file_dialogs.ask_to_save(page, "Export the plan to print", f"{page.document.title} plan", filters)
    if chosen:
        with _busy():
            result = with_gang_price(run.result, page.display.gang_price)
            save_picture(chosen[0], run.instance, result, overview_only=chosen[1] == _OVERVIEW_PDF)
    return chosen[0] if chosen else None


def export_workbook(page: DocumentPage) -> Path | None:
    """Ask for a file and write the plan as an Excel workbook. None if cancelled."""
    run, workbook = page.chosen_run(), page.document.kind.workbook
    assert workbook
    chosen = file_dialogs.ask_to_save(page, "Export a workbook", f"{page.document.title} plan", ["Excel (*.xlsx)"])
    if chosen:
        with _busy():
            write_workbook(chosen[0], workbook(run.instance, with_gang_price(run.result, page.display.gang_price)))
    return chosen[0] if chosen else None


def export_result(page: DocumentPage) -> Path | None:
    """Ask for a file and write the active run's result. None if cancelled."""
    chosen = file_dialogs.ask_to_save(page, "Export the result", f"{page.document.title} result", ["JSON (*.json)"])
    if chosen:
        assert page.document.shown
        json_files.save(chosen[0], page.document.shown.result)
    return chosen[0] if chosen else None


def export_template(parent: QWidget, name: str) -> Path | None:
    """Ask for a file and copy a template to it. None if cancelled."""
    chosen = file_dialogs.ask_to_save(parent, "Save a template", name, ["Excel (*.xlsx)", "CSV (*.csv)"])
    if chosen:
        copy_template(name, chosen[0])
    return chosen[0] if chosen else None


@contextmanager
def _busy() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()
