"""The jobs as they become known, with their vehicles and transfer lanes.

Vehicles get lanes in their order. A lane is promised anew as soon as a crane has its vehicle's job.
"""

from solvers.core.running.compiled import step
from solvers.yard.simulation.jobs.record_kernel import HOUSEKEEPING, Job, Scenario
from solvers.yard.simulation.layout_kernel import NEVER, NONE


@step
def _next_announcement(scenario: Scenario) -> float:
    progress = scenario.progress[0]
    if progress.announced == len(scenario.vehicle_jobs) or not progress.vacancies:
        return NEVER
    return scenario.jobs[scenario.vehicle_jobs[progress.announced]].known_from


@step
def _next_housekeeping(scenario: Scenario) -> float:
    position = scenario.progress[0].next_housekeeping
    if position == len(scenario.housekeeping_jobs):
        return NEVER
    return scenario.jobs[scenario.housekeeping_jobs[position]].listed_arrival


@step
def _promise_lane(scenario: Scenario, job: Job) -> None:
    """The one that has been free for longest."""
    lanes = scenario.lanes
    for index in range(len(lanes)):
        free = lanes[index].carrier == job.carrier and lanes[index].queue_number != NONE
        if free and (job.lane == NONE or lanes[index].queue_number < lanes[job.lane].queue_number):
            job.lane = index
    job.previous_handover = lanes[job.lane].last_handover
    lanes[job.lane].queue_number = NONE
    scenario.progress[0].free_lanes[job.carrier] -= 1


@step
def announce(scenario: Scenario, now: float) -> None:
    """Opens the jobs that are known by now, and promises them lanes."""
    progress = scenario.progress[0]
    while _next_announcement(scenario) <= now:
        index = scenario.vehicle_jobs[progress.announced]
        job = scenario.jobs[index]
        job.arrival = now + job.approach if job.listed_arrival < 0 else job.listed_arrival
        job.due = job.arrival + job.allowance if job.listed_due < 0 else job.listed_due
        scenario.open_jobs[progress.open_count] = index
        progress.open_count += 1
        progress.announced += 1
        progress.vacancies -= 1
    for slot in range(progress.open_count):
        job = scenario.jobs[scenario.open_jobs[slot]]
        if job.lane == NONE and progress.free_lanes[job.carrier]:
            _promise_lane(scenario, job)
    while _next_housekeeping(scenario) <= now:
        progress.next_housekeeping += 1


@step
def next_event_time(scenario: Scenario, now: float, with_arrivals: bool) -> float:
    """When the next job becomes known or, if asked, the next vehicle comes."""
    earliest = min(_next_announcement(scenario), _next_housekeeping(scenario))
    if with_arrivals:
        for slot in range(scenario.progress[0].open_count):
            arrival = scenario.jobs[scenario.open_jobs[slot]].arrival
            if arrival > now:
                earliest = min(earliest, arrival)
    return earliest


@step
def _close_housekeeping(scenario: Scenario, job_index: int) -> None:
    """The list closes up from its front, where nearly all are taken."""
    progress, waiting = scenario.progress[0], scenario.housekeeping_jobs
    position = progress.first_housekeeping
    carried = waiting[position]
    while carried != job_index:
        position += 1
        carried, waiting[position] = waiting[position], carried
    progress.first_housekeeping += 1
    if position >= progress.next_housekeeping:
        progress.next_housekeeping += 1


@step
def close_job(scenario: Scenario, job_index: int, handover: int) -> None:
    """Takes a job that a crane has got off the lists, and frees its lane for the vehicle after `handover`."""
    progress, job = scenario.progress[0], scenario.jobs[job_index]
    job.assigned = True
    progress.jobs_left -= 1
    if job.type == HOUSEKEEPING:
        _close_housekeeping(scenario, job_index)
        return
    kept = 0
    for slot in range(progress.open_count):
        if scenario.open_jobs[slot] != job_index:
            scenario.open_jobs[kept] = scenario.open_jobs[slot]
            kept += 1
    progress.open_count = kept
    progress.last_queue_number += 1
    lane = scenario.lanes[job.lane]
    lane.queue_number = progress.last_queue_number
    lane.last_handover = handover
    progress.free_lanes[job.carrier] += 1
