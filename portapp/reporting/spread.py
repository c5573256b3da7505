"""How the finish is spread over the runs of a forecast, for a chart."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, kw_only=True)
class Spread:
    """Times are seconds from the start."""

    clock: datetime | None
    edges: Sequence[float]
    kept: Sequence[int]  # the runs that end between each two edges, if the plan is kept
    replanned: Sequence[int]  # likewise with replans; empty if none changes anything
    planned: float
    p50: float
    p90: float
    due: float | None
