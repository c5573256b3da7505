"""Times the cranes' work lists for the annealer, and gives their cost.

Where cranes want the same stretch of quay, the first to arrive has it. A piece's *deferral* makes it count as
arriving that much later, so that plans in which a crane gives way can be reached too.
"""

import math
from typing import NamedTuple

from solvers.core.running.compiled import Ints, step

NEVER = 2**60


class Call(NamedTuple):
    """A call as arrays. Times are ticks, and energies are quanta."""

    bay: Ints
    units: Ints
    unit: Ints  # [task, crane] ticks
    lowest: Ints  # [task] the cranes allowed
    highest: Ints
    rank: Ints
    ties_from: Ints  # [task] where its ties begin
    tied_task: Ints  # [tie]
    tied_first: Ints  # [tie] 1 if that task comes first, 0 if it is only kept apart
    start: Ints
    ready: Ints
    until: Ints
    slowest: Ints  # [crane, crane]
    energy: Ints  # [task, crane] for one unit; all 0 if only the makespan counts
    idle: Ints
    from_first_task: bool
    spacing: int
    upward: bool
    typical: int  # ticks of an average task
    obstacle: Ints  # its bay
    boom: Ints  # [obstacle] the ticks of a crossing
    break_start: Ints  # [crane, break]
    break_end: Ints  # [crane, break]; unused breaks have no length
    moves: Ints  # [task] in one unit


class WorkLists(NamedTuple):
    """Each crane's pieces in working order, and what they come to if the crane never waits."""

    task: Ints  # [crane, turn]
    units: Ints  # [crane, turn]
    deferral: Ints  # [crane, turn]
    length: Ints  # [crane]
    unhindered_end: Ints  # [crane]
    energy: Ints  # [crane]
    lowest_bay: Ints  # [crane]
    highest_bay: Ints  # [crane]


class Timing(NamedTuple):
    """Scratch arrays for timing a set of lists."""

    turn: Ints
    arrival: Ints
    place: Ints  # [crane, turn], with the start bay as turn 0
    end: Ints  # [crane, turn]
    projected_end: Ints  # [crane] its unhindered end, and its waits so far
    lowest_place: Ints  # [crane] so far
    highest_place: Ints  # [crane] so far
    undone: Ints  # [task]
    ended: Ints  # [task]
    order: Ints  # the crane of each piece, in the order of timing


class Stage(NamedTuple):
    """A run of steps at one temperature, and the weights of its cost."""

    target: int  # a crane that ends later than this costs
    end_weight: float  # of every crane's end time, which draws the search to little travel and waiting
    energy_weight: float
    wait_weight: float  # of delay by other cranes; under 1, loads can even out before the order is right
    temperature: float
    steps: int


@step
def _through_breaks(call: Call, k: int, start: int, length: int, grain: int) -> int:
    """The end of work or travel that a break may interrupt after each `grain`."""
    for pause in range(call.break_start.shape[1]):
        if start < call.break_end[k, pause] and call.break_start[k, pause] < start + length:
            length -= max(0, call.break_start[k, pause] - start) // grain * grain
            start = call.break_end[k, pause]
    return start + length


@step
def _booms(call: Call, v: int, w: int, first: int, second: int) -> int:
    """All crossings between two places by the cranes from v to w. Of two obstacles, some could be made together."""
    ticks = 0
    for index in range(len(call.obstacle)):
        for k in range(min(v, w), max(v, w) + 1):
            if min(first, second) < call.obstacle[index] - k * call.spacing < max(first, second):
                ticks += call.boom[index]
    return ticks


@step
def _gap(call: Call, v: int, w: int, first: int, second: int) -> int:
    """The time between the stays of two cranes, or of one, at two places that clash."""
    return abs(first - second) * call.slowest[v, w] + _booms(call, v, w, first, second)


@step
def _end_of(call: Call, k: int, start: int, task: int, units: int) -> int:
    unit = call.unit[task, k]
    if call.break_start.shape[1] == 0:
        return start + units * unit
    return _through_breaks(call, k, start, units * unit, max(1, unit // call.moves[task]))


@step
def _earliest_start(call: Call, timing: Timing, k: int, task: int) -> int:
    place = call.bay[task] - k * call.spacing
    turn = timing.turn[k]
    start = _through_breaks(call, k, timing.end[k, turn], _gap(call, k, k, place, timing.place[k, turn]), 1)
    for tie in range(call.ties_from[task], call.ties_from[task + 1]):
        start = max(start, timing.ended[call.tied_task[tie]])
    for neighbour in range(len(call.start)):
        sign = 1 if neighbour < k else -1
        overlap = timing.highest_place[neighbour] - place if neighbour < k else place - timing.lowest_place[neighbour]
        if neighbour == k or overlap <= 0:
            continue
        turn = timing.turn[neighbour]
        longest = _gap(call, k, neighbour, place, place + sign * overlap)
        while turn >= 0 and timing.end[neighbour, turn] + longest > start:
            there = timing.place[neighbour, turn]
            if sign * (there - place) > 0:
                start = max(start, timing.end[neighbour, turn] + _gap(call, k, neighbour, place, there))
            turn -= 1
    return start


@step
def _next_crane(call: Call, lists: WorkLists, timing: Timing) -> int:
    """The first to arrive among the cranes whose next piece may begin; −1 if there is none."""
    chosen = -1
    lowest_ahead = NEVER
    for k in range(len(call.start) - 1, -1, -1):
        if timing.turn[k] == lists.length[k]:
            continue
        task = lists.task[k, timing.turn[k]]
        if call.upward:
            place = call.bay[task] - k * call.spacing
            if place > lowest_ahead:
                continue
            lowest_ahead = place
        if chosen < 0 or timing.arrival[k] < timing.arrival[chosen]:
            waits = False
            for tie in range(call.ties_from[task], call.ties_from[task + 1]):
                waits |= call.tied_first[tie] * timing.undone[call.tied_task[tie]] > 0
            if not waits:
                chosen = k
    return chosen


@step
def _note_arrival(call: Call, lists: WorkLists, timing: Timing, k: int) -> None:
    turn = timing.turn[k]
    if turn < lists.length[k]:
        way = _gap(call, k, k, call.bay[lists.task[k, turn]] - k * call.spacing, timing.place[k, turn])
        timing.arrival[k] = _through_breaks(call, k, timing.end[k, turn], way, 1) + lists.deferral[k, turn]


@step
def _end_cost(end: int, stage: Stage) -> float:
    return max(0, end - stage.target) + stage.end_weight * end


@step
def total_energy(lists: WorkLists) -> int:
    """Of all cranes, if none ever waited."""
    energy = 0
    for k in range(len(lists.energy)):
        energy += lists.energy[k]
    return energy


@step
def cost_of(ends: Ints, energy: int, stage: Stage) -> float:
    """What the annealer minimises, from each crane's end and the energy of all."""
    cost = stage.energy_weight * energy
    for k in range(len(ends)):
        cost += _end_cost(ends[k], stage)
    return cost


@step
def timed_cost(call: Call, lists: WorkLists, timing: Timing, stage: Stage, limit: float) -> tuple[float, int, int]:
    """The cost, makespan and energy. The cost is infinite if they deadlock, overstay or pass `limit`."""
    energy = total_energy(lists)
    cost = cost_of(lists.unhindered_end, energy, stage)
    makespan = pieces = 0
    for k in range(len(call.start)):
        timing.turn[k] = 0
        timing.end[k, 0] = call.ready[k]
        timing.place[k, 0] = timing.lowest_place[k] = timing.highest_place[k] = call.start[k] - k * call.spacing
        _note_arrival(call, lists, timing, k)
        timing.projected_end[k] = lists.unhindered_end[k]
        pieces += lists.length[k]
    for task in range(len(call.bay)):
        timing.undone[task] = call.units[task]
        timing.ended[task] = 0
    for position in range(pieces):
        k = _next_crane(call, lists, timing)
        if k < 0:
            return math.inf, NEVER, NEVER
        turn = timing.turn[k]
        task, units = lists.task[k, turn], lists.units[k, turn]
        place = call.bay[task] - k * call.spacing
        start = _earliest_start(call, timing, k, task)
        wait = start - timing.arrival[k] + lists.deferral[k, turn]
        cost += stage.wait_weight * (
            _end_cost(timing.projected_end[k] + wait, stage) - _end_cost(timing.projected_end[k], stage)
        )
        if turn > 0 or not call.from_first_task:
            energy += call.idle[k] * wait
            cost += stage.energy_weight * call.idle[k] * wait
        if cost > limit or (call.upward and turn > 0 and place < timing.place[k, turn]):
            return math.inf, NEVER, NEVER
        end = _end_of(call, k, start, task, units)
        if end > call.until[k]:
            return math.inf, NEVER, NEVER
        timing.projected_end[k] += wait
        timing.turn[k] = turn + 1
        timing.place[k, turn + 1] = place
        timing.end[k, turn + 1] = end
        timing.lowest_place[k], timing.highest_place[k] = (
            min(timing.lowest_place[k], place),
            max(timing.highest_place[k], place),
        )
        timing.undone[task] -= units
        timing.ended[task] = max(timing.ended[task], end)
        timing.order[position] = k
        makespan = max(makespan, end)
        _note_arrival(call, lists, timing, k)
    return cost, makespan, energy


@step
def time_unhindered(call: Call, lists: WorkLists, k: int) -> None:
    """Fill in crane k's end, energy and outermost bays, as if it were alone on the rail."""
    time = call.ready[k] if lists.length[k] else 0
    bay = call.start[k]
    lowest, highest = NEVER, -NEVER
    lists.energy[k] = 0
    for turn in range(lists.length[k]):
        task, units = lists.task[k, turn], lists.units[k, turn]
        travel = _gap(call, k, k, call.bay[task] - k * call.spacing, bay - k * call.spacing)
        time = _end_of(call, k, _through_breaks(call, k, time, travel, 1), task, units)
        lists.energy[k] += call.idle[k] * travel + units * call.energy[task, k]
        bay = call.bay[task]
        lowest, highest = min(lowest, bay), max(highest, bay)
    lists.unhindered_end[k] = time
    lists.lowest_bay[k] = lowest
    lists.highest_bay[k] = highest
