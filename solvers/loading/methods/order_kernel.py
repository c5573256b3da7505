"""The compiled decoder of assignment orders, on which the tree and annealing stand.

A *state* is one row of numbers, so that it can be saved and restored cheaply. It holds a heap of the times at which
AGVs pass the common point, the loaded AGVs that wait out of turn, and when each ASC and quay crane is free.
"""

from typing import NamedTuple

from solvers.core.running.compiled import Ints, step

FREE, WAITING, HEAP = 0, 1, 2  # columns: two counts, and then the heap


class Terminal(NamedTuple):
    asc: Ints
    crane: Ints
    from_point: Ints
    asc_time: Ints
    drive_time: Ints
    qc_time: Ints
    to_point: Ints
    fetch_from: Ints
    back: Ints  # [job] its AGV is out of service until then
    tail: Ints
    first: Ints  # [crane] its first job; one more entry ends the last crane's
    by_tail: Ints
    by_asc_tail: Ints  # with the drive
    by_agv_tail: Ints  # with the whole way from the common point
    shortest_loop: int
    # Where a state's parts begin.
    queue: int  # pairs of job and arrival
    asc_free: int
    next_job: int
    crane_free: int


@step
def push(state: Ints, time: int) -> None:
    slot = state[FREE]
    state[FREE] += 1
    while slot and state[HEAP + (slot - 1) // 2] > time:
        state[HEAP + slot] = state[HEAP + (slot - 1) // 2]
        slot = (slot - 1) // 2
    state[HEAP + slot] = time


@step
def pop(state: Ints) -> int:
    state[FREE] -= 1
    count, slot, earliest = state[FREE], 0, state[HEAP]
    last = state[HEAP + count]
    while 2 * slot + 1 < count:
        child = 2 * slot + 1
        child += child + 1 < count and state[HEAP + child + 1] < state[HEAP + child]
        if state[HEAP + child] >= last:
            break
        state[HEAP + slot], slot = state[HEAP + child], child
    state[HEAP + slot] = last
    return earliest


@step
def _unqueue(terminal: Terminal, state: Ints, job: int) -> int:
    """The job's arrival, or −1 if it is not waiting."""
    last = terminal.queue + 2 * (state[WAITING] - 1)
    for slot in range(terminal.queue, last + 1, 2):
        if state[slot] == job:
            arrival = state[slot + 1]
            state[slot], state[slot + 1] = state[last], state[last + 1]
            state[WAITING] -= 1
            return arrival
    return -1


@step
def assign(terminal: Terminal, state: Ints, job: int) -> bool:
    """False if no AGV will ever be free again (Definition 4.1)."""
    asc, q = terminal.asc_free + terminal.asc[job], terminal.crane[job]
    state[asc] = max(
        (state[asc] or terminal.fetch_from[job]) + terminal.asc_time[job], pop(state) + terminal.from_point[job]
    )
    arrival = state[asc] + terminal.drive_time[job]
    if state[terminal.next_job + q] != job:
        slot = terminal.queue + 2 * state[WAITING]
        state[slot], state[slot + 1] = job, arrival
        state[WAITING] += 1
        return state[FREE] > 0
    while arrival >= 0:
        lift = max(arrival, state[terminal.crane_free + q])
        state[terminal.crane_free + q] = lift + terminal.qc_time[job]
        push(state, max(lift + terminal.to_point[job], terminal.back[job]))
        job = state[terminal.next_job + q] = job + 1
        arrival = _unqueue(terminal, state, job) if job < terminal.first[q + 1] else -1
    return True


@step
def finish_of(terminal: Terminal, state: Ints, q: int) -> int:
    """When a quay crane ends if it never waits again."""
    job = state[terminal.next_job + q]
    return state[terminal.crane_free + q] + (terminal.tail[job] if job < terminal.first[q + 1] else 0)


@step
def quay_crane_bound(terminal: Terminal, state: Ints) -> int:
    """(1). Once every job is assigned it is the makespan."""
    bound = 0
    for q in range(len(terminal.first) - 1):
        bound = max(bound, finish_of(terminal, state, q))
    return bound
