"""Where the call is: a port under one or more codes, and perhaps one of its terminals."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Box, Stowage
from portapp.kinds.quay.call.ports import Port, are_one_port, is_port, look_alike
from solvers import InputError


class CallPlace(NamedTuple):
    """Without terminals it is the whole port. Cargo that names no terminal counts for any."""

    ports: tuple[str, ...]
    terminals: tuple[str, ...] = ()

    def __str__(self) -> str:
        ports = "/".join(self.ports)
        return f"{ports}, terminal {'/'.join(self.terminals)}" if self.terminals else ports

    def has_terminal(self, terminal: str) -> bool:
        """Whether this terminal, which may be unnamed, counts."""
        return not (terminal and self.terminals) or terminal in self.terminals

    def is_named_by(self, port: str, terminal: str) -> bool:
        """Whether a header means this place. It may write the port in another way than the cargo does."""
        return any(port == code or are_one_port(port, code) for code in self.ports) and self.has_terminal(terminal)

    def is_target_of(self, box: Box) -> bool:
        """Whether the container is bound for this place, or is transshipped here."""
        if box.bound_for in self.ports:
            return self.has_terminal(box.discharge_terminal)
        return box.transshipped_at in self.ports and box.loaded_at not in self.ports

    def is_origin_of(self, box: Box) -> bool:
        """Whether the container was loaded at this place, now or on an earlier round."""
        return box.loaded_at in self.ports and self.has_terminal(box.loading_terminal)


def terminals_of(stowages: Sequence[Stowage], ports: Sequence[str]) -> Counter[str]:
    """The port's terminals that the cargo names, with their numbers of containers."""
    terminals = Counter[str]()
    for stowage in stowages:
        is_order_here = stowage.message != "BAPLIE" and stowage.port in ports
        for box in stowage.boxes:
            if box.discharge_terminal and box.bound_for in ports:
                terminals[box.discharge_terminal] += 1
            elif box.loading_terminal and box.loaded_at in ports:
                terminals[box.loading_terminal] += 1
            elif is_order_here and stowage.terminal:
                terminals[stowage.terminal] += 1
    return terminals


def find_place(stowages: Sequence[Stowage], ports: Sequence[str], terminal: str, notes: Notes) -> CallPlace:
    """`terminal` has the user's codes between commas. Without any, the headers may name one."""
    if _are_in_several_countries(ports):
        notes.say(f"{' and '.join(ports)} are in different countries, but their cargo is planned as one call")
    found = terminals_of(stowages, ports)
    listed = ", ".join(f"{name} ({count:,})" for name, count in found.most_common(10))
    chosen = tuple(filter(None, (name.strip().upper() for name in terminal.split(","))))
    for name in chosen:
        if found and name not in found:
            raise InputError(f"no container names the terminal {name[:25]} at {'/'.join(ports)}; they name {listed}")
    if not chosen and len(found) > 1:
        in_headers = _terminals_in_headers(stowages, ports) & found.keys()
        if len(in_headers) == 1:
            chosen = tuple(in_headers)
            notes.say(f"The header names terminal {chosen[0]}, so cargo for other terminals is not moved: {listed}")
        else:
            notes.say(
                f"There is cargo for {len(found)} terminals of {'/'.join(ports)}, and all of it is planned: {listed}. "
                "Choose this terminal (--set terminal=CODE)"
            )
    return CallPlace(tuple(ports), chosen)


def _are_in_several_countries(ports: Sequence[str]) -> bool:
    """Codes that look alike may be one port with a mistyped country."""
    countries = {code[:2] for code in ports if len(code) >= 5 and is_port(code)}
    return len(countries) > 1 and not all(code == ports[0] or look_alike(code, ports[0]) for code in ports)


def _terminals_in_headers(stowages: Sequence[Stowage], ports: Sequence[str]) -> set[str]:
    """A plan that shifts from one terminal of the port to another is the arrival at the second."""
    named = set()
    for stowage in stowages:
        if stowage.next_port in ports and stowage.next_terminal:
            named.add(stowage.next_terminal)
        elif stowage.port in ports:
            named.add(stowage.terminal)
    return named


def near_misses(known: Sequence[Port], ports: Sequence[str]) -> list[str]:
    """A warning for each code with cargo that was not chosen, but looks like one that was."""
    return [
        f"{port.code} looks like the chosen port {code}, but its containers are not planned (discharge "
        f"{port.discharges:,}, load {port.loads:,}). If it is this port, choose it too (--port {port.code})"
        for port in known
        for code in ports
        if port.code not in ports and (port.discharges or port.loads) and look_alike(port.code, code)
    ]
