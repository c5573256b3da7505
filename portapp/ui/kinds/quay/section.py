"""One bay's cross-section, seen from aft: what comes off, and under or beside it what goes on."""

from collections.abc import Iterator
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget
from typing_extensions import override

from portapp.files.vessel.cargo import Cell
from portapp.kinds.quay.cargo_words import container_lines
from portapp.reporting.wording import moment
from portapp.ui import theme
from portapp.ui.kinds.quay import marks
from portapp.ui.widgets import tip
from solvers.quay.cargo import Container
from solvers.quay.lifts import Lift, lifts, loads_of
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.ship import offset_from_centre

_MOST_DESCRIBED = 3  # containers that share a cell
_NARROWEST_PAIR = 600  # pixels, for the load to stand beside the discharge
_ORDER_COLOURS = pg.colormap.get("viridis")


class Stowed(NamedTuple):
    """A container in its cell, and the lift that moves it."""

    cell: Cell
    container: Container
    lift: Lift  # without a crane before there is a plan
    sequence: int  # of its lift in this bay, from 1


class Section(QWidget):
    """Two 20 ft containers in one cell share its square, the forward one on the left."""

    def __init__(self, largest_cell: int = 26) -> None:
        super().__init__()
        self._largest_cell = largest_cell  # in pixels
        self.setMouseTracking(True)
        self.setMinimumHeight(150)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        self.by_order = False
        self.time = 0.0
        self.stowed: list[Stowed] = []
        self.legend: list[marks.Mark] = []  # those that this bay has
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
        used = {mark for s in self.stowed for mark in marks.marks_of(s.container, s.lift.task.type == "restow")}
        self.legend = [mark for mark in marks.Mark if mark in used]
        self.update()

    def explain(self, point: QPointF) -> str:
        """The tooltip for the container at a point of the widget; empty if there is none."""
        under_pointer = [stowed for area, stowed in self.boxes if area.contains(point)]
        return "\n\n".join(map(self._describe, under_pointer[:_MOST_DESCRIBED]))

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
            room = QRectF(self.rect())
            room.setBottom(marks.paint_legend(painter, room, self.legend, colours))
            self.boxes = list(self._paint_frames(painter, room))
            for area, stowed in self.boxes:
                self._paint_box(painter, area.adjusted(0, 0, -1, -1), stowed)

    def _describe(self, stowed: Stowed) -> str:
        _, container, lift, sequence = stowed
        lines = [
            " ".join(filter(None, (container.id or "Container", container.size))),
            f"Cell {container.cell}, {lift.task.type or 'move'}, number {sequence} in this bay",
        ]
        if lift.crane:
            lines.append(f"{lift.crane} at {moment(self._instance.clock, lift.start)}")
        return "\n".join([*lines, *container_lines(container)])

    def _paint_frames(self, painter: QPainter, room: QRectF) -> Iterator[tuple[QRectF, Stowed]]:
        """Draws the discharge and the load with cells of one size, and yields where each container goes."""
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
        beside = room.width() > max(1.4 * room.height(), _NARROWEST_PAIR)
        frame_width = room.width() / len(tiers) if beside else room.width()
        heights = [len(group_tiers) for group_tiers in tiers.values()]
        stacked = [max(heights)] if beside else heights
        head = 2 * painter.fontMetrics().height() + 8
        width = min((frame_width - _tier_margin(painter) - 3) / len(rows), self._largest_cell)
        height = min((room.height() - len(stacked) * head) / sum(stacked), 1.2 * width)
        corner = QPointF(0, 2)
        for title, group_tiers in tiers.items():
            heading = f"{title}: {len(groups[title])}"
            lefts, tops = _paint_frame(painter, corner, heading, rows, group_tiers, QSizeF(width, height))
            yield from self._place(groups[title], lefts, tops, width, height)
            corner += QPointF(frame_width, 0) if beside else QPointF(0, head + len(group_tiers) * height)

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
        painter.save()
        if 0 < lift.end <= self.time:  # done, in the playback
            painter.setOpacity(0.2)
        number = str(stowed.sequence) if self.by_order else ""
        marks.paint_box(painter, area, colour, stowed.container, lift.task.type == "restow", number)
        painter.restore()


def _tier_margin(painter: QPainter) -> int:
    return painter.fontMetrics().horizontalAdvance("000") + 3


def _paint_frame(
    painter: QPainter, corner: QPointF, heading: str, rows: list[int], tiers: list[int], cell: QSizeF
) -> tuple[dict[int, float], dict[int, float]]:
    """Draws a title, row and tier numbers and the hatch line. Gives each row's left edge and each tier's top."""
    width, height = cell.width(), cell.height()
    line_height, margin = painter.fontMetrics().height(), _tier_margin(painter)
    left, top = corner.x() + margin, corner.y() + 2 * line_height
    painter.drawText(QPointF(corner.x() + 3, corner.y() + painter.fontMetrics().ascent()), heading)
    lefts = {row: left + column * width for column, row in enumerate(rows)}
    for row in rows[:: 1 if width > 0.8 * margin else 2]:
        area = QRectF(lefts[row] - width, top - line_height, 3 * width, line_height)
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter, f"{row:02}")
    decks = sum(Cell.at(1, 0, tier).level == "deck" for tier in tiers)
    hatch = top + decks * height + 2
    painter.drawLine(QPointF(left, hatch), QPointF(left + len(rows) * width, hatch))
    tops = {tier: top + index * height + (5 if index >= decks else 0) for index, tier in enumerate(tiers)}
    for tier in tiers[:: 1 if height > 0.7 * line_height else 2]:
        area = QRectF(corner.x(), tops[tier] - line_height, margin, height + 2 * line_height)
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter, f"{tier:02}")
    return lefts, tops
