"""Runs a method on the whole call, or stage by stage (Algorithm F1)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from solvers.agv.incumbent import Incumbent
from solvers.agv.model import AgvInstance
from solvers.agv.problem import EITHER, Leg, Problem, Stop, Vehicle, in_ticks, tick_of
from solvers.agv.routes import Route, build_plan, claims, in_time, makespan, moves
from solvers.agv.settings import StageSettings
from solvers.core.run import Run

# A method's own part. Its last argument is the module `searches`, once that is compiled.
Improve = Callable[[Incumbent, Any, Run, Any], None]
_LONGEST = 1.0  # seconds for each job of a stage


def solve_with(improve: Improve, instance: AgvInstance, settings: StageSettings, run: Run) -> None:
    tick = tick_of(instance)
    problem = in_ticks(instance, tick)
    best = Incumbent(problem, run, float(tick), partial(build_plan, instance, problem, tick))
    if not problem.jobs:
        best.offer(0, list)
    elif searches := run.load("solvers.agv.searches"):
        (partial(_in_stages, improve) if settings.stage_size else improve)(best, settings, run, searches)
    if best.search.impossible:
        run.prove_infeasible(best.search.why([job.id for job, _ in instance.jobs()]))
    elif best.routes is None and instance.double_cycling:
        run.message = (
            "No order for double cycling was found before the search stopped. Allow it more time, or add AGVs."
        )


@dataclass
class Past:
    """What earlier stages have fixed: the AGVs, the ends of stops and the claims that still lie ahead."""

    vehicles: list[Vehicle]
    ends: dict[int, int] = field(default_factory=dict)
    reserved: list[Leg] = field(default_factory=list)
    finish: int = 0

    def take_in(self, stage: Problem, jobs: Sequence[int], routes: Sequence[Route]) -> None:
        for stop in in_time(routes):
            route, job = routes[stop], stage.jobs[stop // 2]
            end = self.ends[2 * jobs[stop // 2] + stop % 2] = route.start + stage.stops[stop].time
            self.vehicles[route.agv] = Vehicle(
                end, route.column, route.lane, 1 - job.sort if stage.alternate else EITHER
            )
            spot = route.column, route.lane
            service = [(route.start, end, spot, spot)] if stage.at_quay(stop) else []
            self.reserved += (leg for use in (*moves(stage, route), *service) for leg in claims(stage, *use))
        self.finish = max(self.finish, makespan(stage, routes))

    def stage(self, problem: Problem, jobs: Sequence[int], now: int) -> Problem:
        """`jobs` rise, and hold the beginning of what each crane has left. No AGV sets off before `now`."""
        numbers, cranes = {job: j for j, job in enumerate(jobs)}, dict[int, int]()
        own, stops = [], list[Stop]()
        for job in jobs:
            row = problem.jobs[job]
            follows = row.crane in cranes
            own.append(row._replace(crane=cranes.setdefault(row.crane, len(cranes)), switch=row.switch * follows))
            for index in (2 * job, 2 * job + 1):
                stop = problem.stops[index]
                release = max([stop.release, *(self.ends.get(earlier, 0) for earlier in stop.after)])
                if problem.at_quay(index) and not follows and job != problem.firsts[row.crane]:
                    release = max(release, self.ends[problem.quay_stop(job - 1)] + row.switch)
                after = tuple(2 * numbers[s // 2] + s % 2 for s in stop.after if s not in self.ends)
                stops.append(stop._replace(release=release, after=after))
        vehicles = [v._replace(ready=max(v.ready, now), bound_to=numbers.get(v.bound_to, -1)) for v in self.vehicles]
        self.reserved = [leg for leg in self.reserved if leg.end > now]
        return replace(problem, jobs=own, stops=stops, vehicles=vehicles, reserved=self.reserved, ended=0)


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
