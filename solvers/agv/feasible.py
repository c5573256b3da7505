"""Finds an order of the jobs that never leaves every AGV unable to go on, or proves that there is none.

Only double cycling and yard orders can cause that. Time plays no part, and AGVs differ only in what they may take next.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from solvers.agv.model import AgvInstance
from solvers.agv.problem import DISCHARGE, EITHER, LOAD, Problem, in_ticks, tick_of

_QUICK_STEPS = 4_000  # steps times cranes, for a verdict before any method runs
_STEPS_BEFORE_CLOCK = 1_000  # steps times cranes, before the first look at the clock


class Order(NamedTuple):
    """The jobs in an order that the fleet can get through."""

    jobs: list[int]
    first_types: list[int]  # what the AGVs that may begin with either type must begin with


class State(NamedTuple):
    """How far an order has got, without any times."""

    heads: tuple[int, ...]  # each crane's next job
    held: frozenset[int]  # the stops that AGVs wait to make
    idle: tuple[int, ...]  # free AGVs, by the type that they take next


class OrderSearch:
    """Depth first. Dead ends are remembered from one attempt to the next."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._dead: dict[object, list[tuple[int, int]]] = {}
        self._furthest: tuple[int, State] | None = None
        self.begun = False  # a rule has come to a dead end
        self.impossible = False

    @cached_property
    def _peak_excess(self) -> list[tuple[int, int]]:
        return _peak_excess(self._problem)

    @cached_property
    def _early_loads(self) -> list[int]:
        problem = self._problem
        return [stop // 2 for stop in problem.awaited if stop % 2 == 0 and not problem.at_quay(stop)]

    def attempt(
        self,
        steps: int,
        preferred: Sequence[int] = (),
        balanced: bool = False,
        stopped: Callable[[], bool] = lambda: False,
    ) -> list[int] | None:
        """An order close to the `preferred` one, or None. If `balanced`, the type with more idle AGVs goes first."""
        problem = self._problem
        rank = {} if balanced else {job: place for place, job in enumerate(preferred)}

        def options(state: State) -> Iterator[int]:
            def urgency(job: int) -> tuple[int, ...]:
                idle_agvs = -state.idle[problem.jobs[job].type] if balanced else 0
                return rank.get(job, len(rank)), idle_agvs, problem.head[problem.quay_stop(job)]

            return iter(sorted(self._candidates(state), key=urgency))

        order: list[int] = []
        start = self._start()
        stack = [(start, options(start))]
        for step in range(2 * steps):
            state, left = stack[-1]
            if not state.held and list(state.heads) == problem.first_jobs[1:]:
                return order
            if step % 16 == 0 and step * len(problem.first_jobs) > _STEPS_BEFORE_CLOCK and stopped():
                break
            job = next(left, None)
            if job is None:
                self._dead.setdefault(state[:2], []).append(_available(state))
                if self._furthest is None or len(order) > self._furthest[0]:
                    self._furthest = len(order), state
                stack.pop()
                if not stack:
                    self.impossible = True
                    break
                order.pop()
                continue
            after = self._take(state, job)
            if not self._is_dead(after):
                order.append(job)
                stack.append((after, options(after)))
        return None

    def with_first_types(self, order: list[int]) -> Order:
        """For an order that `attempt` has found."""
        state = self._start()
        first_types = []
        for job in order if self._problem.double_cycling else ():
            job_type = self._problem.jobs[job].type
            if not state.idle[job_type]:
                first_types.append(job_type)
            state = self._take(state, job)
        return Order(order, first_types)

    def unsettled(self) -> str:
        """The message for a search that was stopped before it had a verdict."""
        rule = "double cycling" if self._problem.double_cycling else "the yard orders"
        return f"No order for {rule} was found before the search stopped. Allow it more time, or add AGVs."

    def why(self, names: Sequence[str]) -> str:
        """The message for a call that has no order, given the ids of the whole instance's jobs."""
        problem = self._problem
        heads = (self._furthest[1] if self._furthest else self._start()).heads
        stuck = [names[problem.jobs[j].source] for j, end in zip(heads, problem.first_jobs[1:], strict=True) if j < end]
        fleet = f"{len(problem.vehicles)} AGVs" if len(problem.vehicles) > 1 else "1 AGV"
        where = f"{fleet} cannot get through the cranes' lists from {', '.join(stuck[:6]) or 'their last jobs'} on"
        if not problem.double_cycling:
            return f"The yard orders make AGVs wait for one another, and {where}. Add AGVs, or drop a yard order."
        cause = "too many of one sort come in a row" + (", or the orders hold AGVs up" if problem.awaited else "")
        return f"With double cycling {where}: {cause}. Turn double cycling off, or add AGVs."

    def _start(self) -> State:
        vehicles = self._problem.vehicles
        idle = tuple(
            sum(agv.next_type == job_type and agv.current_job < 0 for agv in vehicles)
            for job_type in (DISCHARGE, LOAD, EITHER)
        )
        held = frozenset(2 * agv.current_job for agv in vehicles if agv.current_job >= 0)
        return self._settle(State(tuple(self._problem.first_jobs[:-1]), held, idle))

    def _is_dead(self, state: State) -> bool:
        available = _available(state)
        if any(available[0] <= dead[0] and available[1] <= dead[1] for dead in self._dead.get(state[:2], ())):
            return True
        if state.held or not self._problem.double_cycling:
            return False
        # A crane's longest run of one type needs AGVs, which the other cranes can supply only so far.
        ends = self._problem.first_jobs[1:]
        peak_excess = [self._peak_excess[j] for j, end in zip(state.heads, ends, strict=True) if j < end]
        needs = [
            max((peak[job_type] + peak[1 - job_type] for peak in peak_excess), default=0)
            - sum(peak[1 - job_type] for peak in peak_excess)
            for job_type in (DISCHARGE, LOAD)
        ]
        return (
            sum(max(0, needs[job_type] - state.idle[job_type]) for job_type in (DISCHARGE, LOAD)) > state.idle[EITHER]
        )

    def _candidates(self, state: State) -> Iterator[int]:
        """Each crane's next job, and any load that the yard orders put before other work."""
        problem = self._problem
        jobs = {j for j, end in zip(state.heads, problem.first_jobs[1:], strict=True) if j < end}
        jobs.update(job for job in self._early_loads if job >= state.heads[problem.jobs[job].crane])
        for job in sorted(jobs):
            free = 2 * job not in state.held and not self._done(state, 2 * job) and self._open(state, 2 * job)
            if free and (state.idle[EITHER] or state.idle[problem.jobs[job].type]):
                yield job

    def _take(self, state: State, job: int) -> State:
        """An AGV that may still begin with either type is kept back for as long as can be."""
        idle = list(state.idle)
        job_type = self._problem.jobs[job].type
        idle[job_type if idle[job_type] else EITHER] -= 1
        return self._settle(State(state.heads, state.held | {2 * job}, tuple(idle)))

    def _settle(self, state: State) -> State:
        """The state after every stop whose turn has come."""
        while True:
            stop = next((stop for stop in state.held if self._open(state, stop)), None)
            if stop is None:
                return state
            job = self._problem.jobs[stop // 2]
            heads, idle = list(state.heads), list(state.idle)
            if self._problem.at_quay(stop):
                heads[job.crane] += 1
            if stop % 2:
                idle[1 - job.type if self._problem.double_cycling else EITHER] += 1
            state = State(tuple(heads), state.held ^ ({stop} if stop % 2 else {stop, stop + 1}), tuple(idle))

    def _open(self, state: State, stop: int) -> bool:
        problem = self._problem
        in_turn = not problem.at_quay(stop) or state.heads[problem.jobs[stop // 2].crane] == stop // 2
        return in_turn and all(self._done(state, earlier) for earlier in problem.stops[stop].after)

    def _done(self, state: State, stop: int) -> bool:
        lifted = stop // 2 < state.heads[self._problem.jobs[stop // 2].crane]
        return lifted and stop not in state.held if stop % 2 else lifted or stop + 1 in state.held


def _available(state: State) -> tuple[int, int]:
    """How many AGVs could take a discharge, and how many a load."""
    return state.idle[DISCHARGE] + state.idle[EITHER], state.idle[LOAD] + state.idle[EITHER]


def _peak_excess(problem: Problem) -> list[tuple[int, int]]:
    """From each job on, the most by which its crane's discharges get ahead of its loads, and the reverse."""
    peak_excess: list[tuple[int, int]] = []
    for first, end in zip(problem.first_jobs, problem.first_jobs[1:], strict=False):
        signs = [1 - 2 * job.type for job in reversed(problem.jobs[first:end])]
        peaks = accumulate(signs, lambda most, sign: (max(0, most[0] + sign), max(0, most[1] - sign)), initial=(0, 0))
        peak_excess += list(peaks)[:0:-1]
    return peak_excess


def why_infeasible(instance: AgvInstance) -> str | None:
    """What can be told quickly. A method goes on with the search if it has to."""
    jobs = [job for job, _ in instance.jobs()]
    fleet = len(instance.agvs)
    loads = sum(job.type == "load" for job in jobs)
    excess = abs(len(jobs) - 2 * loads)
    if instance.double_cycling and excess > fleet:
        return (
            f"With double cycling, loads ({loads:,}) and discharges ({len(jobs) - loads:,}) may differ by at most one "
            f"for each AGV, and the fleet has {fleet}. Turn double cycling off, or use at least {excess:,} AGVs."
        )
    steps = _QUICK_STEPS // max(1, len(instance.quay_cranes))
    if (instance.double_cycling or instance.yard_order) and len(jobs) <= min(steps, 1000):
        search = OrderSearch(in_ticks(instance, tick_of(instance)))
        if search.attempt(steps) is None and search.impossible:
            return search.why([job.id for job in jobs])
    return None
