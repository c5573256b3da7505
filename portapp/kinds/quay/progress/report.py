"""One reported move, and what became of those that were taken in."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from solvers import Keep
from solvers.quay.model import QuayPlan

Cause = Literal["unknown", "future", "early", "unclear"]


class Report(NamedTuple):
    """A move has ended. What the source does not say is left empty."""

    container: str
    time: float  # seconds from the start of work
    onto_ship: bool | None = None
    cell: str = ""  # BBBRRTT
    crane: str = ""
    place: str = ""  # where it was read, such as "moves.csv, row 7"
    withdrawn: bool = False  # an earlier report of this move is taken back; the time does not count
    move: tuple[str, int] | None = None  # of a tick in the bay plan: the task, and which of its moves from 0


class LeftOut(NamedTuple):
    """A report that was not taken."""

    report: Report
    cause: Cause
    words: str  # such as "is not moved in this call"


@dataclass(frozen=True)
class TakenIn:
    """`keep` is for the replan. Its plan has the real past, and the old order of the rest without valid times."""

    keep: Keep[QuayPlan]
    new: int  # containers, as are the next three
    repeated: int
    corrected: int  # reported before, with another time or crane
    withdrawn: int
    left_out: Sequence[LeftOut]
    notes: Sequence[str]  # sentences on what was assumed, or looks wrong
