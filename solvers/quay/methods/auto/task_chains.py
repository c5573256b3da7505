"""Lays out a call's tasks as the arrays that the sweep kernel searches."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from solvers.core.running.compiled import Ints, ints
from solvers.quay.bounds import pace
from solvers.quay.methods.auto.sweep_kernel import Ship
from solvers.quay.problem import NEVER, Piece, Problem


def strands_of(problem: Problem) -> list[list[int]]:
    """Each bay's tasks, cut into chains that nothing branches from or into. Ties to other bays are left out."""
    strands: list[list[int]] = []
    for bay, tasks in problem.by_bay.items():
        before = {task: [other for other in problem.after[task] if problem.bay[other] == bay] for task in tasks}
        followers = Counter(other for others in before.values() for other in others)
        ending_with: dict[int, list[int]] = {}
        for task in tasks:
            if len(before[task]) == 1 and followers[before[task][0]] == 1:
                strand = ending_with.pop(before[task][0])
            else:
                strands.append(strand := [])
            strand.append(task)
            ending_with[task] = strand
    return strands


def lay_out(problem: Problem, strands: list[list[int]]) -> Ship:
    times = problem.times
    grain, rates = pace(problem)
    bays = [problem.bay[strand[0]] for strand in strands]
    sizes = [sum(problem.units[task] for task in strand) for strand in strands]
    tasks = [task for strand in strands for task in strand]
    repeats = [problem.units[task] for task in tasks]
    unit = np.minimum(problem.unit_table[tasks].T, problem.horizon + 1)
    last_of = {strand[-1]: index for index, strand in enumerate(strands)}
    needs = [
        [last_of[task] for task in problem.after[strand[0]] if problem.bay[task] == bay]
        for strand, bay in zip(strands, bays, strict=True)
    ]
    release = np.ascontiguousarray(ints([problem.releases[bay] for bay in bays]).T)
    alone = ints(times.ready)[:, None] + np.ascontiguousarray(ints([problem.ways[bay] for bay in bays]).T)
    return Ship(
        bay=ints(bays),
        bay_rank=ints(np.unique(bays, return_inverse=True)[1]),
        size=ints(sizes),
        offset=ints([0, *accumulate(sizes)]),
        time=_running_sums(unit, repeats),
        work=_running_sums(ints([problem.fastest[task] // grain for task in tasks]), repeats),
        needs_from=ints([0, *accumulate(map(len, needs))]),
        needs=ints([need for own in needs for need in own]),
        due=np.ascontiguousarray(ints([_due(problem, strand) for strand in strands]).T),
        release=release,
        soonest=np.minimum.accumulate(release),
        alone=np.where(release < NEVER, alone, NEVER),
        travel=ints(times.travel),
        # Rounded up, since too much room only weakens a bound.
        rate=np.array([float(rate) * (1 + 1e-15) for rate in rates]),
        spacing=problem.spacing,
        grain=grain,
        least_travel=min(times.travel),
    )


def _running_sums(values: Ints, repeats: list[int]) -> Ints:
    sums = np.repeat(np.ascontiguousarray(np.insert(values, 0, 0, axis=-1)), [1, *repeats], axis=-1)
    return sums.cumsum(axis=-1, out=sums)


def _due(problem: Problem, strand: list[int]) -> list[int]:
    due, units = [0] * len(problem.start), 0
    for task in strand:
        units += problem.units[task]
        rearmost = problem.allowed[task][0]
        due[: rearmost + 1] = [units] * (rearmost + 1)
    return due


def pieces_of(problem: Problem, strands: list[list[int]], done: Ints, last_crane: int) -> Iterator[Piece]:
    for strand, column in zip(strands, done.T.tolist(), strict=False):
        begin = 0
        for task in strand:
            end = begin + problem.units[task]
            for k in problem.cranes[last_crane:]:
                if (units := min(end, column[k]) - max(begin, column[k + 1])) > 0:
                    yield Piece(task, k, units)
            begin = end
