"""What a breakdown would cost a plan, once the rest has been planned again.

With its order kept, a plan in which all cranes are busy loses the whole time, whichever crane stops. Plans differ in
what a replan can win back. docs/methods.md has the reasoning.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solvers.quay.problem import Piece, Problem
from solvers.quay.timing.pauses import Timetable
from solvers.quay.timing.timetable import start_times

_OUTAGE = 0.1  # of the time that the plan has still to run
_MOMENTS = 24

# Those of `compiled` would bring in numba, which a first plan must not wait for.
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Breakdowns:
    """Estimates for one order of the problem itself, not of its mirror. Times are seconds."""

    def __init__(self, problem: Problem, order: Sequence[Piece]) -> None:
        self._problem = problem
        if problem.frozen:
            by_crane = enumerate(Timetable(problem, order).by_crane)
            rows = [(k, row.task, row.start, row.end) for k, timed in by_crane for row in timed if row.task >= 0]
        else:
            times = problem.in_seconds
            starts = zip(order, start_times(problem, order, times), strict=True)
            rows = [(k, task, start, start + units * times.unit[task][k]) for (task, k, units), start in starts]
        self._crane, tasks, self._start, self._end = map(np.array, zip(*rows, strict=True))
        self._bay = np.array(problem.bay)[tasks]

    def mean_delay(self) -> float:
        """Over all cranes and evenly spread moments."""
        begins = float(self._start.min())
        length = float(self._end.max()) - begins
        moments = begins + (np.arange(_MOMENTS) + 0.5) * length / _MOMENTS
        return float(self.delays(moments, _OUTAGE * length).mean())

    def delays(self, moments: Floats, outage: float) -> Floats:
        """[moment, crane] by how much the finish moves if that crane then stands still at its work."""
        problem = self._problem
        count, spacing = len(problem.start), problem.spacing
        left = np.clip(self._end - np.maximum(moments[:, None], self._start), 0, None)  # [moment, piece]
        running = np.array([np.bincount(self._bay, row, problem.instance.bays + 1) for row in left]).cumsum(axis=1)
        bays, lost = self._positions(moments, left)

        def left_up_to(bay: Ints) -> Floats:
            return np.take_along_axis(running, np.clip(bay, 0, problem.instance.bays), axis=1)

        # The others share the lost time. They cannot pass the crane, and may run out of work on their side.
        below, above = left_up_to(bays - spacing), running[:, -1:] - left_up_to(bays + spacing - 1)
        cranes = np.arange(count)
        idling = np.maximum(0, cranes * outage - below) + np.maximum(0, cranes[::-1] * outage - above)
        shared = (np.minimum(lost, outage) + idling) / count
        # The work under and beside the crane waits for it, and only one crane at a time can do that.
        windows = [left_up_to(bays + reach) - left_up_to(bays + reach - spacing) for reach in range(spacing)]
        held_up = moments[:, None] + outage + np.max(windows, axis=0) - self._end.max()
        return np.where(lost > 0, np.minimum(outage, np.maximum(shared, held_up)), 0)

    def _positions(self, moments: Floats, left: Floats) -> tuple[Ints, Floats]:
        """[moment, crane] the bay of its present or next work, and all the work that it has left."""
        shape = len(moments), len(self._problem.start)
        bays, work = np.zeros(shape, np.int64), np.zeros(shape)
        for k in set(self._crane.tolist()):
            pieces = np.flatnonzero(self._crane == k)
            following = np.searchsorted(self._end[pieces], moments, side="right")
            bays[:, k] = self._bay[pieces[np.minimum(following, len(pieces) - 1)]]
            work[:, k] = left[:, pieces].sum(axis=1)
        return bays, work
