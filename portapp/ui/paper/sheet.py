"""A sheet of A4 on its side, and plain text on it. Lengths are pixels at 96 to the inch."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QGuiApplication, QPainter, QPen

PAGE = QSize(1122, 793)
MARGIN = 36
BODY = QRectF(MARGIN, 58, PAGE.width() - 2 * MARGIN, 699)  # between the title and the footer
BLACK, WHITE, GREY, SHADE = "#000000", "#ffffff", "#8c8c8c", "#e6e6e6"
NARROWEST = 0.72  # to which letters may be squeezed


class Type(NamedTuple):
    """The size and weight of letters."""

    size: int
    bold: bool = False

    @property
    def line(self) -> float:
        """From one line to the next."""
        return 1.25 * self.size

    def width(self, text: str) -> float:
        """Of a text on one line."""
        return _width(self, text)


class Page(NamedTuple):
    """A page after the overview. `paint` fills its `BODY`."""

    title: str
    paint: Callable[[QPainter], None]


class Booklet(NamedTuple):
    """The pages after the overview, and what the overview says of them."""

    pages: Sequence[Page]
    contents: str
    impossible_pages: str = ""  # where the lifts that cannot be made are listed


def paint_page(painter: QPainter, page: Page) -> None:
    """Its title and its body."""
    write(painter, QRectF(BODY.left(), BODY.top() - 30, BODY.width(), 28), page.title, Type(18, bold=True))
    page.paint(painter)


def write(
    painter: QPainter,
    box: QRectF,
    text: str,
    letters: Type,
    align: Literal["left", "centre", "right"] = "left",
    colour: str = BLACK,
    narrowest: float = NARROWEST,
) -> None:
    """One line, squeezed if it is too wide. What does not fit even then ends in an ellipsis."""
    text = " ".join(text.splitlines())
    if letters.width(text) * narrowest > box.width():
        text = next(wrap(text, letters, box.width() / narrowest - letters.width("…"), anywhere=True)) + "…"
    width = letters.width(text)
    if not width:
        return
    squeeze = min(1, box.width() / width)
    left = box.left() + (box.width() - width * squeeze) * {"left": 0, "centre": 0.5, "right": 1}[align]
    painter.save()
    painter.setFont(_font(letters))
    painter.setPen(QColor(colour))
    painter.translate(left, box.center().y() + 0.36 * letters.size)
    painter.scale(squeeze, 1)
    painter.drawText(QPointF(), text)
    painter.restore()


def wrap(text: str, letters: Type, width: float, anywhere: bool = False) -> Iterator[str]:
    """Lines of at most that width. They break between words, or within one that is too long for a line."""
    for paragraph in text.splitlines():
        rest = paragraph
        while len(rest) > 1 and (end := _fitting(rest, letters, width)) < len(rest):
            space = -1 if anywhere else rest.rfind(" ", 1, end + 1)
            end = space if space > 0 else end
            yield rest[:end]
            rest = rest[end:].lstrip()
        if rest:
            yield rest


def rule(painter: QPainter, start: QPointF, end: QPointF, width: float = 0.5, colour: str = BLACK) -> None:
    """A straight line."""
    painter.setPen(QPen(QColor(colour), width))
    painter.drawLine(start, end)


def _fitting(text: str, letters: Type, width: float) -> int:
    """How many of its first characters fit, and at least one."""
    low, high = 1, min(len(text), 1000)
    if letters.width(text[:high]) <= width:
        return high
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if letters.width(text[:middle]) <= width else (low, middle - 1)
    return low


def _font(letters: Type) -> QFont:
    font = QFont(QGuiApplication.font())
    font.setPixelSize(letters.size)
    font.setBold(letters.bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)  # so that widths hold on any device
    return font


@lru_cache(maxsize=20_000)
def _width(letters: Type, text: str) -> float:
    return QFontMetricsF(_font(letters)).horizontalAdvance(text)
