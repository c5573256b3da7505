"""Compiled steps of a dynamic program over partial upward plans, called labels.

Labels with the same items done and the same cranes still at work have the same future, so one that is no later
and no dearer than another makes it needless. A crane says at each item whether that is its last.
"""

from typing import NamedTuple

from solvers.core.running.compiled import Floats, Ints, copy_row, kernel, step
from solvers.quay.methods.pareto.items import Items

# A label is a row. After TIMES come the cranes' times, and then each item's crane in three bits.
KEY, COST, MAKESPAN, TIMES = 0, 1, 2, 3
# The key has a bit for each crane that will work again, one for each that has yet to begin, and one for each
# item that is open and done. COST holds the idle energy of a crane at work up to its time in the label.
MOST_CRANES, MOST_OPEN, ITEMS_A_WORD = 8, 46, 21
CLEAR = -(2**60)  # the time of a crane that is through, and in nobody's way
_NEVER = 2**60


class Stage(NamedTuple):
    """One crane's chance to take one item, and what holds afterwards."""

    crane: int
    item: int
    needs: int  # bits in the key
    last_for_item: bool
    last_for_crane: bool
    closed: int  # bits that no later item needs
    first_open: int  # items from here to `first_untouched` are done or not, as the key says
    first_untouched: int
    moves: int  # places to the next stage
    places_left: int
    chances: Ints  # [item] bits of the cranes that can still take it
    floor: Ints  # [crane] times below this make no difference
    ceiling: Ints  # [crane] from this time on, no release holds it up


class Prices(NamedTuple):
    """Lagrangian bounds: each column of `weight` puts a price on every crane's time."""

    weight: Floats  # [crane, bound]
    cheapest: Floats  # [item, cranes as bits, bound]
    suffix: Floats  # the same for all items from each on, with the travel between them
    gaps: Ints  # [gap, 2] makespan and energy


class Room(NamedTuple):
    rest: Floats  # [bound] for the items that a key leaves
    total_weight: Floats  # [bound] of the cranes that a key leaves at work
    value: Floats  # [bound] for one label
    tree: Ints  # [label, 2 + 1 + cranes] children, and the least makespan and times below this node
    stack: Ints
    halt: Ints


def item_bit(item: int) -> int:
    return 1 << (2 * MOST_CRANES + item % MOST_OPEN)


_bit = step(item_bit)


@step
def _paying(key: int, k: int) -> int:
    """1 if crane k's time costs idle energy."""
    return (key >> k) & ~(key >> (MOST_CRANES + k)) & 1


@step
def _delay(items: Items, label: Ints, k: int, time: int) -> None:
    if time > label[TIMES + k]:
        if _paying(label[KEY], k):
            label[COST] += items.idle[k] * (time - label[TIMES + k])
        label[TIMES + k] = time


@step
def _move_on(items: Items, stage: Stage, label: Ints) -> None:
    cranes = len(items.travel)
    for k in range(cranes - 2, -1, -1):  # a crane sets off no sooner than the one in front
        _delay(items, label, k, label[TIMES + k + 1])
    for _ in range(stage.moves):
        ahead = CLEAR
        for k in range(cranes - 1, -1, -1):
            if label[TIMES + k] > CLEAR:
                ahead = max(ahead, label[TIMES + k] + items.travel[k])
            _delay(items, label, k, ahead)
    follower = -1
    for k in range(cranes):
        if (label[KEY] >> k) & 1:
            _delay(items, label, k, stage.floor[k])
            follower = k
        elif follower < 0 or (
            label[TIMES + k] + (items.slowest - items.travel[follower]) * stage.places_left <= label[TIMES + follower]
        ):
            label[TIMES + k] = CLEAR


@step
def _take(items: Items, stage: Stage, label: Ints) -> None:
    k, item = stage.crane, stage.item
    _delay(items, label, k, items.release[item, k])
    if not _paying(label[KEY], k):
        label[COST] += items.idle[k] * items.way[item, k]
    label[KEY] = (label[KEY] | _bit(item)) & ~(1 << (MOST_CRANES + k))
    label[COST] += items.energy[item, k]
    label[TIMES + k] += items.time[item, k]
    label[MAKESPAN] = max(label[MAKESPAN], label[TIMES + k])
    label[TIMES + len(items.travel) + item // ITEMS_A_WORD] |= k << (3 * (item % ITEMS_A_WORD))


@kernel
def expand(items: Items, stage: Stage, labels: Ints, children: Ints) -> int:
    """Each label passes the item by, takes it, or takes it as its last. Returns the number of children."""
    count, working = 0, 1 << stage.crane
    for index in range(len(labels)):
        key = labels[index, KEY]
        done = key & _bit(stage.item) != 0
        may_take = not done and key & working != 0 and key & stage.needs == stage.needs
        for choice in range(3 if may_take else 1):
            if (choice == 0 and stage.last_for_item and not done) or (
                choice < 2 and stage.last_for_crane and key & working
            ):
                continue
            child = children[count]
            copy_row(labels[index], child)
            if choice:
                _take(items, stage, child)
            child[KEY] &= ~(stage.closed | (working if choice == 2 else 0))
            if stage.moves:
                _move_on(items, stage, child)
            count += 1
    return count


@step
def _price_key(items: Items, stage: Stage, prices: Prices, room: Room, key: int) -> None:
    working = key & (2 ** len(items.travel) - 1)
    for bound in range(len(room.rest)):
        room.rest[bound], room.total_weight[bound] = prices.suffix[stage.first_untouched, working, bound], 0
        for k in range(len(items.travel)):
            room.total_weight[bound] += prices.weight[k, bound] * ((working >> k) & 1)
    for item in range(stage.first_open, stage.first_untouched):
        if stage.chances[item] and not key & _bit(item):
            for bound in range(len(room.rest)):
                room.rest[bound] += prices.cheapest[item, working & stage.chances[item], bound]


@step
def _price_label(items: Items, prices: Prices, room: Room, label: Ints) -> None:
    for bound in range(len(room.rest)):
        room.value[bound] = room.rest[bound] + label[COST]
    for k in range(len(items.travel)):
        if (label[KEY] >> k) & 1:
            label[MAKESPAN] = max(label[MAKESPAN], label[TIMES + k])
            for bound in range(len(room.rest)):
                room.value[bound] += prices.weight[k, bound] * label[TIMES + k]


@step
def _first_gap_in_reach(prices: Prices, room: Room, label: Ints) -> int:
    """−1 if there is none. The bound that ruled out one gap is tried first on the next."""
    bound, bounds = 0, len(room.rest)
    for gap in range(len(prices.gaps)):
        if prices.gaps[gap, 0] >= label[MAKESPAN]:
            for _ in range(bounds):
                allowed = prices.gaps[gap, 1] + room.total_weight[bound] * prices.gaps[gap, 0]
                if room.value[bound] > allowed + 1e-9 * abs(allowed) + 1e-6:
                    break
                bound = bound + 1 if bound + 1 < bounds else 0
            else:
                return gap
    return -1


@step
def _dominates(items: Items, stage: Stage, one: Ints, other: Ints) -> bool:
    """A lead that a crane in front lacks is lost in waiting, and costs idle energy that `other` has paid."""
    if one[MAKESPAN] > other[MAKESPAN]:
        return False
    cost, least_lead, most_lead = one[COST], _NEVER, 0
    for k in range(len(items.travel) - 1, -1, -1):
        lead = other[TIMES + k] - one[TIMES + k]
        if lead < 0:
            return False
        most_lead = max(most_lead, lead)
        if one[TIMES + k] == CLEAR:
            continue
        working = (one[KEY] >> k) & 1
        least_lead = min(least_lead, 0 if working and one[TIMES + k] < stage.ceiling[k] else lead)
        if _paying(one[KEY], k):
            cost += items.idle[k] * (lead - least_lead)
        elif working:  # it may begin sooner, and then wait
            if most_lead > _NEVER // 2:
                return False
            cost += items.idle[k] * (most_lead - least_lead)
    return cost <= other[COST]


@step
def _is_dominated(items: Items, stage: Stage, room: Room, kept: Ints, root: int, label: Ints) -> bool:
    """The labels kept for one key form a k-d tree, over the makespan and the times."""
    room.stack[0], depth = root, 1
    while depth:
        depth -= 1
        node, possible = room.stack[depth], True
        for axis in range(len(items.travel) + 1):
            possible &= room.tree[node, 2 + axis] <= label[MAKESPAN + axis]
        if not possible:
            continue
        if _dominates(items, stage, kept[node], label):
            return True
        for side in range(2):
            if room.tree[node, side]:
                room.stack[depth] = room.tree[node, side]
                depth += 1
    return False


@step
def _plant(items: Items, room: Room, kept: Ints, root: int, leaf: int) -> None:
    axes, node, split = len(items.travel) + 1, root, 0
    room.tree[leaf, 0] = room.tree[leaf, 1] = 0
    for axis in range(axes):
        room.tree[leaf, 2 + axis] = kept[leaf, MAKESPAN + axis]
    while node != leaf:
        for axis in range(axes):
            room.tree[node, 2 + axis] = min(room.tree[node, 2 + axis], kept[leaf, MAKESPAN + axis])
        split = split + 1 if split + 1 < axes else 0
        difference = kept[leaf, MAKESPAN + split] - kept[node, MAKESPAN + split]
        side = 1 if difference > 0 or (difference == 0 and (leaf >> split) & 1) else 0
        if room.tree[node, side] == 0:
            room.tree[node, side] = leaf
        node = room.tree[node, side]


@kernel
def sift(items: Items, stage: Stage, prices: Prices, room: Room, labels: Ints, order: Ints, kept: Ints) -> int:
    """Keeps the labels that can reach a gap and that no other dominates. It works best in order of key, then cost."""
    count, root, key = 0, 0, -1
    for position in range(len(order)):
        if position % 256 == 0 and room.halt[0]:
            break
        label = labels[order[position]]
        if label[KEY] != key:
            key, root = label[KEY], count
            _price_key(items, stage, prices, room, key)
        _price_label(items, prices, room, label)
        gap = _first_gap_in_reach(prices, room, label)
        if gap < 0:
            continue
        if gap:  # any plan from here that is of use ends after the gap before
            label[MAKESPAN] = max(label[MAKESPAN], prices.gaps[gap - 1, 0] + 1)
        if count == root or not _is_dominated(items, stage, room, kept, root, label):
            copy_row(label, kept[count])
            _plant(items, room, kept, root, count)
            count += 1
    return count


@kernel
def rate(items: Items, stage: Stage, prices: Prices, room: Room, labels: Ints, limits: Ints, scores: Floats) -> None:
    """For each of some limits on the makespan, every label's bound on the energy."""
    key = -1
    for index in range(len(labels)):
        if index % 256 == 0 and room.halt[0]:
            break
        if labels[index, KEY] != key:
            key = labels[index, KEY]
            _price_key(items, stage, prices, room, key)
        _price_label(items, prices, room, labels[index])
        for row in range(len(limits)):
            score = 1e300 if labels[index, MAKESPAN] > limits[row] else 0.0
            for bound in range(len(room.rest)):
                score = max(score, room.value[bound] - room.total_weight[bound] * limits[row])
            scores[row, index] = score
