"""Drives the compiled dispatcher: builds its arrays, applies a rule, and finds the way out of a dead end."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate, chain, pairwise

import numpy as np
from numpy.typing import ArrayLike

from solvers.agv.feasible import Order
from solvers.agv.methods.search import dispatch_kernel
from solvers.agv.methods.search.dispatch_kernel import CHOICE, FIRST_COME, RESERVED
from solvers.agv.methods.search.route_kernel import ROUTE, STOP, Roads
from solvers.agv.methods.search.slices import slices
from solvers.agv.methods.search.state_kernel import JOB, State, Terminal, buffer_size, view_state
from solvers.agv.methods.search.traffic_kernel import CLAIM, Records, Table
from solvers.agv.problem import DISCHARGE, Problem
from solvers.agv.routes import Choice, Route
from solvers.core.running.compiled import Ints, ints, zeros

CLAIMS_PER_JOB = 8
_LARGE_FLEET = 64  # AGVs; among more, nearly every route meets one, and timing them all would take minutes
_FIRST_SLICE = 128  # jobs; a call of no more is dispatched whatever the clock says

Stopped = Callable[[], bool]
FindOrder = Callable[[Sequence[int]], Order | None]


class Dispatcher:
    """One thread's means of turning *choices*, records of job, AGV and style, into routes."""

    def __init__(self, problem: Problem, terminal: Terminal | None = None) -> None:
        """Another dispatcher's `terminal` spares building the arrays that never change."""
        self.problem = problem
        terminal = terminal or _terminal(problem)
        roads = terminal.roads._replace(table=_table(0))
        self.terminal = terminal._replace(roads=roads, routes=np.zeros(len(problem.stops), ROUTE))
        self.levels = len(problem.jobs) - sum(vehicle.current_job >= 0 for vehicle in problem.vehicles)
        self.make_room(0)

    def make_room(self, claims: int) -> None:
        """Let the reservation table hold so many claims, and at least those of one plan."""
        claims = max(claims, CLAIMS_PER_JOB * len(self.problem.jobs) + len(self.problem.reserved))
        if len(self.terminal.roads.table.claims) < claims:
            roads = self.terminal.roads._replace(table=_table(1 << claims.bit_length()))
            self.terminal = self.terminal._replace(roads=roads)

    def state(self, buffer: Ints) -> State:
        """The named parts of a state's buffer."""
        return view_state(self.terminal, buffer)

    def start(self, first_types: Sequence[int] = (), routed: bool = True) -> Ints:
        """The buffer of the state before any choice, on an empty table. `first_types` go to the undecided AGVs."""
        problem, terminal = self.problem, self.terminal
        buffer = zeros(buffer_size(terminal))
        state = self.state(buffer)
        state.cranes["next_job"] = problem.first_jobs[:-1]
        state.ends[:] = -1
        vehicles = _with_first_types(problem, first_types).vehicles
        state.agvs[:] = [
            (ready, column, lane, next_type, max(-1, 2 * current_job), back_in_service, 0)
            for ready, column, lane, next_type, current_job, back_in_service in vehicles
        ]
        left = np.ones(len(problem.jobs), bool)
        left[[vehicle.current_job for vehicle in vehicles if vehicle.current_job >= 0]] = False
        state.totals[0]["busy_agvs"] = len(problem.jobs) - self.levels
        state.totals[0]["work_left"] = terminal.jobs["work"][left].sum()
        state.totals[0]["excess"] = 2 * np.count_nonzero(terminal.jobs["type"][left] == DISCHARGE) - self.levels
        state.totals[0]["finish"] = problem.frozen_finish
        terminal.roads.table.issued[0] = 0
        dispatch_kernel.begin(terminal, buffer, np.array(list(problem.reserved), RESERVED), routed)
        return buffer

    @staticmethod
    def pack(choices: Sequence[Choice]) -> Records:
        """Choices in the form that the kernels take."""
        return np.array(list(choices), CHOICE)

    def open_choices(self) -> Records:
        """Choices that leave both the job and the AGV to a rule."""
        return self.pack([Choice()]).repeat(self.levels)

    def carry_out(self, buffer: Ints, rule: int, choices: Records, stopped: Stopped, routed: bool = True) -> int | None:
        """How many choices were made before any dead end. None if stopped first."""
        for first, last in slices(len(choices), _FIRST_SLICE):
            if first and stopped():
                return None
            done = dispatch_kernel.dispatch(self.terminal, buffer, rule, choices, first, last, routed)
            if done < last:
                break
        return done

    def follow(self, choices: Records, stopped: Stopped, rule: int | None = None) -> int | None:
        """The makespan, or None if the choices do not work or it is stopped. `routes` then has the rest."""
        buffer = self.start()
        done = self.carry_out(buffer, FIRST_COME if rule is None else rule, choices, stopped)
        totals = self.state(buffer).totals[0]
        return int(totals["finish"]) if done == self.levels and not totals["busy_agvs"] else None

    def routes(self) -> Callable[[], list[Route]]:
        """The latest routes. They are copied now, and converted only if somebody asks."""
        table = self.terminal.routes.copy()
        return lambda: list(map(Route._make, table.tolist()))

    def apply(
        self, rule: int, find_order: FindOrder | None, stopped: Stopped, routed: bool = True
    ) -> tuple[Records, int] | None:
        """The rule's choices and their makespan. At a dead end, `find_order` keeps what it can and orders the rest."""
        choices = self.open_choices()
        buffer = self.start(routed=routed)
        done = self.carry_out(buffer, rule, choices, stopped, routed)
        if done is None:
            return None
        if done < self.levels or self.state(buffer).totals[0]["busy_agvs"]:
            order = find_order(choices["job"][:done].tolist()) if find_order else None
            if order is None:
                return None
            choices["job"], choices["agv"] = order.jobs, -1
            buffer = self.start(order.first_types, routed)
            if self.carry_out(buffer, rule, choices, stopped, routed) is None:
                return None
        return choices, int(self.state(buffer).totals[0]["finish"])


def _with_first_types(problem: Problem, job_types: Sequence[int]) -> Problem:
    if not job_types:
        return problem
    vehicles = list(problem.vehicles)
    undecided = sorted((vehicle.ready, agv) for agv, vehicle in enumerate(vehicles) if vehicle.undecided)
    for (_, agv), job_type in zip(undecided, job_types, strict=False):
        vehicles[agv] = vehicles[agv]._replace(next_type=job_type)
    return replace(problem, vehicles=vehicles)


def _table(claims: int) -> Table:
    return Table(np.zeros(claims, CLAIM), zeros(1))


def _records(dtype: np.dtype[np.void], count: int, **columns: ArrayLike) -> Records:
    records = np.zeros(count, dtype)
    for name, column in columns.items():
        records[name] = column
    return records


def _terminal(problem: Problem) -> Terminal:
    left, right, goal, lanes, time, release, after = zip(*problem.stops, strict=True)
    crane, job_type, switch, known, _ = zip(*problem.jobs, strict=True)
    quay_stops = 2 * np.arange(len(job_type)) + job_type
    stops = _records(STOP, len(problem.stops), left=left, right=right, goal=goal, time=time, release=release, slot=-1)
    stops["inner_lane"], stops["outer_lane"] = [side[0] for side in lanes], [side[-1] for side in lanes]
    stops["at_quay"][quay_stops] = 1
    stops["slot"][sorted(problem.awaited)] = np.arange(len(problem.awaited))
    work = ints(problem.work)
    jobs = _records(JOB, len(problem.jobs), crane=crane, type=job_type, switch=switch, known=known, work=work)
    jobs["head"], jobs["tail"] = ints(problem.head)[quay_stops], ints(problem.tail)[quay_stops]
    for first, end in pairwise(problem.first_jobs):
        jobs["least_work"][first:end] = np.minimum.accumulate(work[first:end][::-1])[::-1]
    longest_drive = problem.x[-1] + max(problem.y) - min(problem.y)
    fleet = len(problem.vehicles)
    tries = len(problem.x) if fleet <= _LARGE_FLEET else 1 + _LARGE_FLEET**2 * 8 // fleet**2
    return Terminal(
        roads=Roads(ints(problem.x), ints(problem.y), _table(0), tries),
        stops=stops,
        jobs=jobs,
        first_jobs=ints(problem.first_jobs),
        after_from=ints(list(accumulate(map(len, after), initial=0))),
        after=ints(list(chain.from_iterable(after))),
        routes=np.zeros(0, ROUTE),
        agvs=fleet,
        awaited=len(problem.awaited),
        double_cycling=problem.double_cycling,
        lead=4 * longest_drive + 2 * int(stops["time"][quay_stops ^ 1].max()),
    )
