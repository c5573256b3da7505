"""The lower bound of a node (section 4.3)."""

from solvers.core.running.compiled import Floats, step
from solvers.yard.methods.node_kernel import BoundTables, Node
from solvers.yard.simulation.cranes.cycle_kernel import (
    earliest_arrival,
    handling_time,
    penalty,
    release_time,
    time_between,
)
from solvers.yard.simulation.cranes.state_kernel import RETIRED, Crane, State, Yard
from solvers.yard.simulation.layout_kernel import NEVER, NONE, pick_of, set_of, task_of


@step
def fill_empty_times(yard: Yard, tables: BoundTables, root: State) -> None:
    """NEVER where no crane can do both tasks. A crane without a task sets out from where it is."""
    for task in range(yard.crane_count, len(yard.tasks)):
        for source in range(len(yard.tasks)):
            same_crane = False
            for index in range(yard.crane_count):
                same_crane |= yard.can_do[source, index] and yard.can_do[task, index]
            if source == task or not same_crane:
                time = NEVER
            elif source < yard.crane_count and root.cranes[source].grip == NONE:
                crane = root.cranes[source]
                time = earliest_arrival(yard, crane, root.now, pick_of(task))[0] - max(root.now, crane.free_at)
            else:
                time = time_between(yard, set_of(source), pick_of(task))
            tables.empty_time[source, task] = time


@step
def _insert_sorted(values: Floats, count: int, value: float) -> None:
    while count and values[count - 1] > value:
        values[count] = values[count - 1]
        count -= 1
    values[count] = value


@step
def _unhindered_end(yard: Yard, crane: Crane, now: float) -> float:
    """Of the crane's task."""
    task = task_of(crane.grip)
    end = max(now, crane.expected_at, release_time(yard, crane.grip)) + handling_time(yard, crane.grip)
    if crane.grip == pick_of(task):
        earliest_set = release_time(yard, set_of(task)) + handling_time(yard, set_of(task))
        end = max(end + yard.tasks[task].loaded_time, earliest_set)
    return end


@step
def _parallel_machine_penalty(yard: Yard, tables: BoundTables, node: Node, active_count: int) -> float:
    """Lateness and service if the cranes were alike: earliest due first, and shortest first."""
    ends, cycles, dues = tables.sorted_ends, tables.sorted_cycles, tables.sorted_dues
    open_count = node.state.open_count
    for slot in range(open_count):
        task = node.open_tasks[slot]
        _insert_sorted(cycles, slot, tables.least_cycle[task])
        _insert_sorted(dues, slot, yard.tasks[task].due)
    cost = work = 0.0
    for slot in range(open_count):
        work += cycles[slot]
        end = NEVER
        earlier_work = 0.0
        for crane in range(min(active_count, slot + 1)):
            earlier_work += ends[crane]
            end = min(end, (earlier_work + work) / (crane + 1))
        cost += yard.weights.lateness * max(0.0, end - dues[slot]) ** 2
    vehicle_count = 0
    for slot in range(open_count):
        task = node.open_tasks[slot]
        if yard.tasks[task].has_vehicle:
            _insert_sorted(cycles, vehicle_count, tables.least_cycle[task])
            vehicle_count += 1
    for slot in range(vehicle_count):
        end = ends[0] + cycles[slot]
        cost += yard.weights.service * end
        for crane in range(1, active_count):
            ends[crane - 1] = ends[crane]
        _insert_sorted(ends, active_count - 1, end)
    return cost


@step
def _earliest_end(yard: Yard, tables: BoundTables, state: State, task: int) -> float:
    """Of an open task, if it were the next of the crane that can be there first."""
    arrival = NEVER
    for index in range(yard.crane_count):
        crane = state.cranes[index]
        if crane.mode != RETIRED and yard.can_do[task, index]:
            arrival = min(arrival, tables.crane_ends[index] + tables.empty_time[crane.last_task, task])
    pick_to_end = handling_time(yard, pick_of(task)) + yard.tasks[task].loaded_time
    earliest_set = release_time(yard, set_of(task)) + handling_time(yard, set_of(task))
    return max(max(arrival, release_time(yard, pick_of(task))) + pick_to_end, earliest_set)


@step
def _sort_regrets(tables: BoundTables, node: Node, source_count: int) -> None:
    """For each source, the least by which an empty drive from it exceeds the shortest to the same task."""
    for position in range(source_count):
        source, regret = tables.sources[position], NEVER
        for slot in range(node.state.open_count):
            task = node.open_tasks[slot]
            regret = min(regret, tables.empty_time[source, task] - tables.least_empty[task])
        _insert_sorted(tables.sorted_regrets, position, regret)


@step
def lower_bound(yard: Yard, tables: BoundTables, node: Node) -> float:
    """Each open task is reached from the nearest place that a crane may come from."""
    state = node.state
    cost = state.cost
    active_count = 0
    for index in range(yard.crane_count):
        crane = state.cranes[index]
        end = crane.cycle_start
        if crane.grip != NONE:
            end = _unhindered_end(yard, crane, state.now)
            cost += yard.weights.cycle * (end - crane.cycle_start) + penalty(yard, crane.last_task, end)
        tables.crane_ends[index] = end
        if crane.mode != RETIRED:
            _insert_sorted(tables.sorted_ends, active_count, end)
            tables.sources[active_count] = crane.last_task
            active_count += 1
    for slot in range(state.open_count):
        tables.sources[active_count + slot] = node.open_tasks[slot]
    source_count = active_count + state.open_count
    separate_penalties = 0.0
    for slot in range(state.open_count):
        task, empty = node.open_tasks[slot], NEVER
        for position in range(source_count):
            empty = min(empty, tables.empty_time[tables.sources[position], task])
        tables.least_empty[task] = empty
        tables.least_cycle[task] = empty + (handling_time(yard, pick_of(task)) + yard.tasks[task].loaded_time)
        cost += yard.weights.cycle * tables.least_cycle[task]
        separate_penalties += penalty(yard, task, _earliest_end(yard, tables, state, task))
    if not state.open_count or cost == NEVER:
        return cost
    # Each source leads to one task only, so most of them add their least regret.
    _sort_regrets(tables, node, source_count)
    for slot in range(state.open_count):
        cost += yard.weights.cycle * tables.sorted_regrets[slot]
    return cost + max(separate_penalties, _parallel_machine_penalty(yard, tables, node, active_count))
