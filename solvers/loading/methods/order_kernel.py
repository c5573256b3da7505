"""The compiled decoder of assignment orders, on which the tree and annealing stand."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.running.compiled import Ints, step

Records = NDArray[np.void]

WAITING_AGV = np.dtype([("job", "i8"), ("arrival", "i8")], align=True)
QUAY_CRANE = np.dtype([("next_job", "i8"), ("free", "i8")], align=True)
_WAITING_SIZE, _CRANE_SIZE = WAITING_AGV.itemsize // 8, QUAY_CRANE.itemsize // 8


class Terminal(NamedTuple):
    """The problem as arrays, by job unless noted."""

    asc: Ints
    crane: Ints
    from_point: Ints
    asc_time: Ints
    drive_time: Ints
    qc_time: Ints
    to_point: Ints
    fetch_from: Ints
    back_in_service: Ints  # its AGV is out of service until then
    tail: Ints
    first_jobs: Ints  # [crane]; one more entry ends the last crane's
    by_tail: Ints
    by_asc_tail: Ints  # with the drive
    by_agv_tail: Ints  # with the whole way from the common point
    shortest_loop: int
    agvs: int
    ascs: int


class State(NamedTuple):
    """The machines after a part of an order. The arrays share one *buffer*, which a search copies to save them all."""

    heap_size: Ints  # [1]
    waiting_count: Ints  # [1]
    heap: Ints  # when the free AGVs pass the common point
    waiting: Records  # WAITING_AGV: loaded AGVs that wait out of turn
    asc_free: Ints
    cranes: Records  # QUAY_CRANE


def buffer_size(terminal: Terminal) -> int:
    """How many numbers a state takes."""
    cranes = len(terminal.first_jobs) - 1
    return 2 + (1 + _WAITING_SIZE) * terminal.agvs + terminal.ascs + _CRANE_SIZE * cranes


def view_state(terminal: Terminal, buffer: Ints) -> State:
    """The state that a buffer holds. Nothing is copied. Kernels call it as `state_in`."""
    heap_end = 2 + terminal.agvs
    waiting_end = heap_end + _WAITING_SIZE * terminal.agvs
    ascs_end = waiting_end + terminal.ascs
    return State(
        buffer[0:1],
        buffer[1:2],
        buffer[2:heap_end],
        buffer[heap_end:waiting_end].view(WAITING_AGV),
        buffer[waiting_end:ascs_end],
        buffer[ascs_end:].view(QUAY_CRANE),
    )


state_in = step(view_state)


@step
def push(state: State, time: int) -> None:
    """Add an AGV that passes the common point at this time."""
    heap, slot = state.heap, state.heap_size[0]
    state.heap_size[0] += 1
    while slot and heap[(slot - 1) // 2] > time:
        heap[slot] = heap[(slot - 1) // 2]
        slot = (slot - 1) // 2
    heap[slot] = time


@step
def pop(state: State) -> int:
    """Take the next AGV to pass the common point, and return its time."""
    state.heap_size[0] -= 1
    heap, count = state.heap, state.heap_size[0]
    earliest, last = heap[0], heap[count]
    slot = 0
    while 2 * slot + 1 < count:
        child = 2 * slot + 1
        child += child + 1 < count and heap[child + 1] < heap[child]  # a branch here would often be mispredicted
        if heap[child] >= last:
            break
        heap[slot] = heap[child]
        slot = child
    heap[slot] = last
    return earliest


@step
def _take_waiting(state: State, job: int) -> int:
    """The job's arrival, or −1 if it is not waiting."""
    for slot in range(state.waiting_count[0]):
        agv = state.waiting[slot]
        if agv["job"] == job:
            arrival = agv["arrival"]
            state.waiting_count[0] -= 1
            last = state.waiting[state.waiting_count[0]]
            agv["job"], agv["arrival"] = last["job"], last["arrival"]
            return arrival
    return -1


@step
def assign(terminal: Terminal, state: State, job: int) -> bool:
    """Give the job to the next AGV. False if no AGV will ever be free again (Definition 4.1)."""
    asc, q = terminal.asc[job], terminal.crane[job]
    fetched = (state.asc_free[asc] or terminal.fetch_from[job]) + terminal.asc_time[job]
    handover = max(fetched, pop(state) + terminal.from_point[job])
    state.asc_free[asc] = handover
    arrival = handover + terminal.drive_time[job]
    crane = state.cranes[q]
    if crane["next_job"] != job:
        agv = state.waiting[state.waiting_count[0]]
        agv["job"], agv["arrival"] = job, arrival
        state.waiting_count[0] += 1
        return state.heap_size[0] > 0
    while arrival >= 0:
        lift = max(arrival, crane["free"])
        crane["free"] = lift + terminal.qc_time[job]
        push(state, max(lift + terminal.to_point[job], terminal.back_in_service[job]))
        job += 1
        crane["next_job"] = job
        arrival = _take_waiting(state, job) if job < terminal.first_jobs[q + 1] else -1
    return True


@step
def finish_of(terminal: Terminal, state: State, q: int) -> int:
    """When a quay crane ends if it never waits again."""
    crane = state.cranes[q]
    job = crane["next_job"]
    return crane["free"] + (terminal.tail[job] if job < terminal.first_jobs[q + 1] else 0)


@step
def quay_crane_bound(terminal: Terminal, state: State) -> int:
    """(1). Once every job is assigned it is the makespan."""
    bound = 0
    for q in range(len(state.cranes)):
        bound = max(bound, finish_of(terminal, state, q))
    return bound
