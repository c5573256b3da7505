"""The lanes and columns to scale, with the blocks, the quay cranes and the AGVs at one moment."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Iterator
from operator import attrgetter, itemgetter

import pyqtgraph as pg
from PySide6.QtGui import QColor

from portapp.tables.table import MACHINE
from portapp.ui.charts.canvas import Layer, Pencil, Point, map_plot
from portapp.ui.charts.gantt import COLOURS
from portapp.ui.theme import LIGHT, Theme
from solvers.agv.model import AgvInstance
from solvers.core.steps import Machine, Step, Steps

Heat = tuple[dict[tuple[Point, Point], int], dict[Point, float]]  # passes by stretch, and seconds lost by place
HEAT = "#FDD9A0", "#F16913", "#A50F15"
_HIT_RADIUS = 12  # pixels around an AGV that count as it


class Apron:
    """The terminal from above, with the quay at the top. A view puts `plot` into its layout."""

    def __init__(self) -> None:
        self.plot = map_plot()
        self._instance: AgvInstance | None = None
        self._theme = LIGHT
        self._time = 0.0
        self._routes: set[tuple[Point, Point, bool]] = set()
        self._chosen: Collection[str] = ()
        self._ground = Layer(self.plot, self._draw_ground, cached=True)
        self._traffic = Layer(self.plot, self._draw_traffic)

    def show_plan(self, instance: AgvInstance, steps: Steps, heat: Heat | None, theme: Theme) -> None:
        """Draw a terminal and its steps. With `heat`, congestion is drawn on the paths."""
        self._instance = instance
        self._steps = steps
        self._heat = heat
        self._theme = theme
        layout = instance.layout
        self._lanes = sorted(layout.landside + layout.seaside)
        self._width = layout.x_of(layout.columns)
        self._seaward = 1 if layout.seaside[0] > layout.landside[0] else -1
        self._yard_y, self._quay_y = self._lanes[:: self._seaward][0], self._lanes[:: self._seaward][-1]
        self._margin = self._seaward * max(0.16 * (self._lanes[-1] - self._lanes[0]), 0.035 * self._width)
        self._columns = {job.id: job.column for job, _ in instance.jobs()}
        self.plot.invertY(self._seaward < 0)
        self._ground.update()

    def show_all(self) -> None:
        """Zoom to fit the whole terminal."""
        ys = sorted((self._yard_y - 1.2 * self._margin, self._quay_y + 1.2 * self._margin))
        side = abs(self._margin)
        self.plot.setRange(xRange=(-side, self._width + side), yRange=ys, padding=0)

    def set_time(self, seconds: float) -> None:
        """Put the AGVs and cranes where they are at this time."""
        self._time = seconds
        self._traffic.update()

    def highlight(self, ids: Collection[str]) -> None:
        """Draw the routes of these jobs and AGVs."""
        self._chosen = ids
        self._routes = set()
        for (group, name), steps in self._steps.items() if ids else ():
            agv_chosen = MACHINE + name in ids
            moves = (
                step
                for step in steps
                if group == "AGV" and step.origin != step.target and (agv_chosen or step.job in ids)
            )
            self._routes |= {(step.origin, step.target, step.activity == "drive loaded") for step in moves}
        self._ground.update()

    def step_near(self, point: Point) -> tuple[Machine, Step] | None:
        """The AGV within a few pixels of a point, and the step that it is in."""
        found = [(math.dist(point, place), ("AGV", name), step) for name, place, step in self.agvs()]
        nearest = min(found, default=None)
        return nearest[1:] if nearest and nearest[0] <= _HIT_RADIUS * self.plot.vb.viewPixelSize()[0] else None

    def agvs(self) -> Iterator[tuple[str, Point, Step]]:
        """Each AGV that is on the paths now, with its place and its step."""
        for agv in self._instance.agvs if self._instance else ():
            steps = self._steps["AGV", agv.id]
            if index := bisect_right(steps, self._time, key=attrgetter("start")):
                step = steps[index - 1]
                share = min(1, (self._time - step.start) / (step.end - step.start or 1))
                (x0, y0), (x1, y1) = step.origin, step.target
                yield agv.id, (x0 + share * (x1 - x0), y0 + share * (y1 - y0)), step
            elif agv.at:
                yield agv.id, agv.at, Step(0, 0, "idle", "", "stands by", agv.at, agv.at)

    def _draw_ground(self, pencil: Pencil) -> None:
        if not self._instance:
            return
        layout = self._instance.layout
        theme = self._theme
        margin = self._margin
        half = layout.column_spacing / 2
        pencil.box((-half, self._quay_y + 0.3 * margin), (self._width + half, self._quay_y + 0.4 * margin), theme.faint)
        for column in range(1, layout.columns + 1):
            pencil.line((layout.x_of(column), self._yard_y), (layout.x_of(column), self._quay_y), theme.rule)
        for y in self._lanes:
            pencil.line((0, y), (self._width, y), theme.rule, 2)
        for block in self._instance.blocks:
            left, right = map(layout.x_of, block.columns)
            pencil.box(
                (left - half, self._yard_y - 0.3 * margin),
                (right + half, self._yard_y - 1.1 * margin),
                theme.panel,
                theme.faint,
            )
            pencil.text(
                ((left + right) / 2, self._yard_y - 0.7 * margin),
                block.id[:12],
                theme.ink,
                max_width=right - left + 2 * half,
            )
            for column in range(block.columns[0], block.columns[1] + 1):
                for y in layout.landside:
                    pencil.marker((layout.x_of(column), y), (3, 3), theme.faint)
        if self._heat:
            self._draw_heat(pencil, *self._heat)
        for origin, target, loaded in self._routes:
            pencil.line(
                origin, target, COLOURS["drive loaded"] if loaded else theme.accent, 3 if loaded else 2, not loaded
            )

    def _draw_heat(self, pencil: Pencil, passes: dict[tuple[Point, Point], int], delays: dict[Point, float]) -> None:
        most, longest = max(passes.values(), default=1), max(delays.values(), default=1)
        shades = [pg.ColorMap([0, 0.5, 1], HEAT).mapToQColor(step / 15) for step in range(16)]
        for stretch, count in sorted(passes.items(), key=itemgetter(1)):
            pencil.line(*stretch, shades[round(15 * count / most)], 1.5 + 3.5 * count / most)
        fill = QColor(COLOURS["conflict"])
        fill.setAlpha(170)
        for place, seconds in delays.items():
            pencil.circle(place, 1 + 9 * math.sqrt(seconds / longest), fill)

    def _draw_traffic(self, pencil: Pencil) -> None:
        self._draw_cranes(pencil)
        self._draw_agvs(pencil)

    def _draw_cranes(self, pencil: Pencil) -> None:
        if not self._instance:
            return
        theme = self._theme
        margin = self._margin
        time = self._time
        for crane in (crane for crane in self._instance.quay_cranes if crane.jobs):
            steps = self._steps["quay crane", crane.id]
            step = steps[max(bisect_right(steps, time, key=attrgetter("start")) - 1, 0)] if steps else None
            x = self._instance.layout.x_of(self._columns[step.job] if step else crane.jobs[0].column)
            colour = COLOURS[step.activity] if step and time < step.end else theme.faint
            pencil.line(
                (x, min(self._instance.layout.seaside, key=lambda y: y * margin)),
                (x, self._quay_y + 0.5 * margin),
                colour,
                2,
            )
            pencil.text(
                (x, self._quay_y + 0.8 * margin),
                crane.id[:10],
                "black" if colour != COLOURS["work"] else "white",
                fill=colour,
            )

    def _draw_agvs(self, pencil: Pencil) -> None:
        theme = self._theme
        time = self._time
        size = max(7.0, min(24, 5 * pencil.scale))
        show_names = pencil.scale > 1.2
        standing = Counter[Point]()
        labelled: set[tuple[Point, str]] = set()
        for name, point, step in sorted(self.agvs(), key=lambda found: found[2].activity != "work"):
            # Those that share a point line up beside it, and a cause that they share is written once.
            gap = max(1.7 * size, 24 if show_names else 0) / pencil.scale
            place = point[0] + gap * standing[point], point[1]
            finished = time >= step.end
            if finished or step.origin == step.target:
                standing[point] += 1
            chosen = MACHINE + name in self._chosen or step.job in self._chosen
            wait_colour = None if finished or step.activity not in ("wait", "conflict") else COLOURS[step.activity]
            shape = (0.6 * size, 1.4 * size) if step.origin[1] != step.target[1] else (1.4 * size, 0.6 * size)
            fill = COLOURS["drive loaded"] if step.loaded and not finished else theme.paper
            pencil.marker(place, shape, fill, wait_colour or theme.ink, 3 if wait_colour or chosen else 1)
            if show_names or chosen:
                pencil.text(place, name[:8], theme.ink, offset_y=-0.7 * size - 6, fill=theme.paper)
            if (
                wait_colour
                and (show_names or chosen or step.activity == "conflict")
                and (point, step.cause) not in labelled
            ):
                above = sum(label_point == point for label_point, _ in labelled)
                pencil.text(place, step.cause, "black", offset_y=0.3 * size + 9 + 13 * above, fill=wait_colour)
                labelled.add((point, step.cause))
