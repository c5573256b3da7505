"""Where containers stand in the yard, or are to go, from a CSV or Excel table."""

from pathlib import Path

from portapp.files.text import errors_from
from portapp.tables.column import Column, read_number
from portapp.tables.importing.record_cells import ListOptions
from portapp.tables.importing.records import import_list, read_list_file
from portapp.tables.job_tables import CONTAINER_TITLES
from portapp.tables.table import Table
from solvers import InputError
from solvers.core.schema import Id, Record, Whole


class Position(Record):
    """A container's block, and as much of its place in the block as is known."""

    id: Id
    block: Id
    bay: Whole | None = None
    row: Whole | None = None
    tier: Whole | None = None


class _Positions(Table):
    title = "Positions"
    field = "positions"
    columns = (
        Column("id", "Container", "", aliases=CONTAINER_TITLES),
        Column("block", "Block", "", aliases="yardblock stack yard"),
        *(
            Column(key, key.title(), "", read_number, optional=True, aliases=f"yard{key}")
            for key in ("bay", "row", "tier")
        ),
    )


def normalise_name(name: str) -> str:
    """Upper case without spaces, so that a container's number or a block's name matches between files."""
    return name.replace(" ", "").upper()


def matches_block(text: str, block: str) -> bool:
    """Whether the text names this block. A bare 5 names block B5."""
    return normalise_name(block) in (normalise_name(text), f"B{text}")


def load_positions(path: Path) -> tuple[dict[str, Position], list[str]]:
    """The positions by normalised container number, and notes on what was skipped."""
    file = read_list_file(_Positions(), {}, path)
    positions: dict[str, Position] = {}
    with errors_from(path):
        imported = import_list(file, {}, ListOptions())
        for row in imported.draft["positions"]:
            with errors_from(f"{path}: container {row['id']!r}"):
                position = Position.parse(row)
            if positions.setdefault(normalise_name(position.id), position) != position:
                raise InputError(f"container {position.id!r} has two positions")
    return positions, imported.notes
