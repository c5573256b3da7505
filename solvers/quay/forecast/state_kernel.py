"""What the forecast's kernels work on, and how a crane's time passes between its stops. Times are seconds.

Crane k at bay b has the *place* b − k × (margin + 1), as in the methods. Two stays clash if places fall with k.
"""

from typing import NamedTuple

from solvers.core.running.compiled import Floats, Ints, part, step

CROSSING, TOW = -1, -2  # in place of a task
NONE = -1  # in place of a step or a crane
GRACE = 2e-4  # by which a lift may run into a break; the checker's slack, and rounding
# The columns of a crane's stops, which are in order and end with one at infinity. Breakdowns have the first two.
START, END, BEFORE = range(3)  # BEFORE is the length of all earlier stops


class Call(NamedTuple):
    """The tasks are numbered by bay, and within it as the plan takes them. Their open lifts are numbered in a row."""

    spacing: int
    least_place: int
    split: bool
    travel: Floats  # [crane]
    breaks: Floats  # [crane, stop, column] in which it stands still
    closed: Floats  # [crane, stop, column] in which it does no work: its breaks, and shifts without a gang
    leaves: Floats  # [crane] from when a replan should give it no work
    obstacles: Ints  # their bays, rising
    boom: Floats  # [obstacle]
    bay: Ints  # [task]
    first_lift: Ints  # [task], and one more
    each: Floats  # [task, crane] for a lift
    lowest: Ints  # [task] of the cranes that may do it
    highest: Ints
    first_tie: Ints  # [task], and one more
    first_apart: Ints  # [task] its ties before this one must end first, and the others must not overlap it
    ties: Ints


class Luck(NamedTuple):
    """What one run draws, or what a planner expects."""

    factor: Floats  # [crane]
    sums: Floats  # [lift] of the factors of all lifts before it, and one more
    down: Floats  # [crane, breakdown, column]


class State(NamedTuple):
    """The call at a moment from which an order of work begins."""

    now: Floats  # one number; no step begins before it
    place: Floats  # [crane]
    since: Floats  # [crane] when it can leave that place
    zone: Ints  # [crane] how many obstacles it has below it
    next_lift: Ints  # [task]
    ended: Floats  # [task] its last lift that has begun
    holder: Ints  # [task] the crane of that lift
    lifts: Floats  # [crane] how many it has finished in this run
    planned: Floats  # [crane] the time that those should have taken
    taken: Floats  # [crane] and the time that they took


class Steps(NamedTuple):
    """Pieces of work, crossings and tows in their order, with the times that they were last given."""

    size: Ints  # one number
    task: Ints
    crane: Ints
    place: Ints
    first: Ints  # of its lifts; for a crossing, the zone after it
    last: Ints  # one past them
    each: Floats  # for a lift or the crossing; for a tow, when the crane can move again
    planned: Floats  # its start in the plan
    wait: Floats  # by how much working time the plan starts it later than it could; below 0 if sooner
    start: Floats
    end: Floats
    cause: Ints  # the step for which it waited last


@step
def ending_after(stops: Floats, time: float) -> int:
    """The first of a crane's stops that is under way or still to come."""
    low, high = 0, len(stops) - 1
    while low < high:
        middle = (low + high) // 2
        if stops[middle, END] <= time + GRACE:
            low = middle + 1
        else:
            high = middle
    return low


@part
def after(stops: Floats, down: Floats, time: float, seconds: float) -> float:
    """When something ends that pauses for stops and breakdowns."""
    stop, breakdown = ending_after(stops, time), ending_after(down, time)
    while time + seconds > min(stops[stop, START], down[breakdown, START]) + GRACE:
        if stops[stop, START] <= down[breakdown, START]:
            start, end = stops[stop, START], stops[stop, END]
            stop += 1
        else:
            start, end = down[breakdown, START], down[breakdown, END]
            breakdown += 1
        seconds -= max(0.0, start - time)
        time = max(time, end)
    return time + seconds


@part
def lift_start(stops: Floats, down: Floats, time: float, seconds: float, usual: float) -> float:
    """A lift waits until it fits between two stops.

    One that is too long for a whole stretch between them, though its `usual` time fits, might wait for ever. It begins.
    """
    needed = seconds
    while True:
        stop, breakdown = ending_after(stops, time), ending_after(down, time)
        if down[breakdown, START] <= time:
            time = down[breakdown, END]
        elif time + needed > stops[stop, START] + GRACE:
            time = stops[stop, END]
            needed = seconds if time + seconds <= stops[stop + 1, START] + GRACE else min(seconds, usual)
        else:
            return time


@step
def working_clock(stops: Floats, time: float) -> float:
    """The time up to a moment that lies outside the stops."""
    stop = ending_after(stops, time)
    return min(time, stops[stop, START]) - stops[stop, BEFORE]


@step
def add_step(steps: Steps, task: int, crane: int, place: int, first: int, last: int, each: float) -> None:
    """Append a step that starts as soon as it can."""
    index = steps.size[0]
    steps.size[0] += 1
    steps.task[index], steps.crane[index], steps.place[index] = task, crane, place
    steps.first[index], steps.last[index], steps.each[index] = first, last, each
    steps.planned[index] = steps.wait[index] = 0.0


@step
def copy_step(source: Steps, index: int, target: Steps) -> None:
    """Append a step, with what the plan says of its start."""
    task, crane, place = source.task[index], source.crane[index], source.place[index]
    add_step(target, task, crane, place, source.first[index], source.last[index], source.each[index])
    target.planned[target.size[0] - 1] = source.planned[index]
    target.wait[target.size[0] - 1] = source.wait[index]
