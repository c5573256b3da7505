"""What the cranes' kernels work on: a `State` that changes with time, and the `Yard`'s tables, which they only read.

Inner cranes come first, in rail order. Task k of the tables is the one that crane k has; those to be planned follow.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.running.compiled import Floats, Ints
from solvers.yard.model import MOST_CRANES
from solvers.yard.settings import MOST_LOOKAHEAD
from solvers.yard.simulation.layout_kernel import Records, Struct

TINY = 1e-7  # metres
MOST_TASKS = MOST_CRANES + MOST_LOOKAHEAD
LOG_CAPACITY = 16_384  # half of it holds what the cranes do in one call of a kernel
GANTRY, TROLLEY = range(2)  # axes
WATERSIDE, LANDSIDE = range(2)  # transfer areas
AWAKE, ASLEEP, RETIRED = range(3)  # modes: a free crane asks for a task, waits to be woken, or takes no more
WORKING, READY, WAITING, IDLE = range(4)  # statuses, by right of way
IN_LANE = -1  # the outer crane's rank while its trolley is in the passing lane
KINEMATICS, TRANSFER_AREAS, INTERFERENCE, VEHICLES, OPERATORS = range(3, 8)  # the levels of detail that add them


class Axis(Struct):
    """The latest drive of a gantry or a trolley, which goes from rest to rest."""

    begin: float
    end: float
    origin: float
    target: float


class Crane(Struct):
    """Where a crane is, and how far it has got with its task."""

    gantry: Axis
    trolley: Axis
    spreader_length: float
    mode: int
    status: int  # NONE before its first review
    grip: int  # the one that it heads for, or NONE
    reviewed_grip: int  # the one that `status` and `goal` were set for
    last_task: int
    cycle_start: float
    expected_at: float  # over its grip, if nothing hinders it
    resized_at: float
    hoisted_at: float  # it cannot drive before
    free_at: float
    priority_time: float  # among cranes of one status, the earliest has the right of way
    goal: float  # where its gantry wants to be
    aim: float  # how near to that the cranes with the right of way let it come
    candidate_aim: float  # in the line of cranes that is being rated


class State(Struct):
    """All cranes at one moment. It is one block of memory, since the search copies it for every node."""

    now: float
    cost: float  # of the tasks whose end is known
    open_count: int  # tasks that no crane has yet
    outer_rank: int  # the outer crane's place in the line of cranes, or IN_LANE
    wanted_rank: int
    right_of_way: Annotated[Ints, MOST_CRANES]  # the cranes in that order
    area_free_at: Annotated[Floats, 2]  # by transfer area
    cranes: Annotated[Records[Crane], MOST_CRANES]
    grip_times: Annotated[Floats, 2 * MOST_TASKS]  # NEVER until the spreader is lowered


class Grip(Struct):
    """A pick or a set."""

    x: float
    y: float
    area: int  # NONE in the stacks
    drop: float  # metres that the spreader is lowered
    hoist_time: float  # one way
    release: float  # the earliest time to lower
    after: int  # a grip that must have ended `lag` seconds before, or NONE
    lag: float
    operator_wait: float


class Task(Struct):
    """A move of one container."""

    due: float
    container_length: float
    loaded_time: float  # from the end of its pick to the end of its set, if nothing hinders it
    has_vehicle: bool
    has_arrived: bool  # its vehicle; true without one
    pick_needs: int  # a task that a crane must take first, or NONE
    set_needs: int


class DriveEntry(Struct):
    """A drive in the log. One that is lengthened is entered again, with the same begin."""

    crane: int
    axis: int
    begin: float
    origin: float
    target: float


class DelayEntry(Struct):
    """The seconds that a crane lost on its way to one grip."""

    crane: int
    hindered: float  # by other cranes
    waited: float  # for a vehicle, an operator or another move


class Log(Struct):
    """What the cranes have done since it was last emptied."""

    drive_count: int
    delay_count: int
    drives: Annotated[Records[DriveEntry], LOG_CAPACITY]
    delays: Annotated[Records[DelayEntry], LOG_CAPACITY]


class Motor(NamedTuple):
    """In metres and seconds. It brakes as hard as it accelerates."""

    speed: float
    acceleration: float


class Weights(NamedTuple):
    """Of the three objectives."""

    cycle: float = 0.0  # for each second
    service: float = 0.0  # for each second
    lateness: float = 0.0  # for each second squared


class Yard(NamedTuple):
    """The tasks at hand and the block's figures, at one level of detail."""

    grips: Records[Grip]
    tasks: Records[Task]
    can_do: NDArray[np.bool_]  # [task, crane]
    log: Records[Log]  # one record
    logging: bool  # false in a forecast
    crane_count: int
    inner_count: int  # also the index of the outer crane, if there is one
    detail: int
    gantry: Motor
    trolley: Motor
    hoist: Motor
    length: float
    clearance: float
    passing_lane: float
    grip_time: float
    resize_speed: float
    weights: Weights
