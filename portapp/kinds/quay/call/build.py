"""From the files that were read to a quay instance, with an account of what was done."""

from collections.abc import Sequence
from dataclasses import dataclass

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Stowage
from portapp.kinds.quay.call.account.rate_doubts import rate_doubts
from portapp.kinds.quay.call.account.summary import summary_lines
from portapp.kinds.quay.call.assembly import CallWork, assemble, positions_of
from portapp.kinds.quay.call.crane_starts import crane_starts
from portapp.kinds.quay.call.moves.completeness import whole_plans
from portapp.kinds.quay.call.moves.selection import Selection, select_moves
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.place import CallPlace, find_place, near_misses
from portapp.kinds.quay.call.ports import Port, look_alike, ports_of
from portapp.kinds.quay.call.rates import crane_rates
from portapp.kinds.quay.call.ship.ship_check import check_cells
from portapp.kinds.quay.call.ship.ship_choice import Origin, choose_ship, describe_ship
from portapp.kinds.quay.call.ship.ship_edits import with_options
from portapp.kinds.quay.call.sources import Source, record_of
from portapp.kinds.quay.call.start import first_arrival, start_of_work
from portapp.kinds.quay.call.voyage import voyage_of
from portapp.kinds.quay.roster.calls import clock_lines, on_the_clock
from solvers import InputError
from solvers.quay.model import QuayInstance
from solvers.quay.roster import Roster
from solvers.quay.ship import Ship


@dataclass(frozen=True)
class Imported:
    """The instance of a call, with the lines that tell the planner what was read and what was assumed."""

    instance: QuayInstance
    summary: list[str]
    warnings: list[str]
    ship: Ship | None = None  # before the options' covers, deckhouse and funnel, which hold for one import only
    ship_origin: Origin = "inferred"
    losses: Sequence[str] = ()  # those of the warnings that are about edits by hand
    kept: str = ""  # says which bays were left as they are, since work in them is begun


def list_ports(ports: Sequence[Port]) -> str:
    """The ports and their numbers of moves, as one line of text."""
    return "; ".join(f"{port.code[:12]} (discharge {port.discharges:,}, load {port.loads:,})" for port in ports[:30])


def build_call(
    sources: Sequence[Source],
    stowages: Sequence[Stowage],
    ports: Sequence[str],
    options: ImportOptions,
    notes: Notes,
    ship: Ship | None = None,
    roster: Roster | None = None,
) -> Imported:
    """`stowages` are those of the sources. `ship` goes before a profile among them, and before a remembered one."""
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
    chosen = choose_ship(sources, stowages, moves, options, notes, ship)
    moves, ship = list(chosen.moves), with_options(chosen.ship, options)
    vessel = ship.name or next(source.path.stem for source in sources if not source.profile)
    positions, obstacles = positions_of(ship, options.boom_time)
    starts = crane_starts(len(positions), {obstacle.bay for obstacle in obstacles}, options, notes)
    rates = crane_rates(options, len(starts))
    arrival = first_arrival(stowages, ports, options.time_zone or (roster and roster.time_zone) or "")
    start = start_of_work(options.start, arrival)
    instance = QuayInstance.parse(
        {
            "name": " at ".join(filter(None, (vessel[:150], "/".join(ports)[:40]))),
            "start": start,
            "time_zone": options.time_zone or None,
            **assemble(CallWork(moves, selection.staying, ship), options, notes, rates),
            "margin": options.margin,
            "cranes": [
                {"id": f"QC{k}", "bay": bay, "travel": options.travel, "idle_power": round(options.idle_kw / 3600, 9)}
                | {"rates": rates[k - 1]}
                for k, bay in enumerate(starts, 1)
            ],
            "source": record_of(sources, ports, options.revised(cranes=len(starts))).revised(
                **selection.shown._asdict(),
                **voyage_of(stowages, place, options.plan).as_source(),
                whole_plans=whole_plans(selection.plans, place),
            ),
        }
    )
    instance = on_the_clock(instance, roster, options.due, notes)
    for doubt in rate_doubts(options, {crane.id: crane.rates for crane in instance.cranes}):
        notes.say(doubt)
    if options.hatch_covers and any(move.cell.level is None for move in moves):
        notes.say("Where a table does not tell deck from hold, no hatch cover is planned")
    starts_on_arrival = arrival is not None and start in (arrival, arrival.replace(tzinfo=None))
    summary = summary_lines(stowages, selection, instance, starts_on_arrival)
    summary.insert(1, describe_ship(ship, chosen.origin))
    return Imported(instance, [*summary, *clock_lines(instance)], notes.lines(), chosen.ship, chosen.origin)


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
