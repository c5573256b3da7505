"""Asks before a solve, or data that was worked out afresh, costs changes by hand or the work that a replan keeps."""

from collections.abc import Sequence
from enum import Enum

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from portapp.reporting.wording import moment, plural
from portapp.ui.page.solving import Solving
from portapp.ui.widgets import agrees
from portapp.workspace.document import RunRecord
from solvers.core.schema import Instance


class Answer(Enum):
    """To the question before a solve, as its buttons name it."""

    PIN = "Pin them and solve"
    SOLVE = "Solve anyway"
    CANCEL = "Cancel"


def ask_before_solving(parent: QWidget, changes: str, can_pin: bool) -> Answer:
    """`changes` names what the solve may give up."""
    text = f"Solve may give up your changes by hand: {changes}\n\nThe present plan stays under Runs."
    box = QMessageBox(QMessageBox.Icon.Question, "PortApp", text, QMessageBox.StandardButton.Cancel, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    offered = [Answer.PIN, Answer.SOLVE] if can_pin else [Answer.SOLVE]
    buttons = [box.addButton(answer.value, QMessageBox.ButtonRole.AcceptRole) for answer in offered]
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    chosen = (answer for answer, button in zip(offered, buttons, strict=True) if button is box.clickedButton())
    return next(chosen, Answer.CANCEL)


def may_set_aside(parent: QWidget, run: RunRecord) -> bool:
    """Asks before a solve from the start, for a run with real moves."""
    question = (
        f"Solving from the start sets aside the real moves of {plural(len(run.real_moves), 'container')}, made until "
        f"{moment(run.instance.clock, run.result.kept_until)}. The new plan and its lists will show all that work as "
        f"still to do.\n\nRun {run.number} stays under Runs, with its real moves."
    )
    return agrees(parent, question, "Solve from the start")


def consents(parent: QWidget, solving: Solving, instance: Instance, losses: Sequence[str], action: str) -> bool:
    """True without a question if nothing is lost. The kept work is given up if the planner agrees to that."""
    conflict = solving.replan.conflict_with(instance) if solving.replan else ""
    if not (losses or conflict):
        return True
    question = "\n\n".join(filter(None, ["The tasks are made afresh, and Undo can take that back.", conflict, *losses]))
    if not agrees(parent, question, "Give up the kept work" if conflict else action):
        return False
    if conflict:
        solving.give_up_replan()
    return True
