"""The cranes' paths in the bay/time grid."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import Qt

from portapp.kinds.quay.gangs.manning import without_gang
from portapp.ui.theme import machine_colour
from solvers.quay.figures import CraneFigures
from solvers.quay.model import QuayInstance, QuayPlan

_NEAR = 0.2  # bays
_STYLES = Qt.PenStyle.SolidLine, Qt.PenStyle.DotLine


def part_of(path: NDArray[np.float64], start: float, end: float) -> NDArray[np.float64]:
    """The times and the bays of a path between two times."""
    inner = path[(start < path[:, 0]) & (path[:, 0] < end)]
    return np.vstack([(start, np.interp(start, *path.T)), inner, (end, np.interp(end, *path.T))]).T


def set_parts(curve: pg.PlotCurveItem, parts: Sequence[NDArray[np.float64]]) -> None:
    """Draw parts of paths, with gaps between them."""
    gap = np.full((2, 1), np.nan)
    times, bays = np.hstack([gap, *(each for part in parts for each in (part, gap))])
    curve.setData(bays, times, connect="finite")


class Paths:
    """Where a crane has no gang or no work left its path is dotted, since it then only makes room."""

    def __init__(self, plot: pg.PlotItem) -> None:
        self._plot = plot
        self._curves: list[tuple[pg.PlotCurveItem, pg.PlotCurveItem]] = []  # at work, and idle
        self._making_room: list[tuple[str, NDArray[np.float64]]] = []  # why a crane is idle, and its dotted path

    def show_plan(self, instance: QuayInstance, plan: QuayPlan | None, figures: Sequence[CraneFigures]) -> None:
        """There are no `figures` without a plan."""
        while len(self._curves) < len(figures):
            colour = machine_colour(len(self._curves))
            solid, dots = (pg.mkPen(colour, width=1.5, style=style) for style in _STYLES)
            self._curves.append((pg.PlotCurveItem(pen=solid), pg.PlotCurveItem(pen=dots)))
            for curve in self._curves[-1]:
                curve.setZValue(2)
                self._plot.addItem(curve, ignoreBounds=True)
        for curve in (curve for curves in self._curves[len(figures) :] for curve in curves):
            curve.clear()
        self._making_room = []
        unmanned = without_gang(instance, plan) if plan else {}
        for crane, (working, idle) in zip(figures, self._curves, strict=False):
            path = np.array(plan.paths[crane.id] if plan else (), float)
            gaps = [gap for gap in unmanned[crane.id] if gap[0] < crane.end]
            edges = [0.0, *(time for gap in gaps for time in gap), crane.end]
            dotted = [(f"{crane.id} has no gang", part_of(path, *gap)) for gap in gaps]
            if path[-1, 0] > crane.end:
                dotted.append((f"{crane.id} has no work left", part_of(path, crane.end, path[-1, 0])))
            self._making_room += dotted
            set_parts(working, [part_of(path, *ends) for ends in zip(edges[::2], edges[1::2], strict=True)])
            set_parts(idle, [part for _, part in dotted])

    def explain(self, bay: float, time: float) -> str:
        """The tooltip of a dotted path; empty if none is at that point."""
        for words, (times, bays) in self._making_room:
            if times[0] <= time <= times[-1] and abs(np.interp(time, times, bays) - bay) <= _NEAR:
                return f"{words}, and moves only to make room"
        return ""
