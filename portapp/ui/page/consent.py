"""Asks before data that was worked out afresh costs edits by hand, or the work that a replan keeps."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from portapp.ui.page.solving import Solving
from portapp.ui.widgets import agrees
from solvers.core.schema import Instance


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
