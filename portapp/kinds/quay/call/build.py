"""From the files that were read to a quay instance, with an account of what was done."""

from collections.abc import Sequence
from dataclasses import dataclass

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import NO_CELL, Stowage
from portapp.kinds.quay.call import slots as slot_rules
from portapp.kinds.quay.call.assembly import CallWork, assemble, positions_of
from portapp.kinds.quay.call.moves.move import Move
from portapp.kinds.quay.call.moves.selection import Selection, select_moves
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.place import CallPlace, find_place, near_misses
from portapp.kinds.quay.call.ports import Port, look_alike, ports_of
from portapp.kinds.quay.call.ship_check import check_cells
from portapp.kinds.quay.call.slots import Slot
from portapp.kinds.quay.call.sources import Source, record_of
from portapp.kinds.quay.call.start import first_arrival, start_of_work
from portapp.kinds.quay.call.summary import summary_lines
from solvers import InputError
from solvers.quay.generate import spread_cranes
from solvers.quay.model import QuayInstance
from solvers.quay.ship import Ship, ShipBay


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
    sources: Sequence[Source], stowages: Sequence[Stowage], ports: Sequence[str], options: ImportOptions, notes: Notes
) -> Imported:
    """`stowages` are those of the sources. Unless `cranes` was set, a small ship gets as many as fit."""
    known_ports = ports_of(stowages)
    known_codes = {port.code for port in known_ports}
    ordered_at = {stowage.port for stowage in stowages if stowage.message != "BAPLIE"}
    for code in ports:
        if known_codes and code not in known_codes | ordered_at:
            notes.say(f"No container is loaded or discharged at {code}")
    for line in near_misses(known_ports, ports):
        notes.say(line)
    place = find_place(stowages, ports, options.terminal, notes)
    selection = select_moves(stowages, place, options, notes)
    moves = selection.moves
    if not moves:
        raise InputError(_why_nothing_is_moved(stowages, place, selection, known_ports))
    check_cells(moves, notes)
    slots = _slots(stowages, moves, options, notes)
    vessel = next((stowage.vessel for stowage in stowages if stowage.vessel), sources[0].path.stem)
    ship = Ship(name=vessel[:150], bays=tuple(ShipBay(name=slot.name, numbers=slot.bays) for slot in slots))
    positions = len(positions_of(ship, options.boom_time)[0])
    starts = spread_cranes(positions, _crane_count(positions, options, notes), options.margin)
    arrival = first_arrival(stowages, ports, options.time_zone)
    start = start_of_work(options.start, arrival)
    instance = QuayInstance.parse(
        {
            "name": " at ".join(filter(None, (vessel[:150], "/".join(ports)[:40]))),
            "start": start,
            "time_zone": options.time_zone or None,
            **assemble(CallWork(moves, selection.staying, ship), options, notes),
            "margin": options.margin,
            "cranes": [
                {"id": f"QC{k}", "bay": bay, "travel": options.travel, "idle_power": round(options.idle_kw / 3600, 9)}
                for k, bay in enumerate(starts, 1)
            ],
            "source": record_of(sources, ports, options.revised(cranes=len(starts))),
        }
    )
    if options.hatch_covers and any(move.cell.level is None for move in moves):
        notes.say("Where a table does not tell deck from hold, no hatch cover is planned")
    starts_on_arrival = arrival is not None and start in (arrival, arrival.replace(tzinfo=None))
    return Imported(instance, summary_lines(stowages, selection, instance, starts_on_arrival), notes.lines())


def _why_nothing_is_moved(
    stowages: Sequence[Stowage], place: CallPlace, selection: Selection, known_ports: Sequence[Port]
) -> str:
    found = f"The ports found are {list_ports(known_ports)}" if known_ports else "The files name no port"
    if not place.ports:
        return f"no port is chosen. {found}."
    sentences = [f"nothing is moved at {place}", found]
    on_board = sum(place.is_origin_of(box) for stowage in stowages for box in stowage.boxes if box.action is None)
    if on_board or any(stowage.message != "BAPLIE" for stowage in stowages):
        sentences += selection.conclusions
    if on_board:
        sentences.append(
            f"What was loaded here ({on_board:,}) is thus on board already. If the header is wrong, say that the plan "
            "is the departure (--set plan=departure)"
        )
    if alike := [port.code for port in known_ports if any(look_alike(port.code, code) for code in place.ports)]:
        sentences.append(f"{alike[0]} looks like the chosen port")
    return ". ".join(sentences) + "."


def _slots(stowages: Sequence[Stowage], moves: Sequence[Move], options: ImportOptions, notes: Notes) -> list[Slot]:
    cells = {box.cell for stowage in stowages for box in stowage.boxes} | {move.cell for move in moves}
    cells.discard(NO_CELL)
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
