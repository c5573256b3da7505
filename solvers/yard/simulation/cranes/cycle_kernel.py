"""The cranes' cycles (Fig. 3), from one event to the next. The simulation and the forecasts both run here."""

from solvers.core.running.compiled import Floats, kernel, step
from solvers.yard.simulation.cranes.axis_kernel import (
    AFTER,
    AREA,
    AWAKE,
    COST,
    DROP,
    DUE,
    END,
    EXPECTED,
    EXTERNAL,
    FREE_AT,
    GANTRY,
    GOAL,
    GRIP,
    HOIST,
    KEY,
    LAG,
    LAST,
    LEFT,
    LENGTH,
    LOADED,
    MOBILE,
    MODE,
    NEVER,
    NOW,
    OPERATOR,
    OPERATORS,
    RELEASE,
    SINCE,
    SIZED,
    SPREADER,
    STATUS,
    TINY,
    TO,
    TRANSFER_AREAS,
    TROLLEY,
    VEHICLES,
    WATER_FREE,
    X,
    Y,
    Yard,
    crane_at,
    least_travel,
    note,
    travel,
)
from solvers.yard.simulation.cranes.steer_kernel import IDLE, READY, WAITING, WORKING, arrange, steer

GRIPPED = 1  # in the log, beside GANTRY and TROLLEY


@step
def grip_at(yard: Yard, grip: int) -> int:
    return crane_at(yard.cranes) + grip


@step
def penalty(yard: Yard, task: int, end: float) -> float:
    """The second and third objective. The second counts from time 0, which shifts all plans alike."""
    late = max(0.0, end - yard.tasks[task, DUE])
    return yard.weights[1] * yard.tasks[task, EXTERNAL] * end + yard.weights[2] * late * late


@step
def between(yard: Yard, one: int, other: int) -> float:
    """From the end of one grip until the spreader can be lowered for another, if nothing is in the way."""
    here, there = yard.grips[one], yard.grips[other]
    resizing = abs(yard.tasks[one // 2, LENGTH] - yard.tasks[other // 2, LENGTH]) / yard.resize_speed
    return here[HOIST] + max(
        travel(yard.gantry, there[X] - here[X]), travel(yard.trolley, there[Y] - here[Y]), resizing
    )


@step
def work(yard: Yard, grip: int) -> float:
    return yard.grips[grip, HOIST] + yard.grip_time


@step
def release(yard: Yard, grip: int) -> float:
    return yard.grips[grip, RELEASE] if yard.detail >= VEHICLES or yard.grips[grip, AREA] < 0 else 0.0


@kernel
def measure(yard: Yard) -> None:
    """Fills in the times that depend on the level of detail."""
    for grip in range(len(yard.grips)):
        yard.grips[grip, HOIST] = travel(yard.hoist, yard.grips[grip, DROP])
    for task in range(len(yard.tasks)):
        yard.tasks[task, LOADED] = between(yard, 2 * task, 2 * task + 1) + work(yard, 2 * task + 1)


@step
def soonest(yard: Yard, state: Floats, crane: int, grip: int) -> tuple[float, float]:
    """When the crane could be over a grip's place, and when its spreader would have the size."""
    own, row = crane_at(crane), yard.grips[grip]
    start = max(state[NOW], state[own + MOBILE])
    way = max(
        least_travel(yard.gantry, state, own + GANTRY, row[X]), least_travel(yard.trolley, state, own + TROLLEY, row[Y])
    )
    sized = start + abs(state[own + SPREADER] - yard.tasks[grip // 2, LENGTH]) / yard.resize_speed
    return max(start + way, sized), sized


@step
def _head_for(yard: Yard, state: Floats, crane: int, grip: int) -> None:
    own = crane_at(crane)
    state[own + EXPECTED], state[own + SIZED] = soonest(yard, state, crane, grip)
    state[own + GRIP], state[own + SPREADER] = grip, yard.tasks[grip // 2, LENGTH]


@kernel
def assign(yard: Yard, state: Floats, crane: int, task: int) -> None:
    state[crane_at(crane) + LAST], state[crane_at(crane) + FREE_AT] = task, NEVER
    _head_for(yard, state, crane, 2 * task)


@step
def _ready(yard: Yard, state: Floats, own: int) -> float:
    """When the crane may go to its place. An operator is called once crane and vehicle are both near."""
    grip = int(state[own + GRIP])
    row, time = yard.grips[grip], release(yard, grip)
    if row[AFTER] >= 0:
        time = max(time, state[grip_at(yard, int(row[AFTER]))] + row[LAG] * (yard.detail >= VEHICLES))
    if row[OPERATOR] and yard.detail >= OPERATORS:
        time = max(time, state[own + EXPECTED] - yard.clearance / yard.gantry.speed) + row[OPERATOR]
    if row[AREA] >= 0 and yard.detail == TRANSFER_AREAS and state[WATER_FREE + int(row[AREA])] > state[own + SINCE]:
        time = max(time, state[WATER_FREE + int(row[AREA])])
    return time


@step
def _lower(yard: Yard, state: Floats, crane: int, ready: float) -> None:
    """From here on the grip cannot be disturbed, so its time is known."""
    own, now = crane_at(crane), state[NOW]
    grip = int(state[own + GRIP])
    row, time = yard.grips[grip], now + work(yard, grip)
    state[grip_at(yard, grip)], state[own + MOBILE] = time, time + row[HOIST]
    # A crane that was bound for the holding position ends that move, and only then drives in.
    entered = ready + 2 * travel(yard.gantry, yard.clearance) if ready else 0.0
    waited = max(0.0, min(now, entered) - state[own + EXPECTED])
    note(yard, crane, GRIPPED, (time, max(0.0, now - state[own + EXPECTED] - waited), waited))
    if row[AREA] >= 0:
        state[WATER_FREE + int(row[AREA])] = state[own + MOBILE]
    if grip % 2 == 0:
        _head_for(yard, state, crane, grip + 1)
    else:
        state[COST] += yard.weights[0] * (time - state[own + SINCE]) + penalty(yard, grip // 2, time)
        state[own + GRIP], state[own + FREE_AT], state[own + SINCE] = -1, time, time


@step
def _is_there(yard: Yard, state: Floats, own: int) -> bool:
    row = yard.grips[int(state[own + GRIP])]
    still = max(state[own + MOBILE], state[own + END], state[own + TROLLEY + END], state[own + SIZED]) <= state[NOW]
    return still and abs(state[own + TO] - row[X]) <= 2 * TINY and state[own + TROLLEY + TO] == row[Y]


@step
def _review(yard: Yard, state: Floats, crane: int) -> tuple[bool, float]:
    """Sets the crane's status and goal. Returns whether they changed, and when it will be ready."""
    own, now, ready = crane_at(crane), state[NOW], NEVER
    status, goal, out_of_the_area = IDLE, state[own + TO], True
    if state[own + MOBILE] > now:
        status, out_of_the_area = WORKING, False
    elif state[own + GRIP] >= 0:
        ready, row = _ready(yard, state, own), yard.grips[int(state[own + GRIP])]
        status, goal, out_of_the_area = READY if ready <= now else WAITING, row[X], ready > now and row[AREA] >= 0
        state[own + KEY] = max(state[own + EXPECTED], ready)
    stamp = status + 4 * (state[own + GRIP] + 1)
    if stamp == state[own + STATUS]:
        return False, ready
    holding = min(yard.clearance, yard.length / 2) * out_of_the_area * (yard.detail >= TRANSFER_AREAS)
    state[own + STATUS], state[own + GOAL] = stamp, min(max(goal, holding), yard.length - holding)
    return True, ready


@kernel
def advance(yard: Yard, state: Floats, until: float) -> int:
    """Runs until a crane that is awake is free for a task that is LEFT, and returns it; else −1."""
    while True:
        now, busy = state[NOW], False
        for crane in range(yard.cranes):
            own = crane_at(crane)
            if state[own + GRIP] >= 0 and _is_there(yard, state, own):
                ready = _ready(yard, state, own)
                if ready <= now:
                    _lower(yard, state, crane, ready)
            busy |= state[own + GRIP] >= 0
        for crane in range(yard.cranes if state[LEFT] else 0):
            if state[crane_at(crane) + FREE_AT] <= now and state[crane_at(crane) + MODE] == AWAKE:
                return crane
        if now >= until or not (busy or state[LEFT]):
            return -1
        changed, following = False, until
        for crane in range(yard.cranes):
            anew, ready = _review(yard, state, crane)
            changed, following = changed or anew, min(following, ready) if ready > now else following
        if changed:
            arrange(yard, state)
        following = min(following, steer(yard, state))
        for crane in range(yard.cranes):
            for field in (END, TROLLEY + END, MOBILE, SIZED, FREE_AT):
                time = state[crane_at(crane) + field]
                following = time if now < time < following else following
        if following == NEVER:
            return -1
        state[NOW] = following
