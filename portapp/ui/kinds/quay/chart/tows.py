"""The tows of broken cranes in the bay/time grid."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from portapp.reporting.wording import moment
from portapp.ui.kinds.quay.chart.paths import part_of, set_parts
from portapp.ui.theme import Theme, machine_colour
from solvers.quay.model import QuayInstance, QuayPlan

_SIGN = 12  # pixels
_NEAR = 0.25  # bays


class Tows:
    """A tow is a broad dashed stretch of the crane's path, with a diamond where the crane is left."""

    def __init__(self, plot: pg.PlotItem) -> None:
        self._plot = plot
        self._line, self._signs = pg.PlotCurveItem(), pg.ScatterPlotItem(symbol="d", size=_SIGN)
        for z, item in enumerate((self._line, self._signs), 13):
            item.setZValue(z)
            plot.addItem(item, ignoreBounds=True)

    def show_plan(self, instance: QuayInstance, plan: QuayPlan | None, theme: Theme, for_print: bool) -> None:
        """A tow that is due after the plan's end is left out."""
        self._instance = instance
        finish = max((piece.end for piece in plan.work), default=0) if plan else 0
        self.shown = [
            (k, tow, part_of(np.array(plan.paths[crane.id], float), tow.start, tow.end))
            for k, crane in enumerate(instance.cranes)
            for tow in crane.tows
            if plan and tow.start < finish
        ]
        self._line.setPen(pg.mkPen(theme.ink, width=2.5, style=Qt.PenStyle.DashLine))
        set_parts(self._line, [part for _, _, part in self.shown])
        self._signs.setExportMode(for_print)
        self._signs.setData(
            x=[tow.bay for _, tow, _ in self.shown],
            y=[tow.end for _, tow, _ in self.shown],
            brush=[pg.mkBrush(machine_colour(k)) for k, _, _ in self.shown],
            pen=pg.mkPen(theme.ink, width=1.5),
        )

    def explain(self, bay: float, time: float) -> str:
        """The tooltip of a tow; empty if none is at that point."""
        instance = self._instance
        slack = _SIGN / 2 * self._plot.vb.viewPixelSize()[1]  # a drive of some minutes is a level line
        for k, tow, (times, bays) in self.shown:
            near = part_of(np.column_stack([times, bays]), time - slack, time + slack)[1]
            if tow.start - slack <= time <= tow.end + slack and near.min() - _NEAR <= bay <= near.max() + _NEAR:
                start, end = (moment(instance.clock, each) for each in (tow.start, tow.end))
                where = f"{instance.cranes[k].id} is towed to bay {instance.bay_name(tow.bay)}"
                return f"{where}\nIt may be moved from {start}, and is there by {end}"
        return ""
