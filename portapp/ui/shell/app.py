"""Starts the window."""

import gc
import signal
import sys
import traceback
from functools import cache
from pathlib import Path
from types import TracebackType

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from portapp.files.examples import RESOURCES
from portapp.kinds.registry import DEFAULT_KIND
from portapp.runtime import gil_yield
from portapp.runtime.log import start_logging
from portapp.ui import theme
from portapp.ui.shell.application import Application
from portapp.ui.shell.window import MainWindow
from portapp.ui.widgets import show_error
from portapp.workspace import preferences
from solvers.api import KINDS
from solvers.core.running import loader

_PREFERRED_SIZE = QSize(1500, 900)


class _YieldingImportHook:
    """Finds no module. It makes the background's long imports pause between modules while the window is busy."""

    def find_spec(self, *_: object) -> None:
        """Called by Python before each import."""
        gil_yield.give_way()


def run_window(file: Path | None, solve: bool = False) -> int:
    """Run the window until it is closed, and return the exit code."""
    # On a Mac, Qt must know every argument, or it reports them again as files from the Finder.
    app = Application(sys.argv if sys.platform == "darwin" else sys.argv[:1])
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
    app.open_files_with(window.open_files)
    QTimer.singleShot(0, window.offer_recovery)
    return app.exec()


def start_window(app: QApplication) -> MainWindow:
    """Tune the process for a window, and show it."""
    gil_yield.shorten_switch_interval()
    sys.meta_path.insert(0, _YieldingImportHook())
    app.setApplicationName("PortApp")
    app.setDesktopFileName("portapp")
    app.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
    app.setStyle("Fusion")
    theme.apply(preferences.recall("theme", "system"))
    window = MainWindow()
    _collect_garbage_on_a_timer()
    room = app.primaryScreen().availableSize()
    window.resize(room.boundedTo(_PREFERRED_SIZE))
    if room.height() <= _PREFERRED_SIZE.height():  # or the title bar pushes the status bar off the screen
        window.setWindowState(Qt.WindowState.WindowMaximized)
    window.show()
    QTimer.singleShot(0, lambda: _preload(window.page.document.instance.kind if window.page else DEFAULT_KIND.name))
    window.kind_opened.connect(_preload)
    return window


@cache  # which keeps the collector alive
def _collect_garbage_on_a_timer() -> GarbageCollector:
    """Left to itself, Python's collector could free Qt objects from a solver thread."""
    return GarbageCollector()


@cache
def _preload(kind: str) -> None:
    """Load a kind's slow modules while the planner looks at the data. They live on, so the collector can skip them."""
    gc.freeze()
    for name in KINDS[kind].preload:
        loader.load(name).add_done_callback(lambda _: gc.freeze())
