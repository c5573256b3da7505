"""The block to scale, from above and from the side."""

from collections.abc import Collection

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from portapp.ui.charts.canvas import Layer, Pencil, Point, map_plot
from portapp.ui.kinds.yard.scene import CraneState, Scene
from portapp.ui.theme import LIGHT, Theme, ink_on, machine_colour
from solvers.yard.model import YardInstance
from solvers.yard.parts import ALLOWANCES, LENGTHS

MARGIN = 10  # metres beyond each transfer area
_SIZES = 20, 40  # along the first axis of a scene's heights
_HALF_WIDTH = 1.2  # of a container
_DECK = 1.2  # the height of a vehicle
_GAP = 6  # between the two views


class BlockPicture:
    """The side view stands under the view from above, in one drawing."""

    def __init__(self) -> None:
        self.plot = map_plot()
        self._instance: YardInstance | None = None
        self._theme = LIGHT
        self._time = 0.0
        self._changes = -1
        self._marks: Collection[tuple[Point, Point]] = ()
        self._stacks = Layer(self.plot, self._draw_stacks, cached=True)
        self._machines = Layer(self.plot, self._draw_machines)

    def show_scene(self, instance: YardInstance, scene: Scene, theme: Theme) -> None:
        """Take in a block and its run. It is drawn at the next `set_time`."""
        self._instance = instance
        self._scene = scene
        self._theme = theme
        self._changes = -1
        block = instance.block
        has_two_rails = len({crane.rail for crane in instance.cranes}) > 1
        self._lane = instance.passing_lane if has_two_rails else None
        self._y_range = min(0, self._lane or 0) - 2, max(block.width, self._lane or 0) + 2
        self._ground = self._y_range[0] - _GAP - block.travel_height - 6
        shades = pg.ColorMap([0, 1], [theme.rule, theme.strong])
        self.shades = [shades.mapToQColor(tier / max(1, block.tiers - 1)) for tier in range(block.tiers)]

    def show_all(self) -> None:
        """Zoom to fit both views."""
        assert self._instance
        self.plot.setRange(
            xRange=(-MARGIN, self._instance.block.length + MARGIN),
            yRange=(self._ground - 7, self._y_range[1] + 7),
            padding=0,
        )

    def set_time(self, seconds: float) -> None:
        """Redraw the cranes and vehicles, and the stacks only if they have changed."""
        self._time = seconds
        changes = self._scene.changes_by(seconds)
        if changes != self._changes:
            self._changes = changes
            self._stacks.update()
        self._machines.update()

    def mark(self, moves: Collection[tuple[Point, Point]]) -> None:
        """Draw a dashed line for each move, from its origin to its target."""
        self._marks = moves
        self._machines.update()

    def _draw_stacks(self, pencil: Pencil) -> None:
        if not self._instance:
            return
        block = self._instance.block
        theme = self._theme
        ground = self._ground
        heights = self._scene.heights(self._time)
        pencil.box((block.transfer_gap, 0), (block.length - block.transfer_gap, block.width), None, theme.rule)
        pencil.line((-MARGIN, ground), (block.length + MARGIN, ground), theme.faint)
        if self._lane is not None:
            pencil.line((0, self._lane), (block.length, self._lane), theme.faint, dashed=True)
        for x, y in (lane for carrier in ALLOWANCES for lane in block.lanes_of(carrier)):
            pencil.box((x - 7.5, y - 1.6), (x + 7.5, y + 1.6), theme.panel, theme.rule)
        for x, words in ((2, "waterside"), (block.length - 2, "landside")):
            pencil.text((x, ground), words, theme.faint, offset_y=8)
        for bay in range(1, block.bays + 1, max(1, round(40 / pencil.scale / block.bay_pitch))):
            pencil.text((block.place_of(bay, 1, 20)[0], ground), str(bay), theme.faint, offset_y=8)
        for size_index, bay, row in np.argwhere(heights).tolist():
            x, y = block.place_of(bay, row, _SIZES[size_index])
            half = LENGTHS[_SIZES[size_index]] / 2
            pencil.box(
                (x - half, y - _HALF_WIDTH), (x + half, y + _HALF_WIDTH), self.shades[heights[size_index, bay, row] - 1]
            )
        # From the side, the nearest row hides the others.
        for size_index, bay in np.argwhere(heights.max(axis=2))[::-1].tolist():
            x, _ = block.place_of(bay, 1, _SIZES[size_index])
            half = LENGTHS[_SIZES[size_index]] / 2
            for tier in range(heights[size_index, bay].max()):
                pencil.box(
                    (x - half, ground + tier * block.tier_height),
                    (x + half, ground + (tier + 1) * block.tier_height),
                    self.shades[tier],
                    theme.paper,
                )

    def _draw_machines(self, pencil: Pencil) -> None:
        if not self._instance:
            return
        theme = self._theme
        ground = self._ground
        tier_height = self._instance.block.tier_height
        for (x, y), _, size, loaded in self._scene.vehicles(self._time):
            half = LENGTHS[size] / 2
            pencil.box((x - 7, y - 1.4), (x + 7, y + 1.4), theme.paper, theme.ink)
            pencil.box((x - 7, ground), (x + 7, ground + _DECK), theme.ink)
            if loaded:
                pencil.box((x - half, y - _HALF_WIDTH), (x + half, y + _HALF_WIDTH), theme.strong)
                pencil.box((x - half, ground + _DECK), (x + half, ground + _DECK + tier_height), theme.strong)
        for origin, target in self._marks:
            pencil.line(origin, target, theme.ink, 2, dashed=True)
            pencil.circle(origin, 4, theme.paper, theme.ink, 2)
            pencil.circle(target, 4, theme.ink)
        cranes = zip(self._instance.cranes, self._scene.cranes(self._time), strict=True)
        for k, (crane, state) in sorted(enumerate(cranes), key=lambda found: found[1][0].rail):
            self._draw_crane(pencil, crane.id, crane.rail == "outer", state, machine_colour(k))

    def _draw_crane(self, pencil: Pencil, name: str, outer: bool, state: CraneState, colour: QColor) -> None:
        assert self._instance
        block = self._instance.block
        theme = self._theme
        ground = self._ground
        x, y, height, size, job = state
        low, high = self._y_range if outer else (-1, block.width + 1)
        legs = min(7.0, self._instance.clearance / 2) - (0 if outer else 1)
        half = LENGTHS[size] / 2
        beam = ground + block.travel_height + 2 + (3 if outer else 0)
        pencil.box((x - legs, low), (x + legs, high), None, colour, 2.5)
        pencil.box((x - half, y - 1.5), (x + half, y + 1.5), colour if job else theme.paper, theme.ink, 1.5)
        pencil.text((x, self._y_range[1]), name[:8], ink_on(colour), offset_y=-8, fill=colour)
        for side in (-legs, legs):
            pencil.line((x + side, ground), (x + side, beam), colour, 2.5)
        pencil.line((x - legs, beam), (x + legs, beam), colour, 4)
        pencil.line((x, beam), (x, ground + height), theme.ink)
        if job:
            pencil.box((x - half, ground + height - block.tier_height), (x + half, ground + height), colour, theme.ink)
        pencil.line((x - half, ground + height), (x + half, ground + height), theme.ink, 2)
