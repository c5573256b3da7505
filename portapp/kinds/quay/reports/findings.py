"""What is found in files of real moves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from portapp.files.vessel.cargo import Stowage
from portapp.kinds.quay.progress.report import LeftOut, Report
from solvers import InputError


class NoReport(InputError):
    """A file is of another sort, such as a BAPLIE or a table without times."""


class ReportMessage(NamedTuple):
    """A COARRI message for this call, which a later one may cancel or replace."""

    header: Stowage
    reports: tuple[Report, ...]


@dataclass(frozen=True)
class ReadReports:
    """The reports in the order in which they are to be taken in, and sentences on what was assumed or passed over."""

    reports: Sequence[Report] = ()
    notes: Sequence[str] = ()
    unusable: Sequence[LeftOut] = ()  # rows and containers that report no move; the notes name the first few
    messages: Sequence[ReportMessage] = ()

    @classmethod
    def joined(cls, parts: Sequence["ReadReports"]) -> "ReadReports":
        """Those of several files, in turn."""
        return cls(
            [report for part in parts for report in part.reports],
            [note for part in parts for note in part.notes],
            [one for part in parts for one in part.unusable],
            [message for part in parts for message in part.messages],
        )

    @property
    def last_time(self) -> float | None:
        """When the last reported move ended."""
        return max((report.time for report in self.reports if not report.withdrawn), default=None)


def unusable(report: Report, words: str) -> LeftOut:
    """`words` reads on from the container's number."""
    return LeftOut(report._replace(time=float("nan")), "unclear", words)
