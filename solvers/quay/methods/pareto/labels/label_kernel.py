"""Compiled steps of a dynamic program over partial upward plans, called labels.

Labels with the same items done and the same cranes still at work have the same future, so a label that is no
later and no dearer than another dominates it. A crane says at each item whether that is its last.
"""

from typing import NamedTuple

from solvers.core.running.compiled import Floats, Ints, kernel, step
from solvers.quay.methods.gaps import Gaps
from solvers.quay.methods.pareto.items import Items

MOST_CRANES = 8
MOST_OPEN = 46  # items; with two bits for each crane they fill a key
ITEMS_A_WORD = 21
CLEAR = -(2**60)  # the time of a crane that is through, and in nobody's way
_NEVER = 2**60
_PASS, _TAKE, _TAKE_AS_LAST = 0, 1, 2  # what a crane does with an item


class Labels(NamedTuple):
    """A set of labels, one to an index.

    A key has a bit for each crane that will work again, one for each that has yet to begin, and one for each item
    that is open and done.
    """

    key: Ints
    cost: Ints  # energy, with the idle energy of each crane at work up to its time
    makespan: Ints
    time: Ints  # [label, crane]
    assignment: Ints  # [label, word] each item's crane in three bits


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
    gaps: Gaps


class Scratch(NamedTuple):
    """Working arrays for pricing labels and testing them for dominance."""

    rest: Floats  # [bound] for the items that a key leaves
    total_weight: Floats  # [bound] of the cranes that a key leaves at work
    value: Floats  # [bound] for one label
    # The labels kept for one key form a k-d tree, over the makespan and the times.
    child: Ints  # [label, side], or 0
    least_makespan: Ints  # [label] in its subtree
    least_time: Ints  # [label, crane] likewise
    stack: Ints
    halt: Ints


def item_bit(item: int) -> int:
    """Its bit in a key. Items that are never open together share a bit."""
    return 1 << (2 * MOST_CRANES + item % MOST_OPEN)


_bit = step(item_bit)


@step
def _paying(key: int, k: int) -> int:
    """1 if crane k's time costs idle energy."""
    return (key >> k) & ~(key >> (MOST_CRANES + k)) & 1


@step
def _copy_label(source: Labels, label: int, target: Labels, copy: int) -> None:
    target.key[copy] = source.key[label]
    target.cost[copy] = source.cost[label]
    target.makespan[copy] = source.makespan[label]
    for k in range(source.time.shape[1]):
        target.time[copy, k] = source.time[label, k]
    for word in range(source.assignment.shape[1]):
        target.assignment[copy, word] = source.assignment[label, word]


@step
def _delay(items: Items, labels: Labels, label: int, k: int, time: int) -> None:
    if time > labels.time[label, k]:
        if _paying(labels.key[label], k):
            labels.cost[label] += items.idle[k] * (time - labels.time[label, k])
        labels.time[label, k] = time


@step
def _move_on(items: Items, stage: Stage, labels: Labels, label: int) -> None:
    cranes = len(items.travel)
    for k in range(cranes - 2, -1, -1):  # a crane sets off no sooner than the one in front
        _delay(items, labels, label, k, labels.time[label, k + 1])
    for _ in range(stage.moves):
        ahead = CLEAR
        for k in range(cranes - 1, -1, -1):
            if labels.time[label, k] > CLEAR:
                ahead = max(ahead, labels.time[label, k] + items.travel[k])
            _delay(items, labels, label, k, ahead)
    follower = -1
    for k in range(cranes):
        if (labels.key[label] >> k) & 1:
            _delay(items, labels, label, k, stage.floor[k])
            follower = k
        elif follower < 0 or (
            labels.time[label, k] + (items.slowest - items.travel[follower]) * stage.places_left
            <= labels.time[label, follower]
        ):
            labels.time[label, k] = CLEAR


@step
def _take(items: Items, stage: Stage, labels: Labels, label: int) -> None:
    k = stage.crane
    item = stage.item
    _delay(items, labels, label, k, items.release[item, k])
    if not _paying(labels.key[label], k):
        labels.cost[label] += items.idle[k] * items.way[item, k]
    labels.key[label] = (labels.key[label] | _bit(item)) & ~(1 << (MOST_CRANES + k))
    labels.cost[label] += items.energy[item, k]
    labels.time[label, k] += items.time[item, k]
    labels.makespan[label] = max(labels.makespan[label], labels.time[label, k])
    labels.assignment[label, item // ITEMS_A_WORD] |= k << (3 * (item % ITEMS_A_WORD))


@kernel
def expand(items: Items, stage: Stage, labels: Labels, children: Labels) -> int:
    """Each label passes the item by, takes it, or takes it as its last. Returns the number of children."""
    count = 0
    working = 1 << stage.crane
    for label in range(len(labels.key)):
        key = labels.key[label]
        done = key & _bit(stage.item) != 0
        may_take = not done and key & working != 0 and key & stage.needs == stage.needs
        for choice in range(_TAKE_AS_LAST + 1 if may_take else _PASS + 1):
            if choice == _PASS and stage.last_for_item and not done:
                continue
            if choice != _TAKE_AS_LAST and stage.last_for_crane and key & working:
                continue
            _copy_label(labels, label, children, count)
            if choice != _PASS:
                _take(items, stage, children, count)
            children.key[count] &= ~(stage.closed | (working if choice == _TAKE_AS_LAST else 0))
            if stage.moves:
                _move_on(items, stage, children, count)
            count += 1
    return count


@step
def _price_key(items: Items, stage: Stage, prices: Prices, scratch: Scratch, key: int) -> None:
    working = key & (2 ** len(items.travel) - 1)
    for bound in range(len(scratch.rest)):
        scratch.rest[bound] = prices.suffix[stage.first_untouched, working, bound]
        scratch.total_weight[bound] = 0
        for k in range(len(items.travel)):
            scratch.total_weight[bound] += prices.weight[k, bound] * ((working >> k) & 1)
    for item in range(stage.first_open, stage.first_untouched):
        if stage.chances[item] and not key & _bit(item):
            for bound in range(len(scratch.rest)):
                scratch.rest[bound] += prices.cheapest[item, working & stage.chances[item], bound]


@step
def _price_label(items: Items, prices: Prices, scratch: Scratch, labels: Labels, label: int) -> None:
    for bound in range(len(scratch.rest)):
        scratch.value[bound] = scratch.rest[bound] + labels.cost[label]
    for k in range(len(items.travel)):
        if (labels.key[label] >> k) & 1:
            labels.makespan[label] = max(labels.makespan[label], labels.time[label, k])
            for bound in range(len(scratch.rest)):
                scratch.value[bound] += prices.weight[k, bound] * labels.time[label, k]


@step
def _first_gap_in_reach(prices: Prices, scratch: Scratch, labels: Labels, label: int) -> int:
    """−1 if there is none. The bound that ruled out one gap is tried first on the next."""
    bound = 0
    bounds = len(scratch.rest)
    for gap in range(len(prices.gaps.makespan)):
        if prices.gaps.makespan[gap] >= labels.makespan[label]:
            for _ in range(bounds):
                allowed = prices.gaps.energy[gap] + scratch.total_weight[bound] * prices.gaps.makespan[gap]
                if scratch.value[bound] > allowed + 1e-9 * abs(allowed) + 1e-6:
                    break
                bound = bound + 1 if bound + 1 < bounds else 0
            else:
                return gap
    return -1


@step
def _dominates(items: Items, stage: Stage, kept: Labels, node: int, labels: Labels, label: int) -> bool:
    """A lead that a crane in front lacks is lost in waiting, and costs idle energy that `label` has paid."""
    if kept.makespan[node] > labels.makespan[label]:
        return False
    cost = kept.cost[node]
    least_lead, most_lead = _NEVER, 0
    for k in range(len(items.travel) - 1, -1, -1):
        lead = labels.time[label, k] - kept.time[node, k]
        if lead < 0:
            return False
        most_lead = max(most_lead, lead)
        if kept.time[node, k] == CLEAR:
            continue
        working = (kept.key[node] >> k) & 1
        least_lead = min(least_lead, 0 if working and kept.time[node, k] < stage.ceiling[k] else lead)
        if _paying(kept.key[node], k):
            cost += items.idle[k] * (lead - least_lead)
        elif working:  # it may begin sooner, and then wait
            if most_lead > _NEVER // 2:
                return False
            cost += items.idle[k] * (most_lead - least_lead)
    return cost <= labels.cost[label]


@step
def _is_dominated(
    items: Items, stage: Stage, scratch: Scratch, kept: Labels, root: int, labels: Labels, label: int
) -> bool:
    """Whether a label in the k-d tree at `root` dominates it."""
    scratch.stack[0] = root
    depth = 1
    while depth:
        depth -= 1
        node = scratch.stack[depth]
        possible = scratch.least_makespan[node] <= labels.makespan[label]
        for k in range(len(items.travel)):
            possible &= scratch.least_time[node, k] <= labels.time[label, k]
        if not possible:
            continue
        if _dominates(items, stage, kept, node, labels, label):
            return True
        for side in range(2):
            if scratch.child[node, side]:
                scratch.stack[depth] = scratch.child[node, side]
                depth += 1
    return False


@step
def _insert_leaf(items: Items, scratch: Scratch, kept: Labels, root: int, leaf: int) -> None:
    """Axis 0 of the k-d tree is the makespan, and axis k + 1 the time of crane k."""
    cranes = len(items.travel)
    scratch.child[leaf, 0] = scratch.child[leaf, 1] = 0
    scratch.least_makespan[leaf] = kept.makespan[leaf]
    for k in range(cranes):
        scratch.least_time[leaf, k] = kept.time[leaf, k]
    node = root
    axis = 0
    while node != leaf:
        scratch.least_makespan[node] = min(scratch.least_makespan[node], kept.makespan[leaf])
        for k in range(cranes):
            scratch.least_time[node, k] = min(scratch.least_time[node, k], kept.time[leaf, k])
        axis = axis + 1 if axis < cranes else 0
        if axis:
            difference = kept.time[leaf, axis - 1] - kept.time[node, axis - 1]
        else:
            difference = kept.makespan[leaf] - kept.makespan[node]
        side = 1 if difference > 0 or (difference == 0 and (leaf >> axis) & 1) else 0
        if scratch.child[node, side] == 0:
            scratch.child[node, side] = leaf
        node = scratch.child[node, side]


@kernel
def prune(
    items: Items, stage: Stage, prices: Prices, scratch: Scratch, labels: Labels, order: Ints, kept: Labels
) -> int:
    """Keeps the labels that can reach a gap and are not dominated. It works best in order of key, then cost."""
    count = root = 0
    key = -1
    for position in range(len(order)):
        if position % 256 == 0 and scratch.halt[0]:
            break
        label = order[position]
        if labels.key[label] != key:
            key = labels.key[label]
            root = count
            _price_key(items, stage, prices, scratch, key)
        _price_label(items, prices, scratch, labels, label)
        gap = _first_gap_in_reach(prices, scratch, labels, label)
        if gap < 0:
            continue
        if gap:  # any plan from here that is of use ends after the gap before
            labels.makespan[label] = max(labels.makespan[label], prices.gaps.makespan[gap - 1] + 1)
        if count == root or not _is_dominated(items, stage, scratch, kept, root, labels, label):
            _copy_label(labels, label, kept, count)
            _insert_leaf(items, scratch, kept, root, count)
            count += 1
    return count


@kernel
def score_labels(
    items: Items, stage: Stage, prices: Prices, scratch: Scratch, labels: Labels, limits: Ints, scores: Floats
) -> None:
    """For each of some limits on the makespan, every label's bound on the energy."""
    key = -1
    for label in range(len(labels.key)):
        if label % 256 == 0 and scratch.halt[0]:
            break
        if labels.key[label] != key:
            key = labels.key[label]
            _price_key(items, stage, prices, scratch, key)
        _price_label(items, prices, scratch, labels, label)
        for row in range(len(limits)):
            score = 1e300 if labels.makespan[label] > limits[row] else 0.0
            for bound in range(len(scratch.rest)):
                score = max(score, scratch.value[bound] - scratch.total_weight[bound] * limits[row])
            scores[row, label] = score
