"""Parts of a draft as tables of text. Text that cannot be read stays in the draft, where validation marks it."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import count
from typing import NamedTuple

from typing_extensions import override

from portapp.files.notes import Notes
from portapp.tables.column import UNREAD, Column, is_unread, read_number
from portapp.tables.draft import Draft, ImportedRow, Row
from portapp.tables.time_columns import reader_for, split_unit
from portapp.tables.times import TimeReader, start_of
from solvers.core.errors import Fault, InputError
from solvers.core.schema import Instance

Cell = tuple[int, int]  # row, column
MACHINE = "\t"  # before a machine's id where it must not pass for a job's; no id begins with it


class Settled(NamedTuple):
    """A draft with all that follows from an edit, and what the planner should be told of that."""

    draft: Draft
    notice: str = ""
    remade: Instance | None = None  # if the work was made afresh
    losses: Sequence[str] = ()  # the edits by hand that this costs


class Table:
    """A list of records in the draft. Subclasses keep references to them right."""

    title: str
    field: str
    columns: Sequence[Column]
    single = False  # one record, shown as a form
    prefix = ""
    importable = False  # its rows can come from a CSV or Excel file
    ordered = False  # each quay crane takes its rows in their order
    narrow = False  # its titles take two lines, so that more columns are in sight
    scratch = ""  # a key under which it keeps in the draft what is no part of the instance

    def applies(self, draft: Draft) -> bool:
        """Whether this instance has such a table at all."""
        return True

    def leads(self, draft: Draft) -> bool:
        """Whether the work is typed here rather than in the first table."""
        return False

    def note(self, draft: Draft) -> str:
        """A line above the table."""
        return ""

    def is_locked(self, draft: Draft) -> bool:
        """Whether it can only be read. Its note then says why."""
        return False

    def shown_columns(self, draft: Draft) -> Sequence[int]:
        """For a table with columns that only some instances need."""
        return range(len(self.columns))

    def settle(self, old: Draft, draft: Draft) -> Settled:
        """Called after an edit in any table. A table whose cells decide other parts of the draft works those out."""
        return Settled(draft)

    def scratch_faults(self, draft: Draft) -> list[Fault]:
        """What is wrong in its scratch, which validation does not see."""
        return []

    def records(self, draft: Draft) -> list[Row]:
        """The table's rows, in a list that the caller may change."""
        return list(draft.get(self.field, []))

    def with_records(self, draft: Draft, records: list[Row]) -> Draft:
        """A new draft in which the table has these rows."""
        return draft | {self.field: records}

    def new_record(self, draft: Draft, row: int) -> Row:
        """The row to add at that place."""
        return {}

    def complete_import(self, draft: Draft, rows: Sequence[ImportedRow], notes: Notes) -> Draft:
        """Settles in the rows' records what a file leaves open, and returns the draft that is to take them."""
        return draft

    def row_title(self, draft: Draft, row: int) -> str:
        """What a message calls a row."""
        return f"row {row + 1}"

    def column_in(self, draft: Draft, column: int) -> Column:
        """For columns whose text depends on the rest of the draft."""
        return self.columns[column]

    def text(self, draft: Draft, record: Row, column: int) -> str:
        """What a cell shows."""
        spec = self.column_in(draft, column)
        value = record.get(spec.key)
        if spec.time and is_unread(value):
            return str(value).removeprefix(UNREAD)
        return spec.default if value is None else spec.show(value)

    def write(self, draft: Draft, texts: Mapping[Cell, str], titles: Mapping[int, str] | None = None) -> Draft:
        """Rows are added as needed. An empty text leaves the field out. Pasted `titles` may give a column's unit."""
        for row in range(len(self.records(draft)), max((row + 1 for row, _ in texts), default=0)):
            draft = self.insert(draft, row)
        records, readers = self.records(draft), self._time_readers(draft, texts, titles or {})
        for (row, column), typed in texts.items():
            spec, record, text = self.column_in(draft, column), dict(records[row]), typed.strip()
            reader = readers.get(column)
            is_reread = reader and (reader.unit not in ("", "s") or is_unread(record.get(spec.key)))
            if text == self.text(draft, record, column) and not is_reread:
                continue
            record.pop(spec.key, None)
            if text:
                try:
                    record[spec.key] = spec.read_time(text, records[row], reader) if reader else spec.read(text)
                except InputError:
                    record[spec.key] = UNREAD + text
            records[row] = record
        return self.with_records(draft, records)

    def unread_causes(self, draft: Draft) -> dict[Cell, str]:
        """What is wrong with each time that could not be read."""
        start, causes = start_of(draft), {}
        timed = [(column, self.column_in(draft, column)) for column, spec in enumerate(self.columns) if spec.time]
        for row, record in enumerate(self.records(draft) if timed else ()):
            for column, spec in timed:
                if is_unread(record.get(spec.key)):
                    causes[row, column] = "does not fit the times that were pasted with it; type it again"
                    text = self.text(draft, record, column)
                    try:
                        spec.read_time(text, record, _typed_reader(spec, "", [text], start))
                    except InputError as error:
                        causes[row, column] = str(error)
        return causes

    def edit(self, draft: Draft, cell: Cell, text: str) -> Draft:
        """Typing in one cell, which may rename the references to it."""
        return self.write(draft, {cell: text})

    def paste(self, draft: Draft, corner: Cell, clipboard: str) -> Draft:
        """Tab-separated text, as spreadsheets copy it. A first row of column titles says where each column goes."""
        rows = [row for row in csv.reader(io.StringIO(clipboard, newline=""), "excel-tab") if any(row)]
        columns = [column for column in self.shown_columns(draft) if column >= corner[1]]
        named = [self._column_named(title) for title in rows[0]] if rows else []
        titles = {}
        if len(rows) > 1 and set(named) != {None} and all(isinstance(read_number(title), str) for title in rows[0]):
            if unknown := [title for title, column in zip(rows[0], named, strict=True) if column is None]:
                advice = "A move list or bay summary is imported with Open."
                if self.importable:
                    advice = "Import… reads a file with other titles."
                raise InputError(
                    f"{self.title} has no column {', '.join(map(repr, unknown[:5]))}. Its columns are "
                    f"{', '.join(spec.title for spec in self.columns)}. {advice}"
                )
            columns = [column for column in named if column is not None]
            titles = dict(zip(columns, rows.pop(0), strict=True))
        cells = {
            (corner[0] + offset, column): text
            for offset, row in enumerate(rows)
            for column, text in zip(columns, row, strict=False)
        }
        return self.write(draft, cells, titles)

    def insert(self, draft: Draft, row: int) -> Draft:
        """A new draft with a further row at that place."""
        records = self.records(draft)
        records.insert(row, self.new_record(draft, row))
        return self.with_records(draft, records)

    def remove(self, draft: Draft, rows: Iterable[int]) -> Draft:
        """A new draft without those rows."""
        gone = set(rows)
        return self.with_records(draft, [record for row, record in enumerate(self.records(draft)) if row not in gone])

    def cell_of(self, draft: Draft, fault: Fault) -> Cell | None:
        """The cell to mark for a fault, if it lies in this table."""
        if len(fault.place) < 3 or fault.place[0] != self.field:
            return None
        return self._cell(int(fault.place[1]), str(fault.place[2]))

    def _column_named(self, title: str) -> int | None:
        """A column of times may be named with any unit, or with none."""
        name = title.strip().casefold()
        for column, spec in enumerate(self.columns):
            if name in (spec.key, spec.title.casefold()):
                return column
        for column, spec in enumerate(self.columns):
            if spec.time and split_unit(name)[0] in (spec.key, split_unit(spec.title.casefold())[0]):
                return column
        return None

    def _time_readers(
        self, draft: Draft, texts: Mapping[Cell, str], titles: Mapping[int, str]
    ) -> dict[int, TimeReader]:
        readers = {}
        for column in {column for _, column in texts}:
            if self.columns[column].time:
                values = [text for cell, text in texts.items() if cell[1] == column]
                readers[column] = _typed_reader(self.columns[column], titles.get(column, ""), values, start_of(draft))
        return readers

    def _cell(self, row: int, key: str) -> Cell | None:
        return next(((row, column) for column, spec in enumerate(self.columns) if spec.key == key), None)


class Form(Table):
    """The draft's top-level fields, as one record. A key such as `layout.speed` reaches into a part."""

    field, single = "", True

    @override
    def records(self, draft: Draft) -> list[Row]:
        return [
            draft | {f"{part}.{key}": value for part in self._parts() for key, value in draft.get(part, {}).items()}
        ]

    @override
    def with_records(self, draft: Draft, records: list[Row]) -> Draft:
        new: Draft = {key: value for key, value in records[0].items() if "." not in key}
        for part in self._parts():
            fields = {key.partition(".")[2]: value for key, value in records[0].items() if key.startswith(f"{part}.")}
            if fields or part in new:
                new[part] = fields
        return new

    @override
    def cell_of(self, draft: Draft, fault: Fault) -> Cell | None:
        return self._cell(0, ".".join(map(str, fault.place[:2]))) or self._cell(0, "".join(map(str, fault.place[:1])))

    def _parts(self) -> set[str]:
        return {spec.key.partition(".")[0] for spec in self.columns if "." in spec.key}


CALL_COLUMNS = (
    Column("name", "Name", "Shown in the title and on printed plans."),
    Column("start", "Start of work", "Such as 2027-03-01 06:00. Turns on clock times.", time="start"),
    Column("time_zone", "Time zone", "Such as Europe/Amsterdam; clock times then follow summer time."),
)


def _typed_reader(spec: Column, title: str, texts: Sequence[str], start: datetime | None) -> TimeReader:
    assert spec.time
    # A pasted column may well go round the clock.
    return replace(reader_for(spec.time, title, texts, start), doubts_next_day=len(texts) == 1)


def without_scratch(tables: Iterable[Table], draft: Draft) -> Draft:
    """The instance's own data."""
    scratch = {table.scratch for table in tables if table.scratch}
    return {key: value for key, value in draft.items() if key not in scratch}


def renamed(old: Sequence[Row], new: Sequence[Row], row: int) -> dict[str, str]:
    """Old id to new, if references can follow without doubt."""
    before, after = old[row].get("id"), new[row].get("id")
    ids = [record.get("id") for record in old]
    return {before: after} if before and after and after not in ids and ids.count(before) == 1 else {}


def unused_id(records: Sequence[Row], prefix: str) -> str:
    """An id for a further row."""
    return unused_name([record.get("id") for record in records], prefix)


def unused_name(used: Sequence[object], prefix: str) -> str:
    """The prefix with the first free number above the count of those in use."""
    taken = set(used)
    names = (f"{prefix}{number}" for number in count(len(used) + 1))
    return next(name for name in names if name not in taken)
