"""Puts a call on the clock: on a roster, and with its sailing time."""

from datetime import datetime
from zoneinfo import ZoneInfo

from portapp.files.notes import Notes
from portapp.files.text import errors_from
from portapp.kinds.edit import LABELS
from portapp.kinds.quay.roster.drafts import with_own_breaks
from portapp.kinds.quay.roster.moved_start import MovedCrane, moved_crane
from portapp.kinds.quay.roster.words import in_brief, minute, sailing_warnings
from portapp.reporting.wording import clock_time, duration, sentence
from portapp.tables.time_columns import reader_for
from portapp.tables.times import read_start
from solvers import InputError
from solvers.quay.model import QuayInstance
from solvers.quay.roster import Roster
from solvers.quay.rostering import laid_out, shifts_until, with_roster


def read_due(text: str, start: datetime | None) -> float | None:
    """A typed sailing time, in seconds after the start; None for no text."""
    if not text.strip():
        return None
    return reader_for("moment", "", [text], start).moment(text)


def on_the_clock(instance: QuayInstance, roster: Roster | None, due: str, notes: Notes) -> QuayInstance:
    """A newly imported call on that roster, with the typed sailing time."""
    if roster and instance.start is None:
        raise InputError("a roster needs a start of work, and the files give no arrival (--set start=...)")
    instance = with_roster(instance, roster)
    if roster and instance.time_zone is None:
        notes.say("Neither the call nor the roster has a time zone, so the shifts do not follow summer time")
    with errors_from("Sailing time"):
        seconds = read_due(due, instance.clock)
    if roster and roster.time_zone not in (None, instance.time_zone):
        notes.say(
            f"The call is on {instance.time_zone} time, and its shifts too, but the roster names {roster.time_zone}"
        )
    instance = instance if seconds is None else instance.revised(due=seconds)
    for fault in sailing_warnings(instance):
        notes.say(sentence(fault.cause))
    return instance


def retimed_call(instance: QuayInstance, roster: Roster | None, start: str, due: str) -> QuayInstance:
    """An open call on that roster or on none, with the typed start and sailing time. Its cranes keep their clock."""
    with errors_from("Start of work"):
        if roster and not start.strip():
            raise InputError("is needed for a roster, such as 2027-03-01 06:00")
        near = instance.start and instance.start.replace(tzinfo=None)
        begins = read_start(start, near) if start.strip() else None
    old = instance
    if roster is None:
        instance = with_roster(instance, None)
    instance = with_roster(instance.revised(start=begins), roster)
    if moved := _moved_cranes(old, instance):
        if refusals := [each.refusal for each in moved if each.refusal]:
            advice = "Change when it leaves, or remove the crane, in the Cranes table"
            raise InputError(f"{refusals[0]}. {advice}", "Start of work")
        cranes = [each.crane | {"group": crane.group} for each, crane in zip(moved, instance.cranes, strict=True)]
        instance = laid_out(instance.revised(cranes=cranes))
    with errors_from("Sailing time"):
        return instance.revised(due=read_due(due, instance.clock))


def moved_start_notes(old: QuayInstance, new: QuayInstance) -> list[str]:
    """What `retimed_call` has done with the cranes' times that lie before the new start."""
    return [note for each in _moved_cranes(old, new) for note in each.notes]


def _moved_cranes(old: QuayInstance, new: QuayInstance) -> list[MovedCrane]:
    if old.clock is None or new.clock is None or old.start == new.start:
        return []
    return [moved_crane(with_own_breaks(crane), old.clock, new.clock) for crane in old.to_dict()["cranes"]]


def differ_only_in_terms(old: QuayInstance, new: QuayInstance) -> bool:
    """In its labels, or in the sailing time or the roster's prices, by which a plan is judged but not bound."""
    differs = any(getattr(old, name) != getattr(new, name) for name in ("due", "roster", *LABELS))
    return differs and _without_terms(old) == _without_terms(new)


def _without_terms(call: QuayInstance) -> dict[str, object]:
    roster = call.roster and call.roster.revised(shifts=[shift.revised(price=None) for shift in call.roster.shifts])
    return dict(call) | LABELS | {"roster": roster, "due": None}


def clock_lines(instance: QuayInstance) -> list[str]:
    """For the summary of an import."""
    lines = [f"Roster: {in_brief(instance.roster)}"] if instance.roster else []
    if instance.due is not None:
        lines.append(f"Sailing time: {minute(instance.clock, instance.due)}, {duration(instance.due)} after the start")
    return lines


def next_shift(roster: Roster, time_zone: str | None) -> datetime:
    """When the next shift begins, as a start of work to propose. It is on the zone's clock, and has no offset."""
    zone = time_zone or roster.time_zone
    now = datetime.now(ZoneInfo(zone) if zone else None).replace(microsecond=0)
    return clock_time(now, shifts_until(roster, now, 1)[-1][0]).replace(tzinfo=None)
