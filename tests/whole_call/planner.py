"""A planner who works a call through the window, and exports the list after each change."""

import time
from datetime import timedelta
from unittest.mock import patch

from PySide6.QtWidgets import QApplication

from portapp.kinds.quay.edits import PlanEditor
from portapp.ui.dialogs.replan import ReplanDialog
from portapp.ui.shell import exports
from solvers.quay.lifts import lifts
from tests.app.helpers import PATIENCE
from tests.whole_call.gangs import Gangs

HOUR = 3600


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE / 1000
    while not condition():
        assert time.monotonic() < deadline
        QApplication.processEvents()
        time.sleep(0.002)


class Planner:
    def __init__(self, window, folder, vessel, seconds):
        """`seconds` is the time limit of each solve."""
        self.window, self.folder, self.gangs, self._seconds = window, folder, Gangs(folder, vessel), seconds

    @property
    def run(self):
        run = self.window.page.document.usable
        assert run, self.window.page.display.banner.text()
        return run

    @property
    def lists(self):
        return sorted(self.folder.glob("list-*.csv"))

    @property
    def is_done(self):
        return all(lift.actual or not lift.containers for lift in lifts(self.run.instance, self.run.result.plan))

    def plan(self, paths, start, **options):
        self.window.open_files(paths)
        dialog = self.window.importing
        wait_until(lambda: dialog.settled)
        dialog.form.set_values(options)
        dialog.form.start.setText(start)
        wait_until(lambda: dialog.settled)
        dialog.accept()
        self._limit_time()
        self.window.page.commands.solve()
        self._export()

    def adjust(self):
        """Pins the last crane's highest bay, and gives the first crane a break."""
        commands, call = self.window.page.commands, self.run.instance
        bay = max(task.bay for task in call.tasks)
        commands.apply(PlanEditor(call, self.run.result).pin_bay(bay, call.cranes[-1].id))
        commands.apply(PlanEditor(self.run.instance, self.run.result).add_break(call.cranes[0], 1800, 2400))
        self._export()

    def revise(self, path):
        self.window.open_files([path])
        wait_until(lambda: not self.window.vessel_files.runner.busy)
        dialog = self.window.vessel_files.dialog
        wait_until(lambda: dialog.settled)
        dialog.update_button.click()
        self._export()

    def let_an_hour_pass(self):
        page, start, since = self.window.page, self.run.instance.start, self.run.result.kept_until
        span = start + timedelta(seconds=since), start + timedelta(seconds=since + HOUR)
        self.gangs.work(self.lists[-1], *span)
        self._limit_time()
        page.report_progress([self.gangs.report(*span)])
        dialog = page.progress.dialog
        wait_until(lambda: dialog.settled)
        dialog.now.lineEdit().setText(f"{span[1]:%Y-%m-%d %H:%M}")
        wait_until(lambda: dialog.settled)
        assert not dialog.left_out.rows
        dialog.accept()
        wait_until(lambda: not page.progress.dialog)
        self._export()
        assert self.run.result.plan.actual.until == since + HOUR

    def report_breakdown(self, crane, seconds, towed_to):
        self.window.page.ask_to_replan()
        (dialog,) = (each for each in self.window.findChildren(ReplanDialog) if each.isVisible())
        dialog.now.set_seconds(self.run.result.kept_until)
        inputs = next(inputs for (_, name), inputs in dialog.inputs.items() if name == crane)
        inputs.out.set_seconds(seconds)
        inputs.tow_bay.setCurrentIndex(inputs.tow_bay.findData(towed_to))
        dialog.accept()
        self._export()

    def _limit_time(self):
        self.window.page.panel.time_limit.setValue(self._seconds)

    def _export(self):
        wait_until(lambda: not self.window.page.runner.busy)
        assert self.run
        path = self.folder / f"list-{len(self.lists):02}.csv"
        with patch("portapp.ui.file_dialogs.ask_to_save", return_value=(path, "By container, with commas (*.csv)")):
            exports.export_csv(self.window.page)
