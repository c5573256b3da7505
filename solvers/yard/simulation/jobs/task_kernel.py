"""Turns the known jobs into the tasks that they need, given the stacks.

This *trial* is made afresh for each decision, each task on the stacks that those before leave, and then undone. Tasks
at one 40 ft place keep the order in which they were drawn up, so no task ever waits for a later one.
"""

from solvers.core.running.compiled import part, step
from solvers.yard.simulation.jobs.arrival_kernel import close_job
from solvers.yard.simulation.jobs.record_kernel import (
    HOUSEKEEPING,
    INBOUND,
    LONG,
    NO_STACK,
    OUT_OF_REACH,
    OUTBOUND,
    SHORT,
    Job,
    Scenario,
    Trial,
)
from solvers.yard.simulation.jobs.stack_kernel import (
    PlaceRequest,
    any_reaches,
    choose_place,
    place_at,
    put,
    reaches,
    take,
)
from solvers.yard.simulation.layout_kernel import NEVER, NONE, pick_of, set_of, task_of


@step
def handover_of(scenario: Scenario, task: int) -> int:
    """Its grip on a vehicle, or NONE."""
    for grip in (pick_of(task), set_of(task)):
        if scenario.grips[grip].place == NONE:
            return grip
    return NONE


@step
def can_do(scenario: Scenario, crane: int, task: int) -> bool:
    """Whether the crane reaches both ends of the task."""
    return reaches(scenario.cranes[crane], scenario.grips[pick_of(task)].x, scenario.grips[set_of(task)].x)


@step
def is_short_of_room(scenario: Scenario) -> bool:
    """Whether a size that is in use has fewer free slots than the policy wants to spare."""
    block, free_slots = scenario.block[0], scenario.progress[0].free_slots
    spare = scenario.policy[0].spare_slots
    return (block.has_short and free_slots[SHORT] < spare) or (block.has_long and free_slots[LONG] < spare)


@step
def _avoid(scenario: Scenario, place: int) -> None:
    if place != NONE:
        scenario.stacks[scenario.stacks[place].pair].avoided_in_trial = scenario.trial[0].number


@part
def begin_trial(scenario: Scenario, job_count: int) -> None:
    """For so many of `trial_jobs`. Only the first may bury the containers of the rest."""
    trial, jobs, boxes = scenario.trial[0], scenario.jobs, scenario.boxes
    trial.number += 1
    trial.job_count = job_count
    trial.short_of_room = is_short_of_room(scenario)
    trial.task_count = trial.next_job = trial.pending_count = 0
    trial.has_outbound = False
    for slot in range(scenario.progress[0].open_count):
        job = jobs[scenario.open_jobs[slot]]
        box = boxes[job.box]
        if job.type == OUTBOUND and box.outbound_job == NONE:
            box.outbound_job = scenario.open_jobs[slot]
        _avoid(scenario, box.place)
        if job.row:
            _avoid(scenario, job.preferred_place)
    for slot in range(job_count):
        _avoid(scenario, boxes[jobs[scenario.trial_jobs[slot]].box].place)


@part
def end_trial(scenario: Scenario) -> None:
    """Puts the stacks back as they were. The trial's tasks can still be assigned."""
    for task in range(scenario.trial[0].task_count - 1, -1, -1):
        origin, target = scenario.grips[pick_of(task)].place, scenario.grips[set_of(task)].place
        if target != NONE:
            take(scenario, target)
        if origin != NONE:
            put(scenario, scenario.tasks[task].box, origin)
    for slot in range(scenario.progress[0].open_count):
        scenario.boxes[scenario.jobs[scenario.open_jobs[slot]].box].outbound_job = NONE
    scenario.trial[0].task_count = 0


@step
def _move_box(scenario: Scenario, task: int) -> None:
    origin, target = scenario.grips[pick_of(task)], scenario.grips[set_of(task)]
    if origin.place != NONE:
        origin.tier = take(scenario, origin.place)
    if target.place != NONE:
        target.tier = put(scenario, scenario.tasks[task].box, target.place)


@step
def _x_of(scenario: Scenario, job: Job, place: int, size: int) -> float:
    """Of a place, or for NONE of the job's lane."""
    if place == NONE:
        return scenario.lanes[job.lane].x
    return scenario.bays[size, scenario.stacks[place].bay].x


@step
def _make_grip(scenario: Scenario, grip_index: int, place: int) -> int:
    """Returns the task of the trial that it has to follow, or NONE."""
    grip, task = scenario.grips[grip_index], scenario.tasks[task_of(grip_index)]
    job, trial = scenario.jobs[task.job], scenario.trial[0]
    grip.place, grip.tier = place, 0
    grip.time = NEVER
    grip.x = _x_of(scenario, job, place, task.size)
    if place == NONE:
        grip.y = scenario.lanes[job.lane].y
        grip.after, grip.lag = job.previous_handover, scenario.block[0].swap_time
        grip.release = job.arrival
        grip.operator_wait = job.operator_wait
        return NONE
    stack = scenario.stacks[place]
    grip.y = (stack.row - 0.5) * scenario.block[0].row_pitch
    grip.release = grip.lag = grip.operator_wait = 0.0
    pair = scenario.stacks[stack.pair]
    follows_in_trial = pair.gripped_in_trial == trial.number
    grip.after = pair.last_trial_grip if follows_in_trial else pair.last_grip
    pair.last_trial_grip = grip_index
    pair.gripped_in_trial = pair.avoided_in_trial = trial.number
    return task_of(grip.after) if follows_in_trial and task_of(grip.after) != task_of(grip_index) else NONE


@step
def _target_place(scenario: Scenario, job: Job, box: int, is_reshuffle: bool) -> int:
    """The stack for a container that stays in the block, or NONE."""
    origin = scenario.boxes[box].place
    origin_x = onward_x = _x_of(scenario, job, origin, scenario.boxes[box].size)
    near, bay, row = job.preferred_place, job.bay, job.row
    if is_reshuffle:
        near, bay, row = origin, 0, 0
        if box == job.box:
            onward_x = scenario.lanes[job.lane].x
    elif row and near == origin:
        return origin
    return choose_place(scenario, PlaceRequest(box, near, bay, row, origin, origin_x, onward_x, job.urgent))


@step
def _add_task(scenario: Scenario, job_index: int, box_index: int, is_reshuffle: bool) -> bool:
    """False if the container has no place to go."""
    job, box, trial = scenario.jobs[job_index], scenario.boxes[box_index], scenario.trial[0]
    origin, target = box.place, NONE
    if origin == NONE:
        box.size = job.size
    if is_reshuffle or job.type != OUTBOUND:
        target = _target_place(scenario, job, box_index, is_reshuffle)
        if target == NONE:
            if trial.obstacle == NONE:
                trial.obstacle = OUT_OF_REACH if is_reshuffle and box_index == job.box else NO_STACK
                trial.obstacle_job, trial.obstacle_box = job_index, box_index
            return False
    index = trial.task_count
    task = scenario.tasks[index]
    task.job, task.is_reshuffle = job_index, is_reshuffle
    task.box, task.size = box_index, box.size
    task.crane = NONE
    task.due = job.due - scenario.block[0].reshuffle_lead if is_reshuffle else job.due
    task.pick_needs = _make_grip(scenario, pick_of(index), origin)
    task.set_needs = _make_grip(scenario, set_of(index), target)
    _move_box(scenario, index)
    trial.task_count += 1
    return True


@step
def _can_begin(job: Job) -> bool:
    return job.lane != NONE or job.type == HOUSEKEEPING


@step
def _is_unseen(job: Job, trial: Trial) -> bool:
    return not job.assigned and job.seen_in_trial != trial.number


@step
def _push_pending(scenario: Scenario, job_index: int, urgent: bool) -> None:
    job, trial = scenario.jobs[job_index], scenario.trial[0]
    job.seen_in_trial = trial.number
    job.urgent = urgent
    scenario.pending_jobs[trial.pending_count] = job_index
    trial.pending_count += 1


@step
def _is_held_back(scenario: Scenario, job: Job) -> bool:
    """While room is short, a container does not come in before one that can leave."""
    if job.type != INBOUND or not scenario.trial[0].short_of_room or scenario.progress[0].passed_over:
        return False
    return scenario.trial[0].has_outbound or scenario.policy[0].patient


@step
def _continue_job(scenario: Scenario, job_index: int) -> bool:
    """One step: turn to a job that must go first, or draw up one task. False once there is no more to do for it."""
    trial, jobs = scenario.trial[0], scenario.jobs
    job = jobs[job_index]
    if job.previous != NONE:
        previous = jobs[job.previous]
        if job.type == INBOUND and not previous.done:
            return False  # a container comes back only after it has left
        if not previous.assigned and previous.planned_in_trial != trial.number:
            if not (_is_unseen(previous, trial) and _can_begin(previous)):
                return False
            _push_pending(scenario, job.previous, job.urgent)
            return True
    job.urgent = job.urgent and _can_begin(job)
    place = scenario.boxes[job.box].place
    box = job.box if job.type == INBOUND else scenario.stacks[place].top
    is_reshuffle = box != job.box
    if is_reshuffle:
        outbound = scenario.boxes[box].outbound_job
        if outbound != NONE and _is_unseen(jobs[outbound], trial) and _can_begin(jobs[outbound]):
            _push_pending(scenario, outbound, job.urgent)
            return True
    elif not _can_begin(job):
        return False
    elif job.type == OUTBOUND:
        # If no crane reaches both the container and its lane, it is first moved to where one does.
        box_x = _x_of(scenario, job, place, scenario.boxes[box].size)
        is_reshuffle = not any_reaches(scenario.cranes, box_x, scenario.lanes[job.lane].x)
    if not _add_task(scenario, job_index, box, is_reshuffle):
        return False
    if is_reshuffle:
        return True
    job.planned_in_trial = trial.number
    trial.has_outbound |= job.type == OUTBOUND
    return False


@part
def extend_trial(scenario: Scenario, task: int) -> bool:
    """Draws up tasks until the trial has this one. False if no more can be made."""
    trial = scenario.trial[0]
    while trial.task_count <= task < scenario.trial_capacity:
        if trial.pending_count:
            if not _continue_job(scenario, scenario.pending_jobs[trial.pending_count - 1]):
                trial.pending_count -= 1
        elif trial.next_job < trial.job_count:
            job_index = scenario.trial_jobs[trial.next_job]
            job = scenario.jobs[job_index]
            if _is_unseen(job, trial) and not _is_held_back(scenario, job):
                urgent = trial.next_job == 0 or (trial.short_of_room and trial.task_count == 0)
                _push_pending(scenario, job_index, urgent)
            trial.next_job += 1
        else:
            break
    return task < trial.task_count


@step
def _release_claim(scenario: Scenario, job: Job) -> None:
    if job.bay:
        for row in range(1, scenario.block[0].rows + 1):
            if job.row in (0, row):
                scenario.stacks[place_at(scenario.block[0], job.bay, row)].claims -= 1


@part
def commit_task(scenario: Scenario, trial_task: int, crane: int, now: float) -> None:
    """A task of the trial that has just ended becomes the crane's."""
    index = scenario.trial_capacity + scenario.progress[0].assigned
    scenario.progress[0].assigned += 1
    scenario.tasks[index] = scenario.tasks[trial_task]
    task = scenario.tasks[index]
    task.crane, task.begin = crane, now
    scenario.cranes[crane].task = index
    scenario.cranes[crane].just_assigned = True
    for trial_grip, grip_index in ((pick_of(trial_task), pick_of(index)), (set_of(trial_task), set_of(index))):
        scenario.grips[grip_index] = scenario.grips[trial_grip]
        grip = scenario.grips[grip_index]
        if grip.place != NONE:
            pair = scenario.stacks[scenario.stacks[grip.place].pair]
            grip.after = pair.last_grip
            pair.last_grip = grip_index
    if not task.is_reshuffle:
        job = scenario.jobs[task.job]
        scenario.boxes[task.box].next_job = job.following
        _release_claim(scenario, job)
        close_job(scenario, task.job, handover_of(scenario, index))
    _move_box(scenario, index)
