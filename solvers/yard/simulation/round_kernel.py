"""One round of the simulation: jobs are announced, free cranes get moves, and all run on until the next decision."""

from solvers.core.running.compiled import Floats, Ints, draw, kernel, part, step
from solvers.yard.simulation.cranes.axis_kernel import ASLEEP, AWAKE, MODE, NEVER, NOW, TO, Yard, crane_at
from solvers.yard.simulation.cranes.cycle_kernel import advance, assign, grip_at
from solvers.yard.simulation.jobs.order_kernel import announce, next_news
from solvers.yard.simulation.jobs.record_kernel import HOUSEKEEPING, INBOUND, NONE, Scenario
from solvers.yard.simulation.jobs.task_kernel import (
    begin_trial,
    end_trial,
    give,
    handover_of,
    has_task,
    is_short_of_room,
)
from solvers.yard.simulation.table_kernel import write_tables

GOING, DONE, OUT_OF_ROOM, STALLED = range(4)  # how a round ends
_MOST_HOUSEKEEPING = 6  # jobs looked at for one decision


@step
def _free_cranes(scenario: Scenario) -> int:
    """Those without a task, given or chosen, as bits."""
    free = 0
    for crane in range(len(scenario.cranes)):
        if scenario.cranes[crane].task == NONE and scenario.cranes[crane].chosen == NONE:
            free |= 1 << crane
    return free


@step
def _all_idle(scenario: Scenario) -> bool:
    return _free_cranes(scenario) == (1 << len(scenario.cranes)) - 1


@step
def _urgency(scenario: Scenario, index: int, leaving_first: bool) -> tuple[bool, float]:
    order = scenario.orders[index]
    return leaving_first and order.type == INBOUND, order.due if scenario.policy[0].by_due else 0.0


@step
def _line_up_open(scenario: Scenario) -> None:
    """By urgency. After a round in which nothing could be done, the next job goes first."""
    progress, turn, line = scenario.progress[0], scenario.turn, scenario.nest
    count, leaving_first = progress.open, is_short_of_room(scenario)
    for filled in range(count):
        index, slot = scenario.open[filled], filled
        while slot and _urgency(scenario, line[slot - 1], leaving_first) > _urgency(scenario, index, leaving_first):
            line[slot], slot = line[slot - 1], slot - 1
        line[slot] = index
    for slot in range(1, count if scenario.policy[0].noise else 0):
        alike = scenario.orders[line[slot]].type == scenario.orders[line[slot - 1]].type
        if alike and draw(scenario.seed, 2):
            line[slot], line[slot - 1] = line[slot - 1], line[slot]
    for slot in range(count):
        turn[slot] = line[(slot + progress.passed_over) % count]


@kernel
def begin_round(scenario: Scenario, now: float) -> bool:
    """Whether there is something to decide. If so, a trial has begun."""
    announce(scenario, now)
    progress = scenario.progress[0]
    scenario.trial[0].obstacle = NONE
    if not progress.open or not _free_cranes(scenario):
        return False
    _line_up_open(scenario)
    begin_trial(scenario, progress.open)
    progress.decisions += 1
    return True


@step
def _is_chosen(scenario: Scenario, task: int) -> bool:
    chosen = False
    for crane in range(len(scenario.cranes)):
        chosen |= scenario.cranes[crane].chosen == task
    return chosen


@step
def _offer(scenario: Scenario, state: Floats, number: int) -> None:
    task = scenario.tasks[number]
    for other in (task.pick_needs, task.set_needs):
        if other != NONE and not _is_chosen(scenario, other):
            return
    able, nearest, least = task.able & _free_cranes(scenario), NONE, NEVER
    for crane in range(len(scenario.cranes)):
        distance = abs(state[crane_at(crane) + TO] - scenario.grips[2 * number].x)
        if able >> crane & 1 and distance < least:
            nearest, least = crane, distance
    if nearest != NONE:
        scenario.cranes[nearest].rank = -_free_cranes(scenario)  # it rises with each choice
        scenario.cranes[nearest].chosen = number


@part
def _first_fit(scenario: Scenario, state: Floats) -> None:
    """Each move in turn goes to the nearest free crane that can do it. Vehicles that have come are served first."""
    for early in (False, True):
        for task in range(scenario.most_tried):
            if not _free_cranes(scenario) or not has_task(scenario, task):
                break
            handover = handover_of(scenario, task)
            if early == (handover != NONE and scenario.grips[handover].release > state[NOW]):
                _offer(scenario, state, task)


@step
def _is_among(window: Ints, size: int, task: int) -> bool:
    found = False
    for other in window[:size]:
        found |= other == task
    return found


@step
def _add_to(window: Ints, size: int, task: int) -> int:
    """Keeps it sorted, and returns its size."""
    slot = size
    while slot and window[slot - 1] > task:
        window[slot], slot = window[slot - 1], slot - 1
    window[slot] = task
    return size + 1


@kernel
def fill_window(scenario: Scenario, window: Ints, widened: bool) -> int:
    """The most urgent tasks; if `widened`, with two for each free crane. Returns how many, or 0 if none can begin."""
    size, free, able = 0, _free_cranes(scenario), 0
    for crane in range(len(scenario.cranes) if widened else 0):
        enough = min(size + 2, len(window))
        for number in range(scenario.most_tried if free >> crane & 1 else 0):
            if size == enough or not has_task(scenario, number):
                break
            task = scenario.tasks[number]
            can_begin = task.able >> crane & 1 and task.pick_needs == NONE and task.set_needs == NONE
            if can_begin and not _is_among(window, size, number):
                size = _add_to(window, size, number)
    for number in range(scenario.most_tried):
        if size == len(window) or not has_task(scenario, number):
            break
        if not _is_among(window, size, number):
            size = _add_to(window, size, number)
    for number in window[:size]:
        able |= scenario.tasks[number].able
    return size if able & free else 0


@step
def _can_be_given(scenario: Scenario, number: int) -> bool:
    if number == NONE:
        return False
    for other in (scenario.tasks[number].pick_needs, scenario.tasks[number].set_needs):
        if other != NONE and _is_chosen(scenario, other):
            return False
    return True


@part
def _give_chosen(scenario: Scenario, now: float) -> int:
    """Ends the trial. Returns the cranes that got a task, as bits."""
    end_trial(scenario)
    given = 0
    for _ in range(len(scenario.cranes)):
        first = NONE
        for crane in range(len(scenario.cranes)):
            sooner = first == NONE or scenario.cranes[crane].rank < scenario.cranes[first].rank
            if sooner and _can_be_given(scenario, scenario.cranes[crane].chosen):
                first = crane
        for crane in range(len(scenario.cranes)):
            if crane == first:
                give(scenario, scenario.cranes[crane].chosen, crane, now)
                scenario.cranes[crane].chosen, scenario.cranes[crane].rank, given = NONE, 0, given | 1 << crane
    return given


@step
def _begin_housekeeping(scenario: Scenario) -> bool:
    """It is for times when no other work is waiting, or none can be done. Returns whether a trial has begun."""
    progress = scenario.progress[0]
    waiting = progress.next_housekeeping - progress.first_housekeeping
    if not waiting or not _free_cranes(scenario) or (progress.open and not _all_idle(scenario)):
        return False
    count = min(waiting, _MOST_HOUSEKEEPING)
    for slot in range(count):
        scenario.turn[slot] = scenario.housekeeping[
            progress.first_housekeeping + (slot + progress.passed_over) % waiting
        ]
    begin_trial(scenario, count)
    return True


@step
def _run_cranes(scenario: Scenario, yard: Yard, state: Floats, given: int, until: float) -> bool:
    """Until a crane comes free, or `until`. Returns whether one did."""
    progress, came_free = scenario.progress[0], False
    write_tables(scenario, scenario.turn, yard, state)
    for crane in range(yard.cranes):
        state[crane_at(crane) + MODE] = ASLEEP if scenario.cranes[crane].task == NONE else AWAKE
        if given >> crane & 1:
            assign(yard, state, crane, crane)
    advance(yard, state, until)
    for crane in range(yard.cranes):
        number = scenario.cranes[crane].task
        if number == NONE:
            continue
        for side in range(2):
            scenario.grips[2 * number + side].time = state[grip_at(yard, 2 * crane + side)]
        if scenario.grips[2 * number + 1].time <= state[NOW]:
            task, scenario.cranes[crane].task, came_free = scenario.tasks[number], NONE, True
            if task.reshuffle:
                progress.reshuffled += 1
            else:
                scenario.orders[task.order].done = 1
                progress.vacancies += scenario.orders[task.order].type != HOUSEKEEPING
                progress.passed_over = progress.reshuffled = 0
    return came_free


@step
def _pass_over(scenario: Scenario) -> int:
    """Another job may make room if it goes first."""
    progress = scenario.progress[0]
    progress.passed_over += 1
    waiting = progress.open + progress.next_housekeeping - progress.first_housekeeping
    return OUT_OF_ROOM if progress.passed_over > waiting else GOING


@step
def _run_on(scenario: Scenario, yard: Yard, state: Floats, given: int) -> int:
    """Returns how the round ends."""
    progress = scenario.progress[0]
    until = next_news(scenario, state[NOW], scenario.policy[0].heeds_arrivals != 0 and _free_cranes(scenario) != 0)
    if _all_idle(scenario) and until == NEVER:
        return _pass_over(scenario)
    if not _run_cranes(scenario, yard, state, given, until) and state[NOW] < until:
        return STALLED
    if progress.reshuffled > 2 * scenario.block[0].tiers * (progress.open + _MOST_HOUSEKEEPING):
        return OUT_OF_ROOM  # jobs are burying one another's containers in turn
    return GOING if progress.left or not _all_idle(scenario) else DONE


@kernel
def play(scenario: Scenario, yard: Yard, state: Floats, rounds: int, begun: bool, by_rule: bool) -> int:
    """So many rounds. A scheduler has `begun` its one round, and has chosen the cranes' tasks unless `by_rule`."""
    for _ in range(rounds):
        if (begun or begin_round(scenario, state[NOW])) and by_rule:
            _first_fit(scenario, state)
        given = _give_chosen(scenario, state[NOW])
        if not given and _begin_housekeeping(scenario):
            _first_fit(scenario, state)
            given = _give_chosen(scenario, state[NOW])
        outcome = _run_on(scenario, yard, state, given)
        if outcome != GOING:
            return outcome
    return GOING
