"""Takes in the reports that arrive in a folder, and replans without a dialog."""

import contextlib
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from portapp.files.text import read_bytes
from portapp.kinds.quay.progress import now as clocks
from portapp.kinds.quay.progress.report import LeftOut, Report
from portapp.kinds.quay.real_moves import names_of, on_clock_of
from portapp.kinds.quay.reports.folder import Arrivals, WatchedFolder
from portapp.reporting.wording import in_a_row, plural
from portapp.runtime.log import log
from portapp.ui.dialogs.progress.intake import Intake, QuayRun, Replanner, match
from portapp.ui.dialogs.progress.left_out import Row, rows_of
from portapp.ui.runner import Runner
from portapp.workspace.document import Document
from solvers import Cancel, InputError
from solvers.quay.cargo import SourceFile
from solvers.quay.model import QuayInstance, QuayPlan

POLL_MS = 1000
DUE_EVERY = 60.0  # seconds between replans for reports whose time has come
_MOST_LISTED = 5000
_MOST_NAMED = 3
_NOT_TAKEN = ", which is not in the plan; it is tried again with the next file or change of the data"


def _poll(
    folder: WatchedFolder,
    instance: QuayInstance,
    plan: QuayPlan | None,
    cancel: Cancel,
    report: Callable[[object], None],
) -> Arrivals:
    """A vessel file that the call was made from is no news."""
    arrivals = folder.poll(instance, plan)
    known = {file.sha256 for file in instance.source.files} if instance.source else set()
    others = []
    for path in arrivals.vessel_files:
        with contextlib.suppress(InputError):  # it has gone again
            if SourceFile.of(path.name, read_bytes(path)).sha256 not in known:
                others.append(path)
    return arrivals._replace(vessel_files=others)


def _match(
    base: QuayRun, reports: Sequence[Report], since: float, cancel: Cancel, report: Callable[[object], None]
) -> Intake:
    """A call that is over by the computer's clock, or has no clock, is being played back, and goes by its reports."""
    now = clocks.clock_seconds(base.instance)
    if now is None or now > clocks.latest_likely(base.result):
        now = clocks.last_plausible(base.instance, base.result, reports)
    return match(base, reports, {}, max(now, since, clocks.known_until(base.result)))


class Watcher(QObject):
    """It keeps each report, so that none is lost by a replan that waits or fails, or by a return to an older plan."""

    changed = Signal()

    def __init__(
        self, parent: QObject, path: Path, document: Document[QuayInstance, QuayPlan], replanner: Replanner
    ) -> None:
        super().__init__(parent)
        self.folder = WatchedFolder(path)
        self.vessel_files: list[Path] = []  # that have not been opened
        self.notes: list[str] = []  # on what was assumed in the last files
        self._document, self._replanner = document, replanner
        self._held: list[Report] = []
        self._files: list[Path] = []  # that they came from
        self._for_later: list[LeftOut] = []  # whose time may come, or whose container a revised file may bring
        self._listed: dict[Row, None] = {}  # all else that was not taken, each once
        self._matched: list[Report] = []  # the new reports in the last match
        self._sent: Intake | None = None  # while its solve is under way
        self._failed_on: object = None  # the data with which the held reports could not be replanned
        self._taken: list[Report] = []  # their files may have gone, or have been written over
        self._taken_until = 0.0
        self._real_moves: frozenset[str] = frozenset()  # of the last plan that had all those reports
        self._followed = document.shown
        self._read_for = document.instance
        self._last_match = time.monotonic()
        self._last_file = self._outcome = self._obstacle = ""
        self._being_written = 0
        self._runner, self._timer = Runner(self), QTimer(self, interval=POLL_MS)
        self._runner.succeeded.connect(self._note_success)
        self._runner.failed.connect(self._note_failure)
        self._timer.timeout.connect(self._look)
        replanner.ended.connect(self._note_solve)
        self._timer.start()

    @property
    def words(self) -> str:
        """Its state, in a line."""
        name = self.folder.path.name or str(self.folder.path)
        parts = [
            f"The folder {name} cannot be read; watching goes on." if self.folder.is_missing else f"Watching {name}."
        ]
        is_behind = self.is_behind
        outcome = ", which is taken in again" if is_behind and not self.in_trouble else self._outcome
        parts.append(f"Last: {self._last_file}{outcome}." if self._last_file else "No report yet.")
        if (self._held or is_behind) and self._obstacle:
            parts.append(f"Taken in once {self._obstacle}.")
        if self._being_written:
            parts.append(f"Waiting for {plural(self._being_written, 'file')} to be complete.")
        return " ".join(parts)

    @property
    def is_behind(self) -> bool:
        """Whether the active plan may lack reports that were taken in, such as after an Undo."""
        run = self._document.shown
        if not (self._taken and run and run.result.plan):
            return False
        lacking = self._real_moves - run.real_moves - self._document.real_moves.withdrawn
        is_earlier = run.instance.clock == self._read_for.clock and clocks.known_until(run.result) < self._taken_until
        return bool(lacking) or is_earlier

    def follow_plan(self) -> None:
        """Look at once if another plan has become the active one, and lacks reports."""
        if self._followed is not self._document.shown:
            self._followed = self._document.shown
            if self.is_behind:
                self._look()

    @property
    def in_trouble(self) -> bool:
        """Whether reports cannot get into the plan."""
        return self.folder.is_missing or self._failed_on is not None

    @property
    def left_out_count(self) -> int:
        """Of reports and files."""
        return len(self._listed) + len(self._for_later)

    def left_out(self) -> list[Row]:
        """The reports and files that were not taken, with their causes."""
        return [*self._listed, *rows_of(self._for_later, self._read_for.clock)]

    def clear_list(self) -> None:
        """Reports whose time is still to come stay."""
        self._listed = {}
        self._for_later = [each for each in self._for_later if each.cause == "future"]
        self.changed.emit()

    def shut_down(self) -> None:
        """Stop watching."""
        self._timer.stop()
        self._sent = None
        self._runner.shut_down()

    def _look(self) -> None:
        if self._runner.busy or self._sent or not self._timer.isActive():
            return
        instance, run = self._document.instance, self._document.usable
        if instance.clock != self._read_for.clock:  # the times that were read count from the start
            self._taken = on_clock_of(instance, self._read_for, self._taken)
            self._read_again()
        elif instance.revision != self._read_for.revision and self._for_later:
            self._held = [*(each.report for each in self._for_later), *self._held]
            self._for_later = []
        self._read_for = instance
        self._runner.start(partial(_poll, self.folder, instance, run.result.plan if run else None))

    def _read_again(self) -> None:
        self._held, self._files, self._for_later, self._listed, self._taken_until = [], [], [], {}, 0
        self.folder.read_again()

    def _note_success(self, outcome: Arrivals | Intake) -> None:
        if isinstance(outcome, Intake):
            self._replan(outcome)
        else:
            self._note_arrivals(outcome)
            self._go_on()
        self.changed.emit()

    def _note_arrivals(self, arrivals: Arrivals) -> None:
        self._being_written = len(arrivals.waiting)
        self.vessel_files = list(dict.fromkeys([*self.vessel_files, *arrivals.vessel_files]))
        self._list([("", "", "", problem) for problem in arrivals.problems])
        self._list(rows_of(arrivals.read.unusable, self._read_for.clock))
        if not arrivals.files:
            return
        log.info("Read %s from the watched folder", ", ".join(path.name for path in arrivals.files))
        reports = arrivals.read.reports
        self.notes = [*(self.notes if self._held else ()), *arrivals.read.notes]
        superseded = {(report.container, report.onto_ship) for report in reports}
        self._for_later = [
            each for each in self._for_later if (each.report.container, each.report.onto_ship) not in superseded
        ]
        self._held, self._files = [*self._held, *reports], [*self._files, *arrivals.files]
        start, now = self._read_for.clock, clocks.computer_time()
        self._last_file = f"{arrivals.files[-1].name} at {now.astimezone(start.tzinfo if start else None):%H:%M}"
        self._outcome, self._failed_on = "" if self._held else ", with nothing new", None

    def _go_on(self) -> None:
        self._obstacle = self._replanner.obstacle()
        base = self._replanner.base()
        if self._obstacle or not base or base.instance is self._failed_on:
            return
        if base.instance.clock != self._read_for.clock:  # the next look reads the times again
            return
        is_behind = self.is_behind
        if not (is_behind or self._held or self._is_due(base)):
            return
        self._last_match = time.monotonic()
        self._matched = [*(each.report for each in self._for_later), *self._held]
        again = [report for report in self._taken if not self._is_withdrawn(report)] if is_behind else []
        self._runner.start(partial(_match, base, [*again, *self._matched], self._taken_until))

    def _is_withdrawn(self, report: Report) -> bool:
        return not (report.withdrawn or self._document.real_moves.withdrawn.isdisjoint(names_of(report)))

    def _is_due(self, base: QuayRun) -> bool:
        times = [each.report.time for each in self._for_later if each.cause == "future"]
        if not times or time.monotonic() < self._last_match + DUE_EVERY:
            return False
        now = clocks.clock_in_call(base.instance, base.result)
        return now is not None and min(times) <= now

    def _replan(self, intake: Intake) -> None:
        """If anything has happened since the reports were matched, the next look matches them again."""
        base = self._replanner.base()
        if self._replanner.obstacle() or not base or not intake.is_for(base):
            return
        if not intake.has_news:
            self._settle(intake, ", with nothing new" if self._held else self._outcome)
            return
        self._sent = intake
        names = list(dict.fromkeys(path.name for path in self._files))
        source = in_a_row(names, _MOST_NAMED) if names else "the watched folder"
        self._replanner.replan(base.instance, intake.request(source), True)

    def _note_solve(self) -> None:
        intake, self._sent = self._sent, None
        if not intake:
            return
        if intake.is_in(self._document.shown):
            self._settle(intake, ", taken in")
        else:
            self._failed_on, self._outcome = intake.base.instance, _NOT_TAKEN
        self.changed.emit()

    def _settle(self, intake: Intake, outcome: str) -> None:
        self.notes = list(dict.fromkeys([*self.notes, *intake.taken.notes]))
        left_out = dict.fromkeys(intake.taken.left_out)
        self._keep_taken({each.report for each in left_out})
        self._for_later = [each for each in left_out if _may_yet_be_taken(each)][-_MOST_LISTED:]
        self._list(rows_of([each for each in left_out if not _may_yet_be_taken(each)], self._read_for.clock))
        self._held, self._files, self._outcome, self._failed_on = [], [], outcome, None

    def _keep_taken(self, left_out: set[Report]) -> None:
        """The active plan has them all. Of reports that differ only in their file, the last is kept in its turn."""
        run = self._document.shown
        assert run
        reports = [*self._taken, *(report for report in self._matched if report not in left_out)]
        self._taken = list({report._replace(place=""): None for report in reversed(reports)})[::-1]
        self._real_moves, self._taken_until = run.real_moves, clocks.known_until(run.result)

    def _list(self, rows: Sequence[Row]) -> None:
        if rows:
            self._listed = dict.fromkeys([*self._listed, *rows][-_MOST_LISTED:])

    def _note_failure(self, message: str, details: str) -> None:
        log.warning("Watching %s: %s %s", self.folder.path, message, details)
        self._list([("", "", "", message)])
        self._failed_on, self._outcome = self._document.instance, _NOT_TAKEN
        self.changed.emit()


def _may_yet_be_taken(left_out: LeftOut) -> bool:
    return left_out.cause in ("future", "unknown") and not left_out.report.withdrawn
