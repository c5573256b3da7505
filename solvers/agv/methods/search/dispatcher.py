"""Drives the compiled dispatcher: builds its arrays, applies a rule, and finds the way out of a dead end."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate, chain, pairwise

import numpy as np

from solvers.agv.feasible import Order
from solvers.agv.methods.search import dispatch_kernel as kernel
from solvers.agv.methods.search.dispatch_kernel import Terminal
from solvers.agv.methods.search.route_kernel import TIME, Roads
from solvers.agv.methods.search.slices import slices
from solvers.agv.methods.search.traffic_kernel import FIELDS
from solvers.agv.problem import Problem
from solvers.agv.routes import Route
from solvers.core.running.compiled import Ints, ints, zeros

CLAIMS_PER_JOB = 8
_CROWD = 64  # AGVs; among more, nearly every route meets one, and timing them all would take minutes
_FIRST_SLICE = 128  # jobs; a call of no more is dispatched whatever the clock says

Stopped = Callable[[], bool]
FindOrder = Callable[[Sequence[int]], Order | None]


class Dispatcher:
    """One thread's means of turning *choices*, rows of job, AGV and style, into routes."""

    def __init__(self, problem: Problem, terminal: Terminal | None = None) -> None:
        """Another dispatcher's `terminal` spares building the arrays that never change."""
        self.problem = problem
        terminal = terminal or _terminal(problem)
        roads = terminal.roads._replace(table=zeros(0, FIELDS))
        self.terminal = terminal._replace(roads=roads, routes=zeros(len(problem.stops), len(Route._fields)))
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
        vehicles = with_first_sorts(problem, first_sorts).vehicles
        fleet[:, : kernel.QUOTA] = [(*vehicle[:4], max(-1, 2 * vehicle.bound_to), vehicle.back) for vehicle in vehicles]
        left = np.ones(len(problem.jobs), bool)
        left[[vehicle.bound_to for vehicle in vehicles if vehicle.bound_to >= 0]] = False
        state[kernel.HOLDING] = len(problem.jobs) - self.levels
        jobs = terminal.jobs[left]
        state[kernel.WORK_LEFT], state[kernel.EXCESS] = jobs[:, kernel.WORK].sum(), (1 - 2 * jobs[:, kernel.SORT]).sum()
        state[kernel.FINISH], terminal.roads.table[0, 0] = problem.ended, 0
        kernel.begin(terminal, state, ints(problem.reserved).reshape(-1, 5), routed)
        return state

    def open_choices(self) -> Ints:
        """Rows that leave both the job and the AGV to a rule."""
        return np.tile(ints([-1, -1, 0]), (self.levels, 1))

    def carry_out(self, state: Ints, rule: int, choices: Ints, stopped: Stopped, routed: bool = True) -> int | None:
        """How many choices were made before any dead end. None if stopped first."""
        for first, last in slices(len(choices), _FIRST_SLICE):
            if first and stopped():
                return None
            if (done := kernel.dispatch(self.terminal, state, rule, choices, first, last, routed)) < last:
                break
        return done

    def follow(
        self, choices: Ints, stopped: Stopped, rule: int = kernel.FIRST_COME, first_sorts: Sequence[int] = ()
    ) -> int | None:
        """The makespan, or None if the choices do not work or it is stopped. `routes` then has the rest."""
        state = self.start(first_sorts)
        done = self.carry_out(state, rule, choices, stopped)
        return int(state[kernel.FINISH]) if done == self.levels and not state[kernel.HOLDING] else None

    def routes(self) -> Callable[[], list[Route]]:
        table = self.terminal.routes.copy()
        return lambda: list(map(Route._make, zip(*table.T.tolist(), strict=True)))

    def apply(
        self, rule: int, find_order: FindOrder | None, stopped: Stopped, routed: bool = True
    ) -> tuple[Ints, int] | None:
        """The rule's choices and their makespan. At a dead end, `find_order` keeps what it can and orders the rest."""
        choices, state = self.open_choices(), self.start(routed=routed)
        if (done := self.carry_out(state, rule, choices, stopped, routed)) is None:
            return None
        if done < self.levels or state[kernel.HOLDING]:
            if find_order is None or (order := find_order(choices[:done, 0].tolist())) is None:
                return None
            choices[:, 0], choices[:, 1] = order.jobs, -1
            state = self.start(order.first_sorts, routed)
            if self.carry_out(state, rule, choices, stopped, routed) is None:
                return None
        return choices, int(state[kernel.FINISH])


def with_first_sorts(problem: Problem, sorts: Sequence[int]) -> Problem:
    if not sorts:
        return problem
    vehicles = list(problem.vehicles)
    unset = sorted((vehicle.ready, agv) for agv, vehicle in enumerate(vehicles) if vehicle.undecided)
    for (_, agv), sort in zip(unset, sorts, strict=False):
        vehicles[agv] = vehicles[agv]._replace(wants=sort)
    return replace(problem, vehicles=vehicles)


def _terminal(problem: Problem) -> Terminal:
    cranes_at = kernel.FLEET + kernel.PER_AGV * len(problem.vehicles)
    slots_at = cranes_at + kernel.PER_CRANE * (len(problem.firsts) - 1)
    awaited, count = sorted(problem.awaited), len(problem.stops)
    left, right, goal, lanes, time, release, after = zip(*problem.stops, strict=True)
    crane, sort, switch, known, _ = zip(*problem.jobs, strict=True)
    quay, served, slots, work = 2 * np.arange(len(sort)) + sort, zeros(count), zeros(count), ints(problem.work)
    served[quay], slots[awaited] = 1, slots_at + np.arange(len(awaited))
    inner, outer = [side[0] for side in lanes], [side[-1] for side in lanes]
    stops = ints([left, right, goal, inner, outer, time, release, served, slots]).T.copy()
    least = np.concatenate([np.minimum.accumulate(work[a:b][::-1])[::-1] for a, b in pairwise(problem.firsts)])
    jobs = ints([crane, sort, switch, known, ints(problem.tail)[quay], work, least, ints(problem.head)[quay]]).T.copy()
    starts = accumulate(map(len, after), initial=count + 1)
    longest = problem.x[-1] + max(problem.y) - min(problem.y)
    fleet = len(problem.vehicles)
    tries = len(problem.x) if fleet <= _CROWD else 1 + _CROWD**2 * 8 // fleet**2
    return Terminal(
        roads=Roads(ints(problem.x), ints(problem.y), zeros(0, FIELDS), tries),
        stops=stops,
        jobs=jobs,
        firsts=ints(problem.firsts),
        after=ints([*starts, *chain.from_iterable(after)]),
        routes=zeros(0, len(Route._fields)),
        agvs=len(problem.vehicles),
        cranes_at=cranes_at,
        heads_at=slots_at + len(awaited),
        alternate=problem.alternate,
        lead=4 * longest + 2 * int(stops[quay ^ 1, TIME].max()),
    )
