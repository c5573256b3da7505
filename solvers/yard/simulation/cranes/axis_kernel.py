"""The layout of a simulation's state, and the kinematics of one axis.

A *state* is one row of numbers: the fields below, then each crane's, then the time of each grip. Inner cranes come
first, in rail order. Task t has two *grips*: its pick 2t and its set 2t + 1. Task k is the one that crane k has.
"""

import math
from typing import NamedTuple

from solvers.core.running.compiled import Floats, step

NEVER, TINY = math.inf, 1e-7
NOW, COST, LEFT, RANK, WANTED_RANK, WATER_FREE, LAND_FREE, DEPTH, TRAIL, CRANES = range(10)
BEGIN, FROM, TO, END = range(4)  # of an axis's move, which goes from rest to rest
GANTRY, TROLLEY = 0, 4
MOBILE, GRIP, EXPECTED, SIZED, SPREADER, FREE_AT, SINCE, LAST, MODE, FIRST, STATUS, KEY, GOAL, AIM, TRIAL, PER_CRANE = (
    range(8, 24)
)
AWAKE, ASLEEP, RETIRED = range(3)  # modes
X, Y, DROP, RELEASE, AFTER, LAG, OPERATOR, AREA, HOIST = range(9)  # columns of a grip; AREA is −1 in the stacks
DUE, EXTERNAL, LENGTH, ABLE, NEEDS, ARRIVED, LOADED = range(7)  # and of a task; ABLE and NEEDS are sets of bits
KINEMATICS, TRANSFER_AREAS, INTERFERENCE, VEHICLES, OPERATORS = range(3, 8)  # the levels of detail that add them


class Motor(NamedTuple):
    speed: float
    acceleration: float


class Yard(NamedTuple):
    grips: Floats
    tasks: Floats
    log: Floats  # row 0 holds the count; without further rows nothing is noted
    cranes: int
    inner: int
    detail: int
    gantry: Motor
    trolley: Motor
    hoist: Motor
    length: float
    clearance: float
    passing_lane: float
    grip_time: float
    resize_speed: float
    weights: tuple[float, float, float]  # for each second, second, and second squared


@step
def crane_at(crane: int) -> int:
    return CRANES + PER_CRANE * crane


@step
def travel(motor: Motor, way: float) -> float:
    if abs(way) * motor.acceleration < motor.speed * motor.speed:
        return 2 * math.sqrt(abs(way) / motor.acceleration)
    return abs(way) / motor.speed + motor.speed / motor.acceleration


@step
def position(motor: Motor, state: Floats, axis: int) -> float:
    since, left, way = (
        state[NOW] - state[axis + BEGIN],
        state[axis + END] - state[NOW],
        state[axis + TO] - state[axis + FROM],
    )
    if left <= 0:
        return state[axis + TO]
    ramp = min(motor.speed / motor.acceleration, (since + left) / 2)
    if left < ramp:
        covered = abs(way) - motor.acceleration * left * left / 2
    else:
        covered = motor.acceleration * min(since, ramp) * (since - min(since, ramp) / 2)
    return state[axis + FROM] + math.copysign(min(covered, abs(way)), way)


@step
def least_travel(motor: Motor, state: Floats, axis: int, target: float) -> float:
    if state[axis + END] <= state[NOW]:
        return travel(motor, target - state[axis + TO])
    return abs(target - position(motor, state, axis)) / motor.speed


@step
def note(yard: Yard, crane: int, what: int, values: tuple[float, float, float]) -> None:
    if yard.log[0, 0] + 1 < len(yard.log):
        yard.log[0, 0] += 1
        row = yard.log[int(yard.log[0, 0])]
        row[0], row[1], row[2], row[3], row[4] = crane, what, values[0], values[1], values[2]


@step
def drive(yard: Yard, state: Floats, crane: int, which: int, target: float) -> None:
    """Begins a move, or lengthens the one under way."""
    axis = crane_at(crane) + which
    if state[axis + END] <= state[NOW]:
        state[axis + BEGIN], state[axis + FROM] = state[NOW], state[axis + TO]
    state[axis + TO] = target
    state[axis + END] = state[axis + BEGIN] + travel(
        yard.trolley if which else yard.gantry, target - state[axis + FROM]
    )
    note(yard, crane, which, (state[axis + BEGIN], state[axis + FROM], target))
