"""Chooses the sheets of a workbook that hold a call's moves, and reads them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations

from portapp.files.notes import Notes
from portapp.files.sheets import Sheet
from portapp.files.vessel.cargo import Action, Box, Cell, Stowage
from portapp.tables.importing.layout import SHEET, Table, lay_out, texts_above
from portapp.tables.importing.titles import words
from portapp.tables.importing.vocabulary import UNDECIDED
from portapp.tables.vessel.columns import VESSEL
from portapp.tables.vessel.headings import read_titles
from portapp.tables.vessel.reading.lists import has_places, read_list
from portapp.tables.vessel.roles import PLACES
from portapp.tables.vessel.terms import terms
from solvers import InputError

_SET_ASIDE = terms("old previous superseded obsolete backup example sample template instructions help legend forecast")
_EXTRACTS = terms("reefer reefers rf dg imo imdg hazardous dangerous oog specials")


class _Candidate:
    """A sheet that has a column of places."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.is_list = not {"cell", "container", "from_position", "to_position", "tier"}.isdisjoint(table.layout.roles)
        self.titled = read_titles(texts_above(table.sheet, table.layout.header)).action

    @property
    def has_places(self) -> bool:
        """Whether it has any cell or bay, unlike an empty form or a crew list with a column Position."""
        layout = self.table.layout
        columns = [column for column, role in enumerate(layout.roles) if role in (*PLACES, "tier", UNDECIDED)]
        rows = self.table.sheet.rows[layout.first_row :]
        texts = (row[column] for row in rows for column in columns or range(len(row)) if column < len(row))
        return any(character.isdigit() for text in texts for character in text)

    @cached_property
    def boxes(self) -> list[Box]:
        """None at all if the sheet has a fault, which its real reading will name."""
        try:
            return read_list(self.table, Notes()).boxes
        except InputError:
            return []

    def is_named(self, names: frozenset[str]) -> bool:
        return not names.isdisjoint(words(self.table.sheet.name))


def choose_tables(sheets: Sequence[Sheet], choices: Mapping[str, str]) -> list[Table]:
    """Every visible sheet with moves is used, but for those that repeat another. In doubt none is."""
    tables = lay_out(sheets, VESSEL, choices)
    if choices.get(SHEET):
        return tables
    visible = [table for table in tables if table.used] or tables
    placed = [table for table in visible if has_places(table) or UNDECIDED in table.layout.roles]
    if len(placed) > 1:
        chosen = _without_repeats([_Candidate(table) for table in placed])
    else:
        chosen = placed or [max(visible, key=lambda table: sum(map(bool, table.layout.roles)))]
    return [replace(table, used=any(table is other for other in chosen)) for table in tables]


def read_tables(tables: Sequence[Table], notes: Notes) -> list[Stowage]:
    """The used tables of one file. Of a workbook with several sheets, the notes say which were read."""
    used = [table for table in tables if table.used]
    if len(tables) > 1 and not used:
        names = ", ".join(repr(table.sheet.name) for table in tables[:12])
        raise InputError(
            f"has sheets that may be versions of one list ({names}); choose those to import (--column {SHEET}=NAME)"
        )
    for table in tables if len(tables) > 1 else ():
        notes.count("Sheets read" if table.used else "Sheets not read", table.sheet.name)
    stowages = [read_list(table, notes) for table in used]
    if used and used[0].sheet.name and not any(stowage.boxes for stowage in stowages):
        raise InputError(f"sheet {used[0].sheet.name!r} lists no moves")
    return stowages


def _without_repeats(candidates: list[_Candidate]) -> list[Table]:
    candidates = [each for each in candidates if each.has_places] or candidates[:1]
    candidates = [each for each in candidates if not each.is_named(_SET_ASIDE)] or candidates
    main = [each for each in candidates if not each.is_named(_EXTRACTS)] or candidates
    # A summary stands beside the list that it sums up; a list of reefers beside the summary that counts them.
    is_list = any(each.is_list for each in main)
    kept = [each for each in candidates if each.is_list == is_list]
    titles = {each.titled for each in kept} - {None}
    if len(kept) in (1, len(titles)):  # such as Discharge and Load, which need not be read to be told apart
        return [each.table for each in kept]
    if is_list:
        kept = _without_extracts(kept)
    if any(_are_versions(first, second) for first, second in combinations(kept, 2)):
        return []
    return [each.table for each in kept]


def _without_extracts(lists: list[_Candidate]) -> list[_Candidate]:
    """A sheet is an extract if a longer one has all its containers, in the same cells and with no other move."""
    kept: list[_Candidate] = []
    seen: dict[tuple[str, Cell], set[Action | None]] = {}
    for each in sorted(lists, key=lambda each: -len(each.boxes)):
        boxes = each.boxes
        if not boxes or not all(_is_among(box, seen) for box in boxes):
            kept.append(each)
            for box in boxes:
                seen.setdefault((box.id, box.cell), set()).add(box.action)
    return [each for each in lists if any(each is other for other in kept)]


def _is_among(box: Box, seen: Mapping[tuple[str, Cell], set[Action | None]]) -> bool:
    actions = seen.get((box.id, box.cell), set())
    return bool(box.id and actions) and (box.action is None or box.action in actions)


def _are_versions(first: _Candidate, second: _Candidate) -> bool:
    """Whether most of the stated work of each sheet is in the other too."""
    if first.boxes == second.boxes:
        return False
    work, other = (
        {(box.id or box.cell, box.action) for box in each.boxes if box.action or not (box.loaded_at or box.bound_for)}
        for each in (first, second)
    )
    return 2 * len(work & other) > max(len(work), len(other))
