"""Each kind's tables. The first holds its work."""

from collections.abc import Sequence

from portapp.kinds.agv import tables as agv_tables
from portapp.kinds.loading import tables as loading_tables
from portapp.kinds.quay import tables as quay_tables
from portapp.kinds.yard import tables as yard_tables
from portapp.tables.table import Table

TABLES: dict[str, Sequence[Table]] = {
    "quay": quay_tables.TABLES,
    "loading": loading_tables.TABLES,
    "agv": agv_tables.TABLES,
    "yard": yard_tables.TABLES,
}
