"""A bay's cross-section with the cells that a revision changes. Each kind of change has a sign as well as a colour."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget
from typing_extensions import override

from portapp.files.vessel.cargo import Cell
from portapp.kinds.quay.revision.difference import Change, move_word
from portapp.kinds.quay.revision.update import Update
from portapp.kinds.quay.revision.words import change_text, lifted_text
from portapp.ui import theme
from portapp.ui.kinds.quay.bay.cross_section import HATCH_HEIGHT, QUAY_WIDTH, Frame, rows_across, tier_margin
from portapp.ui.widgets import tip

_LARGEST_CELL = 30  # pixels
_SIGNS = {  # colours by Okabe and Ito
    "added": ("+", "#009e73"),
    "removed": ("−", "#d55e00"),
    "moved here": ("●", "#0072b2"),
    "moved away": ("○", "#56b4e9"),
    "changed": ("≠", "#f0e442"),
}
_LIFTED, _TO_DO, _DONE, _STAYS = "already lifted", "unchanged", "done", "stays"


class Spot(NamedTuple):
    """A container in a cell. `state` is its word in the legend."""

    cell: Cell
    onto_ship: bool | None  # None for cargo that stays
    state: str
    text: str
    change: Change | None = None

    @property
    def is_lifted(self) -> bool:
        """Whether this is where a changed container was lifted."""
        change = self.change
        return bool(change and change.lifted and change.old and change.old.cell == self.cell)


class ChangedBay(QWidget):
    """The discharge beside the load. Changes that share a cell share its height."""

    picked = Signal(object)  # a change

    def __init__(self) -> None:
        super().__init__(mouseTracking=True)
        self.setMinimumSize(420, 210)
        self.setAccessibleName("Bay plan of the changes")
        self.spots: list[Spot] = []
        self.areas: list[tuple[QRectF, Spot]] = []  # as last painted
        self._update: Update | None = None
        self._name = ""
        self._numbers: set[int] = set()
        self._selected: Change | None = None

    def show_bay(self, update: Update | None, name: str = "", changes: Sequence[Change] = ()) -> None:
        """`changes` are those of the ship's bay with this name."""
        self._update, self._name, self._selected = update, name, None
        bay = next((bay for bay in update.work.ship.bays if bay.name == name), None) if update else None
        self._numbers = set(bay.numbers) if bay else set()
        spots = [*_surroundings(update, self._numbers), *_of_changes(update, changes)] if update else []
        self.spots = [spot for spot in spots if spot.cell.bay in self._numbers and spot.cell.row >= 0]
        self.update()

    def select(self, change: Change | None) -> None:
        """Ring a change's cells."""
        self._selected = change
        self.update()

    def explain(self, point: QPointF) -> str:
        """The tooltip at a point of the widget."""
        spots = [spot for area, spot in self.areas if area.contains(point)]
        return "\n".join(spot.text for spot in [spot for spot in spots if spot.change] or spots[:3])

    @override
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.setToolTip(tip(self.explain(event.position())))

    @override
    def mousePressEvent(self, event: QMouseEvent) -> None:
        for area, spot in self.areas:
            if spot.change and area.contains(event.position()):
                self.picked.emit(spot.change)

    @override
    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.paper))
            painter.setPen(QColor(colours.faint))
            self.areas = []
            if not (self.spots and self._update):
                text = "No cells are known here" if self._name else ""
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, text)
                return
            font = painter.font()
            font.setPointSizeF(font.pointSizeF() * 0.85)
            painter.setFont(font)
            room = QRectF(self.rect())
            room.setBottom(self._paint_legend(painter, room, colours))
            for frame, heading, spots in self._frames(painter, room):
                frame.paint(painter, heading, self._update.new.side, colours)
                self.areas += self._places(frame, spots)
            for area, spot in self.areas:
                _paint_state(painter, area.adjusted(0, 0, -1, -1), spot.state, spot.is_lifted, colours)
            painter.setPen(QPen(QColor(colours.ink), 2, Qt.PenStyle.DotLine))
            for area in (area for area, spot in self.areas if spot.change and spot.change is self._selected):
                painter.drawRect(area.adjusted(-3, -3, 2, 2))

    def _frames(self, painter: QPainter, room: QRectF) -> Iterator[tuple[Frame, str, list[Spot]]]:
        sides = sorted({spot.onto_ship for spot in self.spots if spot.onto_ship is not None})
        rows = rows_across({spot.cell.row for spot in self.spots})
        tiers = sorted({spot.cell.tier for spot in self.spots}, reverse=True)
        head, share = 2 * painter.fontMetrics().height() + 2, room.width() / max(1, len(sides))
        left = tier_margin(painter) + QUAY_WIDTH
        width = min((share - left - QUAY_WIDTH - 3) / len(rows), _LARGEST_CELL)
        height = max(2, min((room.height() - head - HATCH_HEIGHT - 4) / len(tiers), 1.2 * width))
        for index, onto_ship in enumerate(sides):
            frame = Frame(QPointF(index * share + left, head), rows, tiers, QSizeF(width, height))
            spots = [spot for spot in self.spots if spot.onto_ship in (onto_ship, None)]
            yield frame, f"Bay {self._name}, {'load' if onto_ship else 'discharge'}", spots

    def _places(self, frame: Frame, spots: Sequence[Spot]) -> Iterator[tuple[QRectF, Spot]]:
        sharing: dict[Cell, list[Spot]] = {}
        for spot in spots:
            if spot.change:
                sharing.setdefault(spot.cell, []).append(spot)
            else:
                yield self._place(frame, spot.cell), spot
        for cell, together in sharing.items():
            area = self._place(frame, cell)
            height = area.height() / len(together)
            for index, spot in enumerate(together):
                yield QRectF(area.left(), area.top() + index * height, area.width(), height), spot

    def _place(self, frame: Frame, cell: Cell) -> QRectF:
        """Two 20 ft containers share a square, the forward one on the left."""
        area = frame.area(cell.row, cell.tier)
        if cell.bay % 2 == 0 or len(self._numbers) == 1:
            return area
        is_aft = cell.bay > min(self._numbers)
        return QRectF(area.left() + (area.width() / 2 if is_aft else 0), area.top(), area.width() / 2, area.height())

    def _paint_legend(self, painter: QPainter, room: QRectF, colours: theme.Theme) -> float:
        """Along the bottom of the room; gives its top."""
        used = {spot.state for spot in self.spots} | {_LIFTED for spot in self.spots if spot.is_lifted}
        size, places, x, line = painter.fontMetrics().height(), [], 4.0, 0
        for state in (state for state in (*_SIGNS, _LIFTED, _TO_DO, _DONE, _STAYS) if state in used):
            width = size + 3 + painter.fontMetrics().horizontalAdvance(state)
            if x + width > room.width():
                x, line = 4.0, line + 1
            places.append((state, x, line))
            x += width + 10
        top = room.bottom() - (line + 1) * (size + 3)
        for state, x, line in places:
            area = QRectF(x, top + line * (size + 3), size, size)
            painter.drawText(QPointF(area.right() + 3, area.top() + painter.fontMetrics().ascent()), state)
            _paint_state(painter, area, state, state == _LIFTED, colours)
        return top


def _surroundings(update: Update, numbers: set[int]) -> Iterator[Spot]:
    for box in (box for box in update.work.staying if box.cell.bay in numbers):
        yield Spot(box.cell, None, _STAYS, f"{box.id or 'A container'} in {box.cell} stays on board")
    done = {(box.id, box.cell, lift.onto_ship) for lift in update.done for box in lift.containers}
    for move in (move for move in update.work.moves if move.cell.bay in numbers):
        state = _DONE if (move.box.id, str(move.cell), move.onto_ship) in done else _TO_DO
        yield Spot(move.cell, move.onto_ship, state, f"{move.box.id} {move_word(move)} in {move.cell}, {state}".strip())


def _of_changes(update: Update, changes: Sequence[Change]) -> Iterator[Spot]:
    for change in changes:
        move = change.move
        text = lifted_text(update, change) if change.lifted else f"{move.box.id} {change_text(change)}".strip()
        if change.kind == "moved" and change.old:
            yield Spot(change.old.cell, move.onto_ship, "moved away", text, change)
        yield Spot(move.cell, move.onto_ship, "moved here" if change.kind == "moved" else change.kind, text, change)


def _paint_state(painter: QPainter, area: QRectF, state: str, is_lifted: bool, colours: theme.Theme) -> None:
    painter.save()
    if state in _SIGNS:
        sign, colour = _SIGNS[state]
        painter.fillRect(area, QColor(colour))
        font = painter.font()
        font.setPixelSize(max(7, round(min(area.height(), 1.3 * area.width(), 18))))
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(theme.ink_on(QColor(colour)))
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, sign)
    elif state == _DONE:
        painter.setPen(QColor(colours.load))
        painter.drawRect(area.adjusted(0, 0, -1, -1))
    elif state != _LIFTED:
        painter.fillRect(area, QColor(colours.staying if state == _STAYS else colours.load))
    if is_lifted:
        painter.setPen(QPen(QColor(colours.ink), 2.5, j=Qt.PenJoinStyle.MiterJoin))
        painter.drawRect(area.adjusted(1, 1, -1, -1))
    painter.restore()
