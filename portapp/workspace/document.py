"""The instance being edited, with its history and its runs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import solvers
from portapp.files import json_files
from solvers import InputError, Result
from solvers.core.errors import Fault
from solvers.core.schema import Instance

Draft = dict[str, Any]
_MOST_UNDO_STEPS = 200


@dataclass(frozen=True)
class RunRecord:
    number: int
    instance: Instance
    result: Result


class Document:
    """Edits change a draft, which may be wrong for a while; `instance` is the last draft that was right.

    Drafts are never changed in place, so the history shares all that an edit left alone.
    """

    def __init__(self, instance: Instance, path: Path | None = None) -> None:
        self.instance = instance
        self.path = path
        self.draft: Draft = instance.to_dict()
        self.faults: tuple[Fault, ...] = ()
        self.runs: list[RunRecord] = []
        self.shown: RunRecord | None = None
        self._saved: Draft | None = self.draft
        self._undo: list[Draft] = []
        self._redo: list[Draft] = []

    @property
    def title(self) -> str:
        return self.instance.name or (self.path.stem if self.path else "Untitled")

    @property
    def modified(self) -> bool:
        return self.draft != self._saved

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def edit(self, draft: Draft) -> None:
        if draft != self.draft:
            self._undo = [*self._undo[-_MOST_UNDO_STEPS:], self.draft]
            self._redo.clear()
            self._adopt(draft)

    def undo(self) -> None:
        if self._undo:
            self._redo.append(self.draft)
            self._adopt(self._undo.pop())

    def redo(self) -> None:
        if self._redo:
            self._undo.append(self.draft)
            self._adopt(self._redo.pop())

    def require_valid(self) -> Instance:
        if self.faults:
            raise InputError(self.faults, "Correct the marked cells first")
        return self.instance

    def save(self, path: Path) -> None:
        json_files.save(path, self.require_valid())
        self.path, self._saved = path, self.draft

    def add_run(self, instance: Instance, result: Result) -> None:
        self.shown = RunRecord(len(self.runs) + 1, instance, result)
        self.runs.append(self.shown)

    def is_stale(self, run: RunRecord) -> bool:
        return bool(self.faults) or (run.instance is not self.instance and run.instance != self.instance)

    def _adopt(self, draft: Draft) -> None:
        self.draft = draft
        try:
            self.instance, self.faults = solvers.parse_instance(draft), ()
        except InputError as error:
            self.faults = error.faults
