"""The signs of a bay plan. They differ in shape and are black or white, so they read on any colour and for any eye."""

import math
from collections.abc import Sequence
from enum import Enum

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from portapp.ui.theme import Theme, ink_on
from solvers.quay.cargo import Container, Overhang

_SMALLEST_TEXT, _LARGEST_TEXT = 7, 13  # pixels
_NARROWEST_DIAMOND = 10
_ROOM_FOR_A_NUMBER = 24  # the height in pixels from which a cell holds both signs and its number


class Mark(Enum):
    """The values are the legend's words."""

    REEFER = "reefer"
    DANGEROUS = "dangerous"
    OUT_OF_GAUGE = "out of gauge"
    EMPTY = "empty"
    BUNDLE = "bundle"
    RESTOW = "restow"
    STAYS = "stays"
    IN_THE_WAY = "in the way"
    IMPOSSIBLE = "cannot be made"
    DONE = "done"
    ASSUMED = "assumed"
    TICKED = "ticked"


_PROGRESS = Mark.DONE, Mark.ASSUMED, Mark.TICKED
_LETTERS = {Mark.EMPTY: "E", Mark.BUNDLE: "B", Mark.RESTOW: "R"}


def marks_of(container: Container, restow: bool) -> list[Mark]:
    """The most important first, since a small cell has no room for all."""
    applies = {
        Mark.DANGEROUS: bool(container.dangerous),
        Mark.REEFER: container.is_reefer,
        Mark.OUT_OF_GAUGE: container.is_out_of_gauge,
        Mark.RESTOW: restow,
        Mark.BUNDLE: bool(container.bundled),
        Mark.EMPTY: container.full is False,
    }
    return [mark for mark, present in applies.items() if present]


def paint_box(painter: QPainter, area: QRectF, colour: QColor, container: Container, restow: bool, number: str) -> None:
    """A container with its signs, and its number in the order of work if that fits."""
    painter.fillRect(area, colour)
    marks = marks_of(container, restow)
    ink = ink_on(colour)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if Mark.OUT_OF_GAUGE in marks:
        marks.remove(Mark.OUT_OF_GAUGE)
        _paint_overhang(painter, area, container.overhang or Overhang(), ink)
    if number and not marks:
        _paint_text(painter, area, [number], ink)
    elif number and area.height() >= _ROOM_FOR_A_NUMBER:
        _paint_text(painter, area.adjusted(0, 0.62 * area.height(), 0, 0), [number], ink)
        area = area.adjusted(0, 0, 0, -0.38 * area.height())
    marks = marks[:2]
    for mark, part in zip(marks, _parts(area, len(marks)), strict=True):
        _paint_mark(painter, part, mark, ink, container.classes)


def paint_staying(painter: QPainter, area: QRectF, in_the_way: bool, theme: Theme) -> None:
    """A container that stays on board is grey, and framed if it is in the way."""
    if in_the_way:
        painter.fillRect(area, QColor(theme.alarm))
        frame = max(1.0, min(area.width(), area.height()) / 6)
        area = area.adjusted(frame, frame, -frame, -frame)
    painter.fillRect(area, QColor(theme.staying))


def paint_impossible(painter: QPainter, area: QRectF, theme: Theme) -> None:
    """A container that cannot be lifted as listed is crossed out."""
    painter.fillRect(area, QColor(theme.alarm))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(QColor(theme.paper), max(1, min(area.width(), area.height()) / 8)))
    inner = area.adjusted(area.width() / 5, area.height() / 5, -area.width() / 5, -area.height() / 5)
    painter.drawLine(inner.topLeft(), inner.bottomRight())
    painter.drawLine(inner.topRight(), inner.bottomLeft())


def paint_done(painter: QPainter, area: QRectF, colour: QColor, mark: Mark, theme: Theme) -> None:
    """A done container is pale with a tick, or with a dot if it is only assumed. A new tick stands out on solid ink."""
    painter.fillRect(area, QColor(theme.ink if mark is Mark.TICKED else theme.paper))
    if mark is not Mark.TICKED:
        painter.fillRect(area, QColor(colour.red(), colour.green(), colour.blue(), 70))
    ink = QColor(theme.paper if mark is Mark.TICKED else theme.ink)
    middle, size = area.center(), min(area.width(), area.height(), 22)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(ink, max(1, size / 9)))
    if mark is Mark.ASSUMED:
        painter.setBrush(ink)
        painter.drawEllipse(middle, size / 12, size / 12)
    else:
        painter.drawPolyline([middle + QPointF(x, y) * size for x, y in ((-0.3, 0), (-0.08, 0.24), (0.3, -0.26))])


def paint_frame(painter: QPainter, area: QRectF, theme: Theme, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> None:
    """A frame of ink on paper, which shows on any cell."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for pen in (QPen(QColor(theme.paper), 3), QPen(QColor(theme.ink), 2, style)):
        painter.setPen(pen)
        painter.drawRect(area)


def paint_legend(painter: QPainter, room: QRectF, marks: Sequence[Mark], theme: Theme) -> float:
    """Explains the marks along the bottom of the room, and gives the legend's top."""
    size = painter.fontMetrics().height()
    places: list[tuple[float, int]] = []
    x, line = 3.0, 0
    for mark in marks:
        width = size + 2 + painter.fontMetrics().horizontalAdvance(mark.value)
        if x + width > room.width() and places:
            x, line = 3.0, line + 1
        places.append((x, line))
        x += width + 7
    top = room.bottom() - (line + 1) * (size + 2) if marks else room.bottom()
    for mark, (x, line) in zip(marks, places, strict=True):
        area = QRectF(x, top + line * (size + 2) + 1, size, size)
        painter.drawText(QPointF(area.right() + 2, area.top() + painter.fontMetrics().ascent()), mark.value)
        painter.save()
        painter.fillRect(area, QColor(theme.soft))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if mark is Mark.IMPOSSIBLE:
            paint_impossible(painter, area, theme)
        elif mark in _PROGRESS:
            paint_done(painter, area, QColor(theme.accent), mark, theme)
        elif mark in (Mark.STAYS, Mark.IN_THE_WAY):
            paint_staying(painter, area, mark is Mark.IN_THE_WAY, theme)
        else:
            _paint_mark(painter, area, mark, ink_on(QColor(theme.soft)), ())
        painter.restore()
    return top


def _parts(area: QRectF, count: int) -> list[QRectF]:
    """Equal parts side by side, or one above the other in a narrow cell."""
    x, y, width, height = area.x(), area.y(), area.width(), area.height()
    if width >= 0.75 * height:
        return [QRectF(x + k * width / count, y, width / count, height) for k in range(count)]
    return [QRectF(x, y + k * height / count, width, height / count) for k in range(count)]


def _paint_mark(painter: QPainter, area: QRectF, mark: Mark, ink: QColor, classes: Sequence[str]) -> None:
    if mark is Mark.DANGEROUS:
        _paint_diamond(painter, area, classes)
    elif mark is Mark.REEFER:
        _paint_snowflake(painter, area, ink)
    elif mark is Mark.OUT_OF_GAUGE:
        _paint_overhang(painter, area, Overhang(top=1), ink)
    else:
        _paint_text(painter, area, [_LETTERS[mark]], ink, spill=2)


def _paint_diamond(painter: QPainter, area: QRectF, classes: Sequence[str]) -> None:
    """The placard, with as much of the class as fits: "5.1", or else "5". A plus sign stands for further classes."""
    x, y = area.center().x(), area.center().y()
    # A narrow one has straight sides and no outline, which would run through its digit.
    narrow = area.width() < _NARROWEST_DIAMOND
    side = 0.25 * area.height() if narrow else 0
    right = [QPointF(area.right(), y - side), QPointF(area.right(), y + side)]
    left = [QPointF(area.left(), y + side), QPointF(area.left(), y - side)]
    painter.setPen(QPen(Qt.PenStyle.NoPen) if narrow else QPen(QColor("black"), 0.8))
    painter.setBrush(QColor("white"))
    painter.drawPolygon([QPointF(x, area.top()), *right, QPointF(x, area.bottom()), *left])
    if not classes:
        return
    more = "+" if len(classes) > 1 else ""
    first = classes[0]
    ink = QColor("black")
    if _paint_text(painter, area, [first + more, first[0] + more], ink, share=0.62) or not more:
        return
    # One class alone would pass for all that the container holds, so the plus sign is the last to go.
    if not _paint_text(painter, area, [first[0] + more], ink, share=0.62, spill=0.2 * area.width()):
        _paint_text(painter, area, [more], ink, spill=_SMALLEST_TEXT)


def _paint_snowflake(painter: QPainter, area: QRectF, ink: QColor) -> None:
    radius = min(0.48 * area.width(), 0.42 * area.height(), 7)
    painter.setPen(QPen(ink, max(1, radius / 4)))
    for degrees in (30, 90, 150):
        arm = QPointF(math.cos(math.radians(degrees)), math.sin(math.radians(degrees))) * radius
        painter.drawLine(area.center() - arm, area.center() + arm)


def _paint_overhang(painter: QPainter, area: QRectF, overhang: Overhang, ink: QColor) -> None:
    """A wedge points to each side that is over. Two corners are cut off if it is lengthwise, or not known."""
    left, top, right, bottom = area.left(), area.top(), area.right(), area.bottom()
    x, y = area.center().x(), area.center().y()
    across, down = area.width() / 3, area.height() / 3
    wedges = []
    if overhang.top:
        wedges.append([(x, top), (x + across, top + down), (x - across, top + down)])
    if overhang.left:
        wedges.append([(left, y), (left + across, y - down), (left + across, y + down)])
    if overhang.right:
        wedges.append([(right, y), (right - across, y - down), (right - across, y + down)])
    if not wedges:
        wedges = [[(left, top), (x, top), (left, y)], [(right, bottom), (x, bottom), (right, y)]]
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(ink)
    for corners in wedges:
        painter.drawPolygon([QPointF(*corner) for corner in corners])


def _paint_text(
    painter: QPainter, area: QRectF, texts: Sequence[str], ink: QColor, share: float = 0.9, spill: float = 0
) -> bool:
    """The first of the texts that fits, if any, in letters of that share of the height and `spill` pixels wider."""
    if area.height() + spill < _SMALLEST_TEXT:
        return False
    font = painter.font()
    largest = round(min(max(share * area.height(), _SMALLEST_TEXT), _LARGEST_TEXT))
    for text in texts:
        for size in range(largest, _SMALLEST_TEXT - 1, -1):
            font.setPixelSize(size)
            if QFontMetricsF(font).horizontalAdvance(text) <= max(share * area.width(), min(area.width(), 5)) + spill:
                painter.setFont(font)
                painter.setPen(ink)
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
                return True
    return False
