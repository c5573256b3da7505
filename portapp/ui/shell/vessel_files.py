"""Leads a vessel's files to where they belong: an open call that they revise or report on, or a new tab."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from portapp.ui.dialogs.revision.arrival import Arrival, OpenCall, can_be_revised, sort_files
from portapp.ui.dialogs.revision.revision_dialog import CallState, RevisionDialog
from portapp.ui.page.document_page import DocumentPage
from portapp.ui.runner import Runner
from portapp.ui.widgets import open_once, show_error
from portapp.workspace import preferences


class VesselFiles(QObject):
    """`pages` gives the open tabs, with that in front first. `dialog` is the last offer of an update."""

    import_wanted = Signal(object)  # the paths of another call
    page_wanted = Signal(object)  # in front
    said = Signal(str)

    def __init__(self, window: QWidget, pages: Callable[[], Sequence[DocumentPage]]) -> None:
        super().__init__(window)
        self._window, self._pages = window, pages
        self._asked: dict[int, DocumentPage] = {}  # by the identity of the data that the files are held against
        self._waiting: list[list[Path]] = []
        self.dialog: RevisionDialog | None = None
        self.runner = Runner(self)
        self.runner.succeeded.connect(self._lead)
        self.runner.failed.connect(self._show_failure)

    def open(self, paths: list[Path]) -> None:
        """They are read in the background if any call is open that they could be for."""
        if self.runner.busy:
            self._waiting.append(paths)
            return
        pages = [page for page in self._pages() if can_be_revised(page.document.instance)]
        if not pages:
            self.import_wanted.emit(paths)
            return
        calls = [OpenCall(page.document.instance, page.document.usable is not None) for page in pages]
        self._asked = {id(page.document.instance): page for page in reversed(pages)}
        self.said.emit(f"Reading {', '.join(path.name for path in paths)}…")
        self.runner.start(partial(sort_files, paths, calls))

    def shut_down(self) -> None:
        """Forget the files that are being read."""
        self._waiting, self._asked = [], {}
        self.runner.shut_down()

    def _lead(self, arrival: Arrival) -> None:
        page = self._asked.get(id(arrival.instance))
        self._asked = {}
        self.said.emit(f"{arrival.text}." if arrival.purpose == "new call" and arrival.text else "")
        if page is None or page not in self._pages():
            self.import_wanted.emit(list(arrival.paths))
        else:
            self.page_wanted.emit(page)
            if arrival.purpose == "report":
                self._report(page, arrival)
            else:
                self._offer(page, arrival)
        self._go_on()

    def _report(self, page: DocumentPage, arrival: Arrival) -> None:
        was_open = page.progress and page.progress.dialog
        page.report_progress(list(arrival.paths))
        dialog = page.progress.dialog if page.progress else None
        if dialog and arrival.could_be_either and not was_open:
            dialog.list_button.show()
            dialog.list_wanted.connect(partial(self._offer, page, arrival))

    def _offer(self, page: DocumentPage, arrival: Arrival) -> None:
        """A solve under way is stopped, since its plan would be for the old call. Its best so far is then kept."""
        page.editor.finish_typing()
        if page.document.faults:
            show_error(self._window, "The call is not updated", "Correct the marked cells, and open the file again.")
            return
        page.solving.stop()
        self.dialog = RevisionDialog(self._window, arrival, partial(_state_of, page), page.display.playback.time)
        page.changed.connect(self.dialog.follow_call)
        self.dialog.accepted.connect(partial(self._take, page, self.dialog))
        self.dialog.separate_wanted.connect(partial(self.import_wanted.emit, list(arrival.paths)))
        self.dialog.report_wanted.connect(partial(self._report, page, arrival))
        open_once(self.dialog)

    def _take(self, page: DocumentPage, dialog: RevisionDialog) -> None:
        if edit := dialog.plans.edit:
            page.commands.apply(edit)
        else:
            page.commands.revise(*dialog.revised)
        preferences.add_recent(dialog.arrival.paths[0])

    def _show_failure(self, message: str, details: str) -> None:
        show_error(self._window, "The file cannot be opened", message, details)
        self._go_on()

    def _go_on(self) -> None:
        if self._waiting:
            self.open(self._waiting.pop(0))


def _state_of(page: DocumentPage) -> CallState:
    run = page.chosen_run() if page.document.usable else None
    replan = page.solving.replan
    keep = replan.keep if run and replan and replan.keep.plan is run.result.plan else None
    return CallState(page.document.instance, run, keep, has_stale_past=run is None and replan is not None)
