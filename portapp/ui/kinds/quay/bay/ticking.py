"""Ticking cells of a cross-section, by mouse, keyboard and menu."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QMenu

from portapp.ui.kinds.quay.bay.section import Section, Stowed
from portapp.ui.kinds.quay.bay.ticks import Ticks
from portapp.ui.widgets import menu_text
from solvers.quay.lifts import Lift, lifts

_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_SIDEWAYS = 4  # how much more a step aside counts than one in the arrow's direction
_PRESSES = QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick


class Ticking(QObject):
    """A click or Space ticks a lift or takes it back; with Shift, all of the bay up to it is ticked."""

    def __init__(self, section: Section, ticks: Ticks) -> None:
        super().__init__(section)
        self._section, self._ticks = section, ticks
        section.ticks = ticks
        section.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        section.setAccessibleName("Bay plan. The arrows choose a container, and Space ticks it as done")
        section.installEventFilter(self)
        ticks.changed.connect(section.update)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Nothing can be ticked before there is a plan."""
        if isinstance(event, QMouseEvent) and event.type() in _PRESSES and self._section.can_be_ticked:
            return self._press(event)
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self._section.can_be_ticked:
            return self._key(event)
        if isinstance(event, QContextMenuEvent) and self._section.can_be_ticked:
            by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
            menu = QMenu(self._section)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            self.fill_menu(menu, self._at(QPointF(event.pos())) if by_mouse else self._section.current)
            menu.popup(event.globalPos())
            return True
        return False

    def fill_menu(self, menu: QMenu, stowed: Stowed | None) -> None:
        """List what can be ticked at a container, and in the whole bay."""
        if stowed:
            lift = stowed.lift
            done = self._ticks.is_done(lift)
            self._add(menu, "&Not done" if done else "&Done", [lift], not done)
            self._add(menu, "Done &up to here in this bay", self._up_to(stowed), True)
            of_crane = (each for each in lifts(*self._section.planned) if each.crane == lift.crane and each.containers)
            so_far = [each for each in of_crane if each.start <= lift.start]
            self._add(menu, f"Done up to here by {menu_text(lift.crane)}, in &all bays", so_far, True)
            menu.addSeparator()
        in_bay = [each.lift for each in self._section.stowed]
        self._add(menu, "The bay's dis&charge is done", [lift for lift in in_bay if not lift.onto_ship], True)
        self._add(menu, "The whole &bay is done", in_bay, True)
        self._add(menu, "N&othing of this bay is done", in_bay, False)

    def _add(self, menu: QMenu, text: str, chosen: Sequence[Lift], done: bool) -> None:
        action = menu.addAction(text, partial(self._ticks.mark, chosen, done))
        action.setEnabled(any(self._ticks.is_done(lift) != done for lift in chosen))

    def _press(self, event: QMouseEvent) -> bool:
        stowed = self._at(event.position())
        if not stowed or event.button() != Qt.MouseButton.LeftButton:
            return False
        self._section.point_at(stowed)
        self._tick(stowed, event.modifiers())
        return True

    def _key(self, event: QKeyEvent) -> bool:
        section, current = self._section, self._section.current
        assert current
        if event.matches(QKeySequence.StandardKey.SelectAll):
            self._ticks.mark((stowed.lift for stowed in section.stowed), True)
        elif event.key() == Qt.Key.Key_Space:
            self._tick(current, event.modifiers())
            if self._ticks.is_done(current.lift):  # so that Space after Space follows the order of work
                section.point_at(next((each for each in section.stowed if each.sequence > current.sequence), current))
        elif event.key() in _ARROWS:
            section.point_at(self._neighbour(current, *_ARROWS[event.key()]))
        else:
            return False
        return True

    def _tick(self, stowed: Stowed, modifiers: Qt.KeyboardModifier) -> None:
        if modifiers & Qt.KeyboardModifier.ShiftModifier:
            self._ticks.mark(self._up_to(stowed), True)
        else:
            self._ticks.mark([stowed.lift], not self._ticks.is_done(stowed.lift))

    def _up_to(self, last: Stowed) -> list[Lift]:
        return [stowed.lift for stowed in self._section.stowed if stowed.sequence <= last.sequence]

    def _at(self, point: QPointF) -> Stowed | None:
        return next((stowed for area, stowed in self._section.boxes if area.contains(point)), None)

    def _neighbour(self, current: Stowed, right: int, down: int) -> Stowed:
        boxes = self._section.boxes
        origin = next((area.center() for area, stowed in boxes if stowed is current), QPointF())
        nearest, least = current, float("inf")
        for area, stowed in boxes:
            x, y = (area.center() - origin).x(), (area.center() - origin).y()
            ahead, aside = x * right + y * down, abs(x * down + y * right)
            if ahead > 0.5 and ahead + _SIDEWAYS * aside < least:
                nearest, least = stowed, ahead + _SIDEWAYS * aside
        return nearest
