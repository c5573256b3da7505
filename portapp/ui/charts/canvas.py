"""A drawing to scale, painted in pixels so that lines and type keep their size at any zoom."""

from collections.abc import Callable
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem

from portapp.ui.charts.axes import plain_plot

Point = tuple[float, float]
Colour = QColor | str | None


class Pencil:
    """Places are in the chart's units, and sizes in pixels."""

    def __init__(self, painter: QPainter) -> None:
        self._painter, self._transform = painter, painter.worldTransform()
        self.scale = abs(self._transform.m11())

    def line(self, origin: Point, target: Point, colour: Colour, width: float = 1, dashed: bool = False) -> None:
        pen = QPen(QColor(colour or ""), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        self._painter.setPen(pen)
        self._painter.drawLine(QLineF(self._at(origin), self._at(target)))

    def box(self, corner: Point, opposite: Point, fill: Colour, outline: Colour = None, width: float = 1) -> None:
        self._style(fill, outline, width)
        self._painter.drawRect(QRectF(self._at(corner), self._at(opposite)).normalized())

    def token(self, centre: Point, size: Point, fill: Colour, outline: Colour = None, width: float = 1) -> None:
        self._style(fill, outline, width)
        middle = self._at(centre)
        self._painter.drawRect(QRectF(middle.x() - size[0] / 2, middle.y() - size[1] / 2, *size))

    def circle(self, centre: Point, radius: float, fill: Colour, outline: Colour = None, width: float = 1) -> None:
        self._style(fill, outline, width)
        self._painter.drawEllipse(self._at(centre), radius, radius)

    def text(
        self, centre: Point, text: str, colour: Colour, down: float = 0, fill: Colour = None, room: float = 0
    ) -> None:
        """It is left out if it is wider than `room`, in the chart's units."""
        metrics, middle = self._painter.fontMetrics(), self._at(centre)
        width, height = metrics.horizontalAdvance(text) + 4, metrics.height() - 2
        if not room or width - 4 <= room * self.scale:
            area = QRectF(middle.x() - width / 2, middle.y() + down - height / 2, width, height)
            if fill:
                self._painter.fillRect(area, QColor(fill))
            self._painter.setPen(QColor(colour or ""))
            self._painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)

    def _at(self, point: Point) -> QPointF:
        return self._transform.map(QPointF(*point))

    def _style(self, fill: Colour, outline: Colour, width: float) -> None:
        self._painter.setPen(QPen(QColor(outline), width) if outline else Qt.PenStyle.NoPen)
        self._painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)


class Layer(pg.GraphicsObject):
    """A `still` layer is kept as a picture between changes."""

    def __init__(self, plot: Any, draw: Callable[[Pencil], None], still: bool = False) -> None:
        super().__init__()
        self._draw = draw
        if still:
            self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        plot.addItem(self, ignoreBounds=True)

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: Any) -> None:
        pencil, font = Pencil(painter), painter.font()
        font.setPointSizeF(0.8 * font.pointSizeF())
        painter.setFont(font)
        painter.setWorldMatrixEnabled(False)
        self._draw(pencil)
        painter.setWorldMatrixEnabled(True)


def map_plot() -> Any:
    plot = plain_plot()
    plot.hideAxis("left")
    plot.hideAxis("bottom")
    plot.setAspectLocked(True)
    return plot
