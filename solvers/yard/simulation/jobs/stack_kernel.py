"""The stacks, and the rule for where a container goes."""

from typing import NamedTuple

from solvers.core.running.compiled import draw, kernel, part, step
from solvers.yard.simulation.cranes.axis_kernel import NEVER
from solvers.yard.simulation.jobs.record_kernel import LONG, NONE, SHORT, Scenario

_FOR_A_TIER = 8.0  # seconds of driving that a stack one lower is worth
_LAST_RESORT = 1e6


class Wish(NamedTuple):
    """What is asked of a container's new place."""

    box: int
    near: int
    bay: int  # 0 for any
    row: int
    barred: int
    able: int  # one of these cranes must reach it, as bits
    onward: int  # and one of these
    urgent: bool  # it may bury a container that is wanted


@step
def _offer(scenario: Scenario, size: int, place: int, room: int, cost: float) -> None:
    offer, bay = scenario.offers[size, place], scenario.bays[size, scenario.places[place].bay]
    scenario.room[size] += room - offer.room
    offer.room, offer.cost = room, cost if room else NEVER
    bay.cheapest = min(bay.cheapest, offer.cost)


@part
def _price(scenario: Scenario, pair: int) -> None:
    """For both bays of a 40 ft place. A 20 ft container should not spoil an empty one."""
    block, places = scenario.block[0], scenario.places
    second = pair + block.rows + 1
    empty = places[pair].height + places[second].height == 0
    long = places[pair].height > 0 and scenario.boxes[places[pair].top].size == LONG
    for place in (pair, second):
        height = places[place].height
        room = 0 if long or places[place].bay > block.bays else block.tiers - height
        _offer(scenario, SHORT, place, room, _FOR_A_TIER * (1.5 if empty else height))
    fits = places[pair].bay < block.bays and (long or empty)
    _offer(scenario, LONG, pair, block.tiers - places[pair].height if fits else 0, _FOR_A_TIER * places[pair].height)


@step
def take(scenario: Scenario, place: int) -> int:
    """Returns the tier."""
    stack = scenario.places[place]
    box = scenario.boxes[stack.top]
    stack.top, stack.height, box.place = box.below, stack.height - 1, NONE
    _price(scenario, stack.pair)
    return stack.height + 1


@step
def put(scenario: Scenario, index: int, place: int) -> int:
    """Returns the tier."""
    stack, box = scenario.places[place], scenario.boxes[index]
    box.stack_order = min(box.next_order, scenario.boxes[stack.top].stack_order) if stack.height else box.next_order
    box.below, box.place = stack.top, place
    stack.top, stack.height = index, stack.height + 1
    _price(scenario, stack.pair)
    return stack.height


@kernel
def stock(scenario: Scenario) -> None:
    """Prices the empty block, and stacks the containers that have a place, in their order."""
    block = scenario.block[0]
    for bay in range(1, block.bays + 1, 2):
        for row in range(1, block.rows + 1):
            _price(scenario, bay * (block.rows + 1) + row)
    for box in range(len(scenario.boxes)):
        if scenario.boxes[box].place != NONE:
            put(scenario, box, scenario.boxes[box].place)


@step
def _precaution(scenario: Scenario, box: int, place: int) -> float:
    """What the policy adds to a place's cost while room is short."""
    policy, places, stack = scenario.policy[0], scenario.places, scenario.places[place]
    second = stack.pair + scenario.block[0].rows + 1
    cost = policy.claim_cost * (places[stack.pair].claims + places[second].claims > 0)
    if scenario.offers[LONG, stack.pair].room == scenario.block[0].tiers:
        cost += policy.pair_cost
    if stack.height and scenario.boxes[stack.top].stack_order < scenario.boxes[box].next_order:
        cost += policy.burying_cost
    if policy.noise:
        cost += policy.noise * draw(scenario.seed, 1000) / 1000
    return cost


@step
def _best_in_bay(scenario: Scenario, wish: Wish, bay: int, along: float) -> tuple[float, int]:
    """Also makes the bay's `cheapest` exact, which is otherwise only kept low enough."""
    block, trial, size = scenario.block[0], scenario.trial[0], scenario.boxes[wish.box].size
    least, best, cheapest, near_row = NEVER, NONE, NEVER, scenario.places[wish.near].row
    for row in range(1, block.rows + 1):
        place = bay * (block.rows + 1) + row
        cost = scenario.offers[size, place].cost
        cheapest = min(cheapest, cost)
        if cost + along >= least or place == wish.barred or (wish.row and row != wish.row):
            continue
        cost += max(along, abs(row - near_row) * block.row_pitch / block.trolley_speed) + along / 10
        if not wish.row and scenario.places[scenario.places[place].pair].avoided == trial.number:
            cost += _LAST_RESORT if wish.urgent else NEVER
        if trial.short_of_room:
            cost += _precaution(scenario, wish.box, place)
        if cost < least:
            least, best = cost, place
    scenario.bays[size, bay].cheapest = cheapest
    return least, best


@part
def choose(scenario: Scenario, wish: Wish) -> int:
    """A low stack near the place, or NONE. A free choice prefers bays from which either end can be served."""
    block, bays = scenario.block[0], scenario.bays[scenario.boxes[wish.box].size]
    least, best, near_bay = NEVER, NONE, scenario.places[wish.near].bay
    for way in (-1, 1):
        bay = near_bay + max(0, way)
        while 1 <= bay <= block.bays and wish.bay in (0, bay):
            along = abs(bays[bay].x - bays[near_bay].x) / block.gantry_speed
            if along > least:
                break
            if not wish.bay and not bays[bay].central:
                along += 10 * _LAST_RESORT
            reached = bays[bay].able & wish.able and bays[bay].able & wish.onward
            if reached and bays[bay].cheapest + (along + along / 10) <= least:
                cost, place = _best_in_bay(scenario, wish, bay, along)
                if cost < least or (cost == least and place < best):
                    least, best = cost, place
            bay += way
    return best
