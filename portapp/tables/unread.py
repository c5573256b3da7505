"""Times that could not be read when they were typed. They wait in the draft, where validation marks them."""

from collections.abc import Iterable, Sequence

from portapp.tables.column import is_unread
from portapp.tables.draft import Draft
from portapp.tables.table import Cell, Table
from solvers.core.errors import Fault


def with_plain_causes(tables: Sequence[Table], draft: Draft, faults: Iterable[Fault]) -> tuple[Fault, ...]:
    """Validation only sees that such a cell is no number. The reader of times knows what is wrong with it."""
    causes = [(table, found) for table in tables if (found := table.unread_causes(draft))]

    def explained(fault: Fault) -> Fault:
        for table, found in causes:
            if (cell := table.cell_of(draft, fault)) in found:
                return Fault(fault.place, found[cell])
        return fault

    return tuple(map(explained, faults))


def read_again(tables: Sequence[Table], old: Draft, draft: Draft) -> Draft:
    """Clock times that were typed too early are read once there is a start of work."""
    if all(old.get(key) == draft.get(key) for key in ("start", "time_zone")):
        return draft
    for table in tables:
        texts: dict[Cell, str] = {
            (row, column): table.text(draft, record, column)
            for row, record in enumerate(table.records(draft))
            for column, spec in enumerate(table.columns)
            if spec.time and is_unread(record.get(spec.key))
        }
        if texts:
            draft = table.write(draft, texts)
    return draft
