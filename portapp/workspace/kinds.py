"""Each kind's tables. The first holds its work."""

from collections.abc import Sequence

from portapp.workspace import agv_tables, loading_tables, quay_tables, yard_tables
from portapp.workspace.tables import Table

TABLES: dict[str, Sequence[Table]] = {
    "quay": quay_tables.TABLES,
    "loading": loading_tables.TABLES,
    "agv": agv_tables.TABLES,
    "yard": yard_tables.TABLES,
}
