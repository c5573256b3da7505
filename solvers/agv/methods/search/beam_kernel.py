"""One level of a breadth-first search: rates each way of giving one more job, and builds the states that are kept."""

import math
from typing import NamedTuple

import numpy as np

from solvers.agv.methods.search.dispatch_kernel import (
    assign,
    empty_drive,
    may_take,
    option,
    option_count,
    quay_arrival,
    wanted_at,
)
from solvers.agv.methods.search.route_kernel import NEVER
from solvers.agv.methods.search.state_kernel import State, Terminal, state_in
from solvers.agv.methods.search.traffic_kernel import Records
from solvers.agv.problem import DISCHARGE, EITHER, LOAD
from solvers.agv.routes import STYLE_BASE, Choice
from solvers.core.running.compiled import Floats, Ints, copy_row, draw, kernel, mix, step

# How a node comes from its parent. A search keeps millions of them, so they are small.
BRANCH = np.dtype([("parent", "i4"), ("job", "i4"), ("agv", "i4"), ("style", "i4")], align=True)


class BeamWeights(NamedTuple):
    """How `auto` judges a partial plan: by a soft maximum of when each crane and the fleet would end."""

    softness: float
    stretch: float  # the fleet's time for each tick of work that is left
    fleet: float  # weights beside the maximum
    cranes: float
    vehicles: int  # tried for each job
    styles: int  # further routes tried when others are in the way
    style: int


class Children(NamedTuple):
    """The candidates for the next level. A lower score is better."""

    branches: Records  # BRANCH
    scores: Floats
    digests: Ints
    schemes: Ints


class Level(NamedTuple):
    """The buffers of a level's states, and room to rate their children."""

    states: Ints
    children: Children
    scratch: Ints
    costs: Ints  # [agv]
    seed: Ints
    ceiling: int  # only a plan that ends sooner is of use
    jobs_given: int


@step
def _digest(state: State, quotas: bool) -> int:
    """Alike for states that differ only in the AGVs' names or the order of giving (accelerations 2 and 3)."""
    digest = 0
    for agv in range(len(state.agvs)):
        vehicle = state.agvs[agv]
        place = (vehicle["column"] * 64 + vehicle["lane"]) * 4 + vehicle["next_type"]
        quota = vehicle["quota"] if quotas else 0
        digest += mix(mix(mix(1, vehicle["free"]), place), vehicle["next_stop"] + quota * 2**20) >> 10
    for crane in range(len(state.cranes)):
        digest = mix(mix(digest, state.cranes[crane]["next_job"]), state.cranes[crane]["free"])
    for end in state.ends:
        digest = mix(digest, end)
    return digest


@step
def _crane_bound(terminal: Terminal, state: State) -> int:
    bound = state.totals[0]["finish"]
    for crane in range(len(state.cranes)):
        job = state.cranes[crane]["next_job"]
        if job < terminal.first_jobs[crane + 1]:
            bound = max(bound, wanted_at(terminal, state, job) + terminal.jobs[job]["tail"])
    return bound


@step
def _can_alternate(terminal: Terminal, state: State, quotas: bool) -> bool:
    """Whether the fleet can take the excess of discharges over loads that is left (pruning rule 2)."""
    if not terminal.double_cycling:
        return True
    least = most = 0
    forced = 1 if quotas else 0  # an odd quota must end in one job more of the next type
    for agv in range(terminal.agvs):
        vehicle = state.agvs[agv]
        if not quotas or vehicle["quota"] % 2:
            least += forced if vehicle["next_type"] == DISCHARGE else -1
            most += -forced if vehicle["next_type"] == LOAD else 1
    return least <= state.totals[0]["excess"] <= most


@step
def _score(terminal: Terminal, state: State, weights: BeamWeights) -> float:
    clock, finish = state.totals[0]["clock"], state.totals[0]["finish"]
    busy = weights.stretch * state.totals[0]["work_left"]
    for agv in range(terminal.agvs):
        busy += min(max(state.agvs[agv]["free"], clock - terminal.lead // 2), finish)
    fleet = busy / terminal.agvs
    latest = max(fleet, finish)
    exp_sum = 1.0  # relative to the latest, so that it cannot overflow
    total = 0.0
    cranes = len(state.cranes)
    for crane in range(cranes):
        job, end = state.cranes[crane]["next_job"], state.cranes[crane]["free"]
        if job < terminal.first_jobs[crane + 1]:
            end = max(wanted_at(terminal, state, job), clock) + terminal.jobs[job]["tail"]
        share = math.exp(-abs(end - latest) / weights.softness)
        exp_sum = exp_sum * share + 1 if end > latest else exp_sum + share
        latest = max(latest, end)
        total += end
    return latest + weights.softness * math.log(exp_sum) + weights.fleet * fleet + weights.cranes * total / cranes


@step
def _add_child(children: Children, index: int, parent: int, choice: Choice, state: State, quotas: bool) -> None:
    branch = children.branches[index]
    branch["parent"] = parent
    branch["job"], branch["agv"], branch["style"] = choice
    children.digests[index] = _digest(state, quotas)
    children.schemes[index] = state.totals[0]["scheme"]


@step
def _alike(first: np.void, second: np.void) -> bool:
    return (
        first["free"] == second["free"]
        and first["column"] == second["column"]
        and first["lane"] == second["lane"]
        and first["next_type"] == second["next_type"]
        and first["next_stop"] == second["next_stop"]
    )


@step
def _price_vehicles(terminal: Terminal, state: State, job: int, costs: Ints) -> None:
    """By the crane's wait and the AGV's empty drive. An AGV that is just like the one before it is passed over."""
    wanted = wanted_at(terminal, state, job)
    for agv in range(terminal.agvs):
        costs[agv] = NEVER
        twin = agv > 0 and _alike(state.agvs[agv], state.agvs[agv - 1])
        if not twin and may_take(terminal, state, agv, job):
            late = max(0, quay_arrival(terminal, state, agv, job) - wanted)
            tie_break = 1 if state.agvs[agv]["next_type"] == EITHER else 0
            costs[agv] = 8 * late + 4 * empty_drive(terminal, state, agv, job) + tie_break


@step
def _take_cheapest(costs: Ints) -> int:
    """The cheapest AGV that has not been taken, or −1."""
    cheapest = 0
    for agv in range(len(costs)):
        cheapest = agv if costs[agv] < costs[cheapest] else cheapest
    if costs[cheapest] == NEVER:
        return -1
    costs[cheapest] = NEVER
    return cheapest


@kernel
def rate_routed(terminal: Terminal, level: Level, weights: BeamWeights, halt: Ints) -> int:
    """For `auto`. Each child is routed to be rated, and its claims are then dropped."""
    children, table = level.children, terminal.roads.table
    child = state_in(terminal, level.scratch)
    claims = table.issued[0]
    count = 0
    for parent in range(len(level.states)):
        state = state_in(terminal, level.states[parent])
        for index in range(option_count(terminal)):
            if halt[0]:
                return 0
            job = option(terminal, state, index)
            if job < 0:
                continue
            _price_vehicles(terminal, state, job, level.costs)
            for _ in range(weights.vehicles):
                agv = _take_cheapest(level.costs)
                if agv < 0:
                    break
                style = weights.style
                for _ in range(1 + weights.styles):
                    copy_row(level.states[parent], level.scratch)
                    assign(terminal, level.scratch, job, agv, style, True)
                    table.issued[0] = claims
                    if not _can_alternate(terminal, child, False) or count == len(children.scores):
                        break
                    if _crane_bound(terminal, child) < level.ceiling:
                        _add_child(children, count, parent, Choice(job, agv, style), child, False)
                        complete = child.totals[0]["work_left"] == 0
                        children.scores[count] = (
                            child.totals[0]["finish"] if complete else _score(terminal, child, weights)
                        )
                        count += 1
                    if child.totals[0]["delay"] == state.totals[0]["delay"] and style == weights.style:
                        break
                    style = draw(level.seed, 10) + STYLE_BASE * draw(level.seed, 2 if draw(level.seed, 2) else 10)
    return count


@step
def _scheme_bound(terminal: Terminal, state: State) -> int:
    """(47): each AGV's jobs to come take at least as long as the shortest that is left."""
    shortest = NEVER
    for crane in range(len(state.cranes)):
        job = state.cranes[crane]["next_job"]
        if job < terminal.first_jobs[crane + 1]:
            shortest = min(shortest, terminal.jobs[job]["least_work"])
    bound = 0
    for agv in range(terminal.agvs):
        vehicle = state.agvs[agv]
        if vehicle["quota"] > 0 and shortest < NEVER:
            bound = max(bound, vehicle["free"] + vehicle["quota"] * shortest)
    return bound


@step
def _still_waiting(terminal: Terminal, state: State) -> int:
    """Waits that have begun but not ended. Without them the filter would favour leaving a machine idle."""
    clock = state.totals[0]["clock"]
    waiting = 0
    for agv in range(terminal.agvs):
        if state.agvs[agv]["quota"]:
            waiting += max(0, clock - state.agvs[agv]["free"])
    for crane in range(len(state.cranes)):
        if state.cranes[crane]["next_job"] < terminal.first_jobs[crane + 1]:
            waiting += max(0, clock - state.cranes[crane]["free"])
    return waiting


@kernel
def rate_by_scheme(terminal: Terminal, level: Level, halt: Ints) -> int:
    """Algorithm 1, without conflicts. The score is the waiting and empty driving for each job so far."""
    children = level.children
    child = state_in(terminal, level.scratch)
    count = 0
    for parent in range(len(level.states)):
        state = state_in(terminal, level.states[parent])
        for index in range(option_count(terminal)):
            if halt[0]:
                return 0
            job = option(terminal, state, index)
            for agv in range(terminal.agvs if job >= 0 else 0):
                if state.agvs[agv]["quota"] and may_take(terminal, state, agv, job):
                    copy_row(level.states[parent], level.scratch)
                    assign(terminal, level.scratch, job, agv, 0, False)
                    bound = max(_scheme_bound(terminal, child), _crane_bound(terminal, child))
                    if _can_alternate(terminal, child, True) and bound < level.ceiling and count < len(children.scores):
                        _add_child(children, count, parent, Choice(job, agv, 0), child, True)
                        waste = child.totals[0]["waste"] + _still_waiting(terminal, child)
                        children.scores[count] = waste / level.jobs_given
                        count += 1
    return count


@kernel
def grow(terminal: Terminal, parents: Ints, branches: Records, states: Ints, routed: bool) -> None:
    """Fill `states` with the children that are kept. This time their claims stay in the table."""
    for index in range(len(branches)):
        branch = branches[index]
        copy_row(parents[branch["parent"]], states[index])
        # As 64 bits, or `assign` would be compiled a second time.
        job, agv, style = int(np.int64(branch["job"])), int(np.int64(branch["agv"])), int(np.int64(branch["style"]))
        assign(terminal, states[index], job, agv, style, routed)
