"""Fills one of a draft's tables, such as its jobs, from a CSV or Excel file."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from portapp.files.notes import Notes
from portapp.files.text import errors_from, read_bytes
from portapp.tables.draft import Draft, ImportedRow
from portapp.tables.importing import layout
from portapp.tables.importing.reading import read_sheets
from portapp.tables.importing.record_cells import FileCell, FileColumn, ListOptions, read_values, settle_thousands
from portapp.tables.importing.record_columns import DATE, SEQUENCE, RecordVocabulary
from portapp.tables.importing.record_signs import is_placeholder
from portapp.tables.importing.record_times import read_times
from portapp.tables.importing.rows import Row, TableRows
from portapp.tables.importing.titles import is_total, normalise_title
from portapp.tables.table import Table
from solvers import InputError
from solvers.core.errors import Fault

_PLACES = "places in the file"  # a key that no record has
_FOOTER = re.compile(
    r"(page|printed|generated|created|exported|end of|average|mean|count|signed|signature)\b", re.IGNORECASE
)


@dataclass(frozen=True)
class ListFile:
    """A file as it was read: its sheets, with a guess at what each column holds."""

    vocabulary: RecordVocabulary
    tables: Sequence[layout.Table]
    notes: Sequence[str]


@dataclass(frozen=True)
class ImportedList:
    """The draft with its new rows. They are each readable, but may not fit the rest of the draft."""

    table: Table
    draft: Draft
    notes: list[str]
    places: list[dict[str, str]]  # for each of the table's rows, where each field stood; "" is the row itself
    unknown_names: list[str]  # cells that name a crane or block that the draft lacks

    def in_the_file(self, faults: Iterable[Fault]) -> list[str]:
        """The draft's faults, each at the file's row and column if it came from there."""
        lines = []
        for fault in faults:
            if cell := self.table.cell_of(self.draft, fault):
                places = self.places[cell[0]]
                lines.append(f"{places.get(self.table.columns[cell[1]].key, places[''])}: {fault.cause}")
            else:
                lines.append(str(fault))
        return self.unknown_names or lines


def read_list_file(
    table: Table, draft: Draft, path: Path, choices: Mapping[str, str] | None = None, encoding: str = ""
) -> ListFile:
    """Of several sheets the best is used, or one for each crane or carrier, unless `choices` names some."""
    vocabulary, notes, choices = RecordVocabulary(table, draft), Notes(), choices or {}
    with errors_from(path):
        tables = layout.lay_out(read_sheets(read_bytes(path), vocabulary, notes, encoding), vocabulary, choices)
    if not choices.get(layout.SHEET):
        best = max(tables, key=lambda one: (one.used, *_fitness(vocabulary, one)))
        role = _role_in_name(vocabulary, best)
        tables = [
            replace(one, used=one.used and (one is best or bool(role and _role_in_name(vocabulary, one) == role)))
            for one in tables
        ]
    return ListFile(vocabulary, tables, notes.lines())


def import_list(file: ListFile, draft: Draft, options: ListOptions) -> ImportedList:
    """Replaces the table's rows with those of the sheets that are used."""
    table, notes = file.vocabulary.table, Notes()
    used = [one for one in file.tables if one.used]
    if not used:
        raise InputError(f"no sheet is chosen, or all are hidden (--column {layout.SHEET}=NAME chooses one)")
    for one in file.tables:
        if not one.used:
            notes.count(
                f"Read sheet {', '.join(repr(one.sheet.name) for one in used)}; sheets not read", one.sheet.name
            )
    readers = [_SheetReader(file.vocabulary, one, notes) for one in used]
    rows = [row for reader in readers for row in reader.rows]
    columns = [column for reader in readers for column in reader.columns]
    settle_thousands(columns, options, notes)
    for column in columns:
        if not column.spec.time:
            read_values(column)
    draft = read_times([column for column in columns if column.spec.time], draft, options, notes)
    unknown = list(_match_names(file.vocabulary, rows))
    rows = _in_sequence(rows, notes)
    if options.carrier != "auto":
        if "carrier" not in file.vocabulary.specs:
            raise InputError("these rows have no carrier; leave carrier out", "--set")
        for row in rows:
            row.record.setdefault("carrier", options.carrier)
    draft = table.complete_import(draft, rows, notes)
    # The table may list its rows in another order than the file.
    marked = table.records(table.with_records(draft, [row.record | {_PLACES: row.places} for row in rows]))
    draft = table.with_records(draft, [row.record for row in rows])
    return ImportedList(table, draft, [*file.notes, *notes.lines()], [row[_PLACES] for row in marked], unknown)


def _missing(vocabulary: RecordVocabulary, roles: Iterable[str]) -> list[str]:
    found = set(roles) - {""}
    return [key for key, spec in vocabulary.specs.items() if spec.required and not {key, spec.stand_in} & found]


def _role_in_name(vocabulary: RecordVocabulary, table: layout.Table) -> str:
    """The role that a sheet's name stands in for, as QC1 or Trucks does where no column says it; or ""."""
    role = vocabulary.role_headed_by(table.sheet.name) if _has_rows(table) else ""
    return "" if role in table.layout.roles else role


def _has_rows(table: layout.Table) -> bool:
    return any(map(any, table.sheet.rows[table.layout.first_row :]))


def _fitness(vocabulary: RecordVocabulary, table: layout.Table) -> tuple[int, bool, int]:
    roles = *table.layout.roles, _role_in_name(vocabulary, table)
    return -len(_missing(vocabulary, roles)), _has_rows(table), len(set(roles) - {""})


class _SheetReader:
    """Sorts a sheet's cells into `rows`, whose records are still empty, and `columns`, which will fill them."""

    def __init__(self, vocabulary: RecordVocabulary, table: layout.Table, notes: Notes) -> None:
        self._vocabulary, self._table, self._notes = vocabulary, table, notes
        self._rows = TableRows(table, notes)
        self._titles = {role: table.layout.titles[columns[0]] for role, columns in self._rows.columns.items()}
        self._names = {role: table.layout.name(columns[0]) for role, columns in self._rows.columns.items()}
        self._needed = [role for role in self._titles if vocabulary.specs[role].required] or list(self._titles)[:1]
        self._sound: dict[tuple[str, str], bool] = {}
        self._headings: dict[str, tuple[str, str]] = {}  # by role, the text and place of the last one
        self._cells: dict[str, list[FileCell]] = {role: [] for role in vocabulary.specs if role != DATE}
        self.rows: list[ImportedRow] = []
        if role := _role_in_name(vocabulary, table):
            self._headings[role] = table.sheet.name, f"the name of sheet {table.sheet.name!r}"
            notes.count(f"Names of sheets that are read as {vocabulary.specs[role].title!r}", table.sheet.name)
        if not self._titles:
            self._require_columns()
        for kind, row in self._rows.walk(self._is_record):
            if kind == "total" or (len(set(row.filled)) == 1 and self._take_heading(row)):
                continue
            if kind == "heading":
                self._rows.skip_heading(row)
            elif _FOOTER.match(row.filled[0]) and not self._is_record(row):
                notes.count("Skipped footers", self._rows.place(row))
            else:
                self._add(row)
        if not self.rows:
            self._require_columns()
            raise self._rows.error("has no rows under its header")
        if DATE in self._names and not any(
            self._cells[key] for key, spec in vocabulary.specs.items() if spec.time == "moment"
        ):
            notes.say(f"Column {self._names[DATE]} is not read, since no column has the time of day")
        self.columns = [
            FileColumn(vocabulary.specs[role], self._titles.get(role, ""), cells, table.sheet.typed)
            for role, cells in self._cells.items()
        ]

    def _require_columns(self) -> None:
        if missing := _missing(self._vocabulary, [*self._titles, *self._headings]):
            found = ", ".join(repr(title[:30]) for title in self._table.layout.titles[:20] if title) or "no header"
            raise self._rows.error(
                f"no column is headed {', '.join(missing)} (found {found}); "
                f"say which column holds {'it' if len(missing) == 1 else 'each'} (--column {missing[0]}=TITLE)"
            )

    def _is_record(self, row: Row) -> bool:
        for role in self._needed:
            case = role, row.fields[role]
            if case not in self._sound:
                self._sound[case] = self._is_sound(*case)
            if not self._sound[case]:
                return False
        filled = row.filled
        return len(set(filled)) > 1 and (filled[0] == row.fields.get("id") or not is_total(filled[0]))

    def _is_sound(self, role: str, text: str) -> bool:
        """Whether a cell is neither empty, nor a title, nor the label of a total. TTL-1 may be a job's name."""
        if not text or normalise_title(text) == normalise_title(self._titles[role]):
            return False
        if not (role == "id" and len(self._needed) > 1 and text[-1].isdigit()) and is_total(text):
            return False
        return bool(self._vocabulary.specs[role].refers_to) or self._vocabulary.fits(role, text)

    def _take_heading(self, row: Row) -> bool:
        """A row such as QC2, Trucks or 2 March 2027 holds for the rows below that do not say."""
        text = row.filled[0]
        if role := self._vocabulary.role_headed_by(text):
            self._headings[role] = text, self._rows.place(row)
            title = self._vocabulary.specs[role].title
            self._notes.count(f"Headings that are read as {title!r} for the rows below", text)
        return bool(role)

    def _add(self, row: Row) -> None:
        if not self.rows:
            self._require_columns()
        sheet = self._table.sheet.name
        place = (f"sheet {sheet!r}, " if sheet else "") + self._rows.place(row)
        imported = ImportedRow({}, {}, {"": place}, dict(zip(self._table.layout.titles, row.cells, strict=False)))
        if day := row.fields.get(DATE):
            if not self._vocabulary.fits(DATE, day):
                raise self._rows.fault(row, DATE, "is no date")
            self._headings[DATE] = day, place
        day = self._headings.get(DATE, ("", ""))[0]
        for role, cells in self._cells.items():
            spec, text = self._vocabulary.specs[role], row.fields.get(role, "")
            cell_place = f"{place}, column {self._names[role]}" if role in self._names else place
            if not text and role in self._headings:
                text, cell_place = self._headings[role]
            if text and not spec.required and is_placeholder(spec, text):
                self._notes.count("Cells that are read as empty", f"{text} in {place}")
            elif text:
                cells.append(FileCell(text, cell_place, imported.record, "" if row.fields.get(spec.near) else day))
                imported.texts[role], imported.places[role] = text, cell_place
            elif spec.required and not row.fields.get(spec.stand_in):
                raise InputError(f"{cell_place} is empty" if role in self._names else f"{place} has no {spec.title}")
        self.rows.append(imported)


def _match_names(vocabulary: RecordVocabulary, rows: Sequence[ImportedRow]) -> Iterator[str]:
    """Spells each crane and block as the draft does, and names the first cell of each that it lacks."""
    for role, spec in vocabulary.specs.items():
        if spec.refers_to is None:
            continue
        unknown = set()
        for row in rows:
            text = row.record[role]
            if name := vocabulary.known_name(role, text):
                row.record[role] = name
            elif not spec.refers_to.may_add and text not in unknown:
                unknown.add(text)
                known = ", ".join(vocabulary.names_for(role)[:12]) or "none"
                yield f"{row.places[role]}: unknown {spec.refers_to.noun} {text[:40]!r}; the terminal has {known}"


def _in_sequence(rows: list[ImportedRow], notes: Notes) -> list[ImportedRow]:
    """Each crane's jobs keep the places that they have in the list, but take them in the order of their numbers."""
    numbers = [row.record.pop(SEQUENCE, None) for row in rows]
    if None in numbers:
        if set(numbers) != {None}:
            notes.say("Some rows have no sequence number, so all are taken in the order of the file")
        return rows
    by_crane: dict[str, list[int]] = {}
    for index in sorted(range(len(rows)), key=numbers.__getitem__):
        by_crane.setdefault(rows[index].record["crane"], []).append(index)
    if any(len({numbers[index] for index in indexes}) < len(indexes) for indexes in by_crane.values()):
        notes.say("A crane's sequence numbers repeat, so the rows are taken in the order of the file")
        return rows
    queues = {crane: iter(indexes) for crane, indexes in by_crane.items()}
    order = [next(queues[row.record["crane"]]) for row in rows]
    if order != sorted(order):
        notes.say("Each crane takes its jobs by their sequence numbers, not in the order of the rows")
    return [rows[index] for index in order]
