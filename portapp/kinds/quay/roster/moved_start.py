"""Keeps the cranes' times on the clock when the start of work moves. Other ships do not wait for this one."""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from portapp.reporting.wording import clock_time, seconds_at
from portapp.tables.column import UNREAD
from portapp.tables.draft import Row
from portapp.tables.times import start_text


class MovedCrane(NamedTuple):
    """A crane with its times counted from the new start, and what became of those that lie before it."""

    crane: Row
    notes: list[str]
    refusal: str = ""  # if it has left by then


def clock_text_at(start: datetime, seconds: float) -> str:
    """With its date, so that it can be read against any start."""
    return start_text(clock_time(start, seconds).replace(tzinfo=None))


def moved_crane(crane: Row, before: datetime, after: datetime, leave_alone: Collection[str] = ()) -> MovedCrane:
    """`crane` has only its own breaks. If it has left by the new start, that time becomes text, which is marked."""
    delay = -seconds_at(after, before if after.tzinfo else before.replace(tzinfo=None))
    if not delay:
        return MovedCrane(crane, [])
    name = crane.get("id")
    ready, until, breaks = (None if key in leave_alone else crane.get(key) for key in ("ready", "until", "breaks"))
    moved, notes, refusal = dict(crane), [], ""
    if isinstance(ready, int | float) and ready > 0:
        moved["ready"] = max(round(ready - delay, 3), 0)
        if not moved["ready"]:
            notes.append(f"{name} was to join {clock_text_at(before, ready)}, and is now ready at the start.")
    if isinstance(until, int | float):
        moved["until"] = round(until - delay, 3)
        if moved["until"] <= 0:
            moved["until"] = UNREAD + clock_text_at(before, until)
            refusal = f"{name} leaves {clock_text_at(before, until)}, before any work"
    if isinstance(breaks, list):
        moved["breaks"] = []
        for start, end in breaks:
            if round(end - delay, 3) > 0:
                moved["breaks"].append([max(round(start - delay, 3), 0), round(end - delay, 3)])
            else:
                notes.append(f"The break of {name} until {clock_text_at(before, end)} is over by then, and is removed.")
    if isinstance(tows := crane.get("tows"), list):
        moved["tows"] = []
        for tow in tows:
            start, end = (round(tow[key] - delay, 3) for key in ("start", "end"))
            if end > 0:
                moved["tows"].append(tow | {"start": max(start, 0), "end": end})
            else:
                notes.append(f"The tow of {name} is over by then, and is removed. Check its start bay.")
    return MovedCrane(moved, notes, refusal)


def with_times_as_text(crane: Row, start: datetime) -> Row:
    """While the start cannot be read, the clock times wait as text for the next one."""
    times = {key: crane.get(key) for key in ("ready", "until")}
    texts = {key: clock_text_at(start, time) for key, time in times.items() if isinstance(time, int | float) and time}
    if isinstance(breaks := crane.get("breaks"), list) and breaks:
        texts["breaks"] = "; ".join(" to ".join(clock_text_at(start, time) for time in pause) for pause in breaks)
    return crane | {key: UNREAD + text for key, text in texts.items()}
