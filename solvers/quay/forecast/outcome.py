"""What the runs of a forecast come to. Times are seconds from the start of the call."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.quay.forecast.estimate import Pace
from solvers.quay.forecast.outlook import Outlook
from solvers.quay.forecast.settings import ForecastSettings

_ROUNDING = 1e-3  # seconds; a plan's times need only agree with one another to a tenth of this
_SLACK = 1e-4  # seconds, as in the checker
_BINS = 40
_TAIL = 0.995  # the histogram's last bin also has the runs beyond this quantile, which would squeeze all others


class Runs(NamedTuple):
    """Each array has an entry for each run."""

    finish: NDArray[np.float64]
    crane_ends: NDArray[np.float64]  # [run, crane]
    crane: NDArray[np.int64]  # that decided the finish; −1 if the past did
    bay: NDArray[np.int64]
    replanned: NDArray[np.float64]  # the finish with replans
    replans: NDArray[np.int64]


@dataclass(frozen=True)
class Finishes:
    """How the makespan is spread."""

    p50: float
    p90: float
    mean: float
    on_time: float | None  # None without a sailing time
    counts: Sequence[int]  # of the runs between each two of the forecast's `edges`


@dataclass(frozen=True)
class Decider:
    """The crane with the most time on a run's critical chain, the bay where it has most of that, and in what share."""

    crane: str
    bay: int
    share: float


@dataclass(frozen=True)
class Forecast:
    """A plan's forecast. All shares are of the runs."""

    planned: float  # the plan's makespan
    since: float  # what has begun before this is fixed
    kept: Finishes  # if the plan's orders are kept
    replanned: Finishes  # if the work is shared anew at each change of shift, with the same luck
    replans: float  # the mean number of those that change the plan
    edges: Sequence[float]
    cranes: Mapping[str, float]  # the share that each decides, the largest first
    deciders: Sequence[Decider]  # likewise
    overruns: Mapping[str, float]  # for each crane with `until`, the share in which it works after that
    extra_gang: float | None  # the share in which a crane works after its last planned shift; None without shifts
    settings: ForecastSettings
    estimated: Sequence[str]  # the settings that come from real moves
    paces: Mapping[str, Pace]

    def to_dict(self) -> dict[str, Any]:
        """The content of a forecast file."""
        kept, replanned = asdict(self.kept), asdict(self.replanned)
        histogram = {"edges": self.edges, "counts": kept.pop("counts"), "replanned": replanned.pop("counts")}
        return {
            "format": 1,
            **kept,
            "planned": self.planned,
            "since": self.since,
            "replanned": replanned | {"replans": self.replans},
            "cranes": dict(self.cranes),
            "deciders": [asdict(decider) for decider in self.deciders],
            "overruns": dict(self.overruns),
            "extra_gang": self.extra_gang,
            "settings": self.settings.to_dict(),
            "estimated": list(self.estimated),
            "paces": {crane: pace._asdict() for crane, pace in self.paces.items()},
            "histogram": histogram,
        }


def sum_up(
    outlook: Outlook, runs: Runs, settings: ForecastSettings, estimated: Sequence[str], paces: Sequence[Pace]
) -> Forecast:
    """The figures of some runs."""
    instance, planned = outlook.instance, outlook.finish
    names = [crane.id for crane in instance.cranes]
    kept, replanned = (
        np.where(abs(each - planned) < _ROUNDING, planned, each) for each in (runs.finish, runs.replanned)
    )
    low = min(kept.min(), replanned.min())
    high = max(np.quantile(kept, _TAIL), np.quantile(replanned, _TAIL), low + 1)
    edges = np.linspace(low, high, _BINS + 1)
    pairs = Counter((k, bay) for k, bay in zip(runs.crane.tolist(), runs.bay.tolist(), strict=True) if k >= 0)
    cranes = Counter(k for k, _ in pairs.elements())
    ends = np.where(runs.crane_ends > outlook.free, runs.crane_ends - _ROUNDING, 0)  # of the cranes with open work
    gangs_leave = [outlook.last_gang_leaves(k) for k in range(len(names))]
    return Forecast(
        planned=planned,
        since=outlook.now,
        kept=_finishes(kept, instance.due, edges),
        replanned=_finishes(replanned, instance.due, edges),
        replans=float(runs.replans.mean()),
        edges=edges.tolist(),
        cranes={names[k]: count / len(kept) for k, count in cranes.most_common()},
        deciders=[Decider(names[k], bay, count / len(kept)) for (k, bay), count in pairs.most_common()],
        overruns={
            crane.id: float((ends[:, k] > crane.until).mean()) for k, crane in enumerate(instance.cranes) if crane.until
        },
        extra_gang=float((ends > gangs_leave).any(axis=1).mean()) if instance.shifts else None,
        settings=settings,
        estimated=estimated,
        paces=dict(zip(names, paces, strict=True)),
    )


def _finishes(times: NDArray[np.float64], due: float | None, edges: NDArray[np.float64]) -> Finishes:
    p50, p90 = np.quantile(times, [0.5, 0.9]).tolist()
    return Finishes(
        p50=p50,
        p90=p90,
        mean=p50 + float((times - p50).mean()),  # exact if all are the same
        on_time=None if due is None else float((times <= due + _SLACK).mean()),
        counts=np.histogram(np.minimum(times, edges[-1]), edges)[0].tolist(),
    )
