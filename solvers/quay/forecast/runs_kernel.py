"""The runs of a forecast: each with the plan kept, and again with a planner who replans at each change of shift."""

from typing import NamedTuple

import numpy as np

from solvers.core.running.compiled import Floats, Ints, copy_row, kernel, part, step
from solvers.quay.forecast.sharing_kernel import Shares, count_work, level, sweep
from solvers.quay.forecast.state_kernel import (
    CROSSING,
    NONE,
    START,
    TOW,
    Call,
    Luck,
    State,
    Steps,
    after,
    copy_step,
    ending_after,
    lift_start,
)
from solvers.quay.forecast.timing_kernel import Board, add_crossings, time_steps

_ROUNDS = 4  # of cutting the shares, in each direction
_WORTHWHILE = 0.005  # the least gain for which a plan is changed, as a part of the time that is left


class Planner(NamedTuple):
    """What the planner knows and works with. A run's draws reach the planner only through what has happened."""

    changes: Floats  # of shift
    directions: Ints  # 1 for up, −1 for down
    repair: float  # how long a broken crane is expected to stay so
    expected: Floats  # [crane] its factor, before the run
    doubt: Floats  # [crane] the variance of that
    lift_variance: float
    belief: Luck
    begun: State  # from which the order in force began
    real: State  # at the change of shift
    seen: State  # the same, but for the ends of what is under way, which are guessed
    pieces: Steps
    trial: Steps
    in_force: Steps
    shares: Shares


class Batch(NamedTuple):
    """Some runs, by the first index: what they draw, and what comes of it."""

    factor: Floats
    sums: Floats
    down: Floats
    finish: Floats
    crane_ends: Floats  # [run, crane]
    crane: Ints  # that has the most of the critical chain
    bay: Ints  # where it has the most of that
    replanned: Floats  # the finish
    replans: Ints  # that changed the plan
    chain: Floats  # [crane or bay] for adding up


@kernel
def fit_to_plan(call: Call, calm: Luck, state: State, board: Board, pieces: Steps, steps: Steps) -> None:
    """Fill `steps` from the plan's pieces, with the waits by which a run in which nothing varies is the plan itself."""
    add_crossings(call, pieces, state, board, steps)
    time_steps(call, calm, state, board, steps, np.bool_(True))


@step
def _heaviest(call: Call, steps: Steps, last: int, crane: int, chain: Floats) -> int:
    """Along the critical chain: the crane with the most time on it, or, given that crane, its bay with the most."""
    for index in range(len(chain)):
        chain[index] = 0.0
    heaviest = 0
    while last != NONE:
        task, k = steps.task[last], steps.crane[last]
        if task >= 0 and crane in (NONE, k):
            index = k if crane == NONE else call.bay[task]
            chain[index] += steps.end[last] - steps.start[last]
            if chain[index] > chain[heaviest]:
                heaviest = index
        last = steps.cause[last]
    return heaviest


@part
def _copy_state(source: State, target: State) -> None:
    target.now[0] = source.now[0]
    for k in range(len(source.place)):
        target.place[k], target.since[k], target.zone[k] = source.place[k], source.since[k], source.zone[k]
        target.lifts[k], target.planned[k], target.taken[k] = source.lifts[k], source.planned[k], source.taken[k]
    for task in range(len(source.ended)):
        target.next_lift[task], target.ended[task] = source.next_lift[task], source.ended[task]
        target.holder[task] = source.holder[task]


@step
def _lifts_by(call: Call, luck: Luck, steps: Steps, index: int, now: float, planner: Planner) -> int:
    """Note the lifts of a step that have begun by now. Gives the first that has not."""
    real, seen = planner.real, planner.seen
    task, k, first, usual = steps.task[index], steps.crane[index], steps.first[index], steps.each[index]
    begun = finished = steps.last[index]
    end = guess = steps.end[index]
    if end > now:
        begun = finished = first
        end = guess = steps.start[index]
        while begun < steps.last[index]:
            seconds = usual * luck.factor[k] * (luck.sums[begun + 1] - luck.sums[begun])
            start = lift_start(call.closed[k], luck.down[k], end, seconds, usual)
            if start >= now:
                break
            end = after(call.closed[k], luck.down[k], start, seconds)
            guess = end if end <= now else max(now, start + usual)
            begun += 1
            finished += end <= now
    real.next_lift[task], real.holder[task] = begun, k
    real.ended[task], seen.ended[task] = end, guess
    real.since[k], seen.since[k] = max(real.since[k], end), max(seen.since[k], guess)
    real.lifts[k] += finished - first
    real.planned[k] += usual * (finished - first)
    real.taken[k] += usual * luck.factor[k] * (luck.sums[finished] - luck.sums[first])
    return begun


@part
def _take_stock(call: Call, luck: Luck, steps: Steps, now: float, planner: Planner) -> bool:
    """Fill the planner's states, belief and `pieces`, with the rest of the order. False while a tow is to come."""
    real, seen, pieces = planner.real, planner.seen, planner.pieces
    cranes = len(real.place)
    _copy_state(planner.begun, real)
    copy_row(real.ended, seen.ended)
    copy_row(real.since, seen.since)
    real.now[0] = now
    pieces.size[0] = 0
    for index in range(steps.size[0]):
        task, k, place = steps.task[index], steps.crane[index], steps.place[index]
        first = steps.first[index]
        if steps.start[index] < now:
            for other in range(cranes):
                if other == k or (other - k) * (real.place[other] - place) < 0:
                    real.place[other] = place
            if task >= 0:
                first = _lifts_by(call, luck, steps, index, now, planner)
            elif task == CROSSING:
                real.zone[k], real.since[k] = first, steps.end[index]
                seen.since[k] = steps.start[index] + steps.each[index]
            else:
                real.since[k] = seen.since[k] = steps.end[index]
        elif task == TOW:
            return False
        if task >= 0 and first < steps.last[index]:
            copy_step(steps, index, pieces)
            if first > steps.first[index]:
                pieces.first[pieces.size[0] - 1], pieces.wait[pieces.size[0] - 1] = first, 0.0
    for k in range(cranes):
        if luck.down[k, ending_after(luck.down[k], now), START] <= now:
            seen.since[k] = max(seen.since[k], now + planner.repair)
        factor, evidence = planner.expected[k], real.lifts[k] * planner.doubt[k]
        if evidence:
            factor += evidence / (evidence + planner.lift_variance) * (real.taken[k] / real.planned[k] - factor)
        planner.belief.factor[k] = factor
    return True


@part
def _foresee(call: Call, board: Board, planner: Planner) -> tuple[float, float]:
    """The finish that the planner expects of `pieces`, and for how long they keep cranes that should have left."""
    add_crossings(call, planner.pieces, planner.seen, board, planner.trial)
    finish = time_steps(call, planner.belief, planner.seen, board, planner.trial, np.bool_(False))
    overrun = 0.0
    for k in range(len(call.leaves)):
        overrun += max(0.0, board.worked[k] - max(call.leaves[k], planner.seen.since[k]))
    return finish, overrun


@part
def _replan(call: Call, board: Board, planner: Planner, now: float) -> bool:
    """Whether new shares promise an earlier finish. Their order is then in `pieces`."""
    shares, seen = planner.shares, planner.seen
    kept, most_overrun = _foresee(call, board, planner)
    best, direction = kept - _WORTHWHILE * (kept - now), 0
    for k in range(len(shares.share)):  # only the order in force has had its cranes on their way
        seen.since[k], planner.real.since[k] = max(seen.since[k], now), max(planner.real.since[k], now)
    count_work(call, seen, shares)
    for sign in planner.directions:
        for k in range(len(shares.share)):
            shares.share[k], board.worked[k] = 0.0, seen.since[k]
        for _ in range(_ROUNDS):
            level(call, planner.belief, shares, board.worked, now, 2 * kept - now)
            if not sweep(call, seen, shares, sign, planner.pieces):
                break
            finish, overrun = _foresee(call, board, planner)
            if finish < best and overrun <= most_overrun:
                best, direction = finish, sign
                copy_row(shares.share, shares.best)
    copy_row(shares.best, shares.share)
    return direction != 0 and sweep(call, seen, shares, direction, planner.pieces)


@kernel
def run_batch(call: Call, state: State, board: Board, plan: Steps, planner: Planner, batch: Batch) -> None:
    """Fill in what comes of each run. A batch is a slice of a forecast, between which it can be stopped."""
    as_planned = np.bool_(False)  # for a plain constant, numba would compile `time_steps` once more
    for run in range(len(batch.finish)):
        luck = Luck(batch.factor[run], batch.sums[run], batch.down[run])
        finish = batch.finish[run] = time_steps(call, luck, state, board, plan, as_planned)
        copy_row(board.worked, batch.crane_ends[run])
        last = NONE
        for task in range(len(call.bay)):
            if board.ended[task] == finish:
                last = max(last, board.ender[task])
        crane = batch.crane[run] = NONE if last == NONE else _heaviest(call, plan, last, NONE, batch.chain)
        batch.bay[run] = _heaviest(call, plan, last, crane, batch.chain)

        steps = plan
        batch.replans[run] = 0
        _copy_state(state, planner.begun)
        for now in planner.changes:
            if now < finish and _take_stock(call, luck, steps, now, planner) and _replan(call, board, planner, now):
                steps = planner.in_force
                _copy_state(planner.real, planner.begun)
                add_crossings(call, planner.pieces, planner.begun, board, steps)
                finish = time_steps(call, luck, planner.begun, board, steps, as_planned)
                batch.replans[run] += 1
        batch.replanned[run] = finish
