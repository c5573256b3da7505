"""What the portfolios need of a search, in order to run it in turns with others."""

from collections.abc import Iterable
from typing import Protocol

from solvers.core.running.pool import Halt, Job


class ResumableSearch(Protocol):
    """A search that can be halted and run again. It passes what it finds to an incumbent."""

    @property
    def finished(self) -> bool:
        """Whether another run would find nothing more."""

    def run(self, halt: Halt) -> None:
        """Search until halted or finished."""


def unfinished_jobs(searches: Iterable[ResumableSearch]) -> list[Job]:
    """The searches that still deserve a turn, as jobs for the pool."""
    return [search.run for search in searches if not search.finished]
