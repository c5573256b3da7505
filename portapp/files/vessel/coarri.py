"""Reads a COARRI as a report of when each container was moved. Unlike an import, this needs no cells."""

import re
from dataclasses import dataclass, field

from portapp.files.notes import Notes
from portapp.files.text import Unfinished
from portapp.files.vessel import edifact
from portapp.files.vessel.cargo import NO_CELL, Box, Stowage, require_container_limit
from portapp.files.vessel.edifact import Elements, value
from portapp.files.vessel.header import Header
from portapp.files.vessel.messages import ENVELOPE
from portapp.files.vessel.units import DETAIL_READERS, Unit

_MOVED_AT = "203"  # DTM
_REMARKS = ("EQA", "FTX", "HAN", "RFF")  # the standard has no place for a crane, so senders use any of these


@dataclass
class Movement:
    """One container's group of segments."""

    unit: Unit
    segment: int  # that of its EQD, counted through the file
    time: str = ""  # as written
    time_format: str = ""
    remarks: list[str] = field(default_factory=list)


@dataclass
class MoveMessage:
    """One message. Only a COARRI has movements, and `header` has no boxes."""

    header: Stowage
    movements: list[Movement] = field(default_factory=list)


def read_move_messages(text: str, notes: Notes) -> list[MoveMessage]:
    """Every message of a file, of whatever type. Raises `Unfinished` if one lacks its end."""
    require_container_limit(text.count("EQD+CN"))
    messages, is_open = [], lacks_trailer(text)
    reader: _Reader | None = None
    for number, (tag, body, separators) in enumerate(edifact.segments(text), 1):
        if reader and tag in ENVELOPE:
            if tag != "UNZ" and reader.must_end:
                raise reader.cut_off()
            messages.append(reader.finish(None))
            reader = None
        if tag in ENVELOPE and tag != "UNH":
            continue
        reader = reader or _Reader(notes, must_end=tag == "UNH" or is_open)
        elements = edifact.elements(body, separators)
        reader.read(tag, elements, number)
        if tag == "UNT":
            messages.append(reader.finish(value(elements, 0)))
            reader = None
    if reader and reader.must_end:
        raise reader.cut_off()
    if reader:
        messages.append(reader.finish(None))
    if not messages:
        raise Unfinished("is cut off before its first message")
    if is_open:
        notes.say("The closing UNZ segment is missing; a further message may have been cut off")
    return messages


def names_coarri(text: str) -> bool:
    """Whether a message says that it is one: in its UNH, or without any by the document code of its BGM."""
    text = re.sub(r"[\r\n]", "", text)
    types = re.findall(r"UNH(\W).{0,35}?\1([A-Za-z]{6})", text)
    if types:
        return any(name.upper() == "COARRI" for _, name in types)
    header = Stowage("")
    if purpose := re.search(r"BGM\+(\d+)", text):
        Header(header, Notes()).read("BGM", [[purpose[1]]])
    return header.message == "COARRI"


def lacks_trailer(text: str) -> bool:
    """Whether the last interchange that is opened is not closed."""
    envelope = re.findall(r"(?<![A-Za-z])UN([BZ])[^\w\s]", re.sub(r"[\r\n]", "", text))
    return envelope[-1:] == ["B"] and not re.search(r"(?m)^UNZ\W", text[text.rfind("UNB") :])


class _Reader:
    """Builds one message from its segments."""

    def __init__(self, notes: Notes, must_end: bool) -> None:
        self.must_end = must_end
        self._notes = notes
        self._message = MoveMessage(Stowage("BAPLIE", message="BAPLIE"))
        self._header = Header(self._message.header, Notes())  # its notes are on arrival dates
        self._segments = 0

    def read(self, tag: str, elements: Elements, number: int) -> None:
        self._segments += 1
        movements = self._message.movements
        if tag == "EQD" and self._message.header.message == "COARRI":
            movements.append(Movement(Unit(Box(NO_CELL)), number))
            movements[-1].unit.set_equipment(elements)
        elif movements:
            _read_detail(movements[-1], tag, elements)
        else:
            self._header.read(tag, elements)

    def finish(self, stated_count: str | None) -> MoveMessage:
        self._header.finish()
        if stated_count is None:
            self._notes.say("There is no closing UNT segment to show that the file is whole")
        elif stated_count.lstrip("0") != str(self._segments):
            self._notes.say(f"UNT counts {stated_count[:12]} segments, but the message has {self._segments}")
        return self._message

    def cut_off(self) -> Unfinished:
        return Unfinished("is cut off: the closing UNT segment is missing")


def _read_detail(movement: Movement, tag: str, elements: Elements) -> None:
    qualifier = value(elements, 0)
    if tag == "DTM" and qualifier == _MOVED_AT and not movement.time:
        movement.time, movement.time_format = value(elements, 0, 1), value(elements, 0, 2)
    elif tag == "LOC" and qualifier == "147":
        movement.unit.set_cell(elements)
    elif tag in _REMARKS:
        movement.remarks += (part for element in elements for part in element if part)
        if tag == "RFF":
            DETAIL_READERS[tag](movement.unit, elements)
