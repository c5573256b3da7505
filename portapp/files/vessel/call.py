"""From the files that were read to a quay instance, with an account of what was done."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from portapp.files.vessel import slots as slot_rules
from portapp.files.vessel.cargo import Action, Notes, Stowage
from portapp.files.vessel.moves import Move, select_moves
from portapp.files.vessel.options import ImportOptions
from portapp.files.vessel.ports import Port, ports_of
from portapp.files.vessel.slots import Slot
from portapp.files.vessel.tasks import build_tasks
from solvers import InputError
from solvers.quay.generate import spread_cranes
from solvers.quay.model import QuayInstance


@dataclass(frozen=True)
class Imported:
    instance: QuayInstance
    summary: list[str]
    warnings: list[str]


def list_ports(ports: Sequence[Port]) -> str:
    return "; ".join(f"{port.code[:12]} (discharge {port.discharges:,}, load {port.loads:,})" for port in ports[:30])


def build_call(
    stowages: Sequence[Stowage], ports: Sequence[str], options: ImportOptions, notes: Notes, name: str = ""
) -> Imported:
    """`name` stands in for the vessel's. Unless `cranes` was set, a small ship gets as many as fit."""
    found = ports_of(stowages)
    for code in set(ports) - {port.code for port in found} if found else ():
        notes.say(f"No container is loaded or discharged at {code}")
    moves = select_moves(stowages, ports, _assumed_action(stowages, options, notes), notes, options.restow_overstows)
    if not moves:
        where = f"nothing is moved at {', '.join(ports)}" if ports else "no port is chosen"
        raise InputError(f"{where}. The ports found are {list_ports(found)}.")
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
    return min((own.arrivals[port] for own in stowages for port in ports if port in own.arrivals), default=None)


def unmarked(stowage: Stowage) -> bool:
    return not any(box.action or box.loaded_at or box.bound_for for box in stowage.boxes)


def _assumed_action(stowages: Sequence[Stowage], options: ImportOptions, notes: Notes) -> Action | None:
    if options.move_type != "stated":
        return options.move_type
    for stowage in filter(unmarked, stowages):
        if stowage.form != "bay summary":
            raise InputError(
                f"the {stowage.form} has neither ports nor a column that says load or discharge. "
                "Choose that column (--column move=TITLE), or say what all its rows are (--set move_type=load)."
            )
        notes.say("The table does not tell loads from discharges, so all its moves are shown as discharges")
    return "discharge" if any(map(unmarked, stowages)) else None


def _slots(stowages: Sequence[Stowage], moves: Sequence[Move], options: ImportOptions, notes: Notes) -> list[Slot]:
    cells = {box.cell for stowage in stowages for box in stowage.boxes} | {move.cell for move in moves}
    bays = {cell.bay for cell in cells} | {bay for stowage in stowages for bay in stowage.listed_bays}
    if all(cell.row < 0 for cell in cells):
        if options.bay_numbers == "positions" or (options.bay_numbers == "auto" and slot_rules.counts_positions(bays)):
            notes.say("Bay numbers are read as crane positions: 1, 2, 3 along the ship")
            return slot_rules.plain_slots(bays)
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
    why = (
        f"{options.cranes} cranes are too many for this ship: with a safety margin of {options.margin} they need "
        f"{(options.cranes - 1) * spacing + 1} bays, and it has {positions}"
    )
    if "cranes" in options.model_fields_set:
        raise InputError(f"{why}. Use at most {most}.")
    notes.say(f"{why}, so it gets {most}")
    return most


def _summary(stowages: Sequence[Stowage], moves: Sequence[Move], instance: QuayInstance) -> list[str]:
    kinds = Counter(move.type for move in moves if move.type != "restow" or not move.onto_ship)
    extras = {
        "out of gauge": sum(move.box.oversize for move in moves),
        "twin lifts": sum(container.twin for task in instance.tasks for container in task.containers),
        "hatch cover moves": sum(task.type == "hatch" for task in instance.tasks),
    }
    lines = [
        "Read "
        + " and ".join(
            f"a {own.form} with {len(own.boxes):,} container{'s' * (len(own.boxes) > 1)}" for own in stowages
        ),
        f"{instance.name}: discharge {kinds['discharge']:,}, load {kinds['load']:,}, restow {kinds['restow']:,}",
        f"{instance.summary()}; bays {instance.bay_name(1)} to {instance.bay_name(instance.bays)}",
        ", ".join(f"{count:,} {what}" for what, count in extras.items() if count),
        f"Work starts {instance.clock:%a %d %b %Y %H:%M %Z}".strip() if instance.clock else "No start of work is set",
    ]
    return list(filter(None, lines))
