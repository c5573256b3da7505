"""Excel workbooks that are ready to print, and in which text stays text."""

import io
import math
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from portapp.files.atomic import write_bytes
from solvers import InputError

if TYPE_CHECKING:
    from xlsxwriter import Workbook
    from xlsxwriter.format import Format
    from xlsxwriter.worksheet import Worksheet

Value = str | float | datetime | timedelta

_LONGEST_NAME, _LONGEST_TEXT = 31, 32_767  # Excel's limits
_WIDEST_COLUMN, _LINE_LENGTH = 40, 38  # characters; longer texts wrap
_LINE_HEIGHT, _HIGHEST_ROW = 15, 409  # points
_A4 = 9
_TIME, _ELAPSED = "dd mmm hh:mm", "[h]:mm:ss"


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """A heading, some lines of notes, and one table."""

    name: str  # any text; it is made fit for a tab
    heading: str
    notes: Sequence[str] = ()
    alert: str = ""
    titles: Sequence[str]
    rows: Sequence[Sequence[Value]]
    warned: Collection[int] = ()  # the indices of rows that stand out
    printed_columns: int | None = None  # how many go on paper; None for all


def require_workbook_name(path: Path) -> None:
    """Excel refuses a workbook with another suffix."""
    if path.suffix.lower() != ".xlsx":
        raise InputError("a workbook's name must end in .xlsx", str(path))


def write_workbook(path: Path, sheets: Sequence[Sheet]) -> None:
    """Write the sheets in their order."""
    from xlsxwriter import Workbook

    require_workbook_name(path)
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True, "remove_timezone": True}) as book:
        formats = _Formats(book)
        for sheet, name in zip(sheets, _tab_names(sheet.name for sheet in sheets), strict=True):
            try:
                _fill(book.add_worksheet(name), sheet, formats)
            except InputError as error:
                raise InputError(f"sheet {name}, {error}", str(path)) from None
    write_bytes(path, content.getvalue())


def _tab_names(wanted: Iterable[str]) -> list[str]:
    """Names that Excel takes: short, without its special characters, and different whatever their case."""
    taken = {"history"}  # Excel keeps this one for itself
    names = []
    for text in wanted:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff\U00010000-\U0010ffff]", "_", text)
        stem = name = stem[:_LONGEST_NAME].strip("' ") or "Sheet"
        copy = 1
        while name.casefold() in taken:
            copy += 1
            suffix = f" ({copy})"
            name = stem[: _LONGEST_NAME - len(suffix)] + suffix
        taken.add(name.casefold())
        names.append(name)
    return names


class _Formats:
    def __init__(self, book: "Workbook") -> None:
        self.heading = book.add_format({"bold": True, "font_size": 14})
        self.note = book.add_format()
        self.alert = book.add_format({"bold": True, "font_color": "#9C0006", "font_size": 12})
        self.title = book.add_format({"bold": True, "bottom": 1, "bg_color": "#D9D9D9"})
        # Bold as well as red, for a printer without colour.
        looks = {False: {}, True: {"bold": True, "bg_color": "#FFC7CE"}}
        kinds: dict[type, dict[str, object]] = {
            str: {"num_format": "@", "text_wrap": True},
            float: {"align": "left"},
            datetime: {"num_format": _TIME, "align": "left"},
            timedelta: {"num_format": _ELAPSED, "align": "left"},
        }
        self._cells = {
            (kind, warned): book.add_format({"valign": "top", "bottom": 7, **settings, **look})
            for kind, settings in kinds.items()
            for warned, look in looks.items()
        }

    def cell(self, value: Value, warned: bool) -> "Format":
        return self._cells[float if isinstance(value, int) else type(value), warned]


def _fill(tab: "Worksheet", sheet: Sheet, formats: _Formats) -> None:
    lines = [(sheet.heading, formats.heading), *((note, formats.note) for note in sheet.notes)]
    if sheet.alert:
        lines.append((sheet.alert, formats.alert))
    for row, (text, look) in enumerate(lines):
        _write(tab, row, 0, text, look)
    head, last_column = len(lines), len(sheet.titles) - 1
    last_row = head + len(sheet.rows)
    for column, title in enumerate(sheet.titles):
        _write(tab, head, column, title, formats.title)
        # The title shares its cell with the filter's button.
        width = max([len(title) + 1, *(_characters(values[column]) for values in sheet.rows)])
        tab.set_column(column, column, min(1.15 * width + 1.5, _WIDEST_COLUMN))
    for index, values in enumerate(sheet.rows):
        # Not every spreadsheet program makes room for wrapped text by itself.
        if (longest := max(map(_characters, values))) > _LINE_LENGTH:
            tab.set_row(head + 1 + index, min(math.ceil(longest / _LINE_LENGTH) * _LINE_HEIGHT, _HIGHEST_ROW))
        for column, value in enumerate(values):
            _write(tab, head + 1 + index, column, value, formats.cell(value, index in sheet.warned))
    tab.freeze_panes(head + 1, 0)
    tab.autofilter(head, 0, last_row, last_column)
    tab.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    tab.set_paper(_A4)
    tab.set_landscape()
    tab.set_margins(0.4, 0.4, 0.5, 0.7)
    tab.fit_to_pages(1, 0)
    tab.repeat_rows(0, head)
    tab.print_area(0, 0, last_row, (sheet.printed_columns or len(sheet.titles)) - 1)
    tab.set_footer("&L&A&RPage &P of &N")


def _characters(value: Value) -> int:
    if isinstance(value, datetime):
        return len(_TIME)
    return len(_ELAPSED) if isinstance(value, timedelta) else len(str(value))


def _write(tab: "Worksheet", row: int, column: int, value: Value, look: "Format") -> None:
    """By type, since `write` would take some texts for formulas or links."""
    if isinstance(value, datetime | timedelta):
        tab.write_datetime(row, column, value, look)
    elif not isinstance(value, str):
        tab.write_number(row, column, value, look)
    elif len(value) > _LONGEST_TEXT:
        raise InputError(f"row {row + 1}: a text is longer than Excel's limit of {_LONGEST_TEXT:,} characters")
    elif value.startswith("<r>") and value.endswith("</r>"):  # which XlsxWriter would store as its own XML
        tab.write_rich_string(row, column, value[0], value[1], value[2:], look)
    elif value:
        tab.write_string(row, column, value, look)
    else:
        tab.write_blank(row, column, None, look)
