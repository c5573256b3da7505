"""The records of a simulation: jobs, containers, stacks and the tasks that are made of them.

A *place* is the index of a stack. A *pair* is the ground of one 40 ft container, and is named by its first stack.
A *trial* is the list of tasks that is drawn up for one decision; see `task_kernel`.
"""

from typing import Annotated, NamedTuple

from solvers.core.running.compiled import Ints
from solvers.yard.parts import ALLOWANCES
from solvers.yard.simulation.layout_kernel import Records, Struct

INBOUND, OUTBOUND, HOUSEKEEPING = range(3)
SHORT, LONG = range(2)  # sizes: 20 and 40 ft
NO_STACK, OUT_OF_REACH = range(2)  # obstacles


class Job(Struct):
    """A job of the instance, and how far the simulation has got with it."""

    type: int
    carrier: int
    box: int
    size: int
    bay: int  # 0 unless the instance gives it
    row: int
    preferred_place: int  # its container is to go near it
    previous: int  # the job before it for the same container, or NONE
    following: int  # the one after it, or the number of jobs
    listed_arrival: float  # negative unless the instance gives it
    listed_due: float
    approach: float
    allowance: float
    known_from: float
    operator_wait: float
    arrival: float  # set when it is announced
    due: float
    lane: int  # NONE until one is promised to its vehicle
    previous_handover: int  # the grip before it in that lane, or NONE
    seen_in_trial: int  # the last trial that looked at it
    planned_in_trial: int  # the last one that made its task
    urgent: bool  # it may bury a container that is wanted
    assigned: bool
    done: bool


class Box(Struct):
    """A container."""

    size: int
    place: int  # NONE outside the block
    below: int
    outbound_job: int  # during a trial, the open job that takes it away, or NONE
    next_job: int  # of any type, known or not
    next_job_in_stack: int  # the first such job of it and all below it


class Stack(Struct):
    """The ground of one 20 ft container. The fields from `last_grip` on are kept for a whole pair."""

    bay: int
    row: int
    pair: int
    height: int
    top: int
    claims: int  # jobs to come that must use it
    last_grip: int  # of the tasks that were assigned
    last_trial_grip: int
    gripped_in_trial: int  # the trial of that grip
    avoided_in_trial: int  # the last trial that grips here or wants a container from here


class Offer(Struct):
    """What a stack offers a container of one size."""

    free_slots: int
    cost: float  # in seconds


class Bay(Struct):
    """A bay, for containers of one size."""

    x: float
    central: bool  # both ends of the block can be served from it
    cheapest: float  # at most the least cost of its offers


class Lane(Struct):
    """Where one vehicle stands in a transfer area."""

    carrier: int
    x: float
    y: float
    queue_number: int  # the lowest has been free for longest; NONE while it is promised to a vehicle
    last_handover: int


class Task(Struct):
    """A move of one container: a job itself, or a reshuffle for it."""

    job: int
    is_reshuffle: bool
    box: int
    size: int
    due: float
    pick_needs: int  # a task of the trial that must be assigned first, or NONE
    set_needs: int
    crane: int  # NONE in the trial
    begin: float


class Grip(Struct):
    """A pick or a set."""

    place: int  # NONE on a vehicle
    tier: int
    x: float
    y: float
    release: float
    after: int  # a grip that must have ended `lag` seconds before, or NONE
    lag: float
    operator_wait: float
    time: float  # NEVER until the spreader is lowered
    table_row: int  # its index in the cranes' tables


class Crane(Struct):
    """A crane's stretch of rail, and its work."""

    reach_from: float
    reach_to: float
    task: int  # under way, or NONE
    just_assigned: bool  # it has not yet set out for that task
    chosen: int  # its next task, of the trial, or NONE
    choice_order: int  # the lowest is assigned first


class Block(Struct):
    """The instance's figures, in metres and seconds."""

    bays: int
    rows: int
    tiers: int
    row_pitch: float
    gantry_speed: float
    trolley_speed: float
    swap_time: float
    travel_height: float
    tier_height: float
    vehicle_drop: float
    reshuffle_lead: float
    short_length: float
    long_length: float
    has_short: bool  # there are 20 ft containers at some time
    has_long: bool


class Policy(Struct):
    """The kernels' form of `scenario.Policy`, which explains the fields."""

    by_due: bool
    patient: bool
    spare_slots: int
    burying_cost: float
    pair_cost: float
    claim_cost: float
    noise: float
    seed: Annotated[Ints, 1]
    decides_on_arrival: bool  # a free crane is asked again whenever a vehicle comes


class Progress(Struct):
    """The counters of a run."""

    jobs_left: int  # not yet assigned
    announced: int  # of `vehicle_jobs`
    vacancies: int  # how many more may be announced
    open_count: int  # of `open_jobs`
    first_housekeeping: int  # the known jobs of `housekeeping_jobs` that are not assigned begin here
    next_housekeeping: int  # and end before this one
    last_queue_number: int
    assigned: int  # tasks
    decisions: int
    passed_over: int  # jobs, since the last one was done
    reshuffles: int  # likewise
    free_slots: Annotated[Ints, 2]  # by size
    free_lanes: Annotated[Ints, len(ALLOWANCES)]  # by carrier


class Trial(Struct):
    """How far one decision has got with drawing up tasks, and the first thing that stood in its way."""

    number: int
    task_count: int
    job_count: int  # of `trial_jobs`
    next_job: int  # among those
    pending_count: int  # of `pending_jobs`
    short_of_room: bool
    has_outbound: bool  # one of its tasks takes a container away
    obstacle: int  # or NONE
    obstacle_job: int
    obstacle_box: int


class Scenario(NamedTuple):
    """One run's jobs and stacks. The stacks are as they will be once all tasks under way have ended."""

    jobs: Records[Job]
    boxes: Records[Box]
    stacks: Records[Stack]  # see `stack_kernel.place_at`
    offers: Records[Offer]  # [size, place]
    bays: Records[Bay]  # [size, bay]
    lanes: Records[Lane]
    tasks: Records[Task]  # those of the trial, and from `trial_capacity` on those that were assigned
    grips: Records[Grip]
    cranes: Records[Crane]
    block: Records[Block]  # this and the next three have one record each
    policy: Records[Policy]
    progress: Records[Progress]
    trial: Records[Trial]
    vehicle_jobs: Ints
    housekeeping_jobs: Ints  # by arrival
    open_jobs: Ints  # those with a vehicle that are known, and not yet assigned
    trial_jobs: Ints  # in the order in which the trial takes them
    pending_jobs: Ints  # those that the trial is at, each waiting for the next
    trial_capacity: int
