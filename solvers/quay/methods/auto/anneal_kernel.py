"""Compiled simulated annealing over the cranes' work lists, for any direction and any ties between tasks."""

import math
from typing import NamedTuple

from solvers.core.running.compiled import Ints, draw, kernel, step
from solvers.quay.methods.auto.timing_kernel import (
    NEVER,
    PATIENCE,
    TASK,
    UNITS,
    Call,
    Clock,
    Lists,
    Stage,
    cost_of,
    spent_by,
    time_alone,
    timed_cost,
)

_CHAIN_TRIES = 12


class Annealer(NamedTuple):
    current: Lists
    trial: Lists
    clock: Clock
    touched: Ints  # [crane] whether trial differs from current
    ends: Ints  # [crane] estimates while transfers are drawn
    transfers: Ints  # [link, 4] giver, taker, task, units
    random: Ints
    gaps: Ints  # [gap, 2] lists with no more than one row's makespan and energy are reported
    halt: Ints


@step
def _chance(state: Annealer) -> float:
    return (draw(state.random, 2**30) + 1) / 2**30


@step
def _remove(lists: Lists, k: int, turn: int) -> None:
    lists.length[k] -= 1
    for later in range(turn, lists.length[k]):
        for field in range(3):
            lists.piece[k, later, field] = lists.piece[k, later + 1, field]


@step
def _insert(lists: Lists, k: int, turn: int, task: int, units: int) -> None:
    for beside in range(max(0, turn - 1), min(turn + 1, lists.length[k])):
        if lists.piece[k, beside, TASK] == task:
            lists.piece[k, beside, UNITS] += units
            return
    for later in range(lists.length[k], turn, -1):
        for field in range(3):
            lists.piece[k, later, field] = lists.piece[k, later - 1, field]
    lists.piece[k, turn, TASK], lists.piece[k, turn, UNITS], lists.piece[k, turn, PATIENCE] = task, units, 0
    lists.length[k] += 1


@step
def _good_turn(call: Call, state: Annealer, k: int, task: int) -> int:
    """A turn with a short detour that keeps the bay's order; now and then any turn."""
    lists, bay = state.trial, call.bay[task]
    if draw(state.random, 32) == 0:
        return draw(state.random, lists.length[k] + 1)
    chosen, least, previous, noise = 0, NEVER, call.start[k], 16 << (2 * draw(state.random, 3))
    for turn in range(lists.length[k] + 1):
        following = call.bay[lists.piece[k, turn, TASK]] if turn < lists.length[k] else bay
        detour = abs(bay - previous)
        if turn < lists.length[k]:
            detour += abs(following - bay) - abs(following - previous)
        if call.upward:
            detour = 0 if (turn == 0 or previous <= bay) and bay <= following else 1000
        score = 16 * detour + draw(state.random, noise)
        if score < least:
            chosen, least = turn, score
        if turn < lists.length[k] and following == bay:
            if call.rank[lists.piece[k, turn, TASK]] > call.rank[task]:
                break
            least = NEVER
        previous = following
    return chosen


@step
def _draw_transfer(call: Call, state: Annealer, k: int, link: int) -> int:
    """Note a piece of crane k, or a part of it, to go to a neighbour or back to k. Returns the taker."""
    lists, ends, last = state.trial, state.ends, len(call.start) - 1
    taker = (
        min(max(k + 2 * draw(state.random, 2) - 1, 0), last) if draw(state.random, 16) else draw(state.random, last + 1)
    )
    edge = lists.edge[taker, 0 if taker > k else 1] if lists.length[taker] else call.start[taker]
    turn, nearest = 0, NEVER
    for _ in range(2):
        other = draw(state.random, lists.length[k])
        way = max(0, (edge - call.bay[lists.piece[k, other, TASK]]) * (taker - k))
        if way < nearest:
            turn, nearest = other, way
    task, units = lists.piece[k, turn, TASK], lists.piece[k, turn, UNITS]
    taker = min(max(taker, call.lowest[task]), call.highest[task])
    if units > 1 and draw(state.random, 4) and lists.length[taker] < 2 * len(call.bay):
        even = (ends[k] - ends[taker]) // (2 * call.unit[task, k])
        units = min(
            units, even if even > 0 and draw(state.random, 2) else 1 + draw(state.random, 1 + draw(state.random, units))
        )
    ends[k] -= units * call.unit[task, k]
    ends[taker] += units * call.unit[task, taker] + nearest * call.slowest[taker, taker]
    transfers = state.transfers
    transfers[link, 0], transfers[link, 1], transfers[link, 2], transfers[link, 3] = k, taker, task, units
    return taker


@step
def _draw_transfers(call: Call, state: Annealer, stage: Stage, limit: float) -> int:
    """How many transfers were noted. Chains are judged by the loads alone, which is far cheaper than making them."""
    for _ in range(_CHAIN_TRIES):
        k, least, energy = draw(state.random, len(call.start)), 1 + draw(state.random, 3), spent_by(state.trial)
        for crane in range(len(call.start)):
            state.ends[crane] = state.trial.alone[crane]
        for link in range(len(state.transfers)):
            if state.trial.length[k] == 0:
                break
            taker = _draw_transfer(call, state, k, link)
            task, units = state.transfers[link, 2], state.transfers[link, 3]
            energy += units * (call.energy[task, taker] - call.energy[task, k])
            if link + 1 >= least and cost_of(state.ends, energy, stage) <= limit + call.slowest[k, k]:
                return link + 1
            k = taker if state.ends[taker] > state.ends[k] else k  # the busier one passes something on
    return 0


@step
def _transfer(call: Call, state: Annealer, link: int) -> None:
    lists, transfers = state.trial, state.transfers
    k, taker, task = transfers[link, 0], transfers[link, 1], transfers[link, 2]
    for turn in range(lists.length[k]):
        if lists.piece[k, turn, TASK] == task and lists.length[taker] < lists.piece.shape[1]:
            units = min(transfers[link, 3], lists.piece[k, turn, UNITS])
            lists.piece[k, turn, UNITS] -= units
            if lists.piece[k, turn, UNITS] == 0:
                _remove(lists, k, turn)
            _insert(lists, taker, _good_turn(call, state, taker, task), task, units)
            state.touched[k] = state.touched[taker] = 1
            return


@step
def _reverse(lists: Lists, k: int, begin: int, end: int) -> None:
    for offset in range((end - begin) // 2):
        for field in range(3):
            one, other = lists.piece[k, begin + offset, field], lists.piece[k, end - 1 - offset, field]
            lists.piece[k, begin + offset, field], lists.piece[k, end - 1 - offset, field] = other, one


@step
def _cut(call: Call, state: Annealer, k: int) -> int:
    """A random point in a list, most often where the bay changes."""
    lists, turn = state.trial, draw(state.random, state.trial.length[k] + 1)
    if draw(state.random, 4):
        way = 2 * draw(state.random, 2) - 1
        while 0 < turn < lists.length[k]:
            if call.bay[lists.piece[k, turn - 1, TASK]] != call.bay[lists.piece[k, turn, TASK]]:
                break
            turn += way
    return turn


@step
def _reorder(call: Call, state: Annealer, k: int) -> None:
    """Swap two stretches of a crane's list, or take the bays of one stretch the other way round."""
    lists, one, other = state.trial, _cut(call, state, k), _cut(call, state, k)
    begin, end = (min(one, other), max(one, other)) if draw(state.random, 4) else (0, lists.length[k])
    middle, first = _cut(call, state, k), begin
    if begin < middle < end:
        _reverse(lists, k, begin, middle)
        _reverse(lists, k, middle, end)
    else:
        for turn in range(begin + 1, end + 1):
            if turn == end or call.bay[lists.piece[k, turn, TASK]] != call.bay[lists.piece[k, first, TASK]]:
                _reverse(lists, k, first, turn)
                first = turn
    _reverse(lists, k, begin, end)
    state.touched[k] = 1


@step
def _change(call: Call, state: Annealer, stage: Stage, limit: float) -> None:
    lists, k, kind = state.trial, draw(state.random, len(call.start)), draw(state.random, 100)
    if kind < 50:
        for link in range(_draw_transfers(call, state, stage, limit)):
            _transfer(call, state, link)
    elif lists.length[k] == 0:
        return
    elif kind < 56:
        patience = int(call.typical * 8 * _chance(state) ** 2) * draw(state.random, 2)
        lists.piece[k, draw(state.random, lists.length[k]), PATIENCE], state.touched[k] = patience, 1
    elif kind < 75 or call.upward:
        turn = draw(state.random, lists.length[k])
        task, units = lists.piece[k, turn, TASK], lists.piece[k, turn, UNITS]
        _remove(lists, k, turn)
        _insert(lists, k, _good_turn(call, state, k, task), task, units)
        state.touched[k] = 1
    else:
        for crane in range(k, min(k + (2 if kind < 80 else 1), len(call.start))):
            _reorder(call, state, crane)


@step
def _copy_touched(state: Annealer, source: Lists, target: Lists) -> None:
    for k in range(len(state.touched)):
        if state.touched[k]:
            state.touched[k], target.length[k], target.alone[k] = 0, source.length[k], source.alone[k]
            target.edge[k, 0], target.edge[k, 1] = source.edge[k, 0], source.edge[k, 1]
            target.spent[k] = source.spent[k]
            for turn in range(source.length[k]):
                for field in range(3):
                    target.piece[k, turn, field] = source.piece[k, turn, field]


@kernel
def anneal(call: Call, state: Annealer, stage: Stage) -> bool:
    """True as soon as the current lists lie in a gap; `clock.order` then holds their order."""
    for k in range(len(call.start)):
        state.touched[k] = 1
    _copy_touched(state, state.current, state.trial)
    cost = math.inf
    for number in range(stage.steps):
        if number % 8 == 0 and state.halt[0]:
            break
        limit, changed = cost - stage.temperature * math.log(_chance(state)), False
        if number:
            _change(call, state, stage, limit)
        for k in range(len(call.start)):
            if state.touched[k] or number == 0:
                time_alone(call, state.trial, k)
                changed, state.touched[k] = True, 1
        trial_cost, makespan, energy = math.inf, NEVER, NEVER
        if changed and cost_of(state.trial.alone, spent_by(state.trial), stage) <= limit:
            trial_cost, makespan, energy = timed_cost(call, state.trial, state.clock, stage, limit)
        if makespan == NEVER:
            _copy_touched(state, state.current, state.trial)
            continue
        _copy_touched(state, state.trial, state.current)
        cost = trial_cost
        for gap in range(len(state.gaps)):
            if makespan <= state.gaps[gap, 0] and energy <= state.gaps[gap, 1]:
                return True
    return False
