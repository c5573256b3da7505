"""Renews the manual's pictures. Needs a screen, or Xvfb."""

import os
import tempfile
from collections.abc import Callable
from itertools import cycle
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication, QDialog

import solvers
from portapp.files.examples import EXAMPLES
from portapp.files.json_files import load_instance
from portapp.kinds.quay.progress.report import Report
from portapp.kinds.quay.progress.taking_in import take_in
from portapp.kinds.quay.roster.calls import retimed_call
from portapp.runtime.kernels import use_user_cache
from portapp.ui.dialogs.roster import RosterDialog
from portapp.ui.kinds.quay.printed.paperwork import booklet
from portapp.ui.paper.sheet import PAGE, paint_page
from portapp.ui.shell.app import start_window
from portapp.workspace.live import ReplanRequest
from solvers.quay.lifts import lifts

PICTURES = Path(__file__).with_name("pictures")


def save(widget: Any, name: str, busy: Callable[[], bool] = bool) -> None:
    wait(busy)
    widget.grab().save(str(PICTURES / f"{name}.png"))


def wait(busy: Callable[[], bool]) -> None:
    loop = QEventLoop()
    timer = QTimer(interval=500)
    timer.timeout.connect(lambda: busy() or loop.quit())
    timer.start()
    loop.exec()


def solved(window: Any, file: str, seconds: float) -> Any:
    window.shut_down()
    window.open_example(next(example for example in EXAMPLES if example.file == file))
    window.page.commands.solve()
    wait(lambda: window.page.runner.busy)
    window.page.display.playback.go_to(seconds)
    return window.page


def save_bay_plan() -> None:
    instance = load_instance(next(example for example in EXAMPLES if example.file == "deep-sea-call.json").path)
    result = solvers.solve(instance, "balance", settings={"split": True})
    page = next(page for page in booklet(instance, result).pages if page.title.startswith("Bay 30: discharge"))
    image = QImage(PAGE, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_page(painter, page)
    image.convertToFormat(QImage.Format.Format_Grayscale8).save(str(PICTURES / "bay-plan.png"))


def save_progress(window: Any) -> None:
    """Six hours into a call whose cranes each have a pace of their own."""
    page = solved(window, "deep-sea-call.json", 0)
    run, now = page.document.usable, 6 * 3600
    paces = dict(zip((crane.id for crane in run.instance.cranes), cycle((1.0, 1.25, 0.95, 1.1)), strict=False))
    made = ((lift, lift.end * paces[lift.crane]) for lift in lifts(run.instance, run.result.plan))
    reports = [Report(box.id, end, lift.onto_ship) for lift, end in made if end <= now for box in lift.containers]
    page.commands.prepare_replan(run.instance, ReplanRequest(run, take_in(run.instance, run.result, reports, now).keep))
    page.commands.solve()
    wait(lambda: page.runner.busy or not page.display.results.forecast.reading)
    page.display.details.show_place(8)
    save(window, "progress")


def main() -> None:
    window = start_window(QApplication([]))
    window.resize(1366, 740)
    save_bay_plan()
    for name, file, seconds in (
        ("loading", "loading.json", 900),
        ("agv", "agv.json", 700),
        ("yard", "yard-trmg.json", 2215),
    ):
        solved(window, file, seconds)
        save(window, name)
    page = solved(window, "deep-sea-call.json", 0)
    page.display.details.show_place(8)
    save(window, "quay", lambda: page.display.details.runner.busy or not page.display.results.forecast.reading)
    page.set_up_ship()
    page.ship_dialog.editor.choose(7)
    page.ship_dialog.form.set_values({"dual_cycling": True})
    save(page.ship_dialog, "ship", lambda: not page.ship_dialog.settled)
    page.ship_dialog.reject()
    wait(bool)
    roster = RosterDialog(window, page.document.instance)
    roster.editor.groups.setValue(2)
    for row, price in enumerate(("2400", "2400", "3100")):
        roster.editor.table.item(row, 5).setText(price)
    roster.due.setText("30 h")
    roster.show()
    save(roster, "roster")
    call = roster.instance
    roster.reject()
    roster.setParent(None)
    window.follow_call()
    dialog = window.findChild(QDialog)
    dialog.resize(1200, 640)
    dialog.form.set_values({"agvs": 8})
    wait(lambda: dialog.runner.busy)
    dialog.start()
    save(dialog, "follow", lambda: dialog.runner.busy)
    dialog.reject()
    wait(bool)
    window.study()
    study = window.findChild(QDialog)
    study.source.setCurrentIndex(study.source.findData("lookahead"))
    study.start()
    save(study, "study", lambda: study.runner.busy)
    study.reject()
    together = call.roster.revised(groups=1, meal_stagger=0)
    page.commands.revise(retimed_call(call, together, "2027-03-01 11:00", "Tue 13:00"))
    page.panel.form.set_values({"objective": "gangs"})
    page.commands.solve()
    save(window, "gangs", lambda: page.runner.busy or not page.display.results.forecast.reading)
    save_progress(window)
    window.shut_down()


if __name__ == "__main__":
    use_user_cache()
    with tempfile.TemporaryDirectory() as home:
        os.environ["PORTAPP_HOME"] = home
        main()
