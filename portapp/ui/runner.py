"""Work that runs beside the window."""

import traceback
from collections.abc import Callable

from PySide6.QtCore import QObject, QThread, QTimer, Signal
from typing_extensions import override

from portapp.runtime import gil_yield
from solvers import Cancel, InputError

_PAINT_MS = 10
Job = Callable[[Cancel, Callable[[object], None]], object]


def draw_undisturbed() -> None:
    """Background threads give way until what was just changed has been painted; a timer fires after that."""
    gil_yield.foreground_busy()
    QTimer.singleShot(_PAINT_MS, gil_yield.foreground_idle)


class Worker(QThread):
    """Runs `job(cancel, report)`. Each job has a new worker, so a dropped job's late reports reach nobody."""

    reported = Signal(object)
    succeeded = Signal(object)
    failed = Signal(str, str)  # message, details

    def __init__(self, job: Job, parent: QObject) -> None:
        super().__init__(parent)
        self.cancel = Cancel()
        self._job = job

    @override
    def run(self) -> None:
        try:
            self.succeeded.emit(self._job(self.cancel, self.reported.emit))
        except InputError as error:
            self.failed.emit(str(error), "")
        except Exception as error:
            message = f"Something went wrong inside PortApp ({type(error).__name__}: {error}). Your data is unchanged."
            self.failed.emit(message, traceback.format_exc())


class Runner(QObject):
    """At most one job at a time. Its signals always arrive in the window's thread."""

    reported = Signal(object)
    succeeded = Signal(object)
    failed = Signal(str, str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._worker: Worker | None = None

    @property
    def busy(self) -> bool:
        """Whether a job's outcome is still to come."""
        return self._worker is not None

    def start(self, job: Job) -> None:
        """Run a job in a new thread, dropping any job under way."""
        self.drop()
        worker = self._worker = Worker(job, self)
        worker.reported.connect(self._pass_report)
        worker.succeeded.connect(self._pass_success)
        worker.failed.connect(self._pass_failure)
        worker.finished.connect(worker.deleteLater)
        worker.start()

    def stop(self) -> None:
        """The job ends early, and its outcome still arrives."""
        if self._worker:
            self._worker.cancel.set()

    def drop(self) -> None:
        """The job ends early, and nothing more is heard of it."""
        self.stop()
        self._worker = None

    def shut_down(self) -> None:
        """Drop the job, and wait until every thread has ended."""
        self.drop()
        for worker in self.findChildren(Worker):
            worker.wait()

    def _from_current(self) -> bool:
        return self._worker is not None and self.sender() is self._worker

    def _pass_report(self, report: object) -> None:
        if self._from_current():
            self.reported.emit(report)

    def _pass_success(self, outcome: object) -> None:
        if self._from_current():
            self._worker = None
            self.succeeded.emit(outcome)

    def _pass_failure(self, message: str, details: str) -> None:
        if self._from_current():
            self._worker = None
            self.failed.emit(message, details)
