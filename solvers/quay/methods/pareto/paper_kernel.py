"""Compiled parts of the methods of Li and Li 2022: the timing of an assignment, and the branch and bound."""

from typing import NamedTuple

from solvers.core.running.compiled import Ints, kernel, step
from solvers.quay.methods.pareto.items import Items

EXHAUSTED, LEAF, PAUSED = 0, 1, 2
_NEVER = 2**60


class Clock(NamedTuple):
    time: Ints  # [crane] when it can be at the current place
    end: Ints  # [crane] of its last work, or −1


class Tree(NamedTuple):
    """Tasks are assigned in their listed order; a crane of −1 is none yet."""

    crane: Ints  # [item]
    tried: Ints  # [item] how many of its cranes
    preference: Ints  # [item, rank] cranes by how soon they can be there
    depth: Ints
    alone: Ints  # [depth, crane] c̃ of (43), or 0 without work
    at: Ints  # [depth, crane] its bay
    energy: Ints  # [depth] the sum of g̃ in (49)
    rest: Ints  # [depth, 2] the least time and energy of the unassigned tasks
    sorted_at: Ints
    clock: Clock
    halt: Ints


class Rules(NamedTuple):
    bounds: int  # 1, 2 or 3, as in the paper's BaB[i]
    timing_is_final: bool  # no tie between bays can delay a task further
    gaps: Ints


@step
def _timing(items: Items, crane: Ints, clock: Clock) -> tuple[int, int]:
    """The makespan and energy of the assigned items in an upward sweep."""
    cranes, makespan, energy, place = len(items.travel), 0, 0, items.steps[0, 0]
    for k in range(cranes):
        clock.time[k], clock.end[k] = -_NEVER, -1
    for index in range(len(items.steps)):
        k, item = items.steps[index, 1], items.steps[index, 2]
        if crane[item] != k:
            continue
        if items.steps[index, 0] > place:
            _move_on(items, clock, items.steps[index, 0] - place)
            place = items.steps[index, 0]
        start = max(clock.time[k], items.release[item, k])
        since = clock.end[k]
        if since < 0:
            since = start - items.way[item, k] if items.from_first_task else items.ready[k]
        clock.time[k] = clock.end[k] = start + items.time[item, k]
        makespan = max(makespan, clock.end[k])
        energy += items.energy[item, k] + items.idle[k] * (start - since)
    return makespan, energy


@step
def _move_on(items: Items, clock: Clock, places: int) -> None:
    """Each crane follows all in front of it, at the pace of the slowest between."""
    for k in range(len(items.travel)):
        time, slowest = -_NEVER, 0
        for ahead in range(k, len(items.travel)):
            slowest = max(slowest, items.travel[ahead])
            time = max(time, clock.time[ahead] + places * slowest)
        clock.time[k] = time


@kernel
def time_assignments(items: Items, cranes: Ints, clock: Clock, figures: Ints) -> None:
    """Each row of `cranes` is first mended, so that no later task of a bay goes to a crane further in front."""
    for row in range(len(cranes)):
        valid = True
        for item in range(cranes.shape[1]):
            for need in items.needs[items.needs_from[item] : items.needs_from[item + 1]]:
                cranes[row, item] = min(cranes[row, item], cranes[row, need])
            valid &= items.time[item, cranes[row, item]] < _NEVER
        figures[row, 0], figures[row, 1] = _timing(items, cranes[row], clock) if valid else (_NEVER, _NEVER)


@step
def _bays_to_travel(items: Items, tree: Tree, depth: int) -> int:
    """(45), (46): between two cranes all but the widest gap is travelled, and beyond them everything."""
    cranes = len(items.travel)
    for k in range(cranes):
        at, slot = tree.at[depth, k], k
        while slot and tree.sorted_at[slot - 1] > at:
            tree.sorted_at[slot] = tree.sorted_at[slot - 1]
            slot -= 1
        tree.sorted_at[slot] = at
    bays, item = max(0, tree.sorted_at[0] - items.bay[depth]) + max(0, items.bay[-1] - tree.sorted_at[-1]), depth
    for k in range(cranes - 1):
        low, high = tree.sorted_at[k], tree.sorted_at[k + 1]
        previous, widest = low, 0
        while item < len(items.bay) and items.bay[item] < high:
            widest, previous = max(widest, items.bay[item] - previous), max(previous, items.bay[item])
            item += 1
        bays += high - low - max(widest, high - previous)
    return bays


@step
def _in_a_gap(rules: Rules, makespan: int, energy: int) -> bool:
    for gap in range(len(rules.gaps)):
        if makespan <= rules.gaps[gap, 0]:
            return energy <= rules.gaps[gap, 1]
    return False


@step
def _survives(items: Items, tree: Tree, rules: Rules, depth: int) -> bool:
    """The bounds in turn, each tested against every local nadir point."""
    cranes, leaf = len(items.travel), depth == len(items.bay)
    energy, rest_time, rest_energy = tree.energy[depth], tree.rest[depth, 0], tree.rest[depth, 1]
    longest, total = 0, 0
    for k in range(cranes):
        longest, total = max(longest, tree.alone[depth, k]), total + tree.alone[depth, k]
    if not _in_a_gap(rules, max(longest, -(-(total + rest_time) // cranes)), energy + rest_energy):
        return False
    if rules.bounds > 1 and not leaf:
        bays, cheapest = _bays_to_travel(items, tree, depth), _NEVER
        for k in range(cranes):
            cheapest = min(cheapest, items.travel[k] * items.idle[k])
        rest_time, rest_energy = rest_time + bays * items.quickest, rest_energy + bays * cheapest
        if not _in_a_gap(rules, max(longest, -(-(total + rest_time) // cranes)), energy + rest_energy):
            return False
    if rules.bounds < 3 and not leaf:
        return True
    longest, with_waiting = _timing(items, tree.crane, tree.clock)
    total = 0
    for k in range(cranes):
        total += max(0, tree.clock.end[k])
    # Counted from the first task, waiting can shrink again when that task is put off.
    if not items.from_first_task or (leaf and rules.timing_is_final):
        energy = with_waiting
    return _in_a_gap(rules, max(longest, -(-(total + rest_time) // cranes)), energy + rest_energy)


@step
def _assign(items: Items, tree: Tree, item: int, k: int) -> bool:
    """False if the crane may not do it, or branching criterion 1 forbids it."""
    if items.time[item, k] == _NEVER:
        return False
    for need in items.needs[items.needs_from[item] : items.needs_from[item + 1]]:
        if tree.crane[need] < k:
            return False
    for other in range(len(items.travel)):
        tree.alone[item + 1, other], tree.at[item + 1, other] = tree.alone[item, other], tree.at[item, other]
    travel = abs(items.bay[item] - tree.at[item, k]) * items.travel[k]
    tree.alone[item + 1, k] = max(tree.alone[item, k], items.ready[k]) + travel + items.time[item, k]
    tree.energy[item + 1] = tree.energy[item] + items.energy[item, k] + items.idle[k] * travel
    tree.crane[item], tree.at[item + 1, k] = k, items.bay[item]
    return True


@kernel
def branch(items: Items, tree: Tree, rules: Rules) -> int:
    """Depth first from where it last returned. With LEAF, `tree.crane` may hold a new point."""
    item, outcome, nodes = tree.depth[0], EXHAUSTED, 0
    while item >= 0 and outcome == EXHAUSTED:
        nodes += 1
        if tree.halt[0] or nodes > 2**20:  # also to learn of the other direction's points
            outcome = PAUSED
        elif tree.tried[item] == len(items.travel):
            tree.crane[item], tree.tried[item] = -1, 0
            item -= 1
        else:
            tree.tried[item] += 1
            k = tree.preference[item, tree.tried[item] - 1]
            if _assign(items, tree, item, k) and _survives(items, tree, rules, item + 1):
                if item + 1 == len(items.bay):
                    outcome = LEAF
                else:
                    item += 1
    tree.depth[0] = item
    return outcome
