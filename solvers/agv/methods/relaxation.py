"""The problem without conflicts, as a CP-SAT model. Its optimum bounds every plan, whatever its routes."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from ortools.sat.python import cp_model

from solvers.agv.bounds import fleet_bound, may_follow, places
from solvers.agv.methods.incumbent import Incumbent
from solvers.agv.problem import Problem, Vehicle
from solvers.core.running.cpsat import Values, search
from solvers.core.running.pool import Halt

MOST_JOBS = 60
_MOST_ARCS = 40_000  # of the flow, which cannot be interrupted


class Dispatching:
    """When each stop starts, and which job each AGV does first and which next."""

    def __init__(self, problem: Problem, least: int, most: int) -> None:
        self.problem = problem
        self.model = model = cp_model.CpModel()
        self.makespan = model.new_int_var(least, most, "")
        latest = [max(head, most - tail) for head, tail in zip(problem.head, problem.tail, strict=True)]
        self.start = [model.new_int_var(head, last, "") for head, last in zip(problem.head, latest, strict=True)]
        for first, second, lag in problem.arcs:
            model.add(self.start[second] >= self.start[first] + lag)
        for start, tail in zip(self.start, problem.tail, strict=True):
            model.add(self.makespan >= start + tail)
        self.firsts = self._first_jobs()
        self.nexts = self._next_jobs(latest)
        self._link()
        model.minimize(self.makespan)

    def _first_jobs(self) -> dict[tuple[Vehicle, int], Any]:
        problem, firsts = self.problem, dict[tuple[Vehicle, int], Any]()
        for vehicle, count in Counter(problem.vehicles).items():
            free = [j for j, job in enumerate(problem.jobs) if vehicle.wants != 1 - job.sort]
            own = {
                (vehicle, j): self.model.new_bool_var("")
                for j in (free if vehicle.bound_to < 0 else [vehicle.bound_to])
            }
            self.model.add_linear_constraint(
                cp_model.LinearExpr.sum(list(own.values())), int(vehicle.bound_to >= 0), count
            )
            for (_, job), chosen in own.items():
                self.model.add(self.start[2 * job] >= problem.arrival(vehicle, job)).only_enforce_if(chosen)
            firsts |= own
        return firsts

    def _next_jobs(self, latest: list[int]) -> dict[tuple[int, int], Any]:
        problem, nexts = self.problem, {}
        for one, before in enumerate(problem.jobs):
            for other, job in enumerate(problem.jobs):
                delivery, pickup = 2 * one + 1, 2 * other
                drive, length = problem.drive(delivery, pickup), problem.stops[delivery].time
                in_turn = before.crane != job.crane or one < other
                if (
                    in_turn
                    and may_follow(problem, delivery, pickup)
                    and problem.head[delivery] + length + drive <= latest[pickup]
                ):
                    chosen = nexts[one, other] = self.model.new_bool_var("")
                    self.model.add(self.start[pickup] >= self.start[delivery] + length + drive).only_enforce_if(chosen)
                    if job.known:
                        self.model.add(self.start[pickup] >= job.known + drive).only_enforce_if(chosen)
        return nexts

    def _link(self) -> None:
        """Each job is an AGV's first or follows one other. That the fleet's time adds up tightens the bound."""
        problem, model, into, onward, spent = self.problem, self.model, defaultdict(list), defaultdict(list), []
        for (vehicle, job), chosen in self.firsts.items():
            into[job].append(chosen)
            spent.append(max(problem.arrival(vehicle, job), problem.head[2 * job]) * chosen)
        for (one, other), chosen in self.nexts.items():
            into[other].append(chosen)
            onward[one].append(chosen)
            spent.append(problem.drive(2 * one + 1, 2 * other) * chosen)
        spans = []
        for job, work in enumerate(problem.work):
            model.add_exactly_one(into[job])
            model.add_exactly_one([*onward[job], last := model.new_bool_var("")])
            length = problem.stops[2 * job + 1].time
            spent.append((problem.tail[2 * job + 1] - length) * last)
            size = model.new_int_var(work, max(work, self.makespan.domain.max()), "")
            spans.append(model.new_interval_var(self.start[2 * job], size, self.start[2 * job + 1] + length, ""))
        model.add(sum(spent) + sum(problem.work) <= len(problem.vehicles) * self.makespan)
        model.add_cumulative(spans, [1] * len(spans), len(problem.vehicles))

    def agvs(self, value: Values) -> dict[int, int]:
        """Each job's."""
        unused, agvs = list(enumerate(self.problem.vehicles)), {}
        nexts = dict(pair for pair, chosen in self.nexts.items() if value(chosen))
        for vehicle, first in (pair for pair, chosen in self.firsts.items() if value(chosen)):
            unused.remove(taken := next(own for own in unused if own[1] == vehicle))
            job: int | None = first
            while job is not None:
                agvs[job], job = taken[0], nexts.get(job)
        return agvs

    def choices(self, value: Values) -> list[tuple[int, int, int]]:
        """For the dispatcher, in the order of the quay handovers."""
        problem, agvs = self.problem, self.agvs(value)
        jobs = agvs.keys() - {vehicle.bound_to for vehicle in problem.vehicles}
        return [(job, agvs[job], 0) for job in sorted(jobs, key=lambda j: (value(self.start[problem.quay_stop(j)]), j))]


def least_empty_driving(problem: Problem) -> int:
    """The cheapest way to follow deliveries by pickups, in any order of time; 0 if there are too many places."""
    deliveries, pickups, flow = places(problem, 1), places(problem, 0), SimpleMinCostFlow()
    if len(deliveries) * len(pickups) > _MOST_ARCS:
        return 0
    depot, fleet = len(deliveries) + len(pickups), len(problem.vehicles)
    for d, group in enumerate(deliveries):
        flow.set_node_supply(d, len(group))
        flow.add_arc_with_capacity_and_unit_cost(d, depot, fleet, 0)
        for p, other in enumerate(pickups, len(deliveries)):
            if may_follow(problem, group[0], other[0]):
                flow.add_arc_with_capacity_and_unit_cost(d, p, len(group), problem.drive(group[0], other[0]))
    flow.add_arc_with_capacity_and_unit_cost(depot, depot + 1, fleet, 0)
    for p, group in enumerate(pickups, len(deliveries)):
        flow.set_node_supply(p, -len(group))
        flow.add_arc_with_capacity_and_unit_cost(depot + 1, p, fleet, 0)
    return flow.optimal_cost() if flow.solve() == flow.OPTIMAL else 0


class Prover:
    """Raises the bound, and has the relaxation's plans routed."""

    def __init__(self, best: Incumbent, dispatcher: Any, seed: int, workers: int = 1) -> None:
        self._best, self._dispatcher = best, dispatcher
        self._parameters = {"random_seed": seed, "num_workers": workers}
        self._flowed = False
        self.finished = False

    def run(self, halt: Halt) -> None:
        best, problem = self._best, self._best.problem
        if not self._flowed:
            best.raise_bound(fleet_bound(problem, least_empty_driving(problem)))
            self._flowed, self.finished = True, len(problem.jobs) > MOST_JOBS
        ceiling = best.value
        if self.finished or best.bound >= ceiling:
            return
        relaxed = Dispatching(problem, best.bound, ceiling - 1)

        def route(value: Values) -> None:
            choices = np.array(relaxed.choices(value), np.int64).reshape(-1, 3)
            for choices[:, 2] in (0, 1, 64, 65):
                best.try_choices(self._dispatcher, choices, halt.__bool__)

        outcome = search(
            relaxed.model, halt, route, lambda bound: best.raise_bound(min(bound, ceiling)), ceiling, **self._parameters
        )
        if outcome.impossible:
            best.raise_bound(ceiling)
        self.finished = outcome.exhausted
