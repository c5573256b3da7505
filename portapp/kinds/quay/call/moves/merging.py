"""Joins what several files say, so that each move is made once."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Cell
from portapp.kinds.quay.call.moves.move import Handling

_Key = tuple[str | Cell, bool]  # a container's number or a cell, and whether onto the ship


def merged(groups: Sequence[list[Handling]], notes: Notes) -> list[Handling]:
    """Earlier groups decide on cells, and later ones fill the gaps. One group is never merged with itself."""
    if len(groups) == 1:
        return groups[0]
    handlings: list[Handling] = []
    known: dict[_Key, Handling] = {}
    for group in groups:
        uses = Counter((handling.box.id, onto) for handling in group for onto in handling.directions)
        added: dict[_Key, Handling] = {}
        for handling in group:
            numbers = [(handling.box.id, onto) for onto in handling.directions]
            numbers = [key for key in numbers if key[0] and uses[key] == 1]
            cells = _cell_keys(handling)
            same = next((known[key] for key in numbers if key in known), None) or next(
                (known[key] for key in cells if key in known and _may_be_one(known[key], handling)), None
            )
            if same is None:
                handlings.append(handling)
            elif not (handling.action == "restow" and len({id(known[key]) for key in numbers if key in known}) == 2):
                _join(same, handling, notes)  # else the earlier file has it as a discharge and a load
            added |= dict.fromkeys([*numbers, *cells], same or handling)
        known = added | known
    return handlings


def _cell_keys(handling: Handling) -> list[_Key]:
    cells = ((handling.known_cell(onto), onto) for onto in handling.directions)
    return [(cell, onto) for cell, onto in cells if cell and cell.row >= 0]


def _may_be_one(first: Handling, second: Handling) -> bool:
    return first.action == second.action or not (first.box.id and second.box.id)


def _join(kept: Handling, other: Handling, notes: Notes) -> None:
    label = other.box.id or str(other.box.cell)
    pairs = ((kept.origin, other.origin), (kept.target, other.target))
    full_pairs = [(first, second) for first, second in pairs if first and second and min(first.row, second.row) >= 0]
    if kept.box.id and other.box.id and kept.box.id != other.box.id:
        notes.count(
            "Cells for which the files name different containers; the first file's is planned", str(other.box.cell)
        )
        return
    if any(first != second for first, second in full_pairs):
        notes.count("Containers for which the files give different cells; the first file's is planned", label)
    elif any(first and second for first, second in pairs):
        notes.count("Moves that stand in more than one plan, each made once", label)
    if other.action == "restow":
        kept.action = "restow"
    kept.origin, kept.target = (_more_exact(first, second) for first, second in pairs)
    kept.box = replace(kept.box)  # the file's own box may be planned again with other options
    kept.box.complete_from(other.box)


def _more_exact(first: Cell | None, second: Cell | None) -> Cell | None:
    return second if first is None or (second and first.row < 0 <= second.row) else first
