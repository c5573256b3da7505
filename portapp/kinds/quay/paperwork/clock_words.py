"""What the clock adds to a crane's sheet: the names of its breaks, and changes of summer time."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import datetime, time, timedelta

from portapp.reporting.wording import clock_time, seconds_at, sentence
from solvers.quay.crane import Crane
from solvers.quay.model import QuayInstance
from solvers.quay.roster import DAY

_CAUSES = {"meal": "meal", "change": "change of shift", "closed": "no shift"}


def break_title(instance: QuayInstance, crane: Crane, start: float, end: float) -> str:
    """Such as "Meal" for one of the roster's, of which several may touch. One around a tow is an outage."""
    clock = instance.clock
    if any(start == tow.end or end == tow.start for tow in crane.tows):
        return "Out of service"
    if not (instance.roster and clock and any(begins <= start < ends for begins, ends in crane.roster_breaks)):
        return "Break"
    midnight = datetime.combine(clock_time(clock, start).date(), time())
    found = []
    for day in range(-2 * DAY, 2 * DAY, DAY):
        for pause in instance.roster.pauses(crane.group or 1):
            begins, ends = (
                seconds_at(clock, midnight + timedelta(seconds=day + at)) for at in (pause.begins, pause.ends)
            )
            if pause.cause != "closed":  # it keeps its length when the clocks change
                ends = begins + pause.ends - pause.begins
            if begins < end and start < ends:
                found.append((begins, _CAUSES[pause.cause]))
    return sentence(", ".join(dict.fromkeys(cause for _, cause in sorted(found)))) or "Break"


def clock_changes(clock: datetime | None, start: float, end: float) -> Iterator[tuple[float, str]]:
    """When the clocks go forward or back between two times, with the words for it."""
    if clock is None or clock.tzinfo is None:
        return

    def offset(seconds: float) -> timedelta:
        return clock_time(clock, seconds).utcoffset() or timedelta()

    for first in range(int(start), int(end), DAY):
        last, before = min(first + DAY, int(end)), offset(first)
        if step := offset(last) - before:
            at = first + bisect_left(range(first, last + 1), True, key=lambda second: offset(second) != before)
            new = clock_time(clock, at)
            old, way = new.replace(tzinfo=None) - step, "forward" if step > timedelta() else "back"
            yield at, f"The clocks go {way} from {old:%H:%M} to {new:%H:%M}. Later times are on the new clock."
