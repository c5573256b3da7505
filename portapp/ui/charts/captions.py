"""Many short texts on a chart, as one item that keeps its type size at any zoom."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter
from typing_extensions import override

from portapp.ui.charts.overlay import Overlay


class Caption(NamedTuple):
    """One text, with its place and its look."""

    box: QRectF  # in the chart's units; an empty one is a point to align the text to
    text: str
    colour: QColor
    align: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignCenter
    fill: QColor | None = None


class Captions(Overlay):
    """A caption that does not fit its box is left out."""

    def __init__(self, scale: float = 0.85) -> None:
        super().__init__()
        self._captions: Sequence[Caption] = ()
        self._scale = scale
        self.setZValue(10)

    def set_captions(self, captions: Sequence[Caption]) -> None:
        """Replace all captions, and repaint."""
        self._captions = captions
        self.update()

    @override
    def paint(self, painter: QPainter, *_: object) -> None:
        transform = painter.worldTransform()
        font = painter.font()
        font.setPointSizeF(font.pointSizeF() * self._scale)
        painter.setFont(font)
        painter.setWorldMatrixEnabled(False)
        metrics = painter.fontMetrics()
        least_height = (metrics.ascent() - 1) / max(abs(transform.m22()), 1e-12)
        for box, text, colour, align, fill in self._captions:
            if 0 < box.height() < least_height:
                continue
            area = transform.mapRect(box)
            if 0 < area.width() < metrics.horizontalAdvance(text):
                continue
            flags = align.value | Qt.TextFlag.TextDontClip.value
            if fill is not None:
                painter.fillRect(painter.boundingRect(area, flags, text).adjusted(-3, -1, 3, 1), fill)
            painter.setPen(colour)
            painter.drawText(area, flags, text)
        painter.setWorldMatrixEnabled(True)
