"""Puts a call's moves into tasks, in the order of work."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple, TypedDict

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Action, Level
from portapp.files.vessel.sizes import fits_bay
from portapp.kinds.quay.call.containers import ContainerData, container_data
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.rates import Mix, Timing
from solvers.quay.model import Rates
from solvers.quay.ship import Ship, offset_from_centre

# Whether onto the ship, and the level; None where a table does not tell deck from hold.
Stage = tuple[bool, Level | None]
_STAGES: tuple[Stage, ...] = (
    (False, "deck"),
    (False, None),
    (False, "hold"),
    (True, "hold"),
    (True, None),
    (True, "deck"),
)
_UNKNOWN_TWIN_WEIGHT = "Twin lifts with a missing weight, which may be over the twin weight limit"


class TaskData(TypedDict, total=False):
    """A task as it stands in an instance file."""

    id: str
    bay: int
    moves: int
    time: float | tuple[float, ...]
    energy: float
    type: str
    level: Level | None
    back_on: bool
    after: list[str]
    containers: list[ContainerData]


class Lift(NamedTuple):
    """One cycle of the crane: a single container, or the two of a twin lift."""

    moves: tuple[Move, ...]
    gear: Literal["", "twin", "OOG"]

    @property
    def category(self) -> tuple[Action, str]:
        """The type of move and the gear, which all lifts of a task have in common."""
        return self.moves[0].type, self.gear


def build_tasks(
    moves: Sequence[Move],
    ship: Ship,
    positions: Sequence[str],
    options: ImportOptions,
    rates: Sequence[Rates | None],
    notes: Notes,
) -> list[TaskData]:
    """Each slot's tasks as a chain. A container that comes back in another slot waits until it is lifted off."""
    position = {number: positions.index(bay.name) + 1 for bay in ship.bays for number in bay.numbers}
    by_slot = defaultdict(list)
    for move in moves:
        by_slot[position[move.cell.bay]].append(move)
    tasks: list[TaskData] = []
    reloaded = _reloaded(moves)
    lifted_off: dict[int | str, TaskData] = {}
    put_back = []
    timing = Timing(options, rates)
    for bay, slot_moves in sorted(by_slot.items()):
        names = Counter[str]()
        previous: list[str] = []
        for task, lifts in _slot_tasks(slot_moves, options):
            names[task["id"]] += 1
            name = f"{positions[bay - 1]} {task['id']}"
            if names[task["id"]] > 1:
                name += f" {names[task['id']]}"
            gear = Counter(lift.gear for lift in lifts)
            task["time"] = timing.of(Mix(task["type"], len(lifts) or 1, gear["twin"], gear["OOG"]))
            tasks.append(task | {"id": name, "bay": bay, "after": previous})
            previous = [name]
            for lift in lifts:
                if lift.gear == "twin" and not all(move.box.kilograms for move in lift.moves):
                    notes.count(_UNKNOWN_TWIN_WEIGHT, " and ".join(str(move.cell) for move in lift.moves))
            for move in (move for lift in lifts for move in lift.moves):
                if move.type == "restow" or move.box.id in reloaded:
                    container = id(move.box) if move.type == "restow" else move.box.id
                    if move.onto_ship:
                        put_back.append((container, tasks[-1]))
                    else:
                        lifted_off[container] = tasks[-1]
    for container, task in put_back:
        source = lifted_off.get(container)
        if source and source["bay"] != task["bay"] and source["id"] not in task["after"]:
            task["after"] = [*task["after"], source["id"]]
    return tasks


def _reloaded(moves: Sequence[Move]) -> set[str]:
    """The numbers that are discharged once and loaded once."""
    off = Counter(move.box.id for move in moves if move.type == "discharge")
    on = Counter(move.box.id for move in moves if move.type == "load")
    return {name for name in off.keys() & on.keys() if name and off[name] == on[name] == 1}


def _slot_tasks(moves: list[Move], options: ImportOptions) -> Iterator[tuple[TaskData, list[Lift]]]:
    """Discharge deck, open hatch, discharge hold, load hold, close hatch, load deck."""
    stages = defaultdict[Stage, list[Move]](list)
    for move in moves:
        stages[move.onto_ship, move.cell.level].append(move)
    hatch = options.hatch_covers and any(level == "hold" for _, level in stages)
    cover: TaskData = {"time": options.hatch_time, "energy": options.move_energy, "type": "hatch"}
    seconds = {"": options.lift_time, "twin": options.twin_time, "OOG": options.oversize_time}
    for onto_ship, level in _STAGES:
        if hatch and (onto_ship, level) in ((False, "hold"), (True, None)):
            yield cover | {"id": "close hatch" if onto_ship else "open hatch"}, []
        in_order = _in_working_order(stages.get((onto_ship, level), []), onto_ship, options)
        for lifts in _cut_into_tasks(in_order, options.task_size):
            move_type, gear = lifts[0].category
            verb = f"restow {'on' if onto_ship else 'off'}" if move_type == "restow" else move_type
            task: TaskData = {
                "id": " ".join(filter(None, (verb, level, gear))),
                "moves": len(lifts),
                "time": round(len(lifts) * seconds[gear], 6),
                "energy": round(len(lifts) * options.move_energy, 6),
                "type": move_type,
                "level": level,
                "back_on": move_type == "restow" and onto_ship,
                "containers": [
                    container_data(move.box, move.cell, twin=index > 0)
                    | ({"in_the_way": True} if move.in_the_way else {})
                    for lift in lifts
                    for index, move in enumerate(lift.moves)
                ],
            }
            yield task, lifts


def _cut_into_tasks(lifts: list[Lift], size: int) -> Iterator[list[Lift]]:
    """Lifts of one category, cut between tiers into parts of about equal length."""
    for _, group in groupby(lifts, key=lambda lift: lift.category):
        run = list(group)
        part: list[Lift] = []
        share = len(run) / math.ceil(len(run) / size) if size else math.inf
        # A list without cells may be cut anywhere.
        for _, tier_lifts in groupby(
            run, key=lambda lift: lift.moves[0].cell.tier if lift.moves[0].cell.row >= 0 else id(lift)
        ):
            tier = list(tier_lifts)
            if part and len(part) + len(tier) / 2 > share:
                yield part
                part = []
            part += tier
        yield part


def _in_working_order(moves: list[Move], upward: bool, options: ImportOptions) -> list[Lift]:
    """Tier by tier, and across from port to starboard. A tier begins with the category that ended the last."""
    lifts: list[Lift] = []

    def working_order(move: Move) -> tuple[int, int, int, str]:
        cell = move.cell
        return cell.tier if upward else -cell.tier, offset_from_centre(cell.row), cell.bay, move.box.id

    moves = sorted(moves, key=working_order)
    for _, tier in groupby(moves, key=lambda move: move.cell.tier):
        last_category = lifts[-1].category if lifts else None
        rows = groupby(tier, key=lambda move: move.cell.row)
        tier_lifts = [lift for _, row in rows for lift in _lifts(list(row), options)]
        lifts += sorted(tier_lifts, key=lambda lift: (lift.category != last_category, lift.category))
    return lifts


def _lifts(row: list[Move], options: ImportOptions) -> list[Lift]:
    """The lifts for the containers at one row and tier of a slot."""
    if options.twin_lift and len(row) == 2 and row[0].cell.row >= 0:
        fore, aft = row
        end_to_end = fore.cell.bay % 2 == 1 and aft.cell.bay == fore.cell.bay + 2
        light = sum(move.box.kilograms or 0 for move in row) <= 1000 * options.twin_limit
        ordinary = all(fits_bay(box.size, fore.cell.bay) and not box.oversize for box in (fore.box, aft.box))
        if end_to_end and light and ordinary and fore.type == aft.type:
            return [Lift((fore, aft), "twin")]
    return [Lift((move,), "OOG" if move.box.oversize else "") for move in row]
