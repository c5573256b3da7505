"""Parts of a draft as tables of text. Text that cannot be read stays in the draft, where validation marks it."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from typing_extensions import override

from portapp.tables.draft import Draft, Row
from solvers.core.errors import Fault, InputError

Cell = tuple[int, int]  # row, column
MACHINE = "\t"  # before a machine's id where it must not pass for a job's; no id begins with it
_NUMBER = re.compile(r"[+-]?(\d{1,15}([.,]\d*)?|[.,]\d+)(e[+-]?\d{1,2})?", re.IGNORECASE | re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


def read_number(text: str) -> object:
    """A number with a decimal point or comma. Anything else stays text, as does a doubtful "1,000"."""
    text = text.strip()
    if not _NUMBER.fullmatch(text) or _MAYBE_THOUSANDS.fullmatch(text):
        return text
    value = float(text.replace(",", "."))
    return int(value) if value.is_integer() else value


def read_numbers(text: str) -> object:
    """One number, or several between semicolons."""
    return [read_number(part) for part in text.split(";")] if ";" in text else read_number(text)


def read_list(text: str) -> list[object]:
    """Numbers between semicolons."""
    return [read_number(part) for part in text.split(";") if part.strip()]


def read_yes_no(text: str) -> object:
    """A truth value, or else the text."""
    return {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}.get(text.lower(), text)


def read_names(text: str) -> list[str]:
    """Names between semicolons; one that has a semicolon is quoted."""
    return [name.strip() for row in csv.reader([text], delimiter=";", skipinitialspace=True) for name in row if name]


def show_value(value: object) -> str:
    """The text that the `read_` functions turn back into the value."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        texts = (show_value(item) for item in value)
        return "; ".join('"' + text.replace('"', '""') + '"' if {";", '"'} & set(text) else text for text in texts)
    return f"{value:.12g}" if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class Column:
    """One field of a table's records, and how its text is read and shown."""

    key: str
    title: str
    tip: str
    read: Callable[[str], object] = str
    show: Callable[[Any], str] = show_value
    default: str = ""  # shown when the field is left out
    choices: tuple[str, ...] = ()
    aliases: str = ""  # other titles in an imported file, in lower case and each without spaces
    optional: bool = False  # in an imported file, though it has no default
    mandatory: bool = False  # in an imported file, though it has one

    @property
    def required(self) -> bool:
        """Whether an imported file must have it."""
        return self.mandatory or not (self.default or self.optional)


class Table:
    """A list of records in the draft. Subclasses keep references to them right."""

    title: str
    field: str
    columns: Sequence[Column]
    single = False  # one record, shown as a form
    prefix = ""
    importable = False  # its rows can come from a CSV or Excel file

    def records(self, draft: Draft) -> list[Row]:
        """The table's rows, in a list that the caller may change."""
        return list(draft.get(self.field, []))

    def with_records(self, draft: Draft, records: list[Row]) -> Draft:
        """A new draft in which the table has these rows."""
        return draft | {self.field: records}

    def new_record(self, draft: Draft, row: int) -> Row:
        """The row to add at that place."""
        return {}

    def column_in(self, draft: Draft, column: int) -> Column:
        """For columns whose text depends on the rest of the draft."""
        return self.columns[column]

    def text(self, draft: Draft, record: Row, column: int) -> str:
        """What a cell shows."""
        spec = self.column_in(draft, column)
        return spec.default if record.get(spec.key) is None else spec.show(record[spec.key])

    def write(self, draft: Draft, texts: Mapping[Cell, str]) -> Draft:
        """Rows are added as needed. An empty text leaves the field out."""
        for row in range(len(self.records(draft)), max((row + 1 for row, _ in texts), default=0)):
            draft = self.insert(draft, row)
        records = self.records(draft)
        for (row, column), text in texts.items():
            spec, record = self.column_in(draft, column), dict(records[row])
            if text.strip() == self.text(draft, record, column):
                continue
            record.pop(spec.key, None)
            records[row] = record | {spec.key: spec.read(text.strip())} if text.strip() else record
        return self.with_records(draft, records)

    def edit(self, draft: Draft, cell: Cell, text: str) -> Draft:
        """Typing in one cell, which may rename the references to it."""
        return self.write(draft, {cell: text})

    def paste(self, draft: Draft, corner: Cell, clipboard: str) -> Draft:
        """Tab-separated text, as spreadsheets copy it. A first row of column titles says where each column goes."""
        rows = [row for row in csv.reader(io.StringIO(clipboard, newline=""), "excel-tab") if any(row)]
        names = {name.casefold(): i for i, spec in enumerate(self.columns) for name in (spec.key, spec.title)}
        columns: Sequence[int] = range(corner[1], len(self.columns))
        unknown = [title for title in rows[0] if title.strip().casefold() not in names] if rows else []
        is_header = (
            len(rows) > 1
            and len(unknown) < len(rows[0])
            and all(isinstance(read_number(title), str) for title in rows[0])
        )
        if is_header and unknown:
            raise InputError(
                f"{self.title} has no column {', '.join(map(repr, unknown[:5]))}. Its columns are "
                f"{', '.join(spec.title for spec in self.columns)}. A move list or bay summary is imported with Open."
            )
        if is_header:
            columns = [names[title.strip().casefold()] for title in rows.pop(0)]
        cells = {
            (corner[0] + offset, column): text
            for offset, row in enumerate(rows)
            for column, text in zip(columns, row, strict=False)
        }
        return self.write(draft, cells)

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
    Column("start", "Start of work", "Such as 2027-03-01 06:00. Turns on clock times."),
    Column("time_zone", "Time zone", "Such as Europe/Amsterdam; clock times then follow summer time."),
)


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
