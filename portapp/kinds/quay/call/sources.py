"""Tells what a file is by its content, and reads it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from portapp.files import sheets
from portapp.files.json_files import looks_like_json
from portapp.files.notes import Notes
from portapp.files.sheets import Sheet
from portapp.files.text import decode, errors_from, read_bytes
from portapp.files.vessel import edifact
from portapp.files.vessel.baplie import read_messages
from portapp.files.vessel.cargo import Stowage, require_container_limit
from portapp.tables.vessel import columns
from portapp.tables.vessel.columns import Layout
from portapp.tables.vessel.lists import read_list
from solvers import InputError


@dataclass(frozen=True)
class Table:
    """A sheet, the meaning of its columns, and whether it is imported."""

    sheet: Sheet
    layout: Layout
    used: bool = True


@dataclass(frozen=True)
class Source:
    """A file as read. Its tables become stowages later, since the user may still say what their columns are."""

    path: Path
    messages: Sequence[Stowage] = ()
    tables: Sequence[Table] = ()
    notes: Sequence[str] = field(default_factory=list)


def read_source(path: Path, choices: Mapping[str, str] | None = None, encoding: str = "") -> Source:
    """Read an EDIFACT, Excel or CSV file. `choices` names columns, as for `columns.apply_column_choices`."""
    notes = Notes()
    with errors_from(path):
        content = read_bytes(path)
        if looks_like_json(content):
            raise InputError("is JSON, not a vessel file or a table. An instance needs no import: open or solve it.")
        if sheets.is_workbook(content):
            found_sheets = [sheet for sheet in sheets.read_workbook(content) if any(map(any, sheet.rows))]
        else:
            text = decode(content, encoding, notes.say)
            if edifact.looks_like_edifact(text):
                return Source(path, messages=read_messages(text, notes), notes=notes.lines())
            if text.lstrip().startswith(("<", "%PDF")):
                raise InputError(
                    "is a web page, XML or PDF. Save the table as CSV or XLSX, or use the BAPLIE or MOVINS."
                )
            found_sheets = [sheets.read_csv(text, columns.header_score)]
        if not found_sheets:
            raise InputError("has only empty sheets")
        return Source(path, tables=_choose_tables(found_sheets, choices or {}), notes=notes.lines())


def _choose_tables(found_sheets: list[Sheet], choices: Mapping[str, str]) -> list[Table]:
    """Every visible sheet that lists places is used, except a summary beside the list that it sums up."""
    tables = []
    errors = []
    for sheet in map(columns.merge_header_rows, found_sheets):
        layout = columns.guess_layout(sheet)
        try:
            layout = columns.apply_column_choices(sheet, layout, choices)
        except InputError as error:
            errors.append(error)
        tables.append(Table(sheet, layout, not sheet.hidden and bool({"cell", "bay"} & set(layout.roles))))
    if len(errors) == len(found_sheets):
        raise errors[0]
    is_move_list = [table.used and bool({"cell", "container"} & set(table.layout.roles)) for table in tables]
    if any(is_move_list):
        return [replace(table, used=used) for table, used in zip(tables, is_move_list, strict=True)]
    return tables if any(table.used for table in tables) else [replace(tables[0], used=True), *tables[1:]]


def stowages_of(sources: Sequence[Source], notes: Notes) -> list[Stowage]:
    """The messages and the used tables of all files, without empty ones and copies."""
    stowages: list[Stowage] = []
    for source in sources:
        for line in source.notes:
            notes.say(f"{source.path.name}: {line}" if len(sources) > 1 else line)
        with errors_from(source.path):
            file_stowages = [
                *source.messages,
                *(read_list(table.sheet, table.layout, notes) for table in source.tables if table.used),
            ]
            if not any(stowage.boxes for stowage in file_stowages):
                raise InputError("lists no moves")
            require_container_limit(sum(len(stowage.boxes) for stowage in file_stowages))
        for table in source.tables:
            if not table.used:
                notes.count("Sheets not read", table.sheet.name)
        for stowage in file_stowages:
            if any(stowage.boxes == earlier.boxes for earlier in stowages):
                notes.count("Skipped copies of a plan that was already read", source.path.name)
            elif stowage.boxes:
                stowages.append(stowage)
    vessels = {stowage.vessel.upper() for stowage in stowages} - {""}
    if len(vessels) > 1:
        notes.say(f"The plans name different vessels: {', '.join(sorted(vessels))}")
    return stowages
