"""The yardstick for fronts: a plain compiled depth-first search in the grid's order, on one core.

It is bounded by energy + λ × mean crane time for ten values of λ, and has no dominance between partial plans.
"""

import numpy as np
from numba import njit

from solvers.core.running.run import Run
from solvers.core.stop import TimeLimit
from solvers.quay.methods.pareto.front import Front
from solvers.quay.methods.pareto.items import Items, items_of
from solvers.quay.model import QuayInstance
from solvers.quay.problem import NEVER
from solvers.quay.settings import QuaySettings

_LAMBDAS = (0, 0.25, 0.5, 1, 1.5, 2, 3, 5, 10, 100)  # kWh for a second


def plain_front(instance: QuayInstance) -> list[tuple[float, float]]:
    start = Front(instance, QuaySettings(objective="pareto"), Run(TimeLimit(0)))
    tick, quantum = start.problem.tick, start.costs.quantum
    points, count = np.zeros((10_000, 2), np.int64), len(start.points)
    points[:count] = [point[:2] for point in start.points]
    for view in start.views:
        items = items_of(view, start.costs)
        weights = np.array(_LAMBDAS) * float(tick / quantum) / len(view.start)
        own = np.where(
            items.time[:, :, None] < NEVER, items.energy[:, :, None] + items.time[:, :, None] * weights, np.inf
        )
        count = _search(items, weights, own.min(axis=1), points, count)
    return [(float(time * tick), float(energy * quantum)) for time, energy in points[:count].tolist()]


@njit(cache=True, inline="always")
def _has_a_chance(points: np.ndarray, count: int, makespan: int, bounds: np.ndarray, slopes: np.ndarray) -> bool:
    if makespan < points[0, 0] and bounds[-1] - slopes[-1] * points[0, 0] < 4 * points[0, 1]:
        return True
    for gap in range(1, count + 1):
        time = points[gap, 0] - 1 if gap < count else 2**40
        if makespan <= time:
            for i in range(len(bounds)):
                if bounds[i] - slopes[i] * time > points[gap - 1, 1] - 1 + 1e-6:
                    break
            else:
                return True
    return False


@njit(cache=True)
def _add(points: np.ndarray, count: int, time: int, energy: int) -> int:
    old = points[:count].copy()
    if ((old[:, 0] <= time) & (old[:, 1] <= energy)).any():
        return count
    before, after = old[old[:, 0] < time], old[(old[:, 0] >= time) & (old[:, 1] < energy)]
    count = len(before) + 1 + len(after)
    points[: len(before)], points[len(before) + 1 : count] = before, after
    points[len(before), 0], points[len(before), 1] = time, energy
    return count


@njit(cache=True)
def _search(items: Items, weights: np.ndarray, cheapest: np.ndarray, points: np.ndarray, count: int) -> int:
    steps, cranes, tasks = items.steps, len(items.travel), len(items.task)
    last = np.zeros(tasks, np.int64)
    for index in range(len(steps)):
        last[steps[index, 2]] = index
    time, end = np.full((len(steps) + 1, cranes), -(2**40)), np.zeros((len(steps) + 1, cranes), np.int64)
    energy, rest = np.zeros(len(steps) + 1, np.int64), np.zeros((len(steps) + 1, len(weights)))
    rest[0] = cheapest.sum(axis=0)
    done_at, choice = np.full(tasks, -1), np.zeros(len(steps) + 1, np.int64)
    bounds, slopes, depth = np.zeros(len(weights)), weights * cranes, 0
    while depth >= 0:
        if depth == len(steps):
            count, depth = _add(points, count, end[depth].max(), energy[depth]), depth - 1
            continue
        place, k, item = steps[depth, 0], steps[depth, 1], steps[depth, 2]
        if done_at[item] == depth:
            done_at[item] = -1
        if choice[depth] == 2:
            choice[depth], depth = 0, depth - 1
            continue
        choice[depth] += 1
        take, allowed = choice[depth] == 1, done_at[item] < 0
        for need in range(items.needs_from[item], items.needs_from[item + 1]):
            allowed &= done_at[items.needs[need]] >= 0
        if (take and not allowed) or (not take and done_at[item] < 0 and last[item] == depth):
            continue
        energy[depth + 1] = energy[depth]
        for other in range(cranes):
            time[depth + 1, other], end[depth + 1, other] = time[depth, other], end[depth, other]
        for i in range(len(weights)):
            rest[depth + 1, i] = rest[depth, i] - cheapest[item, i] * take
        if take:
            begin = max(time[depth, k], items.release[item, k])
            energy[depth + 1] += items.energy[item, k] + items.idle[k] * (begin - max(end[depth, k], items.ready[k]))
            time[depth + 1, k] = end[depth + 1, k] = begin + items.time[item, k]
            done_at[item], total, longest = depth, 0, 0
            for other in range(cranes):
                total, longest = total + end[depth + 1, other], max(longest, end[depth + 1, other])
            for i in range(len(weights)):
                bounds[i] = energy[depth + 1] + weights[i] * total + rest[depth + 1, i]
            if not _has_a_chance(points, count, longest, bounds, slopes):
                continue
        if depth + 1 < len(steps) and steps[depth + 1, 0] > place:
            for other in range(cranes):
                slowest, latest = 0, -(2**40)
                for ahead in range(other, cranes):
                    slowest = max(slowest, items.travel[ahead])
                    latest = max(latest, time[depth + 1, ahead] + (steps[depth + 1, 0] - place) * slowest)
                time[depth + 1, other] = latest
        depth += 1
    return count
