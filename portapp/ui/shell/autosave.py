"""Keeps a copy of unsaved work in the user's data folder. A copy whose window is gone is offered back."""

import contextlib
import secrets
from collections.abc import Callable, Iterator
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from portapp.files.atomic import write_bytes
from portapp.runtime import folders
from portapp.runtime.log import log
from portapp.ui.runner import Runner
from portapp.workspace.workspace import SUFFIX
from solvers import InputError

_SOON_MS, _AGAIN_MS = 300, 5000


def _folder() -> Path:
    return folders.data_folder() / "autosave"


def _lock_for(path: Path) -> QLockFile:
    """It counts as free once its process has died, however old it is."""
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def orphans() -> Iterator[Path]:
    """The newest first."""
    with contextlib.suppress(OSError):
        for path in sorted(_folder().glob(f"*{SUFFIX}"), key=lambda path: -path.stat().st_mtime):
            lock = _lock_for(path)
            if lock.tryLock(0):
                lock.unlock()
                yield path


def discard(path: Path) -> None:
    """With the part that a killed write has left."""
    for file in (path, *path.parent.glob(f".{path.name}.*.part")):
        with contextlib.suppress(OSError):
            file.unlink()


class Autosave(QObject):
    """`content` says what to keep: a function that gives the bytes, or None; and whether a solve is changing it."""

    failed = Signal(str)

    def __init__(self, parent: QObject, content: Callable[[], tuple[Callable[[], bytes] | None, bool]]) -> None:
        super().__init__(parent)
        self.path = _folder() / f"{secrets.token_hex(6)}{SUFFIX}"
        self._content, self._lock, self._runner = content, _lock_for(self.path), Runner(self)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._write)
        self._runner.failed.connect(self._note_failure)

    def soon(self) -> None:
        """Write shortly, so that a burst of edits makes one copy."""
        if not self._timer.isActive() or self._timer.remainingTime() > _SOON_MS:
            self._timer.start(_SOON_MS)

    def take_over(self, orphan: Path) -> None:
        """So that recovered work is never without a copy."""
        with contextlib.suppress(OSError):
            self._lock.tryLock(0)
            orphan.replace(self.path)
            discard(orphan)

    def clear(self) -> None:
        """Delete the copy, since nothing is unsaved."""
        self._timer.stop()
        self._runner.shut_down()
        discard(self.path)
        self._lock.unlock()

    def _write(self) -> None:
        if self._runner.busy:
            self._timer.start(_SOON_MS)
            return
        content, changing = self._content()
        if content is None:
            self.clear()
            return
        with contextlib.suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        self._lock.tryLock(0)

        def write(*_: object) -> None:
            try:
                write_bytes(self.path, content())
            except InputError as error:
                raise InputError(f"Autosave failed, so save your work soon. {error}") from None

        self._runner.start(write)
        if changing:
            self._timer.start(_AGAIN_MS)

    def _note_failure(self, message: str, details: str) -> None:
        log.warning("%s %s", message, details)
        self.failed.emit(message)
