"""A tow in the Replan dialog."""

import math

from PySide6.QtCore import Qt

from portapp.ui.dialogs.replan import ReplanDialog
from portapp.ui.dialogs.time_field import Outage
from solvers.quay.timing.polyline import bay_at
from tests.app.progress_helpers import open_call


def test_a_crane_stays_out_and_is_towed_past_the_end(qtbot, window, tmp_path):
    page = open_call(qtbot, window, tmp_path)
    page.panel.form.set_values({"split": False})
    page.panel.time_limit.setValue(1)
    page.ask_to_replan()
    dialog = page.findChild(ReplanDialog)
    dialog.now.set_seconds(360)
    inputs = dialog.inputs["quay crane", "QC2"]
    inputs.out.lineEdit().setText("Rest")
    dialog.accept()
    assert dialog.isVisible() and not inputs.tow_time.isEnabled()
    inputs.tow_bay.setCurrentText("10+2")
    for text in ("soon", "08:01"):
        inputs.tow_time.lineEdit().setText(text)
        dialog.accept()
        assert dialog.isVisible()
    inputs.tow_time.lineEdit().setText("in 4 min")
    assert inputs.tow_time.seconds() == 600
    inputs.tow_time.lineEdit().setText("08:10")
    dialog.accept()
    qtbot.waitUntil(lambda: len(page.document.runs) == 2 and not page.runner.busy, timeout=120_000)

    instance, result = page.document.instance, page.document.shown.result
    (tow,) = instance.cranes[1].tows
    assert (tow.start, instance.bay_name(tow.bay), result.settings["split"]) == (600, "10+2", True)
    assert bay_at(result.plan.paths["QC2"], result.figures["makespan"]) == tow.bay
    assert sum(piece.moves for piece in result.plan.work_of("QC1")) > 12


def test_only_a_crane_that_can_be_towed_may_stay_out(qtbot):
    for field, seconds in ((Outage(may_stay_out=True), math.inf), (Outage(), 0)):
        qtbot.addWidget(field)
        qtbot.keyClick(field, Qt.Key.Key_Down)
        assert field.seconds() == seconds
        qtbot.keyClick(field, Qt.Key.Key_Up)
        assert field.seconds() == (0 if seconds else 900)
