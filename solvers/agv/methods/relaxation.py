"""The problem without conflicts, as a CP-SAT model. Its optimum bounds every plan, whatever its routes."""

from collections import Counter, defaultdict
from typing import TYPE_CHECKING

from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from ortools.sat.python import cp_model

from solvers.agv.bounds import fleet_bound, may_follow, places
from solvers.agv.methods.incumbent import AgvIncumbent
from solvers.agv.problem import Problem, Vehicle
from solvers.agv.routes import TURN_STYLES, Choice
from solvers.core.running.cpsat import Values, search
from solvers.core.running.pool import Halt

if TYPE_CHECKING:  # it imports numba, which is loaded apart from OR-Tools
    from solvers.agv.methods.search.dispatcher import Dispatcher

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

    def _first_jobs(self) -> dict[tuple[Vehicle, int], cp_model.IntVar]:
        problem = self.problem
        firsts: dict[tuple[Vehicle, int], cp_model.IntVar] = {}
        for vehicle, count in Counter(problem.vehicles).items():
            free = [j for j, job in enumerate(problem.jobs) if vehicle.next_type != 1 - job.type]
            vehicle_firsts = {
                (vehicle, j): self.model.new_bool_var("")
                for j in (free if vehicle.current_job < 0 else [vehicle.current_job])
            }
            self.model.add_linear_constraint(
                cp_model.LinearExpr.sum(list(vehicle_firsts.values())), int(vehicle.current_job >= 0), count
            )
            for (_, job), chosen in vehicle_firsts.items():
                self.model.add(self.start[2 * job] >= problem.arrival(vehicle, job)).only_enforce_if(chosen)
            firsts |= vehicle_firsts
        return firsts

    def _next_jobs(self, latest: list[int]) -> dict[tuple[int, int], cp_model.IntVar]:
        problem = self.problem
        nexts = {}
        for earlier, before in enumerate(problem.jobs):
            for later, job in enumerate(problem.jobs):
                delivery, pickup = 2 * earlier + 1, 2 * later
                drive, length = problem.drive(delivery, pickup), problem.stops[delivery].time
                in_turn = before.crane != job.crane or earlier < later
                if (
                    in_turn
                    and may_follow(problem, delivery, pickup)
                    and problem.head[delivery] + length + drive <= latest[pickup]
                ):
                    chosen = nexts[earlier, later] = self.model.new_bool_var("")
                    self.model.add(self.start[pickup] >= self.start[delivery] + length + drive).only_enforce_if(chosen)
                    if job.known:
                        self.model.add(self.start[pickup] >= job.known + drive).only_enforce_if(chosen)
        return nexts

    def _link(self) -> None:
        """Each job is an AGV's first or follows another. That the fleet's time adds up tightens the bound."""
        problem, model = self.problem, self.model
        into, onward = defaultdict(list), defaultdict(list)
        spent = []
        for (vehicle, job), chosen in self.firsts.items():
            into[job].append(chosen)
            spent.append(max(problem.arrival(vehicle, job), problem.head[2 * job]) * chosen)
        for (earlier, later), chosen in self.nexts.items():
            into[later].append(chosen)
            onward[earlier].append(chosen)
            spent.append(problem.drive(2 * earlier + 1, 2 * later) * chosen)
        spans = []
        for job, work in enumerate(problem.work):
            model.add_exactly_one(into[job])
            last = model.new_bool_var("")
            model.add_exactly_one([*onward[job], last])
            length = problem.stops[2 * job + 1].time
            spent.append((problem.tail[2 * job + 1] - length) * last)
            size = model.new_int_var(work, max(work, self.makespan.domain.max()), "")
            spans.append(model.new_interval_var(self.start[2 * job], size, self.start[2 * job + 1] + length, ""))
        model.add(sum(spent) + sum(problem.work) <= len(problem.vehicles) * self.makespan)
        model.add_cumulative(spans, [1] * len(spans), len(problem.vehicles))

    def agvs(self, value: Values) -> dict[int, int]:
        """The AGV of each job."""
        vehicles = self.problem.vehicles
        unused = list(range(len(vehicles)))
        agvs = {}
        nexts = dict(pair for pair, chosen in self.nexts.items() if value(chosen))
        for vehicle, first in (pair for pair, chosen in self.firsts.items() if value(chosen)):
            agv = next(agv for agv in unused if vehicles[agv] == vehicle)
            unused.remove(agv)
            job: int | None = first
            while job is not None:
                agvs[job] = agv
                job = nexts.get(job)
        return agvs

    def choices(self, value: Values) -> list[Choice]:
        """For the dispatcher, in the order of the quay handovers."""
        problem = self.problem
        agvs = self.agvs(value)
        jobs = agvs.keys() - {vehicle.current_job for vehicle in problem.vehicles}
        return [
            Choice(job, agvs[job]) for job in sorted(jobs, key=lambda j: (value(self.start[problem.quay_stop(j)]), j))
        ]


def least_empty_driving(problem: Problem) -> int:
    """The cheapest way to follow deliveries by pickups, in any order of time; 0 if there are too many places."""
    deliveries, pickups = places(problem, 1), places(problem, 0)
    if len(deliveries) * len(pickups) > _MOST_ARCS:
        return 0
    flow = SimpleMinCostFlow()
    depot = len(deliveries) + len(pickups)
    fleet = len(problem.vehicles)
    for d, group in enumerate(deliveries):
        flow.set_node_supply(d, len(group))
        flow.add_arc_with_capacity_and_unit_cost(d, depot, fleet, 0)
        for p, targets in enumerate(pickups, len(deliveries)):
            if may_follow(problem, group[0], targets[0]):
                flow.add_arc_with_capacity_and_unit_cost(d, p, len(group), problem.drive(group[0], targets[0]))
    flow.add_arc_with_capacity_and_unit_cost(depot, depot + 1, fleet, 0)
    for p, group in enumerate(pickups, len(deliveries)):
        flow.set_node_supply(p, -len(group))
        flow.add_arc_with_capacity_and_unit_cost(depot + 1, p, fleet, 0)
    return flow.optimal_cost() if flow.solve() == flow.OPTIMAL else 0


class Prover:
    """Raises the bound, and has the relaxation's plans routed."""

    def __init__(self, best: AgvIncumbent, dispatcher: "Dispatcher", seed: int, workers: int = 1) -> None:
        self._best, self._dispatcher = best, dispatcher
        self._parameters = {"random_seed": seed, "num_workers": workers}
        self._flow_solved = False
        self.finished = False

    def run(self, halt: Halt) -> None:
        """Solve the flow once, and then the relaxation until halted, unless that is too large."""
        best, problem = self._best, self._best.problem
        if not self._flow_solved:
            best.raise_bound(fleet_bound(problem, least_empty_driving(problem)))
            self._flow_solved = True
            self.finished = len(problem.jobs) > MOST_JOBS
        ceiling = best.value
        if self.finished or best.bound >= ceiling:
            return
        relaxed = Dispatching(problem, best.bound, ceiling - 1)

        def route(value: Values) -> None:
            choices = self._dispatcher.pack(relaxed.choices(value))
            for style in TURN_STYLES:
                choices["style"] = style
                best.try_choices(self._dispatcher, choices, halt.__bool__)

        outcome = search(
            relaxed.model, halt, route, lambda bound: best.raise_bound(min(bound, ceiling)), ceiling, **self._parameters
        )
        if outcome.impossible:
            best.raise_bound(ceiling)
        self.finished = outcome.exhausted
