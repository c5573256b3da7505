"""The main window: menus, and opening, saving and closing documents."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox

from portapp.files import json_files
from portapp.files.examples import EXAMPLES, Example
from portapp.files.layouts import lists_containers
from portapp.files.text import read_bytes
from portapp.ui import exports, file_dialogs, theme
from portapp.ui.document_page import DocumentPage
from portapp.ui.import_dialog import ImportDialog
from portapp.ui.kinds import KIND_UIS
from portapp.ui.start_page import StartPage
from portapp.ui.widgets import menu_text, show_error
from portapp.workspace import preferences
from portapp.workspace.document import Document
from solvers import InputError

Key = QKeySequence.StandardKey
Button = QMessageBox.StandardButton
_HELP = """Open a vessel's file or an example, press Solve, and export the plan.

F5 solves. Esc stops and keeps the best plan so far. Ctrl+Space plays the plan.
The wheel zooms time over the grid, and bays over the ship; drag to move, double-click to see all.
Click a bay to see its cross-section. Rest the pointer on anything to have it explained.
In the tables, Ctrl+C and Ctrl+V copy to and from Excel, Insert adds a row and Ctrl+Delete removes rows."""


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.page: DocumentPage | None = None
        self.importing: ImportDialog | None = None
        self.commands: dict[str, QAction] = {}
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self._add_menus()
        self._show_start_page()

    def open_files(self, paths: list[Path]) -> None:
        """The open document stays as it is unless the new one can be read."""
        try:
            if len(paths) > 1 or not json_files.looks_like_json(read_bytes(paths[0])):
                self.importing = ImportDialog(self, paths)
                self.importing.accepted.connect(self._take_import)
                self.importing.open()
                return
            instance = json_files.load_instance(paths[0])
        except InputError as error:
            show_error(self, "The file cannot be opened", str(error))
            return
        if self._show_document(Document(instance, paths[0])):
            preferences.add_recent(paths[0])

    def open_example(self, example: Example) -> None:
        self._show_document(Document(json_files.load_instance(example.path)), example.settings)

    def ask_to_open(self) -> None:
        if paths := file_dialogs.ask_to_open(
            self, "Open an instance, or a vessel's BAPLIE, MOVINS, CSV or Excel files"
        ):
            self.open_files(paths)

    def new_document(self, kind: str = "quay") -> None:
        self._show_document(Document(KIND_UIS[kind].blank()))

    def save(self, ask: bool = False) -> bool:
        assert self.page
        self.page.editor.finish_typing()
        document, path = self.page.document, self.page.document.path
        try:
            document.require_valid()
            if ask or path is None:
                if not (chosen := file_dialogs.ask_to_save(self, "Save", document.title, ["Instance (*.json)"])):
                    return False
                path = chosen[0]
            document.save(path)
        except InputError as error:
            show_error(self, "Not saved", str(error))
            return False
        preferences.add_recent(path)
        self.statusBar().showMessage(
            f"Saved {path}" + ". Plans are kept by exporting them." * bool(document.runs), 12_000
        )
        self._update_commands()
        return True

    def close_document(self) -> None:
        if self._leave_document():
            self._show_start_page()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self._leave_document())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().urls() and all(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_files([Path(url.toLocalFile()) for url in event.mimeData().urls()])

    def _show_start_page(self) -> None:
        self.page, start = None, StartPage()
        start.open_wanted.connect(self.ask_to_open)
        start.new_wanted.connect(self.new_document)
        start.example_chosen.connect(self.open_example)
        start.file_chosen.connect(self._open_file)
        self.setCentralWidget(start)
        self._update_commands()

    def _take_import(self) -> None:
        assert self.importing and self.importing.imported
        imported, first = self.importing.imported, self.importing.sources[0].path
        if self._show_document(Document(imported.instance)):
            preferences.add_recent(first)
            self.statusBar().showMessage(imported.summary[1], 20_000)

    def _open_file(self, path: Path) -> None:
        self.open_files([path])

    def _show_document(self, document: Document, settings: Mapping[str, Any] | None = None) -> bool:
        if not self._leave_document():
            return False
        # With every container known, a bay can change hands anywhere, which gives shorter and tidier plans.
        self.page = DocumentPage(document, settings or {"split": lists_containers(document.instance)})
        self.page.changed.connect(self._update_commands)
        self.setCentralWidget(self.page)
        self.page.panel.solve_button.setFocus()
        self._update_commands()
        return True

    def _leave_document(self) -> bool:
        if self.page is None:
            return True
        self.page.editor.finish_typing()
        if self.page.document.modified:
            text = f"Save the changes to {self.page.document.title}?"
            box = QMessageBox(
                QMessageBox.Icon.Question, "PortApp", text, Button.Save | Button.Discard | Button.Cancel, self
            )
            box.setTextFormat(Qt.TextFormat.PlainText)
            answer = box.exec()
            box.deleteLater()
            if answer != Button.Discard and not (answer == Button.Save and self.save()):
                return False
        self.page.shut_down()
        return True

    def _export(self, export: Callable[[DocumentPage], Path | None]) -> None:
        assert self.page
        self._write(partial(export, self.page))

    def _write(self, write: Callable[[], Path | None]) -> None:
        try:
            if path := write():
                self.statusBar().showMessage(f"Written to {path}", 8000)
        except InputError as error:
            show_error(self, "Not written", str(error))

    def _on_page(self, act: Callable[[DocumentPage], object]) -> None:
        if self.page:
            act(self.page)

    def _step_history(self, step: Callable[[Document], None]) -> None:
        assert self.page
        step(self.page.document)
        self.page.show_edit()

    def _add(self, menu: QMenu, text: str, keys: str | Key, act: Callable[[], object], name: str = "") -> QAction:
        action = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: act())
        if name:
            self.commands[name] = action
        return action

    def _add_menus(self) -> None:
        file, edit, plan, view, help_menu = map(self.menuBar().addMenu, ("&File", "&Edit", "&Plan", "&View", "&Help"))
        new = file.addMenu("&New")
        for name, kind in KIND_UIS.items():
            self._add(new, kind.title, Key.New if name == "quay" else "", partial(self.new_document, name))
        self._add(file, "&Open…", Key.Open, self.ask_to_open, "open")
        self._recent = file.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        examples = file.addMenu("Open e&xample")
        for example in EXAMPLES:
            self._add(examples, example.title, "", partial(self.open_example, example))
        templates = file.addMenu("Save a &template")
        for name, text in (("move-list", "&Move list…"), ("bay-summary", "&Bay summary…")):
            self._add(templates, text, "", partial(self._write, partial(exports.export_template, self, name)))
        file.addSeparator()
        self._add(file, "&Save", Key.Save, self.save, "save")
        self._add(file, "Save &as…", "Ctrl+Shift+S", partial(self.save, ask=True), "save_as")
        file.addSeparator()
        self._add(file, "&Export work list…", "Ctrl+E", partial(self._export, exports.export_csv), "csv")
        self._add(file, "Export &PDF or picture…", "Ctrl+P", partial(self._export, exports.export_picture), "picture")
        self._add(file, "Export the &front…", "", partial(self._export, exports.export_front), "front")
        self._add(file, "Export result as &JSON…", "", partial(self._export, exports.export_result), "result")
        file.addSeparator()
        self._add(file, "&Close", "Ctrl+W", self.close_document, "close")
        self._add(file, "&Quit", "Ctrl+Q", self.close)
        self._add(edit, "&Undo", Key.Undo, partial(self._step_history, Document.undo), "undo")
        redo = self._add(edit, "&Redo", "", partial(self._step_history, Document.redo), "redo")
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        self._add(plan, "&Solve", "F5", partial(self._on_page, DocumentPage.solve), "solve")
        self._add(plan, "S&top", "Esc", partial(self._on_page, lambda page: page.runner.stop()), "stop")
        self._add(view, "Show the &whole plan", "Ctrl+0", partial(self._on_page, lambda page: page.view.fit()), "fit")
        view.addSeparator()
        themes = QActionGroup(self)
        for choice, text in (("system", "&System colours"), ("light", "&Light"), ("dark", "&Dark")):
            action = themes.addAction(self._add(view, text, "", partial(_choose_theme, choice)))
            action.setCheckable(True)
            action.setChecked(choice == preferences.recall("theme", "system"))
        self._add(help_menu, "&How to use PortApp", "F1", partial(QMessageBox.about, self, "PortApp", _HELP))
        toolbar = self.addToolBar("Main")
        toolbar.setMovable(False)
        for group in (("open", "save"), ("undo", "redo"), ("csv", "picture", "front")):
            toolbar.addActions([self.commands[name] for name in group])
            toolbar.addSeparator()
        self.statusBar().setSizeGripEnabled(False)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent_files():
            self._add(self._recent, menu_text(str(path)), "", partial(self._open_file, path))
        if self._recent.isEmpty():
            self._recent.addAction("None yet").setEnabled(False)

    def _update_commands(self) -> None:
        enabled = dict.fromkeys(self.commands, self.page is not None) | {"open": True}
        title = "PortApp"
        if self.page:
            document, busy = self.page.document, self.page.runner.busy
            run = document.shown
            # A plan for other data than the tables show must not be handed on by mistake.
            exportable = not busy and run is not None and run.result.plan is not None and not document.is_stale(run)
            enabled |= dict.fromkeys(("csv", "picture", "result"), exportable)
            enabled["front"] = exportable and run is not None and bool(run.result.front)
            enabled |= {"undo": document.can_undo, "redo": document.can_redo, "solve": not busy, "stop": busy}
            title = f"{document.title}{' (unsaved)' * document.modified} – PortApp"
        for name, action in self.commands.items():
            action.setEnabled(enabled[name])
        self.setWindowTitle(title)


def _choose_theme(choice: str) -> None:
    preferences.remember("theme", choice)
    theme.apply(choice)
