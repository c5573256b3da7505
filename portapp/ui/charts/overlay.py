"""The base of plot items that paint over the whole view."""

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from typing_extensions import override


class Overlay(pg.GraphicsObject):
    """Its bounds follow the view, at any zoom."""

    @override
    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    @override
    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()
