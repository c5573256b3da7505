"""Spares an edit the validation of all that it has left alone, such as a ship's thousands of containers."""

from portapp.tables.draft import Draft
from solvers.core.schema import Record


def with_known_parts(draft: Draft, old: Draft, record: Record) -> Draft:
    """`record` was read from `old`. Where the draft still has the very parts of `old`, it gets the record's."""
    return {key: _known(value, old.get(key), getattr(record, key, None)) for key, value in draft.items()}


def _known(value: object, old: object, read: object) -> object:
    if value is old and _holds_records(read):
        return read
    if not (isinstance(value, list) and isinstance(old, list) and isinstance(read, tuple) and _holds_records(read)):
        return value
    rows = {
        row["id"]: (row, record)
        for row, record in zip(old, read, strict=False)
        if isinstance(row, dict) and "id" in row and row["id"] == getattr(record, "id", None)
    }
    return [_known_row(row, rows) for row in value]


def _known_row(row: object, rows: dict[str, tuple[Draft, Record]]) -> object:
    if not (isinstance(row, dict) and isinstance(row.get("id"), str) and row["id"] in rows):
        return row
    old, record = rows[row["id"]]
    return record if row is old else with_known_parts(row, old, record)


def _holds_records(value: object) -> bool:
    return isinstance(value[0] if isinstance(value, tuple) and value else value, Record)
