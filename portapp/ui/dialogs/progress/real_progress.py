"""A call's real progress on its page: the lines for pending ticks and a watched folder, and the way to the dialog."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QPushButton, QVBoxLayout, QWidget

from portapp.kinds.quay.progress.ticks import Ticked, overtaken
from portapp.ui.dialogs.progress import memory
from portapp.ui.dialogs.progress.intake import Intake, Replanner
from portapp.ui.dialogs.progress.lacking import LackBar
from portapp.ui.dialogs.progress.left_out import LeftOutTable
from portapp.ui.dialogs.progress.progress_dialog import ProgressDialog
from portapp.ui.dialogs.progress.watcher import Watcher
from portapp.ui.kinds.base import Details
from portapp.ui.kinds.quay.details import QuayDetails
from portapp.ui.runner import Runner
from portapp.ui.widgets import OfferBanner, agrees, fit_to_screen, open_once, show_error, tip
from portapp.workspace.document import Document

_REMEMBER_MS = 1000


def _further_button(bar: OfferBanner, text: str) -> QPushButton:
    button, layout = QPushButton(text, autoDefault=False), bar.layout()
    assert layout
    layout.addWidget(button)
    return button


class RealProgress(QWidget):
    """It takes no room while there is nothing to say."""

    changed = Signal()  # watching has begun or ended
    open_wanted = Signal(list)  # a vessel file's path

    def __init__(self, document: Document[Any, Any], details: Details, replanner: Replanner) -> None:
        super().__init__()
        assert isinstance(details, QuayDetails)
        self._document, self._details, self._replanner = document, details, replanner
        self.ticks = details.ticks
        self.watcher: Watcher | None = None
        self.dialog: ProgressDialog | None = None  # while it is open
        self._runner = Runner(self)
        self._sent: Intake | None = None
        self._ticked_for: dict[int, Ticked] = {}  # the ticks that went into a run, by its number
        self._undone: set[int] = set()  # those of these runs whose ticks are back
        self._call = document.instance.name  # under which things are remembered
        self._last_folder = memory.recall_folder(self._call)
        self.tick_bar, self.watch_bar, self.file_bar = OfferBanner(), OfferBanner(), OfferBanner()
        self.lack_bar = LackBar(document, replanner)
        self._bars = self.lack_bar, self.tick_bar, self.watch_bar, self.file_bar
        self.discard_button = _further_button(self.tick_bar, "Discard")
        self.stop_button = _further_button(self.watch_bar, "")
        self.ignore_button = _further_button(self.file_bar, "Ignore")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for bar in self._bars:
            layout.addWidget(bar)
        self._remembering = QTimer(self, singleShot=True, interval=_REMEMBER_MS)
        self.ticks.replace(memory.recall_ticks(document.instance))
        self._connect()
        self.show_state()

    @property
    def lack_words(self) -> str:
        """A warning if the active plan lacks real moves; else empty."""
        if lack := self._document.lack():
            return lack.words
        is_behind = self.watcher and self.watcher.is_behind
        return "This plan lacks real moves from the watched folder." if is_behind else ""

    def report(self, paths: Sequence[Path] = ()) -> None:
        """Open the dialog, with these files in it."""
        base = self._replanner.base()
        if self.dialog:
            self.dialog.add_files(paths)
            return
        if not base:
            text = f"Real moves are added to a plan. Report them once {self._replanner.obstacle()}."
            show_error(self.window(), "No progress can be taken in yet", text)
            return
        bay = self._details.bay_plan.bay.currentIndex() + 1
        self.dialog = ProgressDialog(self.window(), base, self.ticks, self._runner, bay, self._details.section.time)
        self.dialog.add_files(paths)
        self.dialog.finished.connect(self._take)
        open_once(self.dialog)

    def watch(self, folder: Path | None) -> None:
        """Watch this folder and no other; with None, stop."""
        if self.watcher:
            self.watcher.shut_down()
            self.watcher.deleteLater()
        self.watcher = Watcher(self, folder, self._document, self._replanner) if folder else None
        if self.watcher:
            self.watcher.changed.connect(self.show_state)
        self._last_folder = None
        memory.remember_folder(self._call, folder)
        self.show_state()
        self.changed.emit()

    def show_state(self) -> None:
        """Bring the lines up to date, also with the theme and the page's solve."""
        self._follow_undo()
        self.lack_bar.show_state()
        ticked, watcher = self.ticks.words, self.watcher
        self.tick_bar.offer(ticked and f"{ticked}; not yet in the plan.", "Replan…", error=False)
        self.tick_bar.button.setEnabled(self._replanner.base() is not None)
        if watcher:
            watcher.follow_plan()
            count = watcher.left_out_count
            action = f"{count:,} left out…" if count else "Notes…" if watcher.notes else ""
            self.watch_bar.offer(watcher.words, action, error=watcher.in_trouble)
            if not (count or watcher.in_trouble):  # it is there for hours, and must not look like a warning
                self.watch_bar.banner.setStyleSheet("padding: 5px;")
            self.watch_bar.setToolTip(tip(str(watcher.folder.path)))
        else:
            words = f"{self._last_folder} was watched for this call, and is not now." if self._last_folder else ""
            self.watch_bar.offer(words, "Watch again", error=False)
        self.stop_button.setText("Stop watching" if watcher else "Forget")
        arrived = watcher.vessel_files if watcher else []
        more = f", and {len(arrived) - 1} more" if len(arrived) > 1 else ""
        words = f"A vessel file has arrived: {arrived[0].name}{more}." if arrived else ""
        self.file_bar.offer(words, "Open…", error=False)
        self.setVisible(any(not bar.isHidden() for bar in self._bars))

    def shut_down(self) -> None:
        """The folder and the ticks stay remembered."""
        if self._remembering.isActive():
            self._remember_ticks()
        if self.watcher:
            self.watcher.shut_down()
        if self.dialog:
            self.dialog.reject()
        self.lack_bar.shut_down()
        self._runner.shut_down()

    def _connect(self) -> None:
        self.ticks.changed.connect(self.show_state)
        self.ticks.changed.connect(self._remembering.start)
        self._remembering.timeout.connect(self._remember_ticks)
        self._replanner.ended.connect(self._note_solve)
        self.tick_bar.button.clicked.connect(lambda: self.report())
        self.discard_button.clicked.connect(self._discard)
        self.watch_bar.button.clicked.connect(self._list_or_resume)
        self.stop_button.clicked.connect(lambda: self.watch(None))
        self.file_bar.button.clicked.connect(lambda: self.open_wanted.emit([self._next_file()]))
        self.ignore_button.clicked.connect(self._next_file)

    def _take(self, accepted: int) -> None:
        dialog, self.dialog = self.dialog, None
        if dialog and accepted:
            self._sent = dialog.intake
            self._replanner.replan(dialog.instance, dialog.request, False)

    def _note_solve(self) -> None:
        """Ticks stay until a plan has them, which after a solve that failed may be a later one."""
        shown = self._document.shown
        if self._sent and shown and self._sent.is_in(shown):
            self._ticked_for[shown.number] = self._sent.ticked
            self.ticks.forget(self._sent.ticked)
            self._sent = None
        run = self._document.usable
        if run and self.ticks.pending:
            self.ticks.forget(overtaken(run.instance, run.result.require_plan(), self.ticks.pending))

    def _follow_undo(self) -> None:
        """Undoing a replan brings back the ticks that it took, and Redo takes them again."""
        undone = self._ticked_for.keys() & self._document.real_moves.undone.keys()
        before, self._undone = self._undone, undone
        for number in before - undone:
            self.ticks.forget(self._ticked_for[number])
        for number in undone - before:
            self.ticks.replace({**self._ticked_for[number], **self.ticks.pending})

    def _discard(self) -> None:
        if len(self.ticks.pending) < 2 or agrees(self, f"{self.ticks.words}. Discard these ticks?", "Discard"):
            self.ticks.replace({})

    def _remember_ticks(self) -> None:
        self._remembering.stop()
        if self._call != self._document.instance.name:
            memory.remember_ticks(self._call, {})
            self._call = self._document.instance.name
        memory.remember_ticks(self._call, self.ticks.pending)

    def _next_file(self) -> Path:
        assert self.watcher
        path = self.watcher.vessel_files.pop(0)
        self.show_state()
        return path

    def _list_or_resume(self) -> None:
        if not self.watcher:
            self.watch(self._last_folder)
            return
        dialog, table = QDialog(self.window()), LeftOutTable()
        dialog.setWindowTitle("Watched folder: notes, and what was left out")
        table.show_rows(self.watcher.left_out())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.addButton("Clear the list", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.button(QDialogButtonBox.StandardButton.Close).setDefault(True)
        table.buttons.addWidget(buttons)
        notes = QPlainTextEdit("\n".join(self.watcher.notes), readOnly=True, tabChangesFocus=True)
        layout = QVBoxLayout(dialog)
        if self.watcher.notes:
            layout.addWidget(notes, 1)
        layout.addWidget(table, 3)
        buttons.rejected.connect(dialog.reject)
        buttons.accepted.connect(dialog.accept)
        dialog.accepted.connect(self.watcher.clear_list)
        fit_to_screen(dialog, 1000, 480)
        open_once(dialog)
