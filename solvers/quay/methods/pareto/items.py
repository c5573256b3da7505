"""A call as the arrays that the front's kernels walk: every unit on every crane, in the order of an upward sweep."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.core.running.compiled import Ints, ints
from solvers.quay.methods.pareto.costs import Costs
from solvers.quay.problem import NEVER, Piece, Problem


class Steps(NamedTuple):
    """Every item on every crane that may do it: by rising place, the crane in front first."""

    place: Ints
    crane: Ints
    item: Ints


class Items(NamedTuple):
    """An item is one unit of a task. They are listed by bay, and within a bay in working order."""

    task: Ints
    bay: Ints
    time: Ints  # [item, crane], or NEVER if the crane may not do it
    energy: Ints  # [item, crane]
    release: Ints  # [item, crane]
    way: Ints  # [item, crane] ticks of travel from the crane's start bay
    needs_from: Ints  # [item] where its part of `needs` begins
    needs: Ints  # items of the same bay that come first
    steps: Steps
    start: Ints
    ready: Ints
    travel: Ints
    slowest: int
    quickest: int
    idle: Ints
    from_first_task: bool


def items_of(view: Problem, costs: Costs) -> Items:
    """`costs` are those of the problem itself, not of the view."""
    costs = costs.seen_from(view)
    times = view.times
    tasks = [task for bay_tasks in view.by_bay.values() for task in bay_tasks for _ in range(view.units[task])]
    last_item = {task: item for item, task in enumerate(tasks)}
    needs = list[int]()
    offsets = [0]
    for item, task in enumerate(tasks):
        if item and tasks[item - 1] == task:
            needs.append(item - 1)
        else:
            needs += [last_item[before] for before in view.after[task] if view.bay[before] == view.bay[task]]
        offsets.append(len(needs))
    bays = ints([view.bay[task] for task in tasks])
    time = view.unit_table[tasks]
    items, cranes = np.nonzero(time < NEVER)
    places = bays[items] - cranes * view.spacing
    order = np.lexsort((items, -cranes, places))
    return Items(
        task=ints(tasks),
        bay=bays,
        time=time,
        energy=ints(costs.unit)[tasks],
        release=ints([view.releases[bay] for bay in bays.tolist()]),
        way=ints([view.ways[bay] for bay in bays.tolist()]),
        needs_from=ints(offsets),
        needs=ints(needs),
        steps=Steps(places[order], cranes[order], items[order]),
        start=ints(view.start),
        ready=ints(times.ready),
        travel=ints(times.travel),
        slowest=max(times.travel),
        quickest=min(times.travel),
        idle=ints(costs.idle),
        from_first_task=costs.from_first_task,
    )


def pieces_of(items: Items, cranes: Sequence[int]) -> list[Piece]:
    """`cranes` has the crane of each item."""
    return [Piece(task, crane, 1) for task, crane in zip(items.task.tolist(), cranes, strict=True)]
