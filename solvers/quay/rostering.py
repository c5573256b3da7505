"""Lays a roster out on a call, as its `shifts` and its cranes' `breaks`.

A crane's `breaks` are all that the methods read. `roster_breaks` says which of them are the roster's. Those are cut
to fit around the crane's own breaks, which thus stay whole and can be told apart whenever the roster is laid out again.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta

from solvers.quay.crane import Crane
from solvers.quay.model import QuayInstance
from solvers.quay.roster import DAY, Roster, Shift
from solvers.quay.timing.breaks import Break
from solvers.quay.timing.duty import merged

MOST_DAYS = 60
_ALLOWANCE = 1.25  # for travel, booms and moves that do not fit before a break


def with_roster(instance: QuayInstance, roster: Roster | None) -> QuayInstance:
    """The call on this roster, or on none. Its cranes keep their own breaks."""
    if roster is None and instance.roster is None:
        return instance
    cranes = [with_breaks(crane, own_breaks(crane), ()) for crane in instance.cranes]
    if not (roster and instance.roster and roster.groups == instance.roster.groups):
        cranes = [crane.revised(group=None) for crane in cranes]
    zone = instance.time_zone or (roster.time_zone if roster else None)
    return laid_out(instance.revised(roster=roster, cranes=cranes, shifts=(), time_zone=zone))


def laid_out(instance: QuayInstance) -> QuayInstance:
    """The call with the shifts and breaks that its roster gives it now. One without a roster is left as it is."""
    roster, start = instance.roster, instance.clock
    if roster is None or start is None:
        return instance
    end = DAY * _days_needed(instance, roster)
    breaks = {group: breaks_until(roster, group, start, end) for group in range(1, roster.groups + 1)}
    cranes = [
        with_breaks(crane.revised(group=group), own_breaks(crane), breaks[group or 1])
        for crane, group in zip(instance.cranes, _groups(instance.cranes, roster.groups), strict=True)
    ]
    return instance.revised(
        cranes=cranes, shifts=[0, *(time for time, _ in shifts_until(roster, start, end) if time > 0)]
    )


def own_breaks(crane: Crane) -> list[Break]:
    """Those that were set by hand or reported as breakdowns."""
    of_roster = set(crane.roster_breaks)
    return [pause for pause in crane.breaks if pause not in of_roster]


def with_breaks(crane: Crane, own: Sequence[Break], of_roster: Iterable[Break]) -> Crane:
    """The crane with its own breaks, and what they leave of the roster's. All leave a gap for each tow."""
    gaps = sorted((tow.start, tow.end) for tow in crane.tows)
    own = [part for pause in own for part in (_outside(pause, gaps) if gaps else [pause])]
    in_order = sorted([*own, *gaps])
    parts = [part for pause in of_roster for part in _outside(pause, in_order)]
    return crane.revised(breaks=sorted([*own, *parts]), roster_breaks=parts)


def shifts_until(roster: Roster, start: datetime, end: float) -> list[tuple[float, Shift]]:
    """When each shift begins, in seconds: from the last one that has begun at the start to the first from `end` on."""
    found = [(_elapsed(start, day + shift.begins), shift) for day in _days(end + DAY) for shift in roster.shifts]
    by_time = dict(sorted(found, key=lambda each: each[0]))  # two fall together if the clocks skip one
    first = max(time for time in by_time if time <= 0)
    last = min(time for time in by_time if time >= end)
    return [(time, shift) for time, shift in by_time.items() if first <= time <= last]


def breaks_until(roster: Roster, group: int, start: datetime, end: float) -> list[Break]:
    """The breaks of a group of cranes that begin before `end`. Those that touch are one."""
    found = []
    pauses = roster.pauses(group)
    for day in _days(end):
        for pause in pauses:
            begins = _elapsed(start, day + pause.begins)
            # When the clocks change, a meal keeps its length, and a night without a shift does not.
            ends = _elapsed(start, day + pause.ends) if pause.cause == "closed" else begins + pause.ends - pause.begins
            if ends > max(begins, 0) and begins < end:
                found.append((max(begins, 0), ends))
    return merged(found)


def _days(end: float) -> range:
    """The midnights that matter, in seconds on the clock after the one before the start."""
    return range(-2 * DAY, math.ceil(end) + 2 * DAY, DAY)


def _elapsed(start: datetime, on_the_clock: float) -> float:
    """Seconds from the start to a clock time. A skipped time comes an hour later, and of a repeated one the first."""
    start = start.replace(tzinfo=start.tzinfo or UTC)
    wall = start.replace(hour=0, minute=0, second=0, microsecond=0, fold=0) + timedelta(seconds=on_the_clock)
    return round(wall.timestamp() - start.timestamp(), 3)


def _days_needed(instance: QuayInstance, roster: Roster) -> int:
    """Enough for the slowest crane to do all the work alone, after the last delay of any crane, and a day more."""
    work = sum(max(task.time) if isinstance(task.time, tuple) else task.time for task in instance.tasks)
    delays = [time for crane in instance.cranes for time in (crane.ready, *(end for _, end in own_breaks(crane)))]
    return min(math.ceil(max(delays) / DAY + _ALLOWANCE * work / roster.working_time) + 1, MOST_DAYS)


def _groups(cranes: Sequence[Crane], count: int) -> list[int | None]:
    """A crane keeps its group, so that another crane's coming or going does not move its meals."""
    if count == 1:
        return [None] * len(cranes)
    groups = [crane.group for crane in cranes]
    for index, group in enumerate(groups):
        if group is None:
            groups[index] = min(range(1, count + 1), key=groups.count)
    return groups


def _outside(pause: Break, others: Sequence[Break]) -> Iterator[Break]:
    """The parts of a break that none of the others, which are in order, covers."""
    start, end = pause
    for begins, ends in others:
        if begins < end and start < ends:
            if start < begins:
                yield start, begins
            start = ends
    if start < end:
        yield start, end
