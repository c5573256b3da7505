"""The paper's tree over assignment orders, with its bounds. A node's state is passed as its buffer."""

from typing import NamedTuple

from solvers.core.running.compiled import Ints, copy_row, kernel, step
from solvers.loading.methods.order_kernel import Terminal, assign, pop, push, quay_crane_bound, state_in

EXHAUSTED, IMPROVED, PAUSED = 0, 1, 2


class Evaluator(NamedTuple):
    """Room for rating a node, and the best complete order that any has led to."""

    scratch: Ints
    best: Ints  # [1] its makespan; a caller may lower it
    best_order: Ints
    halt: Ints


class Tree(NamedTuple):
    """Where a depth-first search stands, so that it can be paused."""

    states: Ints  # [depth]
    order: Ints
    assigned: Ints  # [job]
    tried: Ints  # [depth] how far along `by_tail`
    depth: Ints  # [1]
    nodes_left: Ints  # [1]
    least_fathomed: Ints  # [1] the smallest bound of a node that was given up


class Children(NamedTuple):
    """The children of one level of the beam."""

    job: Ints
    bound: Ints
    makespan: Ints  # with the other jobs by longest tail
    states: Ints


@step
def _asc_bound(terminal: Terminal, node: Ints, assigned: Ints, scratch: Ints) -> int:
    """(3)."""
    bound = 0
    copy_row(node, scratch)
    asc_free = state_in(terminal, scratch).asc_free
    for job in terminal.by_asc_tail:
        if not assigned[job]:
            asc = terminal.asc[job]
            asc_free[asc] += terminal.asc_time[job]
            bound = max(bound, asc_free[asc] + terminal.drive_time[job] + terminal.tail[job])
    return bound


@step
def _agv_bound(terminal: Terminal, node: Ints, assigned: Ints, scratch: Ints) -> int:
    """(9). A waiting AGV is free once its crane could have had, from their ASCs, all the jobs that go before."""
    copy_row(node, scratch)
    state = state_in(terminal, scratch)
    soonest = state.heap[0]
    bound = 0
    for slot in range(state.waiting_count[0]):
        job = state.waiting[slot]["job"]
        crane = state.cranes[terminal.crane[job]]
        lift = crane["free"]
        for before in range(crane["next_job"], job):
            if not assigned[before]:
                fetched = state.asc_free[terminal.asc[before]] + terminal.asc_time[before]
                lift = max(lift, max(fetched, soonest + terminal.from_point[before]) + terminal.drive_time[before])
            lift += terminal.qc_time[before]
        lift = max(lift, state.waiting[slot]["arrival"])
        bound = max(bound, lift + terminal.tail[job])
        push(state, lift + terminal.to_point[job])
    for job in terminal.by_agv_tail:
        if not assigned[job]:
            dispatch = pop(state)
            bound = max(bound, dispatch + terminal.from_point[job] + terminal.drive_time[job] + terminal.tail[job])
            push(state, dispatch + terminal.shortest_loop)
    return bound


@step
def _bound(terminal: Terminal, node: Ints, assigned: Ints, scratch: Ints, cutoff: int) -> int:
    """The three bounds by rising cost, until one reaches the cutoff."""
    bound = quay_crane_bound(terminal, state_in(terminal, node))
    if bound < cutoff:
        bound = max(bound, _asc_bound(terminal, node, assigned, scratch))
    if bound < cutoff:
        bound = max(bound, _agv_bound(terminal, node, assigned, scratch))
    return bound


@step
def _complete(terminal: Terminal, node: Ints, assigned: Ints, order: Ints, evaluator: Evaluator) -> int:
    """The makespan with the other jobs by longest tail, which cannot deadlock (Theorem 5.2)."""
    copy_row(node, evaluator.scratch)
    state = state_in(terminal, evaluator.scratch)
    for job in terminal.by_tail:
        if not assigned[job]:
            assign(terminal, state, job)
    makespan = quay_crane_bound(terminal, state)
    if makespan < evaluator.best[0]:
        evaluator.best[0] = makespan
        copy_row(order, evaluator.best_order)
        position = len(order)
        for job in terminal.by_tail:
            if not assigned[job]:
                evaluator.best_order[position] = job
                position += 1
    return makespan


@kernel
def branch(terminal: Terminal, tree: Tree, evaluator: Evaluator, tolerance: float) -> int:
    """Depth first from where it last returned, giving up nodes whose bound is within `tolerance` of the best."""
    while tree.depth[0] >= 0:
        depth = tree.depth[0]
        if evaluator.halt[0] or tree.nodes_left[0] == 0:
            return PAUSED
        if tree.tried[depth] == len(tree.order):
            tree.tried[depth] = 0
            tree.depth[0] = depth - 1
            if depth:
                tree.assigned[tree.order[depth - 1]] = 0
            continue
        job = terminal.by_tail[tree.tried[depth]]
        tree.tried[depth] += 1
        if tree.assigned[job]:
            continue
        node = tree.states[depth + 1]
        copy_row(tree.states[depth], node)
        if not assign(terminal, state_in(terminal, node), job):
            continue
        tree.order[depth] = job
        tree.assigned[job] = 1
        tree.nodes_left[0] -= 1
        best_before = evaluator.best[0]
        cutoff = best_before - int(best_before * tolerance)
        bound = _bound(terminal, node, tree.assigned, evaluator.scratch, cutoff)
        if bound < cutoff and bound < _complete(terminal, node, tree.assigned, tree.order[: depth + 1], evaluator):
            tree.depth[0] = depth + 1
        else:
            tree.least_fathomed[0] = min(tree.least_fathomed[0], bound)
            tree.assigned[job] = 0
        if evaluator.best[0] < best_before:
            return IMPROVED
    return EXHAUSTED


@kernel
def rate_children(
    terminal: Terminal,
    node: Ints,
    order: Ints,
    assigned: Ints,
    evaluator: Evaluator,
    children: Children,
    count: int,
    filter_width: int,
) -> int:
    """Add a node's promising children to the `count` so far, and return the new count. `order[-1]` is spare."""
    tried = 0
    for job in terminal.by_tail:
        if tried == filter_width or evaluator.halt[0]:
            break
        if assigned[job]:
            continue
        tried += 1
        child = children.states[count]
        copy_row(node, child)
        if assign(terminal, state_in(terminal, child), job):
            order[-1] = children.job[count] = job
            assigned[job] = 1
            children.bound[count] = _bound(terminal, child, assigned, evaluator.scratch, evaluator.best[0])
            if children.bound[count] < evaluator.best[0]:
                children.makespan[count] = _complete(terminal, child, assigned, order, evaluator)
                count += 1
            assigned[job] = 0
    return count
