"""How cranes give way, wait and pass.

Whenever a crane's status changes, all are put in one line along the block, and given an *aim* by right of way: those
with the spreader down, then those ready to work by their expected arrival, then the rest. The first that is ready
always gets its goal once nobody works in its way, so there is no deadlock. The outer crane's *rank* is its place in
that line; to change it, it takes its trolley to the passing lane.

All gantries accelerate alike. So a drive that begins now is safe if its end is clear of where the neighbours' end.
"""

from solvers.core.running.compiled import step
from solvers.yard.simulation.cranes.axis_kernel import drive, position, travel_time
from solvers.yard.simulation.cranes.state_kernel import (
    GANTRY,
    IN_LANE,
    INTERFERENCE,
    READY,
    TINY,
    TROLLEY,
    WORKING,
    State,
    Yard,
)
from solvers.yard.simulation.layout_kernel import NEVER, NONE

# The costs of a line of cranes, in seconds.
_FORBIDDEN = 1e9
_FIRST_READY_WAITS = 1e5
_LATER_READY_WAITS = 25.0
_PUSHED_ASIDE = 0.15  # for each second of driving


@step
def _slot(yard: Yard, crane_index: int, outer_rank: int) -> int:
    """A crane's place in the line."""
    if crane_index == yard.inner_count:
        return outer_rank
    return crane_index + 1 if crane_index >= outer_rank else crane_index


@step
def _clamp(value: float, low: float, high: float) -> float:
    if value < low - TINY:
        return low
    return high if value > high + TINY else value


@step
def _rate_line(yard: Yard, state: State, outer_rank: int) -> float:
    """Fills in each crane's `candidate_aim`, and returns the cost."""
    cost = 0.0
    waiting_cost = _FIRST_READY_WAITS
    for turn in range(yard.crane_count):
        index = state.right_of_way[turn]
        crane, slot = state.cranes[index], _slot(yard, index, outer_rank)
        low, high = slot * yard.clearance, yard.length - (yard.crane_count - 1 - slot) * yard.clearance
        for earlier_turn in range(turn):
            earlier = state.right_of_way[earlier_turn]
            slots_apart = slot - _slot(yard, earlier, outer_rank)
            limit = state.cranes[earlier].candidate_aim + slots_apart * yard.clearance
            if slots_apart > 0:
                low = max(low, limit)
            else:
                high = min(high, limit)
        crane.candidate_aim = _clamp(crane.goal, low, high)
        shortfall = abs(crane.candidate_aim - crane.goal) / yard.gantry.speed
        if shortfall and crane.status == WORKING:
            cost += _FORBIDDEN
        elif shortfall and crane.status == READY:
            cost += shortfall + waiting_cost
        else:
            cost += _PUSHED_ASIDE * shortfall
        if crane.status == READY:
            waiting_cost = _LATER_READY_WAITS
    return cost


@step
def _passing_cost(yard: Yard, state: State) -> float:
    outer = state.cranes[yard.inner_count]
    if outer.hoisted_at > state.now:
        return _FORBIDDEN
    next_y = yard.passing_lane if outer.grip == NONE else yard.grips[outer.grip].y
    into_lane = travel_time(yard.trolley, yard.passing_lane - outer.trolley.target)
    out_of_lane = travel_time(yard.trolley, yard.passing_lane - next_y)
    return 1 + (into_lane + out_of_lane) / 2


@step
def arrange(yard: Yard, state: State) -> None:
    """Sets each crane's aim and the outer crane's wanted rank, by the line that costs least."""
    for index in range(yard.crane_count):
        crane, turn = state.cranes[index], 0
        for rival_index in range(yard.crane_count):
            rival = state.cranes[rival_index]
            if (rival.status, rival.priority_time, rival_index) < (crane.status, crane.priority_time, index):
                turn += 1
        state.right_of_way[turn] = index
        crane.aim = crane.goal
    if yard.detail < INTERFERENCE:
        return
    has_outer = yard.crane_count > yard.inner_count
    least = NEVER
    for rank in range(0 if has_outer else yard.inner_count, yard.inner_count + 1):
        cost = _rate_line(yard, state, rank)
        if has_outer and state.outer_rank != IN_LANE and state.outer_rank != rank:
            cost += _passing_cost(yard, state)
        if cost < least:
            least = cost
            state.wanted_rank = rank
            for index in range(yard.crane_count):
                state.cranes[index].aim = state.cranes[index].candidate_aim


@step
def _crane_ahead(yard: Yard, state: State, crane_index: int, direction: int) -> int:
    """The next crane that cannot be passed now, or NONE."""
    rank = state.outer_rank
    if yard.detail < INTERFERENCE or (rank == IN_LANE and crane_index == yard.inner_count):
        return NONE
    if rank == IN_LANE:
        return crane_index + direction if 0 <= crane_index + direction < yard.inner_count else NONE
    slot = _slot(yard, crane_index, rank) + direction
    if not 0 <= slot < yard.crane_count:
        return NONE
    if slot == rank:
        return yard.inner_count
    return slot - 1 if slot > rank else slot


@step
def _braking_distance(yard: Yard) -> float:
    return yard.gantry.speed**2 / (2 * yard.gantry.acceleration)


@step
def _move_gantry(yard: Yard, state: State, crane_index: int) -> bool:
    """A drive under way is lengthened only before its braking, and if the crane ahead can get away in time."""
    crane, now = state.cranes[crane_index], state.now
    gantry, target = crane.gantry, crane.aim
    if abs(target - gantry.target) <= TINY or crane.hoisted_at > now:
        return False
    direction = 1 if target > gantry.target else -1
    ahead = _crane_ahead(yard, state, crane_index, direction)
    if ahead != NONE and direction * (state.cranes[ahead].gantry.target - target) < yard.clearance - 2 * TINY:
        target = state.cranes[ahead].gantry.target - direction * yard.clearance
    if direction * (target - gantry.target) <= TINY:
        return False
    if gantry.end > now:
        if direction * (gantry.target - gantry.origin) < 0:
            return False
        if gantry.begin < now:
            stops_at = position(yard.gantry, gantry, now) + direction * _braking_distance(yard)
            if direction * (gantry.target - stops_at) < 0:
                return False
            if ahead != NONE and state.cranes[ahead].gantry.begin > gantry.begin:
                gap = direction * (position(yard.gantry, state.cranes[ahead].gantry, now) - stops_at)
                if gap < yard.clearance:
                    return False
    drive(yard, state, crane_index, GANTRY, target)
    return True


@step
def _until_clear(yard: Yard, state: State) -> float:
    """0 if the outer trolley may leave its lane for good, and else seconds after which to ask again."""
    outer = state.cranes[yard.inner_count].gantry
    wait = 0.0
    for index in range(yard.inner_count):
        inner = state.cranes[index].gantry
        left, right = (outer, inner) if index >= state.wanted_rank else (inner, outer)
        if right.target - left.target < yard.clearance - 4 * TINY:
            return NEVER
        low, high = position(yard.gantry, left, state.now), position(yard.gantry, right, state.now)
        gap = high - low
        if (left.target - low) * (right.target - high) > 0:  # both drive the same way
            gap -= _braking_distance(yard)
        assured_gap = min(high, right.target) - max(low, left.target)
        shortfall = yard.clearance - max(assured_gap, gap)
        if shortfall > 4 * TINY:
            wait = max(wait, 0.5, shortfall / (2 * yard.gantry.speed))
    return wait


@step
def steer(yard: Yard, state: State) -> float:
    """Begins every drive that is safe. Returns when to look again, apart from the ends of drives."""
    now = state.now
    can_pass = 0 < yard.inner_count < yard.crane_count and yard.detail >= INTERFERENCE
    if can_pass:
        trolley = state.cranes[yard.inner_count].trolley
        if trolley.target == yard.passing_lane and trolley.end <= now:
            state.outer_rank = IN_LANE
    moved = True
    while moved:
        moved = False
        for index in range(yard.crane_count):
            parked = index == yard.inner_count and state.outer_rank == IN_LANE and state.cranes[index].grip == NONE
            if not parked and _move_gantry(yard, state, index):
                moved = True
    look_again = NEVER
    for index in range(yard.crane_count):
        crane = state.cranes[index]
        if crane.hoisted_at > now or crane.trolley.end > now:
            continue
        target = crane.trolley.target if crane.grip == NONE else yard.grips[crane.grip].y
        if can_pass and index == yard.inner_count:
            if state.outer_rank == IN_LANE and crane.grip != NONE:
                wait = _until_clear(yard, state)
                if wait:
                    look_again = now + wait
                else:
                    state.outer_rank = state.wanted_rank
            if state.outer_rank != state.wanted_rank:
                target = yard.passing_lane
        if target != crane.trolley.target:
            drive(yard, state, index, TROLLEY, target)
    return look_again
