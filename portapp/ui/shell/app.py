"""Starts the window."""

import gc
import signal
import sys
import traceback
from functools import cache
from pathlib import Path
from types import TracebackType

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from portapp.files.examples import RESOURCES
from portapp.runtime import gil_yield
from portapp.runtime.log import start_logging
from portapp.ui import theme
from portapp.ui.shell.window import MainWindow
from portapp.ui.widgets import show_error
from portapp.workspace import preferences
from solvers.api import KINDS
from solvers.core.running import loader

_PREFERRED_SIZE = QSize(1500, 900)


class _PoliteImports:
    """Finds no module. It makes the background's long imports pause between modules while the window is busy."""

    def find_spec(self, *_: object) -> None:
        gil_yield.give_way()


def run_window(file: Path | None, solve: bool = False) -> int:
    app = QApplication(sys.argv[:1])
    start_logging()
    window = start_window(app)

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        show_error(window, "PortApp", f"Something went wrong inside PortApp ({kind.__name__}: {error}).", details)

    sys.excepthook = report
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    if file:
        window.open_files([file])
    if solve and window.page:
        window.page.commands.solve()
    QTimer.singleShot(0, window.offer_recovery)
    return app.exec()


def start_window(app: QApplication) -> MainWindow:
    # How long the window waits for a thread that does not give way by itself.
    sys.setswitchinterval(0.0002)
    sys.meta_path.insert(0, _PoliteImports())
    app.setApplicationName("PortApp")
    app.setDesktopFileName("portapp")
    app.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
    app.setStyle("Fusion")
    theme.apply(preferences.recall("theme", "system"))
    window = MainWindow()
    # Left to itself, Python's collector could free Qt objects from a solver thread.
    window.collector = GarbageCollector()  # type: ignore[attr-defined]
    window.resize(app.primaryScreen().availableSize().boundedTo(_PREFERRED_SIZE))
    window.show()
    QTimer.singleShot(0, lambda: _preload(window.page.document.instance.kind if window.page else "quay"))
    window.kind_opened.connect(_preload)
    return window


@cache
def _preload(kind: str) -> None:
    """While the planner looks at the data. What is imported lives on, so the collector need never look at it again."""
    gc.freeze()
    for name in KINDS[kind].preload:
        loader.load(name).add_done_callback(lambda _: gc.freeze())
