"""Runs a document's solves beside the window, one after the other, and adds their results to it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from portapp.kinds.edit import HandChanges
from portapp.kinds.registry import kind_of
from portapp.reporting.trade_offs import at_point
from portapp.reporting.wording import method_title, moment
from portapp.runtime.log import log
from portapp.ui.kinds.registry import views_of
from portapp.ui.runner import Runner
from portapp.workspace.document import Document, RunRecord
from portapp.workspace.live import PlanSnapshot, ReplanRequest, Request, solve_live
from solvers import Cancel, Keep, Result, Status
from solvers.core.schema import Instance, Plan


def _solve(
    instance: Instance, request: Request, keep: Keep | None, cancel: Cancel, report: Callable[[PlanSnapshot], None]
) -> Result:
    def prepare_and_report(snapshot: PlanSnapshot) -> None:
        if snapshot.plan:  # worked out here, the window finds the figures remembered
            views_of(instance).prepare(instance, snapshot.plan)
            kind_of(instance).machine_table(instance, snapshot.plan, request.settings)
        report(snapshot)

    result = solve_live(instance, request, keep, cancel, prepare_and_report)
    if result.plan:
        kind_of(instance).impossible_lifts(instance, result.plan)  # likewise
    return result


class Solving(QObject):
    """`live` is the best plan so far of the solve under way."""

    first_plan = Signal()
    began = Signal()
    ended = Signal(bool)  # whether it was a whole series
    failed = Signal(str, str)

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self.runner, self.live = Runner(self), PlanSnapshot(document.instance)
        self.asked: ReplanRequest | None = None  # a replan that has no run yet
        self._changed_data = False  # whether asking for it was a step, so that Undo takes it back
        self._is_automatic = False
        self._cleared: RunRecord | None = None
        self._given_up: RunRecord | None = None
        self.passed_over: list[str] = []  # the methods of a series that did not apply
        self._document = document
        self._waiting: list[Request] = []
        self._count = 0
        self._made: list[RunRecord] = []  # by the series under way
        self._at_points: dict[int, RunRecord] = {}  # by the identity of a plan, which the record keeps alive
        self.runner.reported.connect(self._note_progress)
        self.runner.succeeded.connect(self._note_result)
        self.runner.failed.connect(self._note_failure)

    @property
    def replan(self) -> ReplanRequest | None:
        """What the next solve keeps. A replanned run passes its kept work on, which so outlives saving and undoing."""
        run = self._document.shown
        if self.asked and any(known.number == self.asked.base.number for known in self._document.runs):
            return self.asked
        if run and run is self._given_up and self._document.is_stale(run):
            return None
        if run and run is not self._cleared and run.result.plan and run.result.replan:
            return ReplanRequest(run, Keep(run.result.plan, run.result.kept_until))
        return None

    def with_changes_of(self, run: RunRecord, plan: Plan | None) -> RunRecord:
        """A replanned front's run, with the note and the changed work of the point that has this plan."""
        known = self._at_points.get(id(plan))
        if known is None or not run.result.front:
            return run
        if known.number != run.number or known.instance is not run.instance:  # new prices keep the plans
            known = self._at_points[id(plan)] = replace(run, note=known.note, changed=known.changed)
        return known

    @property
    def is_asked(self) -> bool:
        """Whether the next solve is a replan for something that has just been reported."""
        return self.asked is not None and self.replan is self.asked

    def ask(self, replan: ReplanRequest, instance: Instance, automatic: bool) -> None:
        """Have the next solve be this replan, on this data. An automatic one is no step for Undo."""
        before = self._document.draft
        self.asked, self._is_automatic = replan, automatic
        self._document.revise(instance, carry=False)
        self._changed_data = self._document.draft is not before

    def carry_plan(self) -> None:
        """Have the active plan follow the data, with the past of a replan that waits. During a solve, its end does."""
        if self.runner.busy:
            return
        document, shown = self._document, self._document.shown
        asked = self.asked if self.is_asked else None
        if asked and not (shown and shown.number == asked.base.number):
            asked = None
        document.carry_plan(asked.keep if asked else None)
        run = document.usable
        if run is None or run is shown:
            return
        if asked:
            self.asked = replace(asked, base=run, keep=Keep(run.result.require_plan(), run.result.kept_until))
        self.carry_clearing(shown)

    def carry_clearing(self, old: RunRecord | None) -> None:
        """If that run's kept work was given up, so is that of the active one, which was made from it."""
        if old and old in (self._cleared, self._given_up):
            self._cleared = self._document.shown

    def clear_replan(self) -> None:
        """Have the next solve begin from the start."""
        self.asked, self._cleared = None, self._document.shown

    def restore_replan(self) -> None:
        """Have it keep the active run's past after all."""
        self._cleared = None

    def give_up_replan(self) -> None:
        """The same for a change of the data, so that undoing the change keeps the work again."""
        self.asked, self._given_up = None, self._document.shown

    def start(self, requests: Sequence[Request]) -> None:
        """Solve the document's present data once for each request."""
        self._waiting, self._count = list(requests), len(requests)
        self.passed_over = []
        self._instance = self._document.instance
        self._kept = self.replan
        self._made = []
        if refusal := self._kept and self._kept.refusal(self._instance):
            self._fail(refusal, "")
        else:
            self._next()

    def stop(self) -> None:
        """End the series. The solve under way still gives its best plan."""
        self._waiting = []
        self.runner.stop()

    def status(self) -> str:
        """A line on the solve under way."""
        title = method_title(self._instance.kind, self._request.method)
        turn = f"{title}, {self._count - len(self._waiting)} of {self._count}. " if self._count > 1 else ""
        return turn + (self.live.note or f"Solving… {self.live.seconds:.0f} s")

    def tick(self, seconds: float) -> None:
        """Let the shown time run on between reports, unless the solver is waiting."""
        if not self.live.note:
            self.live = replace(self.live, seconds=self.live.seconds + seconds)

    def so_far(self) -> RunRecord | None:
        """The best plan of the solve under way, for the autosave."""
        live = self.live
        if not self.runner.busy or not live.plan or not live.rows:
            return None
        result = Result(
            Status.FEASIBLE, self._request.method, live.settings, live.figures, live.bound, live.seconds, plan=live.plan
        )
        number = 1 + max((run.number for run in self._document.runs), default=0)
        return RunRecord(number, live.instance, result, "This solve was cut off; the plan is its best until then.")

    def _next(self) -> None:
        self._request = self._waiting.pop(0)
        self.live = PlanSnapshot(self._instance, self._request.settings)
        self.runner.start(partial(_solve, self._instance, self._request, self._kept.keep if self._kept else None))
        self.began.emit()

    def _note_progress(self, live: PlanSnapshot) -> None:
        first = self.live.plan is None and live.plan is not None
        self.live = live
        if first:
            self.first_plan.emit()

    def _note_result(self, result: Result) -> None:
        log.info(
            "Solved %s by %s in %.2f s: %s",
            self._instance.summary(),
            result.method,
            result.seconds,
            self._document.kind.verdict(result, self._instance),
        )
        if self._kept and result.plan:
            self._add_replan(self._kept, result)
        else:
            self._document.add_run(self._instance, result)
        self._made.append(self._document.runs[-1])
        self._go_on()

    def _add_replan(self, kept: ReplanRequest, result: Result) -> None:
        """The run's own note names its point of a front, since a workspace file keeps no other."""
        kind = self._document.kind
        assert kind.replanning
        since = moment(self._instance.clock, kept.keep.until)
        reported = kept.reported and f": {kept.reported}"
        opening = kept.opening or f"Replanned from {since} of run {kept.base.number}{reported}."
        front = kind.read_front(self._instance, result.settings, result.front)
        points = [at_point(result, index) for index in range(len(result.front))] if front else [result]
        before = replace(kept.base.result, plan=kept.keep.plan)  # moves that another crane has made are no news
        changes = [kind.replanning.changes(before, point) for point in points]
        text, ids = changes[front.proposed if front else 0]
        if front:
            text = f"As to {front.title(front.proposed)}: {text}"
        was_asked = kept is self.asked
        # Work that was moved by hand and has stayed there is still the planner's, and a later solve asks about it.
        moved = tuple(name for name in kept.base.by_hand.moved if was_asked and not front and name not in ids)
        by_planner = was_asked and not self._is_automatic
        as_step = by_planner and not (self._changed_data or self._made)
        self._document.add_run(self._instance, result, f"{opening} {text}", ids, HandChanges(moved), as_step)
        self._document.note_replan(kept.base, by_planner)
        run = self._document.runs[-1]
        for point, (text, ids) in zip(result.front, changes, strict=False):
            self._at_points[id(point.plan)] = replace(run, note=f"{opening} {text}", changed=ids)

    def _note_failure(self, message: str, details: str) -> None:
        if self._count > 1 and not details:
            self.passed_over.append(method_title(self._instance.kind, self._request.method))
            self._go_on()
        else:
            self._fail(message, details)

    def _fail(self, message: str, details: str) -> None:
        self.carry_plan()
        self.failed.emit(message, details)

    def _go_on(self) -> None:
        if self._waiting:
            self._next()
            return
        planned = [run for run in self._made if run.result.plan and run in self._document.runs]
        if planned:
            self.asked = None
            self._document.shown = min(planned, key=lambda run: run.rank_key)
        self.carry_plan()  # the data may have been edited meanwhile
        self.ended.emit(self._count > 1)
