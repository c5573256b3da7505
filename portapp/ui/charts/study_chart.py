"""A study's means with their confidence intervals: the first key along the axis, and a line for each of the second."""

import html
from collections.abc import Mapping, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from portapp.reporting import wording
from portapp.studies.table import Estimate
from portapp.ui import theme
from portapp.ui.charts.axes import NamedAxis, TimeAxis, colour_axes, plain_plot

_SYMBOLS = "o", "s", "t", "d", "star"  # so that colour is not the only cue


class _FigureAxis(TimeAxis):
    figure = ""

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if wording.figure(self.figure, 3600) == wording.duration(3600) and high - low > 10:
            return super().tickValues(low, high, size)
        return pg.AxisItem.tickValues(self, low, high, 2 * size)[:1]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [wording.figure(self.figure, value) if value >= 0 else "" for value in values]


class StudyChart(pg.PlotWidget):
    """Drawn anew for each run that comes in."""

    def __init__(self) -> None:
        super().__init__(
            plotItem=plain_plot(axisItems={"left": _FigureAxis("left", 50), "bottom": NamedAxis("bottom")})
        )
        self._theme = theme.current()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMouseEnabled(False, False)
        self.setBackground(self._theme.paper)
        colour_axes(self.plotItem, self._theme)
        self.getAxis("left").setWidth(90)
        self.getAxis("left").setStyle(maxTickLevel=0, showValues=False)
        self.showGrid(y=True, alpha=0.5)

    def show_estimates(
        self,
        varied: Mapping[str, Sequence[str]],
        figure: str,
        found: Mapping[tuple[str, ...], Estimate],
        titles: Mapping[str, str],
    ) -> None:
        """Draw one figure. `titles` has the words for values that are not plain by themselves."""
        (key, steps), *others = varied.items()
        lines, legend = [(value,) for value in others[0][1]] if others else [()], []
        self.clear()
        self.getAxis("left").figure = figure
        self.getAxis("left").setStyle(showValues=bool(found))
        self.getAxis("bottom").set_names({x: titles.get(value, value)[:14] for x, value in enumerate(steps)})
        self.setLabel("bottom", html.escape(key), color=self._theme.faint)
        for index, line in enumerate(lines):
            colour, shift = theme.machine_colour(index), 0.12 * (index - (len(lines) - 1) / 2) / len(lines)
            points = [(x + shift, *found[value, *line][:2]) for x, value in enumerate(steps) if (value, *line) in found]
            x, mean, margin = np.array(points, float).reshape(-1, 3).T
            self.addItem(pg.ErrorBarItem(x=x, y=mean, height=2 * margin, beam=0.015 * len(steps), pen=pg.mkPen(colour)))
            self.plot(
                x,
                mean,
                pen=pg.mkPen(colour, width=2),
                symbol=_SYMBOLS[index % 5],
                symbolBrush=colour,
                symbolPen=None,
                symbolSize=9,
                antialias=True,
            )
            sign = f'<span style="color: {colour.name()}">{"●■▼◆★"[index % 5]}</span>'
            legend += [f"{sign} {html.escape(titles.get(value, value))}" for value in line]
        title = f"{html.escape(wording.figure_title(figure))}, with 95% confidence intervals"
        self.setTitle(" &nbsp; ".join([title, *legend[:8]]), color=self._theme.ink, size="9pt")
        low = min((estimate.mean - estimate.margin for estimate in found.values()), default=0)
        high = max((estimate.mean + estimate.margin for estimate in found.values()), default=1)
        room = max(0.08 * (high - low), 0.01 * abs(high), 1e-4)
        self.setRange(xRange=(-0.5, len(steps) - 0.5), yRange=(max(low, 0) - room, high + room), padding=0)
