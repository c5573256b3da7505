"""Renews window.png. Needs a screen, or Xvfb."""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from portapp.files.examples import EXAMPLES
from portapp.ui.app import start_window

with tempfile.TemporaryDirectory() as home:
    os.environ["PORTAPP_HOME"] = home
    window, loop, timer = start_window(QApplication([])), QEventLoop(), QTimer(interval=500)
    window.resize(1366, 740)
    window.open_example(EXAMPLES[0])
    page = window.page
    page.solve()
    page.details.show_place(8)
    timer.timeout.connect(lambda: page.runner.busy or page.details.runner.busy or loop.quit())
    timer.start()
    loop.exec()
    window.grab().save(str(Path(__file__).with_name("window.png")))
    window.close()
