"""Energy in whole quanta, as time is in whole ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from solvers.core.ticks import exact
from solvers.quay.problem import Piece, Problem
from solvers.quay.rounding import largest_step
from solvers.quay.times import task_table

_MOST_QUANTA = 2**50


@dataclass(frozen=True)
class Costs:
    """What work and idling cost on each crane, in quanta."""

    quantum: Fraction  # kWh
    unit: Sequence[Sequence[int]]  # [task][crane]
    idle: Sequence[int]  # [crane] for each tick
    from_first_task: bool
    ceiling: int  # above the energy of every plan
    exact: bool  # or else rounded, and no front can be proven

    def seen_from(self, view: Problem) -> "Costs":
        """With the cranes numbered as in that view."""
        return replace(self, unit=[row[::-1] for row in self.unit], idle=self.idle[::-1]) if view.mirrored else self

    def of(self, problem: Problem, order: Sequence[Piece], starts: Sequence[int]) -> int:
        """The energy of an order whose pieces start at these ticks."""
        times = problem.times
        energy = 0
        since = dict[int, int]()
        for (task, k, units), start in zip(order, starts, strict=True):
            if k not in since:
                way = abs(problem.bay[task] - problem.start[k]) * times.travel[k]
                since[k] = start - way if self.from_first_task else times.ready[k]
            energy += units * self.unit[task][k] + self.idle[k] * (start - since[k])
            since[k] = start + units * times.unit[task][k]
        return energy


def costs_of(problem: Problem, from_first_task: bool, counted: bool = True) -> Costs:
    """Unless energy is `counted` every plan has none, and the front is the fastest plan alone."""
    tasks, cranes = problem.instance.tasks, problem.instance.cranes
    energy = task_table([task.energy if counted else 0 for task in tasks], len(cranes))
    units = np.array(problem.units, np.int64).reshape(-1, 1)
    idle = [exact(crane.idle_power if counted else 0) * problem.tick for crane in cranes]
    most = Fraction(float(energy.max(axis=1).sum())) + sum(idle) * problem.horizon
    step = largest_step([(energy, units)], idle, (most or Fraction(1)) / _MOST_QUANTA)
    return Costs(
        quantum=step.size,
        unit=step.whole(energy, units).tolist(),
        idle=[power // step.size for power in idle],
        from_first_task=from_first_task,
        ceiling=math.ceil(most / step.size) + 1,
        exact=step.exact and problem.exact,
    )
