"""The ticks that have not yet gone into a plan."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal

from portapp.kinds.quay.progress.ticks import Box, Ticked, boxes_of
from portapp.reporting.wording import plural
from solvers.quay.lifts import Lift


class Ticks(QObject):
    """All bay plans of a call share them. They name containers, so they outlast a solve and a change of the data."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.pending: Ticked = {}  # replaced and never changed, since a worker may be reading it

    @property
    def words(self) -> str:
        """Such as "12 containers ticked, and 1 taken back"; empty for none."""
        done = sum(self.pending.values())
        undone = len(self.pending) - done
        if done and undone:
            return f"{plural(done, 'container')} ticked, and {undone:,} taken back"
        if done or undone:
            return f"{plural(done or undone, 'container')} {'ticked' if done else 'taken back'}"
        return ""

    def of(self, lift: Lift) -> bool | None:
        """True for a ticked lift, False for one that is taken back, and None for any other."""
        return self.pending.get(boxes_of(lift)[0]) if self.pending else None

    def is_done(self, lift: Lift) -> bool:
        """By a tick, or else by the plan."""
        tick = self.of(lift)
        return lift.actual is not None if tick is None else tick

    def mark(self, lifts: Iterable[Lift], done: bool) -> None:
        """Count these lifts as done, or as not done."""
        pending = dict(self.pending)
        for lift in lifts:
            for box in boxes_of(lift):
                if done == (lift.actual is not None):
                    pending.pop(box, None)
                else:
                    pending[box] = done
        self.replace(pending)

    def forget(self, taken: Ticked) -> None:
        """Drop those that a plan has taken in. Any that were made or changed since then stay."""
        self.replace({box: done for box, done in self.pending.items() if taken.get(box) != done})

    def replace(self, pending: dict[Box, bool]) -> None:
        """Have these ticks and no others."""
        if pending != self.pending:
            self.pending = pending
            self.changed.emit()
