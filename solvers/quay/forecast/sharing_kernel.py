"""A quick replan: each crane gets a stretch of the work that is left, and all sweep the same way.

The stretches are cut so that the cranes should end together, and cut again by the ends that they then get.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.running.compiled import Floats, Ints, copy_row, part, step
from solvers.quay.forecast.state_kernel import NONE, Call, Luck, State, Steps, add_step, working_clock

_BISECTIONS = 14


class Shares(NamedTuple):
    """Work is measured in seconds of the mean crane. Only bays with tasks are numbered."""

    weight: Floats  # [task] of a lift
    slowness: Floats  # [crane] its seconds for one of those, as planned
    first_task: Ints  # [bay], and one more
    below: Floats  # [bay] the work that is left in all bays below it, and one more
    share: Floats  # [crane]
    best: Floats  # [crane]
    ends: Floats  # [crane] when it would end that share, on its working clock
    cuts: Floats  # [crane] the shares of those below it, and one more
    at: Ints  # [crane] the bay whose work it takes next
    owed: Floats  # [crane] how much of that
    next_task: Ints  # [bay]
    next_lift: Ints  # [task]


@step
def _stays_with_crane(call: Call, state: State, task: int) -> bool:
    return not call.split and state.holder[task] != NONE


@part
def count_work(call: Call, state: State, shares: Shares) -> None:
    """Add up what is left to share."""
    for bay in range(len(shares.next_task)):
        shares.below[bay + 1] = shares.below[bay]
        for task in range(shares.first_task[bay], shares.first_task[bay + 1]):
            if not _stays_with_crane(call, state, task):
                shares.below[bay + 1] += shares.weight[task] * (call.first_lift[task + 1] - state.next_lift[task])


@step
def _share_until(call: Call, luck: Luck, shares: Shares, k: int, time: float) -> float:
    spare = working_clock(call.closed[k], min(time, call.leaves[k])) - shares.ends[k]
    return max(0.0, shares.share[k] + spare / (luck.factor[k] * shares.slowness[k]))


@part
def level(call: Call, luck: Luck, shares: Shares, ends: Floats, low: float, high: float) -> None:
    """Move work from the cranes that end late to those that end early. They will end between `low` and `high`."""
    cranes, work = len(ends), shares.below[-1]
    for k in range(cranes):
        shares.ends[k] = working_clock(call.closed[k], ends[k])
    for _ in range(_BISECTIONS):
        middle, total = (low + high) / 2, 0.0
        for k in range(cranes):
            total += _share_until(call, luck, shares, k, middle)
        low, high = (middle, high) if total < work else (low, middle)
    total = 0.0
    for k in range(cranes):
        shares.share[k] = _share_until(call, luck, shares, k, high) + 1e-9
        total += shares.share[k]
    for k in range(cranes):
        shares.share[k] *= work / total


@step
def _go_to_work(shares: Shares, k: int, bay: int, sign: int) -> None:
    """To the first bay from this one on that lies in the crane's stretch, or past the ship's end."""
    while 0 <= bay < len(shares.next_task):
        low, high = max(shares.cuts[k], shares.below[bay]), min(shares.cuts[k + 1], shares.below[bay + 1])
        if low < high:
            comes_last = low == shares.below[bay] if sign > 0 else high == shares.below[bay + 1]
            shares.owed[k] = np.inf if comes_last else high - low
            break
        bay += sign
    shares.at[k] = bay


@step
def _add_piece(call: Call, shares: Shares, pieces: Steps, task: int, k: int, lifts: int) -> None:
    first = shares.next_lift[task]
    shares.next_lift[task] += lifts
    add_step(pieces, task, k, call.bay[task] - k * call.spacing, first, first + lifts, call.each[task, k])


@step
def _take_bay(call: Call, shares: Shares, pieces: Steps, k: int) -> bool:
    """The crane's part of its bay. False if it has to stop at a task that waits for another."""
    bay = shares.at[k]
    for task in range(shares.next_task[bay], shares.first_task[bay + 1]):
        shares.next_task[bay] = task
        left = call.first_lift[task + 1] - shares.next_lift[task]
        if not left:
            continue
        lifts = int(min(left, shares.owed[k] / shares.weight[task] + 0.5))
        if not call.split:
            lifts = left if 2 * lifts > left else 0
        if lifts <= 0:
            break
        for tie in range(call.first_tie[task], call.first_apart[task]):
            if shares.next_lift[call.ties[tie]] < call.first_lift[call.ties[tie] + 1]:
                return False
        _add_piece(call, shares, pieces, task, min(max(k, call.lowest[task]), call.highest[task]), lifts)
        shares.owed[k] -= lifts * shares.weight[task]
        if lifts < left:
            break
    return True


@part
def sweep(call: Call, state: State, shares: Shares, sign: int, pieces: Steps) -> bool:
    """Order the shares upward (1) or downward (−1), the crane in front first. False if ties allow no such order."""
    cranes, bays = len(shares.share), len(shares.next_task)
    pieces.size[0] = 0
    copy_row(state.next_lift, shares.next_lift)
    for task in range(len(call.bay)):
        left = call.first_lift[task + 1] - state.next_lift[task]
        if left and _stays_with_crane(call, state, task):
            _add_piece(call, shares, pieces, task, state.holder[task], left)
    for bay in range(bays):
        shares.next_task[bay] = shares.first_task[bay]
    for k in range(cranes):
        shares.cuts[k + 1] = shares.cuts[k] + shares.share[k] if k < cranes - 1 else np.inf
        _go_to_work(shares, k, 0 if sign > 0 else bays - 1, sign)
    while True:
        before, limit = pieces.size[0], np.inf  # the place up to which the cranes in front have taken their work
        for turn in range(cranes):
            k = cranes - 1 - turn if sign > 0 else turn
            while 0 <= shares.at[k] < bays:
                place = sign * (call.bay[shares.first_task[shares.at[k]]] - k * call.spacing)
                if place > limit or not _take_bay(call, shares, pieces, k):
                    limit = min(limit, place)
                    break
                _go_to_work(shares, k, shares.at[k] + sign, sign)
        if limit == np.inf or pieces.size[0] == before:
            return limit == np.inf
