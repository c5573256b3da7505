"""Walks the rows under a header, and sorts the records from totals, headings and footers."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

from portapp.files.notes import Notes
from portapp.tables.importing.layout import IGNORE, Table
from portapp.tables.importing.titles import is_heading, is_total, normalise_title
from portapp.tables.importing.vocabulary import UNDECIDED
from solvers import InputError

_MOST_NAMED = 60  # columns
_UNIT = re.compile(r"[(\[].*[)\]]|[^\W\d]{1,3}")
_RULE = re.compile(r"[-=_*+ ]{3,}")
RowKind = Literal["record", "total", "heading"]


class Row(NamedTuple):
    """One row, with a cell for every column. `fields` has the text of each role's first column."""

    number: int  # as the file counts, from 1
    cells: Sequence[str]
    fields: dict[str, str]

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return [text for text in self.cells if text]


class TableRows:
    """The rows of a table. Making one asks the layout's open questions as an error, and notes the unread columns."""

    def __init__(self, table: Table, notes: Notes) -> None:
        self._sheet = table.sheet
        self._layout = table.layout
        self._roles = table.vocabulary.roles
        self._notes = notes
        self.columns: dict[str, list[int]] = {}  # by role
        for column, role in enumerate(table.layout.roles):
            if role == UNDECIDED:
                raise self._question(column)
            if role:
                self.columns.setdefault(role, []).append(column)
        for role, columns in self.columns.items():
            if len(columns) > 1 and not self._roles[role].several:
                both = " and ".join(map(table.layout.name, columns[:2]))
                title = self._roles[role].title
                raise self.error(f"columns {both} could each be {title!r}; choose one (--column {role}=TITLE)")
        self._note_columns()

    def walk(self, is_record: Callable[[Row], bool]) -> Iterator[tuple[RowKind, Row]]:
        """Every row but the empty ones, repeated headers, units and footers. Those and the totals are noted.

        `is_record` tells a row that is surely one. A row that nothing else explains also comes as a record, so that
        its reader names the fault. A heading that the reader has no use for goes to `skip_heading`.
        """
        rows, layout = self._sheet.rows, self._layout
        width = len(layout.roles)
        header = rows[max(layout.header, 0) : layout.first_row]
        repeats = [[normalise_title(text) for text in row if text] for row in header]
        titled = max(map(len, header), default=width)
        last_full = next((index for index in reversed(range(len(rows))) if _may_be_record(rows[index])), 0)
        first_columns = [(role, columns[0]) for role, columns in self.columns.items()]
        merged = self._merged_cells()
        for index in range(layout.first_row, len(rows)):
            cells = rows[index]
            if not any(cells):
                continue
            if len(cells) < width or index in merged:
                cells = [*cells, *[""] * (width - len(cells))]
                for column, text in merged.get(index, ()):
                    cells[column] = text
            row = Row(index + 1, cells, {role: cells[column] for role, column in first_columns})
            if not is_record(row):
                filled = [text for text in rows[index] if text]
                if [normalise_title(text) for text in filled] in repeats or all(map(_RULE.fullmatch, filled)):
                    continue
                if any(map(is_total, filled)):
                    self._notes.count("Skipped total rows", self.place(row))
                    yield "total", row
                    continue
                if index == layout.first_row and all(map(_UNIT.fullmatch, filled)):
                    self._notes.count("Skipped a row of units under the header", filled[0])
                    continue
                if is_heading(filled):
                    if index > last_full:
                        self._notes.count("Skipped text under the table", filled[0])
                    else:
                        yield "heading", row._replace(cells=rows[index])
                    continue
            if any(cells[titled:]):
                raise self.error(f"{self.place(row)} has more columns than the header; is a separator in a value?")
            yield "record", row

    def skip_heading(self, row: Row) -> None:
        """Note a heading that says nothing about the rows below it."""
        self._notes.count("Skipped headings inside the table", " ".join(row.filled))

    def place(self, row: Row) -> str:
        """Where the row stands in the file, such as "row 7"."""
        return f"column {row.number - 1}" if self._sheet.turned else f"row {row.number}"

    def fault(self, row: Row, column: int | str, cause: str) -> InputError:
        """An error about one cell, given by its column's index or role. `cause` reads on from the cell's text."""
        index = self.columns[column][0] if isinstance(column, str) else column
        found = repr(row.cells[index][:40]) if row.cells[index] else "an empty cell"
        across = "row" if self._sheet.turned else "column"
        return self.error(f"{self.place(row)}, {across} {self._layout.name(index)}: {found} {cause}")

    def error(self, text: str) -> InputError:
        """An error that names the sheet, if it has a name."""
        return InputError(f"sheet {self._sheet.name!r}, {text}" if self._sheet.name else text)

    def _question(self, column: int) -> InputError:
        """A remark may end with the answers that fit best, as in "… (--column load=TITLE)"."""
        title = self._layout.titles[column]
        is_plain = re.fullmatch(r"[\w /.-]*[^\W\d][\w /.-]*", title) and self._layout.titles.count(title) == 1
        name = (f'"{title}"' if " " in title else title) if is_plain else str(column + 1)
        question, _, answer = self._layout.remarks.get(column, "has no clear meaning").partition(" (--column ")
        answer = (answer.removesuffix(")") or "ROLE=TITLE").replace("TITLE", name)
        return self.error(
            f"column {self._layout.name(column)} {question}; say what it holds (--column {answer}), "
            f"or that it is not to be read (--column {IGNORE}={name})"
        )

    def _note_columns(self) -> None:
        layout = self._layout
        below = self._sheet.rows[layout.first_row :]
        unread = []
        for column, role in enumerate(layout.roles):
            if column in layout.remarks:
                self._notes.say(f"Column {layout.name(column)} {layout.remarks[column]}")
            elif not role and (layout.titles[column] or any(column < len(row) and row[column] for row in below)):
                unread.append(layout.titles[column][:40] or f"column {column + 1}")
        if unread:  # not just three examples, or a column that matters could hide behind them
            names = ", ".join(unread[:_MOST_NAMED]) + (", …" if len(unread) > _MOST_NAMED else "")
            self._notes.say(f"Columns not read: {len(unread):,} ({names})")

    def _merged_cells(self) -> dict[int, list[tuple[int, str]]]:
        """By row, the columns and texts of the cells that a merge from above covers."""
        rows, layout = self._sheet.rows, self._layout
        covered = defaultdict(list)
        for top, left, bottom, _ in self._sheet.merges:
            if layout.first_row <= top < len(rows) and left < len(rows[top]):
                role = layout.roles[left]
                if role and not self._roles[role].adds_up:
                    for index in range(top + 1, min(bottom + 1, len(rows))):
                        covered[index].append((left, rows[top][left]))
        return covered


def _may_be_record(row: Sequence[str]) -> bool:
    filled = [text for text in row if text]
    return bool(filled) and not is_heading(filled)
