"""Gives jobs to AGVs one by one, and the rules that choose them.

A *state* is one row of numbers, so that a search can copy it: the fields below, then each AGV's and each crane's, the
ends of the stops that others wait for, and the heads of the reservation table.
"""

from typing import NamedTuple

from solvers.agv.methods.search.route_kernel import (
    AGV,
    COLUMN,
    FROM_COLUMN,
    FROM_LANE,
    GOAL,
    INNER,
    LANE,
    NEVER,
    RELEASE,
    SERVED,
    SLOT,
    START,
    TIME,
    Roads,
    Wish,
    find_route,
)
from solvers.agv.methods.search.traffic_kernel import reserve
from solvers.agv.problem import DISCHARGE, EITHER, LOAD
from solvers.core.running.compiled import Ints, kernel, part, step

CLOCK, FINISH, WASTE, DELAY, WORK_LEFT, EXCESS, SCHEME, HOLDING, FLEET = range(9)  # HOLDING counts AGVs with a job
FREE, AT_COLUMN, AT_LANE, WANTS, HELD, BACK, QUOTA, PER_AGV = range(8)  # HELD is the stop that it waits to make, or −1
NEXT, CRANE_FREE, PER_CRANE = range(3)
CRANE, SORT, SWITCH, KNOWN, TAIL, WORK, LEAST_WORK, HEAD = range(8)  # columns of a job
FIRST_COME, NEAREST, SOONEST_END, BY_LIST = range(4)  # rules


class Terminal(NamedTuple):
    roads: Roads
    stops: Ints
    jobs: Ints
    firsts: Ints
    after: Ints  # begins with where each stop's part of it begins
    routes: Ints  # [stop] filled in as jobs are given
    agvs: int
    cranes_at: int  # where a state's parts begin
    heads_at: int
    alternate: bool
    lead: int  # an AGV need not set off longer than this before its crane is free


@step
def agv_at(agv: int) -> int:
    return FLEET + PER_AGV * agv


@step
def crane_at(terminal: Terminal, crane: int) -> int:
    return terminal.cranes_at + PER_CRANE * crane


@step
def _awaits(terminal: Terminal, state: Ints, stop: int) -> int:
    """A stop that the orders put first and that is not yet made, or −1."""
    for index in range(terminal.after[stop], terminal.after[stop + 1]):
        if state[terminal.stops[terminal.after[index], SLOT]] < 0:
            return terminal.after[index]
    return -1


@step
def _ready(terminal: Terminal, state: Ints, stop: int) -> int:
    """When the stop may begin, or −1 if it is not its turn."""
    time, job = terminal.stops[stop, RELEASE], stop // 2
    if terminal.stops[stop, SERVED]:
        crane = crane_at(terminal, terminal.jobs[job, CRANE])
        if state[crane + NEXT] != job:
            return -1
        time = max(time, state[crane + CRANE_FREE] + terminal.jobs[job, SWITCH])
    for index in range(terminal.after[stop], terminal.after[stop + 1]):
        end = state[terminal.stops[terminal.after[index], SLOT]]
        if end < 0:
            return -1
        time = max(time, end)
    return time


@step
def _make_stop(terminal: Terminal, state: Ints, agv: int, ready: int, style: int, routed: bool) -> None:
    own = agv_at(agv)
    index = state[own + HELD]
    stop, route, job = terminal.stops[index], terminal.routes[index], terminal.jobs[index // 2]
    crane, leave = crane_at(terminal, job[CRANE]), max(state[own + FREE], job[KNOWN])
    if routed and index % 2 == 0:
        leave = max(leave, state[crane + CRANE_FREE] - terminal.lead)
    route[AGV], route[FROM_COLUMN], route[FROM_LANE] = agv, state[own + AT_COLUMN], state[own + AT_LANE]
    state[DELAY] += find_route(
        terminal.roads, state[terminal.heads_at :], stop, route, Wish(leave, ready, style, routed)
    )
    end = route[START] + stop[TIME]
    state[WASTE] += end - state[own + FREE] - (job[WORK] if index % 2 else 0)
    state[own + FREE], state[own + AT_COLUMN], state[own + AT_LANE] = end, route[COLUMN], route[LANE]
    state[own + HELD], state[FINISH] = -1 if index % 2 else index + 1, max(state[FINISH], end)
    if stop[SERVED]:
        state[WASTE] += route[START] - ready
        state[crane + NEXT], state[crane + CRANE_FREE] = index // 2 + 1, end
        state[CLOCK] = max(state[CLOCK], route[START])
    if index % 2:
        state[own + FREE] = max(end, state[own + BACK])
        state[HOLDING] -= 1
    if stop[SLOT]:
        state[stop[SLOT]] = end


@part
def assign(terminal: Terminal, state: Ints, job: int, agv: int, style: int, routed: bool) -> None:
    """Gives the job, if any, and then makes every stop whose turn has come. `style` holds the two stops' as digits."""
    if job >= 0:
        own, sort = agv_at(agv), terminal.jobs[job, SORT]
        state[own + HELD], state[own + WANTS] = 2 * job, 1 - sort if terminal.alternate else EITHER
        state[own + QUOTA] -= 1
        state[WORK_LEFT] -= terminal.jobs[job, WORK]
        state[EXCESS] -= 1 - 2 * sort
        state[HOLDING] += 1
    unmoved = 0
    while state[HOLDING] and unmoved < terminal.agvs:
        held = state[agv_at(agv) + HELD]
        ready = _ready(terminal, state, held) if held >= 0 else -1
        if ready >= 0:
            _make_stop(
                terminal, state, agv, ready, (style // 64 if held % 2 else style % 64) * (held // 2 == job), routed
            )
            unmoved = 0
        else:
            agv, unmoved = agv + 1 if agv + 1 < terminal.agvs else 0, unmoved + 1


@step
def _is_held(terminal: Terminal, state: Ints, job: int) -> bool:
    held = False
    for agv in range(terminal.agvs if state[HOLDING] else 0):
        held |= state[agv_at(agv) + HELD] >> 1 == job
    return held


@step
def candidate(terminal: Terminal, state: Ints, crane: int) -> int:
    """The crane's next job, or the load that the yard orders put before it; −1 if neither can begin."""
    job = state[crane_at(terminal, crane) + NEXT]
    return -1 if job == terminal.firsts[crane + 1] else enabler(terminal, state, 2 * job)


@step
def enabler(terminal: Terminal, state: Ints, stop: int) -> int:
    while stop % 2 == 0 or not terminal.stops[stop, SERVED]:
        earlier = _awaits(terminal, state, stop)
        if earlier < 0:
            return -1 if stop % 2 or _is_held(terminal, state, stop // 2) else stop // 2
        if terminal.stops[earlier, SERVED] or earlier % 2:
            break
        stop = earlier
    return -1


@step
def option(terminal: Terminal, state: Ints, index: int) -> int:
    """One job for each crane and, if there are orders, one for each AGV that waits for the yard."""
    cranes = len(terminal.firsts) - 1
    if index < cranes:
        return candidate(terminal, state, index)
    held = state[agv_at(index - cranes) + HELD]
    return -1 if held < 0 else enabler(terminal, state, held)


@step
def option_count(terminal: Terminal) -> int:
    return len(terminal.firsts) - 1 + (terminal.agvs if len(terminal.after) > len(terminal.stops) + 1 else 0)


@step
def may_take(terminal: Terminal, state: Ints, agv: int, job: int) -> bool:
    return state[agv_at(agv) + HELD] < 0 and state[agv_at(agv) + WANTS] != 1 - terminal.jobs[job, SORT]


@step
def empty_drive(terminal: Terminal, state: Ints, agv: int, job: int) -> int:
    x, y, own, pickup = terminal.roads.x, terminal.roads.y, agv_at(agv), terminal.stops[2 * job]
    if state[own + AT_COLUMN] < 0:
        return 0
    return abs(x[state[own + AT_COLUMN]] - x[pickup[GOAL]]) + abs(y[state[own + AT_LANE]] - y[pickup[INNER]])


@step
def wanted_at(terminal: Terminal, state: Ints, job: int) -> int:
    """When the job's crane could begin it."""
    crane = crane_at(terminal, terminal.jobs[job, CRANE])
    return max(state[crane + CRANE_FREE] + terminal.jobs[job, SWITCH], terminal.jobs[job, HEAD])


@step
def quay_arrival(terminal: Terminal, state: Ints, agv: int, job: int) -> int:
    """If no other AGV is in the way."""
    leave, row = max(state[agv_at(agv) + FREE], terminal.jobs[job, KNOWN]), terminal.jobs[job]
    return leave + empty_drive(terminal, state, agv, job) + row[SORT] * (row[WORK] - terminal.stops[2 * job + 1, TIME])


@step
def _rank(terminal: Terminal, state: Ints, rule: int, agv: int, job: int) -> tuple[int, int, int]:
    row, wanted = terminal.jobs[job], wanted_at(terminal, state, job)
    free = max(state[agv_at(agv) + FREE], row[KNOWN])
    if rule == FIRST_COME:
        return free, wanted, empty_drive(terminal, state, agv, job)
    if rule == NEAREST:
        return free, empty_drive(terminal, state, agv, job), wanted
    rest = terminal.stops[2 * job + 1, TIME] if row[SORT] else row[WORK]
    end = max(wanted, quay_arrival(terminal, state, agv, job)) + rest
    return max(end, state[FINISH]), job - terminal.firsts[row[CRANE]], free


@step
def _first_free(terminal: Terminal, state: Ints, sort: int) -> tuple[int, int, int]:
    """Among the AGVs that may take this sort: the first to be free or −1, its time, and the time of the second."""
    first, soonest, second = -1, NEVER, NEVER
    for agv in range(terminal.agvs):
        at = agv_at(agv)
        if state[at + HELD] < 0 and state[at + WANTS] != 1 - sort:
            second = min(second, max(soonest, state[at + FREE]))
            if state[at + FREE] < soonest:
                first, soonest = agv, state[at + FREE]
    return first, soonest, second


@step
def _hope(terminal: Terminal, state: Ints, rule: int, free: int, job: int) -> tuple[int, int, int]:
    """No AGV that is free from then on has a better rank."""
    row, wanted = terminal.jobs[job], wanted_at(terminal, state, job)
    if rule == FIRST_COME:
        return free, wanted, 0
    if rule == NEAREST:
        return free, 0, wanted
    rest = terminal.stops[2 * job + 1, TIME] if row[SORT] else row[WORK]
    return max(wanted + rest, free + row[WORK], state[FINISH]), job - terminal.firsts[row[CRANE]], free


@step
def _choose(terminal: Terminal, state: Ints, rule: int, given: int) -> tuple[int, int]:
    """The rule's job, unless one is `given`, and its AGV, which is −1 at a dead end."""
    least, chosen = (NEVER, 0, 0), (given, -1)
    by_sort = _first_free(terminal, state, DISCHARGE), _first_free(terminal, state, LOAD)
    for index in range(option_count(terminal) if given < 0 else 1):
        job = option(terminal, state, index) if given < 0 else given
        if job < 0:
            continue
        first, soonest, second = by_sort[terminal.jobs[job, SORT]]
        free = max(soonest, terminal.jobs[job, KNOWN])
        if first < 0 or _hope(terminal, state, rule, free, job) >= least:
            continue
        alone = rule != SOONEST_END and free < second
        for agv in range(first if alone else 0, first + 1 if alone else terminal.agvs):
            if may_take(terminal, state, agv, job):
                rank = _rank(terminal, state, rule, agv, job)
                if rank < least:
                    least, chosen = rank, (job, agv)
    return chosen


@kernel
def dispatch(terminal: Terminal, state: Ints, rule: int, choices: Ints, first: int, last: int, routed: bool) -> int:
    """Completes rows of job, AGV and style, from `first` up to `last` or a dead end, and returns where it got to.

    The rule fills in each job or AGV that is −1. BY_LIST takes any row that is first in its AGV's list, and moves it
    forward.
    """
    for level in range(first, last):
        if rule == BY_LIST:
            _bring_forward(terminal, state, choices[level:])
        job, agv = choices[level, 0], choices[level, 1]
        if agv < 0:
            job, agv = _choose(terminal, state, rule, job)
        if agv < 0 or not may_take(terminal, state, agv, job):
            return level
        choices[level, 0], choices[level, 1] = job, agv
        assign(terminal, state, job, agv, choices[level, 2], routed)
    return last


@step
def _bring_forward(terminal: Terminal, state: Ints, choices: Ints) -> None:
    """The AGV that has been free longest goes first, among those whose next job has its turn."""
    chosen = 0
    for row in range(1, min(len(choices), 2 * terminal.agvs)):
        job, agv = choices[row, 0], choices[row, 1]
        sooner = state[agv_at(agv) + FREE] < state[agv_at(choices[chosen, 1]) + FREE] and may_take(
            terminal, state, agv, job
        )
        sooner = sooner and _ready(terminal, state, 2 * job) >= 0 and _ready(terminal, state, 2 * job + 1) >= 0
        for before in range(row if sooner else 0):
            sooner &= choices[before, 1] != agv
        if sooner:
            chosen = row
    for row in range(chosen, 0, -1):
        for column in range(3):
            choices[row, column], choices[row - 1, column] = choices[row - 1, column], choices[row, column]


@kernel
def begin(terminal: Terminal, state: Ints, reserved: Ints, routed: bool) -> None:
    """Enters the claims of earlier stages, and lets AGVs that are under way go on."""
    for leg in reserved:
        reserve(terminal.roads.table, state[terminal.heads_at :], leg[0], leg[1], leg[2], leg[3], leg[4])
    assign(terminal, state, -1, 0, 0, routed)
