"""Opening, saving, recovering and closing a workspace, with a tab for each of its instances."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QMessageBox, QTabWidget
from typing_extensions import override

from portapp.files import json_files
from portapp.files.examples import Example
from portapp.files.profiles.reading import is_profile
from portapp.kinds.base import Blank
from portapp.kinds.registry import APP_KINDS, DEFAULT_KIND
from portapp.runtime.log import log
from portapp.ui import file_dialogs, shortcuts
from portapp.ui.dialogs.follow import FollowDialog
from portapp.ui.dialogs.importing.import_dialog import ImportDialog
from portapp.ui.dialogs.roster_use import new_with_roster
from portapp.ui.dialogs.ship.name_ship import NameShipDialog
from portapp.ui.dialogs.study import StudyDialog
from portapp.ui.page.document_page import DocumentPage
from portapp.ui.shell import autosave
from portapp.ui.shell.saving import save_work
from portapp.ui.shell.start_page import StartPage
from portapp.ui.shell.vessel_files import VesselFiles
from portapp.ui.widgets import ask, menu_text, open_once, show_error
from portapp.workspace import preferences
from portapp.workspace.document import Document
from portapp.workspace.workspace import Workspace, load_workspace
from solvers import InputError
from solvers.core.result import SettingValues

Button = QMessageBox.StandardButton


class WorkspaceWindow(QMainWindow):
    """Shows the start page while no workspace is open."""

    changed = Signal()
    kind_opened = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.workspace: Workspace | None = None
        self.pages: list[DocumentPage] = []
        self.importing: ImportDialog | None = None
        self.vessel_files = VesselFiles(self, lambda: sorted(self.pages, key=lambda page: page is not self.page))
        self.vessel_files.import_wanted.connect(self._import)
        self.vessel_files.page_wanted.connect(lambda page: self.tabs.setCurrentWidget(page))
        self.vessel_files.said.connect(self._say)
        self.autosave = autosave.Autosave(self, self._unsaved)
        self.autosave.failed.connect(self.statusBar().showMessage)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.statusBar().setSizeGripEnabled(False)
        self._show_start_page()

    @property
    def page(self) -> DocumentPage | None:
        """The tab in front."""
        return self.pages[self.tabs.currentIndex()] if self.pages else None

    def open_files(self, paths: list[Path]) -> None:
        """What is open stays as it is unless the new file can be read."""
        try:
            if len(paths) == 1 and is_profile(paths[0]):
                self._open_profile(paths[0])
            elif len(paths) > 1 or not json_files.is_json(paths[0]):
                self.vessel_files.open(paths)
            elif self._show(load_workspace(paths[0])):
                log.info("Opened %s", paths[0])
                preferences.add_recent(paths[0])
        except InputError as error:
            show_error(self, "The file cannot be opened", str(error))

    def open_example(self, example: Example) -> None:
        """Open an example with its settings."""
        self._show(Workspace([Document(json_files.load_instance(example.path))]), example.settings)

    def ask_to_open(self) -> None:
        """Open the files that the planner chooses."""
        if paths := file_dialogs.ask_to_open(self, "Open PortApp's files, or a BAPLIE, MOVINS, CSV, Excel or profile"):
            self.open_files(paths)

    def new_document(self, kind: str = DEFAULT_KIND.name) -> None:
        """Start a workspace with an empty instance."""
        self._show(Workspace([Document(APP_KINDS[kind].blank())]))

    def begin(self, blank: Blank) -> None:
        """Start a workspace from an entry of File → New, with the keys in its table."""
        if self._show(Workspace([new_with_roster(blank.make(preferences.recall_import_options()))])):
            self.pages[0].editor.take_focus()

    def add_document(self, document: Document) -> None:
        """Add a tab to the open workspace."""
        assert self.workspace
        self.workspace.documents.append(document)
        self.tabs.setCurrentWidget(self._add_page(document))

    def save(self, ask: bool = False) -> bool:
        """Save, asking for a file if there is none yet or with `ask`. False if nothing was saved."""
        assert self.page and self.workspace
        self.page.editor.finish_typing()
        path = save_work(self, self.workspace, self.page.document, ask)
        if path is None:
            return False
        message = f"Saved {path}, without the plans" if self.workspace.modified else f"Saved {path}"
        self.statusBar().showMessage(message, 12_000)
        self._update()
        return True

    def close_document(self) -> None:
        """Return to the start page, once unsaved work is dealt with."""
        if self._leave():
            self._show_start_page()

    def offer_recovery(self, asked: bool = False) -> None:
        """Offer each autosave that a crash has left. With `asked`, say so if there is none."""
        for path in autosave.orphans():
            when = datetime.fromtimestamp(path.stat().st_mtime)
            text = f"PortApp ended without saving its work of {when:%a %d %b, %H:%M}. Open that work again?"
            answer = ask(self, text, Button.Open, Button.Discard, Button.Cancel)
            if answer == Button.Discard:
                autosave.discard(path)
            elif answer != Button.Open or self._recover(path):
                return
            asked = False
        if asked:
            self.statusBar().showMessage("There is no unsaved work to recover.", 8000)

    def follow_call(self) -> None:
        """Open the dialog that follows the active plan through the terminal."""
        if self.page:
            dialog = FollowDialog(self, self.page.chosen_run())
            dialog.opened.connect(self.add_document)
            open_once(dialog)

    def study(self) -> None:
        """Open the study dialog, with the instance in front if there is one."""
        open_once(
            StudyDialog(self, self.page.document.instance, self.page.panel.request())
            if self.page
            else StudyDialog(self)
        )

    def export(self, export: Callable[[DocumentPage], Path | None]) -> None:
        """Run one of the exports on the page in front."""
        assert self.page
        if self.page.may_export():
            self.write(partial(export, self.page))

    def write(self, write: Callable[[], Path | None]) -> None:
        """Run an export, and say where it went or why it failed."""
        try:
            if path := write():
                self.statusBar().showMessage(f"Written to {path}", 8000)
        except InputError as error:
            show_error(self, "Not written", str(error))

    def shut_down(self) -> None:
        """Ends all work in the background, and drops the autosave."""
        self.vessel_files.shut_down()
        for page in self.pages:
            page.shut_down()
        self.pages, self.workspace = [], None
        self.autosave.clear()

    @override
    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self._leave())

    @override
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if file_dialogs.dropped_files(event):
            event.acceptProposedAction()

    @override
    def dropEvent(self, event: QDropEvent) -> None:
        self.open_files(file_dialogs.dropped_files(event))

    def _show_start_page(self) -> None:
        start = StartPage()
        start.open_wanted.connect(self.ask_to_open)
        start.new_wanted.connect(self.begin)
        start.example_chosen.connect(self.open_example)
        start.files_chosen.connect(self.open_files)
        self.setCentralWidget(start)
        self._update()

    def _import(self, paths: list[Path]) -> None:
        self.importing = ImportDialog(self, paths)
        self.importing.accepted.connect(partial(self._take_import, self.importing))
        self.importing.open()

    def _take_import(self, dialog: ImportDialog) -> None:
        """Another ship opens beside those that are open."""
        assert dialog.imported
        document: Document = Document(dialog.imported.instance)
        if self.workspace:
            self.add_document(document)
        else:
            self._show(Workspace([document]))
        preferences.add_recent(next(source.path for source in dialog.sources if not source.profile))
        self._say(dialog.remembered or dialog.imported.summary[1])

    def _open_profile(self, path: Path) -> None:
        """It is for the call in front. Without one it is remembered for the ship's next call."""
        if self.page and self.page.document.kind.has_ship(self.page.document.instance):
            self.page.set_up_ship(path)
        else:
            self.naming = NameShipDialog(self, path)
            self.naming.accepted.connect(lambda: self._say(self.naming.outcome))
            open_once(self.naming)

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(text, 20_000)

    def _recover(self, path: Path) -> bool:
        try:
            if self._show(load_workspace(path, recovered=True)):
                self.autosave.take_over(path)
        except InputError as error:
            show_error(self, "The work cannot be recovered", str(error))
            return False
        return True

    def _show(self, workspace: Workspace, settings: SettingValues | None = None) -> bool:
        if not self._leave():
            return False
        self.workspace, self.tabs = workspace, QTabWidget(documentMode=True, tabsClosable=True, tabBarAutoHide=True)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a hidden tab bar would trap the Tab key; Ctrl+Tab turns
        shortcuts.add_tab_keys(self.tabs)
        self.statusBar().clearMessage()
        pages = [self._add_page(document, settings) for document in workspace.documents]
        self.tabs.currentChanged.connect(self._update)
        self.tabs.tabCloseRequested.connect(self._close_tab)
        self.setCentralWidget(self.tabs)
        pages[0].panel.solve_button.setFocus()
        self._update()
        return True

    def _add_page(self, document: Document, settings: SettingValues | None = None) -> DocumentPage:
        usual = document.shown.result.settings if document.shown else document.kind.first_settings(document.instance)
        page = DocumentPage(document, {**usual, **(settings or {})})
        self.pages.append(page)
        page.changed.connect(self._update)
        page.said.connect(self._say)
        self.tabs.addTab(page, "")
        self.kind_opened.emit(document.instance.kind)
        return page

    def _close_tab(self, index: int) -> None:
        assert self.workspace
        text = f"Take {self.pages[index].document.title} and its runs out of the workspace?"
        if ask(self, text, Button.Discard, Button.Cancel) == Button.Discard:
            page = self.pages.pop(index)
            page.shut_down()
            self.workspace.documents.remove(page.document)
            self.tabs.removeTab(index)
            page.deleteLater()
            self._update()

    def _leave(self) -> bool:
        if self.page and self.workspace:
            self.page.editor.finish_typing()
            if self.workspace.modified:
                answer = ask(
                    self, f"Save the changes to {self.workspace.title}?", Button.Save, Button.Discard, Button.Cancel
                )
                if answer != Button.Discard and not (answer == Button.Save and self.save()):
                    return False
        self.shut_down()
        return True

    def _unsaved(self) -> tuple[Callable[[], bytes] | None, bool]:
        busy = any(page.runner.busy for page in self.pages)
        if not self.workspace or not (busy or self.workspace.modified):
            return None, False
        so_far = {page.document: page.solving.so_far() for page in self.pages}
        return self.workspace.snapshot({document: run for document, run in so_far.items() if run}), busy

    def _update(self) -> None:
        self.changed.emit()
        for index, page in enumerate(self.pages):
            self.tabs.setTabText(index, menu_text(page.document.title[-40:]))
        if self.workspace and self.page:
            unsaved = " (unsaved)" if self.workspace.modified else ""
            self.setWindowTitle(f"{self.workspace.title_with(self.page.document)}{unsaved} – PortApp")
            self.autosave.soon()
        else:
            self.setWindowTitle("PortApp")
