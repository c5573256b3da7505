"""Reads the messages of an EDIFACT file: BAPLIE 1.5, 2.x and 3.1, MOVINS, COPRAR and COARRI."""

from portapp.files.notes import Notes
from portapp.files.text import Unfinished
from portapp.files.vessel import edifact
from portapp.files.vessel.cargo import Stowage, require_container_limit
from portapp.files.vessel.groups import READ_MESSAGES, Message
from portapp.files.vessel.header import ORDERS
from solvers import InputError

ENVELOPE = {"UNB", "UNG", "UNH", "UNE", "UNZ"}
_OTHER_MESSAGES = {
    "APERAK": "an acknowledgement",
    "BERMAN": "a request for a berth",
    "CALINF": "a notice of a call",
    "CODECO": "a gate report",
    "COEDOR": "a stock report",
    "CONTRL": "an acknowledgement",
    "COPARN": "a booking",
    "COPINO": "a truck's announcement",
    "COREOR": "a release order",
    "CUSCAR": "a customs manifest",
    "IFCSUM": "a manifest",
    "IFTDGN": "a notice of dangerous goods",
    "IFTMCS": "a bill of lading",
    "IFTMIN": "a shipping instruction",
    "IFTSAI": "a sailing schedule",
    "TANSTA": "a report on the ship's tanks",
    "TPFREP": "a report on a terminal's performance",
    "VERMAS": "a list of verified weights",
}


def read_messages(text: str, notes: Notes) -> list[Stowage]:
    """A stowage for each message that has containers, or revises one that has. None is an `InputError`."""
    require_container_limit(text.count("EQD+CN"))  # at once, before any work
    messages = _finished_messages(text, notes)
    if not messages:
        raise Unfinished("is cut off before its first message")
    useless = [message for message in messages if not _is_useful(message.stowage)]
    if len(useless) == len(messages):
        raise InputError(_why_useless(useless[0]))
    for message in useless:
        notes.count("Skipped messages that put no container in a cell", message.stowage.message)
    return [message.stowage for message in messages if _is_useful(message.stowage)]


def _finished_messages(text: str, notes: Notes) -> list[Message]:
    messages = []
    open_interchange = False
    message: Message | None = None
    for tag, body, separators in edifact.segments(text):
        if tag in ENVELOPE:
            if message and tag in ("UNB", "UNH", "UNZ"):
                message.finish(may_lack_end=tag == "UNZ")
                message = None
            if tag != "UNH":
                open_interchange = tag != "UNZ"
                continue
        if message is None:
            message = Message(notes, must_end=tag == "UNH" or open_interchange)
            messages.append(message)
        elements = edifact.elements(body, separators)
        message.read(tag, elements)
        if tag == "UNT":
            message.finish(edifact.value(elements, 0))
            message = None
    if message:
        message.finish()
    elif open_interchange:
        notes.say("The closing UNZ segment is missing; a further message may have been cut off")
    return messages


def _is_useful(stowage: Stowage) -> bool:
    cancels = stowage.function == "cancellation" and stowage.message in READ_MESSAGES
    return not stowage.is_empty or cancels


def without_cells(name: str) -> str:
    """Why a COPRAR or COARRI that puts no container in a cell is not enough."""
    noun = "order" if name == "COPRAR" else "report"
    return f"is a {name} {noun} without stowage cells, so no crane plan follows from it. Add the BAPLIE or MOVINS."


def _why_useless(message: Message) -> str:
    name = message.stowage.message
    if name not in READ_MESSAGES:
        meaning = f" ({_OTHER_MESSAGES[name]})" if name in _OTHER_MESSAGES else ""
        return f"is a {name} message{meaning}, which PortApp does not read. Use a BAPLIE, MOVINS, COPRAR or COARRI."
    if message.ro_ro_cells:
        return (
            f"gives Ro/Ro positions (LOC+147 with code 87, such as {message.ro_ro_cells[0][:20]}), which PortApp "
            "does not read. It needs cells as bay, row and tier (BBBRRTT)."
        )
    if message.unreadable_cells:
        return (
            f"has no cell that reads as bay, row and tier (BBBRRTT); the first LOC+147 has "
            f"{message.unreadable_cells[0][:20]!r}"
        )
    if name in ORDERS:
        return without_cells(name)
    return f"is a {message.stowage.form} message with no container in a cell (LOC+147). Use a BAPLIE or MOVINS."
