"""The cranes' cycles (Fig. 3), from one event to the next. The simulation and the forecasts both run here."""

from solvers.core.running.compiled import kernel, step
from solvers.yard.simulation.cranes.axis_kernel import least_travel_time, travel_time
from solvers.yard.simulation.cranes.state_kernel import (
    AWAKE,
    IDLE,
    LOG_CAPACITY,
    OPERATORS,
    READY,
    TINY,
    TRANSFER_AREAS,
    VEHICLES,
    WAITING,
    WORKING,
    Crane,
    State,
    Yard,
)
from solvers.yard.simulation.cranes.steer_kernel import arrange, steer
from solvers.yard.simulation.layout_kernel import NEVER, NONE, pick_of, set_of, task_of


@step
def penalty(yard: Yard, task: int, end: float) -> float:
    """The cost of service and lateness. Service counts from time 0, which shifts all plans alike."""
    service = yard.weights.service * end if yard.tasks[task].has_vehicle else 0.0
    late = max(0.0, end - yard.tasks[task].due)
    return service + yard.weights.lateness * late * late


@step
def time_between(yard: Yard, from_grip: int, to_grip: int) -> float:
    """From the end of one grip until the spreader can be lowered for another, if nothing is in the way."""
    origin, target = yard.grips[from_grip], yard.grips[to_grip]
    resizing = yard.tasks[task_of(from_grip)].container_length - yard.tasks[task_of(to_grip)].container_length
    return origin.hoist_time + max(
        travel_time(yard.gantry, target.x - origin.x),
        travel_time(yard.trolley, target.y - origin.y),
        abs(resizing) / yard.resize_speed,
    )


@step
def handling_time(yard: Yard, grip: int) -> float:
    """Lowering the spreader, and locking or unlocking it."""
    return yard.grips[grip].hoist_time + yard.grip_time


@step
def release_time(yard: Yard, grip: int) -> float:
    """The earliest time to lower, as far as the level of detail foresees it."""
    return yard.grips[grip].release if yard.detail >= VEHICLES or yard.grips[grip].area == NONE else 0.0


@step
def fill_in_times(yard: Yard) -> None:
    """Those of the tables that depend on the level of detail."""
    for grip in range(len(yard.grips)):
        yard.grips[grip].hoist_time = travel_time(yard.hoist, yard.grips[grip].drop)
    for task in range(len(yard.tasks)):
        carrying = time_between(yard, pick_of(task), set_of(task))
        yard.tasks[task].loaded_time = carrying + handling_time(yard, set_of(task))


@step
def earliest_arrival(yard: Yard, crane: Crane, now: float, grip: int) -> tuple[float, float]:
    """When the crane could lower for a grip, and when its spreader would have the size."""
    start = max(now, crane.hoisted_at)
    driving = max(
        least_travel_time(yard.gantry, crane.gantry, now, yard.grips[grip].x),
        least_travel_time(yard.trolley, crane.trolley, now, yard.grips[grip].y),
    )
    resized_at = start + abs(crane.spreader_length - yard.tasks[task_of(grip)].container_length) / yard.resize_speed
    return max(start + driving, resized_at), resized_at


@step
def _head_for(yard: Yard, crane: Crane, now: float, grip: int) -> None:
    crane.expected_at, crane.resized_at = earliest_arrival(yard, crane, now, grip)
    crane.grip = grip
    crane.spreader_length = yard.tasks[task_of(grip)].container_length


@kernel
def assign(yard: Yard, state: State, crane_index: int, task: int) -> None:
    """Sends a free crane to the task's pick."""
    crane = state.cranes[crane_index]
    crane.last_task = task
    crane.free_at = NEVER
    _head_for(yard, crane, state.now, pick_of(task))


@step
def _ready_time(yard: Yard, state: State, crane: Crane) -> float:
    """When the crane may go to its grip. An operator is called once crane and vehicle are both near."""
    grip = yard.grips[crane.grip]
    time = release_time(yard, crane.grip)
    if grip.after != NONE:
        lag = grip.lag if yard.detail >= VEHICLES else 0.0
        time = max(time, state.grip_times[grip.after] + lag)
    if grip.operator_wait and yard.detail >= OPERATORS:
        time = max(time, crane.expected_at - yard.clearance / yard.gantry.speed) + grip.operator_wait
    if grip.area != NONE and yard.detail == TRANSFER_AREAS and state.area_free_at[grip.area] > crane.cycle_start:
        time = max(time, state.area_free_at[grip.area])
    return time


@step
def _log_delay(yard: Yard, state: State, crane_index: int, ready_at: float) -> None:
    expected_at, log = state.cranes[crane_index].expected_at, yard.log[0]
    # A crane that was bound for the holding position ends that drive, and only then drives in.
    entered_at = ready_at + 2 * travel_time(yard.gantry, yard.clearance) if ready_at else 0.0
    entry = log.delays[log.delay_count]
    entry.crane = crane_index
    entry.waited = max(0.0, min(state.now, entered_at) - expected_at)
    entry.hindered = max(0.0, state.now - expected_at - entry.waited)
    log.delay_count += 1


@step
def _lower_spreader(yard: Yard, state: State, crane: Crane) -> None:
    """From here on nothing can hinder the grip, so its time is known."""
    grip, task = yard.grips[crane.grip], task_of(crane.grip)
    time = state.now + handling_time(yard, crane.grip)
    state.grip_times[crane.grip] = time
    crane.hoisted_at = time + grip.hoist_time
    if grip.area != NONE:
        state.area_free_at[grip.area] = crane.hoisted_at
    if crane.grip == pick_of(task):
        _head_for(yard, crane, state.now, set_of(task))
    else:
        state.cost += yard.weights.cycle * (time - crane.cycle_start) + penalty(yard, task, time)
        crane.grip = NONE
        crane.free_at = crane.cycle_start = time


@step
def _is_in_place(yard: Yard, crane: Crane, now: float) -> bool:
    grip = yard.grips[crane.grip]
    at_rest = max(crane.hoisted_at, crane.gantry.end, crane.trolley.end, crane.resized_at) <= now
    return at_rest and abs(crane.gantry.target - grip.x) <= 2 * TINY and crane.trolley.target == grip.y


@step
def _review(yard: Yard, state: State, crane: Crane) -> tuple[bool, float]:
    """Sets the crane's status and goal. Returns whether they changed, and when it will be ready."""
    ready_at, goal = NEVER, crane.gantry.target
    if crane.hoisted_at > state.now:
        status = WORKING
        keeps_out = False  # of the transfer areas
    elif crane.grip == NONE:
        status = IDLE
        keeps_out = True
    else:
        ready_at, goal = _ready_time(yard, state, crane), yard.grips[crane.grip].x
        status = READY if ready_at <= state.now else WAITING
        keeps_out = status == WAITING and yard.grips[crane.grip].area != NONE
        crane.priority_time = max(crane.expected_at, ready_at)
    if status == crane.status and crane.grip == crane.reviewed_grip:
        return False, ready_at
    margin = min(yard.clearance, yard.length / 2) if keeps_out and yard.detail >= TRANSFER_AREAS else 0.0
    crane.status, crane.reviewed_grip = status, crane.grip
    crane.goal = min(max(goal, margin), yard.length - margin)
    return True, ready_at


@kernel
def advance(yard: Yard, state: State, until: float) -> int:
    """Runs until a crane that is awake is free for an open task, and returns it; else NONE."""
    while True:
        now = state.now
        busy = False
        for index in range(yard.crane_count):
            crane = state.cranes[index]
            if crane.grip != NONE and _is_in_place(yard, crane, now):
                ready_at = _ready_time(yard, state, crane)
                if ready_at <= now:
                    if yard.logging and yard.log[0].delay_count < LOG_CAPACITY:
                        _log_delay(yard, state, index, ready_at)
                    _lower_spreader(yard, state, crane)
            busy |= crane.grip != NONE
        if state.open_count:
            for index in range(yard.crane_count):
                if state.cranes[index].free_at <= now and state.cranes[index].mode == AWAKE:
                    return index
        if now >= until or not (busy or state.open_count):
            return NONE
        next_event = until
        any_changed = False
        for index in range(yard.crane_count):
            changed, ready_at = _review(yard, state, state.cranes[index])
            any_changed |= changed
            if now < ready_at < next_event:
                next_event = ready_at
        if any_changed:
            arrange(yard, state)
        next_event = min(next_event, steer(yard, state))
        for index in range(yard.crane_count):
            crane = state.cranes[index]
            for time in (crane.gantry.end, crane.trolley.end, crane.hoisted_at, crane.resized_at, crane.free_at):
                if now < time < next_event:
                    next_event = time
        if next_event == NEVER:
            return NONE
        state.now = next_event
