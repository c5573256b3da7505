"""What the moves that were really made say about the spreads, and about each crane's pace.

A lift's *ratio* is the time from the end of the crane's previous lift to its own end, over its planned time.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from solvers.quay.actual import ActualMove
from solvers.quay.forecast.settings import ForecastSettings
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.timing.breaks import ending_after

ENOUGH_LIFTS = 50  # for the lifts' spread
ENOUGH_FOR_A_CRANE = 20  # two such cranes are needed for the cranes' spread
_FEWEST = 5  # among fewer lifts, a wait cannot be told from the crane's pace
_LIFTS_OF_DEFAULT, _CRANES_OF_DEFAULT = 20, 4  # the defaults weigh as much as this many
_SLOWEST_LIFT = 2.5  # times the crane's median; only a longer one may be taken for a wait
_WAIT_DEVIATIONS = 3.3
_ROUNDING = 2 * 60**2 / 12  # the variance of the difference of two times in whole minutes


class Observed(NamedTuple):
    """One crane's lifts, without those that had a wait, a break or travel in them."""

    lifts: int = 0
    ratio: float = 1  # their mean
    variance: float = 0  # of one lift over that mean, without what the rounding of times adds


class Pace(NamedTuple):
    """The factor on a crane's times in the rest of the call. It is lognormal."""

    mean: float
    deviation: float
    lifts: int  # by which it is known


def observe(instance: QuayInstance, plan: QuayPlan) -> list[Observed]:
    """For each crane."""
    moves = sorted(plan.actual.moves if plan.actual else (), key=lambda move: move.end)
    by_crane = [[move for move in moves if move.crane == crane.id] for crane in instance.cranes]
    return [_summed_up(list(_cycles(instance, k, crane_moves))) for k, crane_moves in enumerate(by_crane)]


def _cycles(instance: QuayInstance, k: int, moves: Sequence[ActualMove]) -> Iterator[tuple[float, float]]:
    """The real and the planned seconds of each lift that follows another in its bay."""
    tasks = {task.id: task for task in instance.tasks}
    breaks = sorted(instance.cranes[k].breaks)
    lifts = {(move.task, move.move): move for move in moves}  # the two containers of a twin lift are one
    for previous, move in pairwise(sorted(lifts.values(), key=lambda move: move.end)):
        task = tasks[move.task]
        if previous.assumed or move.assumed or tasks[previous.task].bay != task.bay:
            continue
        following = ending_after(breaks, previous.end)
        if not following or following[0][0] >= move.end:
            yield move.end - previous.end, task.time_on(k) / task.moves


def _summed_up(cycles: Sequence[tuple[float, float]]) -> Observed:
    usual = median(real / planned for real, planned in cycles) if len(cycles) >= _FEWEST else 0
    if not usual:  # also if moves were ticked off in lots, which gives most of them one time
        return Observed()
    in_minutes = sum(abs(math.remainder(real, 60)) < 1e-3 for real, _ in cycles) > 0.8 * len(cycles)
    slowest = _SLOWEST_LIFT
    for _ in range(3):  # the wider the spread turns out, the longer a lift may be
        kept = [(real / planned, planned) for real, planned in cycles if real / planned <= slowest * usual]
        mean = fmean(ratio for ratio, _ in kept)
        variance = sum((ratio - mean) ** 2 for ratio, _ in kept) / (len(kept) - 1)
        if in_minutes and variance:
            variance = max(0, variance - fmean(_ROUNDING / planned**2 for _, planned in kept))
        variance /= mean**2
        slowest = max(_SLOWEST_LIFT, math.exp(_WAIT_DEVIATIONS * math.sqrt(math.log1p(variance))))
    return Observed(len(kept), mean, variance)


def estimated_spreads(cranes: Sequence[Observed]) -> dict[str, float]:
    """Those of the settings for which there are enough lifts. Each is drawn toward its default."""
    defaults, found = ForecastSettings(), {}
    lifts = sum(crane.lifts for crane in cranes)
    if lifts >= ENOUGH_LIFTS:
        squares = sum(crane.lifts * crane.variance for crane in cranes) + _LIFTS_OF_DEFAULT * defaults.lift_spread**2
        found["lift_spread"] = min(2, round(math.sqrt(squares / (lifts + _LIFTS_OF_DEFAULT)), 3))
    known = [crane for crane in cranes if crane.lifts >= ENOUGH_FOR_A_CRANE]
    if len(known) >= 2:
        squares = max(0, sum((crane.ratio - 1) ** 2 - crane.variance / crane.lifts for crane in known))
        squares += _CRANES_OF_DEFAULT * defaults.crane_spread**2
        found["crane_spread"] = min(1, round(math.sqrt(squares / (len(known) + _CRANES_OF_DEFAULT)), 3))
    return found


def pace_of(crane: Observed, settings: ForecastSettings) -> Pace:
    """By Bayes' rule, on the logarithm of the factor. With no spread between cranes, it is 1 whatever was seen."""
    variance = math.log1p(settings.crane_spread**2)
    if not (variance and crane.lifts):
        return Pace(1, settings.crane_spread, 0)
    noise = max(settings.lift_spread**2, crane.variance) / crane.lifts
    weight = variance / (variance + noise)
    centre = weight * (math.log(crane.ratio) + noise / 2) - (1 - weight) * variance / 2
    variance *= 1 - weight
    mean = math.exp(centre + variance / 2)
    return Pace(mean, mean * math.sqrt(math.expm1(variance)), crane.lifts)
