"""Times the cranes' work lists for the annealer, and gives their cost.

Where cranes want the same stretch of quay, the first to arrive has it. A piece's *patience* makes it count as
arriving that much later, so that plans in which a crane gives way can be reached too.
"""

import math
from typing import NamedTuple

from solvers.core.running.compiled import Ints, step

TASK, UNITS, PATIENCE = 0, 1, 2
NEVER = 2**60


class Call(NamedTuple):
    bay: Ints
    units: Ints
    unit: Ints  # [task, crane] ticks
    lowest: Ints  # [task] the cranes allowed
    highest: Ints
    rank: Ints
    ties_from: Ints  # [task] where its part of `ties` begins
    ties: Ints  # [tie, 2] the other task, and 1 if it comes first or 0 if it is only kept apart
    start: Ints
    ready: Ints
    slowest: Ints  # [crane, crane]
    energy: Ints  # [task, crane] for one unit; all 0 if only the makespan counts
    idle: Ints
    from_first_task: bool
    spacing: int
    upward: bool
    typical: int  # ticks of an average task
    breaks: Ints  # [crane, break, 2]; unused ones have no length
    moves: Ints  # [task] in one unit


class Lists(NamedTuple):
    piece: Ints  # [crane, turn, TASK | UNITS | PATIENCE]
    length: Ints
    alone: Ints  # [crane] when it would end if it never waited
    spent: Ints  # [crane] its energy if it never waited
    edge: Ints  # [crane, 2] its lowest and highest bay


class Clock(NamedTuple):
    """Room for timing a set of lists."""

    turn: Ints
    arrival: Ints
    place: Ints  # [crane, turn], with the start bay as turn 0
    end: Ints  # [crane, turn]
    extent: Ints  # [crane, 2] the lowest and highest place so far
    undone: Ints  # [task]
    ended: Ints  # [task]
    order: Ints  # the crane of each piece, in the order of timing


class Stage(NamedTuple):
    aim: int  # a crane that ends later than this costs
    waste: float  # the weight of every crane's end time, which draws the search to little travel and waiting
    thrift: float  # the weight of energy
    waiting: float  # the weight of delay by other cranes; under 1, loads can even out before the order is right
    temperature: float
    steps: int


@step
def _through_breaks(call: Call, k: int, start: int, length: int, grain: int) -> int:
    """The end of work or travel that a break may interrupt after each `grain`."""
    for pause in range(call.breaks.shape[1]):
        if start < call.breaks[k, pause, 1] and call.breaks[k, pause, 0] < start + length:
            length -= max(0, call.breaks[k, pause, 0] - start) // grain * grain
            start = call.breaks[k, pause, 1]
    return start + length


@step
def _end_of(call: Call, k: int, start: int, task: int, units: int) -> int:
    unit = call.unit[task, k]
    return (
        _through_breaks(call, k, start, units * unit, max(1, unit // call.moves[task]))
        if call.breaks.shape[1]
        else start + units * unit
    )


@step
def _earliest_start(call: Call, clock: Clock, k: int, task: int) -> int:
    place, turn = call.bay[task] - k * call.spacing, clock.turn[k]
    start = _through_breaks(call, k, clock.end[k, turn], abs(place - clock.place[k, turn]) * call.slowest[k, k], 1)
    for tie in range(call.ties_from[task], call.ties_from[task + 1]):
        start = max(start, clock.ended[call.ties[tie, 0]])
    for other in range(len(call.start)):
        sign = 1 if other < k else -1
        overlap = sign * (clock.extent[other, 1 if other < k else 0] - place)
        turn = clock.turn[other] if other != k and overlap > 0 else -1
        while turn >= 0 and clock.end[other, turn] + overlap * call.slowest[k, other] > start:
            gap = sign * (clock.place[other, turn] - place)
            if gap > 0:
                start = max(start, clock.end[other, turn] + gap * call.slowest[k, other])
            turn -= 1
    return start


@step
def _next_crane(call: Call, lists: Lists, clock: Clock) -> int:
    """The first to arrive among the cranes whose next piece may begin; −1 if there is none."""
    chosen, lowest_ahead = -1, NEVER
    for k in range(len(call.start) - 1, -1, -1):
        if clock.turn[k] == lists.length[k]:
            continue
        task = lists.piece[k, clock.turn[k], TASK]
        if call.upward:
            place = call.bay[task] - k * call.spacing
            if place > lowest_ahead:
                continue
            lowest_ahead = place
        if chosen < 0 or clock.arrival[k] < clock.arrival[chosen]:
            waits = False
            for tie in range(call.ties_from[task], call.ties_from[task + 1]):
                waits |= call.ties[tie, 1] * clock.undone[call.ties[tie, 0]] > 0
            chosen = chosen if waits else k
    return chosen


@step
def _note_arrival(call: Call, lists: Lists, clock: Clock, k: int) -> None:
    turn = clock.turn[k]
    if turn < lists.length[k]:
        way = abs(call.bay[lists.piece[k, turn, TASK]] - k * call.spacing - clock.place[k, turn])
        clock.arrival[k] = (
            _through_breaks(call, k, clock.end[k, turn], way * call.slowest[k, k], 1) + lists.piece[k, turn, PATIENCE]
        )


@step
def _end_cost(end: int, stage: Stage) -> float:
    return max(0, end - stage.aim) + stage.waste * end


@step
def spent_by(lists: Lists) -> int:
    energy = 0
    for k in range(len(lists.spent)):
        energy += lists.spent[k]
    return energy


@step
def cost_of(ends: Ints, energy: int, stage: Stage) -> float:
    cost = stage.thrift * energy
    for k in range(len(ends)):
        cost += _end_cost(ends[k], stage)
    return cost


@step
def timed_cost(call: Call, lists: Lists, clock: Clock, stage: Stage, limit: float) -> tuple[float, int, int]:
    """The cost, makespan and energy. The cost is infinite if the lists deadlock or it passes `limit`."""
    energy = spent_by(lists)
    cost, makespan, pieces = cost_of(lists.alone, energy, stage), 0, 0
    for k in range(len(call.start)):
        clock.turn[k], clock.end[k, 0] = 0, call.ready[k]
        clock.place[k, 0] = clock.extent[k, 0] = clock.extent[k, 1] = call.start[k] - k * call.spacing
        _note_arrival(call, lists, clock, k)
        clock.end[k, -1] = lists.alone[k]  # grows by each wait
        pieces += lists.length[k]
    for task in range(len(call.bay)):
        clock.undone[task], clock.ended[task] = call.units[task], 0
    for position in range(pieces):
        k = _next_crane(call, lists, clock)
        if k < 0:
            return math.inf, NEVER, NEVER
        turn = clock.turn[k]
        task, units = lists.piece[k, turn, TASK], lists.piece[k, turn, UNITS]
        place, start = call.bay[task] - k * call.spacing, _earliest_start(call, clock, k, task)
        wait = start - clock.arrival[k] + lists.piece[k, turn, PATIENCE]
        cost += stage.waiting * (_end_cost(clock.end[k, -1] + wait, stage) - _end_cost(clock.end[k, -1], stage))
        if turn > 0 or not call.from_first_task:
            energy, cost = energy + call.idle[k] * wait, cost + stage.thrift * call.idle[k] * wait
        if cost > limit or (call.upward and turn > 0 and place < clock.place[k, turn]):
            return math.inf, NEVER, NEVER
        end = _end_of(call, k, start, task, units)
        clock.end[k, -1] += wait
        clock.turn[k], clock.place[k, turn + 1], clock.end[k, turn + 1] = turn + 1, place, end
        clock.extent[k, 0], clock.extent[k, 1] = min(clock.extent[k, 0], place), max(clock.extent[k, 1], place)
        clock.undone[task], clock.ended[task] = clock.undone[task] - units, max(clock.ended[task], end)
        clock.order[position], makespan = k, max(makespan, end)
        _note_arrival(call, lists, clock, k)
    return cost, makespan, energy


@step
def time_alone(call: Call, lists: Lists, k: int) -> None:
    time, bay = call.ready[k] if lists.length[k] else 0, call.start[k]
    lowest, highest, lists.spent[k] = NEVER, -NEVER, 0
    for turn in range(lists.length[k]):
        task, units = lists.piece[k, turn, TASK], lists.piece[k, turn, UNITS]
        travel = abs(call.bay[task] - bay) * call.slowest[k, k]
        time = _end_of(call, k, _through_breaks(call, k, time, travel, 1), task, units)
        lists.spent[k] += call.idle[k] * travel + units * call.energy[task, k]
        bay = call.bay[task]
        lowest, highest = min(lowest, bay), max(highest, bay)
    lists.alone[k], lists.edge[k, 0], lists.edge[k, 1] = time, lowest, highest
