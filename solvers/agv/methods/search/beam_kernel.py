"""One level of a breadth-first search: rates each way of giving one more job, and builds the states that are kept."""

import math
from typing import NamedTuple

from solvers.agv.methods.search.dispatch_kernel import (
    AT_COLUMN,
    AT_LANE,
    CLOCK,
    CRANE_FREE,
    DELAY,
    EXCESS,
    FINISH,
    FREE,
    HELD,
    LEAST_WORK,
    NEXT,
    QUOTA,
    SCHEME,
    TAIL,
    WANTS,
    WASTE,
    WORK_LEFT,
    Terminal,
    agv_at,
    assign,
    crane_at,
    empty_drive,
    may_take,
    option,
    option_count,
    quay_arrival,
    wanted_at,
)
from solvers.agv.methods.search.route_kernel import NEVER
from solvers.agv.problem import EITHER
from solvers.core.running.compiled import Floats, Ints, copy_row, draw, kernel, mix, step

PARENT, JOB, VEHICLE, STYLE, DIGEST, OF_SCHEME, CHILD = range(7)


class Taste(NamedTuple):
    """How `auto` judges a partial plan: by a soft maximum of when each crane and the fleet would end."""

    softness: float
    stretch: float  # the fleet's time for each tick of work that is left
    fleet: float  # weights beside the maximum
    cranes: float
    vehicles: int  # tried for each job
    styles: int  # further routes tried when others are in the way
    style: int


class Level(NamedTuple):
    states: Ints
    children: Ints
    scores: Floats
    scratch: Ints
    costs: Ints  # [agv]
    seed: Ints
    ceiling: int  # only a plan that ends sooner is of use
    jobs_given: int


@step
def _digest(terminal: Terminal, state: Ints, quotas: bool) -> int:
    """Alike for states that differ only in the AGVs' names or the order of giving (accelerations 2 and 3)."""
    digest = 0
    for agv in range(terminal.agvs):
        own = agv_at(agv)
        place = (state[own + AT_COLUMN] * 64 + state[own + AT_LANE]) * 4 + state[own + WANTS]
        digest += (
            mix(mix(mix(1, state[own + FREE]), place), state[own + HELD] + quotas * state[own + QUOTA] * 2**20) >> 10
        )
    for index in range(terminal.cranes_at, terminal.heads_at):
        digest = mix(digest, state[index])
    return digest


@step
def _crane_bound(terminal: Terminal, state: Ints) -> int:
    bound = state[FINISH]
    for crane in range(len(terminal.firsts) - 1):
        job = state[crane_at(terminal, crane) + NEXT]
        if job < terminal.firsts[crane + 1]:
            bound = max(bound, wanted_at(terminal, state, job) + terminal.jobs[job, TAIL])
    return bound


@step
def _can_alternate(terminal: Terminal, state: Ints, quotas: bool) -> bool:
    """Whether the fleet can take the excess of discharges over loads that is left (pruning rule 2)."""
    least = most = 0
    for agv in range(terminal.agvs if terminal.alternate else 0):
        own = agv_at(agv)
        if not quotas or state[own + QUOTA] % 2:
            wants = state[own + WANTS]
            least += -1 if wants else int(quotas)
            most += 1 if wants != 1 else -int(quotas)
    return not terminal.alternate or least <= state[EXCESS] <= most


@step
def _score(terminal: Terminal, state: Ints, taste: Taste) -> float:
    busy, cranes = taste.stretch * state[WORK_LEFT], len(terminal.firsts) - 1
    for agv in range(terminal.agvs):
        busy += min(max(state[agv_at(agv) + FREE], state[CLOCK] - terminal.lead // 2), state[FINISH])
    fleet = busy / terminal.agvs
    top, weight, total = max(fleet, state[FINISH]), 1.0, 0.0
    for crane in range(cranes):
        job, end = state[crane_at(terminal, crane) + NEXT], state[crane_at(terminal, crane) + CRANE_FREE]
        if job < terminal.firsts[crane + 1]:
            end = max(wanted_at(terminal, state, job), state[CLOCK]) + terminal.jobs[job, TAIL]
        share = math.exp(-abs(end - top) / taste.softness)
        top, weight, total = max(top, end), weight * share + 1 if end > top else weight + share, total + end
    return top + taste.softness * math.log(weight) + taste.fleet * fleet + taste.cranes * total / cranes


@step
def _note(terminal: Terminal, level: Level, count: int, choice: tuple[int, int, int, int], quotas: bool) -> None:
    child = level.children[count]
    child[PARENT], child[JOB], child[VEHICLE], child[STYLE] = choice
    child[DIGEST], child[OF_SCHEME] = _digest(terminal, level.scratch, quotas), level.scratch[SCHEME]


@step
def _price_vehicles(terminal: Terminal, state: Ints, job: int, costs: Ints) -> None:
    """By the crane's wait and the AGV's own loss. An AGV that is just like the one before it is passed over."""
    wanted = wanted_at(terminal, state, job)
    for agv in range(terminal.agvs):
        own, costs[agv] = agv_at(agv), NEVER
        twin = agv > 0
        for field in range(HELD + 1):
            twin = twin and state[own + field] == state[agv_at(agv - 1) + field]
        if not twin and may_take(terminal, state, agv, job):
            late = max(0, quay_arrival(terminal, state, agv, job) - wanted)
            costs[agv] = 8 * late + 4 * empty_drive(terminal, state, agv, job) + (state[own + WANTS] == EITHER)


@kernel
def rate_routed(terminal: Terminal, level: Level, taste: Taste, halt: Ints) -> int:
    """For `auto`. Each child is routed to be rated, and its claims are then dropped."""
    count, state, table = 0, level.scratch, terminal.roads.table
    claims = table[0, 0]
    for parent in range(len(level.states)):
        for index in range(option_count(terminal)):
            if halt[0]:
                return 0
            job = option(terminal, level.states[parent], index)
            if job >= 0:
                _price_vehicles(terminal, level.states[parent], job, level.costs)
            for _ in range(taste.vehicles if job >= 0 else 0):
                agv = 0
                for other in range(terminal.agvs):
                    agv = other if level.costs[other] < level.costs[agv] else agv
                if level.costs[agv] == NEVER:
                    break
                level.costs[agv], style = NEVER, taste.style
                for _ in range(1 + taste.styles):
                    copy_row(level.states[parent], state)
                    assign(terminal, state, job, agv, style, True)
                    table[0, 0] = claims
                    if not _can_alternate(terminal, state, False) or count == len(level.children):
                        break
                    if _crane_bound(terminal, state) < level.ceiling:
                        _note(terminal, level, count, (parent, job, agv, style), False)
                        level.scores[count] = _score(terminal, state, taste) if state[WORK_LEFT] else state[FINISH]
                        count += 1
                    if state[DELAY] == level.states[parent, DELAY] and style == taste.style:
                        break
                    style = draw(level.seed, 10) + 64 * draw(level.seed, 2 if draw(level.seed, 2) else 10)
    return count


@step
def _scheme_bound(terminal: Terminal, state: Ints) -> int:
    """(47): each AGV's jobs to come take at least as long as the shortest that is left."""
    shortest, bound = NEVER, 0
    for crane in range(len(terminal.firsts) - 1):
        job = state[crane_at(terminal, crane) + NEXT]
        if job < terminal.firsts[crane + 1]:
            shortest = min(shortest, terminal.jobs[job, LEAST_WORK])
    for agv in range(terminal.agvs):
        if state[agv_at(agv) + QUOTA] > 0 and shortest < NEVER:
            bound = max(bound, state[agv_at(agv) + FREE] + state[agv_at(agv) + QUOTA] * shortest)
    return bound


@step
def _still_waiting(terminal: Terminal, state: Ints) -> int:
    """Waits that have begun but not ended. Without them the filter would favour leaving a machine idle."""
    waiting = 0
    for agv in range(terminal.agvs):
        if state[agv_at(agv) + QUOTA]:
            waiting += max(0, state[CLOCK] - state[agv_at(agv) + FREE])
    for crane in range(len(terminal.firsts) - 1):
        if state[crane_at(terminal, crane) + NEXT] < terminal.firsts[crane + 1]:
            waiting += max(0, state[CLOCK] - state[crane_at(terminal, crane) + CRANE_FREE])
    return waiting


@kernel
def rate_by_scheme(terminal: Terminal, level: Level, halt: Ints) -> int:
    """Algorithm 1, without conflicts. The score is the waiting and empty driving for each job so far."""
    count, state = 0, level.scratch
    for parent in range(len(level.states)):
        for index in range(option_count(terminal)):
            if halt[0]:
                return 0
            job = option(terminal, level.states[parent], index)
            for agv in range(terminal.agvs if job >= 0 else 0):
                if level.states[parent, agv_at(agv) + QUOTA] and may_take(terminal, level.states[parent], agv, job):
                    copy_row(level.states[parent], state)
                    assign(terminal, state, job, agv, 0, False)
                    bound = max(_scheme_bound(terminal, state), _crane_bound(terminal, state))
                    if _can_alternate(terminal, state, True) and bound < level.ceiling and count < len(level.children):
                        _note(terminal, level, count, (parent, job, agv, 0), True)
                        level.scores[count] = (state[WASTE] + _still_waiting(terminal, state)) / level.jobs_given
                        count += 1
    return count


@kernel
def grow(terminal: Terminal, parents: Ints, children: Ints, states: Ints, routed: bool) -> None:
    for index in range(len(children)):
        child = children[index]
        copy_row(parents[child[PARENT]], states[index])
        assign(terminal, states[index], child[JOB], child[VEHICLE], child[STYLE], routed)
