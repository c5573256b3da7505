"""The paper's tree over assignment orders, with its bounds."""

from typing import NamedTuple

from solvers.core.running.compiled import Ints, copy_row, kernel, step
from solvers.loading.methods.order_kernel import HEAP, WAITING, Terminal, assign, pop, push, quay_crane_bound

EXHAUSTED, IMPROVED, PAUSED = 0, 1, 2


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
        push(scratch, lift + terminal.to_point[job])
    for job in terminal.by_agv_tail:
        if not assigned[job]:
            dispatch = pop(scratch)
            bound = max(bound, dispatch + terminal.from_point[job] + terminal.drive_time[job] + terminal.tail[job])
            push(scratch, dispatch + terminal.shortest_loop)
    return bound


@step
def _bound(terminal: Terminal, state: Ints, assigned: Ints, scratch: Ints, enough: int) -> int:
    """The three bounds by rising cost, until one reaches `enough`."""
    bound = quay_crane_bound(terminal, state)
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
            assign(terminal, judge.scratch, job)
    makespan = quay_crane_bound(terminal, judge.scratch)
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
        if not assign(terminal, state, job):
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
        if tried == len(children) or judge.halt[0]:
            break
        if assigned[job]:
            continue
        child, tried = children[count], tried + 1
        copy_row(state, child[3:])
        if assign(terminal, child[3:], job):
            order[-1], assigned[job], child[2] = job, 1, job
            child[0] = _bound(terminal, child[3:], assigned, judge.scratch, judge.best[0])
            if child[0] < judge.best[0]:
                child[1] = _complete(terminal, child[3:], assigned, order, judge)
                count += 1
            assigned[job] = 0
    return count
