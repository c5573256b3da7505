"""The best assignment order so far and the proven bound, shared by a method's threads."""

import math
from collections.abc import Sequence
from functools import partial

from typing_extensions import override

from solvers.core.running.incumbent import Incumbent
from solvers.core.running.run import Run
from solvers.loading.decode import build_plan, makespan
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.problem import in_ticks
from solvers.loading.replanning import LoadingFrozenSchedule


class LoadingIncumbent(Incumbent[Sequence[int], LoadingPlan]):
    """Rates orders of the jobs that the frozen schedule leaves open."""

    def __init__(self, instance: LoadingInstance, frozen: LoadingFrozenSchedule, run: Run[LoadingPlan]) -> None:
        self.problem, tick = in_ticks(frozen.rest, frozen.held, frozen.loaded)
        self._instance, self._frozen = instance, frozen
        super().__init__(run, lambda ticks: max(float(ticks * tick), frozen.finish), math.inf)

    @property
    def order(self) -> Sequence[int]:
        """The best so far; by longest tail until one is offered."""
        return self.problem.by_tail if self.solution is None else self.solution

    def offer(self, order: Sequence[int], value: int | None = None) -> None:
        """Keep an order that is as good as the best. A kernel knows the `value`, which spares decoding it in Python."""
        if value is None:
            value = makespan(self.problem, order)
        self.record(value, order, partial(build_plan, self._instance, self._frozen, order), on_tie=True)

    @override
    def _publish_bound(self) -> None:
        if not self._frozen.reordered:  # else the old plan is not among those searched, and may beat the bound
            super()._publish_bound()
