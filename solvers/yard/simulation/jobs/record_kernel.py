"""The records of a simulation: jobs, containers, stacks and the moves that are made of them.

Records name one another by their index, or by NONE. Task t has two *grips*: its pick 2t and its set 2t + 1.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.running.compiled import Ints

Records = NDArray[Any]
NONE = -1
INBOUND, OUTBOUND, HOUSEKEEPING = range(3)
SHORT, LONG = range(2)  # 20 and 40 ft
NO_STACK, OUT_OF_REACH = range(2)  # obstacles


def _record(whole: str, real: str = "") -> np.dtype:
    return np.dtype([(name, np.int64) for name in whole.split()] + [(name, np.float64) for name in real.split()])


# A job. `bay` and `row` are 0 unless given; its container is to go near the place `near`. `previous` and `following`
# are the jobs for the same container, and `follows` is the handover before its own in its lane. `seen` and `planned`
# are the last trial that did so. `listed_arrival` and `listed_due` are negative unless given.
ORDER = _record(
    "type carrier box size bay row near previous following lane follows given done seen planned urgent",
    "listed_arrival listed_due approach allowance known_from operator arrival due",
)
# `leaving` is its open outbound job, and `next_order` its next job of any type, known or not. `stack_order` is the
# first such job of it and all below it.
BOX = _record("size place below leaving next_order stack_order")
# A stack. `claims` counts the jobs to come that must use it. The first stack of a 40 ft place, its *pair*, holds for
# both the last grips there, and the last trial that made one or that wants a container from there.
PLACE = _record("bay row pair height top claims last_given last_tried tried avoided")
# What a place offers a container of one size: slots, and a cost in seconds.
OFFER = _record("room", "cost")
# A bay for one size: the cranes that reach it as bits, whether both ends of the block can be served from it, and the
# least cost of its offers.
BAY = _record("able central", "x cheapest")
# `queued` orders the lanes that are not promised to a vehicle.
LANE = _record("carrier able queued follows", "x y")
# `able` holds the cranes that reach both ends, as bits. `pick_needs` and `set_needs` must be given first.
TASK = _record("order reshuffle box size able pick_needs set_needs crane", "due begin")
# `place` is NONE on a vehicle. It may not begin before `after` has ended, with `lag` to spare. `row` is its row in the
# cranes' table.
GRIP = _record("place tier after row", "x y release lag operator time")
# `chosen` is its next task, of the trial. Those with a lower `rank` are given first.
CRANE = _record("task chosen rank")
BLOCK = _record(
    "bays rows tiers",
    "row_pitch gantry_speed trolley_speed swap_time travel_height tier_height vehicle_drop reshuffle_lead "
    "short_length long_length",
)
# How a run goes about its choices. Room is short below `spare` slots for a size, and then containers leave before
# others come in; `patient` makes those wait for all that can be announced. The costs are seconds for a place that
# buries a container which leaves sooner, that takes an empty 40 ft place, or that a job to come must use.
POLICY = _record("by_due heeds_arrivals spare patient", "burying_cost pair_cost claim_cost noise")
# `vacancies` is how many more jobs may be announced. `passed_over` and `reshuffled` count since the last job was done.
PROGRESS = _record(
    "left announced vacancies open first_housekeeping next_housekeeping freed given decisions passed_over reshuffled"
)
# One decision's making up of moves: how far it is in `turn`, and the first thing that stood in its way.
TRIAL = _record("number tasks orders next depth short_of_room leaves obstacle obstacle_order obstacle_box")


class Scenario(NamedTuple):
    """The stacks are as they will be once all moves under way have ended. `block` to `trial` have one record each."""

    orders: Records
    boxes: Records
    places: Records  # bay * (rows + 1) + row, both counted from 1
    offers: Records  # [size, place]
    bays: Records  # [size, bay]
    lanes: Records
    tasks: Records  # those of the trial, and from `most_tried` on those that were given
    grips: Records
    cranes: Records
    block: Records
    policy: Records
    progress: Records
    trial: Records
    coming: Ints  # the orders with a vehicle
    open: Ints  # those that are known, and not yet given to a crane
    housekeeping: Ints  # by arrival
    turn: Ints  # the trial's orders
    nest: Ints  # the orders that it is at, each waiting for the next
    room: Ints  # free slots by size
    has_size: Ints
    free_lanes: Ints  # by carrier
    seed: Ints
    most_tried: int
