"""Drops the assumed moves that new reports speak against.

A move that is wrongly taken as done is on no list, which is worse than one that is listed again.
"""

import math
from collections.abc import Iterator, Mapping

from portapp.files.notes import Notes
from portapp.kinds.quay.progress.made import SAME_TIME, CallMoves, Key, Made

_LACKING = "Moves that a replan had kept as done, but that these reports do not bear out"


def drop_overtaken(
    call: CallMoves,
    made: dict[Key, Made],
    assumed: Mapping[Key, Made],
    changed: Mapping[Key, float],
    reported_until: float,
    notes: Notes,
) -> None:
    """`assumed` is from before the reports, and `changed` has their times, with 0 for a move that is taken back."""
    first = min(filter(None, changed.values()), default=math.inf)
    left = {key: move for key, move in assumed.items() if made.get(key) is move}
    containers = {key: move.end for key, move in left.items() if call.container(key)}
    dropped = {*_covered_by_reports(containers, first, reported_until), *_after_late_moves(call, assumed, changed)}
    changed_in: dict[int, float] = {}  # by bay, the time from which its covers are inferred again
    for key, time in [*changed.items(), *((key, assumed[key].end) for key in dropped)]:
        changed_in[call.bay(key)] = min(time, changed_in.get(call.bay(key), time))
    for key, move in left.items():
        if key in containers:
            if key in dropped:
                del made[key]
                notes.count(_LACKING, call.name(key))
        elif (
            key in dropped
            or move.end >= changed_in.get(call.bay(key), math.inf)
            or move.end > max(first, reported_until)
        ):
            del made[key]


def _covered_by_reports(ends: Mapping[Key, float], first: float, reported_until: float) -> Iterator[Key]:
    """Those after the first report; and all of a stretch if the reports go back over more than half of it."""
    for since, until in ((0, reported_until), (reported_until, math.inf)):
        stretch = {key: end for key, end in ends.items() if since < end <= until}
        is_overtaken = first < (since + max(stretch.values(), default=since)) / 2
        yield from (key for key, end in stretch.items() if is_overtaken or end > first)


def _after_late_moves(call: CallMoves, assumed: Mapping[Key, Made], changed: Mapping[Key, float]) -> Iterator[Key]:
    """A move that was made later than assumed shows that its crane and its bay had not got any further."""
    stalled: dict[str | int, float] = {}
    for key, move in assumed.items():
        if changed.get(key, 0) > move.end + SAME_TIME:
            for place in (move.crane, call.bay(key)):
                stalled[place] = min(move.end, stalled.get(place, math.inf))
    for key, move in assumed.items():
        if move.end > min(stalled.get(move.crane, math.inf), stalled.get(call.bay(key), math.inf)):
            yield key
