"""How a forecast's runs are spread over the time of their finish."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from portapp.reporting.spread import Spread
from portapp.ui.charts.axes import TimeAxis, colour_axes, plain_plot
from portapp.ui.theme import LIGHT, Theme
from portapp.ui.widgets import tip

_FARTHEST = 1  # widths of the spread; a sailing time beyond that would squeeze it
_HEADROOM = 1.25  # for the lines' names
_MARKS = {"plan": 0.92, "half": 0.56, "9 in 10": 0.38, "sails": 0.74}  # each name's own height, so that none collide
_TIP = (
    "How many runs end at each time: filled if the plan is kept, and as a line if it is replanned. "
    "The last bar also has the few runs that end later still."
)


class SpreadChart(pg.PlotWidget):
    """A histogram, with lines at the planned finish, at two quantiles and at the sailing time."""

    def __init__(self) -> None:
        super().__init__(plotItem=plain_plot(axisItems={"bottom": TimeAxis("bottom", pixels_per_tick=60)}))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMouseEnabled(False, False)
        self.setToolTip(tip(_TIP))
        self.setAccessibleName("Spread of the finish")
        self.hideAxis("left")
        self.kept, self.replanned = pg.PlotCurveItem(fillLevel=0), pg.PlotCurveItem()
        self.marks = {
            name: pg.InfiniteLine(angle=90, label=name, labelOpts={"position": height, "anchors": [(0, 0.5)] * 2})
            for name, height in _MARKS.items()
        }
        self._legend = pg.TextItem("━ replanned", anchor=(1, 1))
        font = self.font()
        font.setPointSizeF(0.85 * font.pointSizeF())
        for text in (self._legend, *(line.label for line in self.marks.values())):
            text.setFont(font)
        for item in (self.kept, self.replanned, self._legend, *self.marks.values()):
            self.addItem(item, ignoreBounds=True)
        self.set_theme(LIGHT)
        self.show_spread(None)

    def set_theme(self, theme: Theme) -> None:
        """Recolour the chart."""
        self.setBackground(theme.paper)
        colour_axes(self.plotItem, theme)
        self.kept.setPen(None)
        self.kept.setBrush(QColor(theme.soft))
        self.replanned.setPen(pg.mkPen(theme.accent, width=2))
        self._legend.setColor(theme.accent)
        for name, line in self.marks.items():
            colour = theme.alarm if name == "sails" else theme.ink
            line.setPen(
                pg.mkPen(colour, style=Qt.PenStyle.SolidLine if name in ("plan", "sails") else Qt.PenStyle.DotLine)
            )
            line.label.setColor(colour)

    def show_spread(self, spread: Spread | None) -> None:
        """None empties the chart."""
        for item in (self.kept, self.replanned, self._legend, *self.marks.values()):
            item.hide()
        self.getAxis("bottom").setStyle(showValues=spread is not None)
        if spread is None:
            return
        for curve, counts in ((self.kept, spread.kept), (self.replanned, spread.replanned)):
            if counts:
                curve.setData(np.repeat(spread.edges, 2), np.array([0, *np.repeat(counts, 2), 0], float))
                curve.show()
        low, high = min(spread.edges[0], spread.planned), max(spread.edges[-1], spread.planned)
        room = _FARTHEST * (high - low)
        due = spread.due if spread.due is not None and low - room <= spread.due <= high + room else None
        for line, time in zip(self.marks.values(), (spread.planned, spread.p50, spread.p90, due), strict=True):
            if time is not None:
                line.setPos(time)
                line.show()
                low, high = min(low, time), max(high, time)
        top = max([*spread.kept, *spread.replanned])
        self._legend.setVisible(bool(spread.replanned))
        self.getAxis("bottom").set_start(spread.clock)
        margin = 0.04 * (high - low)  # and more at the right, where the lines have their names
        self._legend.setPos(high + 3 * margin, 0.1 * top)
        self.setRange(xRange=(low - margin, high + 3 * margin), yRange=(0, _HEADROOM * top), padding=0)
