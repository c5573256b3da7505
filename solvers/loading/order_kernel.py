"""Compiled searches over assignment orders: the decoder's step, the paper's tree, and annealing.

A *state* is one row of numbers, so that it can be saved and restored cheaply. It holds a heap of the times at which
AGVs pass the common point, the loaded AGVs that wait out of turn, and when each ASC and quay crane is free.
"""

import math
from typing import NamedTuple

from solvers.core.compiled import Ints, copy_row, draw, kernel, step

EXHAUSTED, IMPROVED, PAUSED = 0, 1, 2
FREE, WAITING, HEAP = 0, 1, 2  # columns: two counts, and then the heap
SPACING = 8  # positions between the saved states of an annealer


class Terminal(NamedTuple):
    asc: Ints
    crane: Ints
    from_point: Ints
    asc_time: Ints
    drive_time: Ints
    qc_time: Ints
    to_point: Ints
    fetch_from: Ints
    tail: Ints
    first: Ints  # [crane] its first job; one more entry ends the last crane's
    by_tail: Ints
    by_asc_tail: Ints  # with the drive
    by_agv_tail: Ints  # with the whole way from the common point
    shortest_loop: int
    # Where a state's parts begin.
    queue: int  # pairs of job and arrival
    asc_free: int
    next_job: int
    crane_free: int


@step
def _push(state: Ints, time: int) -> None:
    slot = state[FREE]
    state[FREE] += 1
    while slot and state[HEAP + (slot - 1) // 2] > time:
        state[HEAP + slot] = state[HEAP + (slot - 1) // 2]
        slot = (slot - 1) // 2
    state[HEAP + slot] = time


@step
def _pop(state: Ints) -> int:
    state[FREE] -= 1
    count, slot, earliest = state[FREE], 0, state[HEAP]
    last = state[HEAP + count]
    while 2 * slot + 1 < count:
        child = 2 * slot + 1
        child += child + 1 < count and state[HEAP + child + 1] < state[HEAP + child]
        if state[HEAP + child] >= last:
            break
        state[HEAP + slot], slot = state[HEAP + child], child
    state[HEAP + slot] = last
    return earliest


@step
def _unqueue(terminal: Terminal, state: Ints, job: int) -> int:
    """The job's arrival, or −1 if it is not waiting."""
    last = terminal.queue + 2 * (state[WAITING] - 1)
    for slot in range(terminal.queue, last + 1, 2):
        if state[slot] == job:
            arrival = state[slot + 1]
            state[slot], state[slot + 1] = state[last], state[last + 1]
            state[WAITING] -= 1
            return arrival
    return -1


@step
def _assign(terminal: Terminal, state: Ints, job: int) -> bool:
    """False if no AGV will ever be free again (Definition 4.1)."""
    asc, q = terminal.asc_free + terminal.asc[job], terminal.crane[job]
    state[asc] = max(
        (state[asc] or terminal.fetch_from[job]) + terminal.asc_time[job], _pop(state) + terminal.from_point[job]
    )
    arrival = state[asc] + terminal.drive_time[job]
    if state[terminal.next_job + q] != job:
        slot = terminal.queue + 2 * state[WAITING]
        state[slot], state[slot + 1] = job, arrival
        state[WAITING] += 1
        return state[FREE] > 0
    while arrival >= 0:
        lift = max(arrival, state[terminal.crane_free + q])
        state[terminal.crane_free + q] = lift + terminal.qc_time[job]
        _push(state, lift + terminal.to_point[job])
        job = state[terminal.next_job + q] = job + 1
        arrival = _unqueue(terminal, state, job) if job < terminal.first[q + 1] else -1
    return True


@step
def _finish(terminal: Terminal, state: Ints, q: int) -> int:
    """When a quay crane ends if it never waits again."""
    job = state[terminal.next_job + q]
    return state[terminal.crane_free + q] + (terminal.tail[job] if job < terminal.first[q + 1] else 0)


@step
def _quay_crane_bound(terminal: Terminal, state: Ints) -> int:
    """(1). Once every job is assigned it is the makespan."""
    bound = 0
    for q in range(len(terminal.first) - 1):
        bound = max(bound, _finish(terminal, state, q))
    return bound


class Judge(NamedTuple):
    """Room for judging a node, and the best complete order that any has led to."""

    scratch: Ints
    best: Ints  # [1] its makespan; a caller may lower it
    best_order: Ints
    halt: Ints


@step
def _asc_bound(terminal: Terminal, state: Ints, assigned: Ints, scratch: Ints) -> int:
    """(3)."""
    bound = 0
    copy_row(state, scratch)
    for job in terminal.by_asc_tail:
        if not assigned[job]:
            scratch[terminal.asc_free + terminal.asc[job]] += terminal.asc_time[job]
            bound = max(
                bound, scratch[terminal.asc_free + terminal.asc[job]] + terminal.drive_time[job] + terminal.tail[job]
            )
    return bound


@step
def _agv_bound(terminal: Terminal, state: Ints, assigned: Ints, scratch: Ints) -> int:
    """(9). A waiting AGV is free once its crane could have had, from their ASCs, all the jobs before its own."""
    bound, soonest = 0, state[HEAP]
    copy_row(state, scratch)
    for slot in range(terminal.queue, terminal.queue + 2 * state[WAITING], 2):
        job, q = state[slot], terminal.crane[state[slot]]
        lift = state[terminal.crane_free + q]
        for before in range(state[terminal.next_job + q], job):
            if not assigned[before]:
                fetched = state[terminal.asc_free + terminal.asc[before]] + terminal.asc_time[before]
                lift = max(lift, max(fetched, soonest + terminal.from_point[before]) + terminal.drive_time[before])
            lift += terminal.qc_time[before]
        lift = max(lift, state[slot + 1])
        bound = max(bound, lift + terminal.tail[job])
        _push(scratch, lift + terminal.to_point[job])
    for job in terminal.by_agv_tail:
        if not assigned[job]:
            dispatch = _pop(scratch)
            bound = max(bound, dispatch + terminal.from_point[job] + terminal.drive_time[job] + terminal.tail[job])
            _push(scratch, dispatch + terminal.shortest_loop)
    return bound


@step
def _bound(terminal: Terminal, state: Ints, assigned: Ints, scratch: Ints, enough: int) -> int:
    """The three bounds by rising cost, until one reaches `enough`."""
    bound = _quay_crane_bound(terminal, state)
    if bound < enough:
        bound = max(bound, _asc_bound(terminal, state, assigned, scratch))
    if bound < enough:
        bound = max(bound, _agv_bound(terminal, state, assigned, scratch))
    return bound


@step
def _complete(terminal: Terminal, state: Ints, assigned: Ints, order: Ints, judge: Judge) -> int:
    """The makespan with the other jobs by longest tail, which cannot deadlock (Theorem 5.2)."""
    copy_row(state, judge.scratch)
    for job in terminal.by_tail:
        if not assigned[job]:
            _assign(terminal, judge.scratch, job)
    makespan = _quay_crane_bound(terminal, judge.scratch)
    if makespan < judge.best[0]:
        judge.best[0], position = makespan, len(order)
        copy_row(order, judge.best_order)
        for job in terminal.by_tail:
            if not assigned[job]:
                judge.best_order[position] = job
                position += 1
    return makespan


class Tree(NamedTuple):
    states: Ints  # [depth]
    order: Ints
    assigned: Ints  # [job]
    tried: Ints  # [depth] how far along `by_tail`
    depth: Ints  # [1]
    nodes_left: Ints  # [1]
    least_fathomed: Ints  # [1] the smallest bound of a node that was given up


@kernel
def branch(terminal: Terminal, tree: Tree, judge: Judge, tolerance: float) -> int:
    """Depth first from where it last returned, giving up nodes whose bound is within `tolerance` of the best."""
    while tree.depth[0] >= 0:
        depth = tree.depth[0]
        if judge.halt[0] or tree.nodes_left[0] == 0:
            return PAUSED
        if tree.tried[depth] == len(tree.order):
            tree.tried[depth], tree.depth[0] = 0, depth - 1
            if depth:
                tree.assigned[tree.order[depth - 1]] = 0
            continue
        job, state = terminal.by_tail[tree.tried[depth]], tree.states[depth + 1]
        tree.tried[depth] += 1
        if tree.assigned[job]:
            continue
        copy_row(tree.states[depth], state)
        if not _assign(terminal, state, job):
            continue
        tree.order[depth], tree.assigned[job], before = job, 1, judge.best[0]
        tree.nodes_left[0] -= 1
        enough = before - int(before * tolerance)
        bound = _bound(terminal, state, tree.assigned, judge.scratch, enough)
        if bound < enough and bound < _complete(terminal, state, tree.assigned, tree.order[: depth + 1], judge):
            tree.depth[0] = depth + 1
        else:
            tree.least_fathomed[0], tree.assigned[job] = min(tree.least_fathomed[0], bound), 0
        if judge.best[0] < before:
            return IMPROVED
    return EXHAUSTED


@kernel
def rate_children(terminal: Terminal, state: Ints, order: Ints, assigned: Ints, judge: Judge, children: Ints) -> int:
    """A row of bound, makespan, job and state for each child worth keeping. The last entry of `order` is room."""
    count, tried = 0, 0
    for job in terminal.by_tail:
        if tried == len(children):
            break
        if assigned[job]:
            continue
        child, tried = children[count], tried + 1
        copy_row(state, child[3:])
        if _assign(terminal, child[3:], job):
            order[-1], assigned[job], child[2] = job, 1, job
            child[0] = _bound(terminal, child[3:], assigned, judge.scratch, judge.best[0])
            if child[0] < judge.best[0]:
                child[1] = _complete(terminal, child[3:], assigned, order, judge)
                count += 1
            assigned[job] = 0
    return count


class Annealer(NamedTuple):
    order: Ints
    saved: Ints  # [position // SPACING] the state before that position
    trial: Ints
    scratch: Ints
    random: Ints
    halt: Ints


class Stage(NamedTuple):
    """Positions from `first` to `last` are shuffled, and judged by the state at `horizon`."""

    first: int  # a multiple of SPACING, with its state saved
    last: int
    horizon: int
    aim: int  # the makespan costs beyond this
    late: float  # the weight of each quay crane's own end beyond the aim
    target: int  # the makespan to report, if the horizon is the end
    temperature: float
    steps: int


@step
def _cost(terminal: Terminal, state: Ints, stage: Stage) -> float:
    """It never falls as jobs are added, so a trial can be given up on the way."""
    latest, late, total, aim = 0, 0, 0, stage.aim
    for q in range(len(terminal.first) - 1):
        finish = _finish(terminal, state, q)
        latest, late, total = max(latest, finish), late + max(0, finish - aim), total + finish
    return 0.5 * max(0, latest - aim) + stage.late * late + 0.02 * total


@step
def _fleet_time(terminal: Terminal, state: Ints) -> float:
    """The mean time at which the AGVs are done with what they have."""
    total = 0
    for slot in range(state[FREE]):
        total += state[HEAP + slot]
    for slot in range(terminal.queue, terminal.queue + 2 * state[WAITING], 2):
        job = state[slot]
        turn = _finish(terminal, state, terminal.crane[job]) - terminal.tail[job]
        total += max(state[slot + 1], turn) + terminal.to_point[job]
    return total / (state[FREE] + state[WAITING])


@step
def _replay(terminal: Terminal, annealer: Annealer, stage: Stage, changed: int, limit: float) -> float:
    """Decodes from the last saved state before the change, into `trial` and `scratch`."""
    state, begin = annealer.scratch, changed - changed % SPACING
    copy_row(annealer.saved[begin // SPACING], state)
    for position in range(begin, stage.horizon):
        if position % SPACING == 0 and position > begin:
            if _cost(terminal, state, stage) > limit:
                return math.inf
            copy_row(state, annealer.trial[position // SPACING])
        if not _assign(terminal, state, annealer.order[position]):
            return math.inf
    # Short of the end, AGVs that are free early stand for the delays that have yet to show.
    return _cost(terminal, state, stage) + (
        0.2 * _fleet_time(terminal, state) if stage.horizon < len(annealer.order) else 0
    )


@step
def _shift(order: Ints, source: int, target: int) -> None:
    job, way = order[source], 1 if target > source else -1
    for position in range(source, target, way):
        order[position] = order[position + way]
    order[target] = job


@kernel
def anneal(terminal: Terminal, annealer: Annealer, stage: Stage) -> int:
    """Returns the makespan as soon as the order meets the target, and else −1."""
    order, cost = annealer.order, math.inf
    reach = 2 * (terminal.queue - HEAP) + 4  # a job seldom gains by passing more than two rounds of the fleet
    for number in range(stage.steps):
        if number % 64 == 0 and annealer.halt[0]:
            break
        one = other = stage.first
        if number:
            one = stage.first + draw(annealer.random, stage.last - stage.first)
            other = one + (1 + draw(annealer.random, 1 + draw(annealer.random, reach))) * (
                2 * draw(annealer.random, 2) - 1
            )
            if not stage.first <= other < stage.last:
                continue
        swap = draw(annealer.random, 4) == 0
        if swap:
            order[one], order[other] = order[other], order[one]
        else:
            _shift(order, one, other)
        limit = cost - stage.temperature * math.log((draw(annealer.random, 2**30) + 1) / 2**30)
        trial = _replay(terminal, annealer, stage, min(one, other), limit)
        if trial <= limit and trial < math.inf:
            cost = trial
            for index in range(min(one, other) // SPACING + 1, (stage.horizon - 1) // SPACING + 1):
                copy_row(annealer.trial[index], annealer.saved[index])
            if stage.horizon == len(order) and _quay_crane_bound(terminal, annealer.scratch) <= stage.target:
                return _quay_crane_bound(terminal, annealer.scratch)
        elif swap:
            order[one], order[other] = order[other], order[one]
        else:
            _shift(order, other, one)
    return -1
