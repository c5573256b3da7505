"""The branch and bound of one decision (section 4): the crane that is free first takes each free task, or none."""

from typing import NamedTuple

from solvers.core.running.compiled import Floats, Ints, copy_row, kernel, mix, part, step
from solvers.yard.simulation.cranes.axis_kernel import (
    ABLE,
    ARRIVED,
    ASLEEP,
    AWAKE,
    COST,
    DEPTH,
    DUE,
    EXPECTED,
    EXTERNAL,
    FIRST,
    FREE_AT,
    GRIP,
    KINEMATICS,
    LAST,
    LEFT,
    LOADED,
    MODE,
    NEEDS,
    NEVER,
    NOW,
    RETIRED,
    SINCE,
    TRAIL,
    VEHICLES,
    Yard,
    crane_at,
)
from solvers.yard.simulation.cranes.cycle_kernel import advance, assign, between, penalty, release, soonest, work

OPEN, SPARE, USED, NODES = range(4)  # a tree's counts
_SHARED_DEPTH = 2  # threads part here
_GAIN = 1e-7


class Tree(NamedTuple):
    """Rows of `states` are nodes. Their last two fields are the bound and the free crane."""

    states: Floats
    keys: Floats  # a heap, with `heap`
    heap: Ints
    spare: Ints
    counts: Ints
    best: Floats  # the best leaf
    empty: Floats  # [task before, task] from the end of one to the lowering for the other
    room: Floats  # [4, task]
    by_due: Ints
    start: float
    search_depth: float
    share: int
    shares: int
    pruned: bool  # false enumerates every leaf


@step
def _has(bits: float, index: int) -> bool:
    return int(bits) >> index & 1 == 1


@step
def _insert(row: Floats, count: int, value: float) -> None:
    while count and row[count - 1] > value:
        row[count], count = row[count - 1], count - 1
    row[count] = value


@step
def _end_of(yard: Yard, state: Floats, own: int) -> float:
    """Of the crane's task, if nothing hinders it any more."""
    grip = int(state[own + GRIP])
    end = max(state[NOW], state[own + EXPECTED], release(yard, grip)) + work(yard, grip)
    if grip % 2 == 0:
        end = max(end + yard.tasks[grip // 2, LOADED], release(yard, grip + 1) + work(yard, grip + 1))
    return end


@step
def _queueing(yard: Yard, tree: Tree, left: int, cranes: int) -> float:
    """The second and third objective if the cranes were alike: shortest first, and earliest due first."""
    free, lengths, cost = tree.room[0], tree.room[1], 0.0
    tasks = 0
    for task in range(yard.cranes, len(yard.tasks)):
        if left >> task & 1:
            _insert(lengths, tasks, tree.room[2, task])
            tasks += 1
    total, place = 0.0, 0
    for task in tree.by_due:
        if left >> task & 1:
            total, end, before = total + lengths[place], NEVER, 0.0
            for used in range(min(cranes, place + 1)):
                before += free[used]
                end = min(end, (before + total) / (used + 1))
            cost, place = cost + yard.weights[2] * max(0.0, end - yard.tasks[task, DUE]) ** 2, place + 1
    tasks = 0
    for task in range(yard.cranes, len(yard.tasks)):
        if left >> task & 1 and yard.tasks[task, EXTERNAL]:
            _insert(lengths, tasks, tree.room[2, task])
            tasks += 1
    for place in range(tasks):
        end = free[0] + lengths[place]
        cost += yard.weights[1] * end
        for crane in range(1, cranes):
            free[crane - 1] = free[crane]
        _insert(free, cranes - 1, end)
    return cost


@step
def _bound(yard: Yard, tree: Tree, state: Floats) -> float:
    """Section 4.3: each free task is reached from the nearest place that a crane may come from."""
    cost, left, cranes, sources = state[COST], int(state[LEFT]), 0, int(state[LEFT])
    ends = tree.room[3]
    for crane in range(yard.cranes):
        own = crane_at(crane)
        ends[crane] = _end_of(yard, state, own) if state[own + GRIP] >= 0 else state[own + SINCE]
        if state[own + GRIP] >= 0:
            cost += yard.weights[0] * (ends[crane] - state[own + SINCE]) + penalty(
                yard, int(state[own + LAST]), ends[crane]
            )
        if state[own + MODE] != RETIRED:
            _insert(tree.room[0], cranes, ends[crane])
            cranes, sources = cranes + 1, sources | 1 << int(state[own + LAST])
    alone, tasks = 0.0, 0
    for task in range(yard.cranes, len(yard.tasks)):
        if left >> task & 1:
            empty, arrives = NEVER, NEVER
            for source in range(len(yard.tasks)):
                empty = min(empty, tree.empty[source, task]) if sources >> source & 1 else empty
            for crane in range(yard.cranes):
                own = crane_at(crane)
                if state[own + MODE] != RETIRED and _has(yard.tasks[task, ABLE], crane):
                    arrives = min(arrives, ends[crane] + tree.empty[int(state[own + LAST]), task])
            rest = work(yard, 2 * task) + yard.tasks[task, LOADED]
            end = max(
                max(arrives, release(yard, 2 * task)) + rest, release(yard, 2 * task + 1) + work(yard, 2 * task + 1)
            )
            tree.room[2, task], ends[task], alone, tasks = (
                empty + rest,
                empty,
                alone + penalty(yard, task, end),
                tasks + 1,
            )
            cost += yard.weights[0] * (empty + rest)
    if not tasks or cost == NEVER:
        return cost
    # Each place leads to one task only, so most of them add their least regret.
    count = 0
    for source in range(len(yard.tasks)):
        if sources >> source & 1:
            regret = NEVER
            for task in range(yard.cranes, len(yard.tasks)):
                regret = min(regret, tree.empty[source, task] - ends[task]) if left >> task & 1 else regret
            _insert(tree.room[1], count, regret)
            count += 1
    for place in range(tasks):
        cost += yard.weights[0] * tree.room[1, place]
    return cost + max(alone, _queueing(yard, tree, left, cranes))


@step
def _options(yard: Yard, tree: Tree, state: Floats) -> int:
    """The tasks that the free crane may take, as bits. Bit 0 stands for taking no more, and −1 for having to wait."""
    crane, left, others, options, arrived, needed = int(state[-1]), int(state[LEFT]), 0, 0, 0, False
    for other in range(yard.cranes):
        others |= int(other != crane and state[crane_at(other) + MODE] != RETIRED) << other
    for task in range(yard.cranes, len(yard.tasks)):
        if left >> task & 1:
            needed |= int(yard.tasks[task, ABLE]) & others == 0
            if _has(yard.tasks[task, ABLE], crane) and int(yard.tasks[task, NEEDS]) & left == 0:
                options, arrived = options | 1 << task, arrived | int(yard.tasks[task, ARRIVED]) << task
    if arrived and yard.detail < VEHICLES and state[NOW] == tree.start:
        options = arrived
    return options | int(not needed) or -1


@part
def _child(yard: Yard, tree: Tree, parent: Floats, task: int, state: Floats) -> None:
    """Task 0 retires the crane, and −1 lets it sleep until another has taken a task that it waits for."""
    copy_row(parent, state)
    crane, own = int(parent[-1]), crane_at(int(parent[-1]))
    state[DEPTH], state[TRAIL] = parent[DEPTH] + 1, mix(int(parent[TRAIL]) + 1, task + 2) >> 40 & 0xFFFFFF
    tree.counts[NODES] += 1
    if task > 0:
        for other in range(yard.cranes):
            if state[crane_at(other) + MODE] == ASLEEP:
                state[crane_at(other) + MODE] = AWAKE
        state[LEFT], state[own + FIRST] = (
            parent[LEFT] - (1 << task),
            task if parent[NOW] == tree.start else parent[own + FIRST],
        )
        assign(yard, state, crane, task)
    else:
        state[own + MODE] = RETIRED if task == 0 else ASLEEP
    state[-2] = _bound(yard, tree, state)  # before the costly forecast
    if state[-2] < tree.best[COST] - _GAIN or not tree.pruned:
        state[-1] = advance(yard, state, NEVER)
        state[-2] = state[COST] if not state[LEFT] else _bound(yard, tree, state) if state[-1] >= 0 else NEVER
        if not state[LEFT] and state[COST] < tree.best[COST] - _GAIN:
            copy_row(state, tree.best)


@step
def _push(tree: Tree, node: int, key: float) -> None:
    slot = tree.counts[OPEN]
    tree.counts[OPEN] += 1
    while slot and tree.keys[(slot - 1) // 2] > key:
        tree.keys[slot], tree.heap[slot], slot = tree.keys[(slot - 1) // 2], tree.heap[(slot - 1) // 2], (slot - 1) // 2
    tree.keys[slot], tree.heap[slot] = key, node


@step
def _pop(tree: Tree) -> int:
    tree.counts[OPEN] -= 1
    count, slot, first = tree.counts[OPEN], 0, tree.heap[0]
    while 2 * slot + 1 < count:
        child = 2 * slot + 1
        child += child + 1 < count and tree.keys[child + 1] < tree.keys[child]
        if tree.keys[child] >= tree.keys[count]:
            break
        tree.keys[slot], tree.heap[slot], slot = tree.keys[child], tree.heap[child], child
    tree.keys[slot], tree.heap[slot] = tree.keys[count], tree.heap[count]
    return first


@kernel
def plant(yard: Yard, tree: Tree, root: Floats) -> None:
    """Makes the root, and the first upper bound by a beam of width 1."""
    states, count = tree.states, len(yard.tasks)
    copy_row(root, states[0])
    for task in range(yard.cranes, count):
        for source in range(count):
            shared = source != task and int(yard.tasks[source, ABLE]) & int(yard.tasks[task, ABLE]) != 0
            tree.empty[source, task] = between(yard, 2 * source + 1, 2 * task) if shared else NEVER
            if shared and source < yard.cranes and root[crane_at(source) + GRIP] < 0:
                tree.empty[source, task] = soonest(yard, root, source, 2 * task)[0] - max(
                    root[NOW], root[crane_at(source) + FREE_AT]
                )
    for crane in range(yard.cranes):
        own = crane_at(crane)
        states[0, own + SINCE] = root[NOW] if root[own + GRIP] >= 0 else max(root[NOW], root[own + FREE_AT])
        if yard.detail < KINEMATICS and root[own + GRIP] >= 0:
            # The simulation expects the crane with its acceleration, and so later than this forecast brings it.
            arrives = soonest(yard, root, crane, int(root[own + GRIP]))[0]
            states[0, own + EXPECTED] = min(root[own + EXPECTED], arrives)
        states[0, own + LAST], states[0, own + FIRST], states[0, own + MODE] = crane, 0, AWAKE
    states[0, COST], states[0, LEFT], tree.best[COST] = 0, (1 << count) - (1 << yard.cranes), NEVER
    states[0, -1], states[0, -2] = advance(yard, states[0], NEVER), 0
    tree.counts[OPEN], tree.counts[SPARE], tree.counts[USED], tree.counts[NODES] = 0, 0, 1, 0
    _push(tree, 0, 0.0)
    copy_row(states[0], states[1])
    while states[1, LEFT] and states[1, -2] < tree.best[COST] - _GAIN:
        options, states[2, -2] = _options(yard, tree, states[1]), NEVER
        for task in range(-1 if options < 0 else 0, 0 if options < 0 else count):
            if task < 0 or options >> task & 1:
                _child(yard, tree, states[1], task, states[3])
                if states[3, -2] <= states[2, -2]:
                    copy_row(states[3], states[2])
        copy_row(states[2], states[1])


@kernel
def search(yard: Yard, tree: Tree, nodes: int) -> bool:
    """Best first (6.3), for so many more nodes. True once it is exhausted. Short of memory it goes depth first."""
    counts, tasks, enough = tree.counts, len(yard.tasks) - yard.cranes, tree.counts[NODES] + nodes
    shift = yard.weights[1] * tree.start * yard.tasks[:, EXTERNAL].sum()
    while counts[OPEN] and counts[NODES] < enough:
        node = _pop(tree)
        parent = tree.states[node]
        options = _options(yard, tree, parent) if parent[-2] < tree.best[COST] - _GAIN or not tree.pruned else 0
        for task in range(-1 if options < 0 else 0, 0 if options < 0 else len(yard.tasks)):
            if task < 0 or options >> task & 1:
                child = tree.spare[counts[SPARE] - 1] if counts[SPARE] else counts[USED]
                state = tree.states[child]
                _child(yard, tree, parent, task, state)
                mine = state[DEPTH] != _SHARED_DEPTH or int(state[TRAIL]) % tree.shares == tree.share
                if state[LEFT] and mine and (state[-2] < tree.best[COST] - _GAIN or not tree.pruned):
                    counts[USED], counts[SPARE] = counts[USED] + (counts[SPARE] == 0), max(0, counts[SPARE] - 1)
                    free = 0
                    for other in range(len(yard.tasks)):
                        free += _has(state[LEFT], other)
                    key = (state[-2] - shift) * (1 + tree.search_depth * free / tasks)
                    _push(tree, child, key - 1e12 * state[DEPTH] * (counts[OPEN] > 0.9 * len(tree.states)))
        tree.spare[counts[SPARE]] = node
        counts[SPARE] += 1
    return counts[OPEN] == 0
