"""Watches a folder for reports of real moves. It only reads, and takes no file that is still being written."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from stat import S_ISREG
from typing import Literal, NamedTuple

from portapp.files import sheets
from portapp.files.notes import Notes
from portapp.files.text import decode, read_bytes
from portapp.files.vessel import edifact
from portapp.files.vessel.coarri import lacks_trailer
from portapp.kinds.quay.call.sources import read_source, stowages_of
from portapp.kinds.quay.reports.findings import ReportMessage
from portapp.kinds.quay.reports.from_tables import WORK_LIST
from portapp.kinds.quay.reports.reading import NoReport, ReadReports, Unfinished, lacks_line_end, read_reports
from solvers import InputError
from solvers.quay.model import QuayInstance, QuayPlan

SETTLE = 2.0  # seconds for which a file must stay as it is
PATIENCE = 30.0  # after which one that looks cut off is judged as it stands
_TEMPORARY = {".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".download", ".lock", ".lck", ".swp"}
_SYSTEM_FILES = {"thumbs.db", "desktop.ini"}


class Arrivals(NamedTuple):
    """What one look at the folder has found. Each version of a file comes once, but for those that wait."""

    files: Sequence[Path] = ()  # the reports that are new or changed, the oldest first
    read: ReadReports = ReadReports()  # what they hold
    vessel_files: Sequence[Path] = ()  # such as a revised BAPLIE
    problems: Sequence[str] = ()  # a file or the folder, and the cause
    waiting: Sequence[Path] = ()


@dataclass
class _Seen:
    """One version of a file."""

    version: tuple[int, int]  # its time of change and its size
    since: float
    state: Literal["new", "doubtful", "handled"] = "new"


class WatchedFolder:
    """Call `poll` every second or two, from one thread at a time. The files that are there already count as new."""

    def __init__(
        self,
        path: Path,
        settle: float = SETTLE,
        patience: float = PATIENCE,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.path = path
        self.is_missing = False
        self._settle, self._patience, self._clock = settle, patience, clock
        self._seen: dict[Path, _Seen] = {}
        self._messages: dict[tuple[Path, str, str, int], ReportMessage] = {}  # a later file may cancel them

    def poll(self, instance: QuayInstance, plan: QuayPlan | None = None) -> Arrivals:
        """Reads the files that have stopped changing. That can take a while, so the window calls it in a job."""
        try:
            self._look()
        except OSError as error:
            was_missing, self.is_missing = self.is_missing, True
            cause = f"{self.path}: the watched folder cannot be read: {error.strerror or error}. Watching goes on"
            return Arrivals(problems=[] if was_missing else [cause])
        self.is_missing = False
        found: dict[Path, ReadReports] = {}
        vessel_files, problems = [], []
        for path, seen in sorted(self._seen.items(), key=lambda item: (item[1].version[0], item[0])):
            age = self._clock() - seen.since
            if seen.state == "handled" or age < (self._patience if seen.state == "doubtful" else self._settle):
                continue
            try:
                read = self._read(path, instance, plan, is_last_try=age >= self._patience)
            except InputError as error:
                # On Windows a file is locked while it is written.
                if age < self._patience and (isinstance(error, Unfinished) or not _can_be_opened(path)):
                    seen.state = "doubtful" if isinstance(error, Unfinished) else "new"
                    continue
                problems.append(str(error))
            else:
                if _version(path) != seen.version:
                    continue
                if read is None:
                    vessel_files.append(path)
                else:
                    found[path] = read
                    self._remember(path, read.messages)
            seen.state = "handled"
        waiting = [path for path, seen in self._seen.items() if seen.state != "handled"]
        return Arrivals(list(found), ReadReports.joined(list(found.values())), vessel_files, problems, waiting)

    def read_again(self, paths: Sequence[Path] | None = None) -> None:
        """The next poll gives these files, or all, once more: for when their reports could not be taken in."""
        for path, seen in self._seen.items():
            if paths is None or path in paths:
                seen.state = "new"

    def _look(self) -> None:
        seen = {}
        for path in self.path.iterdir():
            if not _is_temporary(path) and (version := _version(path)):
                old = self._seen.get(path)
                seen[path] = old if old and old.version == version else _Seen(version, self._clock())
        self._seen = seen

    def _remember(self, path: Path, messages: Sequence[ReportMessage]) -> None:
        """A sender may write each new message over the last, under the same name."""
        for index, message in enumerate(messages):
            self._messages[path, message.header.number, message.header.function, index] = message

    def _read(self, path: Path, instance: QuayInstance, plan: QuayPlan | None, is_last_try: bool) -> ReadReports | None:
        """None for a vessel file that is no report."""
        if not is_last_try and _may_be_cut_off(path):
            raise Unfinished("has no end yet", str(path))
        try:
            read = read_reports([path], instance, plan, earlier=list(self._messages.values()))
        except NoReport:
            if _can_be_imported(path):
                return None
            raise
        # A plan that is exported into the folder must not become its own past.
        if any(note.endswith(WORK_LIST) for note in read.notes):
            raise InputError("is a work list with planned times. If they are real, head their column 'time'", str(path))
        return read


def _is_temporary(path: Path) -> bool:
    name = path.name.lower()
    return (
        name.startswith((".", "~")) or name.endswith("~") or path.suffix.lower() in _TEMPORARY or name in _SYSTEM_FILES
    )


def _version(path: Path) -> tuple[int, int] | None:
    """None for a folder, and for a file that has just gone."""
    try:
        status = path.stat()
    except OSError:
        return None
    return (status.st_mtime_ns, status.st_size) if S_ISREG(status.st_mode) else None


def _can_be_opened(path: Path) -> bool:
    try:
        with path.open("rb"):
            return True
    except OSError:
        return False


def _may_be_cut_off(path: Path) -> bool:
    """A last row of 36 may become 3600, and a further message may follow where the interchange is not closed."""
    content = read_bytes(path)
    try:
        text = "\n" if sheets.is_workbook(content) else decode(content, "", lambda warning: None)
    except InputError:
        return False  # the reader names the cause
    return lacks_trailer(text) if edifact.looks_like_edifact(text) else lacks_line_end(text)


def _can_be_imported(path: Path) -> bool:
    try:
        source = read_source(path)
        return bool(source.messages or stowages_of([source], Notes()))
    except InputError:
        return False
