"""How the best plan and the proven bound close in on each other."""

from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt
from typing_extensions import override

from portapp.ui.charts.axes import TimeAxis, colour_axes, plain_plot
from portapp.ui.theme import Theme
from solvers.core.result import ProgressRow


class _SecondsAxis(pg.AxisItem):
    @override
    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [f"{value:g} s" for value in values]


class ConvergenceChart(pg.PlotWidget):
    """Two step curves over the seconds of solving: the best plan's length, and the bound."""

    def __init__(self) -> None:
        axes = {"left": TimeAxis("left", pixels_per_tick=18), "bottom": _SecondsAxis("bottom")}
        super().__init__(plotItem=plain_plot(axisItems=axes))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMouseEnabled(False, False)
        self.setToolTip("The best plan's length, and the bound that no plan can beat, by seconds of solving")
        self.getAxis("bottom").enableAutoSIPrefix(False)
        self.getAxis("bottom").setStyle(maxTickLevel=0)
        self.best, self.bound = (pg.PlotCurveItem(stepMode="right", antialias=True) for _ in range(2))
        self.addItem(self.bound)
        self.addItem(self.best)

    def set_theme(self, theme: Theme) -> None:
        """Recolour the chart, its curves and its legend."""
        self.setBackground(theme.paper)
        colour_axes(self.plotItem, theme)
        self.best.setPen(pg.mkPen(theme.accent, width=2))
        self.bound.setPen(pg.mkPen(theme.faint, width=1, style=Qt.PenStyle.DashLine))
        title = f'<span style="color: {theme.accent}">━ best plan</span> &nbsp; ╌ bound'
        self.setTitle(title, size="8pt", color=theme.faint)

    def show_rows(self, rows: Sequence[ProgressRow], until: float) -> None:
        """Draw a solve's progress, with the last values carried on to `until` seconds."""
        rows = [*rows, (until, *rows[-1][1:])] if rows else []
        bounds = [(seconds, bound) for seconds, _, bound in rows if bound is not None]
        self.best.setData([row[0] for row in rows], [row[1] for row in rows])
        self.bound.setData([seconds for seconds, _ in bounds], [bound for _, bound in bounds])
        for side in ("left", "bottom"):
            self.getAxis(side).setStyle(showValues=bool(rows))
        if rows:
            low, high = min([rows[-1][1], *(bound for _, bound in bounds)]), rows[0][1]
            padding = max(0.12 * (high - low), 0.003 * high, 1)
            self.setRange(xRange=(0, max(until, 1e-3)), yRange=(low - padding, high + padding), padding=0.02)
