"""Reads the cells of an imported list, a column at a time, since its other cells tell how each is written."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple

from pydantic import Field

from portapp.files.notes import Notes
from portapp.tables.column import Column, read_number, show_value
from portapp.tables.draft import Row
from portapp.tables.durations import DoubtError, Topic, refusal, thousands_question
from portapp.tables.time_columns import split_unit
from solvers import InputError
from solvers.core.schema import Record

_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*[.,]\d+")  # 1,200.5 or 1.200.000
_DECIMALS = re.compile(r"\d+[.,]\d+")
_ANSWERS: dict[Topic, str] = {
    "decimal": ", or choose the decimal mark (--set decimal=point or comma)",
    "date_order": ", or choose the order (--set date_order=day-first or month-first)",
    "bare_times": ", or choose what such times are (--set bare_times=hhmm or seconds)",
    "unit": ", or end the column's title with its unit, as (h:mm), (mm:ss) or (s)",
    "start": ' (--set "start=DATE TIME")',
    "time_zone": " (--set time_zone=ZONE)",
}


class ListOptions(Record):
    """What the planner says of a list that leaves something in doubt."""

    start: str = Field("", description="Start of work. Default: the instance's, or else the list's earliest date.")
    time_zone: str = Field("", description="Such as Europe/Amsterdam. Default: the instance's.")
    date_order: Literal["auto", "day-first", "month-first"] = Field(
        "auto",
        title="3/2/2027 is",
        description="For dates in which day and month cannot be told apart.",
        json_schema_extra={
            "labels": {"auto": "As the dates show", "day-first": "3 February", "month-first": "2 March"}
        },
    )
    bare_times: Literal["auto", "hhmm", "seconds", "minutes", "hours", "excel"] = Field(
        "auto",
        title="A time such as 0615 is",
        description="For a bare number that says when something happens.",
        json_schema_extra={
            "labels": {
                "auto": "As the title says",
                "hhmm": "A clock time",
                "seconds": "Seconds after the start",
                "minutes": "Minutes after the start",
                "hours": "Hours after the start",
                "excel": "Excel's number of days",
            }
        },
    )
    decimal: Literal["auto", "point", "comma"] = Field(
        "auto",
        title="Decimal mark",
        description="For numbers such as 1,200 or 1.200. The other mark separates thousands.",
        json_schema_extra={"labels": {"auto": "As the numbers show", "point": "Point", "comma": "Comma"}},
    )
    carrier: Literal["auto", "truck", "rail", "vessel"] = Field(
        "auto",
        title="No carrier means",
        description="For jobs whose row does not say what brings or fetches the container.",
        json_schema_extra={
            "labels": {"auto": "As the row suggests", "truck": "Truck", "rail": "Rail", "vessel": "Vessel"}
        },
    )
    encoding: str = Field("", description="The code page of a file that is not Unicode, such as cp1251.")


class FileCell(NamedTuple):
    """A cell that is not empty, and the record that it fills."""

    text: str
    place: str  # such as "row 2, column 'ETA'"
    record: Row
    day: str = ""  # the row's date, if that has a column or a heading of its own


class FileColumn(NamedTuple):
    """One field's cells in one sheet."""

    spec: Column
    title: str
    cells: list[FileCell]
    typed: bool  # from a workbook


def at_cell(cell: FileCell, error: InputError) -> InputError:
    """The error with the cell's place, and with the option that answers it if it is a question."""
    cause = str(error)
    if isinstance(error, DoubtError):
        cause += _ANSWERS[error.topic]
    return InputError(f"{cell.place}{' ' if cause.startswith('must ') else ': '}{cause}")


def settle_thousands(columns: Sequence[FileColumn], options: ListOptions, notes: Notes) -> None:
    """Rewrites each 1,200 or 1.200 that the other numbers, or the planner, leave no doubt about."""
    numeric = [one for one in columns if one.spec.time or one.spec.read is read_number]
    texts = {cell.text for column in numeric for cell in column.cells if not _may_be_typed(column, cell)}
    decimals = {
        text.strip("0123456789") for text in texts if _DECIMALS.fullmatch(text) and not _THOUSANDS.fullmatch(text)
    }
    thousands = {match[1] for match in map(_GROUPED.fullmatch, texts) if match}
    if options.decimal != "auto":
        thousands = {"," if options.decimal == "point" else "."}
    elif decimals == {"."}:
        thousands.add(",")
    noted = set()
    for column in numeric:
        for index, cell in enumerate(column.cells):
            if not _THOUSANDS.fullmatch(cell.text) or (_may_be_typed(column, cell) and "," not in decimals):
                continue
            mark = cell.text[-4]
            is_decimal = mark not in thousands
            if is_decimal and not thousands and decimals != {mark}:
                if mark == "." and decimals:
                    raise InputError(
                        f"{cell.place}: {cell.text} stands among decimal commas; write it without the point, "
                        "or choose the decimal mark (--set decimal=comma)"
                    )
                # A lift may take 1.200 s in a model, but no truck comes at 3.600 s.
                if mark == "," or (column.spec.time == "moment" and cell.text.endswith("0") and not _has_unit(column)):
                    raise at_cell(cell, thousands_question(cell.text))
            column.cells[index] = cell._replace(text=cell.text.replace(mark, "." if is_decimal else ""))
            if options.decimal == "auto" and mark not in noted:
                noted.add(mark)
                name = "point" if mark == "." else "comma"
                meaning = f"decimal {name}s" if is_decimal else "marks of thousands"
                notes.say(f"{name.title()}s are read as {meaning}, as in {cell.text} in {cell.place}")


def _may_be_typed(column: FileColumn, cell: FileCell) -> bool:
    """A workbook's numbers come with a point and without trailing zeros. Any other was stored as text."""
    return column.typed and "," not in cell.text and cell.text.count(".") == 1 and not cell.text.endswith("0")


def _has_unit(column: FileColumn) -> bool:
    return split_unit(column.title)[1] not in ("", "s")


def read_values(column: FileColumn) -> None:
    """Fills the records from a column of names, numbers or choices."""
    spec = column.spec
    for cell in column.cells:
        value = spec.read(unicodedata.normalize("NFC", cell.text))
        if spec.choices and show_value(value) not in (*spec.choices, *spec.open_choices):
            raise at_cell(cell, refusal(cell.text, f"must be {' or '.join(spec.choices)}"))
        if spec.read is read_number and (not isinstance(value, int | float) or value < 0):
            raise at_cell(cell, refusal(cell.text, "must be a number from 0 up"))
        cell.record[spec.key] = value
