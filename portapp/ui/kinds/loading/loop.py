"""The loop from above, not to scale: stacks along the top, quay cranes along the bottom, AGVs going round."""

from collections import Counter

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor

from portapp.ui.charts.axes import plain_plot
from portapp.ui.charts.captions import Caption, Captions
from portapp.ui.charts.gantt import COLOURS
from portapp.ui.theme import LIGHT
from solvers.core.steps import Machine, Step
from solvers.loading.model import LoadingInstance, LoadingPlan

# The corners, by the share of the way round from the common point.
_SHARES = 0, 0.03, 0.47, 0.53, 0.97, 1
_X = 0, 0, 1, 1, 0, 0
_Y = 0.5, 1, 1, 0, 0, 0.5
_FLAG = Qt.AlignmentFlag
_QUEUE_GAP = 0.008


class Loop:
    """The animation of a loading. A view puts `plot` into its layout."""

    def __init__(self) -> None:
        self.plot = plain_plot()
        self.plot.hideAxis("left")
        self.plot.hideAxis("bottom")
        self.plot.setMouseEnabled(False, False)
        self.plot.setRange(xRange=(-0.1, 1.03), yRange=(-0.75, 1.75), padding=0)
        self.theme = LIGHT
        self._road = pg.PlotCurveItem(np.array(_X), np.array(_Y))
        self._captions = Captions(scale=0.8)
        self._machines = pg.ScatterPlotItem(symbol="s", size=11)
        self.agvs = pg.ScatterPlotItem(size=10)
        for item in (self._road, self._machines, self.agvs, self._captions):
            self.plot.addItem(item, ignoreBounds=True)

    def show_plan(self, instance: LoadingInstance, plan: LoadingPlan | None, steps: dict[Machine, list[Step]]) -> None:
        """Place the ASCs and cranes round the loop by their drive times, and take in the AGVs' trips."""
        ascs = sorted(instance.ascs, key=lambda asc: asc.from_point)
        cranes = sorted(instance.quay_cranes, key=lambda crane: -crane.to_point)
        share_of: dict[Machine, float] = {
            ("ASC", asc.id): 0.03 + 0.44 * (i + 0.5) / len(ascs) for i, asc in enumerate(ascs)
        }
        share_of |= {("quay crane", crane.id): 0.53 + 0.44 * (i + 0.5) / len(cranes) for i, crane in enumerate(cranes)}
        self._places = [
            (float(np.interp(share, _SHARES, _X)), 1.25 if share < 0.5 else -0.25) for share in share_of.values()
        ]
        self._steps = [
            (np.array([step.start for step in steps.get(machine, [])]), steps.get(machine, [])) for machine in share_of
        ]
        # For each trip: six moments, and how far round the AGV is at each.
        from_point = {asc.id: asc.from_point for asc in ascs}
        rows = []
        for (job, crane), trip in zip(instance.jobs(), plan.jobs, strict=True) if plan else ():
            stack, quay = share_of["ASC", job.asc], share_of["quay crane", crane.id]
            times = trip.dispatch, trip.dispatch + from_point[job.asc], trip.handover, trip.handover + job.drive_time
            rows.append(((*times, trip.lift, trip.lift + crane.to_point), (0, stack, stack, quay, quay, 1)))
        self._trips = np.array(rows, float).reshape(-1, 2, 6)
        self._road.setPen(pg.mkPen(self.theme.rule, width=6))
        ink = QColor(self.theme.faint)
        captions = [Caption(QRectF(-0.015, 0.5, 0, 0), "common\npoint", ink, _FLAG.AlignRight | _FLAG.AlignVCenter)]
        for (group, name), (x, y) in zip(share_of, self._places, strict=True):
            width = 1 / (len(ascs) if group == "ASC" else len(cranes))
            captions.append(Caption(QRectF(x - width / 2, y + (0.3 if y > 0 else -0.3), width, 0), name, ink))
        self._captions.set_captions(captions)

    def set_time(self, seconds: float) -> None:
        """Move the AGVs to this time, and colour each ASC and crane by what it is doing."""
        theme = self.theme
        colours = []
        for starts, steps in self._steps:
            index = int(np.searchsorted(starts, seconds, "right")) - 1
            colours.append(COLOURS[steps[index].activity] if index >= 0 and seconds < steps[index].end else theme.rule)
        brushes = {colour: pg.mkBrush(colour) for colour in {*colours, theme.paper, COLOURS["drive loaded"]}}
        self._machines.setData(pos=self._places, brush=[brushes[colour] for colour in colours], pen=None)
        under_way = self._trips[(self._trips[:, 0, 0] <= seconds) & (seconds < self._trips[:, 0, 5])]
        queued = Counter[float]()
        agv_shares = []
        fills = []
        for times, shares in under_way[np.argsort(under_way[:, 0, 4])]:
            share = float(np.interp(seconds, times, shares))
            agv_shares.append(max(0, share - _QUEUE_GAP * queued[share]))  # AGVs that wait in one place line up
            queued[share] += 1
            fills.append(brushes[COLOURS["drive loaded"] if times[2] <= seconds < times[4] else theme.paper])
        self.agvs.setData(
            np.interp(agv_shares, _SHARES, _X), np.interp(agv_shares, _SHARES, _Y), brush=fills, pen=pg.mkPen(theme.ink)
        )
