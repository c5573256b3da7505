"""Runs a method on the whole call, or stage by stage (Algorithm F1)."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from solvers.agv.incumbent import Incumbent
from solvers.agv.model import AgvInstance
from solvers.agv.past import Past, planned_choices, rest_of, tick_with
from solvers.agv.problem import Problem, in_ticks, tick_of
from solvers.agv.routes import Kept, Route, build_plan, makespan
from solvers.agv.settings import StageSettings
from solvers.core.run import Run

# A method's own part. Its last argument is the module `searches`, once that is compiled.
Improve = Callable[[Incumbent, Any, Run, Any], None]
_LONGEST = 1.0  # seconds for each job of a stage


def solve_with(improve: Improve, instance: AgvInstance, settings: StageSettings, run: Run) -> None:
    tick = tick_with(instance, run.keep) if run.keep else tick_of(instance)
    problem, kept = in_ticks(instance, tick), Kept({}, {})
    if run.keep:
        problem, kept = rest_of(instance, problem, tick, run.keep)
    best = Incumbent(problem, run, float(tick), partial(build_plan, instance, problem, tick, kept))
    if not problem.jobs:
        best.offer(problem.ended, list)
    elif searches := run.load("solvers.agv.searches"):
        if run.keep:  # first, so that only a better plan replaces it
            searches.follow(best, planned_choices(instance, problem, run.keep.plan))
        (partial(_in_stages, improve) if settings.stage_size else improve)(best, settings, run, searches)
    if best.search.impossible:
        run.prove_infeasible(best.search.why([job.id for job, _ in instance.jobs()]))
    elif best.routes is None and instance.double_cycling:
        run.message = (
            "No order for double cycling was found before the search stopped. Allow it more time, or add AGVs."
        )


def _in_stages(improve: Improve, best: Incumbent, settings: Any, run: Run, searches: Any) -> None:
    """First come, first served says which jobs make a stage, and what each AGV begins with, so none is a dead end."""
    problem, dispatcher = best.problem, searches.Dispatcher(best.problem)
    if (choices := dispatcher.apply(searches.FIRST_COME, best.search, run.stopped)) is None:
        return
    order, first = choices[:, 0].tolist(), {agv: problem.jobs[job].sort for job, agv, _ in choices[::-1].tolist()}
    fleet = [
        own._replace(wants=first.get(agv, own.wants)) if problem.alternate and own.bound_to < 0 else own
        for agv, own in enumerate(problem.vehicles)
    ]
    past, routes = Past(fleet, reserved=list(problem.reserved)), dict[int, Route]()
    under_way = [own.bound_to for own in fleet if own.bound_to >= 0]
    for jobs, now in _cut(problem, under_way, order, settings.stage_size, past):
        stage = past.stage(problem, jobs, now)
        left = len(problem.jobs) - len(routes) // 2
        part = run.part(min(run.seconds_left, _LONGEST * left) * len(jobs) / left)
        found = Incumbent(stage, part, 1, list)
        improve(found, settings, part, searches)
        if found.routes is None:
            return
        past.take_in(stage, jobs, own := found.routes())
        routes.update({2 * jobs[stop // 2] + stop % 2: route for stop, route in enumerate(own)})
        if run.due:
            run.report(f"Planning in stages: {len(routes) // 2:,} of {len(problem.jobs):,} jobs")
    whole = [routes[stop] for stop in range(len(routes))]
    best.offer(makespan(problem, whole), lambda: whole)


def _cut(problem: Problem, jobs: list[int], order: list[int], size: int, past: Past) -> Iterator[tuple[list[int], int]]:
    """Each stage's jobs, and when it is planned: as the first AGV comes free, with the jobs that are known by then."""
    needs: list[list[int]] = [[] for _ in problem.jobs]
    for first, second, _ in problem.arcs:
        needs[second // 2].append(first // 2)
    given, owed, now = set(jobs), {need for job in jobs for need in needs[job]}, 0
    for job in order:
        if jobs and owed <= given and (len(jobs) >= size or problem.jobs[job].known > now):
            yield sorted(jobs), now
            jobs, owed = [], set()
        if not jobs:
            now = max(now, min(vehicle.ready for vehicle in past.vehicles), problem.jobs[job].known)
        jobs.append(job)
        given.add(job)
        owed.update(needs[job])
    yield sorted(jobs), now
