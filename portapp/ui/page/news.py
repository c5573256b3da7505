"""What the banner above the view says."""

from collections.abc import Callable
from typing import NamedTuple

from portapp.reporting.wording import WARNING
from portapp.workspace.document import Document, RunRecord
from portapp.workspace.live import PlanSnapshot
from solvers.core.errors import Fault

_MOST_WARNINGS = 4
_NO_WORK = "There is no work yet. Type it into the table on the left, or paste or import it."
_STALE = "This plan is out of date: {}. Press Solve again."


class News(NamedTuple):
    """Without text the banner is hidden."""

    text: str
    error: bool = False


class NewsWriter:
    """Picks the most pressing thing to say of a document. `describe` names a fault's place as the tables do."""

    def __init__(self, document: Document, describe: Callable[[Fault], str], most_outlined: int) -> None:
        self.failure = ""  # of the last solve or edit by hand
        self._document, self._describe, self._most_outlined = document, describe, most_outlined

    def news(self, run: RunRecord | None, snapshot: PlanSnapshot) -> News:
        """`run` is None during a solve."""
        faults = self._document.faults
        stale = run is not None and self._document.is_stale(run)
        if faults:
            more = f" ({len(faults) - 1} more to correct)" if len(faults) > 1 else ""
            return News(self._describe(faults[0]) + more, error=True)
        if self.failure:
            return News(self.failure, error=True)
        if run and run.result.plan is None:
            return News("" if stale else f"No plan: {run.result.message}", error=True)
        notice = self._document.notice
        if run and stale:
            reason = self._document.why_stale(run) or "the data has changed"
            lines = [notice, _STALE.format(reason), self._warnings(PlanSnapshot(self._document.instance))]
        else:
            lines = [self._note(run), notice, self._warnings(snapshot)]
        return News("\n".join(filter(None, lines)), error=bool(run and not stale and run.note.startswith(WARNING)))

    def _note(self, run: RunRecord | None) -> str:
        if run and run.note:
            outlined = run.result.replan and 0 < len(run.changed) <= self._most_outlined
            return f"{run.note} What changed is outlined." if outlined else run.note
        if run and run.result.message:
            return run.result.message
        return "" if self._document.has_work else _NO_WORK

    def _warnings(self, snapshot: PlanSnapshot) -> str:
        warnings = self._document.kind.warnings(snapshot.instance, snapshot.plan)
        lines = [f"Warning: {self._describe(fault)}" for fault in warnings[:_MOST_WARNINGS]]
        more = f" ({len(warnings) - len(lines)} more)" if len(warnings) > len(lines) else ""
        return "\n".join(lines) + more
