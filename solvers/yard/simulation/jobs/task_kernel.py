"""Turns the known jobs into the moves that they need, given the stacks.

This *trial* is made afresh for each decision, each move on the stacks that those before leave, and then undone. Moves
at one 40 ft place keep the order in which they were made up, so no move ever waits for a later one.
"""

from solvers.core.running.compiled import part, step
from solvers.yard.simulation.cranes.axis_kernel import NEVER
from solvers.yard.simulation.jobs.order_kernel import close
from solvers.yard.simulation.jobs.record_kernel import (
    HOUSEKEEPING,
    INBOUND,
    LONG,
    NO_STACK,
    NONE,
    OUT_OF_REACH,
    OUTBOUND,
    SHORT,
    Scenario,
)
from solvers.yard.simulation.jobs.stack_kernel import Wish, choose, put, take

_ANY_CRANE = -1  # as bits


@step
def handover_of(scenario: Scenario, task: int) -> int:
    """Its grip on a vehicle, or NONE."""
    for grip in (2 * task, 2 * task + 1):
        if scenario.grips[grip].place == NONE:
            return grip
    return NONE


@step
def is_short_of_room(scenario: Scenario) -> bool:
    spare, short = scenario.policy[0].spare, False
    for size in (SHORT, LONG):
        short |= scenario.has_size[size] != 0 and scenario.room[size] < spare
    return short


@step
def _avoid(scenario: Scenario, place: int) -> None:
    if place != NONE:
        scenario.places[scenario.places[place].pair].avoided = scenario.trial[0].number


@part
def begin_trial(scenario: Scenario, count: int) -> None:
    """For the first `count` orders of `turn`. Only the first may bury the containers of others."""
    trial, orders, boxes = scenario.trial[0], scenario.orders, scenario.boxes
    trial.number, trial.orders, trial.short_of_room = trial.number + 1, count, is_short_of_room(scenario)
    trial.tasks = trial.next = trial.depth = trial.leaves = 0
    for index in scenario.open[: scenario.progress[0].open]:
        order = orders[index]
        if order.type == OUTBOUND and boxes[order.box].leaving == NONE:
            boxes[order.box].leaving = index
        _avoid(scenario, boxes[order.box].place)
        _avoid(scenario, order.near if order.row else NONE)
    for index in scenario.turn[:count]:
        _avoid(scenario, boxes[orders[index].box].place)


@part
def end_trial(scenario: Scenario) -> None:
    for task in range(scenario.trial[0].tasks - 1, -1, -1):
        if scenario.grips[2 * task + 1].place != NONE:
            take(scenario, scenario.grips[2 * task + 1].place)
        if scenario.grips[2 * task].place != NONE:
            put(scenario, scenario.tasks[task].box, scenario.grips[2 * task].place)
    for index in scenario.open[: scenario.progress[0].open]:
        scenario.boxes[scenario.orders[index].box].leaving = NONE
    scenario.trial[0].tasks = 0


@step
def _apply(scenario: Scenario, task: int) -> None:
    pick, drop = scenario.grips[2 * task], scenario.grips[2 * task + 1]
    if pick.place != NONE:
        pick.tier = take(scenario, pick.place)
    if drop.place != NONE:
        drop.tier = put(scenario, scenario.tasks[task].box, drop.place)


@step
def _cranes_at(scenario: Scenario, index: int, place: int, size: int) -> int:
    """Those that reach a place, or for NONE the order's lane, as bits."""
    if place == NONE:
        return scenario.lanes[scenario.orders[index].lane].able
    return scenario.bays[size, scenario.places[place].bay].able


@step
def _make_grip(scenario: Scenario, number: int, place: int) -> int:
    """Returns the task of the trial that it has to follow, or NONE."""
    grip, task, trial = scenario.grips[number], scenario.tasks[number // 2], scenario.trial[0]
    order, block = scenario.orders[task.order], scenario.block[0]
    grip.place, grip.tier, grip.time = place, 0, NEVER
    if place == NONE:
        grip.x, grip.y, grip.after = scenario.lanes[order.lane].x, scenario.lanes[order.lane].y, order.follows
        grip.release, grip.lag, grip.operator = order.arrival, block.swap_time, order.operator
        return NONE
    stack = scenario.places[place]
    grip.x, grip.y = scenario.bays[task.size, stack.bay].x, (stack.row - 0.5) * block.row_pitch
    grip.release = grip.lag = grip.operator = 0.0
    pair = scenario.places[stack.pair]
    follows = pair.tried == trial.number
    grip.after = pair.last_tried if follows else pair.last_given
    pair.last_tried, pair.tried, pair.avoided = number, trial.number, trial.number
    return grip.after // 2 if follows and grip.after // 2 != number // 2 else NONE


@step
def _target(scenario: Scenario, index: int, box: int, reshuffle: bool) -> int:
    """The stack for a container that stays in the block, or NONE."""
    order, origin = scenario.orders[index], scenario.boxes[box].place
    able, urgent = _cranes_at(scenario, index, origin, scenario.boxes[box].size), order.urgent != 0
    near, bay, row, barred, onward = order.near, order.bay, order.row, origin, _ANY_CRANE
    if reshuffle:
        near, bay, row = origin, 0, 0
        if box == order.box:
            onward = scenario.lanes[order.lane].able
    elif row and near == origin:
        return origin
    return choose(scenario, Wish(box, near, bay, row, barred, able, onward, urgent))


@step
def _add_task(scenario: Scenario, index: int, box: int, reshuffle: bool) -> bool:
    order, trial, origin = scenario.orders[index], scenario.trial[0], scenario.boxes[box].place
    if origin == NONE:
        scenario.boxes[box].size = order.size
    size, target, number = scenario.boxes[box].size, NONE, trial.tasks
    if reshuffle or order.type != OUTBOUND:
        target = _target(scenario, index, box, reshuffle)
        if target == NONE:
            if trial.obstacle == NONE:
                trial.obstacle = OUT_OF_REACH if reshuffle and box == order.box else NO_STACK
                trial.obstacle_order, trial.obstacle_box = index, box
            return False
    task = scenario.tasks[number]
    task.order, task.reshuffle, task.box, task.size, task.crane = index, reshuffle, box, size, NONE
    task.due = order.due - scenario.block[0].reshuffle_lead if reshuffle else order.due
    task.able = _cranes_at(scenario, index, origin, size) & _cranes_at(scenario, index, target, size)
    task.pick_needs = _make_grip(scenario, 2 * number, origin)
    task.set_needs = _make_grip(scenario, 2 * number + 1, target)
    _apply(scenario, number)
    trial.tasks += 1
    return True


@step
def _can_begin(scenario: Scenario, index: int) -> bool:
    return scenario.orders[index].lane != NONE or scenario.orders[index].type == HOUSEKEEPING


@step
def _is_new(scenario: Scenario, index: int) -> bool:
    return not scenario.orders[index].given and scenario.orders[index].seen != scenario.trial[0].number


@step
def _enter(scenario: Scenario, index: int, urgent: bool) -> None:
    trial = scenario.trial[0]
    scenario.orders[index].seen, scenario.orders[index].urgent = trial.number, urgent
    scenario.nest[trial.depth] = index
    trial.depth += 1


@step
def _is_held_back(scenario: Scenario, index: int) -> bool:
    """While room is short, a container does not come in before one that can leave."""
    trial = scenario.trial[0]
    if scenario.orders[index].type != INBOUND or not trial.short_of_room or scenario.progress[0].passed_over:
        return False
    return trial.leaves != 0 or scenario.policy[0].patient != 0


@step
def _go_on_with(scenario: Scenario, index: int) -> None:
    """One step: turn to an order that must go first, make up one move, or leave this order."""
    trial, order, orders = scenario.trial[0], scenario.orders[index], scenario.orders
    if order.type == INBOUND and order.previous != NONE and not orders[order.previous].done:
        trial.depth -= 1  # a container comes back only after it has left
        return
    if order.previous != NONE and not orders[order.previous].given and orders[order.previous].planned != trial.number:
        if _is_new(scenario, order.previous) and _can_begin(scenario, order.previous):
            _enter(scenario, order.previous, order.urgent != 0)
        else:
            trial.depth -= 1
        return
    order.urgent = order.urgent != 0 and _can_begin(scenario, index)
    box, place = order.box, scenario.boxes[order.box].place
    if order.type != INBOUND:
        box = scenario.places[place].top
    reshuffle, other = box != order.box, scenario.boxes[box].leaving
    if reshuffle and other != NONE and _is_new(scenario, other) and _can_begin(scenario, other):
        _enter(scenario, other, order.urgent != 0)
        return
    if not reshuffle and not _can_begin(scenario, index):
        trial.depth -= 1
        return
    if not reshuffle and order.type == OUTBOUND:
        # If no crane reaches both the container and its lane, it is first moved to where one does.
        size = scenario.boxes[box].size
        reshuffle = _cranes_at(scenario, index, place, size) & _cranes_at(scenario, index, NONE, size) == 0
    if not _add_task(scenario, index, box, reshuffle):
        trial.depth -= 1
    elif not reshuffle:
        order.planned, trial.depth = trial.number, trial.depth - 1
        trial.leaves += order.type == OUTBOUND


@part
def has_task(scenario: Scenario, task: int) -> bool:
    """Makes up moves until the trial has this one, or no more can be made."""
    trial = scenario.trial[0]
    while trial.tasks <= task < scenario.most_tried:
        if trial.depth:
            _go_on_with(scenario, scenario.nest[trial.depth - 1])
        elif trial.next < trial.orders:
            index = scenario.turn[trial.next]
            if _is_new(scenario, index) and not _is_held_back(scenario, index):
                _enter(scenario, index, trial.next == 0 or (trial.short_of_room != 0 and trial.tasks == 0))
            trial.next += 1
        else:
            break
    return task < trial.tasks


@step
def _release_claim(scenario: Scenario, index: int) -> None:
    order, rows = scenario.orders[index], scenario.block[0].rows
    for row in range(1, rows + 1 if order.bay else 0):
        if order.row in (0, row):
            scenario.places[order.bay * (rows + 1) + row].claims -= 1


@part
def give(scenario: Scenario, tried: int, crane: int, now: float) -> None:
    """A task of the trial that has just ended becomes the crane's."""
    progress = scenario.progress[0]
    number = scenario.most_tried + progress.given
    scenario.tasks[number] = scenario.tasks[tried]
    task = scenario.tasks[number]
    task.crane, task.begin = crane, now
    scenario.cranes[crane].task, progress.given = number, progress.given + 1
    for side in range(2):
        scenario.grips[2 * number + side] = scenario.grips[2 * tried + side]
        grip = scenario.grips[2 * number + side]
        if grip.place != NONE:
            pair = scenario.places[scenario.places[grip.place].pair]
            grip.after, pair.last_given = pair.last_given, 2 * number + side
    if not task.reshuffle:
        scenario.boxes[task.box].next_order = scenario.orders[task.order].following
        _release_claim(scenario, task.order)
        close(scenario, task.order, handover_of(scenario, number))
    _apply(scenario, number)
