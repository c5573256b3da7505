"""Gives jobs to AGVs one by one, and the rules that choose them."""

import numpy as np

from solvers.agv.methods.search.route_kernel import NEVER, Request, find_route
from solvers.agv.methods.search.state_kernel import State, Terminal, state_in
from solvers.agv.methods.search.traffic_kernel import Records, reserve
from solvers.agv.problem import DISCHARGE, EITHER, LOAD, Claim
from solvers.agv.routes import STYLE_BASE, Choice
from solvers.core.running.compiled import Ints, kernel, part, step

FIRST_COME, NEAREST, SOONEST_END, BY_LIST = range(4)  # rules
CHOICE = np.dtype([(name, "i8") for name in Choice._fields], align=True)
RESERVED = np.dtype([(name, "i8") for name in Claim._fields], align=True)


@step
def _awaits(terminal: Terminal, state: State, stop: int) -> int:
    """A stop that the orders put first and that is not yet made, or −1."""
    for index in range(terminal.after_from[stop], terminal.after_from[stop + 1]):
        if state.ends[terminal.stops[terminal.after[index]]["slot"]] < 0:
            return terminal.after[index]
    return -1


@step
def _ready(terminal: Terminal, state: State, stop: int) -> int:
    """When the stop may begin, or −1 if it is not its turn."""
    time = terminal.stops[stop]["release"]
    if terminal.stops[stop]["at_quay"]:
        job = terminal.jobs[stop // 2]
        crane = state.cranes[job["crane"]]
        if crane["next_job"] != stop // 2:
            return -1
        time = max(time, crane["free"] + job["switch"])
    for index in range(terminal.after_from[stop], terminal.after_from[stop + 1]):
        end = state.ends[terminal.stops[terminal.after[index]]["slot"]]
        if end < 0:
            return -1
        time = max(time, end)
    return time


@step
def _make_stop(terminal: Terminal, state: State, agv: int, ready: int, style: int, routed: bool) -> None:
    vehicle, totals = state.agvs[agv], state.totals[0]
    index = vehicle["next_stop"]
    stop, route, job = terminal.stops[index], terminal.routes[index], terminal.jobs[index // 2]
    crane = state.cranes[job["crane"]]
    delivers = index % 2 == 1
    leave = max(vehicle["free"], job["known"])
    if routed and not delivers:
        leave = max(leave, crane["free"] - terminal.lead)
    route["agv"], route["from_column"], route["from_lane"] = agv, vehicle["column"], vehicle["lane"]
    totals["delay"] += find_route(terminal.roads, state.heads, stop, route, Request(leave, ready, style, routed))
    end = route["start"] + stop["time"]
    totals["waste"] += end - vehicle["free"]
    totals["finish"] = max(totals["finish"], end)
    vehicle["column"], vehicle["lane"] = route["column"], route["lane"]
    if stop["at_quay"]:
        totals["waste"] += route["start"] - ready
        totals["clock"] = max(totals["clock"], route["start"])
        crane["next_job"] = index // 2 + 1
        crane["free"] = end
    if delivers:
        totals["waste"] -= job["work"]
        totals["busy_agvs"] -= 1
        vehicle["free"] = max(end, vehicle["back_in_service"])
        vehicle["next_stop"] = -1
    else:
        vehicle["free"] = end
        vehicle["next_stop"] = index + 1
    if stop["slot"] >= 0:
        state.ends[stop["slot"]] = end


@part
def assign(terminal: Terminal, buffer: Ints, job: int, agv: int, style: int, routed: bool) -> None:
    """Gives the job, if any, and then makes every stop whose turn has come. `style` holds the two stops' as digits."""
    state = state_in(terminal, buffer)
    totals = state.totals[0]
    if job >= 0:
        vehicle = state.agvs[agv]
        job_type = terminal.jobs[job]["type"]
        vehicle["next_stop"] = 2 * job
        vehicle["next_type"] = 1 - job_type if terminal.double_cycling else EITHER
        vehicle["quota"] -= 1
        totals["work_left"] -= terminal.jobs[job]["work"]
        totals["excess"] -= 1 if job_type == DISCHARGE else -1
        totals["busy_agvs"] += 1
    unmoved = 0
    while totals["busy_agvs"] and unmoved < terminal.agvs:
        stop = state.agvs[agv]["next_stop"]
        ready = _ready(terminal, state, stop) if stop >= 0 else -1
        if ready >= 0:
            stop_style = 0
            if stop // 2 == job:
                stop_style = style // STYLE_BASE if stop % 2 else style % STYLE_BASE
            _make_stop(terminal, state, agv, ready, stop_style, routed)
            unmoved = 0
        else:
            agv = agv + 1 if agv + 1 < terminal.agvs else 0
            unmoved += 1


@step
def _has_agv(terminal: Terminal, state: State, job: int) -> bool:
    found = False
    for agv in range(terminal.agvs if state.totals[0]["busy_agvs"] else 0):
        found |= state.agvs[agv]["next_stop"] >> 1 == job
    return found


@step
def _enabling_job(terminal: Terminal, state: State, stop: int) -> int:
    """The job to give so that this stop comes nearer: its job, or a load that the yard orders put first; or −1."""
    while stop % 2 == 0 or not terminal.stops[stop]["at_quay"]:
        earlier = _awaits(terminal, state, stop)
        if earlier < 0:
            return -1 if stop % 2 or _has_agv(terminal, state, stop // 2) else stop // 2
        if terminal.stops[earlier]["at_quay"] or earlier % 2:
            break
        stop = earlier
    return -1


@step
def option(terminal: Terminal, state: State, index: int) -> int:
    """A job that can be given next, or −1. The index counts the cranes, and then the AGVs that wait for the yard."""
    cranes = len(terminal.first_jobs) - 1
    if index < cranes:
        job = state.cranes[index]["next_job"]
        stop = -1 if job == terminal.first_jobs[index + 1] else 2 * job
    else:
        stop = state.agvs[index - cranes]["next_stop"]
    return -1 if stop < 0 else _enabling_job(terminal, state, stop)


@step
def option_count(terminal: Terminal) -> int:
    """One option for each crane and, if there are orders, one for each AGV."""
    return len(terminal.first_jobs) - 1 + (terminal.agvs if len(terminal.after) else 0)


@step
def may_take(terminal: Terminal, state: State, agv: int, job: int) -> bool:
    """Whether the AGV has no job, and double cycling allows it this one."""
    vehicle = state.agvs[agv]
    return vehicle["next_stop"] < 0 and vehicle["next_type"] != 1 - terminal.jobs[job]["type"]


@step
def empty_drive(terminal: Terminal, state: State, agv: int, job: int) -> int:
    """The time to the job's pickup; 0 for an AGV that may start anywhere."""
    x, y = terminal.roads.x, terminal.roads.y
    vehicle, pickup = state.agvs[agv], terminal.stops[2 * job]
    if vehicle["column"] < 0:
        return 0
    return abs(x[vehicle["column"]] - x[pickup["goal"]]) + abs(y[vehicle["lane"]] - y[pickup["inner_lane"]])


@step
def wanted_at(terminal: Terminal, state: State, job: int) -> int:
    """When the job's crane could begin it."""
    row = terminal.jobs[job]
    return max(state.cranes[row["crane"]]["free"] + row["switch"], row["head"])


@step
def quay_arrival(terminal: Terminal, state: State, agv: int, job: int) -> int:
    """When the AGV would be under the job's crane, if no other AGV is in the way."""
    row = terminal.jobs[job]
    at_pickup = max(state.agvs[agv]["free"], row["known"]) + empty_drive(terminal, state, agv, job)
    to_delivery = row["work"] - terminal.stops[2 * job + 1]["time"]
    return at_pickup + to_delivery if row["type"] == LOAD else at_pickup


@step
def _work_from_quay(terminal: Terminal, job: int) -> int:
    row = terminal.jobs[job]
    return terminal.stops[2 * job + 1]["time"] if row["type"] == LOAD else row["work"]


@step
def _rank(terminal: Terminal, state: State, rule: int, agv: int, job: int) -> tuple[int, int, int]:
    row = terminal.jobs[job]
    wanted = wanted_at(terminal, state, job)
    free = max(state.agvs[agv]["free"], row["known"])
    if rule == FIRST_COME:
        return free, wanted, empty_drive(terminal, state, agv, job)
    if rule == NEAREST:
        return free, empty_drive(terminal, state, agv, job), wanted
    end = max(wanted, quay_arrival(terminal, state, agv, job)) + _work_from_quay(terminal, job)
    return max(end, state.totals[0]["finish"]), job - terminal.first_jobs[row["crane"]], free


@step
def _first_free(terminal: Terminal, state: State, job_type: int) -> tuple[int, int, int]:
    """Among the AGVs that may take this type: the first to be free or −1, its time, and the time of the second."""
    first = -1
    soonest = second = NEVER
    for agv in range(terminal.agvs):
        vehicle = state.agvs[agv]
        if vehicle["next_stop"] < 0 and vehicle["next_type"] != 1 - job_type:
            second = min(second, max(soonest, vehicle["free"]))
            if vehicle["free"] < soonest:
                first, soonest = agv, vehicle["free"]
    return first, soonest, second


@step
def _rank_bound(terminal: Terminal, state: State, rule: int, free: int, job: int) -> tuple[int, int, int]:
    """No AGV that is free from then on has a better rank."""
    row = terminal.jobs[job]
    wanted = wanted_at(terminal, state, job)
    if rule == FIRST_COME:
        return free, wanted, 0
    if rule == NEAREST:
        return free, 0, wanted
    end = max(wanted + _work_from_quay(terminal, job), free + row["work"])
    return max(end, state.totals[0]["finish"]), job - terminal.first_jobs[row["crane"]], free


@step
def _choose(terminal: Terminal, state: State, rule: int, given: int) -> tuple[int, int]:
    """The rule's job, unless one is `given`, and its AGV, which is −1 at a dead end."""
    best_rank = (NEVER, 0, 0)
    chosen = (given, -1)
    by_type = _first_free(terminal, state, DISCHARGE), _first_free(terminal, state, LOAD)
    for index in range(option_count(terminal) if given < 0 else 1):
        job = option(terminal, state, index) if given < 0 else given
        if job < 0:
            continue
        first, soonest, second = by_type[terminal.jobs[job]["type"]]
        free = max(soonest, terminal.jobs[job]["known"])
        if first < 0 or _rank_bound(terminal, state, rule, free, job) >= best_rank:
            continue
        alone = rule != SOONEST_END and free < second
        for agv in range(first if alone else 0, first + 1 if alone else terminal.agvs):
            if may_take(terminal, state, agv, job):
                rank = _rank(terminal, state, rule, agv, job)
                if rank < best_rank:
                    best_rank, chosen = rank, (job, agv)
    return chosen


@kernel
def dispatch(terminal: Terminal, buffer: Ints, rule: int, choices: Records, first: int, last: int, routed: bool) -> int:
    """Completes the choices from `first` up to `last` or a dead end, and returns where it got to.

    The rule fills in each job or AGV that is −1. BY_LIST takes any choice that is first in its AGV's list, and moves it
    forward.
    """
    state = state_in(terminal, buffer)
    for level in range(first, last):
        if rule == BY_LIST:
            _bring_forward(terminal, state, choices[level:])
        choice = choices[level]
        job, agv = choice["job"], choice["agv"]
        if agv < 0:
            job, agv = _choose(terminal, state, rule, job)
        if agv < 0 or not may_take(terminal, state, agv, job):
            return level
        choice["job"], choice["agv"] = job, agv
        assign(terminal, buffer, job, agv, choice["style"], routed)
    return last


@step
def _bring_forward(terminal: Terminal, state: State, choices: Records) -> None:
    """The AGV that has been free longest goes first, among those whose next job has its turn."""
    chosen = 0
    for row in range(1, min(len(choices), 2 * terminal.agvs)):
        job, agv = choices[row]["job"], choices[row]["agv"]
        sooner = (
            state.agvs[agv]["free"] < state.agvs[choices[chosen]["agv"]]["free"]
            and may_take(terminal, state, agv, job)
            and _ready(terminal, state, 2 * job) >= 0
            and _ready(terminal, state, 2 * job + 1) >= 0
        )
        for before in range(row if sooner else 0):
            sooner &= choices[before]["agv"] != agv
        if sooner:
            chosen = row
    job, agv, style = choices[chosen]["job"], choices[chosen]["agv"], choices[chosen]["style"]
    for row in range(chosen, 0, -1):
        choices[row] = choices[row - 1]
    choices[0]["job"], choices[0]["agv"], choices[0]["style"] = job, agv, style


@kernel
def begin(terminal: Terminal, buffer: Ints, reserved: Records, routed: bool) -> None:
    """Enters the claims of earlier stages, and lets AGVs that are under way go on."""
    table, heads = terminal.roads.table, state_in(terminal, buffer).heads
    for claim in reserved:
        reserve(table, heads, claim["path"], claim["start"], claim["end"], claim["origin"], claim["target"])
    assign(terminal, buffer, -1, 0, 0, routed)
