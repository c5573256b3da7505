"""Keeps account of a document's real moves, so that no plan lacks any of them unnoticed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from portapp.reporting.wording import plural
from portapp.workspace.runs import RunRecord


class Reported(NamedTuple):
    """What the replan that made a run has changed of the real moves."""

    run: int
    added: frozenset[str]
    withdrawn: frozenset[str]


class Lack(NamedTuple):
    """Real moves that a plan does not have, and the runs that do, the one with the most first."""

    moves: frozenset[str]
    runs: Sequence[RunRecord[Any, Any]]

    @property
    def words(self) -> str:
        """For the planner."""
        return (
            f"This plan lacks the real moves of {plural(len(self.moves), 'container')}, which run "
            f"{self.runs[0].number} has. Its lists show that work as still to do."
        )


@dataclass
class RealMoves:
    """A move that was taken back, or whose report the planner has undone, is not missed."""

    withdrawn: frozenset[str] = frozenset()
    undone: dict[int, frozenset[str]] = field(default_factory=dict)  # the moves, by the run of their replan

    def note(self, base: RunRecord[Any, Any], run: RunRecord[Any, Any]) -> Reported:
        """`run` is a replan of `base`."""
        reported = Reported(run.number, run.real_moves - base.real_moves, base.real_moves - run.real_moves)
        self.redo(reported)
        return reported

    def undo(self, reported: Reported) -> None:
        """The planner has taken that replan back."""
        self.undone[reported.run] = reported.added
        self.withdrawn -= reported.withdrawn

    def redo(self, reported: Reported) -> None:
        """That replan holds."""
        self.undone = {run: moves - reported.added for run, moves in self.undone.items() if run != reported.run}
        self.withdrawn = (self.withdrawn - reported.added) | reported.withdrawn

    def lack(self, run: RunRecord[Any, Any], others: Sequence[RunRecord[Any, Any]]) -> Lack | None:
        """None if the run has all that the others have."""
        more = {other: moves for other in others if (moves := self._standing(other) - run.real_moves)}
        runs = sorted(more, key=lambda other: (len(more[other]), other.number), reverse=True)
        return Lack(frozenset().union(*more.values()), runs) if runs else None

    def _standing(self, run: RunRecord[Any, Any]) -> frozenset[str]:
        """A run from before an undone replan had its moves from another report."""
        undone = (moves for number, moves in self.undone.items() if number <= run.number)
        return run.real_moves.difference(self.withdrawn, *undone)
