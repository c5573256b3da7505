"""One measure for all work, and the most that each crane can do of it in a tick.

Any weights give a valid workload bound. Those are best that no crane gets through much faster than it usually does.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.quay.problem import NEVER, Problem


class Pace(NamedTuple):
    """Work is counted in grains; crane k does at most `rate[k]` grains a tick."""

    grain: int  # in ticks of the fastest crane, at the least
    grains: list[int]  # [task] for one unit
    rate: list[Fraction]


def pace(problem: Problem) -> Pace:
    """By each task's shortest time, or by the cranes' usual speeds if that promises a higher bound."""
    weightings = [np.array(problem.fastest, np.int64)]
    if problem.unlike_cranes:
        weightings.append(_weights_by_speed(problem))
    paces = [_pace_of(problem.unit_table, weights) for weights in weightings]
    return max(paces, key=lambda each: int(np.dot(problem.units, each.grains)) / sum(each.rate))


def _weights_by_speed(problem: Problem) -> NDArray[np.int64]:
    """A slow crane lifts a hatch cover as fast as any. That must not make it count as fast at everything."""
    unit = np.array(problem.times.unit, np.int64)
    least = unit.min(axis=1)
    speeds = np.quantile(least[:, None] / unit, 0.5, axis=0, weights=least * problem.units, method="inverted_cdf")
    weights = np.where(problem.unit_table < NEVER, unit * speeds, np.inf).min(axis=1)
    return np.clip(np.floor(weights + 1e-6).astype(np.int64), 1, problem.fastest)


def _pace_of(unit: NDArray[np.int64], weights: NDArray[np.int64]) -> Pace:
    """No weight may exceed its task's shortest time."""
    grain = int(np.gcd.reduce(weights))
    ratios = np.where(unit < NEVER, weights[:, None] / unit, 0)
    rates = []
    for k, best in enumerate(ratios.max(axis=0).tolist()):
        if (unit[:, k] == weights).any():
            rates.append(Fraction(1, grain))
            continue
        near = (ratios[:, k] >= best * (1 - 1e-12)) & (unit[:, k] < NEVER)  # floating point cannot tell these apart
        common = np.gcd(weights[near], unit[near, k])
        pairs = set(zip((weights[near] // common).tolist(), (unit[near, k] // common).tolist(), strict=True))
        rates.append(max((Fraction(weight, ticks * grain) for weight, ticks in pairs), default=Fraction(0)))
    return Pace(grain, (weights // grain).tolist(), rates)
