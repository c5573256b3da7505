"""An instance together with its draft in the tables."""

from typing import Generic, cast

from portapp.kinds.registry import kind_of
from portapp.tables.draft import Draft
from portapp.tables.table import without_scratch
from portapp.tables.unread import with_plain_causes
from solvers import InputError, parse_instance
from solvers.core.errors import Fault
from solvers.core.schema import InstanceT, Record


class DraftedInstance(Generic[InstanceT]):
    """The draft may be wrong for a while; `instance` is the last draft that was right."""

    def __init__(self, instance: InstanceT) -> None:
        self.instance = instance
        self.kind = kind_of(instance)
        self.draft: Draft = instance.to_dict()
        self._right_draft = self.draft  # the one that `instance` stands for
        self.faults: tuple[Fault, ...] = ()
        self._work_counted: tuple[Draft | None, bool] = None, False

    @property
    def has_work(self) -> bool:
        """Whether the first table has rows."""
        if self._work_counted[0] is not self.draft:  # asked at every redraw, and listing 20,000 jobs takes long
            self._work_counted = self.draft, bool(self.kind.tables[0].records(self.draft))
        return self._work_counted[1]

    @property
    def can_solve(self) -> bool:
        """Whether it has work, and no cell is wrong."""
        return not self.faults and self.has_work

    def require_valid(self) -> InstanceT:
        """The instance, or an `InputError` while cells are wrong."""
        if self.faults:
            raise InputError(self.faults, "Correct the marked cells first")
        return self.instance

    def adopt(self, draft: Draft) -> None:
        """Without a step in the history."""
        self.draft, tables = draft, self.kind.tables
        self.faults = tuple(fault for table in tables for fault in table.scratch_faults(draft))
        try:
            instance = parse_instance(
                _with_known_parts(without_scratch(tables, draft), self._right_draft, self.instance)
            )
        except InputError as error:
            self.faults += with_plain_causes(tables, draft, error.faults)
        if not self.faults:
            self.instance, self._right_draft = cast(InstanceT, instance), draft

    def _adopt_known(self, draft: Draft, instance: InstanceT) -> None:
        self.draft, self._right_draft, self.instance, self.faults = draft, draft, instance, ()


def _with_known_parts(draft: Draft, old: Draft, record: Record) -> Draft:
    """`record` was read from `old`. Parts that an edit has left alone, such as containers, are not validated again."""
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
    return record if row is old else _with_known_parts(row, old, record)


def _holds_records(value: object) -> bool:
    return isinstance(value[0] if isinstance(value, tuple) and value else value, Record)
