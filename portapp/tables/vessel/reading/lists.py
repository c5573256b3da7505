"""Reads a move list or a bay summary from a table. A value that could be misread is an error."""

import re
from dataclasses import replace
from itertools import pairwise

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Box, Cell, Stowage, normalise_id, require_container_limit
from portapp.tables.importing.layout import Table, texts_above
from portapp.tables.importing.rows import Row, TableRows
from portapp.tables.importing.titles import is_total
from portapp.tables.importing.vocabulary import UNDECIDED
from portapp.tables.vessel.headings import Heading, read_heading, read_titles, side_named
from portapp.tables.vessel.positions import read_bay, read_cell
from portapp.tables.vessel.reading.actions import ActionReader
from portapp.tables.vessel.reading.cargo import CargoReader, read_port
from portapp.tables.vessel.reading.counts import CountReader
from portapp.tables.vessel.reading.places import Place, PlaceReader
from portapp.tables.vessel.roles import COUNTS, PLACES
from solvers import InputError

_GROUP_NAME = re.compile(r"[A-Za-z]{2,4} ?\d{0,2}")  # a line or a crane, such as MSC or QC1
_GROUPING = ("bay", "move", "level", "loaded_at", "bound_for")
_SUMMARY_LABELS = ("container", "move", "level", "size", "full", "loaded_at", "bound_for")
_LABELS = (*_SUMMARY_LABELS, "row", "tier", "row_tier", "operator")  # what tells one row of a bay from the next


def read_list(table: Table, notes: Notes) -> Stowage:
    """The containers that a table lists or counts. An error names the sheet, the row and the column."""
    _require_columns(table)
    return _ListReader(table, notes).read()


class _ListReader:
    def __init__(self, table: Table, notes: Notes) -> None:
        self._table = table
        self._notes = notes
        self._rows = rows = TableRows(table, notes)
        self._places = PlaceReader(table, rows)
        self._cargo = CargoReader(rows, table.layout, notes)
        titles = texts_above(table.sheet, table.layout.header)
        self._title = read_titles(titles)
        self._heading = self._title._replace(action=None)
        self._actions = ActionReader(rows, self._title.action, notes)
        self._counts = CountReader(table, rows, notes)
        self._is_summary = self._counts.is_summary
        self._place_columns = [rows.columns[role][0] for role in PLACES if role in rows.columns]
        self._label_columns = self._find_label_columns()
        self._above = dict.fromkeys(self._grouped_roles(), "")  # the last text in each such column
        self._follows_heading = not self._place_columns  # so a row of bare numbers is the bay's, and no total
        self._stowage = Stowage("bay summary" if self._is_summary else "move list")
        self._stowage.side = "" if self._title.action else side_named(titles)

    def read(self) -> Stowage:
        for kind, row in self._rows.walk(self._is_record):
            if kind == "total":
                self._counts.check_total(row)
            elif kind == "heading":
                self._take_heading(row, read_heading(" ".join(row.filled)))
            else:
                self._read_record(row)
        boxes = self._stowage.boxes
        self._actions.finish(self._stowage)
        if "cell" in self._rows.columns and any(box.cell.row >= 0 for box in boxes):
            for box in (box for box in boxes if box.cell.row < 0):
                self._notes.count("Containers with a bay but no cell", f"{box.id} in bay {box.cell.bay}".strip())
        return self._stowage

    def _find_label_columns(self) -> list[int]:
        """Where a row that has a place may yet call itself a total."""
        roles = self._table.layout.roles
        first_count = min(self._counts.columns, default=1)
        labels = _SUMMARY_LABELS if self._is_summary else ("container", "move")
        return [column for column, role in enumerate(roles) if role in labels or (not role and column < first_count)]

    def _grouped_roles(self) -> list[str]:
        """The roles whose text stands only in the first row of a group, as a merged cell's does in a CSV file."""
        columns, layout = self._rows.columns, self._table.layout
        details = [found[0] for role, found in columns.items() if role in ("container", "cell", "row", "tier")]
        last = min(details) if details else min(self._counts.columns, default=0)
        grouped = []
        for role in _GROUPING:
            if role in columns and (columns[role][0] < last or (role == "bay" and ("tier" in columns or not details))):
                column = columns[role][0]
                texts = [row[column] if column < len(row) else "" for row in self._table.sheet.rows[layout.first_row :]]
                if not any(first and first == second for first, second in pairwise(texts)):
                    grouped.append(role)
        # The innermost label of a summary is its row's own.
        inner = max((columns[role][0] for role in ("bay", *_LABELS) if role in columns), default=0)
        return [role for role in grouped if details or role == "bay" or columns[role][0] < inner]

    def _is_record(self, row: Row) -> bool:
        cells = row.cells
        if cells[0].endswith(":") or any(map(is_total, map(cells.__getitem__, self._label_columns))):
            return False
        places = [cells[column] for column in self._place_columns]
        return any(map(read_cell, places)) or any(map(read_bay, places))

    def _read_record(self, row: Row) -> None:
        if heading := self._as_heading(row):
            self._take_heading(row, heading)
            return
        if self._above:
            self._fill_from_above(row)
        if self._heading.bay and row.fields.get("bay"):
            self._heading = self._heading._replace(bay=0)  # the rows name their bays again
        place = self._places.read(row, self._heading)
        cell = place.old or place.new
        if cell:
            self._stowage.listed_bays.add(cell.bay)
        if reason := self._actions.leaves_out(row, place, self._heading):
            if reason == "staying" and cell and cell.row >= 0:
                self._stowage.staying.append(self._staying_box(row, cell))
            return
        follows_heading, self._follows_heading = self._follows_heading, False
        if cell is None or (self._is_summary and not follows_heading and self._is_unlabelled(row)):
            self._without_place(row)
            return
        fields = row.fields
        box = Box(cell, normalise_id(fields["container"])[:40] if "container" in fields else "")
        box.loaded_at = read_port(fields.get("loaded_at", "")) or self._heading.loaded_at
        box.bound_for = read_port(fields.get("bound_for", "")) or self._heading.bound_for
        if "transshipped_at" in fields:
            box.transshipped_at = read_port(fields["transshipped_at"])
        self._cargo.fill(box, row)
        if not (self._counts.columns and self._add_counted(box, row, place)):
            self._actions.state(box, row, place, self._heading)
            self._stowage.boxes.append(box)
        require_container_limit(len(self._stowage.boxes))

    def _staying_box(self, row: Row, cell: Cell) -> Box:
        """It may be in the way. A fault in what is said of its cargo is noted, since the row orders no move."""
        box = Box(cell, normalise_id(row.fields.get("container", ""))[:40])
        box.loaded_at, box.bound_for = (read_port(row.fields.get(role, "")) for role in ("loaded_at", "bound_for"))
        try:
            self._cargo.fill(box, row)
        except InputError:
            self._notes.count("Rows that remain on board whose cargo could not be read", self._rows.place(row))
        return box

    def _as_heading(self, row: Row) -> Heading | None:
        """Such as "Bay 14" alone in a list, or "Discharge" with the number of its rows beside it."""
        if len(row.cells) - row.cells.count("") > 2:
            return None
        filled = row.filled
        if len(filled) == 1 and filled[0] == row.fields.get("bay") and (bay := read_bay(filled[0])):
            names_bay_only = self._is_summary or len(self._rows.columns) > 1
            return Heading(bay=bay.bay, level=bay.level) if names_bay_only else None
        if len(filled) == 2 and (
            self._is_summary or (self._is_record(row) and not filled[0].lower().startswith("bay"))
        ):
            return None
        if filled[0] in (row.fields.get("move"), row.fields.get("level")) and len(filled) == 2:
            return None
        heading = read_heading(" ".join(filled))
        return heading if any(heading) and not any(re.search(r"\d{5}", text) for text in filled) else None

    def _take_heading(self, row: Row, heading: Heading) -> None:
        if not any(heading):
            self._rows.skip_heading(row)
            return
        self._heading = self._heading.then(heading)
        for role, said in zip(
            _GROUPING, (heading.bay, heading.action, heading.level, heading.loaded_at, heading.bound_for), strict=True
        ):
            if said and role in self._above:
                self._above[role] = ""
        self._follows_heading = True
        self._actions.note_heading(heading)
        if heading.bay:
            self._stowage.listed_bays.add(heading.bay)
        if row.filled != [row.fields.get("bay")]:
            self._notes.count("Headings that apply to the rows below them", " ".join(row.filled))

    def _fill_from_above(self, row: Row) -> None:
        is_labelled = not self._is_unlabelled(row)
        for role, above in self._above.items():
            if row.fields[role]:
                self._above[role] = row.fields[role]
            elif above and is_labelled and not (role == "bay" and row.fields.get("cell")):
                row.fields[role] = above
                name = self._table.layout.name(self._rows.columns[role][0])
                self._notes.count(f"Empty cells in column {name} that are read as the one above", self._rows.place(row))

    def _is_unlabelled(self, row: Row) -> bool:
        """Whether a row has nothing but numbers of moves, as a total without the word has."""
        return not any(row.fields.get(role) for role in (*PLACES, *_LABELS))

    def _add_counted(self, box: Box, row: Row, place: Place) -> bool:
        """False if the row counts nothing, and something else is to say what is done with its container."""
        boxes = []
        for containers, action, cell in self._counts.read(row, box):
            for _ in range(containers):
                boxes.append(replace(box, cell=cell))
                self._actions.state(boxes[-1], row, place, self._heading, action)
        if not boxes and self._counts.leaves_open(row, box):
            return False
        if not boxes and ("container" in row.fields or "cell" in row.fields):
            self._notes.count("Skipped rows that tick no move", self._rows.place(row))
        if self._is_summary:
            self._cargo.keep_counted(boxes, row)
        self._stowage.boxes += boxes
        return True

    def _without_place(self, row: Row) -> None:
        """It is a total without the word, or a fault."""
        if self._is_unlabelled(row) and self._counts.adds_up(row):
            self._notes.count("Skipped total rows", self._rows.place(row))
            self._counts.check_total(row)
        elif (
            len(row.filled) == 1
            and _GROUP_NAME.fullmatch(row.filled[0])
            and not any(row.cells[i] for i in self._place_columns)
        ):
            self._rows.skip_heading(row)
        elif any(self._table.vocabulary.role_of(row.cells[column]) in PLACES for column in self._place_columns):
            raise self._rows.error(
                f"{self._rows.place(row)} is the header of a second table; put that on a sheet or in a file of its own"
            )
        else:
            raise self._places.fault(row)


def has_places(table: Table) -> bool:
    """Whether a column holds cells or bays, or else headings name the bays."""
    roles = set(table.layout.roles)
    if not roles.isdisjoint(PLACES):
        return True
    if roles.isdisjoint(("tier", "row_tier", "container", *COUNTS)):
        return False
    first_rows = table.sheet.rows[table.layout.first_row :][:3]
    texts = [*texts_above(table.sheet, table.layout.header), *(" ".join(row) for row in first_rows)]
    return any(read_heading(text).bay for text in texts)


def _require_columns(table: Table) -> None:
    layout, name = table.layout, table.sheet.name
    roles = set(layout.roles)
    titles = [title for title in layout.titles if title]
    places = [title for title, role in zip(layout.titles, layout.roles, strict=True) if role in ("cell", "bay")]
    if len(places) > 1 and places[0] == places[1] and len(set(titles)) < len(titles) - 1:
        cause = f"column {places[0]!r} stands twice; give tables that stand side by side a sheet or a file each"
    elif UNDECIDED in roles:
        return  # the question comes first
    elif not has_places(table):
        found = ", ".join(repr(title[:30]) for title in titles[:12]) or "no header"
        cause = f"no column holds the cell or the bay (found {found}); choose one (--column cell=TITLE)"
        cause += ". For a list of jobs, open its yard, transport or loading and use Import… (--into INSTANCE)"
        cause += ". Real moves need a plan first: open the ship's call and solve it, then take them in (--actual MOVES)"
    elif not roles & {"cell", "from_position", "to_position", "container", "tier", "row_tier", "move", *COUNTS}:
        cause = "no column holds containers or numbers of moves; choose one (--column moves=TITLE)"
    else:
        return
    raise InputError(f"sheet {name!r}, {cause}" if name else cause)
