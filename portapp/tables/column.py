"""One field of a table, and how its text is read and shown."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from portapp.tables.draft import Row
from portapp.tables.times import TimeReader, TimeType

UNREAD = "?"  # before a time that could not be read, or validation would take 0615 for a number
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


class Reference(NamedTuple):
    """The machines or places that a column names."""

    field: str  # of the draft, which lists them
    noun: str
    may_add: bool = False  # a name that is not listed adds one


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
    hints: str = ""  # vaguer titles, which count only if the values fit
    open_choices: tuple[str, ...] = ()  # further values in an imported file, which `complete_import` settles
    refers_to: Reference | None = None
    stand_in: str = ""  # a field that an imported file may have in its place
    expected: bool = False  # optional, but so seldom meant to be missing that a column is taken for it by its values
    optional: bool = False  # in an imported file, though it has no default
    mandatory: bool = False  # in an imported file, though it has one
    time: TimeType | None = None  # if it holds times, which a `TimeReader` reads in place of `read`
    heading: str = ""  # a shorter title for the window
    near: str = ""  # the field whose day a clock time without a date belongs to

    @property
    def required(self) -> bool:
        """Whether an imported file must have it."""
        return self.mandatory or not (self.default or self.optional)

    def read_time(self, text: str, record: Row, reader: TimeReader) -> object:
        """The seconds in a cell of times, or an `InputError`."""
        assert self.time
        near = record.get(self.near)
        return reader.read(self.time, text, max(near - 6 * 3600, 0) if isinstance(near, int | float) else 0)


def is_unread(value: object) -> bool:
    """Whether a field of times holds text that could not be read."""
    return isinstance(value, str) and value.startswith(UNREAD)
