"""Puts a call's moves into tasks, in the order of work."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from portapp.files.vessel.cargo import across
from portapp.files.vessel.moves import Move
from portapp.files.vessel.options import ImportOptions
from portapp.files.vessel.slots import Slot

TaskData = dict[str, Any]


class Lift(NamedTuple):
    moves: tuple[Move, ...]
    sort: tuple[str, str]  # the type of move, and "", "twin" or "OOG"; a task has lifts of one sort


def build_tasks(moves: Sequence[Move], slots: Sequence[Slot], options: ImportOptions) -> list[TaskData]:
    position = {bay: index for index, slot in enumerate(slots, 1) for bay in slot.bays}
    by_slot = defaultdict(list)
    for move in moves:
        by_slot[position[move.cell.bay]].append(move)
    tasks: list[TaskData] = []
    lifted_off: dict[int, TaskData] = {}
    put_back = []
    for bay, own in sorted(by_slot.items()):
        names, previous = Counter[str](), list[str]()
        for task, lifts in _slot_tasks(own, options):
            names[task["id"]] += 1
            name = f"{slots[bay - 1].name} {task['id']}" + f" {names[task['id']]}" * (names[task["id"]] > 1)
            tasks.append(task | {"id": name, "bay": bay, "after": previous})
            previous = [name]
            for move in (move for lift in lifts for move in lift.moves if move.type == "restow"):
                if move.onto_ship:
                    put_back.append((move, tasks[-1]))
                else:
                    lifted_off[id(move.box)] = tasks[-1]
    for move, task in put_back:  # a restow cannot go back before it has come off
        source = lifted_off.get(id(move.box))
        if source and source["bay"] != task["bay"] and source["id"] not in task["after"]:
            task["after"] = [*task["after"], source["id"]]
    return tasks


def _slot_tasks(moves: list[Move], options: ImportOptions) -> Iterator[tuple[TaskData, list[Lift]]]:
    """Discharge deck, open hatch, discharge hold, load hold, close hatch, load deck."""
    stages = defaultdict[tuple[bool, str | None], list[Move]](list)
    for move in moves:
        stages[move.onto_ship, move.cell.level].append(move)
    hatch = options.hatch_covers and any(level == "hold" for _, level in stages)
    cover = {"time": options.hatch_time, "energy": options.move_energy, "type": "hatch"}
    seconds = {"": options.lift_time, "twin": options.twin_time, "OOG": options.oversize_time}
    for onto_ship, level in (
        (False, "deck"),
        (False, None),
        (False, "hold"),
        (True, "hold"),
        (True, None),
        (True, "deck"),
    ):
        if hatch and (onto_ship, level) in ((False, "hold"), (True, None)):
            yield cover | {"id": "close hatch" if onto_ship else "open hatch"}, []
        in_order = _in_working_order(stages.get((onto_ship, level), []), onto_ship, options)
        for lifts in _runs(in_order, options.task_size):
            kind, gear = lifts[0].sort
            verb = f"restow {'on' if onto_ship else 'off'}" if kind == "restow" else kind
            task = {
                "id": " ".join(filter(None, (verb, level, gear))),
                "moves": len(lifts),
                "time": round(len(lifts) * seconds[gear], 6),
                "energy": round(len(lifts) * options.move_energy, 6),
                "type": kind,
                "level": level,
                "back_on": kind == "restow" and onto_ship,
                "containers": [
                    {"id": move.box.id, "cell": str(move.cell), "size": move.box.size, "twin": second > 0}
                    for lift in lifts
                    for second, move in enumerate(lift.moves)
                ],
            }
            yield task, lifts


def _runs(lifts: list[Lift], size: int) -> Iterator[list[Lift]]:
    """Lifts of one sort, cut between tiers into parts of about equal length."""
    for _, group in groupby(lifts, key=lambda lift: lift.sort):
        run, part = list(group), list[Lift]()
        share = len(run) / math.ceil(len(run) / size) if size else math.inf
        # A list without cells may be cut anywhere.
        for _, own in groupby(
            run, key=lambda lift: lift.moves[0].cell.tier if lift.moves[0].cell.row >= 0 else id(lift)
        ):
            tier = list(own)
            if part and len(part) + len(tier) / 2 > share:
                yield part
                part = []
            part += tier
        yield part


def _in_working_order(moves: list[Move], upward: bool, options: ImportOptions) -> list[Lift]:
    """Tier by tier, and across from port to starboard. A tier begins with the sort that the last one ended with."""
    lifts: list[Lift] = []
    moves = sorted(
        moves, key=lambda m: (m.cell.tier if upward else -m.cell.tier, across(m.cell.row), m.cell.bay, m.box.id)
    )
    for _, tier in groupby(moves, key=lambda move: move.cell.tier):
        last = lifts[-1].sort if lifts else None
        own = [lift for _, row in groupby(tier, key=lambda move: move.cell.row) for lift in _lifts(list(row), options)]
        lifts += sorted(own, key=lambda lift: (lift.sort != last, lift.sort))
    return lifts


def _lifts(row: list[Move], options: ImportOptions) -> list[Lift]:
    """The lifts for the containers at one row and tier of a slot."""
    if options.twin_lift and len(row) == 2 and row[0].cell.row >= 0:
        fore, aft = row
        end_to_end = fore.cell.bay % 2 == 1 and aft.cell.bay == fore.cell.bay + 2
        light = sum(move.box.kilograms or 0 for move in row) <= 1000 * options.twin_limit
        if end_to_end and light and fore.type == aft.type and not (fore.box.oversize or aft.box.oversize):
            return [Lift((fore, aft), (fore.type, "twin"))]
    return [Lift((move,), (move.type, "OOG" * move.box.oversize)) for move in row]
