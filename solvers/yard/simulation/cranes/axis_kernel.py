"""The kinematics of one axis: a gantry or a trolley."""

import math

from solvers.core.running.compiled import step
from solvers.yard.simulation.cranes.state_kernel import LOG_CAPACITY, TROLLEY, Axis, Motor, State, Yard


@step
def travel_time(motor: Motor, distance: float) -> float:
    """From rest to rest, in either direction."""
    if abs(distance) * motor.acceleration < motor.speed * motor.speed:
        return 2 * math.sqrt(abs(distance) / motor.acceleration)
    return abs(distance) / motor.speed + motor.speed / motor.acceleration


@step
def position(motor: Motor, axis: Axis, now: float) -> float:
    """Where the axis is, at a time from the begin of its drive on."""
    elapsed, remaining = now - axis.begin, axis.end - now
    if remaining <= 0:
        return axis.target
    distance = axis.target - axis.origin
    ramp = min(motor.speed / motor.acceleration, (elapsed + remaining) / 2)
    if remaining < ramp:
        covered = abs(distance) - motor.acceleration * remaining * remaining / 2
    else:
        accelerating = min(elapsed, ramp)
        covered = motor.acceleration * accelerating * (elapsed - accelerating / 2)
    return axis.origin + math.copysign(min(covered, abs(distance)), distance)


@step
def least_travel_time(motor: Motor, axis: Axis, now: float, target: float) -> float:
    """Exact for an axis at rest, and a lower bound for one that moves."""
    if axis.end <= now:
        return travel_time(motor, target - axis.target)
    return abs(target - position(motor, axis, now)) / motor.speed


@step
def drive(yard: Yard, state: State, crane_index: int, which_axis: int, target: float) -> None:
    """Begins a drive of the GANTRY or the TROLLEY, or lengthens the one under way."""
    crane, log = state.cranes[crane_index], yard.log[0]
    axis, motor = (crane.trolley, yard.trolley) if which_axis == TROLLEY else (crane.gantry, yard.gantry)
    if axis.end <= state.now:
        axis.begin, axis.origin = state.now, axis.target
    axis.target = target
    axis.end = axis.begin + travel_time(motor, target - axis.origin)
    if yard.logging and log.drive_count < LOG_CAPACITY:
        entry = log.drives[log.drive_count]
        entry.crane, entry.axis = crane_index, which_axis
        entry.begin, entry.origin, entry.target = axis.begin, axis.origin, target
        log.drive_count += 1
