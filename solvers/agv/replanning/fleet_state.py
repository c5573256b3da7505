"""The fleet as it changes from one stage to the next, and the problem that it poses for the next."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from solvers.agv.problem import EITHER, Claim, Job, Problem, Stop, Vehicle
from solvers.agv.routes import Route, claims, in_time, moves


@dataclass
class FleetState:
    """The AGVs, the ends of the stops that are made, and the claims that still lie ahead."""

    vehicles: list[Vehicle]
    ends: dict[int, int] = field(default_factory=dict)
    reserved: list[Claim] = field(default_factory=list)
    first_types: dict[int, int] = field(default_factory=dict)  # of the AGVs that a stage has given their first job

    @property
    def under_way(self) -> list[int]:
        """The jobs that an AGV has set off for."""
        return [vehicle.current_job for vehicle in self.vehicles if vehicle.current_job >= 0]

    def advance(self, stage: Problem, jobs: Sequence[int], routes: Sequence[Route]) -> None:
        """Move the AGVs along a stage's routes. `jobs` are the stage's, by their numbers in the whole problem."""
        for stop in in_time(routes):
            route, job = routes[stop], stage.jobs[stop // 2]
            vehicle = self.vehicles[route.agv]
            end = self.ends[2 * jobs[stop // 2] + stop % 2] = route.start + stage.stops[stop].time
            spot = route.column, route.lane
            if vehicle.undecided:
                self.first_types.setdefault(route.agv, job.type)
            next_type = 1 - job.type if stage.double_cycling else EITHER
            back = vehicle.back_in_service
            self.vehicles[route.agv] = Vehicle(max(end, back), *spot, next_type, -1, back)
            service = [(route.start, end, spot, spot)] if stage.at_quay(stop) else []
            self.reserved += (claim for use in (*moves(stage, route), *service) for claim in claims(stage, *use))

    def stage(self, problem: Problem, jobs: Sequence[int], now: int) -> Problem:
        """`jobs` hold the beginning of what each crane has left, crane by crane. No AGV sets off before `now`."""
        numbers = {job: j for j, job in enumerate(jobs)}
        ends = self.ends
        under_way = set(self.under_way)
        cranes: dict[int, int] = {}
        stage_jobs: list[Job] = []
        stops: list[Stop] = []
        for job in jobs:
            row, quay = problem.jobs[job], problem.quay_stop(job)
            crane = -1 - job if quay in ends else row.crane  # a container that is already on its AGV needs no crane
            follows = crane in cranes
            number = cranes.setdefault(crane, len(cranes))
            known = 0 if job in under_way else row.known
            stage_jobs.append(Job(number, row.type, row.switch if follows else 0, known, row.source))
            for index in (2 * job, 2 * job + 1):
                stop = problem.stops[index]
                if stop.after:
                    release = max(stop.release, *(ends.get(earlier, 0) for earlier in stop.after))
                    after = tuple(2 * numbers[s // 2] + s % 2 for s in stop.after if s not in ends)
                    stop = stop._replace(release=release, after=after)
                if index == quay and not follows and quay not in ends and job != problem.first_jobs[row.crane]:
                    stop = stop._replace(release=max(stop.release, ends[problem.quay_stop(job - 1)] + row.switch))
                stops.append(stop)
        vehicles = [
            Vehicle(max(ready, now), column, lane, next_type, numbers.get(current_job, -1), back_in_service)
            for ready, column, lane, next_type, current_job, back_in_service in self.vehicles
        ]
        self.reserved = [claim for claim in self.reserved if claim.end > now]
        return replace(
            problem, jobs=stage_jobs, stops=stops, vehicles=vehicles, reserved=self.reserved, frozen_finish=0
        )
