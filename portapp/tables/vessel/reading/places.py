"""Reads where a row's container stands, and where it goes."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from portapp.files.vessel.cargo import Cell, Level
from portapp.tables.importing.layout import Table
from portapp.tables.importing.rows import Row, TableRows
from portapp.tables.importing.titles import normalise_title
from portapp.tables.vessel.count_titles import read_count_title
from portapp.tables.vessel.headings import Heading
from portapp.tables.vessel.positions import names_vessel, read_bay, read_cell, read_visit
from portapp.tables.vessel.terms import LEVELS, is_blank, whole_number, yes_or_no
from solvers import InputError


class Place(NamedTuple):
    """A row's cells on this ship. Only a table with a From or a To has a `new` one, or says that an end is ashore."""

    old: Cell | None = None
    new: Cell | None = None
    from_ashore: bool = False
    to_ashore: bool = False


class PlaceReader:
    """Reads the cell from whichever columns a table has for it."""

    def __init__(self, table: Table, rows: TableRows) -> None:
        self._rows = rows
        self._titles = table.layout.titles
        self._from = "from_position" if "from_position" in rows.columns else ""
        self._to = "to_position" if "to_position" in rows.columns else ""
        self.has_ends = bool(self._from or self._to or "to_bay" in rows.columns)
        self._has_parts = not rows.columns.keys().isdisjoint(("bay", "tier", "row_tier"))
        self._visit = self._own_visit(table.sheet.rows[table.layout.first_row :])

    def read(self, row: Row, heading: Heading) -> Place:
        """Nothing if the row has no place. A part that is wrong beside a good bay is an error."""
        cell = None if self._from and self._to else self._cell(row, heading)
        if not self.has_ends:
            return Place(cell)
        fields = row.fields
        ends = [fields.get(self._from, ""), fields.get(self._to, "")]
        old = self._on_ship(row, self._from) if self._from else None
        new = self._on_ship(row, self._to) if self._to else None
        if "to_bay" in fields and not is_blank(fields["to_bay"]):
            new = self._from_parts(row, read_bay(fields["to_bay"]), "to_")
            if new is None:
                raise self._rows.fault(row, "to_bay", "is no bay number")
        if self._from and not self._to:
            new, ends[1] = new or cell, fields.get("cell", "")
        elif not self._from:
            old, ends[0] = cell, fields.get("cell", "")
        return Place(old, new, not (old or is_blank(ends[0])), not (new or is_blank(ends[1])))

    def fault(self, row: Row) -> InputError:
        """The error for a row without a place."""
        roles = [role for role in ("cell", "bay", "from_position", "to_position", "tier") if role in row.fields]
        role = next((role for role in roles if row.fields[role]), roles[0] if roles else next(iter(row.fields)))
        text = row.fields[role]
        if role not in ("cell", "bay", "from_position", "to_position"):
            return self._rows.error(f"{self._rows.place(row)} has no bay, and no heading above it names one")
        hint = "; Excel seems to have made it a date" if text[:4].isdigit() and text[4:5] == text[7:8] == "-" else ""
        return self._rows.fault(row, role, f"is no bay number or cell (BBBRRTT){hint}")

    def _cell(self, row: Row, heading: Heading) -> Cell | None:
        fields = row.fields
        text = fields.get("cell", "")
        cell = read_cell(text) if text else None
        if cell and not self._has_parts:
            return cell
        bay_text = fields.get("bay", "")
        bay = (read_bay(bay_text) or read_cell(bay_text)) if bay_text else None
        if cell:
            # A planner's bay may be the 40 ft bay, for the 20 ft bays beside it too.
            if bay and abs(bay.bay - cell.bay) > 1:
                raise self._rows.fault(row, "bay", f"is not the bay of cell {text[:20]}; {self._ignore_hint('bay')}")
            return cell
        if not is_blank(text):
            bay = read_bay(text)
        elif not bay_text and heading.bay and ("cell" not in fields or "tier" in fields):
            bay = Cell(heading.bay)
        if bay is None or bay.row >= 0:
            return bay
        cell = self._from_parts(row, bay, "")
        if cell and cell.level is None:
            return cell._replace(level=self._level(row) or heading.level)
        return cell

    def _from_parts(self, row: Row, bay: Cell | None, prefix: str) -> Cell | None:
        if bay is None:
            return None
        if not prefix and (both := self._part(row, "row_tier", 9999)) is not None:
            return Cell.at(bay.bay, both // 100, both % 100)
        tier = self._part(row, prefix + "tier", 99)
        if tier is None:
            return bay
        across = self._part(row, prefix + "row", 99)
        return Cell(bay.bay, level=Cell.at(0, 0, tier).level) if across is None else Cell.at(bay.bay, across, tier)

    def _part(self, row: Row, role: str, most: int) -> int | None:
        text = row.fields.get(role, "")
        if is_blank(text):
            return None
        number = whole_number(text.lstrip("'"))
        if number is None:
            raise self._rows.fault(row, role, "is not a whole number of 0 or more")
        if number > most:
            raise self._rows.fault(row, role, f"has more than {'two' if most == 99 else 'four'} digits")
        return number

    def _level(self, row: Row) -> Level | None:
        text = row.fields.get("level")
        if text is None:
            return None
        if level := LEVELS.get(normalise_title(text)):
            return level
        title = read_count_title(self._titles[self._rows.columns["level"][0]])
        if title and title.level and (is_blank(text) or yes_or_no(text) is not None):  # On deck: yes
            return title.level if yes_or_no(text) else "hold" if title.level == "deck" else "deck"
        if is_blank(text):
            return None
        raise self._rows.fault(row, "level", "is neither deck nor hold")

    def _on_ship(self, row: Row, role: str) -> Cell | None:
        text = row.fields[role]
        if self._visit and read_visit(text) not in ("", self._visit):
            return None
        cell = read_cell(text)
        # Digits alone are a mistyped cell rather than a place in the yard.
        if cell is None and (names_vessel(text) or (text.isdigit() and text.strip("0"))):
            raise self._rows.fault(row, role, "is no cell (BBBRRTT)")
        return cell

    def _own_visit(self, rows: Sequence[Sequence[str]]) -> str:
        """Where positions name several vessels, this ship is the one that is in every such row."""
        columns = [self._rows.columns[role][0] for role in (self._from, self._to, "cell") if role in self._rows.columns]
        prefixes = {row[i][:-7] for i in columns for row in rows if i < len(row) and row[i].startswith(("V", "v"))}
        if len(prefixes) < 2:
            return ""
        named = Counter(
            frozenset(read_visit(row[column]) for column in columns if column < len(row) and names_vessel(row[column]))
            - {""}
            for row in rows
            if any(column < len(row) and row[column][:1] in ("V", "v") for column in columns)
        )
        del named[frozenset()]
        visits = frozenset[str]().union(*named)
        if len(visits) < 2:
            return ""
        in_all = visits.intersection(*named)
        if len(in_all) != 1:
            listed = ", ".join(visit[:20] for visit in sorted(visits)[:5])
            raise self._rows.error(f"the positions are on several vessels ({listed}); keep the rows of one")
        return min(in_all)

    def _ignore_hint(self, role: str) -> str:
        return f"correct it, or leave the column unread (--column ignore={self._rows.columns[role][0] + 1})"
