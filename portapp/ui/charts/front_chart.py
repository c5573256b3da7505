"""Finish time against energy: a dot for each plan, to click on."""

from collections.abc import Collection, Sequence

import pyqtgraph as pg
from pyqtgraph.GraphicsScene.mouseEvents import MouseClickEvent
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor
from typing_extensions import override

from portapp.reporting.wording import duration, kwh
from portapp.ui.charts.axes import TimeAxis, colour_axes, plain_plot
from portapp.ui.charts.captions import Caption, Captions
from portapp.ui.theme import LIGHT, Theme
from solvers.core.front_choice import Points, marks


def _caption(point: tuple[float, float], name: str, colour: QColor) -> Caption:
    """Each on the side where a front has no other points."""
    flag = Qt.AlignmentFlag
    text, align = {
        "leanest": (f"{name}\n", flag.AlignHCenter | flag.AlignBottom),
        "knee": (f"\n{name}", flag.AlignHCenter | flag.AlignTop),
    }.get(name, (f"    {name}", flag.AlignLeft | flag.AlignVCenter))
    return Caption(QRectF(*point, 0, 0), text, colour, align)


class _EnergyAxis(pg.AxisItem):
    @override
    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [f"{value:,.10g} kWh" for value in values]


class FrontChart(pg.PlotWidget):
    """A front as dots joined by steps. A click emits `picked` with the index of the nearest plan."""

    picked = Signal(int)

    def __init__(self) -> None:
        axes = {"left": _EnergyAxis("left"), "bottom": TimeAxis("bottom", pixels_per_tick=70)}
        super().__init__(plotItem=plain_plot(axisItems=axes))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.getAxis("left").setStyle(maxTickLevel=0)
        self.getAxis("left").setTickDensity(1.3)
        self._theme = LIGHT
        self._shown: tuple[Points, int, Collection[int]] = ([], 0, ())
        self._steps = pg.PlotCurveItem(stepMode="right")
        self.dots = pg.ScatterPlotItem(
            hoverable=True, tip=lambda x, y, data: f"Plan {data + 1}: {duration(x)}, {kwh(y)}"
        )
        self._captions = Captions()
        for item in (self._steps, self.dots, self._captions):
            self.addItem(item, ignoreBounds=True)
        self.dots.sigClicked.connect(self._click)

    def set_theme(self, theme: Theme) -> None:
        """Recolour the chart, and redraw the points on show."""
        self._theme = theme
        self.setBackground(theme.paper)
        colour_axes(self.plotItem, theme)
        self._steps.setPen(theme.rule)
        self._draw(*self._shown)

    def show_points(self, points: Points, chosen: int, kept: Collection[int]) -> None:
        """Points that are not `kept` are hollow."""
        if (points, chosen, kept) == self._shown:
            return
        if points and points != self._shown[0]:
            (soonest, most), (latest, least) = points[0], points[-1]
            width = (latest - soonest) or 0.2 * soonest
            height = (most - least) or 0.02 * most or 1
            times = soonest - 0.05 * width, latest + 0.12 * width
            energies = least - 0.12 * height, most + 0.15 * height
            self.setLimits(xMin=times[0], xMax=times[1], yMin=energies[0], yMax=energies[1])
            self.setRange(xRange=times, yRange=energies, padding=0)
        self._shown = points, chosen, kept
        self._draw(*self._shown)

    def _draw(self, points: Points, chosen: int, kept: Collection[int]) -> None:
        theme = self._theme
        names = marks(points)
        self._steps.setData([time for time, _ in points], [energy for _, energy in points])
        spots = [
            {
                "pos": point,
                "data": index,
                "symbol": "d" if names[index] else "o",
                "size": (12 if names[index] else 8) + (5 if index == chosen else 0),
                "brush": theme.accent if index in kept else theme.paper,
                "pen": pg.mkPen(theme.ink, width=2) if index == chosen else pg.mkPen(theme.accent),
            }
            for index, point in enumerate(points)
        ]
        self.dots.setData(spots=spots)
        named = [(point, name) for point, name in zip(points, names, strict=True) if name]
        self._captions.set_captions([_caption(point, name, QColor(theme.ink)) for point, name in named])

    def _click(self, _: object, spots: Sequence[pg.SpotItem], event: MouseClickEvent) -> None:
        pixel_x, pixel_y = self.getViewBox().viewPixelSize()
        click = event.pos()

        def squared_pixels(spot: pg.SpotItem) -> float:
            return ((spot.pos().x() - click.x()) / pixel_x) ** 2 + ((spot.pos().y() - click.y()) / pixel_y) ** 2

        nearest = min(spots, key=squared_pixels)
        self.picked.emit(nearest.data())
