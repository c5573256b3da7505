"""Every way to take one decision of the yard's search. It uses the cranes' physics, but no bound and no pruning."""

import math

from solvers.yard.simulation.cranes.cycle_kernel import advance, assign
from solvers.yard.simulation.cranes.state_kernel import ASLEEP, AWAKE, RETIRED, VEHICLES, State
from solvers.yard.simulation.layout_kernel import NONE, new_records


def least_costs(yard, root, most_nodes):
    """By the first task of each crane (or NONE), the least cost. None if there are more nodes than that.

    The crane that is free first takes any task that it reaches and whose forerunners are taken, or else no more. If it
    can do neither, it waits until another crane takes a task. A scheduler that does not foresee vehicles begins with
    those that have come.
    """
    cranes = range(yard.crane_count)
    can_do = yard.can_do.tolist()
    needs = [{int(task["pick_needs"]), int(task["set_needs"])} for task in yard.tasks]
    start = root["now"]
    state = _copy(root)
    state["cost"] = 0
    for crane in state["cranes"][: len(cranes)]:
        crane["cycle_start"] = max(start, crane["free_at"]) if crane["grip"] == NONE else start
        crane["mode"] = AWAKE
    nodes = [(state, frozenset(range(len(cranes), len(yard.tasks))), frozenset(cranes), (NONE,) * len(cranes))]
    costs = {}
    for _ in range(most_nodes):
        if not nodes:
            return costs
        state, open_tasks, active, firsts = nodes.pop()
        state["open_count"] = len(open_tasks)
        free = advance(yard, state, math.inf)
        if not open_tasks:
            assert (state["cranes"]["grip"][: len(cranes)] == NONE).all(), "the forecast ends in a deadlock"
            costs[firsts] = min(costs.get(firsts, math.inf), state["cost"])
        if not open_tasks or free == NONE:
            continue
        at_start = state["now"] == start
        tasks = [task for task in open_tasks if can_do[task][free] and not needs[task] & open_tasks]
        if at_start and yard.detail < VEHICLES:
            tasks = [task for task in tasks if yard.tasks["has_arrived"][task]] or tasks
        for task in tasks:
            child = _copy(state)
            child["cranes"]["mode"][list(active)] = AWAKE
            assign(yard, child, free, task)
            chosen = (*firsts[:free], task, *firsts[free + 1 :]) if at_start else firsts
            nodes.append((child, open_tasks - {task}, active, chosen))
        remaining = active - {free}
        if all(any(can_do[task][crane] for crane in remaining) for task in open_tasks):
            state["cranes"]["mode"][free] = RETIRED
            nodes.append((state, open_tasks, remaining, firsts))
        elif not tasks:
            state["cranes"]["mode"][free] = ASLEEP
            nodes.append((state, open_tasks, active, firsts))
    return None


def _copy(state):
    states = new_records(State, 1)
    states[0] = state
    return states[0]
