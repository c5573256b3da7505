"""From the files that were read to a quay instance, with an account of what was done."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Action, Stowage
from portapp.kinds.quay.call import slots as slot_rules
from portapp.kinds.quay.call.moves import Move, select_moves
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.ports import Port, ports_of
from portapp.kinds.quay.call.slots import Slot
from portapp.kinds.quay.call.tasks import build_tasks
from solvers import InputError
from solvers.quay.generate import spread_cranes
from solvers.quay.model import QuayInstance


@dataclass(frozen=True)
class Imported:
    """The instance of a call, with the lines that tell the planner what was read and what was assumed."""

    instance: QuayInstance
    summary: list[str]
    warnings: list[str]


def list_ports(ports: Sequence[Port]) -> str:
    """The ports and their numbers of moves, as one line of text."""
    return "; ".join(f"{port.code[:12]} (discharge {port.discharges:,}, load {port.loads:,})" for port in ports[:30])


def build_call(
    stowages: Sequence[Stowage], ports: Sequence[str], options: ImportOptions, notes: Notes, name: str = ""
) -> Imported:
    """`name` stands in for the vessel's. Unless `cranes` was set, a small ship gets as many as fit."""
    known_ports = ports_of(stowages)
    if known_ports:
        for code in set(ports) - {port.code for port in known_ports}:
            notes.say(f"No container is loaded or discharged at {code}")
    moves = select_moves(stowages, ports, _assumed_action(stowages, options, notes), notes, options.restow_overstows)
    if not moves:
        where = f"nothing is moved at {', '.join(ports)}" if ports else "no port is chosen"
        raise InputError(f"{where}. The ports found are {list_ports(known_ports)}.")
    slots = _slots(stowages, moves, options, notes)
    starts = spread_cranes(len(slots), _crane_count(len(slots), options, notes), options.margin)
    vessel = next((stowage.vessel for stowage in stowages if stowage.vessel), name)
    instance = QuayInstance.parse(
        {
            "name": " at ".join(filter(None, (vessel, "/".join(ports)))),
            "start": options.start or first_arrival(stowages, ports),
            "time_zone": options.time_zone or None,
            "bays": len(slots),
            "bay_names": [slot.name for slot in slots],
            "margin": options.margin,
            "cranes": [
                {"id": f"QC{k}", "bay": bay, "travel": options.travel, "idle_power": round(options.idle_kw / 3600, 9)}
                for k, bay in enumerate(starts, 1)
            ],
            "tasks": build_tasks(moves, slots, options),
        }
    )
    if options.hatch_covers and any(move.cell.level is None for move in moves):
        notes.say("Where a table does not tell deck from hold, no hatch cover is planned")
    return Imported(instance, _summary(stowages, moves, instance), notes.lines())


def first_arrival(stowages: Sequence[Stowage], ports: Sequence[str]) -> datetime | None:
    """The earliest arrival at any of the ports, if a file gives one."""
    times = (stowage.arrivals[port] for stowage in stowages for port in ports if port in stowage.arrivals)
    return min(times, default=None)


def lacks_move_types(stowage: Stowage) -> bool:
    """Whether no container has an action or a port from which to tell load from discharge."""
    return not any(box.action or box.loaded_at or box.bound_for for box in stowage.boxes)


def _assumed_action(stowages: Sequence[Stowage], options: ImportOptions, notes: Notes) -> Action | None:
    if options.move_type != "stated":
        return options.move_type
    for stowage in filter(lacks_move_types, stowages):
        if stowage.form != "bay summary":
            raise InputError(
                f"the {stowage.form} has neither ports nor a column that says load or discharge. "
                "Choose that column (--column move=TITLE), or say what all its rows are (--set move_type=load)."
            )
        notes.say("The table does not tell loads from discharges, so all its moves are shown as discharges")
    return "discharge" if any(map(lacks_move_types, stowages)) else None


def _slots(stowages: Sequence[Stowage], moves: Sequence[Move], options: ImportOptions, notes: Notes) -> list[Slot]:
    cells = {box.cell for stowage in stowages for box in stowage.boxes} | {move.cell for move in moves}
    bays = {cell.bay for cell in cells} | {bay for stowage in stowages for bay in stowage.listed_bays}
    if all(cell.row < 0 for cell in cells):
        if options.bay_numbers == "positions" or (
            options.bay_numbers == "auto" and slot_rules.are_crane_positions(bays)
        ):
            notes.say("Bay numbers are read as crane positions: 1, 2, 3 along the ship")
            return slot_rules.numbered_slots(bays)
        if any(bay % 2 for bay in bays):
            notes.say("Bay numbers are read as the ship's own: a 40 ft bay and the odd bays beside it are one position")
    slots = slot_rules.ship_slots(bays)
    for slot in slots:
        if len(slot.bays) > 3:
            notes.count("40 ft bays that overlap, taken as one crane position", slot.name)
    return slots


def _crane_count(positions: int, options: ImportOptions, notes: Notes) -> int:
    spacing = options.margin + 1
    most = (positions - 1) // spacing + 1
    if options.cranes <= most:
        return options.cranes
    reason = (
        f"{options.cranes} cranes are too many for this ship: with a safety margin of {options.margin} they need "
        f"{(options.cranes - 1) * spacing + 1} bays, and it has {positions}"
    )
    if "cranes" in options.model_fields_set:
        raise InputError(f"{reason}. Use at most {most}.")
    notes.say(f"{reason}, so it gets {most}")
    return most


def _describe(stowage: Stowage) -> str:
    noun = "containers" if len(stowage.boxes) > 1 else "container"
    return f"a {stowage.form} with {len(stowage.boxes):,} {noun}"


def _summary(stowages: Sequence[Stowage], moves: Sequence[Move], instance: QuayInstance) -> list[str]:
    counts = Counter(move.type for move in moves if move.type != "restow" or not move.onto_ship)
    extras = {
        "out of gauge": sum(move.box.oversize for move in moves),
        "twin lifts": sum(container.twin for task in instance.tasks for container in task.containers),
        "hatch cover moves": sum(task.type == "hatch" for task in instance.tasks),
    }
    lines = [
        "Read " + " and ".join(map(_describe, stowages)),
        f"{instance.name}: discharge {counts['discharge']:,}, load {counts['load']:,}, restow {counts['restow']:,}",
        f"{instance.summary()}; bays {instance.bay_name(1)} to {instance.bay_name(instance.bays)}",
        ", ".join(f"{count:,} {title}" for title, count in extras.items() if count),
        f"Work starts {instance.clock:%a %d %b %Y %H:%M %Z}".strip() if instance.clock else "No start of work is set",
    ]
    return list(filter(None, lines))
