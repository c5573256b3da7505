"""One bay's cross-section, seen from aft: what comes off, and under it what goes on."""

from collections.abc import Iterator
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget
from typing_extensions import override

from portapp.files.vessel.cargo import Cell, offset_from_centre
from portapp.reporting.wording import moment
from portapp.ui import theme
from portapp.ui.widgets import tip
from solvers.quay.cargo import Container
from solvers.quay.lifts import Lift, lifts, loads_of
from solvers.quay.model import QuayInstance, QuayPlan

_LARGEST_CELL = 26
_ORDER_COLOURS = pg.colormap.get("viridis")


class Stowed(NamedTuple):
    """A container in its cell, and the lift that moves it."""

    cell: Cell
    container: Container
    lift: Lift  # without a crane before there is a plan
    sequence: int  # of its lift in this bay, from 1


class Section(QWidget):
    """Two 20 ft containers in one cell share its square, the forward one on the left."""

    def __init__(self) -> None:
        super().__init__()
        self.setMouseTracking(True)
        self.setMinimumHeight(150)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        self.by_order = False
        self.time = 0.0
        self.stowed: list[Stowed] = []
        self.boxes: list[tuple[QRectF, Stowed]] = []  # as last painted

    def show_bay(self, instance: QuayInstance, plan: QuayPlan | None, bay: int) -> None:
        """Show the containers that are moved at one crane position, as far as their cells are known."""
        self._instance = instance
        self._cranes = {crane.id: k for k, crane in enumerate(instance.cranes)}
        tasks = [task for task in instance.tasks if task.bay == bay]
        unplanned = (Lift("", task, load, 0, 0) for task in tasks for load in loads_of(task))
        cargo = [lift for lift in (lifts(instance, plan, bay) if plan else unplanned) if lift.containers]
        self.stowed = [
            Stowed(cell, container, lift, sequence)
            for sequence, lift in enumerate(cargo, 1)
            for container in lift.containers
            if (cell := Cell.parse(container.cell))
        ]
        self.update()

    def explain(self, point: QPointF) -> str:
        """The tooltip for the container at a point of the widget; empty if there is none."""
        for area, (_, container, lift, sequence) in self.boxes:
            if area.contains(point):
                what = " ".join(filter(None, (container.id or "Container", container.size)))
                who = f"\n{lift.crane} at {moment(self._instance.clock, lift.start)}" if lift.crane else ""
                return f"{what}\nCell {container.cell}, {lift.task.type or 'move'}, number {sequence} in this bay{who}"
        return ""

    @override
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.setToolTip(tip(self.explain(event.position())))

    @override
    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.paper))
            painter.setPen(QColor(colours.faint))
            if not self.stowed:
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "No cells are known here")
            font = painter.font()
            font.setPointSizeF(font.pointSizeF() * 0.8)
            painter.setFont(font)
            self.boxes = list(self._paint_frames(painter))
            for area, stowed in self.boxes:
                self._paint_box(painter, area, stowed)

    def _paint_frames(self, painter: QPainter) -> Iterator[tuple[QRectF, Stowed]]:
        """Draws titles, row and tier numbers and the hatch line, and yields where each container goes."""
        groups = {
            title: [s for s in self.stowed if s.lift.task.onto_ship == onto_ship]
            for title, onto_ship in (("Discharge", False), ("Load", True))
        }
        tiers = {title: sorted({s.cell.tier for s in group}, reverse=True) for title, group in groups.items() if group}
        if not tiers:
            return
        widest = max(abs(offset_from_centre(s.cell.row)) for s in self.stowed)
        centre_row = [0] if any(s.cell.row == 0 for s in self.stowed) else []
        rows = [*range(2 * widest, 0, -2), *centre_row, *range(1, 2 * widest, 2)]
        line_height = painter.fontMetrics().height()
        left = painter.fontMetrics().horizontalAdvance("000") + 3
        width = min((self.width() - left - 3) / len(rows), _LARGEST_CELL)
        height = min((self.height() - len(tiers) * (2 * line_height + 8)) / sum(map(len, tiers.values())), 1.2 * width)
        top = 2.0
        for title, group_tiers in tiers.items():
            heading = f"{title}: {len(groups[title])}"
            painter.drawText(QRectF(3, top, self.width(), line_height), heading)
            for column, row in enumerate(rows):
                if width > 0.8 * left or column % 2 == 0:
                    area = QRectF(left + (column - 1) * width, top + line_height, 3 * width, line_height)
                    painter.drawText(area, Qt.AlignmentFlag.AlignCenter, f"{row:02}")
            top += 2 * line_height
            decks = sum(Cell.at(1, 0, tier).level == "deck" for tier in group_tiers)
            painter.drawLine(
                QPointF(left, top + decks * height + 2), QPointF(left + len(rows) * width, top + decks * height + 2)
            )
            tops = {tier: top + index * height + (5 if index >= decks else 0) for index, tier in enumerate(group_tiers)}
            for tier in group_tiers[:: 1 if height > 0.7 * line_height else 2]:
                painter.drawText(
                    QRectF(0, tops[tier] - line_height, left, height + 2 * line_height),
                    Qt.AlignmentFlag.AlignCenter,
                    f"{tier:02}",
                )
            yield from self._place(
                groups[title], {row: left + i * width for i, row in enumerate(rows)}, tops, width, height
            )
            top += len(group_tiers) * height + 8

    def _place(
        self, group: list[Stowed], lefts: dict[int, float], tops: dict[int, float], width: float, height: float
    ) -> Iterator[tuple[QRectF, Stowed]]:
        bays = {stowed.cell.bay for stowed in self.stowed}
        for stowed in group:
            bay, row, tier, _ = stowed.cell
            area = QRectF(lefts[row], tops[tier], width, height)
            if bay % 2:
                aft = bay - 1 in bays or bay - 2 in bays or (not bays & {bay + 1, bay + 2} and bay % 4 == 3)
                area = QRectF(area.left() + (width / 2 if aft else 0), area.top(), width / 2, height)
            yield area, stowed

    def _paint_box(self, painter: QPainter, area: QRectF, stowed: Stowed) -> None:
        lift = stowed.lift
        colours = theme.current()
        if self.by_order:
            first, last = self.stowed[0].sequence, self.stowed[-1].sequence
            colour = _ORDER_COLOURS.mapToQColor((stowed.sequence - first) / max(1, last - first))
        elif lift.crane:
            colour = theme.machine_colour(self._cranes[lift.crane])
        else:
            colour = QColor(colours.load if lift.task.onto_ship else colours.discharge)
        if 0 < lift.end <= self.time:  # done, in the playback
            colour.setAlpha(50)
        painter.fillRect(area.adjusted(0, 0, -1, -1), colour)
        mark = str(stowed.sequence) if self.by_order else ""
        if lift.task.type == "restow":
            mark = "R"
        if mark and painter.fontMetrics().horizontalAdvance(mark) < area.width() and area.height() > 8:
            painter.setPen(theme.ink_on(colour))
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, mark)
