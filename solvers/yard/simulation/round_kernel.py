"""One round of the simulation: jobs are announced, free cranes get tasks, and all run on until the next decision."""

from solvers.core.running.compiled import Ints, draw, kernel, part, step
from solvers.yard.simulation.cranes.cycle_kernel import advance, assign
from solvers.yard.simulation.cranes.state_kernel import ASLEEP, AWAKE, State, Yard
from solvers.yard.simulation.jobs.arrival_kernel import announce, next_event_time
from solvers.yard.simulation.jobs.record_kernel import HOUSEKEEPING, INBOUND, Crane, Job, Policy, Scenario, Task
from solvers.yard.simulation.jobs.task_kernel import (
    begin_trial,
    can_do,
    commit_task,
    end_trial,
    extend_trial,
    handover_of,
    is_short_of_room,
)
from solvers.yard.simulation.layout_kernel import NEVER, NONE, Records, pick_of, set_of
from solvers.yard.simulation.table_kernel import write_tables

RUNNING, DONE, OUT_OF_ROOM, STALLED = range(4)  # how a round ends
_MOST_HOUSEKEEPING = 6  # jobs looked at for one decision


@step
def _is_free(crane: Crane) -> bool:
    return crane.task == NONE and crane.chosen == NONE


@step
def _free_count(cranes: Records[Crane]) -> int:
    count = 0
    for index in range(len(cranes)):
        if _is_free(cranes[index]):
            count += 1
    return count


@step
def _all_free(cranes: Records[Crane]) -> bool:
    return _free_count(cranes) == len(cranes)


@step
def _is_chosen(cranes: Records[Crane], task: int) -> bool:
    chosen = False
    for index in range(len(cranes)):
        chosen |= cranes[index].chosen == task
    return chosen


@step
def _urgency(job: Job, policy: Policy, outbound_first: bool) -> tuple[bool, float]:
    """The lowest goes first."""
    return outbound_first and job.type == INBOUND, job.due if policy.by_due else 0.0


@step
def _sort_open_jobs(scenario: Scenario) -> None:
    """Into `trial_jobs`, by urgency. After a round in which nothing could be done, the next job goes first."""
    jobs, policy = scenario.jobs, scenario.policy[0]
    count = scenario.progress[0].open_count
    line = scenario.pending_jobs  # unused between trials
    outbound_first = is_short_of_room(scenario)
    for filled in range(count):
        urgency = _urgency(jobs[scenario.open_jobs[filled]], policy, outbound_first)
        slot = filled
        while slot and _urgency(jobs[line[slot - 1]], policy, outbound_first) > urgency:
            line[slot] = line[slot - 1]
            slot -= 1
        line[slot] = scenario.open_jobs[filled]
    if policy.noise:
        for slot in range(1, count):
            if jobs[line[slot]].type == jobs[line[slot - 1]].type and draw(policy.seed, 2):
                line[slot], line[slot - 1] = line[slot - 1], line[slot]
    for slot in range(count):
        scenario.trial_jobs[slot] = line[(slot + scenario.progress[0].passed_over) % count]


@kernel
def begin_round(scenario: Scenario, now: float) -> bool:
    """Whether there is something to decide. If so, a trial has begun."""
    announce(scenario, now)
    progress = scenario.progress[0]
    scenario.trial[0].obstacle = NONE
    if not progress.open_count or not _free_count(scenario.cranes):
        return False
    _sort_open_jobs(scenario)
    begin_trial(scenario, progress.open_count)
    progress.decisions += 1
    return True


@step
def _choose_nearest_crane(scenario: Scenario, state: State, task: int) -> None:
    cranes = scenario.cranes
    for needed in (scenario.tasks[task].pick_needs, scenario.tasks[task].set_needs):
        if needed != NONE and not _is_chosen(cranes, needed):
            return
    least, nearest = NEVER, NONE
    for index in range(len(cranes)):
        distance = abs(state.cranes[index].gantry.target - scenario.grips[pick_of(task)].x)
        if distance < least and _is_free(cranes[index]) and can_do(scenario, index, task):
            least, nearest = distance, index
    if nearest != NONE:
        cranes[nearest].choice_order = len(cranes) - _free_count(cranes)
        cranes[nearest].chosen = task


@part
def _first_fit(scenario: Scenario, state: State) -> None:
    """Each task in turn goes to the nearest free crane that can do it. Vehicles that have come are served first."""
    for vehicle_to_come in (False, True):
        for task in range(scenario.trial_capacity):
            if not _free_count(scenario.cranes) or not extend_trial(scenario, task):
                break
            handover = handover_of(scenario, task)
            if vehicle_to_come == (handover != NONE and scenario.grips[handover].release > state.now):
                _choose_nearest_crane(scenario, state, task)


@step
def _add_to_window(window: Ints, size: int, task: int) -> int:
    """Unless it is there already. Keeps the window sorted, and returns its size."""
    for slot in range(size):
        if window[slot] == task:
            return size
    slot = size
    while slot and window[slot - 1] > task:
        window[slot] = window[slot - 1]
        slot -= 1
    window[slot] = task
    return size + 1


@kernel
def fill_window(scenario: Scenario, window: Ints, widened: bool) -> int:
    """The most urgent tasks; if `widened`, with two for each free crane. Returns how many, or 0 if none can begin."""
    cranes = scenario.cranes
    size = 0
    for crane in range(len(cranes)):
        if not widened or not _is_free(cranes[crane]):
            continue
        enough = min(size + 2, len(window))
        for task in range(scenario.trial_capacity):
            if size == enough or not extend_trial(scenario, task):
                break
            needs_none = scenario.tasks[task].pick_needs == NONE and scenario.tasks[task].set_needs == NONE
            if needs_none and can_do(scenario, crane, task):
                size = _add_to_window(window, size, task)
    for task in range(scenario.trial_capacity):
        if size == len(window) or not extend_trial(scenario, task):
            break
        size = _add_to_window(window, size, task)
    for crane in range(len(cranes)):
        for slot in range(size):
            if _is_free(cranes[crane]) and can_do(scenario, crane, window[slot]):
                return size
    return 0


@step
def _waits_for_chosen(cranes: Records[Crane], task: Task) -> bool:
    waits = False
    for needed in (task.pick_needs, task.set_needs):
        waits |= needed != NONE and _is_chosen(cranes, needed)
    return waits


@part
def _commit_chosen(scenario: Scenario, now: float) -> bool:
    """Ends the trial. Returns whether any crane got a task."""
    end_trial(scenario)
    cranes = scenario.cranes
    committed = False
    while True:
        first = NONE
        for index in range(len(cranes)):
            crane = cranes[index]
            sooner = first == NONE or crane.choice_order < cranes[first].choice_order
            if sooner and crane.chosen != NONE and not _waits_for_chosen(cranes, scenario.tasks[crane.chosen]):
                first = index
        if first == NONE:
            return committed
        commit_task(scenario, cranes[first].chosen, first, now)
        cranes[first].chosen, cranes[first].choice_order = NONE, 0
        committed = True


@step
def _begin_housekeeping(scenario: Scenario) -> bool:
    """It is for times when no other work is waiting, or none can be done. Returns whether a trial has begun."""
    progress = scenario.progress[0]
    waiting = progress.next_housekeeping - progress.first_housekeeping
    if not waiting or not _free_count(scenario.cranes) or (progress.open_count and not _all_free(scenario.cranes)):
        return False
    count = min(waiting, _MOST_HOUSEKEEPING)
    for slot in range(count):
        position = progress.first_housekeeping + (slot + progress.passed_over) % waiting
        scenario.trial_jobs[slot] = scenario.housekeeping_jobs[position]
    begin_trial(scenario, count)
    return True


@step
def _finish_task(scenario: Scenario, task: Task) -> None:
    progress, job = scenario.progress[0], scenario.jobs[task.job]
    if task.is_reshuffle:
        progress.reshuffles += 1
        return
    job.done = True
    if job.type != HOUSEKEEPING:
        progress.vacancies += 1
    progress.passed_over = progress.reshuffles = 0


@step
def _run_cranes(scenario: Scenario, yard: Yard, state: State, until: float) -> bool:
    """Until a crane comes free, or `until`. Returns whether one did."""
    write_tables(scenario, scenario.trial_jobs, yard, state)  # these tables have no rows for a window
    for index in range(yard.crane_count):
        crane = scenario.cranes[index]
        state.cranes[index].mode = ASLEEP if crane.task == NONE else AWAKE
        if crane.just_assigned:
            assign(yard, state, index, index)
            crane.just_assigned = False
    advance(yard, state, until)
    came_free = False
    for index in range(yard.crane_count):
        crane = scenario.cranes[index]
        if crane.task == NONE:
            continue
        scenario.grips[pick_of(crane.task)].time = state.grip_times[pick_of(index)]
        scenario.grips[set_of(crane.task)].time = state.grip_times[set_of(index)]
        if state.grip_times[set_of(index)] <= state.now:
            _finish_task(scenario, scenario.tasks[crane.task])
            crane.task = NONE
            came_free = True
    return came_free


@step
def _finish_round(scenario: Scenario, yard: Yard, state: State) -> int:
    """Returns how it ends."""
    progress, cranes = scenario.progress[0], scenario.cranes
    until = next_event_time(scenario, state.now, scenario.policy[0].decides_on_arrival and _free_count(cranes) > 0)
    if _all_free(cranes) and until == NEVER:
        progress.passed_over += 1  # another job may make room if it goes first
        waiting = progress.open_count + progress.next_housekeeping - progress.first_housekeeping
        return OUT_OF_ROOM if progress.passed_over > waiting else RUNNING
    if not _run_cranes(scenario, yard, state, until) and state.now < until:
        return STALLED
    if progress.reshuffles > 2 * scenario.block[0].tiers * (progress.open_count + _MOST_HOUSEKEEPING):
        return OUT_OF_ROOM  # jobs are burying one another's containers in turn
    return RUNNING if progress.jobs_left or not _all_free(cranes) else DONE


@kernel
def run_rounds(scenario: Scenario, yard: Yard, state: State, rounds: int, begun: bool, by_rule: bool) -> int:
    """Returns how the last ends. A scheduler has `begun` its one round, and has chosen the tasks unless `by_rule`."""
    for _ in range(rounds):
        if (begun or begin_round(scenario, state.now)) and by_rule:
            _first_fit(scenario, state)
        if not _commit_chosen(scenario, state.now) and _begin_housekeeping(scenario):
            _first_fit(scenario, state)
            _commit_chosen(scenario, state.now)
        outcome = _finish_round(scenario, yard, state)
        if outcome != RUNNING:
            return outcome
    return RUNNING
