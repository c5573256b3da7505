"""Compiled parts of the methods of Li and Li 2022: the timing of an assignment, and the branch and bound."""

from typing import NamedTuple

from solvers.core.running.compiled import Ints, kernel, step
from solvers.quay.methods.gaps import Gaps
from solvers.quay.methods.pareto.items import Items

EXHAUSTED, LEAF, PAUSED = 0, 1, 2
_NEVER = 2**60


class CraneTimes(NamedTuple):
    """Scratch arrays for timing an assignment."""

    time: Ints  # [crane] when it can be at the current place
    end: Ints  # [crane] of its last work, or −1


class Tree(NamedTuple):
    """Tasks are assigned in their listed order; a crane of −1 is none yet."""

    crane: Ints  # [item]
    tried: Ints  # [item] how many of its cranes
    preference: Ints  # [item, rank] cranes by how soon they can be there
    depth: Ints
    unhindered_end: Ints  # [depth, crane] c̃ of (43), or 0 without work
    at: Ints  # [depth, crane] its bay
    energy: Ints  # [depth] the sum of g̃ in (49)
    rest_time: Ints  # [depth] the least time of the unassigned tasks
    rest_energy: Ints  # [depth] their least energy
    sorted_at: Ints
    times: CraneTimes
    halt: Ints


class Pruning(NamedTuple):
    """What decides whether a node is cut off."""

    bounds: int  # 1, 2 or 3, as in the paper's BaB[i]
    timing_is_final: bool  # no tie between bays can delay a task further
    gaps: Gaps


@step
def _timing(items: Items, crane: Ints, times: CraneTimes) -> tuple[int, int]:
    """The makespan and energy of the assigned items in an upward sweep."""
    cranes = len(items.travel)
    makespan = energy = 0
    place = items.steps.place[0]
    for k in range(cranes):
        times.time[k] = -_NEVER
        times.end[k] = -1
    for index in range(len(items.steps.item)):
        k = items.steps.crane[index]
        item = items.steps.item[index]
        if crane[item] != k:
            continue
        if items.steps.place[index] > place:
            _move_on(items, times, items.steps.place[index] - place)
            place = items.steps.place[index]
        start = max(times.time[k], items.release[item, k])
        since = times.end[k]
        if since < 0:
            since = start - items.way[item, k] if items.from_first_task else items.ready[k]
        times.time[k] = times.end[k] = start + items.time[item, k]
        makespan = max(makespan, times.end[k])
        energy += items.energy[item, k] + items.idle[k] * (start - since)
    return makespan, energy


@step
def _move_on(items: Items, times: CraneTimes, places: int) -> None:
    """Each crane follows all in front of it, at the pace of the slowest between."""
    for k in range(len(items.travel)):
        time = -_NEVER
        slowest = 0
        for ahead in range(k, len(items.travel)):
            slowest = max(slowest, items.travel[ahead])
            time = max(time, times.time[ahead] + places * slowest)
        times.time[k] = time


@kernel
def time_assignments(items: Items, cranes: Ints, times: CraneTimes, makespans: Ints, energies: Ints) -> None:
    """Each row of `cranes` is first repaired, so that no later task of a bay goes to a crane further in front."""
    for row in range(len(cranes)):
        valid = True
        for item in range(cranes.shape[1]):
            for need in items.needs[items.needs_from[item] : items.needs_from[item + 1]]:
                cranes[row, item] = min(cranes[row, item], cranes[row, need])
            valid &= items.time[item, cranes[row, item]] < _NEVER
        makespans[row], energies[row] = _timing(items, cranes[row], times) if valid else (_NEVER, _NEVER)


@step
def _bays_to_travel(items: Items, tree: Tree, depth: int) -> int:
    """(45), (46): between two cranes all but the widest gap is travelled, and beyond them everything."""
    cranes = len(items.travel)
    for k in range(cranes):
        at = tree.at[depth, k]
        slot = k
        while slot and tree.sorted_at[slot - 1] > at:
            tree.sorted_at[slot] = tree.sorted_at[slot - 1]
            slot -= 1
        tree.sorted_at[slot] = at
    bays = max(0, tree.sorted_at[0] - items.bay[depth]) + max(0, items.bay[-1] - tree.sorted_at[-1])
    item = depth
    for k in range(cranes - 1):
        low, high = tree.sorted_at[k], tree.sorted_at[k + 1]
        previous = low
        widest = 0
        while item < len(items.bay) and items.bay[item] < high:
            widest = max(widest, items.bay[item] - previous)
            previous = max(previous, items.bay[item])
            item += 1
        bays += high - low - max(widest, high - previous)
    return bays


@step
def _in_a_gap(pruning: Pruning, makespan: int, energy: int) -> bool:
    for gap in range(len(pruning.gaps.makespan)):
        if makespan <= pruning.gaps.makespan[gap]:
            return energy <= pruning.gaps.energy[gap]
    return False


@step
def _survives(items: Items, tree: Tree, pruning: Pruning, depth: int) -> bool:
    """The bounds in turn, each tested against every local nadir point."""
    cranes = len(items.travel)
    leaf = depth == len(items.bay)
    energy = tree.energy[depth]
    rest_time = tree.rest_time[depth]
    rest_energy = tree.rest_energy[depth]
    longest = total = 0
    for k in range(cranes):
        longest = max(longest, tree.unhindered_end[depth, k])
        total += tree.unhindered_end[depth, k]
    if not _in_a_gap(pruning, max(longest, -(-(total + rest_time) // cranes)), energy + rest_energy):
        return False
    if pruning.bounds > 1 and not leaf:
        bays = _bays_to_travel(items, tree, depth)
        cheapest = _NEVER
        for k in range(cranes):
            cheapest = min(cheapest, items.travel[k] * items.idle[k])
        rest_time += bays * items.quickest
        rest_energy += bays * cheapest
        if not _in_a_gap(pruning, max(longest, -(-(total + rest_time) // cranes)), energy + rest_energy):
            return False
    if pruning.bounds < 3 and not leaf:
        return True
    longest, with_waiting = _timing(items, tree.crane, tree.times)
    total = 0
    for k in range(cranes):
        total += max(0, tree.times.end[k])
    # Counted from the first task, waiting can shrink again when that task is put off.
    if not items.from_first_task or (leaf and pruning.timing_is_final):
        energy = with_waiting
    return _in_a_gap(pruning, max(longest, -(-(total + rest_time) // cranes)), energy + rest_energy)


@step
def _assign(items: Items, tree: Tree, item: int, k: int) -> bool:
    """False if the crane may not do it, or branching criterion 1 forbids it."""
    if items.time[item, k] == _NEVER:
        return False
    for need in items.needs[items.needs_from[item] : items.needs_from[item + 1]]:
        if tree.crane[need] < k:
            return False
    for crane in range(len(items.travel)):
        tree.unhindered_end[item + 1, crane] = tree.unhindered_end[item, crane]
        tree.at[item + 1, crane] = tree.at[item, crane]
    travel = abs(items.bay[item] - tree.at[item, k]) * items.travel[k]
    tree.unhindered_end[item + 1, k] = max(tree.unhindered_end[item, k], items.ready[k]) + travel + items.time[item, k]
    tree.energy[item + 1] = tree.energy[item] + items.energy[item, k] + items.idle[k] * travel
    tree.crane[item] = k
    tree.at[item + 1, k] = items.bay[item]
    return True


@kernel
def branch(items: Items, tree: Tree, pruning: Pruning) -> int:
    """Depth first from where it last returned. With LEAF, `tree.crane` may hold a new point."""
    item = tree.depth[0]
    outcome = EXHAUSTED
    nodes = 0
    while item >= 0 and outcome == EXHAUSTED:
        nodes += 1
        if tree.halt[0] or nodes > 2**20:  # also to learn of the other direction's points
            outcome = PAUSED
        elif tree.tried[item] == len(items.travel):
            tree.crane[item] = -1
            tree.tried[item] = 0
            item -= 1
        else:
            tree.tried[item] += 1
            k = tree.preference[item, tree.tried[item] - 1]
            if _assign(items, tree, item, k) and _survives(items, tree, pruning, item + 1):
                if item + 1 == len(items.bay):
                    outcome = LEAF
                else:
                    item += 1
    tree.depth[0] = item
    return outcome
