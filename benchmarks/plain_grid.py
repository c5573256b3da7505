"""The yardstick for container-level plans: the grid model in its plainest form, on one CP-SAT worker.

For like cranes that are ready at once, with one unit of time a move. It gives the makespan only, and no plan.
"""

from collections import Counter

from ortools.sat.python import cp_model

from solvers.quay.model import QuayInstance


def one_way_makespan(instance: QuayInstance) -> int:
    """The proven optimum of the better direction."""
    work = Counter[int]()
    for task in instance.tasks:
        work[task.bay] += task.moves
    starts = [crane.bay for crane in instance.cranes]
    end = instance.bays + 1
    mirrored = {end - bay: moves for bay, moves in work.items()}, [end - bay for bay in reversed(starts)]
    return min(_upward(instance, work, starts), _upward(instance, *mirrored))


def _upward(instance: QuayInstance, work: dict[int, int], starts: list[int]) -> int:
    spacing = instance.margin + 1
    travel = int(instance.cranes[0].travel)
    cranes = range(len(starts))
    places = range(1, instance.bays - cranes[-1] * spacing + 1)
    horizon = sum(work.values()) + 2 * travel * instance.bays
    model = cp_model.CpModel()
    makespan = model.new_int_var(0, horizon, "")
    moves = {(k, u): model.new_int_var(0, work.get(u + k * spacing, 0), "") for k in cranes for u in places}
    arrival = {(k, u): model.new_int_var(-horizon, horizon, "") for k in cranes for u in places}
    for bay, total in work.items():
        model.add(sum(moves.get((k, bay - k * spacing), 0) for k in cranes) == total)
    for k in cranes:
        start = starts[k] - k * spacing
        going_on = {u: model.new_bool_var("") for u in places}
        for u in places:
            works = model.new_bool_var("")
            model.add(moves[k, u] <= work.get(u + k * spacing, 0) * works)
            model.add(works <= going_on[u])
            model.add(arrival[k, u] >= travel * (2 * max(0, start - u) * works - start))
            last = sum(going_on[v] for v in places if v <= u)
            model.add(makespan >= arrival[k, u] + moves[k, u] + travel * last)
            if u + 1 in places:
                model.add(going_on[u + 1] <= going_on[u])
                model.add(arrival[k, u + 1] >= arrival[k, u] + moves[k, u])
            if k + 1 in cranes:
                model.add(arrival[k, u] >= arrival[k + 1, u])
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    if solver.solve(model) != cp_model.OPTIMAL:
        raise RuntimeError("the plain model found no optimum")
    return solver.value(makespan)
