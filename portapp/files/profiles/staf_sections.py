"""Cuts a STAF text into sections, and their lines into fields that go by the header's names."""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from portapp.files.notes import Notes
from solvers import InputError

_START = re.compile(r'^[ "]*\*(SHIP|SECTION|STACK|TIER|SLOT|LID)\b[\s",;]*\*\*', re.IGNORECASE | re.MULTILINE)
_FIRST_LINE = re.compile(r'[\s"]*\*SHIP[ \t",;]*$', re.IGNORECASE | re.MULTILINE)
_EMPTY = ("", "-", "%")


@dataclass(frozen=True, slots=True)
class Line:
    """One row of a section. Its methods raise an `InputError` that names the line and the column."""

    number: int
    section: str
    fields: dict[str, str]

    def fault(self, cause: str) -> InputError:
        """An error at this line."""
        return InputError(f"line {self.number} (*{self.section}): {cause}")

    def text(self, column: str) -> str:
        """In capitals, and empty if the field or the column is."""
        value = self.fields.get(column, "")
        return "" if value in _EMPTY else value.upper()

    def whole(self, column: str, lowest: int, highest: int) -> int:
        """A bay, row or tier, which must be given."""
        value = self.text(column)
        if not (re.fullmatch(r"[0-9]{1,4}", value) and lowest <= int(value) <= highest):
            raise self.fault(f"{column} must be a whole number from {lowest} to {highest}{self._found(column)}")
        return int(value)

    def length(self, column: str) -> float | None:
        """In the file's units, with a decimal point or comma."""
        if not self.text(column):
            return None
        try:
            value = float(self.text(column).replace(",", ".").replace("−", "-"))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.fault(f"{column} must be a number{self._found(column)}")
        return value

    def choice(self, column: str, *allowed: str) -> str:
        """One of the allowed words, of which the empty one may be one."""
        if self.text(column) not in allowed:
            raise self.fault(f"{column} must be {' or '.join(filter(None, allowed))}{self._found(column)}")
        return self.text(column)

    def _found(self, column: str) -> str:
        value = self.fields.get(column)
        return f" (found {value[:20]!r})" if value else ", but the line has none"


@dataclass
class Section:
    """The lines under a `*NAME`."""

    name: str
    header_line: int
    columns: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)

    def require(self, *columns: str) -> list[Line]:
        """Its lines, or an `InputError` if it has some and lacks one of these columns."""
        for column in columns:
            if self.lines and column not in self.columns:
                raise InputError(f"line {self.header_line}: the header of *{self.name} has no column {column}")
        return self.lines


def looks_like_staf(text: str) -> bool:
    """Judged by its first lines."""
    head = text[:4000].replace("\r", "\n")
    return bool(_FIRST_LINE.match(head) or _START.search(head))


def read_sections(text: str, notes: Notes) -> dict[str, Section]:
    """By their names. `END` is among them if the file has that line."""
    sections: dict[str, Section] = {}
    section: Section | None = None
    is_short = False
    number = 0
    for number, words in _split_lines(text):
        first = words[0]
        is_short = False
        if "END" in sections and first.upper() == "*SHIP":
            raise InputError(f"line {number}: a second profile begins here; give each ship its own file")
        if "END" in sections:
            notes.count("Skipped lines after *END", f"line {number}")
        elif section and first.startswith("**"):
            section.header_line = number
            section.columns = [" ".join(re.split(r"[\s_]+", word.strip("* ").upper())) for word in words]
        elif first.startswith("*"):
            name = first.strip("* ").upper()
            section = sections.setdefault(name, Section(name[:20], number))
        elif section is None:
            notes.count("Skipped lines before the first section", f"line {number}")
        elif not section.columns:
            raise InputError(f"line {number}: *{section.name} has no header, the line that begins with **")
        elif any(words[len(section.columns) :]):
            cause = f"it has {len(words)} fields, and the header {len(section.columns)}"
            raise InputError(f"line {number} (*{section.name}): {cause}")
        else:
            section.lines.append(Line(number, section.name, dict(zip(section.columns, words, strict=False))))
            is_short = len(words) < len(section.columns)
    if is_short:
        raise InputError(f"line {number}: the file is cut off")
    return sections


def _split_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """Tabs part the fields, unless a spreadsheet has saved the file with semicolons or commas."""
    lines = re.split(r"\r*\n|\r", text.rstrip("\x1a\x00"))
    headers = "".join(line for line in lines if line.lstrip(' "').startswith("**"))
    separator = max("\t;,", key=headers.count)
    for number, line in enumerate(lines, 1):
        try:
            words = next(csv.reader([line], delimiter=separator)) if '"' in line else line.split(separator)
        except csv.Error as error:
            raise InputError(f"line {number}: cannot be read ({error})") from None
        words = [word.strip() for word in words]
        if any(words):
            yield number, words
