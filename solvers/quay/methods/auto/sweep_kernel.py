"""Compiled search for an upward plan that ends by a target time.

Cranes are filled one at a time, from the front. Each takes a prefix of what is left in each *strand*, a run of
units in one bay with a fixed order. What the cranes behind inherit is only the work left and the times at which
the quay is clear, so a state that has failed once is remembered and never searched again.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.running.compiled import Floats, Ints, kernel, step

FAILED, FOUND, UNFINISHED = 0, 1, 2
_NONE = -1
_NEVER = 2**60
_MIX = np.uint64(0x2545F4914F6CDD1D)


class Ship(NamedTuple):
    bay: Ints  # [strand], rising
    bay_rank: Ints  # [strand] how many bays with work lie below
    size: Ints  # [strand] units
    offset: Ints  # [strand] where its running sums begin
    time: Ints  # [crane, offset + units] running sum of ticks
    work: Ints  # [offset + units] running sum of grains
    needs_from: Ints  # [strand] where its part of `needs` begins
    needs: Ints  # strands that must be finished first
    due: Ints  # [crane, strand] the units up to here are out of reach for the cranes behind
    release: Ints  # [crane, strand]
    soonest: Ints  # [crane, strand] the earliest release of this crane and those behind
    alone: Ints  # [crane, strand] the release if no other crane were in the way
    travel: Ints
    rate: Floats  # grains a tick
    spacing: int
    grain: int
    least_travel: int


class Probe(NamedTuple):
    target: int
    width: int  # a crane may leave work only in this many bays from its first
    greedy: bool  # try only the largest amount that fits in each strand
    crumb: int  # grains; a part of a strand that is smaller is neither taken nor left
    forget: bool  # ignore clearing times beyond the next crane's work; failures stay valid, finds need a check
    nodes: int


class Search(NamedTuple):
    """Rows are cranes. Columns are strands in `done`, places in `clear`, and else open strands in turn."""

    done: Ints  # units finished once this crane is through; the extra last row is the start
    clear: Ints  # for each place, the earliest that the cranes behind can reach it and leave it
    key: Ints
    strands: Ints  # [crane] how many are open
    strand: Ints
    earliest: Ints
    rest: Ints  # grains from this strand on
    own_rest: Ints  # the same in this crane's ticks
    window_end: Ints  # the first strand beyond the safety margin
    heavy: Ints  # ticks that must follow any work here, for the heaviest window ahead
    take: Ints
    # Column i + 1 holds the state after strand i.
    end: Ints  # of the crane's last work
    at: Ints  # the bay of that work
    width_end: Ints  # the first strand in which nothing may be left
    zone: Ints  # [crane, column, 3] the cranes behind, filled with what is left: see `_pour`
    failed: Ints  # [slot, 2] key, and the latest target at which it failed
    halt: Ints


@step
def _place(ship: Ship, crane: int, bay: int) -> int:
    return bay - ship.bay[0] + (len(ship.travel) - 1 - crane) * ship.spacing


@step
def _grains(ship: Ship, strand: int, done: int) -> int:
    return ship.work[ship.offset[strand] + ship.size[strand]] - ship.work[ship.offset[strand] + done]


@step
def _pour(ship: Ship, target: int, zone: tuple[int, int, int], strand: int, grains: int) -> tuple[int, int, int]:
    """One step of the workload bound: the crane being filled, its travel less travel × bay, and its load."""
    crane, base, load = zone
    bay = ship.bay[strand]
    while grains > 0 and crane < len(ship.travel):
        if load == 0:
            base = ship.alone[crane, strand] - ship.travel[crane] * bay
        room = 0
        if ship.alone[crane, strand] < _NEVER:
            room = max(0, int((target - base - ship.travel[crane] * bay) * ship.rate[crane]) - load)
        if room >= grains:
            return crane, base, load + grains
        crane, load, grains = crane + 1, 0, grains - room
    return crane, base, load


@step
def _remembered(probe: Probe, search: Search, k: int) -> bool:
    # Unsigned, because the compiler assumes that signed numbers never overflow.
    bits = np.uint64((k + 1) << 32 | probe.width << 2 | (probe.crumb > 0) << 1 | probe.greedy) * _MIX
    for row in (search.done[k + 1], search.clear[k + 1]):
        for value in row:
            bits = (bits ^ np.uint64(value)) * _MIX
            bits ^= bits >> np.uint64(32)
    key = search.key[k] = np.int64(bits)
    slot = key & (len(search.failed) - 1)
    return search.failed[slot, 0] == key and search.failed[slot, 1] >= probe.target


@step
def _remember(probe: Probe, search: Search, k: int) -> None:
    slot = search.key[k] & (len(search.failed) - 1)
    search.failed[slot, 0], search.failed[slot, 1] = search.key[k], probe.target


@step
def _following(ship: Ship, search: Search, k: int, place: int, left_previous: int) -> tuple[int, int]:
    """When crane k can reach a place and leave it, behind the cranes in front."""
    reach = max(search.clear[k + 1, 2 * place], left_previous + ship.travel[k] if left_previous >= 0 else _NONE)
    return reach, max(reach, search.clear[k + 1, 2 * place + 1])


@step
def _list_open_strands(ship: Ship, probe: Probe, search: Search, k: int) -> bool:
    """False if the workload bound rules the target out."""
    count, place, reach, leave, zone = 0, 0, _NONE, _NONE, (0, 0, 0)
    for strand in range(len(ship.bay)):
        done = search.done[k, strand] = search.done[k + 1, strand]
        if done == ship.size[strand]:
            continue
        while place <= _place(ship, k, ship.bay[strand]):
            reach, leave = _following(ship, search, k, place, leave)
            place += 1
        search.strand[k, count], search.earliest[k, count] = strand, reach
        count += 1
        zone = _pour(ship, probe.target, zone, strand, _grains(ship, strand, done))
    search.strands[k] = count
    return zone[0] <= k


@step
def _sum_up(ship: Ship, probe: Probe, search: Search, k: int) -> bool:
    """Fill the sums that look ahead. False if some window of bays cannot be finished in time."""
    count = search.strands[k]
    search.rest[k, count] = search.own_rest[k, count] = 0
    heavy, above = 0, ship.bay[search.strand[k, count - 1]]
    for i in range(count - 1, -1, -1):
        strand = search.strand[k, i]
        bay, done, offset = ship.bay[strand], search.done[k, strand], ship.offset[strand]
        search.rest[k, i] = search.rest[k, i + 1] + _grains(ship, strand, done)
        own = ship.time[k, offset + ship.size[strand]] - ship.time[k, offset + done]
        search.own_rest[k, i] = search.own_rest[k, i + 1] + own
        heavy += ship.travel[k] * (above - bay)
        search.heavy[k, i], above = heavy, bay
        j, start, window = i, _NEVER, 0
        while j < count and ship.bay[search.strand[k, j]] < bay + ship.spacing:
            other = search.strand[k, j]
            start = min(start, max(search.earliest[k, j], ship.soonest[k, other]))
            window = (search.rest[k, i] - search.rest[k, j + 1]) * ship.grain
            window += ship.least_travel * (j > i and ship.bay[other] > bay)
            if start + window > probe.target:
                return False
            j += 1
        search.window_end[k, i], heavy = j, max(heavy, window)
    return True


@step
def _enter(ship: Ship, probe: Probe, search: Search, k: int) -> bool:
    if _remembered(probe, search, k):
        return False
    search.take[k, 0], search.end[k, 0] = _NEVER, _NONE
    return _list_open_strands(ship, probe, search, k) and _sum_up(ship, probe, search, k)


@step
def _width_end(ship: Ship, probe: Probe, search: Search, k: int, i: int) -> int:
    if search.end[k, i] >= 0:
        return search.width_end[k, i]
    limit, j = ship.bay_rank[search.strand[k, i]] + probe.width, i
    if limit > ship.bay_rank[-1]:
        return search.strands[k]
    while j < search.strands[k] and ship.bay_rank[search.strand[k, j]] < limit:
        j += 1
    return j


@step
def _most_units(ship: Ship, search: Search, k: int, strand: int, ticks: int) -> int:
    for need in ship.needs[ship.needs_from[strand] : ship.needs_from[strand + 1]]:
        if search.done[k, need] < ship.size[need]:
            return 0
    first = ship.offset[strand] + search.done[k + 1, strand]
    low, high = 0, ship.size[strand] - search.done[k + 1, strand]
    while low < high:
        middle = (low + high + 1) // 2
        if ship.time[k, first + middle] - ship.time[k, first] <= ticks:
            low = middle
        else:
            high = middle - 1
    return low


@step
def _leaves_time_behind(ship: Ship, probe: Probe, search: Search, k: int, i: int) -> bool:
    """What was left within the margin behind, and the rest of its window, waits for the work just taken."""
    bay, left, j = ship.bay[search.strand[k, i]], 0, i
    while j >= 0 and ship.bay[search.strand[k, j]] > bay - ship.spacing:
        strand = search.strand[k, j]
        left += _grains(ship, strand, search.done[k, strand])
        window = left + search.rest[k, i + 1] - search.rest[k, search.window_end[k, j]]
        if left > 0 and search.end[k, i + 1] + ship.travel[k] + window * ship.grain > probe.target:
            return False
        j -= 1
    return True


@step
def _rest_fits(ship: Ship, probe: Probe, search: Search, k: int, i: int, zone: tuple[int, int, int]) -> bool:
    """The crane goes to the top bay, to work or to make way. What it has no time for falls to those behind."""
    if i + 1 == search.strands[k] or search.end[k, i + 1] < 0:
        return True
    top = ship.bay[search.strand[k, search.strands[k] - 1]]
    spare = probe.target - search.end[k, i + 1] - ship.travel[k] * (top - search.at[k, i + 1])
    if spare < 0:
        return False
    excess = search.rest[k, i + 1] - int(spare * ship.rate[k])
    while excess > 0:
        i += 1
        grains = min(excess, search.rest[k, i] - search.rest[k, i + 1])
        zone = _pour(ship, probe.target, zone, search.strand[k, i], grains)
        if zone[0] >= k:
            return False
        excess -= grains
    return True


@step
def _next_amount(ship: Ship, probe: Probe, search: Search, k: int, i: int) -> bool:
    """Move on to the next smaller amount of strand i that passes the bounds."""
    strand, begun = search.strand[k, i], search.end[k, i] >= 0
    bay, done = ship.bay[strand], search.done[k + 1, strand]
    first, width_end = ship.offset[strand] + done, _width_end(ship, probe, search, k, i)
    start = max(search.earliest[k, i], ship.release[k, strand])
    if begun:
        start = max(start, search.end[k, i] + ship.travel[k] * (bay - search.at[k, i]))
    units = search.take[k, i] - 1
    if search.take[k, i] == _NEVER:
        follows, forced = search.heavy[k, i], max(width_end, i + 1)
        if forced < search.strands[k]:
            top = ship.bay[search.strand[k, search.strands[k] - 1]]
            follows = max(follows, search.own_rest[k, forced] + ship.travel[k] * (top - bay))
        units = _most_units(ship, search, k, strand, probe.target - start - follows)
    elif probe.greedy:
        units = min(units, 0)
    least = (ship.size[strand] if i >= width_end else ship.due[k, strand]) - done
    while units >= max(least, 0):
        left = _grains(ship, strand, done + units)
        if units and left and min(left, _grains(ship, strand, done) - left) < probe.crumb:
            units -= 1
            continue
        zone = (search.zone[k, i, 0], search.zone[k, i, 1], search.zone[k, i, 2])
        zone = _pour(ship, probe.target, zone, strand, left)
        if left > 0 and zone[0] >= k:
            return False
        search.take[k, i], search.done[k, strand] = units, done + units
        search.end[k, i + 1] = start + ship.time[k, first + units] - ship.time[k, first] if units else search.end[k, i]
        search.at[k, i + 1] = bay if units else search.at[k, i]
        if (units == 0 or _leaves_time_behind(ship, probe, search, k, i)) and _rest_fits(
            ship, probe, search, k, i, zone
        ):
            search.zone[k, i + 1, 0], search.zone[k, i + 1, 1], search.zone[k, i + 1, 2] = zone
            search.width_end[k, i + 1], search.take[k, i + 1] = width_end, _NEVER
            return True
        units = min(units - 1, 0) if probe.greedy else units - 1
    return False


@step
def _hand_over(ship: Ship, probe: Probe, search: Search, k: int) -> bool:
    """Work out when each place is clear of crane k. False if no work is left."""
    top = search.strands[k] - 1
    while top >= 0 and search.done[k, search.strand[k, top]] == ship.size[search.strand[k, top]]:
        top -= 1
    if top < 0:
        return False
    last = _place(ship, k - 1 if probe.forget else 0, ship.bay[search.strand[k, top]])
    i, leave = 0, _NONE
    for place in range(search.clear.shape[1] // 2):
        reach, leave = _following(ship, search, k, place, leave)
        while i < search.strands[k] and _place(ship, k, ship.bay[search.strand[k, i]]) == place:
            i += 1
            leave = max(leave, search.end[k, i])
        search.clear[k, 2 * place] = reach if place <= last else _NONE
        search.clear[k, 2 * place + 1] = leave if place < last else _NONE
    return True


@kernel
def run_probe(ship: Ship, probe: Probe, search: Search) -> tuple[int, int]:
    """Returns the outcome and, with FOUND, the last crane used; `search.done` then holds the plan."""
    k, i = len(ship.travel) - 1, 0
    if not _enter(ship, probe, search, k):
        return FAILED, k
    for node in range(probe.nodes):
        if node % 1024 == 0 and search.halt[0]:
            break
        if _next_amount(ship, probe, search, k, i):
            if i + 1 < search.strands[k]:
                i += 1
            elif not _hand_over(ship, probe, search, k):
                return FOUND, k
            elif search.halt[0]:  # entering takes long where a bay has thousands of tasks
                break
            elif _enter(ship, probe, search, k - 1):
                k, i = k - 1, 0
        elif i > 0:
            i -= 1
        else:
            _remember(probe, search, k)
            if k + 1 == len(ship.travel):
                return FAILED, k
            k += 1
            i = search.strands[k] - 1
    return UNFINISHED, k


def new_search(ship: Ship, halt: Ints) -> Search:
    cranes, strands = len(ship.travel), len(ship.bay)
    places = int(ship.bay[-1] - ship.bay[0]) + cranes * ship.spacing
    rows = {name: np.zeros((cranes + 1, strands + 1), np.int64) for name in Search._fields}
    return Search(
        **rows
        | {
            "clear": np.full((cranes + 1, 2 * places), _NONE, np.int64),
            "key": np.zeros(cranes, np.int64),
            "strands": np.zeros(cranes, np.int64),
            "zone": np.zeros((cranes, strands + 1, 3), np.int64),
            "failed": np.zeros((1024, 2), np.int64),
            "halt": halt,
        }
    )
