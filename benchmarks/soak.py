"""Opens, solves, stops and closes, over and over, and reports threads and memory. Needs Linux, and a screen or Xvfb."""

import argparse
import gc
import re
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from harness import table
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from portapp.files.examples import EXAMPLES
from portapp.runtime import folders
from portapp.runtime.kernels import use_user_cache
from portapp.ui.shell.app import start_window


def _status(field: str) -> int:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def main(rounds: int) -> None:
    use_user_cache()
    app = QApplication([])
    rows = []
    window = start_window(app)
    QMessageBox.exec = lambda _: QMessageBox.StandardButton.Discard

    def wait(until: Callable[[], object], seconds: float = 120) -> None:
        deadline = time.monotonic() + seconds
        while not until() and time.monotonic() < deadline:
            app.processEvents()
            app.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            time.sleep(0.002)

    for number in range(1, rounds + 1):
        window.open_example(EXAMPLES[number % len(EXAMPLES)])
        window.page.commands.solve()
        wait(lambda: window.page.display.view.plan or not window.page.runner.busy)
        wait(bool, 0.05 * (number % 4))
        window.page.solving.stop()
        if number % 3:  # else it is closed while it stops
            wait(lambda: not window.page.runner.busy)
        window.close_document()
        wait(bool, 0.05)
        if number % (rounds // 5) == 0:
            gc.collect()
            counts = _status("Threads"), len(app.allWidgets()), f"{len(gc.get_objects()):,}"
            rows.append([number, *counts, f"{_status('VmRSS') / 1024:.0f} MB"])
    table(["round", "threads", "widgets", "Python objects", "memory"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rounds", type=int, nargs="?", default=200)
    with tempfile.TemporaryDirectory() as scratch:
        folders.data_folder = lambda: Path(scratch)
        main(parser.parse_args().rounds)
