"""How cranes give way, wait and pass.

Whenever a crane's business changes, all are put in one line along the block, and given an *aim* by right of way: those
with the spreader down, then those ready to work by their expected arrival, then the rest. The first that is ready
always gets its goal once nobody works in its way, so there is no deadlock. The outer crane's *rank* is its place in
that line; to change it, it takes its trolley to the passing lane.

All gantries accelerate alike. So a move that begins now is safe if its end is clear of where the neighbours' moves end.
"""

from solvers.core.running.compiled import Floats, step
from solvers.yard.simulation.cranes.axis_kernel import (
    AIM,
    BEGIN,
    END,
    FROM,
    GANTRY,
    GOAL,
    GRIP,
    INTERFERENCE,
    KEY,
    MOBILE,
    NEVER,
    NOW,
    RANK,
    STATUS,
    TINY,
    TO,
    TRIAL,
    TROLLEY,
    WANTED_RANK,
    Y,
    Yard,
    crane_at,
    drive,
    position,
    travel,
)

WORKING, READY, WAITING, IDLE = range(4)
IN_LANE = -1  # as a rank
_FORBIDDEN, _FIRST_WAITS, _OTHER_WAITS, _PUSHED = 1e9, 1e5, 25.0, 0.15  # costs of a line, in seconds


@step
def _slot(yard: Yard, crane: int, rank: int) -> int:
    return rank if crane == yard.inner else crane + (crane >= rank)


@step
def _within(value: float, low: float, high: float) -> float:
    return low if value < low - TINY else high if value > high + TINY else value


@step
def _line_up(yard: Yard, state: Floats, turns: int, rank: int) -> float:
    """Fills in TRIAL and returns the cost. `turns` holds the cranes by right of way, two bits each."""
    cost, first = 0.0, True
    for turn in range(yard.cranes):
        crane = turns >> 2 * turn & 3
        own, slot = crane_at(crane), _slot(yard, crane, rank)
        low, high = slot * yard.clearance, yard.length - (yard.cranes - 1 - slot) * yard.clearance
        for earlier in range(turn):
            other = turns >> 2 * earlier & 3
            limit = state[crane_at(other) + TRIAL] + (slot - _slot(yard, other, rank)) * yard.clearance
            low, high = (max(low, limit), high) if slot > _slot(yard, other, rank) else (low, min(high, limit))
        state[own + TRIAL] = _within(state[own + GOAL], low, high)
        short, status = abs(state[own + TRIAL] - state[own + GOAL]) / yard.gantry.speed, int(state[own + STATUS]) & 3
        if short and status == WORKING:
            cost += _FORBIDDEN
        elif short and status == READY:
            cost += short + (_FIRST_WAITS if first else _OTHER_WAITS)
        else:
            cost += _PUSHED * short
        first &= status != READY
    return cost


@step
def _passing_cost(yard: Yard, state: Floats) -> float:
    own = crane_at(yard.inner)
    back = yard.grips[int(state[own + GRIP]), Y] if state[own + GRIP] >= 0 else yard.passing_lane
    ways = travel(yard.trolley, yard.passing_lane - state[own + TROLLEY + TO]) + travel(
        yard.trolley, yard.passing_lane - back
    )
    return _FORBIDDEN if state[own + MOBILE] > state[NOW] else 1 + ways / 2


@step
def arrange(yard: Yard, state: Floats) -> None:
    turns, least = 0, NEVER
    for crane in range(yard.cranes):
        own, turn = crane_at(crane), 0
        for other in range(yard.cranes):
            its = crane_at(other)
            turn += (int(state[its + STATUS]) & 3, state[its + KEY], other) < (
                int(state[own + STATUS]) & 3,
                state[own + KEY],
                crane,
            )
        turns |= crane << 2 * turn
        state[own + AIM] = state[own + GOAL]
    if yard.detail < INTERFERENCE:
        return
    for rank in range(0 if yard.cranes > yard.inner else yard.inner, yard.inner + 1):
        passes = yard.cranes > yard.inner and state[RANK] != IN_LANE and state[RANK] != rank
        cost = _line_up(yard, state, turns, rank) + (_passing_cost(yard, state) if passes else 0)
        if cost < least:
            least, state[WANTED_RANK] = cost, rank
            for crane in range(yard.cranes):
                state[crane_at(crane) + AIM] = state[crane_at(crane) + TRIAL]


@step
def _ahead(yard: Yard, state: Floats, crane: int, way: int) -> int:
    """The next crane that cannot be passed now, or −1."""
    rank = int(state[RANK])
    if yard.detail < INTERFERENCE or (rank == IN_LANE and crane == yard.inner):
        return -1
    if rank == IN_LANE:
        return crane + way if crane + way < yard.inner else -1
    slot = _slot(yard, crane, rank) + way
    return -1 if not 0 <= slot < yard.cranes else yard.inner if slot == rank else slot - (slot > rank)


@step
def _braking_way(yard: Yard) -> float:
    return yard.gantry.speed**2 / (2 * yard.gantry.acceleration)


@step
def _move_gantry(yard: Yard, state: Floats, crane: int) -> bool:
    """A move under way is lengthened only before its braking, and if the crane ahead can get away in time."""
    own, now = crane_at(crane), state[NOW]
    if abs(state[own + AIM] - state[own + TO]) <= TINY or state[own + MOBILE] > now:
        return False
    way, target = 1 if state[own + AIM] > state[own + TO] else -1, state[own + AIM]
    other = _ahead(yard, state, crane, way)
    if other >= 0 and way * (state[crane_at(other) + TO] - target) < yard.clearance - 2 * TINY:
        target = state[crane_at(other) + TO] - way * yard.clearance
    if way * (target - state[own + TO]) <= TINY:
        return False
    if state[own + END] > now:
        if way * (state[own + TO] - state[own + FROM]) < 0:
            return False
        if state[own + BEGIN] < now:
            stops = position(yard.gantry, state, own) + way * _braking_way(yard)
            if way * (state[own + TO] - stops) < 0:
                return False
            slower = other >= 0 and state[crane_at(other) + BEGIN] > state[own + BEGIN]
            if slower and way * (position(yard.gantry, state, crane_at(other)) - stops) < yard.clearance:
                return False
    drive(yard, state, crane, GANTRY, target)
    return True


@step
def _until_clear(yard: Yard, state: Floats) -> float:
    """0 if the outer trolley may leave its lane for good, and else seconds after which to ask again."""
    outer, wait = crane_at(yard.inner), 0.0
    for crane in range(yard.inner):
        left, right = (outer, crane_at(crane)) if crane >= state[WANTED_RANK] else (crane_at(crane), outer)
        if state[right + TO] - state[left + TO] < yard.clearance - 4 * TINY:
            return NEVER
        low, high = position(yard.gantry, state, left), position(yard.gantry, state, right)
        surest = min(high, state[right + TO]) - max(low, state[left + TO])
        following = (state[left + TO] - low) * (state[right + TO] - high) > 0
        short = yard.clearance - max(surest, high - low - following * _braking_way(yard))
        if short > 4 * TINY:
            wait = max(wait, 0.5, short / (2 * yard.gantry.speed))
    return wait


@step
def steer(yard: Yard, state: Floats) -> float:
    """Begins every move that is safe. Returns when to look again, apart from the ends of moves."""
    now, again, outer = state[NOW], NEVER, crane_at(yard.inner)
    passing = 0 < yard.inner < yard.cranes and yard.detail >= INTERFERENCE
    if passing and state[outer + TROLLEY + TO] == yard.passing_lane and state[outer + TROLLEY + END] <= now:
        state[RANK] = IN_LANE
    moved = True
    while moved:
        moved = False
        for crane in range(yard.cranes):
            if crane != yard.inner or state[RANK] != IN_LANE or state[outer + GRIP] >= 0:
                moved |= _move_gantry(yard, state, crane)
    for crane in range(yard.cranes):
        own = crane_at(crane)
        if state[own + MOBILE] > now or state[own + TROLLEY + END] > now:
            continue
        target = yard.grips[int(state[own + GRIP]), Y] if state[own + GRIP] >= 0 else state[own + TROLLEY + TO]
        if passing and crane == yard.inner:
            if state[RANK] == IN_LANE and state[own + GRIP] >= 0:
                wait = _until_clear(yard, state)
                again, state[RANK] = (now + wait, IN_LANE) if wait else (NEVER, int(state[WANTED_RANK]))
            if state[RANK] != state[WANTED_RANK]:
                target = yard.passing_lane
        if target != state[own + TROLLEY + TO]:
            drive(yard, state, crane, TROLLEY, target)
    return again
