"""Reports from COARRI messages, with those that cancel, delete from or replace earlier ones."""

import re
from collections.abc import Sequence

from portapp.files.notes import Notes
from portapp.files.vessel.cargo import Stowage
from portapp.files.vessel.coarri import Movement, MoveMessage, read_move_messages
from portapp.files.vessel.dates import read_time
from portapp.files.vessel.groups import NOT_MOVED, RESTOWS, STATUS_ACTIONS
from portapp.files.vessel.identity import Identity, Named, is_same_ship, title_of
from portapp.kinds.quay.progress.report import LeftOut, Report
from portapp.kinds.quay.reports.call_facts import CallFacts
from portapp.kinds.quay.reports.findings import NoReport, ReportMessage, unusable
from portapp.kinds.quay.reports.report_times import WrittenTime, timed
from solvers import InputError
from solvers.quay.model import QuayInstance

_TAKES_BACK = "cancellation", "deletion"
_ZONE_NAME = re.compile(r"\d ?([A-Z]{2,4})$")


def read_coarri(text: str, name: str, facts: CallFacts, notes: Notes, left: list[LeftOut]) -> list[ReportMessage]:
    """The file's COARRI messages for this ship. Containers that report no move are added to `left`."""
    messages = read_move_messages(text, notes)
    reports = [message for message in messages if message.header.message == "COARRI"]
    if not reports:
        raise NoReport(f"is a {messages[0].header.message} message, and no report of moves made (COARRI)")
    for message in messages:
        if message.header.message != "COARRI":
            notes.count("Skipped messages that report no moves", message.header.message)
    ship = _ship_of(facts.instance)
    found = []
    for message in reports:
        header = message.header
        named = Identity(header.vessel, header.call_sign, header.imo)
        if is_same_ship(ship, named) is False:
            notes.count("Skipped messages for another ship", title_of(named))
            refusal = f"reports on {title_of(named)}, but this call is of {title_of(ship)}"
            continue
        ports = facts.instance.source.ports if facts.instance.source else ()
        if ports and header.port and header.port not in ports:
            notes.say(f"A message is from {header.port}, but this call is at {' or '.join(ports)}")
        header.file = name
        found.append(ReportMessage(header, tuple(_reports(message, facts, notes, left))))
    if not found:
        raise InputError(refusal)
    return found


def _ship_of(instance: QuayInstance) -> Named:
    """As the call's files named it; a profile may spell it otherwise."""
    source = instance.source
    named = Identity(source.vessel, source.call_sign, source.imo) if source else Identity()
    return named if any(named) else instance.ship or named


def _reports(message: MoveMessage, facts: CallFacts, notes: Notes, left: list[LeftOut]) -> list[Report]:
    header = message.header
    withdrawn, written = [], []
    for movement in message.movements:
        unit, report = movement.unit, _without_time(movement, header, facts)
        time = read_time(movement.time, movement.time_format, header.issued)
        if unit.equipment != "CN":
            notes.count("Skipped breakbulk and other cargo that is no container", unit.box.id or report.place)
        elif not (report.container or report.cell):
            left.append(unusable(report, "names neither a container nor a cell"))
        elif header.function in _TAKES_BACK:
            withdrawn.append(report._replace(withdrawn=True))
        elif unit.status in NOT_MOVED:
            left.append(unusable(report, f"is among those that {NOT_MOVED[unit.status]}"))
        elif time is None:
            cause = f"has no readable time ({movement.time[:20]!r})" if movement.time else "has no time (DTM+203)"
            left.append(unusable(report, cause))
        else:
            if time.tzinfo is None and (zone := _ZONE_NAME.search(movement.time.upper())):
                notes.say(f"Times in zone {zone[1]} are taken as the port's own clock")
            written.append(WrittenTime(report, time.isoformat(" "), f"segment {movement.segment:,}"))
    return withdrawn + timed(written, "", facts, notes)


def _without_time(movement: Movement, header: Stowage, facts: CallFacts) -> Report:
    unit, box = movement.unit, movement.unit.box
    action = header.order or STATUS_ACTIONS.get(unit.status)
    onto_ship = None if action is None else action == "load"
    cell = str(box.cell)
    if unit.status in RESTOWS and box.new_cell and onto_ship:
        cell = str(box.new_cell)
    # A remark of digits alone could be anything.
    remarks = (re.sub(r"(?i)^crane\W+(?=[a-z])", "", text) for text in movement.remarks if not text.isdecimal())
    crane = next(filter(None, (facts.crane(text, by_number=False) for text in remarks)), "")
    place = f"{header.file}, segment {movement.segment:,}"
    return Report(facts.container(box.id), 0, onto_ship, cell, crane, place)


def in_effect(messages: Sequence[ReportMessage], earlier: Sequence[ReportMessage], notes: Notes) -> list[Report]:
    """The reports of new messages in turn, with withdrawals for all that they undo, also of `earlier` messages."""
    standing: list[ReportMessage] = []
    new = {id(message) for message in messages}
    reports: list[Report] = []
    for message in _in_turn([*earlier, *messages]):
        function = message.header.function
        undone = _undone_by(message, standing) if function in ("cancellation", "replacement") else []
        standing = [old for old in standing if not any(old is one for one in undone)]
        if function not in _TAKES_BACK:
            standing.append(message)
        # A file that is read again must not bring back what an earlier file has undone.
        if id(message) in new or any(id(old) in new for old in undone):
            if undone:
                kept = {_move(report) for old in standing for report in old.reports}
                gone = (report for old in undone for report in old.reports if _move(report) not in kept)
                reports += (report._replace(withdrawn=True) for report in gone)
            elif function == "replacement" or (function == "cancellation" and not message.reports):
                notes.say(_missing_original(message.header))
            reports += message.reports
        elif function in _TAKES_BACK:
            read_again = {_move(report) for report in reports}
            reports += (report for report in message.reports if _move(report) in read_again)
    return reports


def _move(report: Report) -> tuple[str, bool | None]:
    return report.container or report.cell, report.onto_ship


def _in_turn(messages: Sequence[ReportMessage]) -> list[ReportMessage]:
    """By their dates if all have one. A message that is read twice keeps its first turn."""
    once: dict[object, ReportMessage] = {}
    for message in messages:
        header = message.header
        once[header.file, header.number, header.function, header.refers_to, header.issued, message.reports] = message
    ordered = list(once.values())
    dates = [message.header.issued.replace(tzinfo=None) for message in ordered if message.header.issued]
    if len(dates) == len(ordered):
        return [ordered[index] for index in sorted(range(len(dates)), key=dates.__getitem__)]
    originals = {one.header.number: index for index, one in enumerate(ordered) if one.header.function == "original"}
    turns = [max(index, originals.get(one.header.refers_to or "?", -1) + 0.5) for index, one in enumerate(ordered)]
    return [ordered[index] for index in sorted(range(len(turns)), key=turns.__getitem__)]


def _undone_by(message: ReportMessage, standing: Sequence[ReportMessage]) -> list[ReportMessage]:
    """The message that it names, or else the only one with its containers. Never all the reports of a series."""
    header = message.header
    if header.function == "cancellation" and message.reports and not header.refers_to:
        return []  # it lists what it takes back
    series = [old for old in standing if None in (old.header.order, header.order) or old.header.order == header.order]
    number = header.refers_to or header.number
    named = [old for old in series if number and old.header.number == number]
    moves = {_move(report) for report in message.reports}
    sharing = [old for old in named or series if any(_move(report) in moves for report in old.reports)]
    if named:
        return (sharing or named)[-1:]
    return sharing if len(sharing) == 1 and not header.refers_to else []


def _missing_original(header: Stowage) -> str:
    number = header.refers_to or header.number
    verb = "cancels" if header.function == "cancellation" else "replaces"
    return (
        f"{header.file} {verb} {f'message {number[:35]}' if number else 'a message'}, which was not read with it, so "
        "none of that message's moves is withdrawn. Give both files together"
    )
