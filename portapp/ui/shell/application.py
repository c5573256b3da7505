"""The application object, which on a Mac receives the files that are opened from the Finder."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication
from typing_extensions import override

_GATHER_MS = 100  # files that are opened together arrive one by one


class Application(QApplication):
    """Holds files from the Finder until there is a window, and no dialog in front of it."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self._waiting_files: list[Path] = []
        self._open_files: Callable[[list[Path]], None] | None = None
        super().__init__(arguments)

    def open_files_with(self, open_files: Callable[[list[Path]], None]) -> None:
        """Name the receiver of files, including those that arrived during start-up."""
        self._open_files = open_files
        QTimer.singleShot(_GATHER_MS, self._deliver_files)

    @override
    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._waiting_files.append(Path(event.file()))
            QTimer.singleShot(_GATHER_MS, self._deliver_files)
            return True
        return super().event(event)

    def _deliver_files(self) -> None:
        if not self._waiting_files or self._open_files is None:
            return
        if self.activeModalWidget():  # the dialog may be working on the workspace that the files would replace
            QTimer.singleShot(_GATHER_MS, self._deliver_files)
            return
        files = self._waiting_files
        self._waiting_files = []
        self._open_files(files)
