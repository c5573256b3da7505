"""The window's menus and toolbar."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from portapp.files.examples import EXAMPLES
from portapp.kinds.registry import APP_KINDS, DEFAULT_KIND
from portapp.ui import theme
from portapp.ui.dialogs.roster_use import edit_roster
from portapp.ui.page.document_page import DocumentPage
from portapp.ui.shell import exports, help_menu
from portapp.ui.shell.workspace_window import WorkspaceWindow
from portapp.ui.widgets import menu_text
from portapp.workspace import preferences

Key = QKeySequence.StandardKey
_TOOLBAR = (
    ("open", "save"),
    ("undo", "redo"),
    ("ship", "roster", "all", "compare", "replan", "progress", "follow", "study"),
    ("csv", "picture", "front"),
)


class Menus:
    """`commands` has, by name, the actions whose state depends on what is open."""

    def __init__(self, window: WorkspaceWindow) -> None:
        self.commands: dict[str, QAction] = {}
        self._window = window
        file, edit, plan, view, about = map(window.menuBar().addMenu, ("&File", "&Edit", "&Plan", "&View", "&Help"))
        self._file_menu(file)
        self._on_page(edit, "&Undo", Key.Undo, lambda page: page.commands.undo(), "undo")
        self._on_page(edit, "&Redo", "", lambda page: page.commands.redo(), "redo").setShortcuts(
            [QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")]
        )
        self._plan_menu(plan)
        self._view_menu(view)
        self._add(about, "&How to use PortApp", "F1", partial(help_menu.show_help, window))
        self._add(about, "Show the &log", "", partial(help_menu.show_log, window), "log")
        self._add(about, "&About PortApp", "", partial(help_menu.show_about, window))
        toolbar = window.addToolBar("Main")
        toolbar.setMovable(False)
        for group in _TOOLBAR:
            toolbar.addActions([self.commands[name] for name in group])
            toolbar.addSeparator()

    def update(self) -> None:
        """Enable and show what applies to the page in front."""
        page = self._window.page
        enabled = dict.fromkeys(self.commands, page is not None) | {"open": True, "log": True, "study": True}
        enabled["roster"] = page is None or not page.runner.busy
        if page:
            document, idle = page.document, not page.runner.busy
            # A plan for other data than the tables show must not be handed on by mistake.
            run = document.usable if idle else None
            solvable = idle and document.can_solve
            enabled |= dict.fromkeys(("csv", "picture", "excel", "result", "follow"), run is not None)
            enabled |= {"undo": document.can_undo, "redo": document.can_redo, "solve": idle, "stop": not idle}
            enabled |= {"all": solvable, "study": solvable, "front": bool(run and run.result.front)}
            enabled["gangs"] = bool(run and document.kind.gangs and document.kind.gangs.apply_to(run.instance))
            enabled["compare"] = idle and sum(bool(record.result.plan) for record in document.runs) > 1
            enabled["replan"] = solvable and bool(document.shown and document.shown.result.plan)
            enabled["progress"] = run is not None
            enabled["unwatch"] = bool(page.progress and page.progress.watcher)
            enabled["ship"] = page.can_rework
            enabled["remove"] = idle and document.shown is not None
        kind = page.document.kind if page else DEFAULT_KIND
        self.commands["ship"].setVisible(page is None or kind.has_ship(page.document.instance))
        self.commands["roster"].setVisible(kind is DEFAULT_KIND)
        self.commands["follow"].setVisible(kind.can_be_followed)
        self._adjust.menuAction().setVisible(page is None or page.adjuster is not None)
        self.commands["excel"].setVisible(kind.workbook is not None)
        self.commands["gangs"].setVisible(kind.gangs is not None)
        self.commands["front"].setVisible(enabled["front"])
        self.commands["replan"].setVisible(kind.replanning is not None)
        for name in ("progress", "watch", "unwatch"):
            self.commands[name].setVisible(kind.tracking is not None)
        self._adjust.setEnabled(page is not None)
        for name, action in self.commands.items():
            action.setEnabled(enabled[name])

    def _add(self, menu: QMenu, text: str, keys: str | Key, act: Callable[[], object], name: str = "") -> QAction:
        action = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: act())
        if name:
            self.commands[name] = action
        return action

    def _on_page(
        self, menu: QMenu, text: str, keys: str | Key, act: Callable[[DocumentPage], object], name: str
    ) -> QAction:
        return self._add(menu, text, keys, lambda: self._window.page and act(self._window.page), name)

    def _file_menu(self, file: QMenu) -> None:
        window, new = self._window, file.addMenu("&New")
        for kind in APP_KINDS.values():
            for index, blank in enumerate(kind.blanks):
                keys = Key.New if kind is DEFAULT_KIND and index == 0 else ""
                self._add(new, blank.title, keys, partial(window.begin, blank))
        self._add(file, "&Open…", Key.Open, window.ask_to_open, "open")
        self._recent = file.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        examples, templates = file.addMenu("Open e&xample"), file.addMenu("Save a &template")
        for example in EXAMPLES:
            self._add(examples, example.title, "", partial(window.open_example, example))
        names = {"move-list": "&Move list…", "bay-summary": "&Bay summary…", "moves-made": "M&oves made…"}
        for name, text in names.items():
            self._add(templates, text, "", partial(window.write, partial(exports.export_template, window, name)))
        self._add(file, "Reco&ver unsaved work…", "", partial(window.offer_recovery, asked=True))
        file.addSeparator()
        self._add(file, "&Save", Key.Save, window.save, "save")
        self._add(file, "Save &as…", "Ctrl+Shift+S", partial(window.save, ask=True), "save_as")
        file.addSeparator()
        for text, keys, export, name in (
            ("&Export work list…", "Ctrl+E", exports.export_csv, "csv"),
            ("Export &PDF or picture…", "Ctrl+P", exports.export_picture, "picture"),
            ("Export Excel &workbook…", "", exports.export_workbook, "excel"),
            ("Export the &front…", "", exports.export_front, "front"),
            ("Export the &gang order…", "", exports.export_gangs, "gangs"),
            ("Export result as &JSON…", "", exports.export_result, "result"),
        ):
            self._add(file, text, keys, partial(window.export, export), name)
        file.addSeparator()
        self._add(file, "&Close", "Ctrl+W", window.close_document, "close")
        self._add(file, "&Quit", "Ctrl+Q", window.close)

    def _plan_menu(self, plan: QMenu) -> None:
        self._on_page(plan, "&Solve", "F5", lambda page: page.commands.solve(), "solve")
        self._on_page(plan, "S&top", "Esc", lambda page: page.solving.stop(), "stop")
        self._on_page(plan, "Run all &methods", "Shift+F5", lambda page: page.commands.solve_by_all(), "all")
        plan.addSeparator()
        self._on_page(plan, "Ship and &lifts…", "F4", DocumentPage.set_up_ship, "ship")
        self._add(plan, "R&oster and sailing time…", "F3", self._edit_roster, "roster").setIconText("Roster")
        self._adjust = plan.addMenu("&Adjust the selected task")
        self._adjust.aboutToShow.connect(self._list_adjustments)
        self._on_page(plan, "&Replan…", "F6", DocumentPage.ask_to_replan, "replan")
        self._on_page(plan, "Real &progress…", "Shift+F6", DocumentPage.report_progress, "progress")
        self._on_page(plan, "&Watch a folder…", "", DocumentPage.ask_to_watch, "watch")
        self._on_page(plan, "Stop watchin&g", "", DocumentPage.stop_watching, "unwatch")
        self._on_page(plan, "&Compare…", "F7", DocumentPage.compare, "compare")
        self._on_page(plan, "Remove the active r&un", "", lambda page: page.commands.remove_run(), "remove")
        plan.addSeparator()
        self._add(plan, "&Follow the call…", "F8", self._window.follow_call, "follow")
        self._add(plan, "Stu&dy…", "F9", self._window.study, "study")

    def _view_menu(self, view: QMenu) -> None:
        self._on_page(view, "&Reset the zoom", "Ctrl+0", lambda page: page.display.view.fit(), "fit")
        self._on_page(view, "Zoom &in", Key.ZoomIn, lambda page: page.display.view.zoom(0.5), "zoom_in")
        self._on_page(view, "Zoom &out", Key.ZoomOut, lambda page: page.display.view.zoom(2), "zoom_out")
        view.addSeparator()
        themes = QActionGroup(self._window)
        for choice, text in (("system", "&System colours"), ("light", "&Light"), ("dark", "&Dark")):
            action = themes.addAction(self._add(view, text, "", partial(_choose_theme, choice)))
            action.setCheckable(True)
            action.setChecked(choice == preferences.recall("theme", "system"))

    def _edit_roster(self) -> None:
        page = self._window.page
        if page:
            page.set_roster()
        else:
            edit_roster(self._window)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent_files():
            self._add(self._recent, menu_text(str(path)), "", partial(self._window.open_files, [path]))
        if self._recent.isEmpty():
            self._recent.addAction("None yet").setEnabled(False)

    def _list_adjustments(self) -> None:
        self._adjust.clear()
        page = self._window.page
        if page and page.adjuster:
            page.adjuster.fill_menu(self._adjust)


def _choose_theme(choice: str) -> None:
    preferences.remember("theme", choice)
    theme.apply(choice)
