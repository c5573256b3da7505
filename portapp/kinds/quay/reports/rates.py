"""How fast each crane really works, and how far it is ahead of the plan."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple

from portapp.kinds.quay.call.options import stored_options
from portapp.kinds.quay.call.rates import Mix, Timing, in_whole_tenths
from portapp.reporting.wording import plural
from solvers.core.steps import per_plan
from solvers.quay.actual import Actual, ActualMove
from solvers.quay.crane import Crane, Rates
from solvers.quay.model import QuayInstance, QuayPlan, Task

FEWEST_MOVES = 5  # that must be timed for a rate
_WAIT = 300  # seconds; a move that takes this much more than twice its usual time has had a wait in it
_NOTICEABLE = 0.005  # of the planned times; less is lost in the rounding of reports and rates
_SLACK = 1e-4  # seconds


@dataclass(frozen=True)
class RealRate:
    """One crane. Rates are moves an hour over the moves that could be timed, and None if those are too few."""

    crane: str
    moves: int  # reported, without hatch covers; a twin lift is one
    timed: int
    real: float | None
    planned: float | None  # for the same moves
    ahead: int | None  # of the plan as it stood at the first report; negative if behind, and None without that plan

    @property
    def factor(self) -> float:
        """On its planned times; 1 without a rate."""
        factor = self.planned / self.real if self.real and self.planned else 1
        return factor if abs(factor - 1) > _NOTICEABLE else 1


class _Stretch(NamedTuple):
    """From the end of one move to that of the next, or of several that were reported at one time."""

    moves: int
    real: float
    planned: float


@per_plan
def real_rates(instance: QuayInstance, plan: QuayPlan) -> list[RealRate]:
    """In rail order; empty for a plan without real moves. Breaks, travel, covers and long waits do not count."""
    if plan.actual is None:
        return []
    tasks = {task.id: task for task in instance.tasks}
    by_crane = defaultdict[str, dict[tuple[str, int, float], ActualMove]](dict)
    for move in plan.actual.moves:
        if move.task in tasks:
            by_crane[move.crane].setdefault((move.task, move.move, move.start), move)
    rates = []
    for k, crane in enumerate(instance.cranes):
        lifts = sorted(by_crane[crane.id].values(), key=lambda move: move.end)
        cargo = [move for move in lifts if tasks[move.task].cargo_moves]
        stretches = _without_waits(list(_stretches(crane, k, lifts, tasks)))
        timed = sum(stretch.moves for stretch in stretches)
        real = planned = None
        if timed >= FEWEST_MOVES:
            real = 3600 * timed / sum(stretch.real for stretch in stretches)
            planned = 3600 * timed / sum(stretch.planned for stretch in stretches)
        done = len({(move.task, move.move) for move in cargo})
        ahead = done - _due(plan.actual, crane.id) if plan.actual.planned else None
        rates.append(RealRate(crane.id, sum(not move.assumed for move in cargo), timed, real, planned, ahead))
    return rates


def _stretches(crane: Crane, k: int, lifts: Sequence[ActualMove], tasks: dict[str, Task]) -> Iterator[_Stretch]:
    """A report says only when a move ended, so a move is timed if it follows a reported one in the same bay."""
    groups = [list(group) for _, group in groupby(lifts, key=lambda move: move.end)]
    for before, group in pairwise(groups):
        start, end, bay = before[-1].end, group[0].end, tasks[before[-1].task].bay
        if any(move.assumed for move in (*before, *group)):
            continue
        if any(tasks[move.task].bay != bay or not tasks[move.task].cargo_moves for move in group):
            continue
        # A crane that has moves on both sides of this one within a break has worked through it.
        if any(since < end and start < until and not since < start < end < until for since, until in crane.breaks):
            continue
        planned = sum(tasks[move.task].time_on(k) / tasks[move.task].moves for move in group)
        yield _Stretch(len(group), end - start, planned)


def _without_waits(stretches: list[_Stretch]) -> list[_Stretch]:
    usual = median(stretch.real / stretch.planned for stretch in stretches) if stretches else 1
    return [stretch for stretch in stretches if stretch.real <= 2 * usual * stretch.planned + _WAIT]


def _due(actual: Actual, crane: str) -> int:
    """The moves that the crane should have made by the last report."""
    due = 0
    for visit in actual.planned:
        if visit.crane == crane and visit.start < actual.until:
            share = (actual.until + _SLACK - visit.start) / max(visit.end - visit.start, _SLACK)
            due += math.floor(visit.moves * min(share, 1))
    return due


def at_real_rates(instance: QuayInstance, plan: QuayPlan) -> QuayInstance:
    """The call with each crane at its real rate; the same one if none differs. Hatch covers keep their times.

    Finished tasks change too, since the real rates are measured against them: adopted once, they are the planned ones.
    """
    factors = {k: rate.factor for k, rate in enumerate(real_rates(instance, plan)) if rate.factor != 1}
    if not factors:
        return instance
    timing = Timing(stored_options(instance.source.options if instance.source else {}))
    cranes = list(instance.cranes)
    for k, factor in factors.items():
        if instance.ship or cranes[k].rates:  # the Cranes table shows these, and new work is timed by them
            cranes[k] = cranes[k].revised(rates=_scaled(timing, cranes[k].rates, factor))

    def time_on(task: Task, mix: Mix, k: int) -> float:
        time = task.time_on(k)
        if k not in factors:
            return time
        if cranes[k].rates and not mix.oversize and time == timing.on_crane(mix, instance.cranes[k].rates):
            return timing.on_crane(mix, cranes[k].rates)
        return in_whole_tenths(time * factors[k], task.moves)

    tasks = []
    for task in instance.tasks:
        mix = Mix.of(task)
        times = tuple(time_on(task, mix, k) for k in range(len(cranes)))
        changed = {"time": times if len(set(times)) > 1 else times[0]}
        tasks.append(task.model_copy(update=changed) if task.cargo_moves else task)
    return instance.model_copy(update={"cranes": tuple(cranes), "tasks": tuple(tasks)})


def _scaled(timing: Timing, rates: Rates | None, factor: float) -> Rates:
    """Without a rate of its own, dual cycles follow the single rate."""
    hourly = timing.hourly(rates)
    if not (rates and rates.dual):
        del hourly["dual"]
    return Rates.parse({lift: min(max(round(rate / factor, 1), 1), 3600) for lift, rate in hourly.items()})


def rate_lines(instance: QuayInstance, plan: QuayPlan) -> list[str]:
    """A line for each crane that has made moves, or should have."""
    lines = []
    for rate in real_rates(instance, plan):
        parts = [f"{plural(rate.moves, 'move')} reported"]
        if rate.real and rate.planned:
            parts.append(f"real rate {rate.real:,.1f} an hour against {rate.planned:,.1f} planned")
        elif rate.moves:
            parts.append("too few for a real rate")
        if rate.moves or rate.ahead:
            lines.append(f"{rate.crane}: {', '.join(filter(None, [*parts, lead_words(rate)]))}")
    return lines


def lead_words(rate: RealRate) -> str:
    """Such as "4 behind"."""
    if rate.ahead is None:
        return ""
    return f"{abs(rate.ahead):,} {'ahead' if rate.ahead > 0 else 'behind'}" if rate.ahead else "on plan"
