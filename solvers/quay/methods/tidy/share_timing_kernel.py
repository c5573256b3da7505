"""Rates an upward plan that is given as each crane's share of each bay.

A bay's units stand in one row, and the cranes take stretches of it, the front one first. The times are close to the
timetable's, which has the last word: they leave out where a crane spends a break, and `apart` pairs.
"""

import math
from typing import NamedTuple

from solvers.core.running.compiled import Floats, Ints, part, step


class Bays(NamedTuple):
    """A call as arrays. Times are ticks. Tasks and units are numbered bay after bay, in working order."""

    position: Ints  # [bay]
    first_unit: Ints  # [bay], and the end of the last
    fewest_lifts: Ints  # [bay]
    release: Floats  # [bay, crane]
    closes: Floats  # [bay, crane] from when it would be in the way of a tow there; infinite if never
    opens: Floats  # [bay, crane] when it can be back
    last_crane: Ints  # [bay] that worked there before a replan, or −1
    task: Ints  # [unit]
    moves: Ints  # [unit]
    lifts: Ints  # [unit] running sum
    glued: Ints  # [unit] 1 if a handover before it leaves a cover loose
    time: Floats  # [crane, unit] running sum
    barred: Ints  # [crane, task] running count of the tasks that the crane may not do
    moved: Ints  # [crane, task] running count of the tasks that it did not have before a replan
    units: Ints  # [task]
    stretch_end: Ints  # [task] the unit up to which work goes on without a look at ties
    task_release: Floats  # [task]
    ties_from: Ints  # [task] where its ties to other bays begin
    tied_task: Ints  # [tie] that must end first
    start: Ints  # [crane] its bay's position
    begun_bay: Ints  # [crane] the bay of a visit that it began before a replan, or −1
    begun_lifts: Ints  # [crane]
    until: Floats  # [crane]
    slowest: Floats  # [crane, crane]
    break_start: Floats  # [crane, break]; infinite after its last
    break_end: Floats
    obstacle: Ints  # its position
    boom: Floats  # [obstacle]
    spacing: int


class Routes(NamedTuple):
    """Each crane's visits, and the scratch arrays for timing them."""

    length: Ints  # [crane]
    bay: Ints  # [crane, visit]
    place: Ints
    begin: Ints  # [crane, visit] the first unit that is not timed yet
    stop: Ints
    end: Floats  # [crane, visit]
    turn: Ints  # [crane]
    clock: Floats  # [crane] when its work so far ends
    undone: Ints  # [task]
    ended: Floats  # [task]


class Counts(NamedTuple):
    """What is known of a plan before it is timed."""

    visits: int
    short_visits: int
    loose_covers: int
    travel: int
    barred: int
    moved: int


@part
def lay_routes(bays: Bays, share: Ints, routes: Routes) -> Counts:
    """Also sets each crane's clock to the time of its work alone."""
    visits = short_visits = loose_covers = travel = barred = moved = 0
    for k in range(len(bays.start)):
        routes.length[k] = 0
        routes.clock[k] = 0
    for bay in range(len(bays.position)):
        begin = bays.first_unit[bay]
        for k in range(len(bays.start) - 1, -1, -1):
            if share[bay, k] == 0:
                continue
            stop = begin + share[bay, k]
            visit = routes.length[k]
            lifts = bays.lifts[stop] - bays.lifts[begin]
            if visit == 0 and bay == bays.begun_bay[k]:
                lifts += bays.begun_lifts[k]
            else:
                visits += 1
            short_visits += lifts < bays.fewest_lifts[bay]
            if begin > bays.first_unit[bay] or k != bays.last_crane[bay]:
                loose_covers += bays.glued[begin]
            first_task, next_task = bays.task[begin], bays.task[stop - 1] + 1
            barred += bays.barred[k, next_task] - bays.barred[k, first_task]
            moved += bays.moved[k, next_task] - bays.moved[k, first_task]
            travel += abs(bays.position[bay] - (bays.position[routes.bay[k, visit - 1]] if visit else bays.start[k]))
            routes.bay[k, visit], routes.place[k, visit] = bay, bays.position[bay] - k * bays.spacing
            routes.begin[k, visit], routes.stop[k, visit] = begin, stop
            routes.length[k] += 1
            routes.clock[k] += bays.time[k, stop] - bays.time[k, begin]
            begin = stop
    for k in range(len(bays.start)):
        bay = bays.begun_bay[k]
        if bay >= 0 and (routes.length[k] == 0 or routes.bay[k, 0] != bay):  # it breaks its visit off
            short_visits += bays.begun_lifts[k] < bays.fewest_lifts[bay]
    return Counts(visits, short_visits, loose_covers, travel, barred, moved)


@step
def after_travel(bays: Bays, k: int, start: float, ticks: float) -> float:
    """When so many ticks end that a break may interrupt anywhere."""
    for pause in range(bays.break_start.shape[1]):
        if start + ticks <= bays.break_start[k, pause]:
            break
        if start < bays.break_end[k, pause]:
            ticks -= max(0.0, bays.break_start[k, pause] - start)
            start = bays.break_end[k, pause]
    return start + ticks


@step
def unit_at(time: Floats, k: int, begin: int, stop: int, ticks: float) -> int:
    """The last unit from `begin` to `stop` at which the running sum is within `ticks`; at least `begin`."""
    while begin < stop:
        middle = (begin + stop + 1) // 2
        if time[k, middle] <= ticks:
            begin = middle
        else:
            stop = middle - 1
    return begin


@step
def _after_work(bays: Bays, k: int, start: float, begin: int, stop: int) -> float:
    """A break cuts the work between two moves."""
    done, whole = bays.time[k, begin], bays.time[k, stop]
    for pause in range(bays.break_start.shape[1]):
        if start + whole - done <= bays.break_start[k, pause]:
            break
        if start < bays.break_end[k, pause]:
            done += max(0.0, bays.break_start[k, pause] - start)
            unit = unit_at(bays.time, k, begin, stop - 1, done)
            each = (bays.time[k, unit + 1] - bays.time[k, unit]) / bays.moves[unit]
            done = bays.time[k, unit] + each * math.floor((done - bays.time[k, unit]) / each + 1e-9)
            start = bays.break_end[k, pause]
    return start + whole - done


@step
def _arrival(bays: Bays, routes: Routes, k: int) -> float:
    """When crane k can stand at its next visit; infinite while one in front has work to do first."""
    place = routes.place[k, routes.turn[k]]
    arrival = bays.release[routes.bay[k, routes.turn[k]], k]
    for front in range(k, len(bays.start)):
        visit = routes.turn[front]
        if visit < routes.length[front] and routes.place[front, visit] < place:
            return math.inf
        visit -= 1
        while visit >= 0 and routes.place[front, visit] >= place:
            visit -= 1
        if visit >= 0:
            there = routes.place[front, visit]
            gap = (place - there) * bays.slowest[k, front]
            for index in range(len(bays.obstacle)):
                for crane in range(k, front + 1):
                    if there < bays.obstacle[index] - crane * bays.spacing < place:
                        gap += bays.boom[index]
            arrival = max(arrival, after_travel(bays, k, routes.end[front, visit], gap))
    return arrival


@step
def _advance(bays: Bays, routes: Routes, k: int) -> bool:
    """Time crane k's work until it has to wait for work that is not timed yet. False if there was none to time."""
    advanced = False
    while routes.turn[k] < routes.length[k]:
        visit = routes.turn[k]
        begin = routes.begin[k, visit]
        task = bays.task[begin]
        start = max(routes.clock[k], bays.task_release[task], _arrival(bays, routes, k))
        for tie in range(bays.ties_from[task], bays.ties_from[task + 1]):
            before = bays.tied_task[tie]
            start = math.inf if routes.undone[before] else max(start, routes.ended[before])
        if start == math.inf:
            break
        stop = min(routes.stop[k, visit], bays.stretch_end[task])
        end = _after_work(bays, k, start, begin, stop)
        bay = routes.bay[k, visit]
        if end > bays.closes[bay, k] and start < bays.opens[bay, k]:
            end = _after_work(bays, k, bays.opens[bay, k], begin, stop)
        routes.clock[k] = routes.end[k, visit] = routes.ended[task] = end
        routes.undone[task] -= stop - begin
        routes.begin[k, visit] = stop
        routes.turn[k] += stop == routes.stop[k, visit]
        advanced = True
    return advanced


@part
def time_routes(bays: Bays, routes: Routes) -> bool:
    """Sets each crane's clock to its end. False if ties between bays leave cranes waiting for one another."""
    for task in bays.tied_task:
        routes.undone[task] = bays.units[task]
    for k in range(len(bays.start)):
        routes.turn[k] = 0
        routes.clock[k] = 0
    while True:
        advanced, finished = False, True
        for k in range(len(bays.start) - 1, -1, -1):
            advanced |= _advance(bays, routes, k)
            finished &= routes.turn[k] == routes.length[k]
        if finished or not advanced:
            return finished
