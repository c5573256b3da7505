"""Writes the tasks under way, and those that a decision plans, into the tables that the cranes' kernels read."""

from solvers.core.running.compiled import Floats, Ints, kernel, step
from solvers.yard.simulation.cranes.axis_kernel import (
    ABLE,
    AFTER,
    AREA,
    ARRIVED,
    DROP,
    DUE,
    EXTERNAL,
    LAG,
    LENGTH,
    NEEDS,
    NEVER,
    NOW,
    OPERATOR,
    RELEASE,
    X,
    Y,
    Yard,
)
from solvers.yard.simulation.cranes.cycle_kernel import grip_at, measure
from solvers.yard.simulation.jobs.record_kernel import LONG, NONE, Scenario
from solvers.yard.simulation.jobs.task_kernel import handover_of


@step
def _task_in_row(scenario: Scenario, window: Ints, row: int) -> int:
    cranes = len(scenario.cranes)
    return scenario.cranes[row].task if row < cranes else window[row - cranes]


@step
def _write_grip(scenario: Scenario, yard: Yard, number: int) -> None:
    grip, block = scenario.grips[number], scenario.block[0]
    row = yard.grips[grip.row]
    row[X], row[Y], row[RELEASE], row[LAG], row[OPERATOR] = grip.x, grip.y, grip.release, grip.lag, grip.operator
    if grip.place == NONE:
        row[DROP], row[AREA] = block.vehicle_drop, grip.x > 0
    else:
        row[DROP] = block.travel_height - grip.tier * block.tier_height
    if grip.after != NONE and scenario.grips[grip.after].time < NEVER:
        row[RELEASE] = max(grip.release, scenario.grips[grip.after].time + grip.lag)
    elif grip.after != NONE:
        row[AFTER] = scenario.grips[grip.after].row


@step
def _write_task(scenario: Scenario, row: Floats, number: int, now: float) -> None:
    task, block, handover = scenario.tasks[number], scenario.block[0], handover_of(scenario, number)
    row[DUE], row[EXTERNAL] = task.due, handover != NONE
    row[LENGTH] = block.long_length if task.size == LONG else block.short_length
    row[ARRIVED] = handover == NONE or scenario.grips[handover].release <= now
    if task.crane == NONE:
        needs = 0
        for other in (task.pick_needs, task.set_needs):
            if other != NONE:
                needs |= 1 << scenario.grips[2 * other].row // 2
        row[ABLE], row[NEEDS] = task.able, needs


@kernel
def write_tables(scenario: Scenario, window: Ints, yard: Yard, state: Floats) -> None:
    """The tables have a row for each crane and then for each task of the window. The state gets the grips' times."""
    for row in range(len(yard.tasks)):
        task = _task_in_row(scenario, window, row)
        for column in range(yard.tasks.shape[1]):
            yard.tasks[row, column] = 0
        yard.tasks[row, ABLE] = 1 << row
        for side in range(2):
            grip = 2 * row + side
            for column in range(yard.grips.shape[1]):
                yard.grips[grip, column] = NONE if column in (AFTER, AREA) else 0
            state[grip_at(yard, grip)] = 0 if task == NONE else scenario.grips[2 * task + side].time
            if task != NONE:
                scenario.grips[2 * task + side].row = grip
    for row in range(len(yard.tasks)):
        task = _task_in_row(scenario, window, row)
        if task != NONE:
            _write_task(scenario, yard.tasks[row], task, state[NOW])
            for side in range(2):
                _write_grip(scenario, yard, 2 * task + side)
    measure(yard)
