"""Many short texts on a chart, as one item that keeps its type size at any zoom."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter


class Caption(NamedTuple):
    box: QRectF  # in the chart's units; an empty one is a point to hang the text on
    text: str
    colour: QColor
    align: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignCenter
    fill: QColor | None = None


class Captions(pg.GraphicsObject):
    """A caption that does not fit its box is left out."""

    def __init__(self, scale: float = 0.85) -> None:
        super().__init__()
        self._captions: Sequence[Caption] = ()
        self._scale = scale
        self.setZValue(10)

    def set_captions(self, captions: Sequence[Caption]) -> None:
        self._captions = captions
        self.update()

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: Any) -> None:
        transform, font = painter.worldTransform(), painter.font()
        font.setPointSizeF(font.pointSizeF() * self._scale)
        painter.setFont(font)
        painter.setWorldMatrixEnabled(False)
        metrics = painter.fontMetrics()
        least_height = (metrics.ascent() - 1) / max(abs(transform.m22()), 1e-12)
        for box, text, colour, align, fill in self._captions:
            if 0 < box.height() < least_height:
                continue
            area, width = transform.mapRect(box), metrics.horizontalAdvance(text)
            if 0 < area.width() < width:
                continue
            flags = align.value | Qt.TextFlag.TextDontClip.value
            if fill is not None:
                painter.fillRect(painter.boundingRect(area, flags, text).adjusted(-3, -1, 3, 1), fill)
            painter.setPen(colour)
            painter.drawText(area, flags, text)
        painter.setWorldMatrixEnabled(True)
