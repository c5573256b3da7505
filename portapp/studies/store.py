"""Keeps a study's runs on disk, also while Excel has their table open and Windows lets nobody replace it."""

import contextlib
from collections.abc import Callable
from pathlib import Path

from portapp.files.atomic import FileInUseError
from portapp.studies.study import FAILED, Study
from portapp.studies.table import Outcomes, load_outcomes, save_outcomes
from solvers import InputError


def discard_runs(table: Path) -> None:
    """Delete a table, with any runs that still wait to be written to it."""
    _pending_file(table).unlink(missing_ok=True)
    table.unlink(missing_ok=True)


def _pending_file(table: Path) -> Path:
    return table.with_name(f"{table.name}.pending")


class RunStore:
    """A study's table, and beside it a pending copy for as long as the table cannot be replaced."""

    def __init__(self, table: Path, study: Study, notify: Callable[[str], None]) -> None:
        self._table = table
        self._pending = _pending_file(table)
        self._study = study
        self._notify = notify
        self._unwritten: Outcomes = {}  # what the table should hold, if it does not
        self._pending_is_current = True

    def load(self) -> Outcomes:
        """The runs of earlier starts. Pending runs go into the table now, if it is free."""
        outcomes = load_outcomes(self._table, self._study)
        pending = load_outcomes(self._pending, self._study)
        for trial, outcome in pending.items():
            if trial not in outcomes or outcomes[trial].status == FAILED:
                outcomes[trial] = outcome
        if pending:
            self.save(outcomes)
        return outcomes

    def save(self, outcomes: Outcomes) -> None:
        """Write the table, or else the pending copy."""
        if self._write(self._table, outcomes):
            self._unwritten = {}
            with contextlib.suppress(OSError):
                self._pending.unlink()
            self._notify("")
        else:
            self._unwritten = dict(outcomes)
            self._pending_is_current = self._write(self._pending, outcomes)
            self._notify(
                f"{self._table} is open in another program. The study goes on, and writes it once it is closed."
            )

    def finish(self) -> None:
        """Try the table a last time, and say where the runs are if it is still in use."""
        if self._unwritten:
            self.save(self._unwritten)
        if not self._unwritten:
            return
        if not self._pending_is_current:
            self._notify("")
            raise InputError(f"cannot be written, nor can {self._pending.name}", str(self._table))
        self._notify(
            f"{self._table} is still open in another program, so the newest runs are in {self._pending.name}. "
            "Close it and start the study again to write them."
        )

    def _write(self, path: Path, outcomes: Outcomes) -> bool:
        try:
            save_outcomes(path, self._study, outcomes)
        except FileInUseError:
            return False
        return True
