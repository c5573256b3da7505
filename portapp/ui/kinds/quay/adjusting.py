"""Changing a quay plan by hand: dragging in the grid, and the same by menu."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu

import solvers
from portapp.changes import cost
from portapp.reporting.wording import duration, sentence
from portapp.ui.kinds.quay.view import QuayView
from portapp.ui.theme import ink_on, machine_colour
from portapp.ui.widgets import menu_text
from portapp.workspace.document import Document
from portapp.workspace.incidents import add_break
from solvers import InputError, PlanError, Result
from solvers.quay import adjust
from solvers.quay.model import QuayInstance, Work

Change = tuple[QuayInstance, Result]
_PREVIEW_EVERY = 0.08  # seconds
_MEAL = 1800


class Adjuster(QObject):
    """`allowed` says whether the plan on show is the document's active one."""

    changed = Signal()
    refused = Signal(str)

    def __init__(self, view: QuayView, document: Document, allowed: Callable[[], bool]) -> None:
        super().__init__(view)
        self._view, self._document, self._allowed = view, document, allowed
        self._ghost, self._words = pg.BarGraphItem(x=[], y0=[], height=[], width=0.8), pg.TextItem(anchor=(0.5, 1.3))
        for z, item in enumerate((self._ghost, self._words), 30):
            view.grid.plot.addItem(item, ignoreBounds=True)
            item.setZValue(z)
        self._held: Work | None = None
        self._previewed, self._drawing, self._dropped = 0.0, False, False
        view.installEventFilter(self)
        view.grid.plot.vb.on_drag = self._drag
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(self._pop_up)

    @property
    def _now(self) -> Change:
        run = self._document.usable
        assert run and isinstance(run.instance, QuayInstance)
        return run.instance, run.result

    def give(self, piece: Work, crane: str, start: float) -> None:
        what = f"Task {piece.task} to {crane}" if crane != piece.crane else f"Task {piece.task} moved"
        self._apply(what, piece.task, lambda: (self._now[0], adjust.moved(*self._now, piece, crane, start)))

    def split(self, name: str, moves: int) -> None:
        def change() -> Change:
            data, work = adjust.with_task_split(self._now[0], self._now[1].plan, name, moves)
            return self._retimed(data, work)

        self._apply(f"Task {name} split after {moves} moves", name, change)

    def pin(self, name: str, crane: str | None) -> None:
        """All of the task goes to that crane."""

        def change() -> Change:
            instance, result = self._now
            data, until = instance.to_dict(), result.settings.get("until", 0)
            next(task for task in data["tasks"] if task["id"] == name)["crane"] = crane
            if any(
                own.task == name and own.start < until and crane not in (None, own.crane) for own in result.plan.work
            ):
                raise PlanError(f"task {name!r} was begun by another crane before the replan")
            work = [
                own.model_copy(update={"crane": crane}) if crane and own.task == name else own
                for own in result.plan.work
            ]
            return self._retimed(data, work)

        self._apply(f"Task {name} pinned to {crane}" if crane else f"Task {name} freed", name, change)

    def set_break(self, k: int, start: float, end: float, remove: bool = False) -> None:
        def change() -> Change:
            data = self._now[0].to_dict()
            if remove:
                data["cranes"][k]["breaks"].remove([start, end])
            else:
                add_break(data["cranes"][k], start, end)
            return self._retimed(data, self._now[1].plan.work)

        self._apply(
            f"Break of {duration(end - start)} for {self._now[0].cranes[k].id}{' removed' * remove}", "", change
        )

    def fill(self, menu: QMenu, piece: Work | None, at: tuple[float, float] | None = None) -> None:
        """For a piece, and for a place in the grid."""
        if not self._allowed():
            menu.addAction("Solve for the earliest finish first").setEnabled(False)
            return
        instance = self._now[0]
        if piece:
            self._fill_for(menu, piece, at[1] if at else (piece.start + piece.end) / 2)
        at = at or (self._bay(piece), self._view.time or piece.start) if piece else at
        if at is None:
            menu.addAction("Select a task first").setEnabled(False)
            return
        k, start = self._crane_at(*at), 60 * round(max(0, at[1]) / 60)
        name = menu_text(instance.cranes[k].id)
        for begins, ends in (own for own in instance.cranes[k].breaks if own[0] <= at[1] <= own[1]):
            menu.addAction(f"Remove this &break of {name}", partial(self.set_break, k, begins, ends, True))
            return
        menu.addAction(
            f"Add a &break of {duration(_MEAL)} for {name}", partial(self.set_break, k, start, start + _MEAL)
        )

    def selected(self) -> Work | None:
        """The selected task's first piece."""
        pieces = self._now[1].plan.work if self._allowed() else ()
        return min(
            (own for own in pieces if own.task in self._view.highlighted[:1]), key=lambda own: own.start, default=None
        )

    def _fill_for(self, menu: QMenu, piece: Work, at: float) -> None:
        (instance, result), own = self._now, self._now[1].plan.work_of(piece.crane)
        task, turn = next(task for task in instance.tasks if task.id == piece.task), own.index(piece)
        give, pin = menu.addMenu("&Give to"), menu.addMenu("&Pin to")
        for crane in instance.cranes:
            give.addAction(menu_text(crane.id), partial(self.give, piece, crane.id, piece.start)).setEnabled(
                crane.id != piece.crane
            )
            pin.addAction(menu_text(crane.id), partial(self.pin, task.id, crane.id)).setEnabled(crane.id != task.crane)
        if task.crane:
            menu.addAction("&Unpin", partial(self.pin, task.id, None))
        for text, other in (
            ("Do it &earlier", own[turn - 1 : turn] if turn else []),
            ("Do it &later", own[turn + 1 : turn + 2]),
        ):
            start = (other[0].start if other[0].start < piece.start else other[0].end) if other else 0
            menu.addAction(text, partial(self.give, piece, piece.crane, start)).setEnabled(bool(other))
        before = sum(
            int(other.moves) for other in result.plan.work if other.task == task.id and other.start < piece.start
        )
        moves = min(
            max(before + round(piece.moves * (at - piece.start) / (piece.end - piece.start)), 1), task.moves - 1
        )
        menu.addAction(
            f"&Split after {max(moves, 1)} of {task.moves} moves", partial(self.split, task.id, moves)
        ).setEnabled(moves > 0)
        menu.addSeparator()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Esc gives a drag up."""
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            self._dropped = True
            self._show_ghost(0, 0, 0, 0, "", over=True)
        return False

    def _retimed(self, data: dict[str, Any], work: Any) -> Change:
        instance = solvers.parse_instance(data)
        assert isinstance(instance, QuayInstance)
        return instance, adjust.retimed(instance, self._now[1], work)

    def _apply(self, what: str, task: str, change: Callable[[], Change]) -> None:
        old = self._now[1]
        try:
            instance, new = change()
        except (PlanError, InputError) as error:
            self.refused.emit(f"Not possible: {error}")
            return
        turned = " Cranes now turn back." * (new.settings.get("direction") != old.settings.get("direction"))
        loose = " Solve keeps it there only if it is pinned." * (instance is self._now[0])
        self._document.adjust(instance, new, f"{what}: the plan {cost(old, new)}.{turned}{loose}", (task,) * bool(task))
        self.changed.emit()

    def _bay(self, piece: Work) -> int:
        return next(task.bay for task in self._now[0].tasks if task.id == piece.task)

    def _crane_at(self, bay: float, seconds: float) -> int:
        """The one whose path is nearest."""
        paths = (np.array(self._now[1].plan.paths[crane.id]).T for crane in self._now[0].cranes)
        return int(np.argmin([abs(np.interp(seconds, *path) - bay) for path in paths]))

    def _pop_up(self, point: QPoint) -> None:
        if at := self._view.place_in(self._view.grid.plot, self._view.mapToScene(point)):
            menu = QMenu(self._view)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            self.fill(menu, self._view.grid.piece_at(*at), at)
            menu.popup(self._view.mapToGlobal(point))

    def _drag(self, event: Any) -> bool:
        """Work is dragged to a crane's path and a time. With Shift, a break is drawn. False leaves it to the chart."""
        if event.button() != Qt.MouseButton.LeftButton or not self._allowed():
            return False
        box = self._view.grid.plot.vb
        origin, (bay, seconds) = (
            box.mapSceneToView(point).toTuple() for point in (event.buttonDownScenePos(), event.scenePos())
        )
        if event.isStart():
            self._drawing = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self._held = None if self._drawing else self._view.grid.piece_at(*origin)
            self._dropped = False
            if self._drawing or self._held:
                self._view.grabKeyboard()
        if event.isFinish():
            self._view.releaseKeyboard()
        if self._dropped:
            return True
        if self._drawing:
            k, (start, end) = (
                self._crane_at(*origin),
                sorted(60 * round(max(0, own) / 60) for own in (origin[1], seconds)),
            )
            self._show_ghost(k, origin[0], start, end, f"Break of {duration(end - start)}", event.isFinish())
            if event.isFinish() and end > start:
                self.set_break(k, start, end)
        elif piece := self._held:
            cranes = [crane.id for crane in self._now[0].cranes]
            k = cranes.index(piece.crane) if abs(bay - origin[0]) < 0.6 else self._crane_at(bay, seconds)
            start = piece.start + seconds - origin[1]
            self._show_ghost(
                k,
                bay,
                start,
                start + piece.end - piece.start,
                self._preview(piece, cranes[k], seconds),
                event.isFinish(),
            )
            if event.isFinish():
                self.give(piece, cranes[k], seconds)
        return self._drawing or self._held is not None

    def _preview(self, piece: Work, crane: str, start: float) -> str:
        if time.monotonic() < self._previewed + _PREVIEW_EVERY:
            return self._words.toPlainText()
        try:
            words = f"{crane}: {cost(self._now[1], adjust.moved(*self._now, piece, crane, start))}"
        except (PlanError, InputError) as error:
            words = sentence(str(error))
        self._previewed = time.monotonic()
        return words

    def _show_ghost(self, k: int, bay: float, start: float, end: float, words: str, over: bool) -> None:
        colour = machine_colour(k)
        self._ghost.setOpts(x=[bay], y0=[start], height=[end - start], brush=colour, pen=pg.mkPen(self._view.theme.ink))
        self._words.fill = pg.mkBrush(colour)
        self._words.setText(words, ink_on(colour))
        self._words.setPos(bay, start)
        for item in (self._ghost, self._words):
            item.setVisible(not over)
