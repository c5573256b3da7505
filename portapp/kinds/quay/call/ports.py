"""The ports in a set of plans, and which of them is most likely this terminal's."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from portapp.files.vessel.cargo import Stowage

_PLACEHOLDERS = {"EMPTY", "UNOPT", "XXOPT", "UNSET", "OPTIO", "XXXXX"}


class Port(NamedTuple):
    """A port's code, and how many containers the files discharge and load there."""

    code: str
    discharges: int
    loads: int


def is_port(code: str) -> bool:
    """False for the placeholders that stand for an unknown or optional port."""
    return code.isalnum() and code not in _PLACEHOLDERS


def _count_moves(stowage: Stowage) -> tuple[Counter[str], Counter[str]]:
    """Discharges and loads by port. A MOVINS says what is moved, so only the port where that is done counts."""
    discharges, loads = Counter[str](), Counter[str]()
    is_movins = stowage.form.startswith("MOVINS")
    default_port = stowage.departure_port if is_movins else ""
    for box in stowage.boxes:
        if box.action is None or (is_movins and box.action == "discharge"):
            discharges[box.bound_for or default_port] += 1
        if box.action is None or (is_movins and box.action == "load"):
            loads[box.loaded_at or default_port] += 1
    return discharges, loads


def ports_of(stowages: Sequence[Stowage]) -> list[Port]:
    """The busiest first. Empty where the files name no ports, or say for each row what is done."""
    discharges, loads = Counter[str](), Counter[str]()
    for file_discharges, file_loads in map(_count_moves, stowages):
        discharges |= file_discharges
        loads |= file_loads
    ports = [Port(code, discharges[code], loads[code]) for code in discharges.keys() | loads.keys() if code]
    return sorted(ports, key=lambda port: (not is_port(port.code), -port.discharges - port.loads, port.code))


def suggest_ports(stowages: Sequence[Stowage], home: Collection[str] = ()) -> list[str]:
    """`home` are the codes that this terminal chose last time."""
    ports = {port.code: port for port in ports_of(stowages) if is_port(port.code)}
    home_ports = [code for code in ports if code in home]
    if home_ports:
        return home_ports
    movins = [stowage for stowage in stowages if stowage.form.startswith("MOVINS")]
    if movins:
        ports = {port.code: port for port in ports_of(movins) if port.code in ports} or ports
    elif len(stowages) > 1:  # between arrival and departure, only this port's cargo changes
        (off, on), (later_off, later_on) = _count_moves(stowages[0]), _count_moves(stowages[-1])
        change = {code: abs(off[code] - later_off[code]) + abs(on[code] - later_on[code]) for code in ports}
        if any(change.values()):
            return [max(change, key=change.__getitem__)]
    departure_port, next_port = ports.get(stowages[0].departure_port), ports.get(stowages[0].next_port)
    if (
        next_port
        and next_port.discharges
        and not (departure_port and departure_port.discharges and departure_port.loads)
    ):
        return [next_port.code]
    return [departure_port.code] if departure_port else list(ports)[:1]
