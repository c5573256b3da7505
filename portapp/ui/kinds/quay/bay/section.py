"""One bay's cross-section, seen from aft: what comes off, and under or beside it what goes on."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget
from typing_extensions import override

from portapp.files.vessel.cargo import Cell
from portapp.kinds.quay.lifts.hindrance import blocking_cargo
from portapp.kinds.quay.lifts.impossible import WarnedLift
from portapp.kinds.quay.words.cargo_words import container_lines
from portapp.reporting.wording import moment
from portapp.ui import theme
from portapp.ui.kinds.quay.bay import marks
from portapp.ui.kinds.quay.bay.cross_section import HATCH_HEIGHT, QUAY_WIDTH, Frame, rows_across, tier_margin
from portapp.ui.kinds.quay.bay.ticks import Ticks
from portapp.ui.widgets import tip
from solvers.quay.cargo import Container
from solvers.quay.lifts import Lift, lifts, loads_of
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.ship import Cover, ShipBay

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
        self.ticks: Ticks | None = None
        self._plan: QuayPlan | None = None
        self._pointed: Container | None = None
        self.stowed: list[Stowed] = []
        self.staying: list[tuple[Cell, Container]] = []
        self.covers: Sequence[Cover] = ()
        self.legend: list[marks.Mark] = []  # those that this bay has
        self.boxes: list[tuple[QRectF, Stowed]] = []  # as last painted
        self.surroundings: list[tuple[QRectF, Container | Cover]] = []  # likewise

    @property
    def can_be_ticked(self) -> bool:
        """Whether it takes ticks, and shows planned lifts."""
        return bool(self.ticks and self._plan and self.stowed)

    @property
    def planned(self) -> tuple[QuayInstance, QuayPlan]:
        """The call and the plan on show. Only while it can be ticked."""
        assert self._plan
        return self._instance, self._plan

    @property
    def current(self) -> Stowed | None:
        """Where the keyboard is: at the container that was last chosen, or else at the first that is not done."""
        pointed = (stowed for stowed in self.stowed if stowed.container is self._pointed)
        waiting = (stowed for stowed in self.stowed if not self._progress(stowed.lift))
        return next(chain(pointed, waiting, self.stowed), None)

    def point_at(self, stowed: Stowed) -> None:
        """Make a container the current one."""
        self._pointed = stowed.container
        self.update()

    def show_bay(
        self, instance: QuayInstance, plan: QuayPlan | None, bay: int, impossible: Sequence[WarnedLift] = ()
    ) -> None:
        """Show the containers at one crane position, as far as their cells are known."""
        self._instance, self._plan = instance, plan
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
        ship_bay = _ship_bay(instance, bay)
        self._numbers = set(ship_bay.numbers) if ship_bay else {stowed.cell.bay for stowed in self.stowed}
        prefixes = tuple(f"{number:03}" for number in self._numbers)
        here = (box for box in instance.staying if box.cell.startswith(prefixes))
        self.staying = [(cell, box) for box in here if (cell := Cell.parse(box.cell))]
        self._in_the_way = {box.cell for box in blocking_cargo(instance).containers if box.cell.startswith(prefixes)}
        self._lifted_covers = [cover for task in tasks for cover in task.covers]
        self.covers = list(dict.fromkeys([*(ship_bay.covers if ship_bay else ()), *self._lifted_covers]))
        self._reasons: dict[int | Cover, str] = {}  # by a cover, or by a container's identity
        for lift, reasons in (each for each in impossible if each.lift.task.bay == bay):
            keys: list[int | Cover] = [lift.cover] if lift.cover else [id(box) for box in lift.containers]
            self._reasons |= {key: reason for key, reason in zip(keys, reasons, strict=False) if reason}
        used = {mark for s in self.stowed for mark in marks.marks_of(s.container, s.lift.type == "restow")}
        used |= {marks.Mark.IMPOSSIBLE} if self._reasons else set()
        used |= {marks.Mark.IN_THE_WAY} if self._in_the_way else set()
        used |= {marks.Mark.STAYS} if self.staying else set()
        made = [stowed.lift.actual for stowed in self.stowed if stowed.lift.actual]
        used |= {marks.Mark.ASSUMED if move.assumed else marks.Mark.DONE for move in made}
        self.legend = [mark for mark in marks.Mark if mark in used]
        self.update()

    def explain(self, point: QPointF) -> str:
        """The tooltip for the container or cover at a point of the widget; empty if there is none."""
        texts = [self._describe(stowed) for area, stowed in self.boxes if area.contains(point)]
        texts += [self._describe_other(thing) for area, thing in self.surroundings if area.contains(point)]
        return "\n\n".join(texts[:_MOST_DESCRIBED])

    @override
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.setToolTip(tip(self.explain(event.position())))

    @override
    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.paper))
            painter.setPen(QColor(colours.faint))
            if not (self.stowed or self.staying):
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "No cells are known here")
            font = painter.font()
            font.setPointSizeF(font.pointSizeF() * 0.8)
            painter.setFont(font)
            room = QRectF(self.rect())
            # Its place is kept from the start, or the cells would move under the pointer at the first tick.
            legend = [*self.legend, marks.Mark.TICKED] if self.can_be_ticked else self.legend
            room.setBottom(marks.paint_legend(painter, room, legend, colours))
            self.boxes, self.surroundings = [], []
            for frame, heading, group in self._frames(painter, room):
                frame.paint(painter, heading, self._instance.side, colours)
                self.boxes += [(self._place(frame, stowed.cell), stowed) for stowed in group]
                self.surroundings += [(self._place(frame, cell), box) for cell, box in self.staying]
                self.surroundings += [(frame.cover_area(cover), cover) for cover in self.covers]
            for area, thing in self.surroundings:
                self._paint_other(painter, area, thing, colours)
            for area, stowed in self.boxes:
                self._paint_box(painter, area.adjusted(0, 0, -1, -1), stowed, colours)
            self._paint_frames(painter, colours)

    def _progress(self, lift: Lift) -> marks.Mark | None:
        """None for a lift that is still to be made."""
        tick = self.ticks.of(lift) if self.ticks and lift.crane else None
        if lift.actual and tick is not False:
            return marks.Mark.ASSUMED if lift.actual.assumed else marks.Mark.DONE
        return marks.Mark.TICKED if tick else None

    def _paint_frames(self, painter: QPainter, colours: theme.Theme) -> None:
        """Around the containers that are taken back, and dotted around the keyboard's."""
        current = self.current if self.hasFocus() and self.can_be_ticked else None
        for area, stowed in self.boxes:
            if stowed is current:
                marks.paint_frame(painter, area, colours, Qt.PenStyle.DotLine)
            elif stowed.lift.actual and not self._progress(stowed.lift):
                marks.paint_frame(painter, area, colours)

    def _when(self, lift: Lift) -> list[str]:
        progress, clock = self._progress(lift), self._instance.clock
        if not lift.actual:
            planned = f"{lift.crane} at {moment(clock, lift.start)}"
            return [planned, "Ticked as done; the plan does not have that yet"] if progress else [planned]
        done = f"by {lift.crane} at {moment(clock, lift.end)}"
        if progress is marks.Mark.ASSUMED:
            return [f"Assumed done {done}; no report names it"]
        return [f"Done {done}"] if progress else [f"Done {done}", "Taken back; the plan does not have that yet"]

    def _describe(self, stowed: Stowed) -> str:
        _, container, lift, sequence = stowed
        lines = [_name(container), f"Cell {container.cell}, {lift.type or 'move'}, number {sequence} in this bay"]
        if lift.crane:
            lines += self._when(lift)
        if container.in_the_way:
            lines.append("Restowed only because it is in the way")
        return "\n".join([*lines, *self._warning(id(container)), *container_lines(container)])

    def _describe_other(self, thing: Container | Cover) -> str:
        if isinstance(thing, Container):
            state = "stays on board, and is in the way" if thing.cell in self._in_the_way else "stays on board"
            return "\n".join([_name(thing), f"Cell {thing.cell}, {state}", *container_lines(thing)])
        lines = [f"Hatch cover over rows {thing.name}, {'lifted' if thing in self._lifted_covers else 'stays on'}"]
        if thing.inferred:
            lines.append("Inferred from the stowage, so it may be wider")
        return "\n".join([*lines, *self._warning(thing)])

    def _warning(self, key: int | Cover) -> list[str]:
        return [f"Cannot be made as listed: {self._reasons[key]}"] if key in self._reasons else []

    def _frames(self, painter: QPainter, room: QRectF) -> Iterator[tuple[Frame, str, list[Stowed]]]:
        """The discharge and the load, with cells of one size. Each has the cargo that stays around it."""
        off, on = ([s for s in self.stowed if s.lift.onto_ship == onto_ship] for onto_ship in (False, True))
        groups = {f"{title}: {len(group)}": group for title, group in (("Discharge", off), ("Load", on)) if group}
        staying = [cell for cell, _ in self.staying]
        if not (groups or staying):
            return
        groups = groups or {"No moves": []}
        tiers = [sorted({s.cell.tier for s in group} | {c.tier for c in staying})[::-1] for group in groups.values()]
        rows = rows_across({s.cell.row for s in self.stowed} | {cell.row for cell in staying})
        beside = room.width() > max(1.4 * room.height(), _NARROWEST_PAIR)
        frame_width = room.width() / len(groups) if beside else room.width()
        stacked = [max(map(len, tiers))] if beside else list(map(len, tiers))
        head, side = 2 * painter.fontMetrics().height(), self._instance.side
        margins = tier_margin(painter) + (QUAY_WIDTH if side else 0) + 3
        width = min((frame_width - margins) / len(rows), self._largest_cell)
        height = min((room.height() - len(stacked) * (head + HATCH_HEIGHT + 3)) / sum(stacked), 1.2 * width)
        corner = QPointF(tier_margin(painter) + (QUAY_WIDTH if side == "port" else 0), head + 2)
        for (heading, group), group_tiers in zip(groups.items(), tiers, strict=True):
            yield Frame(corner, rows, group_tiers, QSizeF(width, max(height, 2))), heading, group
            down = head + HATCH_HEIGHT + 3 + len(group_tiers) * height
            corner = corner + (QPointF(frame_width, 0) if beside else QPointF(0, down))

    def _place(self, frame: Frame, cell: Cell) -> QRectF:
        area, bay, bays = frame.area(cell.row, cell.tier), cell.bay, self._numbers
        if bay % 2 == 0:
            return area
        aft = bay - 1 in bays or bay - 2 in bays or (not bays & {bay + 1, bay + 2} and bay % 4 == 3)
        return QRectF(area.left() + (area.width() / 2 if aft else 0), area.top(), area.width() / 2, area.height())

    def _paint_other(self, painter: QPainter, area: QRectF, thing: Container | Cover, colours: theme.Theme) -> None:
        if isinstance(thing, Container):
            marks.paint_staying(painter, area.adjusted(0, 0, -1, -1), thing.cell in self._in_the_way, colours)
        elif area.width():
            colour = colours.ink if thing in self._lifted_covers else colours.staying
            painter.fillRect(area.adjusted(1, 1, -2, -2), QColor(colours.alarm if thing in self._reasons else colour))

    def _paint_box(self, painter: QPainter, area: QRectF, stowed: Stowed, colours: theme.Theme) -> None:
        lift = stowed.lift
        if self.by_order:
            first, last = self.stowed[0].sequence, self.stowed[-1].sequence
            colour = _ORDER_COLOURS.mapToQColor((stowed.sequence - first) / max(1, last - first))
        elif lift.crane:
            colour = theme.machine_colour(self._cranes[lift.crane])
        else:
            colour = QColor(colours.accent)
        painter.save()
        progress = self._progress(lift)
        if 0 < lift.end <= self.time and not (progress or lift.actual):  # done, in the playback
            painter.setOpacity(0.2)
        number = str(stowed.sequence) if self.by_order else ""
        if progress:
            marks.paint_done(painter, area, colour, progress, colours)
        elif id(stowed.container) not in self._reasons:
            marks.paint_box(painter, area, colour, stowed.container, lift.type == "restow", number)
        elif stowed.container.dangerous:  # which the cross must not hide
            marks.paint_box(painter, area, QColor(colours.alarm), stowed.container, False, number)
        else:
            marks.paint_impossible(painter, area, colours)
        painter.restore()


def _name(container: Container) -> str:
    return " ".join(filter(None, (container.id or "Container", container.size)))


def _ship_bay(instance: QuayInstance, position: int) -> ShipBay | None:
    name = instance.bay_name(position)
    return next((bay for bay in instance.ship.bays if bay.name == name), None) if instance.ship else None
