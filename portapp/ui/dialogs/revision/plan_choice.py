"""The line that says what keeping the plan costs, with the choice between it and the best new plan."""

from typing import cast

from PySide6.QtWidgets import QHBoxLayout, QRadioButton, QWidget

from portapp.kinds.edit import Edit
from portapp.kinds.quay.revision import replans
from portapp.ui.dialogs.revision.preview import Preview
from portapp.ui.widgets import label

_RING = "QRadioButton::indicator:unchecked { border: 1px solid gray; border-radius: 6px; }"  # else unseen when dark


class PlanChoice(QWidget):
    """The new plan can be chosen only if it is better."""

    def __init__(self) -> None:
        super().__init__()
        self._preview: Preview | None = None
        self.keep, self.new = QRadioButton("&Keep the plan"), QRadioButton("Take the &new plan")
        self.comparison = label(wrap=True)
        self.keep.setChecked(True)
        self.setStyleSheet(_RING)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(16)
        for widget in (self.keep, self.new, self.comparison):
            layout.addWidget(widget, widget is self.comparison)

    @property
    def edit(self) -> Edit | None:
        """The revised call with the chosen plan; None if there is no plan."""
        offer = self._preview and (self._preview.best if self.new.isChecked() else self._preview.kept)
        return cast(Edit | None, offer.edit) if offer else None

    @property
    def is_ready(self) -> bool:
        """False while a plan that cannot be kept still waits for a new one."""
        return self.keep.isEnabled() or bool(self._preview and self._preview.best)

    def show_plans(self, preview: Preview | None) -> None:
        """None while they are worked out."""
        self._preview = preview
        kept, best = (preview.kept, preview.best) if preview else (None, None)
        self.keep.setEnabled(kept is None or kept.edit is not None)
        self.new.setEnabled(kept is not None and best is not None and replans.is_better(best, kept))
        if not (self.keep.isEnabled() and self.new.isEnabled()):
            (self.keep if self.keep.isEnabled() else self.new).setChecked(True)
        if preview and kept and not best:
            opening = f"The kept plan {replans.ending(preview.update.new, kept)}. " if kept.edit else ""
            self.comparison.setText(f"{opening}Looking for the best new plan…")
        else:
            self.comparison.setText(preview.comparison if preview else "")
