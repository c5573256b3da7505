"""The ports in a set of files, which of them is most likely this terminal's, and which codes look alike."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import permutations
from typing import NamedTuple

from portapp.files.vessel.cargo import Box, Stowage

_PLACEHOLDER = re.compile(r"EMPTY|UNOPT|XXOPT|UNSET|OPTIO(N|NAL)?|UNKNO(WN)?|DUMMY|TB[NA]|NIL|NONE|(.)\3*")
# Ports that lines know under more than one code.
_SAME_PORT = (
    {"NLRTM", "NLROT"},
    {"BEANR", "BEANT"},
    {"CNSHA", "CNSHG", "CNSGH"},
    {"CNNGB", "CNNBG", "CNNBO"},
    {"CNTAO", "CNQDG", "CNQIN"},
    {"CNXMN", "CNXMG", "CNXAM"},
    {"CNTSN", "CNTNG", "CNTXG", "CNXGG"},
    {"KRPUS", "KRBUS"},
    {"MYPKG", "MYPKL"},
)


class Port(NamedTuple):
    """A port's code, and how many containers the files discharge and load there."""

    code: str
    discharges: int
    loads: int


def is_port(code: str) -> bool:
    """False for the placeholders that stand for an unknown or optional port."""
    return code.isalnum() and not _PLACEHOLDER.fullmatch(code)


def are_one_port(code: str, other: str) -> bool:
    """Whether two codes plainly mean one port, as `NLRTM`, `NLRTMQS` and `RTM` do."""
    short, long = sorted((code, other), key=len)
    if len(short) >= 5 and long.startswith(short):
        return True
    return (len(short) == 3 and long[2:5] == short) or any({code, other} <= codes for codes in _SAME_PORT)


def look_alike(code: str, other: str) -> bool:
    """Whether two different codes mean one port, or differ only by a typing error or by their country."""
    if code == other or not (is_port(code) and is_port(other)):
        return False
    if are_one_port(code, other):
        return True
    short, long = sorted((code, other), key=len)
    if len(long) - len(short) == 1:
        return len(long) >= 5 and any(long[:at] + long[at + 1 :] == short for at in range(len(long)))
    if len(long) != len(short) or len(long) < 5:
        return False
    differences = [at for at in range(len(long)) if long[at] != short[at]]
    swapped = len(differences) == 2 and differences[1] == differences[0] + 1 and sorted(long) == sorted(short)
    return len(differences) == 1 or swapped or long[2:] == short[2:]


def leaves_known_port(plan: Stowage) -> bool:
    """A header is of no use if its port is neither a UN/LOCODE nor a code that the cargo knows."""
    is_locode = len(plan.port) == 5 and plan.port[:2].isalpha()
    return is_port(plan.port) and (is_locode or any(box.loaded_at == plan.port for box in plan.boxes))


def port_of_move(box: Box) -> str:
    """Where a container's stated move is made, by its own ports. Empty for a restow."""
    if box.action == "discharge":
        return box.bound_for
    return box.loaded_at if box.action == "load" else ""


def port_of_order(order: Stowage) -> str:
    """Where an order is carried out, if its header can be trusted. A MOVINS's must agree with some of its cargo."""
    if not is_port(order.port):
        return ""
    named = {port_of_move(box) for box in order.boxes} - {""}
    return order.port if order.message != "MOVINS" or not named or order.port in named else ""


def _count_moves(stowage: Stowage) -> tuple[Counter[str], Counter[str]]:
    """Discharges and loads by port. An order says what is moved, so only the port where that is done counts."""
    by_ports = [box for box in stowage.boxes if box.action is None]
    discharges = Counter(box.bound_for for box in by_ports)
    discharges.update(box.transshipped_at for box in by_ports if box.transshipped_at not in ("", box.bound_for))
    loads = Counter(box.loaded_at for box in by_ports)
    if stowage.side == "arrival":
        loads = Counter(dict.fromkeys(loads, 0))
    elif leaves_known_port(stowage):
        for code in loads:
            if code != stowage.port and not look_alike(code, stowage.port):
                loads[code] = 0  # on board already; the port stays in the list, so that it can be chosen
    if (stowage.message or by_ports) and len(by_ports) < len(stowage.boxes):
        port = port_of_order(stowage) if stowage.message else ""
        for box in stowage.boxes:
            if box.action:
                counts = loads if box.action == "load" else discharges
                counts[port or port_of_move(box)] += 0 if box.action == "restow" else 1
    return discharges, loads


def ports_of(stowages: Sequence[Stowage]) -> list[Port]:
    """The busiest first. Empty where the files name no ports, or tables say for each row what is done."""
    discharges, loads = dict[str, int](), dict[str, int]()
    for counted in map(_count_moves, stowages):
        for totals, counts in zip((discharges, loads), counted, strict=True):
            for code, count in counts.items():
                totals[code] = max(totals.get(code, 0), count)
    codes = (discharges.keys() | loads.keys() | set(_between_plans(stowages))) - {""}
    ports = [Port(code, discharges.get(code, 0), loads.get(code, 0)) for code in codes]
    return sorted(ports, key=lambda port: (not is_port(port.code), -port.discharges - port.loads, port.code))


def _between_plans(stowages: Sequence[Stowage]) -> list[str]:
    """The ports that one plan is heading for and another leaves."""
    plans = [stowage for stowage in stowages[:50] if stowage.message == "BAPLIE"]
    return [
        later.port
        for earlier, later in permutations(plans, 2)
        if earlier.port != earlier.next_port == later.port and is_port(later.port)
    ]


def suggest_ports(stowages: Sequence[Stowage], home: Collection[str] = ()) -> list[str]:
    """`home` are the codes that this terminal chose last time."""
    ports = {port.code: port for port in ports_of(stowages) if is_port(port.code)}
    if home_ports := [code for code in ports if code in home]:
        return home_ports
    orders = [stowage for stowage in stowages if stowage.message not in ("", "BAPLIE")]
    of_orders = [*(port.code for port in ports_of(orders)), *(order.port for order in orders)]
    candidates = [*of_orders, *_between_plans(stowages)]
    first = stowages[0]
    left, next_port = ports.get(first.port), ports.get(first.next_port)
    is_arrival = next_port and next_port.discharges and not (left and left.discharges and left.loads)
    if not (is_arrival and all(stowage.port == first.port for stowage in stowages)):
        candidates += _ports_whose_cargo_changes(stowages)
    candidates += [first.next_port if is_arrival else first.port, *ports]
    return [code for code in candidates if code in ports][:1]


def _ports_whose_cargo_changes(stowages: Sequence[Stowage]) -> list[str]:
    """Between arrival and departure, this port's cargo changes most. A tie goes to the port of discharge."""
    if len(stowages) < 2:
        return []
    discharges, loads = Counter[str](), Counter[str]()
    for sign, stowage in ((1, stowages[0]), (-1, stowages[-1])):
        for box in stowage.boxes:
            discharges[box.bound_for] += sign
            loads[box.loaded_at] += sign
    changes = {
        code: (abs(discharges[code]) + abs(loads[code]), abs(discharges[code])) for code in [*discharges, *loads]
    }
    return sorted((code for code in changes if any(changes[code])), key=changes.__getitem__, reverse=True)
