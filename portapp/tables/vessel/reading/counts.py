"""Reads the columns that count or tick moves, and checks total rows against them."""

import re
from collections import Counter
from typing import NamedTuple

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Action, Box, Cell, require_container_limit
from portapp.tables.importing.layout import Table
from portapp.tables.importing.rows import Row, TableRows
from portapp.tables.importing.titles import is_value, normalise_title
from portapp.tables.vessel.roles import COUNTS
from portapp.tables.vessel.terms import is_blank, whole_number, yes_or_no

_UNKNOWN = ("tb", "unk", "nan", "null", "?", "#")  # TBA, unknown and Excel's errors are no 0


class Counted(NamedTuple):
    """What one cell counts. The action is None under a title such as Moves."""

    containers: int
    action: Action | None
    cell: Cell


class CountReader:
    """Keeps the sum of each such column."""

    def __init__(self, table: Table, rows: TableRows, notes: Notes) -> None:
        self._rows = rows
        self._notes = notes
        self.columns = {column: role for role in COUNTS for column in rows.columns.get(role, ())}
        self.is_summary = bool(self.columns) and "container" not in rows.columns
        self._sums = Counter[int]()
        self._sums_at_total = Counter[int]()
        for column, role in self.columns.items():
            if column != rows.columns[role][0]:
                title = table.vocabulary.roles[role].title
                notes.count(f"Further columns added to {title!r}", table.layout.name(column))

    def read(self, row: Row, box: Box) -> list[Counted]:
        """The row's cells that count anything."""
        found = []
        for column, role in self.columns.items():
            containers = self._count(row, column)
            if not containers:
                continue
            if containers > 1 and box.id:
                raise self._rows.fault(row, column, "counts several moves, but the row is one container")
            self._sums[column] += containers
            require_container_limit(self._sums.total())
            action, level = COUNTS[role]
            if level and box.cell.level not in (None, level):
                cause = f"counts moves for the {level}, but the row is for the {box.cell.level}"
                raise self._rows.fault(row, column, cause)
            found.append(Counted(containers, action, box.cell._replace(level=level) if level else box.cell))
        return found

    def leaves_open(self, row: Row, box: Box) -> bool:
        """Whether a row that counts nothing is still a container, whose move something else tells."""
        roles = set(self.columns.values())
        if "moves" in roles:
            return bool(box.id)
        return ("container" in row.fields or "cell" in row.fields) and ("move" in row.fields or roles == {"restow"})

    def adds_up(self, row: Row) -> bool:
        """Whether the row has the sums of all rows above it, or of those since the last total."""
        stated = {
            column: re.sub(r"[.,]0{1,2}$|[\s.,']", "", row.cells[column])
            for column in self.columns
            if not is_blank(row.cells[column])
        }
        return bool(stated) and any(
            all(text == str(sums[column]) for column, text in stated.items())
            for sums in (self._sums, self._sums - self._sums_at_total)
        )

    def check_total(self, row: Row) -> None:
        """Note a total row that differs from the rows above it."""
        has_counts = self._sums and any(is_value(row.cells[column]) for column in self.columns)
        if has_counts and not self.adds_up(row) and "sub" not in " ".join(row.filled).lower():
            self._notes.count("Totals that differ from the sum of the rows above", self._rows.place(row))
        self._sums_at_total = self._sums.copy()

    def _count(self, row: Row, column: int) -> int:
        text = row.cells[column]
        if is_blank(text) and not text.lower().startswith(_UNKNOWN):
            if normalise_title(text) == "na":
                self._notes.count("Numbers of moves given as N/A, taken as 0", self._rows.place(row))
            return 0
        count = whole_number(text)
        is_list = "container" in row.fields or "cell" in row.fields
        if count is None and is_list and (ticked := yes_or_no(text)) is not None:
            return int(ticked)
        if count is None:
            advice = "write it without separators" if text[:1].isdigit() else "give the number of moves"
            raise self._rows.fault(row, column, f"is not a whole number of 0 or more; {advice}")
        return count
