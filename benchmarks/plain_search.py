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
    """The makespan and energy of each point of the one-way front, in seconds and kWh."""
    start = Front(instance, QuaySettings(objective="pareto"), Run(TimeLimit(0)))
    tick = start.problem.tick
    quantum = start.costs.quantum
    points = np.zeros((10_000, 2), np.int64)
    count = len(start.points)
    points[:count] = [point[:2] for point in start.points]
    for view in start.views:
        items = items_of(view, start.costs)
        weights = np.array(_LAMBDAS) * float(tick / quantum) / len(view.start)
        priced = np.where(
            items.time[:, :, None] < NEVER, items.energy[:, :, None] + items.time[:, :, None] * weights, np.inf
        )
        count = _search(items, weights, priced.min(axis=1), points, count)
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
    points[: len(before)] = before
    points[len(before) + 1 : count] = after
    points[len(before), 0] = time
    points[len(before), 1] = energy
    return count


@njit(cache=True)
def _search(items: Items, weights: np.ndarray, cheapest: np.ndarray, points: np.ndarray, count: int) -> int:
    steps = items.steps
    cranes = len(items.travel)
    tasks = len(items.task)
    last = np.zeros(tasks, np.int64)
    for index in range(len(steps.item)):
        last[steps.item[index]] = index
    time = np.full((len(steps.item) + 1, cranes), -(2**40))
    end = np.zeros((len(steps.item) + 1, cranes), np.int64)
    energy = np.zeros(len(steps.item) + 1, np.int64)
    rest = np.zeros((len(steps.item) + 1, len(weights)))
    rest[0] = cheapest.sum(axis=0)
    done_at = np.full(tasks, -1)
    choice = np.zeros(len(steps.item) + 1, np.int64)
    bounds = np.zeros(len(weights))
    slopes = weights * cranes
    depth = 0
    while depth >= 0:
        if depth == len(steps.item):
            count = _add(points, count, end[depth].max(), energy[depth])
            depth = depth - 1
            continue
        place = steps.place[depth]
        k = steps.crane[depth]
        item = steps.item[depth]
        if done_at[item] == depth:
            done_at[item] = -1
        if choice[depth] == 2:
            choice[depth] = 0
            depth = depth - 1
            continue
        choice[depth] += 1
        take = choice[depth] == 1
        allowed = done_at[item] < 0
        for need in range(items.needs_from[item], items.needs_from[item + 1]):
            allowed &= done_at[items.needs[need]] >= 0
        if (take and not allowed) or (not take and done_at[item] < 0 and last[item] == depth):
            continue
        energy[depth + 1] = energy[depth]
        for crane in range(cranes):
            time[depth + 1, crane] = time[depth, crane]
            end[depth + 1, crane] = end[depth, crane]
        for i in range(len(weights)):
            rest[depth + 1, i] = rest[depth, i] - (cheapest[item, i] if take else 0)
        if take:
            begin = max(time[depth, k], items.release[item, k])
            energy[depth + 1] += items.energy[item, k] + items.idle[k] * (begin - max(end[depth, k], items.ready[k]))
            time[depth + 1, k] = end[depth + 1, k] = begin + items.time[item, k]
            done_at[item] = depth
            total = 0
            longest = 0
            for crane in range(cranes):
                total = total + end[depth + 1, crane]
                longest = max(longest, end[depth + 1, crane])
            for i in range(len(weights)):
                bounds[i] = energy[depth + 1] + weights[i] * total + rest[depth + 1, i]
            if not _has_a_chance(points, count, longest, bounds, slopes):
                continue
        if depth + 1 < len(steps.item) and steps.place[depth + 1] > place:
            for crane in range(cranes):
                slowest = 0
                latest = -(2**40)
                for ahead in range(crane, cranes):
                    slowest = max(slowest, items.travel[ahead])
                    latest = max(latest, time[depth + 1, ahead] + (steps.place[depth + 1] - place) * slowest)
                time[depth + 1, crane] = latest
        depth += 1
    return count
