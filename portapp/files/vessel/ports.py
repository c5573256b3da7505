"""The ports in a set of plans, and the one that is most likely ours."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from portapp.files.vessel.cargo import Stowage

_PLACEHOLDERS = {"EMPTY", "UNOPT", "XXOPT", "UNSET", "OPTIO", "XXXXX"}


class Port(NamedTuple):
    code: str
    discharges: int
    loads: int


def is_port(code: str) -> bool:
    return code.isalnum() and code not in _PLACEHOLDERS


def _tally(stowage: Stowage) -> tuple[Counter[str], Counter[str]]:
    """A MOVINS says what is moved, and so speaks only of the port where that is done."""
    off, on = Counter[str](), Counter[str]()
    orders = stowage.form.startswith("MOVINS")
    for box in stowage.boxes:
        if box.action is None or (orders and box.action == "discharge"):
            off[box.bound_for or stowage.departure_port * orders] += 1
        if box.action is None or (orders and box.action == "load"):
            on[box.loaded_at or stowage.departure_port * orders] += 1
    return off, on


def ports_of(stowages: Sequence[Stowage]) -> list[Port]:
    """The busiest first. Empty where the files name no ports, or say for each row what is done."""
    off, on = Counter[str](), Counter[str]()
    for discharges, loads in map(_tally, stowages):
        off, on = off | discharges, on | loads
    ports = [Port(code, off[code], on[code]) for code in off.keys() | on.keys() if code]
    return sorted(ports, key=lambda port: (not is_port(port.code), -port.discharges - port.loads, port.code))


def suggest_ports(stowages: Sequence[Stowage], home: Collection[str] = ()) -> list[str]:
    """`home` are the codes that this terminal chose last time."""
    ports = {port.code: port for port in ports_of(stowages) if is_port(port.code)}
    if ours := [code for code in ports if code in home]:
        return ours
    if orders := [stowage for stowage in stowages if stowage.form.startswith("MOVINS")]:
        ports = {port.code: port for port in ports_of(orders) if port.code in ports} or ports
    elif len(stowages) > 1:  # between arrival and departure, only this port's cargo changes
        (off, on), (later_off, later_on) = _tally(stowages[0]), _tally(stowages[-1])
        change = {code: abs(off[code] - later_off[code]) + abs(on[code] - later_on[code]) for code in ports}
        if any(change.values()):
            return [max(change, key=change.__getitem__)]
    sender, following = ports.get(stowages[0].departure_port), ports.get(stowages[0].next_port)
    if following and following.discharges and not (sender and sender.discharges and sender.loads):
        return [following.code]
    return [sender.code] if sender else list(ports)[:1]
