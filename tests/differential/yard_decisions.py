"""Every way to take one decision of the yard's search. It uses the cranes' physics, but no bound and no pruning."""

import math

from solvers.yard.simulation.cranes import axis_kernel as field
from solvers.yard.simulation.cranes.cycle_kernel import advance, assign


def least_costs(yard, root, most_nodes):
    """By the first task of each crane (0 for none), the least cost. None if there are more nodes than that.

    The crane that is free first takes any task that it reaches and whose forerunners are taken, or else no more. If it
    can do neither, it waits until another crane takes a task. A scheduler that does not foresee vehicles begins with
    those that have come.
    """
    cranes, start, costs = range(yard.cranes), root[field.NOW], {}
    able, needs, arrived = yard.tasks[:, [field.ABLE, field.NEEDS, field.ARRIVED]].astype(int).T.tolist()
    rows = [field.CRANES + field.PER_CRANE * crane for crane in cranes]
    state = root.copy()
    state[field.COST] = 0
    for row in rows:
        working = state[row + field.GRIP] >= 0
        state[row + field.SINCE] = start if working else max(start, state[row + field.FREE_AT])
        state[row + field.MODE] = field.AWAKE
    nodes = [(state, frozenset(range(yard.cranes, len(able))), frozenset(cranes), (0,) * yard.cranes)]
    for _ in range(most_nodes):
        if not nodes:
            return costs
        state, left, active, firsts = nodes.pop()
        state[field.LEFT] = bits = sum(1 << task for task in left)
        crane = advance(yard, state, math.inf)
        if not left:
            assert all(state[row + field.GRIP] < 0 for row in rows), "the forecast ends in a deadlock"
            costs[firsts] = min(costs.get(firsts, math.inf), state[field.COST])
        if not left or crane < 0:
            continue
        now = state[field.NOW] == start
        tasks = [task for task in left if able[task] >> crane & 1 and not needs[task] & bits]
        if now and yard.detail < field.VEHICLES:
            tasks = [task for task in tasks if arrived[task]] or tasks
        for task in tasks:
            child = state.copy()
            for other in active:
                child[rows[other] + field.MODE] = field.AWAKE
            assign(yard, child, crane, task)
            chosen = (*firsts[:crane], task, *firsts[crane + 1 :]) if now else firsts
            nodes.append((child, left - {task}, active, chosen))
        others = active - {crane}
        if all(any(able[task] >> other & 1 for other in others) for task in left):
            state[rows[crane] + field.MODE] = field.RETIRED
            nodes.append((state, left, others, firsts))
        elif not tasks:
            state[rows[crane] + field.MODE] = field.ASLEEP
            nodes.append((state, left, active, firsts))
    return None
