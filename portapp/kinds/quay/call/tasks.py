"""Puts a call's moves into tasks, in the order of work."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TypedDict

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Cell, Level
from portapp.kinds.quay.call.containers import ContainerData, container_data
from portapp.kinds.quay.call.covers import covers_to_open
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.ordering.bay import BayLifts, dual_cycling_bays, in_working_order
from portapp.kinds.quay.call.ordering.lift import Lift
from portapp.kinds.quay.call.ordering.tiers import like_together
from portapp.kinds.quay.call.rates import Mix, Timing
from solvers import InputError
from solvers.quay.crane import Rates
from solvers.quay.model import MOST_TASKS
from solvers.quay.ship import Cover, Ship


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
    covers: list[Cover]


class Step(NamedTuple):
    """A task that still lacks its place in the bay's chain and its time, with its lifts."""

    task: TaskData
    lifts: Sequence[Lift] = ()


def build_tasks(
    moves: Sequence[Move],
    staying: Sequence[Cell],
    ship: Ship,
    positions: Sequence[str],
    options: ImportOptions,
    rates: Sequence[Rates | None],
    notes: Notes,
) -> list[TaskData]:
    """Each bay's tasks as a chain. A container that comes back in another bay waits until it is lifted off."""
    name_of = {number: bay.name for bay in ship.bays for number in bay.numbers}
    moves_in, staying_in = defaultdict[str, list[Move]](list), defaultdict[str | None, list[Cell]](list)
    for move in moves:
        if move.cell.bay not in name_of:
            raise InputError(f"the ship has no bay {move.cell.bay:02}, where {move.box.id or 'a container'} is moved")
        moves_in[name_of[move.cell.bay]].append(move)
    for cell in staying:
        staying_in[name_of.get(cell.bay)].append(cell)
    shifts = shifts_among(moves)
    shifted = {off.cell for off, _ in shifts}
    dual_bays = dual_cycling_bays(ship, options)
    bays = []
    for bay in (bay for bay in ship.bays if bay.name in moves_in):
        lifts = in_working_order(moves_in[bay.name], options, bay.name in dual_bays, shifted, notes)
        covers = None
        if lifts.hold and options.hatch_covers:
            covers = covers_to_open(bay, {lift.cell.row for lift in lifts.hold}, staying_in[bay.name], notes)
        bays.append((bay.name, lifts, covers))
    chains = {name: list(bay_steps(lifts, covers, covers, options)) for name, lifts, covers in bays}
    if sum(map(len, chains.values())) > MOST_TASKS:
        notes.say(
            f"To keep within {MOST_TASKS:,} tasks, each tier's twins, singles and restows are lifted kind by kind"
        )
        chains = {
            name: list(bay_steps(BayLifts(*map(like_together, lifts)), covers, covers, options))
            for name, lifts, covers in bays
        }
    timing = Timing(options, rates)
    for name, chain in chains.items():
        complete_chain(chain, name, positions.index(name) + 1, timing, options.move_energy)
    steps = [step for chain in chains.values() for step in chain]
    if shifts:
        _wait_for_shifts(shifts, steps, notes)
    return [step.task for step in steps]


def complete_chain(
    chain: Sequence[Step], bay_name: str, position: int, timing: Timing, move_energy: float, taken: Collection[str] = ()
) -> None:
    """Gives each of a bay's tasks a full name that is not `taken`, its place in the chain, its time and its energy."""
    names, repeats = set[str](), Counter[str]()
    previous: list[str] = []
    for task, lifts in chain:
        stem = name = f"{bay_name} {task['id']}"
        while name in taken or name in names:
            repeats[stem] += 1
            name = f"{stem} {repeats[stem] + 1}"
        names.add(name)
        gear = [lift.gear for lift in lifts]
        task["id"] = name
        task["bay"] = position
        task["after"] = previous
        task["time"] = timing.of(Mix(task["type"], task["moves"], gear.count("twin"), gear.count("OOG")))
        task["energy"] = round(task["moves"] * move_energy, 6)
        previous = [task["id"]]


def shifts_among(moves: Sequence[Move]) -> list[tuple[Move, Move]]:
    """The moves off and on of containers that come back in another stack, as a restow or a discharge and a load."""
    off = Counter(move.box.id for move in moves if move.type == "discharge")
    on = Counter(move.box.id for move in moves if move.type == "load")
    reloaded = {name for name in off.keys() & on.keys() if name and off[name] == on[name] == 1}
    halves: tuple[dict[int | str, Move], dict[int | str, Move]] = {}, {}
    for move in moves:
        if move.type == "restow" or move.box.id in reloaded:
            halves[move.onto_ship][id(move.box) if move.type == "restow" else move.box.id] = move
    pairs = ((halves[False][container], move) for container, move in halves[True].items() if container in halves[False])
    return [(first, second) for first, second in pairs if first.cell[:2] != second.cell[:2]]


def _wait_for_shifts(shifts: Sequence[tuple[Move, Move]], steps: Sequence[Step], notes: Notes) -> None:
    task_of = {id(move): task for task, lifts in steps for lift in lifts for move in lift.moves}
    links = [(task_of[id(off)], task_of[id(on)]) for off, on in shifts]
    for source, target in sorted(links, key=lambda link: link[0]["id"]):
        if source["bay"] != target["bay"] and source["id"] not in target["after"]:
            target["after"].append(source["id"])
    aft = [shift for shift, (source, target) in zip(shifts, links, strict=True) if source["bay"] < target["bay"]]
    forward = [shift for shift, (source, target) in zip(shifts, links, strict=True) if source["bay"] > target["bay"]]
    if aft and forward:
        examples = " and ".join(f"bay {off.cell.bay:02} to {on.cell.bay:02}" for off, on in (aft[0], forward[0]))
        notes.say(
            f"Containers are shifted both aft and forward ({examples}), so a crane may have to turn back. "
            "If there is no one-way plan, solve with the direction free (--set direction=free)"
        )


def bay_steps(
    lifts: BayLifts, opened: list[Cover] | None, closed: list[Cover] | None, options: ImportOptions
) -> Iterator[Step]:
    """None stands for no cover at all. Covers come off from the quay side, and go back from the sea side."""
    yield from _cargo_steps(lifts.before_hatch, options.task_size)
    if opened is not None:
        from_quay = opened if options.side == "port" else opened[::-1]
        yield Step({"id": "open hatch", "type": "hatch", "moves": len(opened) or 1, "covers": from_quay})
    yield from _cargo_steps(lifts.hold, options.task_size)
    if closed is not None:
        from_sea = closed[::-1] if options.side == "port" else closed
        yield Step({"id": "close hatch", "type": "hatch", "moves": len(closed) or 1, "covers": from_sea})
    yield from _cargo_steps(lifts.after_hatch, options.task_size)


def _cargo_steps(lifts: Sequence[Lift], size: int) -> Iterator[Step]:
    for ((task_type, onto_ship, gear), level), run in groupby(lifts, key=lambda lift: (lift.category, lift.cell.level)):
        verb = f"restow {'on' if onto_ship else 'off'}" if task_type == "restow" else task_type
        for part in _parts(list(run), size):
            task: TaskData = {
                "id": " ".join(filter(None, (verb, level, gear))),
                "moves": len(part),
                "type": task_type,
                "level": level,
                "back_on": task_type == "restow" and onto_ship,
                "containers": list(_containers(part)),
            }
            yield Step(task, part)


def _containers(lifts: Sequence[Lift]) -> Iterator[ContainerData]:
    for lift in lifts:
        for index, move in enumerate(lift.moves):
            data = container_data(move.box, move.cell, twin=index > 0)
            if move.in_the_way:
                data["in_the_way"] = True
            if lift.dual:
                data |= {"type": move.type, "back_on": move.type == "restow" and move.onto_ship}
            yield data


def _parts(run: list[Lift], size: int) -> Iterator[list[Lift]]:
    """Parts of about equal length, cut between tiers or dual cycles. A list without cells may be cut anywhere."""
    if not size or len(run) <= size:
        yield run
        return
    if run[0].dual:
        pieces = [run[index : index + 2] for index in range(0, len(run), 2)]
    else:
        tiers = groupby(run, key=lambda lift: lift.cell.tier if lift.cell.row >= 0 else id(lift))
        pieces = [list(tier) for _, tier in tiers]
    share = len(run) / math.ceil(len(run) / size)
    part: list[Lift] = []
    for piece in pieces:
        if part and len(part) + len(piece) / 2 > share:
            yield part
            part = []
        part += piece
    yield part
