"""CSV and Excel files as rows of text."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple

from portapp.files.text import Unfinished
from portapp.reporting.wording import number
from solvers import InputError

MOST_ROWS = 200_000
MOST_COLUMNS = 1000
_MOST_CELLS = 10_000_000
_MOST_UNPACKED = 300_000_000
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ERROR_CELL = b' t="e"'
_SEPARATORS = (",", ";", "\t", "|")
_SAMPLE_LENGTH = 30_000
# A pattern that begins with plain text is searched for much faster than one that begins with a word boundary.
_COLUMN_LETTERS = re.compile(rb"""r=(?<!\wr=)["']([A-Z]+)\d""")
_ROW_NUMBER = re.compile(rb"""r=(?<!\wr=)["'][A-Z]*(\d+)""")


class Merge(NamedTuple):
    """The first and last row and column of a merged cell, as indexes. Its text stands in the first of each."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """`rows[0]` is the file's row 1. Cells are stripped of spaces."""

    name: str
    rows: Sequence[Sequence[str]]
    hidden: bool = False
    typed: bool = False  # from a workbook, so the point in a number is a decimal point
    merges: Sequence[Merge] = ()
    turned: bool = False  # its rows are the file's columns, after one row for the file's titles


def is_workbook(content: bytes) -> bool:
    """Whether the content begins as an XLSX or XLS file does."""
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_csv(text: str, score: Callable[[Sequence[Sequence[str]]], int]) -> Sheet:
    """The separator is the one under which the first rows get the best `score`, or else the most columns."""
    text = text.rstrip("\x1a\x00")
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS:
        raise InputError(f"has more than the limit of {MOST_ROWS:,} rows")
    if stated := re.match(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', text, re.IGNORECASE):
        separator = stated[1]
        text = text[stated.end() :]
    else:
        samples = {candidate: _rows(text[:_SAMPLE_LENGTH], candidate, strict=False) for candidate in _SEPARATORS}
        separator = max(samples, key=lambda candidate: (score(samples[candidate]), sum(map(len, samples[candidate]))))
    if text.count(separator) > _MOST_CELLS:
        _require_columns(1, text[:_MOST_CELLS].partition("\n")[0].count(separator) + 1)
        raise InputError(f"has more than the limit of {_MOST_CELLS:,} cells")
    rows = _rows(text, separator, strict=True)
    _require_cells(len(rows), max(map(len, rows), default=0))
    if not text.endswith(("\n", "\r")) and _last_row_is_cut_off([row for row in rows[-6:] if any(row)]):
        raise Unfinished(
            f"row {len(rows)} is shorter than those before it, and has no line end: the file looks cut off"
        )
    return Sheet("", rows)


def _require_columns(row: int, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(f"row {row} has more than the limit of {MOST_COLUMNS:,} columns")


def _require_cells(rows: int, columns: int) -> None:
    if rows * columns > _MOST_CELLS:
        raise InputError(f"a sheet spans {rows:,} rows and {columns:,} columns; the limit is {_MOST_CELLS:,} cells")


def _last_row_is_cut_off(rows: list[list[str]]) -> bool:
    """Whether the last row lacks columns, or ends in a zero-padded number that lacks digits."""
    if len(rows) < 2:
        return False
    *before, last = rows
    padded = re.fullmatch(r"0\d+", last[-1]) and before[-1][-1].isdigit() and len(before[-1][-1]) > len(last[-1])
    return bool(padded) or all(len(row) > len(last) for row in before)


def _rows(text: str, separator: str, strict: bool) -> list[list[str]]:
    lines = io.StringIO(text, newline="")
    try:
        # The end marker lands inside the last cell only if its quotation marks are never closed.
        reader = csv.reader([*lines, "\x1a"], delimiter=separator, skipinitialspace=True)
        rows: list[list[str]] = []
        for row in reader:
            if strict and len(row) > MOST_COLUMNS and any(row[MOST_COLUMNS:]):
                _require_columns(len(rows) + 1, len(row))
            rows.append([cell.strip().strip("\u200b\ufeff") for cell in row[:MOST_COLUMNS]])
    except InputError:
        raise
    except (csv.Error, ValueError) as error:
        raise InputError(f"cannot be read as a table ({error}); is a quotation mark not closed?") from None
    if rows[-1] != ["\x1a"] and strict:
        raise Unfinished(f"row {len(rows)}: a quotation mark is not closed, or the file is cut off")
    return rows[:-1]


def read_workbook(content: bytes) -> list[Sheet]:
    """Every worksheet of an Excel file, hidden ones too, with its cells as text."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if content.startswith(_ZIP) and _inspect_for_errors(content):
            content = _with_errors_as_text(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = []
        for index, metadata in enumerate(book.sheets_metadata):
            if metadata.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_index(index)
                if sheet.end and sheet.end[1] >= MOST_COLUMNS:
                    raise InputError(f"sheet {metadata.name!r} has more than the limit of {MOST_COLUMNS:,} columns")
                texts = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
                merges = [Merge(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
                hidden = metadata.visible != SheetVisibleEnum.Visible
                sheets.append(Sheet(metadata.name, texts, hidden, typed=True, merges=merges))
        return sheets
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in the Rust reader is not an Exception
        raise Unfinished(f"cannot be read as an Excel workbook; it is damaged, cut off or locked ({error})") from None


def _inspect_for_errors(content: bytes) -> bool:
    """Whether any cell holds an error, such as #REF!. A workbook beyond the limits is refused.

    The reader makes room for the whole rectangle in use, so one far cell could take all memory.
    """
    has_errors = False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("is an archive, but no XLSX workbook. Unpack it, or save the table as XLSX or CSV.")
        if sum(entry.file_size for entry in archive.infolist()) > _MOST_UNPACKED:
            raise InputError(f"unpacks to more than the limit of {_MOST_UNPACKED // 10**6} MB")
        for name in archive.namelist():
            xml = archive.read(name) if name.endswith(".xml") else b""
            if b"sheetData" in xml:
                letters = max(set(_COLUMN_LETTERS.findall(xml)), key=lambda text: (len(text), text), default=b"A")
                columns = sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))
                rows = max((int(digits[:9]) for digits in set(_ROW_NUMBER.findall(xml))), default=0)
                _require_cells(rows, columns)
                has_errors = has_errors or _ERROR_CELL in xml
    return has_errors


def _with_errors_as_text(content: bytes) -> bytes:
    """The reader gives an error as an empty cell, which would pass for 0."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as archive, zipfile.ZipFile(file, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            copy.writestr(name, part.replace(_ERROR_CELL, b' t="str"') if b"sheetData" in part else part)
    return file.getvalue()


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, timedelta):  # as 1:30:00 it would pass for a clock time
        return f"{number(cell.total_seconds())} s"
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else number(cell)
    return str(cell)
