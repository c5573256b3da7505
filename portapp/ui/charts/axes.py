"""Axes in a planner's units, and the look of a chart."""

import math
from collections.abc import Sequence
from datetime import datetime

import pyqtgraph as pg
from typing_extensions import override

from portapp.reporting.wording import clock_time, number
from portapp.ui.theme import Theme

_STEPS = (1, 2, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400)


class TimeAxis(pg.AxisItem):
    """Clock times if the work has a start, and else the time since it began."""

    def __init__(self, side: str, pixels_per_tick: int = 34) -> None:
        super().__init__(side)
        self._start: datetime | None = None
        self._pixels = pixels_per_tick

    def set_start(self, start: datetime | None) -> None:
        """Set the clock time of second 0, or None to show the time since the start."""
        self._start = start
        self.picture = None  # pyqtgraph's cached drawing
        self.update()

    @override
    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        least = (high - low) * self._pixels / max(size, 1)
        step = next((step for step in _STEPS if step >= least), 86400 * math.ceil(least / 86400))
        # Ticks fall on full hours of the clock, not of the work.
        shift = self._start.hour * 3600 + self._start.minute * 60 + self._start.second if self._start else 0
        first, last = math.ceil((max(low, 0) + shift) / step), math.floor((high + shift) / step)
        return [(step, [n * step - shift for n in range(first, last + 1)])]

    @override
    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self._start:
            times = [clock_time(self._start, value) for value in values]
            pattern = "%H:%M:%S" if spacing < 60 else "%H:%M"
            days = [i == 0 or time.date() != times[i - 1].date() for i, time in enumerate(times)]
            return [time.strftime(f"%a {pattern}" if day else pattern) for time, day in zip(times, days, strict=True)]
        if max(values, default=0) < 120 or spacing < 60:
            return [f"{number(value)} s" for value in values]
        if max(values) < 7200:
            return [f"{value / 60:.0f} min" for value in values]
        return [
            f"{value // 3600:.0f} h" + (f" {value % 3600 / 60:02.0f}" if spacing < 3600 else "") for value in values
        ]


class NamedAxis(pg.AxisItem):
    """A name at each whole position, thinned out where they would touch."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self._names: dict[int, str] = {}

    def set_names(self, names: dict[int, str]) -> None:
        """Set the names by position. Where they would touch, the earlier entry is shown."""
        self._names = names
        self.picture = None  # pyqtgraph's cached drawing
        self.update()

    @override
    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        width = 8 * max(map(len, self._names.values()), default=1) + 6
        low, high = sorted((low, high))
        step = max(1, math.ceil((high - low) * (13 if self.orientation == "left" else width) / max(size, 1)))
        shown: list[float] = []
        for position in self._names:
            if not shown or abs(position - shown[-1]) >= step:
                shown.append(position)
        return [(step, [position for position in shown if low <= position <= high])]

    @override
    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [self._names[int(value)] for value in values]


def plain_plot(**options: object) -> pg.PlotItem:
    """A plot without pyqtgraph's context menu and auto-range button."""
    plot = pg.PlotItem(enableMenu=False, **options)
    plot.hideButtons()
    return plot


def colour_axes(plot: pg.PlotItem, theme: Theme) -> None:
    """Give a plot's axis lines, ticks and labels the theme's colours."""
    for side in ("left", "bottom", "top"):
        axis = plot.getAxis(side)
        axis.setPen(theme.rule)
        axis.setTickPen(theme.rule)
        axis.setTextPen(theme.faint)
