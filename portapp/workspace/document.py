"""One instance being edited, with its history and its runs."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import solvers
from portapp import ranking
from portapp.files import json_files
from solvers import InputError, Result
from solvers.core.errors import Fault
from solvers.core.result import BY_HAND
from solvers.core.schema import Instance

Draft = dict[str, Any]
_MOST_UNDO_STEPS = 200


@dataclass(frozen=True, eq=False)
class RunRecord:
    number: int
    instance: Instance
    result: Result
    note: str = ""  # how it differs from the plan that it came from
    changed: tuple[str, ...] = ()  # the tasks or jobs that do

    @cached_property
    def rank_key(self) -> tuple[float, ...]:
        """Lower is better. Only for a run with a plan."""
        return ranking.rank_key(self.instance, self.result)


class _State(NamedTuple):
    """One side of a step in the history. An edit of the data alone has no runs."""

    draft: Draft
    shown: RunRecord | None = None
    own: RunRecord | None = None  # the adjusted plan that exists on this side only


class Document:
    """Edits change a draft, which may be wrong for a while; `instance` is the last draft that was right.

    Drafts are never changed in place, so the history shares all that an edit left alone. `shown` is the active plan.
    """

    def __init__(self, instance: Instance, path: Path | None = None) -> None:
        self.instance = instance
        self.path = path
        self.draft: Draft = instance.to_dict()
        self.faults: tuple[Fault, ...] = ()
        self.runs: list[RunRecord] = []
        self.shown: RunRecord | None = None
        self._saved: tuple[Draft, list[RunRecord]] | None = self.draft, []
        self._undo: list[tuple[_State, _State]] = []
        self._redo: list[tuple[_State, _State]] = []
        self._numbered = 0

    @property
    def title(self) -> str:
        return self.instance.name or (self.path.stem if self.path else "Untitled")

    @property
    def modified(self) -> bool:
        return (self.draft, self.runs) != self._saved

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    @property
    def usable(self) -> RunRecord | None:
        """The active run, if it has a plan for the data in the tables."""
        return self.shown if self.shown and self.shown.result.plan and not self.is_stale(self.shown) else None

    def mark_saved(self, saved: bool = True) -> None:
        self._saved = (self.draft, list(self.runs)) if saved else None

    def edit(self, draft: Draft, with_run: bool = False) -> None:
        """`with_run`: undoing it also makes the present run active again."""
        if draft != self.draft:
            shown = self.shown if with_run else None
            self._step(_State(self.draft, shown), _State(draft, shown))

    def adjust(self, instance: Instance, result: Result, note: str, changed: tuple[str, ...]) -> None:
        """A change by hand to the active plan, and perhaps to its data. A series of them makes one run."""
        old = self.shown if self.shown in self.runs[-1:] and self.runs[-1].result.method == BY_HAND else None
        run = RunRecord(old.number if old else self._next_number(), instance, result, note, changed)
        draft = self.draft if instance is self.instance else instance.to_dict()
        self._step(_State(self.draft, self.shown, old), _State(draft, run, run))

    def undo(self) -> None:
        if self._undo:
            self._redo.append(self._undo.pop())
            self._cross(*self._redo[-1][::-1])

    def redo(self) -> None:
        if self._redo:
            self._undo.append(self._redo.pop())
            self._cross(*self._undo[-1])

    def require_valid(self) -> Instance:
        if self.faults:
            raise InputError(self.faults, "Correct the marked cells first")
        return self.instance

    def save(self, path: Path) -> None:
        """The instance alone."""
        json_files.save(path, self.require_valid())
        self.path, self._saved = path, (self.draft, [])

    def add_run(self, instance: Instance, result: Result, note: str = "", changed: tuple[str, ...] = ()) -> None:
        self.shown = RunRecord(self._next_number(), instance, result, note, changed)
        self.runs.append(self.shown)

    def remove_run(self, run: RunRecord) -> None:
        """It can be undone."""
        others = [own for own in self.runs if own is not run]
        self._step(_State(self.draft, run, run), _State(self.draft, others[-1] if others else None))

    def activate(self, run: RunRecord) -> None:
        """With the data that it was made for."""
        if self.is_stale(run):
            self.edit(run.instance.to_dict())
        self.shown = run

    def is_stale(self, run: RunRecord) -> bool:
        return bool(self.faults) or (run.instance is not self.instance and run.instance != self.instance)

    def ranks(self) -> dict[RunRecord, int]:
        """Of the plans for the present data, the best first."""
        keys = {run: run.rank_key for run in self.runs if run.result.plan and not self.is_stale(run)}
        return {run: 1 + sum(other < key for other in keys.values()) for run, key in keys.items()}

    def adopt(self, draft: Draft) -> None:
        """Without a step in the history."""
        self.draft = draft
        try:
            self.instance, self.faults = solvers.parse_instance(draft), ()
        except InputError as error:
            self.faults = error.faults

    def _next_number(self) -> int:
        self._numbered = 1 + max([self._numbered, *(run.number for run in self.runs)])
        return self._numbered

    def _step(self, before: _State, after: _State) -> None:
        self._undo, self._redo = [*self._undo[-_MOST_UNDO_STEPS:], (before, after)], []
        self._cross(before, after)

    def _cross(self, before: _State, after: _State) -> None:
        if after.own and after.own.instance is not self.instance and after.draft is not self.draft:
            self.draft, self.instance, self.faults = after.draft, after.own.instance, ()
        elif after.draft is not self.draft:
            self.adopt(after.draft)
        if before.shown or after.shown:
            runs = [run for run in self.runs if run is not before.own] + [after.own] * bool(after.own)
            self.runs, self.shown = sorted(filter(None, runs), key=lambda run: run.number), after.shown
            if self.shown not in self.runs:
                self.shown = self.runs[-1] if self.runs else None
