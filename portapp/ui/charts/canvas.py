"""A drawing to scale, painted in pixels so that lines and type keep their size at any zoom."""

from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem
from typing_extensions import override

from portapp.ui.charts.axes import plain_plot
from portapp.ui.charts.overlay import Overlay

Point = tuple[float, float]
Colour = QColor | str | None


class Pencil:
    """Draws shapes whose places are in the chart's units, and whose sizes are in pixels."""

    def __init__(self, painter: QPainter) -> None:
        self._painter = painter
        self._transform = painter.worldTransform()
        self.scale = abs(self._transform.m11())  # pixels for one unit of x

    def line(self, origin: Point, target: Point, colour: Colour, width: float = 1, dashed: bool = False) -> None:
        """A straight line, `width` pixels wide."""
        pen = QPen(QColor(colour or ""), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        self._painter.setPen(pen)
        self._painter.drawLine(QLineF(self._to_pixels(origin), self._to_pixels(target)))

    def box(self, corner: Point, opposite: Point, fill: Colour, outline: Colour = None, width: float = 1) -> None:
        """A rectangle between two corners, which grows with the zoom."""
        self._style(fill, outline, width)
        self._painter.drawRect(QRectF(self._to_pixels(corner), self._to_pixels(opposite)).normalized())

    def marker(self, centre: Point, size: Point, fill: Colour, outline: Colour = None, width: float = 1) -> None:
        """A rectangle of `size` pixels, at any zoom."""
        self._style(fill, outline, width)
        middle = self._to_pixels(centre)
        self._painter.drawRect(QRectF(middle.x() - size[0] / 2, middle.y() - size[1] / 2, *size))

    def circle(self, centre: Point, radius: float, fill: Colour, outline: Colour = None, width: float = 1) -> None:
        """A circle with a radius in pixels, at any zoom."""
        self._style(fill, outline, width)
        self._painter.drawEllipse(self._to_pixels(centre), radius, radius)

    def text(
        self, centre: Point, text: str, colour: Colour, offset_y: float = 0, fill: Colour = None, max_width: float = 0
    ) -> None:
        """Text, `offset_y` pixels below the centre. It is left out if wider than `max_width`, in the chart's units."""
        metrics = self._painter.fontMetrics()
        middle = self._to_pixels(centre)
        width, height = metrics.horizontalAdvance(text) + 4, metrics.height() - 2
        if not max_width or width - 4 <= max_width * self.scale:
            area = QRectF(middle.x() - width / 2, middle.y() + offset_y - height / 2, width, height)
            if fill:
                self._painter.fillRect(area, QColor(fill))
            self._painter.setPen(QColor(colour or ""))
            self._painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)

    def _to_pixels(self, point: Point) -> QPointF:
        return self._transform.map(QPointF(*point))

    def _style(self, fill: Colour, outline: Colour, width: float) -> None:
        self._painter.setPen(QPen(QColor(outline), width) if outline else Qt.PenStyle.NoPen)
        self._painter.setBrush(QColor(fill) if fill else Qt.BrushStyle.NoBrush)


class Layer(Overlay):
    """A plot item that `draw` paints. A `cached` layer is kept as a picture until it is updated."""

    def __init__(self, plot: pg.PlotItem, draw: Callable[[Pencil], None], cached: bool = False) -> None:
        super().__init__()
        self._draw = draw
        if cached:
            self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        plot.addItem(self, ignoreBounds=True)

    @override
    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    @override
    def paint(self, painter: QPainter, *_: object) -> None:
        pencil = Pencil(painter)
        font = painter.font()
        font.setPointSizeF(0.8 * font.pointSizeF())
        painter.setFont(font)
        painter.setWorldMatrixEnabled(False)
        self._draw(pencil)
        painter.setWorldMatrixEnabled(True)


def map_plot() -> pg.PlotItem:
    """A plot without axes, with the same scale in both directions."""
    plot = plain_plot()
    plot.hideAxis("left")
    plot.hideAxis("bottom")
    plot.setAspectLocked(True)
    return plot
