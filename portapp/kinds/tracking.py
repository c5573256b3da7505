"""A kind's part in following a plan through revised files and real progress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic

from portapp.files.csv_out import Cell
from solvers import Keep, Result
from solvers.core.schema import InstanceT, PlanT


@dataclass(frozen=True)
class Resumption(Generic[PlanT]):
    """What a replan goes on from, and how that came about."""

    keep: Keep[PlanT]
    lines: Sequence[str] = ()  # for the console
    left_out: Sequence[Sequence[Cell]] = ()  # a table of the reports that were not taken, under its header
    delay: float = 0  # by which the start of work has moved since the old plan's real moves


@dataclass(frozen=True, kw_only=True)
class Tracking(Generic[InstanceT, PlanT]):
    """What shared code asks of a kind that takes reports of real moves. Either replan may be of an earlier revision."""

    # From files of real moves, at the given time or else at that of the last move.
    after_reports: Callable[[InstanceT, Result[PlanT], Sequence[Path], float | None], Resumption[PlanT]]
    as_planned: Callable[[InstanceT, Result[PlanT], Keep[PlanT]], Resumption[PlanT]]
    # Each gives a sentence, or nothing if there is nothing to say.
    history_note: Callable[[InstanceT, PlanT], str]  # on the moves that no rule binds
    revision_note: Callable[[InstanceT, PlanT], str]  # on a plan that was made for another revision
