"""Reads BAPLIE 1.5, 2.x and 3.1, MOVINS, and a COPRAR that has cells."""

import contextlib
from dataclasses import replace
from datetime import datetime

from portapp.files.notes import Notes
from portapp.files.vessel import edifact
from portapp.files.vessel.cargo import Action, Box, Cell, Stowage, normalise_id, require_container_limit
from portapp.runtime.gil_yield import give_way
from solvers import InputError

Elements = list[list[str]]
_SECTIONS: dict[str, Action] = {"LOA": "load", "DIS": "discharge", "RES": "restow", "SHI": "restow"}
_ORDERS: dict[str, Action] = {"45": "load", "121": "load", "43": "discharge", "118": "discharge"}
_OVERHANGS = {"5", "6", "7", "8", "9", "13"}
_KILOGRAMS = {"LBR": 0.4536, "TNE": 1000}
_DATES = {("201", 10): "%y%m%d%H%M", ("203", 12): "%Y%m%d%H%M", ("204", 14): "%Y%m%d%H%M%S"}
_ENVELOPE = {"UNB", "UNG", "UNH", "UNE", "UNZ"}
_WEIGHTS = {"WT", "VGM", "AET", "G"}
_NO_CELL = Cell(0)


def read_messages(text: str, notes: Notes) -> list[Stowage]:
    """A stowage for each message that has containers in cells. Text without any is an `InputError`."""
    require_container_limit(text.count("EQD+CN"))  # at once, before any work
    stowages = []
    open_interchange = False
    message: _Message | None = None
    for tag, body, separators in edifact.segments(text):
        if tag in _ENVELOPE:
            if message and tag in ("UNB", "UNH", "UNZ"):
                stowages.append(message.finish(may_lack_end=tag == "UNZ"))
                message = None
            if tag != "UNH":
                open_interchange = tag != "UNZ"
                continue
        message = message or _Message(notes, must_end=tag == "UNH" or open_interchange)
        message.segments += 1
        if read := _READERS.get(tag):
            read(message, edifact.elements(body, separators))
        elif tag == "UNT":
            stowages.append(message.finish(_value(edifact.elements(body, separators), 0)))
            message = None
    if message:
        stowages.append(message.finish())
    elif open_interchange:
        notes.say("The closing UNZ segment is missing; a further message may have been cut off")
    if not any(stowage.boxes for stowage in stowages):
        raise InputError(_explain_no_containers(stowages))
    return [stowage for stowage in stowages if stowage.boxes]


def _explain_no_containers(stowages: list[Stowage]) -> str:
    if not stowages:
        return "is cut off before its first message"
    if stowages[0].form == "COPRAR":
        return "is a COPRAR order without stowage cells, so no crane plan follows from it. Use the BAPLIE or MOVINS."
    return f"is a {stowages[0].form} message with no container in a cell (LOC+147). Use a BAPLIE or MOVINS."


def _value(elements: Elements, element: int, component: int = 0) -> str:
    try:
        return elements[element][component].strip()
    except IndexError:
        return ""


class _Message:
    """Builds a stowage from one message, with a method for each type of segment in `_READERS`."""

    def __init__(self, notes: Notes, must_end: bool) -> None:
        self.segments = 0
        self._notes = notes
        self._must_end = must_end
        self._stowage = Stowage("BAPLIE")
        self._section: str | None = None
        self._order: Action | None = None
        self._loads_only = False
        self._dates: dict[str, datetime] = {}
        self._box: Box | None = None
        self._cell_text = ""  # as written
        self._equipment: str | None = None

    def finish(self, stated_count: str | None = None, may_lack_end: bool = False) -> Stowage:
        stowage = self._stowage
        if stated_count is None:
            unfinished = self._box is not None and self._equipment is None and self._section is None
            if not may_lack_end and (self._must_end or unfinished):
                raise InputError(
                    f"is cut off after {len(stowage.boxes):,} containers: the closing UNT segment is missing"
                )
            self._notes.say("There is no closing UNT segment to show that the file is whole; check the counts")
        elif stated_count.lstrip("0") != str(self.segments):
            self._notes.say(f"UNT counts {stated_count[:12]} segments, but the message has {self.segments}")
        self._close_box()
        for port, qualifier in ((stowage.departure_port, "178"), (stowage.next_port, "132")):
            if qualifier in self._dates:
                stowage.arrivals[port] = self._dates[qualifier]
        return stowage

    def header(self, elements: Elements) -> None:
        version = _value(elements, 1, 4).removeprefix("SMDG")
        name = _value(elements, 1).upper()[:10] or "BAPLIE"
        self._stowage.form = f"{name} {version[0]}.{version[1:]}" if version.isdigit() and name != "COPRAR" else name

    def purpose(self, elements: Elements) -> None:
        self._loads_only = _value(elements, 0, 2) == "LOADONLY"
        self._order = _ORDERS.get(_value(elements, 0)) if self._stowage.form == "COPRAR" else None

    def vessel(self, elements: Elements) -> None:
        names = (_value(elements, 7, 3), _value(elements, 3, 3), _value(elements, 6, 2), _value(elements, 7, 2))
        if _value(elements, 0) == "20" and not self._stowage.vessel:
            self._stowage.vessel = next(filter(None, names), "")

    def date(self, elements: Elements) -> None:
        text = _value(elements, 0, 1)
        pattern = _DATES.get((_value(elements, 0, 2), len(text)))
        if self._box is None and pattern:
            with contextlib.suppress(ValueError):  # an impossible date only means that no start is suggested
                time = datetime.strptime(text, pattern)
                if 2000 <= time.year < 2100:
                    self._dates[_value(elements, 0)] = time

    def section(self, elements: Elements) -> None:
        code = _value(elements, 0)
        # In a BAPLIE or COPRAR, HAN is a remark on one container.
        if self._stowage.form.startswith("MOVINS") or (self._stowage.form == "BAPLIE" and code in _SECTIONS):
            self._close_box()
            self._section = code
            self._stowage.form = self._stowage.form.replace("BAPLIE", "MOVINS")

    def location(self, elements: Elements) -> None:
        qualifier = _value(elements, 0)
        code = _value(elements, 1).upper()
        box = self._box
        if qualifier == "147":
            if box is None or self._stowage.form != "COPRAR":
                box = self._open_box(Box(_NO_CELL))
            self._cell_text = code
            box.cell = Cell.parse(code) or _NO_CELL
            box.new_cell = Cell.parse(_value(elements, 2)) if self._section else None
        elif box is None:
            if qualifier == "5":
                self._stowage.departure_port = code
            elif qualifier == "61":
                self._stowage.next_port = code
        elif qualifier == "9" or (qualifier == "6" and not box.loaded_at):
            box.loaded_at = code
        elif qualifier == "11" or (qualifier == "12" and not box.bound_for):
            box.bound_for = code

    def equipment(self, elements: Elements) -> None:
        box = self._box
        if box is None or self._stowage.form == "COPRAR":
            box = self._open_box(Box(_NO_CELL))
            self._cell_text = ""
        elif self._equipment is not None:  # another unit in the same cell
            box = self._open_box(replace(box, oversize=False))
        self._equipment = _value(elements, 0)
        box.id = normalise_id(_value(elements, 1))[:40]
        box.size = _value(elements, 2)[:10]

    def measure(self, elements: Elements) -> None:
        if self._box and (_value(elements, 0) in _WEIGHTS or _value(elements, 1) in _WEIGHTS):
            text = _value(elements, 2, 1).replace(",", ".")
            if text.isascii() and text.replace(".", "", 1).isdigit():
                self._box.kilograms = float(text) * _KILOGRAMS.get(_value(elements, 2), 1)

    def dimension(self, elements: Elements) -> None:
        if self._box and _value(elements, 0) in _OVERHANGS and len(elements) > 1:
            self._box.oversize |= any(part.strip("0., ") for part in elements[1][1:])

    def count(self, elements: Elements) -> None:
        if _value(elements, 0) == "8":
            self._close_box()

    def _open_box(self, box: Box) -> Box:
        self._close_box()
        self._box = box
        return box

    def _close_box(self) -> None:
        box, equipment = self._box, self._equipment
        self._box = self._equipment = None
        if box is None:
            return
        if self._section is not None and self._section not in _SECTIONS:
            self._notes.count(f"Skipped, since MOVINS section {self._section[:3]} holds no moves", self._cell_text)
        elif equipment is None and self._section is None:
            self._notes.count("Skipped cells without a container", self._cell_text)
        elif equipment not in (None, "CN"):
            self._notes.count("Skipped breakbulk and other cargo that is no container", self._cell_text)
        elif box.cell is _NO_CELL:
            self._notes.count("Skipped containers without a readable cell", f"{box.id} {self._cell_text}".strip())
        else:
            box.action = _SECTIONS.get(self._section or "", self._order)
            if self._loads_only and not box.loaded_at:
                box.loaded_at = self._stowage.departure_port
            self._stowage.boxes.append(box)
            give_way()


_READERS = {
    "UNH": _Message.header,
    "BGM": _Message.purpose,
    "TDT": _Message.vessel,
    "DTM": _Message.date,
    "HAN": _Message.section,
    "LOC": _Message.location,
    "EQD": _Message.equipment,
    "MEA": _Message.measure,
    "DIM": _Message.dimension,
    "CNT": _Message.count,
}
