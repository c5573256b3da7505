"""Compiled simulated annealing over assignment orders."""

import math
from typing import NamedTuple

from solvers.core.running.compiled import Ints, copy_row, draw, kernel, step
from solvers.loading.methods.order_kernel import FREE, HEAP, WAITING, Terminal, assign, finish_of, quay_crane_bound

SPACING = 8  # positions between the saved states of an annealer


class Annealer(NamedTuple):
    order: Ints
    saved: Ints  # [position // SPACING] the state before that position
    trial: Ints
    scratch: Ints
    random: Ints
    halt: Ints


class Stage(NamedTuple):
    """Positions from `first` to `last` are shuffled, and judged by the state at `horizon`."""

    first: int  # a multiple of SPACING, with its state saved
    last: int
    horizon: int
    aim: int  # the makespan costs beyond this
    late: float  # the weight of each quay crane's own end beyond the aim
    target: int  # the makespan to report, if the horizon is the end
    temperature: float
    steps: int


@step
def _cost(terminal: Terminal, state: Ints, stage: Stage) -> float:
    """It never falls as jobs are added, so a trial can be given up on the way."""
    latest, late, total, aim = 0, 0, 0, stage.aim
    for q in range(len(terminal.first) - 1):
        finish = finish_of(terminal, state, q)
        latest, late, total = max(latest, finish), late + max(0, finish - aim), total + finish
    return 0.5 * max(0, latest - aim) + stage.late * late + 0.02 * total


@step
def _fleet_time(terminal: Terminal, state: Ints) -> float:
    """The mean time at which the AGVs are done with what they have."""
    total = 0
    for slot in range(state[FREE]):
        total += state[HEAP + slot]
    for slot in range(terminal.queue, terminal.queue + 2 * state[WAITING], 2):
        job = state[slot]
        turn = finish_of(terminal, state, terminal.crane[job]) - terminal.tail[job]
        total += max(state[slot + 1], turn) + terminal.to_point[job]
    return total / (state[FREE] + state[WAITING])


@step
def _replay(terminal: Terminal, annealer: Annealer, stage: Stage, changed: int, limit: float) -> float:
    """Decodes from the last saved state before the change, into `trial` and `scratch`."""
    state, begin = annealer.scratch, changed - changed % SPACING
    copy_row(annealer.saved[begin // SPACING], state)
    for position in range(begin, stage.horizon):
        if position % SPACING == 0 and position > begin:
            if _cost(terminal, state, stage) > limit:
                return math.inf
            copy_row(state, annealer.trial[position // SPACING])
        if not assign(terminal, state, annealer.order[position]):
            return math.inf
    # Short of the end, AGVs that are free early stand for the delays that have yet to show.
    return _cost(terminal, state, stage) + (
        0.2 * _fleet_time(terminal, state) if stage.horizon < len(annealer.order) else 0
    )


@step
def _shift(order: Ints, source: int, target: int) -> None:
    job, way = order[source], 1 if target > source else -1
    for position in range(source, target, way):
        order[position] = order[position + way]
    order[target] = job


@kernel
def anneal(terminal: Terminal, annealer: Annealer, stage: Stage) -> int:
    """Returns the makespan as soon as the order meets the target, and else −1."""
    order, cost = annealer.order, math.inf
    reach = 2 * (terminal.queue - HEAP) + 4  # a job seldom gains by passing more than two rounds of the fleet
    for number in range(stage.steps):
        if number % 8 == 0 and annealer.halt[0]:
            break
        one = other = stage.first
        if number:
            one = stage.first + draw(annealer.random, stage.last - stage.first)
            other = one + (1 + draw(annealer.random, 1 + draw(annealer.random, reach))) * (
                2 * draw(annealer.random, 2) - 1
            )
            if not stage.first <= other < stage.last:
                continue
        swap = draw(annealer.random, 4) == 0
        if swap:
            order[one], order[other] = order[other], order[one]
        else:
            _shift(order, one, other)
        limit = cost - stage.temperature * math.log((draw(annealer.random, 2**30) + 1) / 2**30)
        trial = _replay(terminal, annealer, stage, min(one, other), limit)
        if trial <= limit and trial < math.inf:
            cost = trial
            for index in range(min(one, other) // SPACING + 1, (stage.horizon - 1) // SPACING + 1):
                copy_row(annealer.trial[index], annealer.saved[index])
            if stage.horizon == len(order) and quay_crane_bound(terminal, annealer.scratch) <= stage.target:
                return quay_crane_bound(terminal, annealer.scratch)
        elif swap:
            order[one], order[other] = order[other], order[one]
        else:
            _shift(order, other, one)
    return -1
