"""A message's header: what it is and is for, the ship, its ports, and which date belongs to which port."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Action, Function, Stowage
from portapp.files.vessel.dates import is_before, read_time
from portapp.files.vessel.edifact import Elements, value
from portapp.files.vessel.identity import call_sign_of, imo_of, voyage_key

ORDERS = ("COPRAR", "COARRI")
_DOCUMENTS: dict[str, Action] = {
    **dict.fromkeys(("43", "118", "44", "98", "119"), "discharge"),
    **dict.fromkeys(("45", "121", "46", "122", "270"), "load"),
}
_REPORTS = {"44", "46", "98", "119", "122", "270"}
_FUNCTIONS: dict[str, Function] = {
    "1": "cancellation",
    "2": "addition",
    "3": "deletion",
    "4": "change",
    "5": "replacement",
    "33": "change",
    "36": "change",
}
_PARTIAL_PLAN = "659"
_CALL_SIGNS = "103"  # TDT
_LEFT, _NEXT, _LOADING, _DISCHARGE = "5", "61", "9", "11"  # LOC
_ACTUAL_ARRIVAL, _EXPECTED_ARRIVAL, _ISSUED = "178", "132", "137"  # DTM
_DEPARTURES = ("133", "136", "186")


class _Date(NamedTuple):
    qualifier: str
    time: datetime
    follows: str  # the qualifier of the LOC before it


class Header:
    """Fills a stowage from the segments before the first container."""

    def __init__(self, stowage: Stowage, notes: Notes) -> None:
        self.loads_only = False
        self._stowage = stowage
        self._notes = notes
        self._places: dict[str, tuple[str, str]] = {}  # port and terminal
        self._last_place = ""
        self._dates: list[_Date] = []
        self._named = False

    def read(self, tag: str, elements: Elements) -> None:
        """Take in one segment."""
        if read := _READERS.get(tag):
            read(self, elements)

    def finish(self) -> None:
        """Work out the ports and their dates, once the header has ended."""
        stowage, places = self._stowage, self._places
        qualifiers = [_LEFT]
        if stowage.message in ORDERS:
            if stowage.order is None and (_LOADING in places) != (_DISCHARGE in places):
                stowage.order = "load" if _LOADING in places else "discharge"
            qualifiers = [_LOADING, _DISCHARGE] if stowage.order == "load" else [_DISCHARGE, _LOADING]
        stowage.port, stowage.terminal = next((places[name] for name in qualifiers if name in places), ("", ""))
        stowage.next_port, stowage.next_terminal = places.get(_NEXT, ("", ""))
        # An actual arrival comes last, so that it outranks an expected one.
        for date in sorted(self._dates, key=lambda date: date.qualifier == _ACTUAL_ARRIVAL):
            if date.qualifier in (_ACTUAL_ARRIVAL, _EXPECTED_ARRIVAL):
                stowage.arrivals[self._port_of(date)] = date.time
        arrival, departure = stowage.arrivals.get(stowage.port), self._departure()
        if arrival and departure and is_before(departure, arrival):
            self._notes.say(f"The file has the ship leave {stowage.port} before it arrives; check the start of work")

    def _departure(self) -> datetime | None:
        departures = (date for date in self._dates if date.qualifier in _DEPARTURES)
        is_order = self._stowage.message in ORDERS
        return next((d.time for d in departures if not is_order or self._port_of(d) == self._stowage.port), None)

    def _port_of(self, date: _Date) -> str:
        """BAPLIE 3 puts each date after its port. Older versions list the ports first, and go by the qualifier."""
        stowage = self._stowage
        if stowage.message in ORDERS:
            followed = {other.follows for other in self._dates} & {_LOADING, _DISCHARGE}
            return self._places[date.follows][0] if len(followed) > 1 and date.follows in followed else stowage.port
        interleaved = _NEXT in self._places and any(other.follows == _LEFT for other in self._dates)
        if date.follows in (_LEFT, _NEXT) and (stowage.form.startswith("BAPLIE 3") or interleaved):
            return self._places[date.follows][0]
        departure = self._departure()
        if date.qualifier == _ACTUAL_ARRIVAL:
            return stowage.port
        if stowage.message == "MOVINS" and departure and is_before(date.time, departure):
            return stowage.port
        return stowage.next_port

    def _message(self, elements: Elements) -> None:
        version = value(elements, 1, 4).removeprefix("SMDG")
        name = value(elements, 1).upper()[:10]
        self._named = bool(name)
        self._stowage.message = name = name or "BAPLIE"
        has_version = version.isdigit() and name not in ORDERS
        self._stowage.form = f"{name} {version[0]}.{version[1:]}" if has_version else name

    def _purpose(self, elements: Elements) -> None:
        stowage, document = self._stowage, value(elements, 0)
        if not self._named and document in _DOCUMENTS:
            stowage.message = stowage.form = "COARRI" if document in _REPORTS else "COPRAR"
        if stowage.message in ORDERS:
            stowage.order = _DOCUMENTS.get(document)
        self.loads_only = value(elements, 0, 2) == "LOADONLY"
        stowage.partial = self.loads_only or document == _PARTIAL_PLAN
        stowage.number = value(elements, 1)
        stowage.function = _FUNCTIONS.get(value(elements, 2).lstrip("0"), "original")

    def _vessel(self, elements: Elements) -> None:
        names = (value(elements, 7, 3), value(elements, 3, 3), value(elements, 6, 2), value(elements, 7, 2))
        stowage = self._stowage
        if value(elements, 0) != "20":
            return
        self._add_voyage(value(elements, 1))
        if stowage.vessel:
            return
        stowage.vessel = next(filter(None, names), "")
        for place in (7, 6, 3):  # the usual one, one too early, and that of BAPLIE 1.5
            code, code_list = value(elements, place), value(elements, place, 1)
            stowage.imo = stowage.imo or imo_of(code)
            if code_list == _CALL_SIGNS or (place == 7 and not code_list):
                stowage.call_sign = stowage.call_sign or call_sign_of(code)

    def _add_voyage(self, text: str) -> None:
        if voyage_key(text) and text.upper()[:35] not in self._stowage.voyages:
            self._stowage.voyages += (text.upper()[:35],)

    def _place(self, elements: Elements) -> None:
        self._last_place = ""
        if port := port_code(elements):
            self._last_place = value(elements, 0)
            self._places.setdefault(self._last_place, (port, value(elements, 2).upper()[:25]))

    def _date(self, elements: Elements) -> None:
        qualifier, text = value(elements, 0), value(elements, 0, 1)
        time = read_time(text, value(elements, 0, 2), self._stowage.issued)
        if qualifier == _ISSUED:
            self._stowage.issued = self._stowage.issued or time
        elif time:
            self._dates.append(_Date(qualifier, time, self._last_place))
        elif qualifier in (_ACTUAL_ARRIVAL, _EXPECTED_ARRIVAL) and text.strip("0"):
            self._notes.count("Arrival dates without a readable time, which set no start of work", text)

    def _party(self, elements: Elements) -> None:
        if value(elements, 0) == "CF" or (value(elements, 0) == "CA" and not self._stowage.operator):
            self._stowage.operator = value(elements, 1).upper()[:17]

    def _reference(self, elements: Elements) -> None:
        if value(elements, 0) == "ACW":
            self._stowage.refers_to = value(elements, 0, 1)
        if value(elements, 0) == "VON":
            self._add_voyage(value(elements, 0, 1))
        if value(elements, 0) == "VM":  # BAPLIE 3 has the IMO number in TDT, and the call sign here
            self._stowage.call_sign = self._stowage.call_sign or call_sign_of(value(elements, 0, 1))


def port_code(elements: Elements) -> str:
    """The port of a LOC segment. `NL RTM` and `nlrtm` are one code."""
    return value(elements, 1).upper().replace(" ", "")[:25]


_READERS: dict[str, Callable[[Header, Elements], None]] = {
    "UNH": Header._message,
    "BGM": Header._purpose,
    "TDT": Header._vessel,
    "LOC": Header._place,
    "DTM": Header._date,
    "NAD": Header._party,
    "RFF": Header._reference,
}
