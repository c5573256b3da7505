"""Chooses the sheets of a workbook that hold a call's moves."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from portapp.files.notes import Notes
from portapp.files.sheets import Sheet
from portapp.tables.importing.layout import Table, lay_out
from portapp.tables.vessel.columns import VESSEL


def choose_tables(sheets: Sequence[Sheet], choices: Mapping[str, str], notes: Notes) -> list[Table]:
    """Every visible sheet that lists places is used, except a summary beside the list that it sums up."""
    tables = lay_out(sheets, VESSEL, choices)
    tables = [replace(table, used=table.used and bool({"cell", "bay"} & set(table.layout.roles))) for table in tables]
    is_move_list = [table.used and bool({"cell", "container"} & set(table.layout.roles)) for table in tables]
    if any(is_move_list):
        return [replace(table, used=used) for table, used in zip(tables, is_move_list, strict=True)]
    return tables if any(table.used for table in tables) else [replace(tables[0], used=True), *tables[1:]]
