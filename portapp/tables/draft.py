"""An instance as it stands in the tables."""

from typing import Any, NamedTuple

# A cell may hold any text, so a draft has no types until it is parsed. Edits by the program use `Record.revised`.
Draft = dict[str, Any]
Row = dict[str, Any]


class ImportedRow(NamedTuple):
    """A record that was read from a file, and what the file said."""

    record: Row
    texts: dict[str, str]  # by field
    places: dict[str, str]  # by field, such as "row 2, column 'ETA'"; "" has the row alone
    cells: dict[str, str]  # by the file's titles, read or not
