"""Drives the compiled dispatcher: builds its arrays, applies a rule, and finds the way out of a dead end."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from solvers.agv import dispatch_kernel as kernel
from solvers.agv.dispatch_kernel import Terminal
from solvers.agv.feasible import OrderSearch
from solvers.agv.problem import EITHER, Problem
from solvers.agv.route_kernel import Roads
from solvers.agv.routes import Route
from solvers.agv.traffic_kernel import FIELDS
from solvers.core.compiled import Ints, ints, zeros

CLAIMS_PER_JOB = 8


class Dispatcher:
    """One thread's means of turning *choices*, rows of job, AGV and style, into routes."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.terminal = _terminal(problem)
        self.levels = len(problem.jobs) - sum(vehicle.bound_to >= 0 for vehicle in problem.vehicles)
        self.make_room(0)

    def make_room(self, claims: int) -> None:
        claims = max(claims, CLAIMS_PER_JOB * len(self.problem.jobs) + len(self.problem.reserved))
        if len(self.terminal.roads.table) <= claims:
            roads = self.terminal.roads._replace(table=zeros(1 + (1 << claims.bit_length()), FIELDS))
            self.terminal = self.terminal._replace(roads=roads)

    def start(self, first_sorts: Sequence[int] = (), routed: bool = True) -> Ints:
        """The state before any choice, on an empty table. `first_sorts` go to the AGVs that may begin with either."""
        problem, terminal = self.problem, self.terminal
        state = zeros(terminal.heads_at + len(problem.y) + len(problem.x))
        fleet = state[kernel.FLEET : terminal.cranes_at].reshape(-1, kernel.PER_AGV)
        cranes_end = terminal.cranes_at + kernel.PER_CRANE * (len(problem.firsts) - 1)
        state[terminal.cranes_at : cranes_end : kernel.PER_CRANE] = problem.firsts[:-1]
        state[cranes_end : terminal.heads_at] = -1
        left = np.ones(len(problem.jobs), bool)
        for row, vehicle in zip(fleet, with_first_sorts(problem, first_sorts).vehicles, strict=True):
            row[: kernel.QUOTA] = *vehicle[:4], max(-1, 2 * vehicle.bound_to), vehicle.back
            left[vehicle.bound_to : vehicle.bound_to + 1] &= vehicle.bound_to < 0
        jobs = terminal.jobs[left]
        state[kernel.WORK_LEFT], state[kernel.EXCESS] = jobs[:, kernel.WORK].sum(), (1 - 2 * jobs[:, kernel.SORT]).sum()
        state[kernel.FINISH], terminal.roads.table[0, 0] = problem.ended, 0
        kernel.begin(terminal, state, ints(problem.reserved).reshape(-1, 5), routed)
        return state

    def follow(self, choices: Ints, rule: int = kernel.FIRST_COME) -> int | None:
        """The makespan, or None if the choices do not work. `routes` then has the rest."""
        state = self.start()
        done = kernel.dispatch(self.terminal, state, rule, choices, len(choices), True)
        return int(state[kernel.FINISH]) if done == self.levels else None

    def routes(self) -> Callable[[], list[Route]]:
        table = self.terminal.routes.copy()
        return lambda: [Route(*row) for row in table.tolist()]

    def apply(
        self, rule: int, search: OrderSearch | None, stopped: Callable[[], bool], routed: bool = True
    ) -> Ints | None:
        """The rule's choices. At a dead end, `search` takes back as few of them as it can and orders the rest."""
        choices = zeros(self.levels, 3)
        done = kernel.dispatch(self.terminal, self.start(routed=routed), rule, choices, 0, routed)
        if done == self.levels:
            return choices
        if search is None or (order := search.find(stopped, choices[: max(done, 0), 0].tolist())) is None:
            return None
        choices[:, 0], choices[:, 1] = order, -1
        kernel.dispatch(
            self.terminal, self.start(search.first_sorts(order), routed), rule, choices, self.levels, routed
        )
        return choices


def with_first_sorts(problem: Problem, sorts: Sequence[int]) -> Problem:
    if not sorts:
        return problem
    vehicles = list(problem.vehicles)
    unset = sorted((own.ready, agv) for agv, own in enumerate(vehicles) if own.wants == EITHER and own.bound_to < 0)
    for (_, agv), sort in zip(unset, sorts, strict=False):
        vehicles[agv] = vehicles[agv]._replace(wants=sort)
    return replace(problem, vehicles=vehicles)


def _terminal(problem: Problem) -> Terminal:
    cranes_at = kernel.FLEET + kernel.PER_AGV * len(problem.vehicles)
    slots_at = cranes_at + kernel.PER_CRANE * (len(problem.firsts) - 1)
    slots = {stop: slot for slot, stop in enumerate(sorted(problem.awaited), slots_at)}
    stops = [
        (*stop[:3], stop.lanes[0], stop.lanes[-1], stop.time, stop.release, problem.at_quay(s), slots.get(s, 0))
        for s, stop in enumerate(problem.stops)
    ]
    least = [own for a, b in pairwise(problem.firsts) for own in list(accumulate(problem.work[a:b][::-1], min))[::-1]]
    jobs = [
        (*job[:4], problem.tail[quay := problem.quay_stop(j)], problem.work[j], least[j], problem.head[quay])
        for j, job in enumerate(problem.jobs)
    ]
    starts = accumulate((len(stop.after) for stop in problem.stops), initial=len(stops) + 1)
    longest = problem.x[-1] + max(problem.y) - min(problem.y)
    yard_time = max((stop.time for s, stop in enumerate(problem.stops) if not problem.at_quay(s)), default=0)
    return Terminal(
        roads=Roads(ints(problem.x), ints(problem.y), zeros(0, FIELDS)),
        stops=ints(stops).reshape(-1, 9),
        jobs=ints(jobs).reshape(-1, 8),
        firsts=ints(problem.firsts),
        after=ints([*starts, *(earlier for stop in problem.stops for earlier in stop.after)]),
        routes=zeros(len(stops), len(Route._fields)),
        agvs=len(problem.vehicles),
        cranes_at=cranes_at,
        heads_at=slots_at + len(slots),
        alternate=problem.alternate,
        lead=4 * longest + 2 * yard_time,
    )
