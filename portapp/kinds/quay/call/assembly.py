"""From a call's moves and its ship to the positions, obstacles and tasks of an instance."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from portapp.files.notes import Notes
from portapp.files.profiles.changes import doubt_about_covers
from portapp.files.vessel.cargo import Box
from portapp.kinds.quay.call.containers import container_data
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.moves.overstows import cells_in_the_way
from portapp.kinds.quay.call.moves.putting_back import restows
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.tasks import build_tasks
from solvers.quay.crane import Obstacle, Rates
from solvers.quay.ship import Ship

OVERSTOWED = (
    "Not planned, unless overstows are restowed: containers that stay on board "
    "but are on a needed cover or stand on ones to be lifted"
)


class CallWork(NamedTuple):
    """What is to be done on a ship, before it is put in order. Cargo that is merely in the way counts as staying."""

    moves: Sequence[Move]
    staying: Sequence[Box]
    ship: Ship


def positions_of(ship: Ship, boom_time: float) -> tuple[list[str], list[Obstacle]]:
    """The names of the crane positions from bow to stern. The deckhouse and the funnel each take one."""
    names: list[str] = []
    obstacles = []
    seen = Counter[str]()
    for bay in ship.bays:
        names.append(bay.name)
        if bay.followed_by:
            seen[bay.followed_by] += 1
            names.append(bay.followed_by + (f" {seen[bay.followed_by]}" if seen[bay.followed_by] > 1 else ""))
            obstacles.append(Obstacle(bay=len(names), time=boom_time))
    return names, obstacles


def assemble(
    work: CallWork, options: ImportOptions, notes: Notes, rates: Sequence[Rates | None] = ()
) -> dict[str, object]:
    """The fields of an instance that follow from the work, all but the cranes. `rates` has one for each crane."""
    names, obstacles = positions_of(work.ship, options.boom_time)
    moves, staying = list(work.moves), sorted(work.staying, key=lambda box: box.cell[:3])
    if doubt := doubt_about_covers(work.ship):
        notes.say(doubt)
    in_the_way = cells_in_the_way([box.cell for box in staying], [move.cell for move in moves], work.ship.bays)
    if in_the_way and options.restow_overstows:
        blocking = [box for box in staying if box.cell in in_the_way]
        moves += restows(blocking, moves, work.ship.bays, options.restow_lower, notes)
        staying = [box for box in staying if box.cell not in in_the_way]
    else:
        for cell in sorted(in_the_way):
            notes.count(OVERSTOWED, str(cell))
    return {
        "bays": len(names),
        "bay_names": names,
        "obstacles": obstacles,
        "tasks": build_tasks(moves, [box.cell for box in staying], work.ship, names, options, rates, notes),
        "side": options.side,
        "ship": work.ship,
        "staying": [container_data(box, box.cell, twin=False) for box in staying],
    }
