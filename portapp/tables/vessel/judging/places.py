"""Which columns say which container it is, and where it stands."""

import re
from collections.abc import Sequence

from portapp.tables.vessel.judging.column import Column, is_container_number, is_number, with_role
from portapp.tables.vessel.measures import ISO_SIZE
from portapp.tables.vessel.positions import is_likely_cell, names_vessel, read_bay, read_cell
from portapp.tables.vessel.roles import PLACES
from portapp.tables.vessel.terms import LEVELS, VERBS, is_locode, terms, whole_number, yes_or_no

_ASHORE = terms("yard block blk rail truck wagon cy")
_NO_CELLS = _ASHORE | terms("weight wt vgm kg tare net booking seal order ref reference date time zip voyage bl")
_ON_LAND = re.compile(r"[YTR]-")  # in the yard, on a truck or on a train
_PARTS = ("bay", "row", "tier")


def judge_containers(columns: Sequence[Column]) -> None:
    """The column with container numbers is the container's, whatever else is titled Unit or ID."""
    numbered = [column for column in columns if column.mostly(is_container_number) and not column.chosen]
    titled = with_role(columns, "container")
    for column in titled:
        if column.mostly(ISO_SIZE.fullmatch):
            column.recognise("size")
    titled = with_role(columns, "container")
    if any(column.chosen or column in numbered for column in titled):
        for column in titled:
            if column not in numbered:
                column.become("")
    elif numbered and all(column.mostly(is_number) or not column.values for column in titled):
        for column in titled:
            column.become("")
        numbered[0].recognise("container")
    elif len(titled) > 1:
        for column in titled:
            if column.name == "id":
                column.become("")


def judge_places(columns: Sequence[Column]) -> None:
    """Slot, Position and Level each mean several things, and a yard has bays, rows and tiers too."""
    for column in with_role(columns, *PLACES, *_PARTS):
        if column.words & _ASHORE:
            column.become("")
    _ports_and_positions(columns)
    _levels(columns)
    for column in with_role(columns, "bay"):
        has_cells = any(map(_holds_cells, with_role(columns, "cell")))
        if column.mostly(lambda value: read_cell(value) and not read_bay(value)) and not has_cells:
            column.become("cell")
    _cells(columns)
    _unknown_cells(columns)
    _from_and_to(columns)
    has_yard_columns = any(column.words & _ASHORE and not column.role for column in columns)
    if has_yard_columns and any(map(_holds_cells, with_role(columns, "cell", "from_position", "to_position"))):
        for column in with_role(columns, *_PARTS):
            column.become("")


def _holds_cells(column: Column) -> bool:
    """A column of a terminal's moves may have yard positions in most rows."""
    return column.mostly(read_cell) or any(is_likely_cell(value) or names_vessel(value) for value in column.values)


def _holds_digits(column: Column, most: int) -> bool:
    return column.mostly(lambda value: whole_number(value) is not None and len(value.split(".")[0]) <= most)


def _ports_and_positions(columns: Sequence[Column]) -> None:
    """From and To, and Load and Discharge, may hold ports or positions."""
    for column in with_role(columns, "from_position", "to_position", "load", "discharge", "restow"):
        is_position = column.role.endswith("position")
        if column.mostly(is_locode) and column.role != "restow":
            role = "loaded_at" if column.role in ("from_position", "load") else "bound_for"
            if with_role(columns, role):
                column.become("")
            else:
                column.recognise(role)
        elif not is_position and column.mostly(is_likely_cell) and with_role(columns, "container"):
            column.recognise("from_position" if column.role == "discharge" else "to_position")


def _levels(columns: Sequence[Column]) -> None:
    for column in with_role(columns, "level"):
        if _holds_digits(column, 2) and not with_role(columns, "tier") and with_role(columns, "row", "cell"):
            column.recognise("tier")
        elif column.values and not any(name in LEVELS for name in column.names) and with_role(columns, "cell", "tier"):
            column.become("")
    for column in columns:
        if with_role(columns, "level") or not column.mostly_in(LEVELS.keys() - {"d"} if column.is_unknown else LEVELS):
            continue
        is_spelled_out = any(len(name) > 1 for name in column.names)
        if column.role in ("tier", "cell", "moves_deck", "moves_hold") or (is_spelled_out and not column.role):
            column.recognise("level")
    for column in with_role(columns, "moves_deck", "moves_hold"):
        is_flag = column.mostly(lambda value: not is_number(value) and yes_or_no(value) is not None)
        if is_flag and len(with_role(columns, "moves_deck", "moves_hold", "level")) == 1:
            column.become("level")


def _cells(columns: Sequence[Column]) -> None:
    titled = [column for column in with_role(columns, "cell") if not column.chosen]
    has_cells = any(column.chosen or _holds_cells(column) for column in with_role(columns, "cell", *PLACES[2:]))
    for column in titled:
        if _holds_cells(column):
            continue
        has = {role for role in _PARTS if with_role(columns, role)}
        others = has_cells or any(other.is_unknown and other.nearly_all(is_likely_cell) for other in columns)
        if not column.mostly(is_number):
            if others or ("bay" in has and not column.mostly(read_bay)):
                column.become("")
        elif len(has) == 2 and _holds_digits(column, 2):
            column.recognise(next(role for role in _PARTS if role not in has))
        elif (
            has == {"bay"} and _holds_digits(column, 4) and min(column.numbers) > 0 and max(map(len, column.values)) > 2
        ):
            column.recognise("row_tier")
        elif len(has) == 3 or (column.is_sequence and (others or has)):
            column.become("")
        elif has and not others:
            column.ask("holds numbers that are no cells", *(role for role in _PARTS if role not in has))
        elif not others and _holds_digits(column, 3):
            if column.is_sequence and with_role(columns, "container"):
                column.ask("may only number the rows", "bay")
            else:
                column.become("bay")


def _unknown_cells(columns: Sequence[Column]) -> None:
    """Five digits alone could be weights, so there must be more to go by."""
    if with_role(columns, "cell", "from_position", "to_position", "tier"):
        return
    found = [
        column
        for column in columns
        if column.is_unknown and not column.words & _NO_CELLS and column.nearly_all(is_likely_cell)
        if any(value[0] == "0" or not value.isdigit() for value in column.values)
        or (with_role(columns, "container") and not with_role(columns, "bay"))
    ]
    if len(found) == 1:
        found[0].recognise("cell")
        return
    for column in found:
        column.ask("holds cells, and so does another", "cell", "from_position", "to_position")


def _from_and_to(columns: Sequence[Column]) -> None:
    """A lone From or To is just the cell. A cell beside one of them is the other."""
    ends = with_role(columns, "from_position", "to_position")
    for column in ends:
        # Such as a place of delivery, or a time.
        is_position = (
            column.mostly(_ON_LAND.match) or _holds_cells(column) or (len(ends) == 2 and any(map(_holds_cells, ends)))
        )
        if not is_position and with_role(columns, "cell", "bay"):
            column.become("")
    ends = with_role(columns, "from_position", "to_position")
    if len(ends) == 1 and not with_role(columns, "cell", "bay") and not ends[0].words & VERBS.keys():
        ends[0].become("cell")
    elif len(ends) == 2 and ends[0].role != ends[1].role and any(map(_holds_cells, ends)):
        for column in with_role(columns, "cell"):
            column.become("")
