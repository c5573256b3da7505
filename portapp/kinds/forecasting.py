"""A kind's part in the forecast of a plan's finish."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from portapp.reporting.figures import Figure
from portapp.reporting.spread import Spread
from solvers import Result
from solvers.core.schema import Instance, Record
from solvers.core.stop import StopRule


class Assumption(NamedTuple):
    """A setting that the window offers, in a planner's unit."""

    name: str
    unit: str
    scale: float  # how many of that unit make 1 of the setting


@dataclass(frozen=True, kw_only=True)
class ForecastReading:
    """A forecast in a planner's terms."""

    figure: Figure  # for the headline, beside the finish
    summary: str  # the headline in one line
    findings: Sequence[str]  # sentences
    assumed: str  # a sentence that goes wherever the forecast is shown
    spread: Spread
    settings: Mapping[str, float]  # as they were used
    estimated: Sequence[str]  # those of them that come from real moves
    content: Mapping[str, object]  # of its file


@dataclass(frozen=True, kw_only=True)
class Forecasting:
    """What the window and the command line ask of a kind that has forecasts."""

    settings: type[Record]
    assumptions: Sequence[Assumption]
    pending: Figure  # keeps the figure's place in the headline while the runs are made
    # Of a valid plan, given the settings that the planner has chosen. None if it was stopped.
    make: Callable[[Instance, Result, Mapping[str, object], StopRule | None], ForecastReading | None]
