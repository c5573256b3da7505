"""What the window writes besides the document."""

from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QWidget

from portapp.files import json_files, trade_offs
from portapp.files.csv_out import SEPARATORS, write_csv
from portapp.files.examples import copy_template
from portapp.files.layouts import LAYOUTS, lists_containers
from portapp.ui import file_dialogs
from portapp.ui.page.document_page import DocumentPage
from portapp.ui.page.picture import save_picture
from portapp.workspace import preferences


def separators() -> list[str]:
    """The one used last comes first, or else the one that Excel expects in this locale."""
    usual = preferences.recall("separator", "semicolon" if QLocale().decimalPoint() == "," else "comma")
    return sorted(SEPARATORS, key=lambda mark: mark != usual)


def export_csv(page: DocumentPage) -> Path | None:
    """The layout and the separator are the dialog's file types, which spares a dialog of their own."""
    run = page.chosen_run()
    layouts = list(LAYOUTS[run.instance.kind])
    if lists_containers(run.instance):
        layouts.sort(key=lambda layout: layout != "container")
    forms = {f"By {layout}, with {mark}s (*.csv)": (layout, mark) for layout in layouts for mark in separators()}
    if not (
        chosen := file_dialogs.ask_to_save(
            page, "Export the work list", f"{page.document.title} work list", list(forms)
        )
    ):
        return None
    layout, mark = forms[chosen[1]]
    write_csv(chosen[0], LAYOUTS[run.instance.kind][layout](run.instance, run.result.plan), SEPARATORS[mark])
    preferences.remember("separator", mark)
    return chosen[0]


def export_front(page: DocumentPage) -> Path | None:
    run, forms = page.chosen_run(), {f"A row for each plan, with {mark}s (*.csv)": mark for mark in separators()}
    if chosen := file_dialogs.ask_to_save(page, "Export the front", f"{page.document.title} front", list(forms)):
        rows = trade_offs.rows(run.result.front, run.instance.clock, page.front.valuation)
        write_csv(chosen[0], rows, SEPARATORS[forms[chosen[1]]])
    return chosen[0] if chosen else None


def export_picture(page: DocumentPage) -> Path | None:
    filters = ["PDF to print (*.pdf)", "PNG picture (*.png)", "SVG drawing (*.svg)"]
    if chosen := file_dialogs.ask_to_save(page, "Export the plan as a page", f"{page.document.title} plan", filters):
        run = page.chosen_run()
        save_picture(chosen[0], run.instance, run.result)
    return chosen[0] if chosen else None


def export_result(page: DocumentPage) -> Path | None:
    if chosen := file_dialogs.ask_to_save(
        page, "Export the result", f"{page.document.title} result", ["JSON (*.json)"]
    ):
        assert page.document.shown
        json_files.save(chosen[0], page.document.shown.result)
    return chosen[0] if chosen else None


def export_template(parent: QWidget, name: str) -> Path | None:
    if chosen := file_dialogs.ask_to_save(parent, "Save a template", name, ["Excel (*.xlsx)", "CSV (*.csv)"]):
        copy_template(name, chosen[0])
    return chosen[0] if chosen else None
