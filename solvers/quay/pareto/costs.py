"""Energy in whole quanta, as time is in whole ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from solvers.core.ticks import common_step, exact
from solvers.quay.problem import Piece, Problem

_MOST_QUANTA = 2**50


@dataclass(frozen=True)
class Costs:
    quantum: Fraction  # kWh
    unit: Sequence[Sequence[int]]  # [task][crane]
    idle: Sequence[int]  # [crane] for each tick
    from_first_task: bool
    ceiling: int  # above the energy of every plan
    exact: bool  # or else rounded, and no front can be proven

    def seen_from(self, view: Problem) -> "Costs":
        return replace(self, unit=[row[::-1] for row in self.unit], idle=self.idle[::-1]) if view.mirrored else self

    def of(self, problem: Problem, order: Sequence[Piece], starts: Sequence[int]) -> int:
        times, energy, since = problem.times, 0, dict[int, int]()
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
    unit = [
        [exact(task.energy_on(k) * counted, units) for k in problem.cranes]
        for task, units in zip(tasks, problem.units, strict=True)
    ]
    idle = [exact(crane.idle_power * counted) * problem.tick for crane in cranes]
    most = sum(max(row) * units for row, units in zip(unit, problem.units, strict=True)) + sum(idle) * problem.horizon
    step = common_step({value for row in (*unit, idle) for value in row})
    quantum = max(step, Fraction(most) / _MOST_QUANTA)
    return Costs(
        quantum=quantum,
        unit=[[value // quantum for value in row] for row in unit],
        idle=[value // quantum for value in idle],
        from_first_task=from_first_task,
        ceiling=math.ceil(most / quantum) + 1,
        exact=quantum == step and problem.exact,
    )
