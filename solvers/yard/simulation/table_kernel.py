"""Writes the tasks under way, and those that a decision plans, into the tables that the cranes' kernels read."""

from solvers.core.running.compiled import Ints, kernel, step
from solvers.yard.simulation.cranes.cycle_kernel import fill_in_times
from solvers.yard.simulation.cranes.state_kernel import LANDSIDE, WATERSIDE, State, Yard
from solvers.yard.simulation.jobs.record_kernel import LONG, Scenario
from solvers.yard.simulation.jobs.task_kernel import can_do, handover_of
from solvers.yard.simulation.layout_kernel import NEVER, NONE, pick_of, set_of, task_of


@step
def _task_in_row(scenario: Scenario, window: Ints, row: int) -> int:
    crane_count = len(scenario.cranes)
    return scenario.cranes[row].task if row < crane_count else window[row - crane_count]


@step
def _clear_row(yard: Yard, state: State, row: int) -> None:
    task = yard.tasks[row]
    task.due = task.container_length = 0.0
    task.has_vehicle = task.has_arrived = False
    task.pick_needs = task.set_needs = NONE
    for crane in range(yard.crane_count):
        yard.can_do[row, crane] = crane == row
    for grip_row in (pick_of(row), set_of(row)):
        grip = yard.grips[grip_row]
        grip.x = grip.y = grip.drop = grip.release = grip.lag = grip.operator_wait = 0.0
        grip.after = grip.area = NONE
        state.grip_times[grip_row] = 0.0


@step
def _write_grip(scenario: Scenario, yard: Yard, state: State, grip_index: int) -> None:
    grip, block = scenario.grips[grip_index], scenario.block[0]
    entry = yard.grips[grip.table_row]
    entry.x, entry.y = grip.x, grip.y
    entry.release = grip.release
    entry.lag = grip.lag
    entry.operator_wait = grip.operator_wait
    state.grip_times[grip.table_row] = grip.time
    if grip.place == NONE:
        entry.drop = block.vehicle_drop
        entry.area = LANDSIDE if grip.x > 0 else WATERSIDE
    else:
        entry.drop = block.travel_height - grip.tier * block.tier_height
    if grip.after != NONE:
        earlier = scenario.grips[grip.after]
        if earlier.time < NEVER:
            entry.release = max(grip.release, earlier.time + grip.lag)
        else:
            entry.after = earlier.table_row


@step
def _row_of(scenario: Scenario, task: int) -> int:
    return NONE if task == NONE else task_of(scenario.grips[pick_of(task)].table_row)


@step
def _write_task(scenario: Scenario, yard: Yard, row: int, task_index: int, now: float) -> None:
    task, entry = scenario.tasks[task_index], yard.tasks[row]
    handover = handover_of(scenario, task_index)
    entry.due = task.due
    entry.container_length = scenario.block[0].long_length if task.size == LONG else scenario.block[0].short_length
    entry.has_vehicle = handover != NONE
    entry.has_arrived = handover == NONE or scenario.grips[handover].release <= now
    if task.crane == NONE:
        entry.pick_needs = _row_of(scenario, task.pick_needs)
        entry.set_needs = _row_of(scenario, task.set_needs)
        for crane in range(yard.crane_count):
            yard.can_do[row, crane] = can_do(scenario, crane, task_index)


@kernel
def write_tables(scenario: Scenario, window: Ints, yard: Yard, state: State) -> None:
    """The tables have a row for each crane and then for each task of the window. The state gets the grips' times."""
    for row in range(len(yard.tasks)):
        _clear_row(yard, state, row)
        task = _task_in_row(scenario, window, row)
        if task != NONE:
            scenario.grips[pick_of(task)].table_row = pick_of(row)
            scenario.grips[set_of(task)].table_row = set_of(row)
    for row in range(len(yard.tasks)):
        task = _task_in_row(scenario, window, row)
        if task != NONE:
            _write_task(scenario, yard, row, task, state.now)
            for grip in (pick_of(task), set_of(task)):
                _write_grip(scenario, yard, state, grip)
    fill_in_times(yard)
