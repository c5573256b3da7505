"""The way out of a rule's dead end: the compiled search for double cycling, in turns with the general one."""

from collections.abc import Callable, Sequence
from itertools import count

from solvers.agv.feasible import Order, OrderSearch
from solvers.agv.methods.search.interleaving import Interleaving
from solvers.agv.problem import DISCHARGE, LOAD, Problem

_FIRST_STEPS = 200  # of the general search, beyond one for each job
_SMALL = 2_000  # jobs times cranes, up to which the general search goes first
_PATIENCE = 4  # turns of the compiled search for each of the general one, while it has hope
_PASSES = 12  # of the compiled search in a turn


def find_order(
    problem: Problem, search: OrderSearch, stopped: Callable[[], bool], liked: Sequence[int], turns: int | None = None
) -> Order | None:
    """As close to the order `liked` as it comes. None if stopped first, after `turns`, or if `search.impossible`."""
    steps, search.begun = len(problem.jobs) + _FIRST_STEPS, True
    if len(problem.jobs) * len(problem.firsts) <= _SMALL:  # it takes back the fewest choices
        if (jobs := search.attempt(steps, liked, False, stopped)) is not None:
            return search.with_first_sorts(jobs)
        if search.impossible:
            return None
    yard_orders = any(not problem.at_quay(stop) for stop in problem.awaited)
    whole_jobs = Interleaving(problem, liked, with_yard_orders=True)
    relaxed = Interleaving(problem, liked, with_yard_orders=False) if yard_orders else whole_jobs
    guide = None
    for turn in count() if turns is None else range(turns):
        if (jobs := _try(problem, whole_jobs, stopped)) is not None:
            return Order(jobs, _first_sorts(problem, jobs))
        hopeful = problem.alternate and not whole_jobs.exhausted
        if yard_orders and hopeful and turn % _PATIENCE < _PATIENCE - 1 and not stopped():
            continue
        if yard_orders and guide is None and not stopped():
            guide = _try(problem, relaxed, stopped)
        search.impossible |= relaxed.exhausted
        # A yard order may need an AGV to wait with its container, which only the general search knows.
        for balanced in (False, True) if yard_orders or not problem.alternate else ():
            if search.impossible or (turn and stopped()):
                break
            if (jobs := search.attempt(steps, guide or liked, balanced, stopped)) is not None:
                return search.with_first_sorts(jobs)
        if search.impossible or stopped():
            break
        steps += steps // 2
    return None


def _try(problem: Problem, interleaving: Interleaving, stopped: Callable[[], bool]) -> list[int] | None:
    for _ in range(_PASSES if problem.alternate else 0):
        if interleaving.exhausted:
            break
        if (jobs := interleaving.attempt(stopped)) is not None or stopped():
            return jobs
    return None


def _first_sorts(problem: Problem, order: Sequence[int]) -> list[int]:
    """For jobs that are done whole. An AGV under way is free once all that its job waits for is done."""
    idle = [sum(agv.wants == sort and agv.bound_to < 0 for agv in problem.vehicles) for sort in (DISCHARGE, LOAD)]
    carried = {agv.bound_to for agv in problem.vehicles if agv.bound_to >= 0}
    waits = {job: problem.awaits[job] for job in carried}
    done, sorts = set[int](), []
    for job in order:
        sort = problem.jobs[job].sort
        while not idle[sort] and (ended := [other for other, earlier in waits.items() if done.issuperset(earlier)]):
            for other in ended:
                idle[1 - problem.jobs[other].sort] += 1
                done.add(other)
                del waits[other]
        if idle[sort]:
            idle[sort] -= 1
        else:
            sorts.append(sort)
        idle[1 - sort] += 1
        done.add(job)
    return sorts
