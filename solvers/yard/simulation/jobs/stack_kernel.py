"""The stacks, and the rule for where a container goes."""

from typing import NamedTuple

from solvers.core.running.compiled import draw, kernel, part, step
from solvers.yard.simulation.jobs.record_kernel import LONG, SHORT, Block, Crane, Scenario
from solvers.yard.simulation.layout_kernel import NEVER, NONE, Records

_TIER_COST = 8.0  # seconds of driving that a stack one lower is worth
_LAST_RESORT = 1e6


class PlaceRequest(NamedTuple):
    """What is asked of a container's new place."""

    box: int
    near: int  # a place
    bay: int  # 0 for any
    row: int
    origin: int  # the place that it leaves, or NONE
    origin_x: float  # a crane must reach both this and the new place
    onward_x: float  # and likewise this
    urgent: bool  # it may bury a container that is wanted


@step
def place_at(block: Block, bay: int, row: int) -> int:
    """Bays and rows count from 1. There are unused stacks for bay 0, row 0 and the bay after the last."""
    return bay * (block.rows + 1) + row


@step
def reaches(crane: Crane, first_x: float, second_x: float) -> bool:
    """Whether both lie on the crane's stretch of rail."""
    return crane.reach_from <= min(first_x, second_x) and max(first_x, second_x) <= crane.reach_to


@step
def any_reaches(cranes: Records[Crane], first_x: float, second_x: float) -> bool:
    """Whether a single crane can carry a container between the two."""
    found = False
    for index in range(len(cranes)):
        found |= reaches(cranes[index], first_x, second_x)
    return found


@step
def _set_offer(scenario: Scenario, size: int, place: int, free_slots: int, cost: float) -> None:
    offer, bay = scenario.offers[size, place], scenario.bays[size, scenario.stacks[place].bay]
    scenario.progress[0].free_slots[size] += free_slots - offer.free_slots
    offer.free_slots = free_slots
    offer.cost = cost if free_slots else NEVER
    bay.cheapest = min(bay.cheapest, offer.cost)


@part
def _update_offers(scenario: Scenario, pair: int) -> None:
    """For both stacks of a pair. A 20 ft container should not spoil an empty one."""
    block, first = scenario.block[0], scenario.stacks[pair]
    second_place = place_at(block, first.bay + 1, first.row)
    empty = first.height + scenario.stacks[second_place].height == 0
    holds_long = first.height > 0 and scenario.boxes[first.top].size == LONG
    for place in (pair, second_place):
        stack = scenario.stacks[place]
        free_slots = 0 if holds_long or stack.bay > block.bays else block.tiers - stack.height
        _set_offer(scenario, SHORT, place, free_slots, _TIER_COST * (1.5 if empty else stack.height))
    takes_long = first.bay < block.bays and (holds_long or empty)
    _set_offer(scenario, LONG, pair, block.tiers - first.height if takes_long else 0, _TIER_COST * first.height)


@step
def take(scenario: Scenario, place: int) -> int:
    """Takes the top container off a stack, and returns its tier."""
    stack = scenario.stacks[place]
    box = scenario.boxes[stack.top]
    box.place = NONE
    stack.top = box.below
    stack.height -= 1
    _update_offers(scenario, stack.pair)
    return stack.height + 1


@step
def put(scenario: Scenario, box_index: int, place: int) -> int:
    """Puts a container on a stack, and returns its tier."""
    stack, box = scenario.stacks[place], scenario.boxes[box_index]
    if stack.height:
        box.next_job_in_stack = min(box.next_job, scenario.boxes[stack.top].next_job_in_stack)
    else:
        box.next_job_in_stack = box.next_job
    box.below = stack.top
    box.place = place
    stack.top = box_index
    stack.height += 1
    _update_offers(scenario, stack.pair)
    return stack.height


@kernel
def stock(scenario: Scenario) -> None:
    """Prices the empty block, and stacks the containers that have a place, in their order."""
    block = scenario.block[0]
    for bay in range(1, block.bays + 1, 2):
        for row in range(1, block.rows + 1):
            _update_offers(scenario, place_at(block, bay, row))
    for box in range(len(scenario.boxes)):
        if scenario.boxes[box].place != NONE:
            put(scenario, box, scenario.boxes[box].place)


@step
def _shortage_cost(scenario: Scenario, box: int, place: int) -> float:
    """What the policy adds to a place's cost while room is short."""
    policy, stack = scenario.policy[0], scenario.stacks[place]
    first = scenario.stacks[stack.pair]
    second = scenario.stacks[place_at(scenario.block[0], first.bay + 1, first.row)]
    cost = policy.claim_cost if first.claims + second.claims > 0 else 0.0
    if scenario.offers[LONG, stack.pair].free_slots == scenario.block[0].tiers:
        cost += policy.pair_cost
    if stack.height and scenario.boxes[stack.top].next_job_in_stack < scenario.boxes[box].next_job:
        cost += policy.burying_cost
    if policy.noise:
        cost += policy.noise * draw(policy.seed, 1000) / 1000
    return cost


@step
def _best_in_bay(scenario: Scenario, request: PlaceRequest, bay: int, gantry_time: float) -> tuple[float, int]:
    """The least cost and its place. Also makes the bay's `cheapest` exact, which is otherwise only kept low enough."""
    block, trial, stacks = scenario.block[0], scenario.trial[0], scenario.stacks
    size = scenario.boxes[request.box].size
    near_row = stacks[request.near].row
    least, best = NEVER, NONE
    cheapest = NEVER
    for row in range(1, block.rows + 1):
        place = place_at(block, bay, row)
        cost = scenario.offers[size, place].cost
        cheapest = min(cheapest, cost)
        if cost + gantry_time >= least or place == request.origin or (request.row and row != request.row):
            continue
        cost += max(gantry_time, abs(row - near_row) * block.row_pitch / block.trolley_speed) + gantry_time / 10
        if not request.row and stacks[stacks[place].pair].avoided_in_trial == trial.number:
            cost += _LAST_RESORT if request.urgent else NEVER
        if trial.short_of_room:
            cost += _shortage_cost(scenario, request.box, place)
        if cost < least:
            least, best = cost, place
    scenario.bays[size, bay].cheapest = cheapest
    return least, best


@part
def choose_place(scenario: Scenario, request: PlaceRequest) -> int:
    """A low stack near the place, or NONE. A free choice prefers bays from which either end can be served."""
    block, size = scenario.block[0], scenario.boxes[request.box].size
    near_bay = scenario.stacks[request.near].bay
    near_x = scenario.bays[size, near_bay].x
    least, best = NEVER, NONE
    for direction in (-1, 1):
        number = near_bay + max(0, direction)
        while 1 <= number <= block.bays and request.bay in (0, number):
            bay = scenario.bays[size, number]
            gantry_time = abs(bay.x - near_x) / block.gantry_speed
            if gantry_time > least:
                break
            if not request.bay and not bay.central:
                gantry_time += 10 * _LAST_RESORT
            if (
                bay.cheapest + (gantry_time + gantry_time / 10) <= least
                and any_reaches(scenario.cranes, request.origin_x, bay.x)
                and any_reaches(scenario.cranes, bay.x, request.onward_x)
            ):
                cost, place = _best_in_bay(scenario, request, number, gantry_time)
                if cost < least or (cost == least and place < best):
                    least, best = cost, place
            number += direction
    return best
