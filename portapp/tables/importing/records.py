"""Fills one of a draft's tables from a CSV or Excel file."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from portapp.files import sheets
from portapp.files.text import decode, errors_from, read_bytes
from portapp.tables.draft import Draft, Row
from portapp.tables.importing.header import HEADER_WITHIN
from portapp.tables.importing.titles import is_total, normalise_title, words
from portapp.tables.table import Column, Table, read_number, show_value
from solvers import InputError

_THOUSANDS, _DECIMAL_COMMA = re.compile(r"[1-9]\d{0,2}\.\d{3}"), re.compile(r"\d+,\d+")
_UNITS = {"s", "sec", "secs", "seconds", "no", "nr", "number"}


def import_rows(table: Table, draft: Draft, path: Path) -> tuple[Draft, list[str]]:
    """The table's rows are replaced. Also returns notes on what was passed over."""
    notes: list[str] = []
    with errors_from(path):
        content = read_bytes(path)
        if sheets.is_workbook(content):
            found = [sheet for sheet in sheets.read_workbook(content) if not sheet.hidden]
        else:
            found = [sheets.read_csv(decode(content, warn=notes.append), partial(_best_score, table))]
        rows = max((sheet.rows for sheet in found), key=partial(_best_score, table), default=[])
        header = max(range(min(len(rows), HEADER_WITHIN)), key=lambda i: len(_columns(table, rows[i])), default=-1)
        columns = _columns(table, rows[header]) if rows else {}
        missing = [spec.key for index, spec in enumerate(table.columns) if index not in columns and spec.required]
        if missing:
            raise InputError(f"no column is headed {', '.join(missing)}")
        records: list[Row] = []
        numbers: dict[str, str] = {}
        for number, row in enumerate(rows[header + 1 :], header + 2):
            if any(map(is_total, row)):
                notes.append(f"Skipped the total in row {number}")
            elif any(row[len(rows[header]) :]):
                raise InputError(f"row {number} has more columns than the header; is a separator in a value?")
            elif any(row) and list(row) != list(rows[header]):
                cells = [
                    _FileCell(
                        table.columns[index],
                        row[column] if column < len(row) else "",
                        f"row {number}, column {rows[header][column]!r}",
                    )
                    for index, column in columns.items()
                ]
                records.append({cell.spec.key: _value(cell) for cell in cells if cell.text or cell.spec.required})
                numbers |= {cell.place: cell.text for cell in cells if cell.text and cell.spec.read is read_number}
        _check_numbers(numbers, notes, typed=sheets.is_workbook(content))
        if not records:
            raise InputError("has no rows under its header")
    return table.with_records(draft, records), notes


class _FileCell(NamedTuple):
    spec: Column
    text: str
    place: str


def _value(cell: _FileCell) -> object:
    if not cell.text:
        raise InputError(f"{cell.place} is empty")
    value = cell.spec.read(cell.text)
    if cell.spec.choices and show_value(value) not in cell.spec.choices:
        raise InputError(f"{cell.place} must be {' or '.join(cell.spec.choices)} (found {cell.text[:40]!r})")
    return value


def _check_numbers(numbers: dict[str, str], notes: list[str], typed: bool) -> None:
    """`numbers` has each cell's text by its place. A workbook's numbers are typed, so their points are decimal."""
    for place, text in numbers.items():
        value = read_number(text)
        if not isinstance(value, int | float) or not 0 <= value < float("inf"):
            raise InputError(f"{place} must be a number from 0 up (found {text[:40]!r})")
    place = next((place for place, text in numbers.items() if _THOUSANDS.fullmatch(text)), "")
    if place and not typed:
        if any(map(_DECIMAL_COMMA.fullmatch, numbers.values())):
            raise InputError(f"{place}: {numbers[place]} stands among decimal commas; write it without the point")
        notes.append(f"Points are read as decimal points, as in {numbers[place]} in {place}")


def _columns(table: Table, titles: Sequence[str]) -> dict[int, int]:
    """The file's column for each of the table's. A title as the table shows it goes before a looser match."""
    found: dict[int, int] = {}
    for loosely in (False, True):
        for column, title in enumerate(titles[:200]):
            name = "".join(word for word in words(title) if not (loosely and word in _UNITS))
            for index, spec in enumerate(table.columns):
                if column not in found.values() and name in (
                    normalise_title(spec.title),
                    spec.key.replace("_", ""),
                    *spec.aliases.split(),
                ):
                    found.setdefault(index, column)
    return found


def _best_score(table: Table, rows: Sequence[Sequence[str]]) -> int:
    return max((len(_columns(table, row)) for row in rows[:HEADER_WITHIN]), default=0)
