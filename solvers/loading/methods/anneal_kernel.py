"""Compiled simulated annealing over assignment orders."""

import math
from typing import NamedTuple

from solvers.core.running.compiled import Ints, copy_row, draw, kernel, step
from solvers.loading.methods.order_kernel import State, Terminal, assign, finish_of, quay_crane_bound, state_in

SPACING = 8  # positions between the saved states of an annealer


class Annealer(NamedTuple):
    """One thread's current order, and the state buffers with which it decodes a change."""

    order: Ints
    saved: Ints  # [position // SPACING] the state before that position
    trial: Ints  # the same for the order that is being tried
    scratch: Ints
    random: Ints
    halt: Ints


class Stage(NamedTuple):
    """Positions from `first` to `last` are shuffled, and judged by the state at `horizon`."""

    first: int  # a multiple of SPACING, with its state saved
    last: int
    horizon: int
    aim: int  # the makespan costs beyond this
    lateness_weight: float  # of each quay crane's end beyond the aim
    target: int  # the makespan to report, if the horizon is the end
    temperature: float
    steps: int


@step
def _cost(terminal: Terminal, state: State, stage: Stage) -> float:
    """It never falls as jobs are added, so a trial can be given up on the way."""
    latest = lateness = total = 0
    for q in range(len(state.cranes)):
        finish = finish_of(terminal, state, q)
        latest = max(latest, finish)
        lateness += max(0, finish - stage.aim)
        total += finish
    return 0.5 * max(0, latest - stage.aim) + stage.lateness_weight * lateness + 0.02 * total


@step
def _fleet_time(terminal: Terminal, state: State) -> float:
    """The mean time at which the AGVs are done with what they have."""
    total = 0
    for slot in range(state.heap_size[0]):
        total += state.heap[slot]
    for slot in range(state.waiting_count[0]):
        job, arrival = state.waiting[slot]["job"], state.waiting[slot]["arrival"]
        turn = finish_of(terminal, state, terminal.crane[job]) - terminal.tail[job]
        total += max(arrival, turn) + terminal.to_point[job]
    return total / (state.heap_size[0] + state.waiting_count[0])


@step
def _replay(terminal: Terminal, annealer: Annealer, state: State, stage: Stage, changed: int, limit: float) -> float:
    """Decodes from the last saved state before the change, into `trial` and `scratch`, which holds `state`."""
    begin = changed - changed % SPACING
    copy_row(annealer.saved[begin // SPACING], annealer.scratch)
    for position in range(begin, stage.horizon):
        if position % SPACING == 0 and position > begin:
            if _cost(terminal, state, stage) > limit:
                return math.inf
            copy_row(annealer.scratch, annealer.trial[position // SPACING])
        if not assign(terminal, state, annealer.order[position]):
            return math.inf
    cost = _cost(terminal, state, stage)
    if stage.horizon < len(annealer.order):  # AGVs that are free early stand for the delays that have yet to show
        cost += 0.2 * _fleet_time(terminal, state)
    return cost


@step
def _shift(order: Ints, source: int, target: int) -> None:
    job = order[source]
    direction = 1 if target > source else -1
    for position in range(source, target, direction):
        order[position] = order[position + direction]
    order[target] = job


@kernel
def anneal(terminal: Terminal, annealer: Annealer, stage: Stage) -> int:
    """Returns the makespan as soon as the order meets the target, and else −1."""
    order, random = annealer.order, annealer.random
    state = state_in(terminal, annealer.scratch)
    cost = math.inf
    reach = 2 * terminal.agvs + 4  # a job seldom gains by passing more than two rounds of the fleet
    for number in range(stage.steps):
        if number % 8 == 0 and annealer.halt[0]:
            break
        source = target = stage.first
        if number:
            source = stage.first + draw(random, stage.last - stage.first)
            distance = 1 + draw(random, 1 + draw(random, reach))
            target = source + distance * (2 * draw(random, 2) - 1)
            if not stage.first <= target < stage.last:
                continue
        swap = draw(random, 4) == 0
        if swap:
            order[source], order[target] = order[target], order[source]
        else:
            _shift(order, source, target)
        limit = cost - stage.temperature * math.log((draw(random, 2**30) + 1) / 2**30)
        trial = _replay(terminal, annealer, state, stage, min(source, target), limit)
        if trial <= limit and trial < math.inf:
            cost = trial
            for index in range(min(source, target) // SPACING + 1, (stage.horizon - 1) // SPACING + 1):
                copy_row(annealer.trial[index], annealer.saved[index])
            if stage.horizon == len(order) and quay_crane_bound(terminal, state) <= stage.target:
                return quay_crane_bound(terminal, state)
        elif swap:
            order[source], order[target] = order[target], order[source]
        else:
            _shift(order, target, source)
    return -1
