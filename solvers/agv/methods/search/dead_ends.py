"""The way out of a rule's dead end: the compiled search for double cycling, in turns with the general one."""

from collections.abc import Callable, Sequence
from itertools import count

from solvers.agv.feasible import Order, OrderSearch
from solvers.agv.methods.search.interleaving import Interleaving
from solvers.agv.problem import DISCHARGE, LOAD, Problem

_FIRST_STEPS = 200  # of the general search, beyond one for each job
_SMALL = 2_000  # jobs times cranes, up to which the general search goes first
_COMPILED_TURNS = 4  # turns of the compiled search for each of the general one, until it is exhausted
_PASSES = 12  # of the compiled search in a turn


def find_order(
    problem: Problem,
    search: OrderSearch,
    stopped: Callable[[], bool],
    preferred: Sequence[int],
    turns: int | None = None,
) -> Order | None:
    """As near the `preferred` order as it can. None if stopped first, after `turns`, or if `search.impossible`."""
    search.begun = True
    steps = len(problem.jobs) + _FIRST_STEPS
    if len(problem.jobs) * len(problem.first_jobs) <= _SMALL:  # it takes back the fewest choices
        jobs = search.attempt(steps, preferred, False, stopped)
        if jobs is not None:
            return search.with_first_types(jobs)
        if search.impossible:
            return None
    yard_orders = any(not problem.at_quay(stop) for stop in problem.awaited)
    whole_jobs = Interleaving(problem, preferred, with_yard_orders=True)
    relaxed = Interleaving(problem, preferred, with_yard_orders=False) if yard_orders else whole_jobs
    guide = None
    for turn in count() if turns is None else range(turns):
        jobs = _interleave(problem, whole_jobs, stopped)
        if jobs is not None:
            return Order(jobs, _first_types(problem, jobs))
        undecided = problem.double_cycling and not whole_jobs.exhausted
        if yard_orders and undecided and turn % _COMPILED_TURNS < _COMPILED_TURNS - 1 and not stopped():
            continue
        if yard_orders and guide is None and not stopped():
            guide = _interleave(problem, relaxed, stopped)
        search.impossible |= relaxed.exhausted
        # A yard order may need an AGV to wait with its container, which only the general search knows.
        for balanced in (False, True) if yard_orders or not problem.double_cycling else ():
            if search.impossible or (turn and stopped()):
                break
            jobs = search.attempt(steps, guide or preferred, balanced, stopped)
            if jobs is not None:
                return search.with_first_types(jobs)
        if search.impossible or stopped():
            break
        steps += steps // 2
    return None


def _interleave(problem: Problem, interleaving: Interleaving, stopped: Callable[[], bool]) -> list[int] | None:
    for _ in range(_PASSES if problem.double_cycling else 0):
        if interleaving.exhausted:
            break
        jobs = interleaving.attempt(stopped)
        if jobs is not None or stopped():
            return jobs
    return None


def _first_types(problem: Problem, order: Sequence[int]) -> list[int]:
    """For jobs that are done whole. An AGV under way is free once all that its job waits for is done."""
    idle = [
        sum(agv.next_type == job_type and agv.current_job < 0 for agv in problem.vehicles)
        for job_type in (DISCHARGE, LOAD)
    ]
    carried = {agv.current_job for agv in problem.vehicles if agv.current_job >= 0}
    waits = {job: problem.awaits[job] for job in carried}
    done: set[int] = set()
    first_types = []
    for job in order:
        job_type = problem.jobs[job].type
        while not idle[job_type]:
            ended = [carried_job for carried_job, earlier in waits.items() if done.issuperset(earlier)]
            if not ended:
                break
            for carried_job in ended:
                idle[1 - problem.jobs[carried_job].type] += 1
                done.add(carried_job)
                del waits[carried_job]
        if idle[job_type]:
            idle[job_type] -= 1
        else:
            first_types.append(job_type)
        idle[1 - job_type] += 1
        done.add(job)
    return first_types
