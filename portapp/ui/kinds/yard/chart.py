"""Each crane's position over time, with its grips and where it was held up."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection

import numpy as np
import pyqtgraph as pg

from portapp.ui.charts.axes import NamedAxis, TimeAxis, colour_axes, plain_plot
from portapp.ui.charts.canvas import Layer, Pencil
from portapp.ui.charts.gantt import COLOURS, TimeZoom
from portapp.ui.kinds.yard.block import MARGIN
from portapp.ui.kinds.yard.scene import Scene
from portapp.ui.theme import LIGHT, Theme, machine_colour
from solvers.core.steps import Machine, Step, Steps
from solvers.yard.figures import NOTICEABLE
from solvers.yard.model import YardInstance

PAGE = 1800  # seconds in view while the chart follows the playback
_MOST_STEPS = 3000  # that can be told apart
_MOST_POINTS = 4000


class PositionChart:
    """Time runs across, and the block's length upward. A view puts `plot` into its layout."""

    def __init__(self) -> None:
        axes = {"left": NamedAxis("left"), "bottom": TimeAxis("bottom", pixels_per_tick=80)}
        self.plot = plain_plot(viewBox=TimeZoom(enableMenu=False), axisItems=axes)
        self.plot.setMouseEnabled(x=True, y=False)
        self.plot.getAxis("left").setWidth(60)
        self._theme = LIGHT
        self._tracks: list[np.ndarray] = []
        self._steps: Steps = {}
        self._chosen: Collection[str] = ()
        self._curves = [pg.PlotCurveItem(pen=pg.mkPen(machine_colour(k))) for k in range(4)]
        self._now = pg.InfiniteLine(angle=90)
        for item in (*self._curves, self._now):
            self.plot.addItem(item, ignoreBounds=True)
        self._marks = Layer(self.plot, self._draw_marks, cached=True)
        self.plot.vb.sigXRangeChanged.connect(self._draw_visible_curves)

    def show_scene(self, instance: YardInstance, scene: Scene, steps: Steps, theme: Theme) -> None:
        """Draw a run. `steps` has the cranes in the order of the scene's tracks."""
        block = instance.block
        self._tracks = scene.tracks
        self._steps = steps
        self._theme = theme
        self.end = max((crane_steps[-1].end for crane_steps in steps.values() if crane_steps), default=1)
        bays = {round(block.place_of(bay, 1, 20)[0]): f"bay {bay}" for bay in range(10, block.bays - 3, 10)}
        colour_axes(self.plot, theme)
        self.plot.getAxis("left").set_names({0: "water", **bays, round(block.length): "land"})
        self.plot.getAxis("bottom").set_start(instance.clock)
        self.plot.getAxis("bottom").setStyle(showValues=bool(steps))
        self.plot.setLimits(xMin=0, xMax=self.end, minXRange=min(self.end, 30))
        self.plot.setYRange(-MARGIN, block.length + MARGIN, padding=0)
        self._now.setPen(pg.mkPen(theme.ink, width=1.5))
        self._draw_visible_curves()

    def set_time(self, seconds: float, follow: bool) -> None:
        """Move the line that marks the playback time. With `follow`, scroll when it leaves the view."""
        self._now.setPos(seconds)
        low, high = self.plot.viewRange()[0]
        if follow and not low <= seconds <= high:
            self.show_page(seconds)

    def show_page(self, seconds: float) -> None:
        """Show `PAGE` seconds, from shortly before this time."""
        start = max(0, min(seconds - PAGE / 10, self.end - PAGE))
        self.plot.setXRange(start, min(start + PAGE, self.end), padding=0)

    def highlight(self, ids: Collection[str]) -> None:
        """Draw these jobs' grips in bold."""
        self._chosen = ids
        self._marks.update()

    def step_at(self, time: float, x: float) -> tuple[Machine, Step] | None:
        """The crane that is nearest to `x` at this time, and the step that it is in."""
        found = []
        for track, (machine, crane_steps) in zip(self._tracks, self._steps.items(), strict=True):
            index = bisect_right(crane_steps, time, key=lambda step: step.start) - 1
            if index >= 0 and time <= crane_steps[index].end:
                found.append((abs(np.interp(time, track[0], track[1]) - x), machine, crane_steps[index]))
        return min(found)[1:] if found else None

    def _draw_visible_curves(self) -> None:
        for k, curve in enumerate(self._curves):
            times, xs, _ = self._tracks[k] if k < len(self._tracks) else np.zeros((3, 0))
            first, last = np.searchsorted(times, self.plot.viewRange()[0])
            part = slice(max(first - 1, 0), last + 1, 1 + (last - first) // _MOST_POINTS)
            curve.setData(times[part], xs[part])
        self._marks.update()

    def _draw_marks(self, pencil: Pencil) -> None:
        low, high = self.plot.viewRange()[0]
        for k, (track, crane_steps) in enumerate(zip(self._tracks, self._steps.values(), strict=True)):
            first = bisect_left(crane_steps, low, key=lambda step: step.end)
            last = bisect_right(crane_steps, high, key=lambda step: step.start)
            shown = crane_steps[first:last]
            for step in shown if len(shown) <= _MOST_STEPS else ():
                if step.activity == "work":
                    colour = self._theme.ink if step.job in self._chosen else machine_colour(k)
                    pencil.line(
                        (step.start, step.origin[0]),
                        (step.end, step.origin[0]),
                        colour,
                        7 if step.job in self._chosen else 4,
                    )
                elif step.activity == "conflict" and step.end - step.start > NOTICEABLE:
                    place = step.start, float(np.interp(step.start, track[0], track[1]))
                    pencil.circle(
                        place, min(8, 2 + (step.end - step.start) ** 0.5 / 2), COLOURS["conflict"], self._theme.ink
                    )
