"""Reads the columns of times in an imported list, and takes the start of work from them if none is set."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from itertools import pairwise

from portapp.files.notes import Notes
from portapp.reporting.wording import clock_time, duration
from portapp.tables.dates import SERIALS, Stamp, from_serial, read_stamp, tidy
from portapp.tables.draft import Draft
from portapp.tables.durations import EXCEL, SECONDS_IN, bare_clock, doubt
from portapp.tables.importing.record_cells import FileCell, FileColumn, ListOptions, at_cell
from portapp.tables.time_columns import reader_for
from portapp.tables.times import TimeReader, date_of, read_start, start_of, start_text
from solvers import InputError
from solvers.core.schema import Instance

_DAY = SECONDS_IN["d"]
_EARLY = 3 * SECONDS_IN["h"]  # a first time this long before the start of work is hardly the next day's
_WITH_OFFSET = re.compile(r"(T\d\d:\d\d|:\d\d:\d\d)[\d.]*-\d\d(:?\d\d)?$")  # as programs write a time in America
_UNITS = {"auto": "", "seconds": "s", "minutes": "min", "hours": "h"}


def read_times(columns: Sequence[FileColumn], draft: Draft, options: ListOptions, notes: Notes) -> Draft:
    """Fills the records with seconds, and returns the draft with the start that they count from."""
    draft = _with_chosen_start(draft, options)
    timed = [_TimeColumn(column, options, start_of(draft), notes) for column in columns]
    if start_of(draft) is None and (times := [when for column in timed for when in column.dated_times()]):
        first = min(times, key=lambda when: when.replace(tzinfo=when.tzinfo or UTC))
        draft = draft | {"start": start_text(first)}
        notes.say(f"No start of work was set, so it is now the list's earliest time, {first:%a %d %b %Y %H:%M}")
    for column in timed:
        column.read(start_of(draft))
    return draft


def _with_chosen_start(draft: Draft, options: ListOptions) -> Draft:
    if options.time_zone.strip():
        try:
            draft = draft | {"time_zone": Instance.parse({"kind": "", "time_zone": options.time_zone}).time_zone}
        except InputError as error:
            raise InputError(f"the time zone {error.faults[0].cause}", "--set") from None
    if options.start.strip():
        old = start_of(draft)
        try:
            draft = draft | {"start": start_text(read_start(options.start, old.replace(tzinfo=None) if old else None))}
        except InputError as error:
            raise InputError(f"start of work: {error}", "--set") from None
    return draft


@contextmanager
def _reading(cell: FileCell) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise at_cell(cell, error) from None


class _TimeColumn:
    """A column of moments or durations, with each cell's text made whole."""

    def __init__(self, column: FileColumn, options: ListOptions, start: datetime | None, notes: Notes) -> None:
        assert column.spec.time
        self._spec, self._notes = column.spec, notes
        self._name = repr(column.title[:40]) if column.title else column.spec.title
        self._cells = column.cells
        reader = reader_for(column.spec.time, column.title, [cell.text for cell in column.cells], start)
        if reader.unit == EXCEL:
            notes.say(f"Column {self._name} holds Excel's numbers of days, and is read as such")
        if column.spec.time == "moment":
            reader = replace(reader, unit=_UNITS.get(options.bare_times, options.bare_times) or reader.unit)
            self._cells = [self._made_whole(cell, reader, options) for cell in column.cells]
            if column.typed:
                self._cells = _past_midnight_as_clock(self._cells)
            day_first = reader_for("moment", "", [cell.text for cell in self._cells], start).day_first
            if options.date_order != "auto":
                day_first = options.date_order == "day-first"
            reader = replace(reader, day_first=day_first)
            if all(cell.text.isdigit() for cell in self._cells):  # a script's list of seconds only gets a note
                reader = replace(reader, doubts_numbers=False)
        self._reader = reader

    def dated_times(self) -> Iterator[datetime]:
        """The moments that name their day, from which a start of work can be taken."""
        for cell in self._cells if self._spec.time == "moment" else ():
            with _reading(cell):
                stamp = self._reader.stamp(cell.text)
                if stamp and stamp.day:
                    day = date_of(cell.text, stamp, None, self._reader.day_first)
                    yield datetime.combine(day, time(), stamp.zone or self._reader.zone) + (stamp.time or timedelta())

    def read(self, start: datetime | None) -> None:
        """Fills the records with seconds."""
        reader, key = replace(self._reader, start=start), self._spec.key
        known: dict[tuple[str, object], object] = {}  # most lists repeat their times
        for cell in self._cells:
            case = cell.text, cell.record.get(self._spec.near)
            if case not in known:
                with _reading(cell):
                    known[case] = self._spec.read_time(cell.text, cell.record, reader)
            cell.record[key] = known[case]
        if self._spec.time == "moment" and start and self._cells:
            stamps = [reader.stamp(cell.text) for cell in self._cells]
            if all(map(_is_clock_alone, stamps)) and not self._spec.near:
                self._run_on(reader)
            self._note_assumptions(start, stamps)

    def _made_whole(self, cell: FileCell, reader: TimeReader, options: ListOptions) -> FileCell:
        """With its date, and without the end of a time slot."""
        text = cell.text
        if options.bare_times in ("seconds", "minutes", "hours"):
            text = re.sub(r"^0+(?=\d[\d.,]*$)", "", text)
        with _reading(cell):
            if text.count(":") > 1 and not _WITH_OFFSET.search(text) and (ends := reader.ends(tidy(text))):
                self._notes.count(f"Column {self._name} has time slots, and the beginning of each is read", text)
                text = ends[0]
            stamp = reader.stamp(text) if cell.day else None
        if stamp and stamp.day is None and stamp.time is not None:
            text = on_day(cell.day, text, stamp.time)
        return cell._replace(text=text)

    def _run_on(self, reader: TimeReader) -> None:
        """Clock times that go round the clock in even steps run on into the next day."""
        key = self._spec.key
        steps = [after.record[key] - before.record[key] for before, after in pairwise(self._cells)]
        longest = max(steps, default=0)
        first = self._cells[0]
        if first.record[key] >= _DAY - _EARLY and min(steps, default=0) < -_DAY / 2:
            question = f"is {first.text} just before the start of work, or on the next day?"
            raise at_cell(first, doubt("start", f"{question} Give its date, or an earlier start"))
        if longest > 0 and all(step >= 0 or step + _DAY <= min(longest, _DAY / 2) for step in steps):
            for before, cell in pairwise(self._cells):
                with _reading(cell):
                    cell.record[key] = reader.moment(cell.text, before.record[key])

    def _note_assumptions(self, start: datetime, stamps: Sequence[Stamp | None]) -> None:
        key, name = self._spec.key, self._name
        for cell, stamp in zip(self._cells, stamps, strict=True):
            if self._spec.near in cell.record:
                continue
            if _is_clock_alone(stamp) and (when := clock_time(start, cell.record[key])).date() != start.date():
                self._notes.count(f"Clock times in column {name} are read as after midnight", f"{when:%a %H:%M}")
        if all(stamp and stamp.time is None for stamp in stamps):
            self._notes.say(f"Column {name} has dates without times, so each is read as midnight")
        if self._reader.day_first is not None and any(
            stamp and stamp.day and stamp.day.either_order for stamp in stamps
        ):
            self._notes.say(
                f"Dates in column {name} are read with the {'day' if self._reader.day_first else 'month'} first"
            )
        first = min(cell.record[key] for cell in self._cells)
        if any(stamps) and first > 2 * _DAY:
            self._notes.say(f"Column {name} begins {duration(first)} after the start of work; is that start right?")
        are_minutes = all(cell.record[key] % 60 == 0 for cell in self._cells)
        if (
            not self._reader.unit
            and not are_minutes
            and all(cell.text.isdigit() and bare_clock(cell.text) for cell in self._cells)
        ):
            self._notes.say(
                f"Column {name} is read as seconds after the start, not as clock times (--set bare_times=hhmm)"
            )


def on_day(day: str, text: str, since_midnight: timedelta) -> str:
    """A clock time, joined with the date from another cell."""
    is_serial = day.isdecimal() and int(day[:9]) in SERIALS
    day = f"{from_serial(int(day)):%Y-%m-%d}" if is_serial else re.sub(r" 0?0:00(:00)?$", "", day)
    return f"{day} {text if read_stamp(text) else _as_clock(since_midnight.total_seconds())}"


def _is_clock_alone(stamp: Stamp | None) -> bool:
    return stamp is not None and stamp.is_undated


def _as_clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{rest:02}"


def _past_midnight_as_clock(cells: list[FileCell]) -> list[FileCell]:
    """Excel turns a 25:30 that is typed among clock times into a duration."""
    if not any(_is_clock_alone(read_stamp(cell.text)) for cell in cells):
        return cells
    lengths = [int(cell.text[:-2]) if re.fullmatch(r"\d{5,6} s", cell.text) else 0 for cell in cells]
    return [
        cell._replace(text=_as_clock(seconds)) if seconds >= _DAY else cell
        for cell, seconds in zip(cells, lengths, strict=True)
    ]
