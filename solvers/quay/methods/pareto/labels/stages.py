"""Prepares the label search: its stages, its first labels and the tables of its bounds."""

import math
from collections.abc import Iterator

import numpy as np

from solvers.core.running.compiled import Floats, Ints, ints, zeros
from solvers.quay.methods.gaps import gaps_of
from solvers.quay.methods.pareto.items import Items
from solvers.quay.methods.pareto.labels.label_kernel import (
    CLEAR,
    ITEMS_A_WORD,
    MOST_CRANES,
    MOST_OPEN,
    Labels,
    Prices,
    Stage,
    item_bit,
)
from solvers.quay.problem import NEVER

_PRICE_LEVELS = (0.05, 0.12, 0.25, 0.5, 1, 2.5, 10, 1000)  # in average energy for a tick of work


def stages_of(items: Items) -> list[Stage] | None:
    """None if more items are open at once than a key has bits."""
    steps = _step_rows(items)
    needs = [
        items.needs[begin:end].tolist() for begin, end in zip(items.needs_from, items.needs_from[1:], strict=False)
    ]
    last_use = {used: index for index, (_, _, item) in enumerate(steps) for used in (item, *needs[item])}
    last_of_crane = {k: index for index, (_, k, _) in enumerate(steps)}
    chances = ((items.time < NEVER) << np.arange(len(items.travel))).sum(axis=1)
    floors, ceilings = _release_limits(items)
    stages = []
    untouched = first_open = 0
    for index, (place, k, item) in enumerate(steps):
        untouched = max(untouched, item + 1)
        while last_use[first_open] < index:
            first_open += 1
        if untouched - first_open > MOST_OPEN:
            return None
        chances = chances.copy()
        chances[item] &= ~(1 << k)
        following = steps[min(index + 1, len(steps) - 1)][0]
        stages.append(
            Stage(
                crane=k,
                item=item,
                needs=sum(map(item_bit, needs[item])),
                last_for_item=not chances[item],
                last_for_crane=last_of_crane[k] == index,
                closed=sum(item_bit(used) for used in (item, *needs[item]) if last_use[used] == index),
                first_open=first_open,
                first_untouched=untouched,
                moves=following - place,
                places_left=steps[-1][0] - following,
                chances=chances,
                floor=floors[following],
                ceiling=ceilings[following],
            )
        )
    return stages


def _step_rows(items: Items) -> list[tuple[int, int, int]]:
    """The place, crane and item of each step."""
    return list(zip(*(column.tolist() for column in items.steps), strict=True))


def _release_limits(items: Items) -> tuple[dict[int, Ints], dict[int, Ints]]:
    """For each place: the times up to which the releases ahead hold each crane anyway, and from which they never do."""
    places = range(items.steps.place[0], items.steps.place[-1] + 1)
    releases = {(place, k): items.release[item, k] for place, k, item in _step_rows(items)}
    floors, ceilings = {}, {}
    floor = np.full(len(items.travel), items.release[items.time < NEVER].max())
    ceiling = np.full(len(items.travel), CLEAR)
    for place in reversed(places):
        here = ints([releases.get((place, k), NEVER) for k in range(len(items.travel))])
        floor = floors[place] = np.minimum.accumulate(np.minimum(floor - items.travel, here))
        ceiling = ceilings[place] = np.maximum(ceiling - items.travel, np.where(here < NEVER, here, CLEAR))
    return floors, ceilings


def first_labels(items: Items) -> Labels:
    """One for each set of cranes that work at all."""
    cranes = len(items.travel)
    floor = _release_limits(items)[0][int(items.steps.place[0])]
    able = sum(1 << k for k in set(items.steps.crane.tolist()))
    sets = ints([bits for bits in range(1, 2**cranes) if bits & able == bits])
    working = (sets[:, None] >> np.arange(cranes)) & 1
    return Labels(
        key=sets | sets << MOST_CRANES if items.from_first_task else sets,
        cost=zeros(len(sets)) if items.from_first_task else working @ (items.idle * (floor - items.ready)),
        makespan=zeros(len(sets)),
        time=np.where(working, floor, CLEAR),
        assignment=zeros(len(sets), math.ceil(len(items.task) / ITEMS_A_WORD)),
    )


def cranes_of(items: Items, assignment: Ints) -> list[int]:
    """The crane of each item, unpacked from a label's assignment."""
    words = assignment.tolist()
    return [words[item // ITEMS_A_WORD] >> 3 * (item % ITEMS_A_WORD) & 7 for item in range(len(items.task))]


def prices_of(items: Items) -> Iterator[Prices | None]:
    """None comes after each step on the way, so that the caller can halt."""
    allowed = items.time < NEVER
    (count, cranes) = items.time.shape
    typical = max(items.energy[allowed].sum() / items.time[allowed].sum(), items.idle.mean(), 1e-9)
    weight = np.unique([level * typical * shape for level in (0, *_PRICE_LEVELS) for shape in _shapes(cranes)], axis=0)
    priced = np.where(allowed[:, :, None], items.energy[:, :, None] + items.time[:, :, None] * weight.T, np.inf)
    sets = np.arange(2**cranes)
    members = (sets[:, None] >> np.arange(cranes)) & 1
    # Before its first task a crane's travel may be free of idle energy.
    travel_price = weight if items.from_first_task else weight + items.idle
    per_bay = members @ (travel_price * items.travel).T
    # For any set of cranes that never wait: the least priced work for an item, and with travel for all from it on.
    cheapest, suffix = (np.zeros((count + 1, len(sets), len(weight))) for _ in range(2))
    for item in reversed(range(count)):
        cheapest[item, 0] = np.inf
        going_on = suffix[item + 1] + per_bay * (items.bay[min(item + 1, count - 1)] - items.bay[item])
        for k in range(cranes):
            cheapest[item, 2**k : 2 ** (k + 1)] = np.minimum(cheapest[item, : 2**k], priced[item, k])
            going_on = np.minimum(going_on, going_on[sets & ~(1 << k)])  # any crane may stop here
        suffix[item] = cheapest[item] + going_on
        yield None
    yield Prices(np.ascontiguousarray(weight.T), cheapest, suffix, gaps_of([]))


def _shapes(cranes: int) -> Iterator[Floats]:
    """All cranes alike; and the cranes below, or above, each point of the rail dearer than the rest."""
    yield np.ones(cranes)
    for cut in range(1, cranes):
        below = np.arange(cranes) < cut
        yield from (np.where(below, 1.5, 0.5), np.where(below, 0.5, 1.5))
