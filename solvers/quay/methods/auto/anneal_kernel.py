"""Compiled simulated annealing over the cranes' work lists, for any direction and any ties between tasks."""

import math
from typing import NamedTuple

from solvers.core.running.compiled import Ints, draw, kernel, step
from solvers.quay.methods.auto.timing_kernel import (
    NEVER,
    Call,
    Stage,
    Timing,
    WorkLists,
    cost_of,
    time_unhindered,
    timed_cost,
    total_energy,
)
from solvers.quay.methods.gaps import Gaps

_CHAIN_TRIES = 12


class Transfers(NamedTuple):
    """A chain of pieces that pass from crane to crane. Each array is by link."""

    giver: Ints
    taker: Ints
    task: Ints
    units: Ints


class Annealer(NamedTuple):
    """The state of one search, which lasts from stage to stage."""

    current: WorkLists
    trial: WorkLists
    timing: Timing
    touched: Ints  # [crane] whether trial differs from current
    ends: Ints  # [crane] estimates while transfers are drawn
    transfers: Transfers
    random: Ints
    gaps: Gaps  # lists that lie in a gap are reported
    halt: Ints


@step
def _chance(state: Annealer) -> float:
    return (draw(state.random, 2**30) + 1) / 2**30


@step
def _copy_piece(source: WorkLists, target: WorkLists, k: int, source_turn: int, target_turn: int) -> None:
    target.task[k, target_turn] = source.task[k, source_turn]
    target.units[k, target_turn] = source.units[k, source_turn]
    target.deferral[k, target_turn] = source.deferral[k, source_turn]


@step
def _remove(lists: WorkLists, k: int, turn: int) -> None:
    lists.length[k] -= 1
    for later in range(turn, lists.length[k]):
        _copy_piece(lists, lists, k, later + 1, later)


@step
def _insert(lists: WorkLists, k: int, turn: int, task: int, units: int) -> None:
    for beside in range(max(0, turn - 1), min(turn + 1, lists.length[k])):
        if lists.task[k, beside] == task:
            lists.units[k, beside] += units
            return
    for later in range(lists.length[k], turn, -1):
        _copy_piece(lists, lists, k, later - 1, later)
    lists.task[k, turn] = task
    lists.units[k, turn] = units
    lists.deferral[k, turn] = 0
    lists.length[k] += 1


@step
def _good_turn(call: Call, state: Annealer, k: int, task: int) -> int:
    """A turn with a short detour that keeps the bay's order; now and then any turn."""
    lists = state.trial
    bay = call.bay[task]
    if draw(state.random, 32) == 0:
        return draw(state.random, lists.length[k] + 1)
    chosen = 0
    least = NEVER
    previous = call.start[k]
    noise = 16 << (2 * draw(state.random, 3))
    for turn in range(lists.length[k] + 1):
        following = call.bay[lists.task[k, turn]] if turn < lists.length[k] else bay
        detour = abs(bay - previous)
        if turn < lists.length[k]:
            detour += abs(following - bay) - abs(following - previous)
        if call.upward:
            detour = 0 if (turn == 0 or previous <= bay) and bay <= following else 1000
        score = 16 * detour + draw(state.random, noise)
        if score < least:
            chosen, least = turn, score
        if turn < lists.length[k] and following == bay:
            if call.rank[lists.task[k, turn]] > call.rank[task]:
                break
            least = NEVER
        previous = following
    return chosen


@step
def _draw_transfer(call: Call, state: Annealer, k: int, link: int) -> int:
    """Note a piece of crane k, or a part of it, to go to a neighbour or back to k. Returns the taker."""
    lists = state.trial
    ends = state.ends
    last = len(call.start) - 1
    if draw(state.random, 16):
        taker = min(max(k + 2 * draw(state.random, 2) - 1, 0), last)
    else:
        taker = draw(state.random, last + 1)
    edge = call.start[taker]
    if lists.length[taker]:
        edge = lists.lowest_bay[taker] if taker > k else lists.highest_bay[taker]
    turn, nearest = 0, NEVER
    for _ in range(2):
        candidate = draw(state.random, lists.length[k])
        way = max(0, (edge - call.bay[lists.task[k, candidate]]) * (taker - k))
        if way < nearest:
            turn, nearest = candidate, way
    task, units = lists.task[k, turn], lists.units[k, turn]
    taker = min(max(taker, call.lowest[task]), call.highest[task])
    if units > 1 and draw(state.random, 4) and lists.length[taker] < 2 * len(call.bay):
        even = (ends[k] - ends[taker]) // (2 * call.unit[task, k])
        if even > 0 and draw(state.random, 2):
            units = min(units, even)
        else:
            units = min(units, 1 + draw(state.random, 1 + draw(state.random, units)))
    ends[k] -= units * call.unit[task, k]
    ends[taker] += units * call.unit[task, taker] + nearest * call.slowest[taker, taker]
    transfers = state.transfers
    transfers.giver[link], transfers.taker[link] = k, taker
    transfers.task[link], transfers.units[link] = task, units
    return taker


@step
def _draw_transfers(call: Call, state: Annealer, stage: Stage, limit: float) -> int:
    """How many transfers were noted. Chains are judged by the loads alone, which is far cheaper than making them."""
    for _ in range(_CHAIN_TRIES):
        k = draw(state.random, len(call.start))
        least = 1 + draw(state.random, 3)
        energy = total_energy(state.trial)
        for crane in range(len(call.start)):
            state.ends[crane] = state.trial.unhindered_end[crane]
        for link in range(len(state.transfers.task)):
            if state.trial.length[k] == 0:
                break
            taker = _draw_transfer(call, state, k, link)
            task, units = state.transfers.task[link], state.transfers.units[link]
            energy += units * (call.energy[task, taker] - call.energy[task, k])
            if link + 1 >= least and cost_of(state.ends, energy, stage) <= limit + call.slowest[k, k]:
                return link + 1
            k = taker if state.ends[taker] > state.ends[k] else k  # the busier crane passes something on
    return 0


@step
def _transfer(call: Call, state: Annealer, link: int) -> None:
    lists = state.trial
    transfers = state.transfers
    k = transfers.giver[link]
    taker = transfers.taker[link]
    task = transfers.task[link]
    for turn in range(lists.length[k]):
        if lists.task[k, turn] == task and lists.length[taker] < lists.task.shape[1]:
            units = min(transfers.units[link], lists.units[k, turn])
            lists.units[k, turn] -= units
            if lists.units[k, turn] == 0:
                _remove(lists, k, turn)
            _insert(lists, taker, _good_turn(call, state, taker, task), task, units)
            state.touched[k] = state.touched[taker] = 1
            return


@step
def _reverse(lists: WorkLists, k: int, begin: int, end: int) -> None:
    for offset in range((end - begin) // 2):
        low, high = begin + offset, end - 1 - offset
        lists.task[k, low], lists.task[k, high] = lists.task[k, high], lists.task[k, low]
        lists.units[k, low], lists.units[k, high] = lists.units[k, high], lists.units[k, low]
        lists.deferral[k, low], lists.deferral[k, high] = lists.deferral[k, high], lists.deferral[k, low]


@step
def _cut(call: Call, state: Annealer, k: int) -> int:
    """A random point in a list, most often where the bay changes."""
    lists = state.trial
    turn = draw(state.random, state.trial.length[k] + 1)
    if draw(state.random, 4):
        way = 2 * draw(state.random, 2) - 1
        while 0 < turn < lists.length[k]:
            if call.bay[lists.task[k, turn - 1]] != call.bay[lists.task[k, turn]]:
                break
            turn += way
    return turn


@step
def _reorder(call: Call, state: Annealer, k: int) -> None:
    """Swap two stretches of a crane's list, or take the bays of one stretch the other way round."""
    lists = state.trial
    first_cut = _cut(call, state, k)
    second_cut = _cut(call, state, k)
    begin, end = (
        (min(first_cut, second_cut), max(first_cut, second_cut)) if draw(state.random, 4) else (0, lists.length[k])
    )
    middle = _cut(call, state, k)
    first = begin
    if begin < middle < end:
        _reverse(lists, k, begin, middle)
        _reverse(lists, k, middle, end)
    else:
        for turn in range(begin + 1, end + 1):
            if turn == end or call.bay[lists.task[k, turn]] != call.bay[lists.task[k, first]]:
                _reverse(lists, k, first, turn)
                first = turn
    _reverse(lists, k, begin, end)
    state.touched[k] = 1


@step
def _change(call: Call, state: Annealer, stage: Stage, limit: float) -> None:
    lists = state.trial
    k = draw(state.random, len(call.start))
    kind = draw(state.random, 100)
    if kind < 50:
        for link in range(_draw_transfers(call, state, stage, limit)):
            _transfer(call, state, link)
    elif lists.length[k] == 0:
        return
    elif kind < 56:
        deferral = int(call.typical * 8 * _chance(state) ** 2) * draw(state.random, 2)
        lists.deferral[k, draw(state.random, lists.length[k])] = deferral
        state.touched[k] = 1
    elif kind < 75 or call.upward:
        turn = draw(state.random, lists.length[k])
        task, units = lists.task[k, turn], lists.units[k, turn]
        _remove(lists, k, turn)
        _insert(lists, k, _good_turn(call, state, k, task), task, units)
        state.touched[k] = 1
    else:
        for crane in range(k, min(k + (2 if kind < 80 else 1), len(call.start))):
            _reorder(call, state, crane)


@step
def _copy_touched(state: Annealer, source: WorkLists, target: WorkLists) -> None:
    for k in range(len(state.touched)):
        if state.touched[k]:
            state.touched[k] = 0
            target.length[k] = source.length[k]
            target.unhindered_end[k] = source.unhindered_end[k]
            target.lowest_bay[k], target.highest_bay[k] = source.lowest_bay[k], source.highest_bay[k]
            target.energy[k] = source.energy[k]
            for turn in range(source.length[k]):
                _copy_piece(source, target, k, turn, turn)


@kernel
def anneal(call: Call, state: Annealer, stage: Stage) -> bool:
    """True as soon as the current lists lie in a gap; `timing.order` then holds their order."""
    for k in range(len(call.start)):
        state.touched[k] = 1
    _copy_touched(state, state.current, state.trial)
    cost = math.inf
    for number in range(stage.steps):
        if number % 8 == 0 and state.halt[0]:
            break
        limit = cost - stage.temperature * math.log(_chance(state))
        changed = False
        if number:
            _change(call, state, stage, limit)
        for k in range(len(call.start)):
            if state.touched[k] or number == 0:
                time_unhindered(call, state.trial, k)
                changed = True
                state.touched[k] = 1
        trial_cost = math.inf
        makespan = energy = NEVER
        if changed and cost_of(state.trial.unhindered_end, total_energy(state.trial), stage) <= limit:
            trial_cost, makespan, energy = timed_cost(call, state.trial, state.timing, stage, limit)
        if makespan == NEVER:
            _copy_touched(state, state.current, state.trial)
            continue
        _copy_touched(state, state.trial, state.current)
        cost = trial_cost
        for gap in range(len(state.gaps.makespan)):
            if makespan <= state.gaps.makespan[gap] and energy <= state.gaps.energy[gap]:
                return True
    return False
