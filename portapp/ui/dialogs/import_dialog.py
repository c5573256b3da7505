"""Imports a vessel's files. Reading runs beside the dialog, and each change brings a new summary."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QTabWidget,
    QWidget,
)
from typing_extensions import override

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Stowage
from portapp.kinds.quay.call.build import Imported, build_call
from portapp.kinds.quay.call.moves.selection import lacks_move_types
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.place import terminals_of
from portapp.kinds.quay.call.ports import Port, ports_of, suggest_ports
from portapp.kinds.quay.call.sources import Source, read_source, stowages_of
from portapp.kinds.quay.call.start import first_arrival
from portapp.reporting.wording import sentence
from portapp.ui import file_dialogs
from portapp.ui.dialogs.import_form import OptionsForm, PortTable
from portapp.ui.dialogs.import_tables import TablePreview
from portapp.ui.runner import Runner, draw_undisturbed
from portapp.ui.widgets import Banner, fit_to_screen, label, menu_text, with_properties
from portapp.workspace import preferences
from solvers import InputError

_PAUSE_MS = 120
_COMMAND_LINE_HINT = re.compile(r" \(--[^)]*\)")


@dataclass
class Outcome:
    """What the worker hands back: newly read files, or the call as far as it could be built."""

    stowages: Sequence[Stowage] = ()
    ports: Sequence[Port] = ()
    chosen: Sequence[str] = ()
    terminals: Sequence[str] = ()
    lacks_move_types: bool = False
    imported: Imported | None = None
    error: str = ""
    new_sources: list[Source] = field(default_factory=list)


def _read(paths: Sequence[Path], *_: object) -> Outcome:
    return Outcome(new_sources=[read_source(path) for path in paths])


def _build(
    sources: Sequence[Source],
    chosen: Sequence[str] | None,
    values: Mapping[str, object],
    default_cranes: int,
    *_: object,
) -> Outcome:
    outcome, notes = Outcome(), Notes()
    try:
        outcome.stowages = stowages_of(sources, notes)
        outcome.ports = ports_of(outcome.stowages)
        home = preferences.recall("ports", list[str]())
        outcome.chosen = suggest_ports(outcome.stowages, home) if chosen is None else chosen
        outcome.terminals = sorted(terminals_of(outcome.stowages, outcome.chosen))
        outcome.lacks_move_types = any(map(lacks_move_types, outcome.stowages))
        if values["terminal"] not in outcome.terminals:  # it was chosen for another port or file
            values = {**values, "terminal": ""}
        options = ImportOptions.parse(values)
        if options.cranes == default_cranes:  # the planner has not changed it, so it may be lowered to fit
            options.model_fields_set.discard("cranes")
        outcome.imported = build_call(sources, outcome.stowages, outcome.chosen, options, notes)
    except InputError as error:
        outcome.error = str(error)
    return outcome


class ImportDialog(QDialog):
    """Once it is accepted, `imported` holds the call."""

    def __init__(self, parent: QWidget, paths: Sequence[Path]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import a vessel's call")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.imported: Imported | None = None
        self.sources: list[Source] = []
        self.runner = Runner(self)
        self._previews: list[list[TablePreview]] = []
        self._ports_chosen_by_user = False
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._files = label(bold=True, wrap=True)
        self._port_title = label("Tick the port of this call")
        self.tables = QTabWidget()
        self.ports = PortTable()
        self.form = OptionsForm()
        self._default_cranes = int(self.form.values()["cranes"])
        self.banner = Banner()
        self.summary = with_properties(QPlainTextEdit(readOnly=True, tabChangesFocus=True), accessibleName="Summary")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self._add_button = buttons.addButton("Add a file…", QDialogButtonBox.ButtonRole.ResetRole)
        self._add_button.setToolTip("Arrival and departure plans together show the restows")
        self._lay_out(buttons)
        for button in self.findChildren(QPushButton):  # or Enter cancels once Import has been disabled
            button.setAutoDefault(False)
        self.import_button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._add_button.clicked.connect(self._ask_for_files)
        self.form.changed.connect(self._schedule_update)
        self.ports.changed.connect(self._note_ports)
        self._timer.timeout.connect(self._update)
        self.runner.succeeded.connect(self._show_outcome)
        self.runner.failed.connect(self._show_failure)
        self._show_outcome(Outcome())
        self.add_files(paths)

    @property
    def settled(self) -> bool:
        """Whether the summary is up to date, with no work running or scheduled."""
        return not (self.runner.busy or self._timer.isActive())

    def add_files(self, paths: Sequence[Path]) -> None:
        """Read further files in the background, and import them together with those already read."""
        self._timer.stop()
        self.summary.setPlainText(f"Reading {', '.join(path.name for path in paths)}…")
        self.import_button.setEnabled(False)
        self.form.setEnabled(False)
        draw_undisturbed()
        self.runner.start(partial(_read, list(paths)))

    @override
    def done(self, result: int) -> None:
        self._timer.stop()
        self.runner.shut_down()
        if result == QDialog.DialogCode.Accepted:
            self.form.remember()
            if chosen := self.ports.chosen():
                preferences.remember("ports", chosen)
        super().done(result)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        options = with_properties(
            QScrollArea(widgetResizable=True), frameShape=QScrollArea.Shape.NoFrame, minimumWidth=330
        )
        options.setWidget(self.form)
        options.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if form_layout := self.form.layout():
            form_layout.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.tables.hide()
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(16)
        grid.addWidget(self._files, 0, 0, 1, 2)
        grid.addWidget(options, 1, 1, 5, 1)
        for row, widget in enumerate((self.tables, self._port_title, self.ports, self.banner, self.summary), 1):
            grid.addWidget(widget, row, 0)
        grid.addWidget(buttons, 6, 0, 1, 2)
        grid.setColumnStretch(0, 1)
        grid.setRowStretch(5, 1)
        fit_to_screen(self, 1060, 680)

    def _ask_for_files(self) -> None:
        if paths := file_dialogs.ask_to_open(self, "Add a file"):
            self.add_files(paths)

    def _note_ports(self) -> None:
        self._ports_chosen_by_user = True
        self._schedule_update()

    def _schedule_update(self) -> None:
        if self.form.isEnabled():
            self.runner.drop()
            self.import_button.setEnabled(False)
            self._timer.start()

    def _update(self) -> None:
        sources = [
            replace(source, tables=[preview.table() for preview in previews])
            for source, previews in zip(self.sources, self._previews, strict=True)
        ]
        chosen = self.ports.chosen() if self._ports_chosen_by_user else None
        self.runner.start(partial(_build, sources, chosen, self.form.values(), self._default_cranes))

    def _add_sources(self, sources: list[Source]) -> None:
        for source in sources:
            self.sources.append(source)
            self._previews.append([TablePreview(table) for table in source.tables])
            for table, preview in zip(source.tables, self._previews[-1], strict=True):
                self.tables.addTab(preview, menu_text((table.sheet.name or source.path.name)[:30]))
                preview.changed.connect(self._schedule_update)
        self.tables.setVisible(self.tables.count() > 0)
        self._files.setText(", ".join(source.path.name for source in self.sources))
        self.form.setEnabled(True)
        self._update()

    def _show_outcome(self, outcome: Outcome) -> None:
        draw_undisturbed()
        if outcome.new_sources:
            self._add_sources(outcome.new_sources)
            return
        if set(outcome.ports) != set(self.ports.ports) or list(outcome.chosen) != self.ports.chosen():
            self.ports.show_ports(outcome.ports, outcome.chosen)
        for widget in (self._port_title, self.ports):
            widget.setVisible(bool(outcome.ports))
        boxes = [stowage.boxes[0] for stowage in outcome.stowages if stowage.boxes and not stowage.message]
        self.form.show_row("move_type", outcome.lacks_move_types)
        self.form.show_row("bay_numbers", any(box.cell.row < 0 for box in boxes))
        self.form.show_row("plan", any(each.message == "BAPLIE" or each.side for each in outcome.stowages))
        self.form.show_terminals(outcome.terminals)
        self.imported = imported = outcome.imported
        self._show_error(outcome.error)
        lines = [*imported.summary, "", *(f"Note: {line}" for line in imported.warnings)] if imported else []
        if imported and imported.warnings:  # they may lie below the visible part
            notes = "note" if len(imported.warnings) == 1 else f"{len(imported.warnings)} notes"
            self.banner.say(f"Read the {notes} below the summary before you import.")
        self.summary.setPlainText(_COMMAND_LINE_HINT.sub("", "\n".join(lines)).strip())
        self.import_button.setEnabled(imported is not None)
        self.import_button.setDefault(True)
        if outcome.stowages:
            self.form.suggest_start(first_arrival(outcome.stowages, outcome.chosen, self.form.zone.currentText()))

    def _show_failure(self, message: str, details: str) -> None:
        """A file that cannot be read is left out; those before it stay."""
        self._show_error(message)
        self.summary.setPlainText(details)
        self.form.setEnabled(bool(self.sources))
        self.import_button.setEnabled(self.imported is not None and not details)

    def _show_error(self, message: str) -> None:
        text = _COMMAND_LINE_HINT.sub("", message)
        named = any(text.startswith(str(source.path)) for source in self.sources) or not self.sources
        self.banner.say(text if named else sentence(text), error=True)
