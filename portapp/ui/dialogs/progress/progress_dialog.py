"""The dialog in which real moves are reported, by files and by ticks."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)
from typing_extensions import override

from portapp.files.text import errors_from
from portapp.kinds.quay.progress.now import known_until
from portapp.kinds.quay.progress.ticks import planned_by
from portapp.reporting.wording import in_a_row, minute
from portapp.ui import file_dialogs
from portapp.ui.dialogs.progress.intake import QuayRun
from portapp.ui.dialogs.progress.left_out import LeftOutTable, Row
from portapp.ui.dialogs.progress.preview import Entries, Preview, preview
from portapp.ui.dialogs.time_field import Moment
from portapp.ui.kinds.quay.bay.bay_plan import BayPlan, bays_with_cells
from portapp.ui.kinds.quay.bay.ticks import Ticks
from portapp.ui.runner import Runner
from portapp.ui.widgets import Banner, OfferBanner, column, fit_to_screen, label, tip, with_properties
from solvers import InputError

Role = QDialogButtonBox.ButtonRole
_PAUSE_MS = 250  # in typing or ticking, after which the preview follows
_LARGEST_CELL = 40
_LONGEST_OVERRUN = 7 * 24 * 3600
_MOST_NAMED = 3
_NO_FILES = "None. Add or drop a COARRI, or a table with the columns container and time."
_NOTHING_YET = "No files and no ticks yet. Whatever is neither reported nor ticked counts as not done."
_HOW_TO_TICK = "Click a container that is done. Shift+click ticks all of the bay up to it, and a right click has more."
_NOW_TIP = "A clock time such as 09:30, or the time since the start, such as 90 min. Later moves are listed."
_RATES_TIP = "Each crane with enough reported moves gets its real rate. That changes the tables, and can be undone."
_AS_PLANNED_TIP = "Tick all that was to be done by now, in every bay. Then take back what is not."


class ProgressDialog(QDialog):
    """Once accepted it has the `intake`, and the replan's `instance` and `request`. Cancel keeps the ticks."""

    list_wanted = Signal()  # the files are moves to be planned after all

    def __init__(self, parent: QWidget, base: QuayRun, ticks: Ticks, runner: Runner, bay: int, playback: float) -> None:
        super().__init__(parent)
        self.setWindowTitle("Real progress")
        self.setAcceptDrops(True)
        self._base, self._ticks, self._playback = base, ticks, playback
        self.paths: list[Path] = []
        self.preview: Preview | None = None  # of the entries as they are now
        self._now_is_typed = self._accept_when_ready = False
        self._runner = runner  # it outlives the dialog, so that Cancel need not wait for a file to be read
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        since = known_until(base.result)
        self.now = Moment(base.instance.clock, since, max(since, base.result.figures["makespan"]) + _LONGEST_OVERRUN)
        self.now.set_seconds(since)
        self._why_now, self._files = label(faint=True), label(wrap=True)
        self.add_button = QPushButton("&Add files…", autoDefault=False)
        self.remove_button = QPushButton("Re&move them", autoDefault=False)
        self.as_planned_button = QPushButton("&Tick all as planned until now", autoDefault=False)
        self.account = with_properties(QPlainTextEdit(readOnly=True, tabChangesFocus=True), accessibleName="Account")
        self.left_out, self.bay_plan = LeftOutTable(), BayPlan(_LARGEST_CELL, ticks)
        self.bay_plan.show_plan(base.instance, base.result.plan)
        self.bay_plan.choose(bay)
        self.tabs, self.trouble, self.summary = QTabWidget(), Banner(), label(wrap=True, bold=True)
        self._left_out_title = label(bold=True)
        self.silence, self.doubt = OfferBanner(), Banner()
        self.real_rates = with_properties(QCheckBox("Plan the rest at the real &rates"), toolTip=tip(_RATES_TIP))
        self._buttons = QDialogButtonBox()
        self.replan_button = self._buttons.addButton("Replan", Role.AcceptRole)
        self._buttons.addButton("Cancel", Role.RejectRole)
        self.list_button = QPushButton("Open as a &list to plan instead", autoDefault=False)
        self.list_button.hide()
        self._lay_out()
        self._connect()
        self._list([])

    @property
    def settled(self) -> bool:
        """Whether it shows what comes of the present entries."""
        return not (self._pause.isActive() or self._runner.busy)

    def add_files(self, paths: Sequence[Path]) -> None:
        """Each is taken once. The first call begins the preview, also without files."""
        self._set_files(list(dict.fromkeys([*self.paths, *paths])))
        if paths:
            self.tabs.setCurrentIndex(0)
        self._work_out()

    @override
    def accept(self) -> None:
        """Enter may come before the preview of what was typed."""
        self._accept_when_ready = not self.settled
        if self.preview and self._can_replan():
            rated = self.preview.at_real_rates if self.real_rates.isChecked() else None
            self.intake, self.instance = self.preview.intake, rated or self._base.instance
            self.request = self.intake.request(self._file_names(), at_real_rates=rated is not None)
            super().accept()

    @override
    def done(self, result: int) -> None:
        self._ticks.changed.disconnect(self._note_change)
        self._runner.succeeded.disconnect(self._show_preview)
        self._runner.failed.disconnect(self._show_trouble)
        self._pause.stop()
        self._runner.drop()
        super().done(result)

    @override
    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if file_dialogs.dropped_files(event):
            event.acceptProposedAction()

    @override
    def dropEvent(self, event: QDropEvent) -> None:
        self.add_files(file_dialogs.dropped_files(event))

    def _lay_out(self) -> None:
        top, bottom, layout = QGridLayout(), QHBoxLayout(), QVBoxLayout(self)
        with_properties(self.now, toolTip=tip(_NOW_TIP), accessibleName="Now is", minimumWidth=200)
        for place, widget in enumerate((label("Now is"), self.now, self._why_now)):
            top.addWidget(widget, 0, place)
        top.addWidget(label("Files"), 1, 0)
        top.addWidget(self._files, 1, 1, 1, 2)
        top.addWidget(self.add_button, 1, 3)
        top.addWidget(self.remove_button, 1, 4)
        top.addWidget(self.list_button, 0, 3, 1, 2)
        top.setColumnStretch(2, 1)
        account = QWidget()
        parts = QVBoxLayout(account)
        for widget, share in ((self.account, 2), (self._left_out_title, 0), (self.left_out, 3)):
            parts.addWidget(widget, share)
        self.tabs.addTab(account, "A&ccount")
        self.bay_plan.choices.insertWidget(2, label(_HOW_TO_TICK, faint=True))
        self.bay_plan.choices.addWidget(with_properties(self.as_planned_button, toolTip=tip(_AS_PLANNED_TIP)))
        has_cells = bool(bays_with_cells(self._base.instance))
        cells = column(self.bay_plan, grows=self.bay_plan, margin=6)
        self.tabs.setTabVisible(self.tabs.addTab(cells, "&Bay plan"), has_cells)
        if has_cells and not self._ticks.pending:
            self.tabs.setCurrentWidget(cells)
        layout.addLayout(top)
        layout.addWidget(self.tabs, 1)
        for banner in (self.silence, self.doubt, self.trouble):
            layout.addWidget(banner)
        bottom.addWidget(self.summary, 1)
        bottom.addWidget(self.real_rates)
        bottom.addWidget(self._buttons)
        layout.addLayout(bottom)
        # Room for two lines, so that the cells do not move under the pointer when the summary grows.
        self.summary.setMinimumHeight(2 * self.summary.fontMetrics().lineSpacing() + 2)
        policy = self.doubt.sizePolicy()  # likewise when a tick brings this line up
        policy.setRetainSizeWhenHidden(has_cells)
        self.doubt.setSizePolicy(policy)
        self.doubt.say("")
        self.replan_button.setDefault(True)
        self.now.setFocus()
        fit_to_screen(self, 1320 if has_cells else 900, 720 if has_cells else 520)

    def _connect(self) -> None:
        self.now.changed.connect(self._note_typing)
        self._ticks.changed.connect(self._note_change)
        self._pause.timeout.connect(self._work_out)
        self._runner.succeeded.connect(self._show_preview)
        self._runner.failed.connect(self._show_trouble)
        self.add_button.clicked.connect(self._ask_for_files)
        self.remove_button.clicked.connect(lambda: self._set_files([]))
        self.as_planned_button.clicked.connect(self._tick_as_planned)
        self.silence.button.clicked.connect(self._go_back)
        self.list_button.clicked.connect(self._open_as_list)
        self.real_rates.toggled.connect(self._enable)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)

    def _ask_for_files(self) -> None:
        self.add_files(file_dialogs.ask_to_open(self, "Add a COARRI, or a table of containers and times"))

    def _open_as_list(self) -> None:
        self.reject()
        self.list_wanted.emit()

    def _go_back(self) -> None:
        if self.preview and self.preview.earlier_now is not None:
            self.now.set_seconds(self.preview.earlier_now)
            self._note_typing()

    def _set_files(self, paths: list[Path]) -> None:
        if paths != self.paths:
            self.list_button.hide()
        self.paths = paths
        self._files.setText(self._file_names() or _NO_FILES)
        self.remove_button.setEnabled(bool(paths))
        self._note_change()

    def _file_names(self) -> str:
        return in_a_row([path.name for path in self.paths], _MOST_NAMED) if self.paths else ""

    def _tick_as_planned(self) -> None:
        self._note_typing()  # the time must not follow these ticks
        try:
            now = self.now.seconds()
        except InputError:
            return  # the preview names the cause
        self._ticks.mark(planned_by(self._base.instance, self._base.result.require_plan(), now), True)

    def _note_typing(self) -> None:
        self._now_is_typed = True
        self._note_change()

    def _note_change(self) -> None:
        self.preview, self._accept_when_ready = None, False
        self._runner.drop()
        self._pause.start()
        self._enable()

    def _work_out(self) -> None:
        self._pause.stop()
        try:
            with errors_from("Now is"):
                now = self.now.seconds() if self._now_is_typed else None
        except InputError as error:
            self._show_trouble(str(error))
            return
        self._runner.start(partial(preview, Entries(self._base, self.paths, self._ticks.pending, now, self._playback)))

    def _show_preview(self, shown: Preview) -> None:
        self.preview = shown
        if not self._now_is_typed:
            self.now.blockSignals(True)
            self.now.set_seconds(shown.intake.taken.keep.until)
            self.now.blockSignals(False)
            self.now.selectAll()
        self._why_now.setText(shown.why_now)
        self.trouble.say("")
        earlier = shown.earlier_now
        action = "" if earlier is None else f"&Set Now to {minute(self._base.instance.clock, earlier)}"
        self.silence.offer(shown.silence, action)
        self.doubt.say(shown.doubt)
        is_empty = not (self.paths or self._ticks.pending)
        self.summary.setText(_NOTHING_YET if is_empty else f"{shown.summary}\n{shown.warning}".strip())
        self.account.setPlainText("\n".join(shown.lines).strip())
        self.real_rates.setEnabled(shown.at_real_rates is not None)
        self._list(shown.left_out)
        if self._accept_when_ready:
            self.accept()

    def _show_trouble(self, message: str, details: str = "") -> None:
        self.trouble.say(message, error=True)
        self.silence.offer("")
        self.doubt.say("")
        self.summary.clear()
        self.account.setPlainText(details)
        self._list([])

    def _list(self, rows: Sequence[Row]) -> None:
        self.left_out.show_rows(rows)
        self._left_out_title.setText(f"Left out: {len(rows):,}" if rows else "")
        self.left_out.setVisible(bool(rows))
        self._enable()

    def _can_replan(self) -> bool:
        shown = self.preview
        return bool(shown and (shown.intake.has_news or (shown.at_real_rates and self.real_rates.isChecked())))

    def _enable(self) -> None:
        self.replan_button.setEnabled(not self.settled or self._can_replan())
