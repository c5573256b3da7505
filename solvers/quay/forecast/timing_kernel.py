"""Times an order of work under one run's luck. Steps that clash or are tied keep their order.

A crane makes way as soon as it is free. So a step waits until every crane between it and an earlier, clashing stay has
travelled the overlap, which none does in a break or while it is broken.
"""

from typing import NamedTuple

import numpy as np

from solvers.core.running.compiled import Floats, Ints, copy_row, part, step
from solvers.quay.forecast.state_kernel import (
    CROSSING,
    GRACE,
    NONE,
    START,
    TOW,
    Call,
    Luck,
    State,
    Steps,
    add_step,
    after,
    copy_step,
    ending_after,
    lift_start,
    working_clock,
)

_SAME_PLACE = 1e-3  # bays


class Board(NamedTuple):
    """Where the steps so far have left the cranes and the tasks."""

    place: Floats  # [crane] of its last stay
    free: Floats  # [crane] the end of that
    worked: Floats  # [crane] the end of its last lift
    calm: Floats  # [crane] it has no stop or breakdown from `free` until then
    last: Ints  # [crane] its last step
    pushed: Ints  # [crane] 1 if it has had to make way since
    zone: Ints  # [crane]
    stay: Ints  # [crane, place] its last step there, with places counted from the least
    low: Ints  # [crane] the least of those places at which it has stood
    high: Ints
    ended: Floats  # [task]
    ender: Ints  # [task] its last step


@part
def add_crossings(call: Call, pieces: Steps, state: State, board: Board, steps: Steps) -> None:
    """Fill `steps` with the pieces. Before each stand its crossings, and those of the cranes that it pushes."""
    zone = board.zone
    copy_row(state.zone, zone)
    steps.size[0] = 0
    for index in range(pieces.size[0]):
        k, place = pieces.crane[index], pieces.place[index]
        for sign in (1, -1):
            while len(call.obstacles):
                crane, obstacle, nearest = NONE, 0, place
                for other in range(k, len(zone) if sign > 0 else -1, sign):
                    ahead = zone[other] if sign > 0 else zone[other] - 1
                    if 0 <= ahead < len(call.obstacles):
                        there = call.obstacles[ahead] - other * call.spacing
                        if sign * there < sign * nearest:
                            crane, obstacle, nearest = other, ahead, there
                if crane == NONE:
                    break
                zone[crane] += sign
                add_step(steps, CROSSING, crane, nearest, zone[crane], 0, call.boom[obstacle])
        copy_step(pieces, index, steps)


@step
def _clear(state: State, board: Board) -> None:
    for k in range(len(board.place)):
        board.place[k] = state.place[k]
        board.free[k] = board.worked[k] = state.since[k]
        board.calm[k] = -np.inf
        board.last[k], board.pushed[k] = NONE, 0
        for column in range(board.low[k], board.high[k] + 1):
            board.stay[k, column] = NONE
        board.low[k], board.high[k] = board.stay.shape[1], -1
    for task in range(len(board.ended)):
        board.ended[task], board.ender[task] = state.ended[task], NONE


@step
def _way_made(call: Call, luck: Luck, first: int, second: int, time: float, bays: float) -> float:
    """When these two cranes, and all between them, have travelled so far."""
    made = time
    for k in range(min(first, second), max(first, second) + 1):
        made = max(made, after(call.breaks[k], luck.down[k], time, bays * call.travel[k]))
    return made


@step
def _arrival(call: Call, luck: Luck, state: State, board: Board, steps: Steps, index: int) -> tuple[float, int]:
    """When a step's crane can stand at its place, and the step that decides this."""
    k, place = steps.crane[index], steps.place[index]
    time, cause = board.free[k], board.last[k]
    way = abs(board.place[k] - place)
    if way > _SAME_PLACE:
        time = after(call.breaks[k], luck.down[k], time, way * call.travel[k])
    elif not board.pushed[k]:
        return time, cause
    column = place - call.least_place
    for other in range(len(board.place)):
        if other == k:
            continue
        sign = 1 if other < k else -1
        if sign * (board.place[other] - place) > _SAME_PLACE:
            board.pushed[other] = 1
        overlap = sign * (state.place[other] - place)
        if overlap > _SAME_PLACE:
            made = _way_made(call, luck, other, k, state.since[other], overlap)
            if made > time:
                time, cause = made, NONE
        latest = -np.inf  # a nearer stay that ended before a further one decides nothing
        furthest = board.high[other] if sign > 0 else board.low[other]
        for bays in range(sign * (furthest - column), 0, -1):
            stay = board.stay[other, column + sign * bays]
            if stay != NONE and steps.end[stay] > latest:
                latest = steps.end[stay]
                made = _way_made(call, luck, other, k, latest, float(bays))
                if made > time:
                    time, cause = made, stay
    return time, cause


@step
def _work(call: Call, luck: Luck, board: Board, steps: Steps, index: int, time: float) -> None:
    """Lift by lift only where a stop or a breakdown is near."""
    k, usual, last = steps.crane[index], steps.each[index], steps.last[index]
    closed, down, scale = call.closed[k], luck.down[k], usual * luck.factor[k]
    steps.start[index] = time
    for lift in range(steps.first[index], last):
        rest = scale * (luck.sums[last] - luck.sums[lift])
        if time + rest <= board.calm[k]:
            time += rest
            break
        seconds = scale * (luck.sums[lift + 1] - luck.sums[lift])
        if time + seconds <= board.calm[k]:
            time += seconds
            continue
        time = lift_start(closed, down, time, seconds, usual)
        if lift == steps.first[index]:
            steps.start[index] = time
        time = after(closed, down, time, seconds)
        board.calm[k] = min(closed[ending_after(closed, time), START], down[ending_after(down, time), START])
    steps.end[index] = time


@step
def _after_wait(call: Call, luck: Luck, board: Board, steps: Steps, index: int, time: float) -> float:
    """A wait of the plan's own keeps its length for a crane that is early. One that is late makes up time in it."""
    k, wait, each = steps.crane[index], steps.wait[index], steps.each[index]
    if wait < 0:
        return max(time + wait, board.worked[k] - GRACE)
    if time >= steps.planned[index]:
        return time
    time = lift_start(call.closed[k], luck.down[k], time, each, each)
    return min(after(call.closed[k], luck.down[k], time, wait), max(time, steps.planned[index]))


@step
def _unexplained_wait(call: Call, luck: Luck, steps: Steps, index: int, time: float) -> float:
    k, planned, each = steps.crane[index], steps.planned[index], steps.each[index]
    if time > planned:
        return planned - time
    closed = call.closed[k]
    time = lift_start(closed, luck.down[k], time, each, each)
    return max(0.0, working_clock(closed, planned) - working_clock(closed, time))


@part
def time_steps(call: Call, luck: Luck, state: State, board: Board, steps: Steps, as_planned: np.bool_) -> float:
    """The end of the last lift. `as_planned` keeps the plan's times, and notes the waits that it takes to get them."""
    _clear(state, board)
    for index in range(steps.size[0]):
        task, k = steps.task[index], steps.crane[index]
        time, cause = _arrival(call, luck, state, board, steps, index)
        time = max(time, state.now[0])
        if task == TOW:
            steps.start[index] = max(time, steps.planned[index])
            steps.end[index] = max(steps.start[index], steps.each[index])
        elif task == CROSSING:
            boom = steps.each[index]
            steps.start[index] = lift_start(call.breaks[k], luck.down[k], time, boom, boom)
            steps.end[index] = after(call.breaks[k], luck.down[k], steps.start[index], boom)
        else:
            for tie in range(call.first_tie[task], call.first_tie[task + 1]):
                tied = call.ties[tie]
                if board.ended[tied] > time:
                    time, cause = board.ended[tied], board.ender[tied]
            if as_planned:
                steps.wait[index] = _unexplained_wait(call, luck, steps, index, time)
                time = steps.planned[index]
            elif steps.wait[index]:
                time = _after_wait(call, luck, board, steps, index, time)
            _work(call, luck, board, steps, index, time)
            board.worked[k] = board.ended[task] = steps.end[index]
            board.ender[task] = index
        steps.cause[index] = cause
        column = steps.place[index] - call.least_place
        board.place[k], board.free[k] = steps.place[index], steps.end[index]
        board.last[k], board.pushed[k], board.stay[k, column] = index, 0, index
        board.low[k], board.high[k] = min(board.low[k], column), max(board.high[k], column)
    finish = 0.0
    for task in range(len(board.ended)):
        finish = max(finish, board.ended[task])
    return finish
