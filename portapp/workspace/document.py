"""One instance being edited, with its history and its runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic

from portapp.files import json_files
from portapp.kinds.edit import NO_HAND_CHANGES, Edit, HandChanges
from portapp.tables.draft import Draft
from portapp.tables.unread import read_again
from portapp.workspace.drafted import DraftedInstance
from portapp.workspace.real_moves import Lack, RealMoves, Reported
from portapp.workspace.runs import RunRecord, moved_start_note
from solvers import Keep, PlanError, Result
from solvers.core.result import RETIMED
from solvers.core.schema import Instance, InstanceT, PlanT

__all__ = ["Document", "RunRecord"]

_MOST_UNDO_STEPS = 200


@dataclass(frozen=True)
class _State(Generic[InstanceT, PlanT]):
    """One side of a step in the history. An edit of the data alone has no runs."""

    draft: Draft
    shown: RunRecord[InstanceT, PlanT] | None = None
    exclusive: RunRecord[InstanceT, PlanT] | None = None  # the run that exists on this side only
    instance: InstanceT | None = None  # where it is known, so that the draft need not be parsed
    reported: Reported | None = None  # before a step that is the planner's replan


class Document(DraftedInstance[InstanceT], Generic[InstanceT, PlanT]):
    """`shown` is the active plan. It is carried over to each draft that is right, in the same step as the edit.

    Drafts are never changed in place, so the history shares all that an edit left alone.
    """

    def __init__(self, instance: InstanceT, path: Path | None = None) -> None:
        super().__init__(instance)
        self.path = path
        self.notice = ""  # what the last edit did besides the obvious
        self.runs: list[RunRecord[InstanceT, PlanT]] = []
        self.shown: RunRecord[InstanceT, PlanT] | None = None
        self._saved: tuple[Draft, list[tuple[RunRecord[InstanceT, PlanT], int | None]]] | None = self.draft, []
        self._undo: list[tuple[_State[InstanceT, PlanT], _State[InstanceT, PlanT]]] = []
        self._redo: list[tuple[_State[InstanceT, PlanT], _State[InstanceT, PlanT]]] = []
        self.real_moves = RealMoves()
        self._last_number = 0
        self._left: list[int] = []  # the numbers of the runs that were on show at an undo or a redo, the latest last
        self._refusal: tuple[RunRecord[InstanceT, PlanT], InstanceT, str] | None = None

    @property
    def title(self) -> str:
        """The instance's name, or else its file's."""
        return self.instance.name or (self.path.stem if self.path else "Untitled")

    @property
    def modified(self) -> bool:
        """Whether the draft, the runs or their chosen plans differ from what was saved."""
        return (self.draft, self._choices()) != self._saved

    @property
    def can_undo(self) -> bool:
        """Whether there is a step to take back."""
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        """Whether there is an undone step to repeat."""
        return bool(self._redo)

    @property
    def usable(self) -> RunRecord[InstanceT, PlanT] | None:
        """The active run, if it has a plan for the data in the tables."""
        return self.shown if self.shown and self.shown.result.plan and not self.is_stale(self.shown) else None

    def mark_saved(self, saved: bool = True) -> None:
        """Count the present state as saved, or with False as unsaved whatever it is."""
        self._saved = (self.draft, self._choices()) if saved else None

    def edit(
        self, draft: Draft, allows: Callable[[Instance, Sequence[str]], bool] | None = None, carry: bool = True
    ) -> None:
        """Take what was typed in the tables. If that makes the work afresh, `allows` sees it first, with its losses."""
        if draft == self.draft:
            return
        draft, notices = read_again(self.kind.tables, self.draft, draft), []
        for table in self.kind.tables:
            draft, notice, remade, losses = table.settle(self.draft, draft)
            if remade and allows and not allows(remade, losses):
                return
            notices.append(notice)
        self._change(self._present(), _State(draft), " ".join(filter(None, notices)), carry)

    def revise(self, instance: InstanceT, notice: str = "", carry: bool = True) -> None:
        """Take other data. Undoing it also makes the present run active again."""
        if instance != self.instance or self.faults:
            after = _State(instance.to_dict(), self.shown, instance=instance)
            self._change(self._present(self.shown), after, notice, carry)
        else:
            self.notice = notice

    def apply(self, edit: Edit[InstanceT, PlanT]) -> None:
        """Take data and its plan as one step. A series of changes to the active plan makes one run."""
        old = self._last_of_series() if edit.result.is_adjusted else None
        run = self._run_of(edit, old)
        draft = self.draft if edit.instance is self.instance and not self.faults else edit.instance.to_dict()
        self._step(self._present(self.shown, old), _State(draft, run, run, edit.instance))

    def carry_plan(self, keep: Keep[PlanT] | None = None) -> None:
        """Retime the active plan if it is out of date, as part of the step that made it so. `keep` is its past."""
        shown = self.shown
        if self.faults or not (shown and shown.result.plan and self.is_stale(shown)):
            return
        old, origin = self._last_of_series(), None if keep else shown.origin
        if origin and origin in self.runs and not self.is_stale(origin):  # the data is back as it was
            self._join_last_step(old, origin, None)
            return
        try:
            edit = shown.carried_to(self.instance, keep)
        except PlanError as error:
            self._refusal = shown, self.instance, str(error)
            return
        run = self._run_of(edit, old)
        if edit.result.method == RETIMED and not keep:
            run.origin = origin or (None if old else shown)
        self._join_last_step(old, run, run)

    def why_stale(self, run: RunRecord[InstanceT, PlanT]) -> str:
        """Why a plan that is out of date cannot be carried over to the present data; empty if it could."""
        if not (self._refusal and self._refusal[0] is run and self._refusal[1] is self.instance):
            try:
                run.carried_to(self.instance)
                self._refusal = run, self.instance, ""
            except PlanError as error:
                self._refusal = run, self.instance, str(error)
        return self._refusal[2]

    def undo(self) -> None:
        """Take back the last step, if there is one."""
        if self._undo:
            before, after = self._undo.pop()
            self._redo.append((before, self._as_left(after)))
            if before.reported:
                self.real_moves.undo(before.reported)
            self._go_back_or_forth(after, before)

    def redo(self) -> None:
        """Repeat the step that was last undone, if there is one."""
        if self._redo:
            before, after = self._redo.pop()
            self._undo.append((before, after))
            if before.reported:
                self.real_moves.redo(before.reported)
            self._go_back_or_forth(before, after)

    def save(self, path: Path) -> None:
        """The instance alone."""
        json_files.save(path, self.require_valid())
        self.path, self._saved = path, (self.draft, [])

    def add_run(
        self,
        instance: InstanceT,
        result: Result[PlanT],
        note: str = "",
        changed: tuple[str, ...] = (),
        by_hand: HandChanges = NO_HAND_CHANGES,
        as_step: bool = False,
    ) -> None:
        """Add a solve's result, and make it the active run. Undo removes one that is added `as_step`."""
        run = RunRecord(self._next_number(), instance, result, note, changed, by_hand=by_hand)
        if as_step:
            self._step(self._present(self.shown), self._present(run, run))
        else:
            self.shown, self.notice = run, ""
            self.runs.append(run)
            self._keep_runs_that_hold()

    def note_replan(self, base: RunRecord[InstanceT, PlanT], by_planner: bool) -> None:
        """The active run is a replan of `base`. Undoing a planner's takes back what was reported with it."""
        assert self.shown
        reported = self.real_moves.note(base, self.shown)
        for index in reversed(range(len(self._undo))) if by_planner else ():
            before, after = self._undo[index]
            if after.instance is self.shown.instance:
                self._undo[index] = replace(before, reported=before.reported or reported), after
                return

    def lack(self) -> Lack | None:
        """The real moves that other runs have, and the active plan does not."""
        return self.real_moves.lack(self.shown, self.runs) if self.shown and self.shown.result.plan else None

    def drop_runs(self, superseded: Sequence[RunRecord[InstanceT, PlanT]]) -> None:
        """It is no step. The active run stays, as does any with real moves that the active one lacks."""
        if shown := self.shown:
            gone = [run for run in superseded if run is not shown and not self.real_moves.lack(shown, [run])]
            self.runs = [run for run in self.runs if run not in gone]

    def choose_point(self, index: int | None) -> None:
        """Choose a plan of the active run's front, or with None leave that to the front."""
        assert self.shown
        self.shown.point = index

    def remove_run(self, run: RunRecord[InstanceT, PlanT]) -> None:
        """It can be undone."""
        remaining = [kept for kept in self.runs if kept is not run]
        self._step(_State(self.draft, run, run), _State(self.draft, remaining[-1] if remaining else None))

    def activate(self, run: RunRecord[InstanceT, PlanT]) -> None:
        """With the data that it was made for."""
        if self.is_stale(run):
            self._step(self._present(), _State(run.instance.to_dict()))
        self.shown = run

    def is_stale(self, run: RunRecord[InstanceT, PlanT]) -> bool:
        """Whether a run was made for other data than the tables show."""
        return bool(self.faults) or (run.instance is not self.instance and run.instance != self.instance)

    def ranks(self) -> dict[RunRecord[InstanceT, PlanT], int]:
        """Of the plans for the present data, the best first."""
        keys = {run: run.rank_key for run in self.runs if run.result.plan and not self.is_stale(run)}
        return {run: 1 + sum(rival < key for rival in keys.values()) for run, key in keys.items()}

    def _choices(self) -> list[tuple[RunRecord[InstanceT, PlanT], int | None]]:
        return [(run, run.point) for run in self.runs]

    def _keep_runs_that_hold(self) -> None:
        """Runs follow a change that leaves their plans valid, and follow it back when it is undone."""
        for run in self.runs:
            if run.instance is not self.instance and run.holds_for(self.instance):
                run.instance = self.instance

    def _present(
        self, shown: RunRecord[InstanceT, PlanT] | None = None, exclusive: RunRecord[InstanceT, PlanT] | None = None
    ) -> _State[InstanceT, PlanT]:
        return _State(self.draft, shown, exclusive, None if self.faults else self.instance)

    def _as_left(self, state: _State[InstanceT, PlanT]) -> _State[InstanceT, PlanT]:
        """A solve may have followed the step, and its run is the one to come back to."""
        return replace(state, shown=self.usable) if state.shown and self.usable else state

    def _last_of_series(self) -> RunRecord[InstanceT, PlanT] | None:
        """The active run, if a further change replaces it."""
        return self.shown if self.shown in self.runs[-1:] and self.runs[-1].result.is_adjusted else None

    def _run_of(
        self, edit: Edit[InstanceT, PlanT], old: RunRecord[InstanceT, PlanT] | None
    ) -> RunRecord[InstanceT, PlanT]:
        by_hand = self.shown.hand_changes_after(edit) if self.shown else edit.by_hand
        number = old.number if old else self._next_number()
        return RunRecord(number, edit.instance, edit.result, edit.note, edit.changed, by_hand=by_hand)

    def _change(
        self, before: _State[InstanceT, PlanT], after: _State[InstanceT, PlanT], notice: str, carry: bool
    ) -> None:
        old = self.instance
        self._step(before, after)
        self.notice = f"{moved_start_note(old, self.instance)} {notice}".strip() if self.usable else notice
        if carry:
            self.carry_plan()

    def _join_last_step(
        self,
        old: RunRecord[InstanceT, PlanT] | None,
        shown: RunRecord[InstanceT, PlanT],
        new: RunRecord[InstanceT, PlanT] | None,
    ) -> None:
        """`new` takes the place of `old`. Without a step to bring it back, a plan by hand stays beside it."""
        after = self._present(shown, new)
        first, last = self._undo[-1] if self._undo else (after, after)
        if first.draft is not last.draft and not (first.exclusive or last.exclusive):
            self._undo[-1] = replace(first, shown=self.shown, exclusive=old), after
        elif old and new and not old.origin:
            new.number, old = self._next_number(), None
        self._swap_runs(self._present(self.shown, old), after)

    def _next_number(self) -> int:
        self._last_number = 1 + max([self._last_number, *(run.number for run in self.runs)])
        return self._last_number

    def _step(self, before: _State[InstanceT, PlanT], after: _State[InstanceT, PlanT]) -> None:
        self._undo, self._redo = [*self._undo[-_MOST_UNDO_STEPS:], (before, after)], []
        self._move(before, after)

    def _go_back_or_forth(self, before: _State[InstanceT, PlanT], after: _State[InstanceT, PlanT]) -> None:
        """A run may have been made for that data since the step was taken. The one that was last on show comes back."""
        if self.shown:
            self._left = [*self._left[-_MOST_UNDO_STEPS:], self.shown.number]
        self._move(before, after)
        if self.shown and self.is_stale(self.shown):
            seen = {number: turn for turn, number in enumerate(self._left)}
            fitting = [run for run in self.runs if run.result.plan and not self.is_stale(run)]
            self.shown = max(fitting, key=lambda run: (seen.get(run.number, -1), run.number), default=self.shown)
            if before.draft is not after.draft:
                self.carry_plan()

    def _move(self, before: _State[InstanceT, PlanT], after: _State[InstanceT, PlanT]) -> None:
        self.notice = ""
        if after.draft is not self.draft:
            if after.instance:
                self._adopt_known(after.draft, after.instance)
            else:
                self.adopt(after.draft)
        if before.shown or after.shown:
            self._swap_runs(before, after)
        self._keep_runs_that_hold()

    def _swap_runs(self, before: _State[InstanceT, PlanT], after: _State[InstanceT, PlanT]) -> None:
        gone = {run.number for run in (before.exclusive, after.exclusive) if run}
        runs = [run for run in self.runs if run.number not in gone]
        if after.exclusive:
            runs.append(after.exclusive)
        self.runs = sorted(runs, key=lambda run: run.number)
        self.shown = after.shown
        if self.shown not in self.runs:
            self.shown = self.runs[-1] if self.runs else None
