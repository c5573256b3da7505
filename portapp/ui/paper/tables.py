"""Lays a listing out and paints it. Long texts wrap, and long tables go on over pages."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from portapp.reporting.listing import Line, Listing
from portapp.ui.paper.sheet import BLACK, BODY, GREY, SHADE, Page, Type, rule, wrap, write

_NOTE = Type(11)
_WIDEST_COLUMN = 150
_REMARKS_SHARE = 0.27  # of the width, at least


class Row(NamedTuple):
    """A line of a listing, wrapped."""

    line: Line
    texts: list[list[tuple[str, Type]]]  # the lines of text in each column

    @property
    def depth(self) -> int:
        """In lines of text."""
        return max(1, *map(len, self.texts))


class TableLayout:
    """A listing's rows, wrapped for a width."""

    def __init__(self, listing: Listing, width: float, size: int = 11) -> None:
        self._listing = listing
        self._plain, self._bold, self._head = Type(size), Type(size, bold=True), Type(size - 1, bold=True)
        self._gap, self._padding = size, 0.5 * size
        self._titles = listing.filled_columns
        self._widths = self._column_widths(width)
        self.rows = [self._wrapped(line) for line in listing.lines]

    def height(self, rows: Sequence[Row]) -> float:
        """Of these rows under the column titles."""
        return self._height(1) + sum(self._height(row.depth) for row in rows)

    def pages(self, first: float, further: float) -> Iterator[list[Row]]:
        """The rows of each page, given the pages' heights. Only a row that no page holds is divided."""
        page: list[Row] = []
        room = first - self._height(1)
        most = int((min(first, further) - self._height(1) - self._padding) // self._plain.line)
        for row in self.rows:
            for top in range(0, row.depth, most):
                part = Row(row.line, [texts[top : top + most] for texts in row.texts])
                if self._height(part.depth) > room:
                    yield page
                    page, room = [], further - self._height(1)
                page.append(part)
                room -= self._height(part.depth)
        yield page

    def paint(self, painter: QPainter, corner: QPointF, rows: Sequence[Row]) -> None:
        """The column titles and these rows, downward from the top left corner."""
        titles = Row(Line({}), [[(title, self._head)] for title in self._titles])
        top = corner.y()
        for index, row in enumerate([titles, *rows]):
            area = QRectF(corner.x(), top, sum(self._widths), self._height(row.depth))
            if row.line.shaded:
                painter.fillRect(area, QColor(SHADE))
            if row.line.alert:
                painter.fillRect(QRectF(area.left() - 4, top + 1, 5, area.height() - 2), QColor(BLACK))
            if index:
                heavy = index == 1 or row.line.opens_group
                rule(painter, area.topLeft(), area.topRight(), 1.6 if heavy else 0.5, BLACK if heavy else GREY)
            self._paint_texts(painter, area, row)
            top = area.bottom()
        rule(painter, QPointF(corner.x(), top), QPointF(corner.x() + sum(self._widths), top))

    def _paint_texts(self, painter: QPainter, area: QRectF, row: Row) -> None:
        left, line = area.left(), self._plain.line
        for title, width, texts in zip(self._titles, self._widths, row.texts, strict=True):
            for index, (text, letters) in enumerate(texts):
                top = area.top() + self._padding / 2 + index * line
                box = QRectF(left + self._gap / 2, top, width - self._gap, line)
                write(painter, box, text, letters, "right" if title in self._listing.counts else "left")
            left += width

    def _height(self, depth: int) -> float:
        return depth * self._plain.line + self._padding

    def _column_widths(self, width: float) -> list[float]:
        remarks = self._listing.remarks
        wanted = {title: self._wanted(title) for title in self._titles if title != remarks}
        # Where room is short, the widest columns give way first.
        widest = float(_WIDEST_COLUMN)
        while sum(min(each, widest) for each in wanted.values()) > (1 - _REMARKS_SHARE) * width:
            widest *= 0.97
        widths = {title: min(each, widest) for title, each in wanted.items()}
        widths[remarks] = width - sum(widths.values())
        return [widths[title] for title in self._titles]

    def _wanted(self, title: str) -> float:
        texts = {text for line in self._listing.lines for text in line.cells.get(title, "").splitlines()}
        return max([self._head.width(title), *map(self._letters(title).width, texts)]) + self._gap + 0.5

    def _letters(self, title: str) -> Type:
        return self._bold if title in self._listing.bold else self._plain

    def _wrapped(self, line: Line) -> Row:
        texts = []
        for title, width in zip(self._titles, self._widths, strict=True):
            alert = line.alert if title == self._listing.remarks else ""
            parts = (alert, self._bold), (line.cells.get(title, ""), self._letters(title))
            room = width - self._gap
            texts.append([(text, letters) for whole, letters in parts for text in wrap(whole, letters, room)])
        return Row(line, texts)


def listing_pages(listing: Listing) -> list[Page]:
    """At least one page. The notes stand on the first, and the column titles on each."""
    notes = [text for note in listing.notes for text in wrap(note, _NOTE, BODY.width())]
    table = TableLayout(listing, BODY.width())
    parts = list(table.pages(BODY.height() - _notes_height(notes), BODY.height()))
    return [
        Page(
            f"{listing.title} ({index + 1} of {len(parts)})" if len(parts) > 1 else listing.title,
            partial(_paint_page, table, [] if index else notes, rows),
        )
        for index, rows in enumerate(parts)
    ]


def _notes_height(notes: Sequence[str]) -> float:
    return len(notes) * (_NOTE.line + 2) + 6 if notes else 0


def _paint_page(table: TableLayout, notes: Sequence[str], rows: Sequence[Row], painter: QPainter) -> None:
    for index, note in enumerate(notes):
        top = BODY.top() + index * (_NOTE.line + 2)
        write(painter, QRectF(BODY.left(), top, BODY.width(), _NOTE.line), note, _NOTE)
    if rows:
        table.paint(painter, BODY.topLeft() + QPointF(0, _notes_height(notes)), rows)
