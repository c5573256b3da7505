"""Finds an order of the jobs that never leaves every AGV unable to go on, or proves that there is none.

Only double cycling and yard orders can cause that. Time plays no part, and AGVs differ only in what they may take next.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from solvers.agv.model import AgvInstance
from solvers.agv.problem import DISCHARGE, EITHER, LOAD, Problem, in_ticks, tick_of

_QUICK = 4_000  # steps times cranes, for a verdict before any method runs
_UNASKED = 1_000  # steps times cranes, before the first look at the clock


class Order(NamedTuple):
    jobs: list[int]
    first_sorts: list[int]  # what the AGVs that may begin with either sort must begin with


class State(NamedTuple):
    heads: tuple[int, ...]  # each crane's next job
    held: frozenset[int]  # the stops that AGVs wait to make
    idle: tuple[int, ...]  # free AGVs, by what they want


class OrderSearch:
    """Depth first. Dead ends are remembered from one attempt to the next."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._dead: dict[object, list[tuple[int, int]]] = {}
        self._furthest: tuple[int, State] | None = None
        self.begun = False  # a rule has come to a dead end
        self.impossible = False

    @cached_property
    def _swings(self) -> list[tuple[int, int]]:
        return _swings(self._problem)

    @cached_property
    def _early_loads(self) -> list[int]:
        problem = self._problem
        return [stop // 2 for stop in problem.awaited if stop % 2 == 0 and not problem.at_quay(stop)]

    def attempt(
        self, steps: int, liked: Sequence[int] = (), balanced: bool = False, stopped: Callable[[], bool] = lambda: False
    ) -> list[int] | None:
        problem, rank = self._problem, {} if balanced else {job: place for place, job in enumerate(liked)}

        def options(state: State) -> Iterator[int]:
            def urgency(job: int) -> tuple[int, ...]:
                plenty = -state.idle[problem.jobs[job].sort] if balanced else 0
                return rank.get(job, len(rank)), plenty, problem.head[problem.quay_stop(job)]

            return iter(sorted(self._candidates(state), key=urgency))

        order, stack = list[int](), [(start := self._start(), options(start))]
        for step in range(2 * steps):
            state, left = stack[-1]
            if not state.held and list(state.heads) == problem.firsts[1:]:
                return order
            if step % 16 == 0 and step * len(problem.firsts) > _UNASKED and stopped():
                break
            if (job := next(left, None)) is None:
                self._dead.setdefault(state[:2], []).append(_room(state))
                if self._furthest is None or len(order) > self._furthest[0]:
                    self._furthest = len(order), state
                stack.pop()
                if not stack:
                    self.impossible = True
                    break
                order.pop()
            elif not self._is_dead(after := self._take(state, job)):
                order.append(job)
                stack.append((after, options(after)))
        return None

    def with_first_sorts(self, order: list[int]) -> Order:
        """For an order that `attempt` has found."""
        state, sorts = self._start(), []
        for job in order if self._problem.alternate else ():
            if not state.idle[sort := self._problem.jobs[job].sort]:
                sorts.append(sort)
            state = self._take(state, job)
        return Order(order, sorts)

    def unsettled(self) -> str:
        rule = "double cycling" if self._problem.alternate else "the yard orders"
        return f"No order for {rule} was found before the search stopped. Allow it more time, or add AGVs."

    def why(self, names: Sequence[str]) -> str:
        problem, heads = self._problem, (self._furthest[1] if self._furthest else self._start()).heads
        stuck = [names[problem.jobs[j].source] for j, end in zip(heads, problem.firsts[1:], strict=True) if j < end]
        fleet = f"{len(problem.vehicles)} AGV{'s' * (len(problem.vehicles) > 1)}"
        where = f"{fleet} cannot get through the cranes' lists from {', '.join(stuck[:6]) or 'their last jobs'} on"
        if not problem.alternate:
            return f"The yard orders make AGVs wait for one another, and {where}. Add AGVs, or drop a yard order."
        cause = "too many of one sort come in a row" + (", or the orders hold AGVs up" if problem.awaited else "")
        return f"With double cycling {where}: {cause}. Turn double cycling off, or add AGVs."

    def _start(self) -> State:
        vehicles = self._problem.vehicles
        idle = tuple(
            sum(own.wants == sort and own.bound_to < 0 for own in vehicles) for sort in (DISCHARGE, LOAD, EITHER)
        )
        held = frozenset(2 * own.bound_to for own in vehicles if own.bound_to >= 0)
        return self._settle(State(tuple(self._problem.firsts[:-1]), held, idle))

    def _is_dead(self, state: State) -> bool:
        room = _room(state)
        if any(room[0] <= dead[0] and room[1] <= dead[1] for dead in self._dead.get(state[:2], ())):
            return True
        if state.held or not self._problem.alternate:
            return False
        # A crane's longest run of one sort needs AGVs, which the other cranes can supply only so far.
        ends = self._problem.firsts[1:]
        swings = [self._swings[j] for j, end in zip(state.heads, ends, strict=True) if j < end]
        needs = [
            max((own[sort] + own[1 - sort] for own in swings), default=0) - sum(own[1 - sort] for own in swings)
            for sort in (DISCHARGE, LOAD)
        ]
        return sum(max(0, needs[sort] - state.idle[sort]) for sort in (DISCHARGE, LOAD)) > state.idle[EITHER]

    def _candidates(self, state: State) -> Iterator[int]:
        """Each crane's next job, and any load that the yard orders put before other work."""
        problem = self._problem
        jobs = {j for j, end in zip(state.heads, problem.firsts[1:], strict=True) if j < end}
        jobs.update(job for job in self._early_loads if job >= state.heads[problem.jobs[job].crane])
        for job in sorted(jobs):
            free = 2 * job not in state.held and not self._done(state, 2 * job) and self._open(state, 2 * job)
            if free and (state.idle[EITHER] or state.idle[problem.jobs[job].sort]):
                yield job

    def _take(self, state: State, job: int) -> State:
        """An AGV that may still begin with either sort is kept back for as long as can be."""
        idle, sort = list(state.idle), self._problem.jobs[job].sort
        idle[sort if idle[sort] else EITHER] -= 1
        return self._settle(State(state.heads, state.held | {2 * job}, tuple(idle)))

    def _settle(self, state: State) -> State:
        while (stop := next((stop for stop in state.held if self._open(state, stop)), None)) is not None:
            job, heads, idle = self._problem.jobs[stop // 2], list(state.heads), list(state.idle)
            heads[job.crane] += self._problem.at_quay(stop)
            idle[1 - job.sort if self._problem.alternate else EITHER] += stop % 2
            state = State(tuple(heads), state.held ^ ({stop} if stop % 2 else {stop, stop + 1}), tuple(idle))
        return state

    def _open(self, state: State, stop: int) -> bool:
        problem = self._problem
        in_turn = not problem.at_quay(stop) or state.heads[problem.jobs[stop // 2].crane] == stop // 2
        return in_turn and all(self._done(state, earlier) for earlier in problem.stops[stop].after)

    def _done(self, state: State, stop: int) -> bool:
        lifted = stop // 2 < state.heads[self._problem.jobs[stop // 2].crane]
        return lifted and stop not in state.held if stop % 2 else lifted or stop + 1 in state.held


def _room(state: State) -> tuple[int, int]:
    return state.idle[DISCHARGE] + state.idle[EITHER], state.idle[LOAD] + state.idle[EITHER]


def _swings(problem: Problem) -> list[tuple[int, int]]:
    """From each job on, the most by which its crane's discharges get ahead of its loads, and the reverse."""
    swings: list[tuple[int, int]] = []
    for first, end in zip(problem.firsts, problem.firsts[1:], strict=False):
        signs = [1 - 2 * job.sort for job in reversed(problem.jobs[first:end])]
        own = accumulate(signs, lambda most, sign: (max(0, most[0] + sign), max(0, most[1] - sign)), initial=(0, 0))
        swings += list(own)[:0:-1]
    return swings


def why_infeasible(instance: AgvInstance) -> str | None:
    """What can be told quickly. A method goes on with the search if it has to."""
    jobs, fleet = [job for job, _ in instance.jobs()], len(instance.agvs)
    loads = sum(job.type == "load" for job in jobs)
    if instance.double_cycling and (excess := abs(len(jobs) - 2 * loads)) > fleet:
        return (
            f"With double cycling, loads ({loads:,}) and discharges ({len(jobs) - loads:,}) may differ by at most one "
            f"for each AGV, and the fleet has {fleet}. Turn double cycling off, or use at least {excess:,} AGVs."
        )
    steps = _QUICK // max(1, len(instance.quay_cranes))
    if (instance.double_cycling or instance.yard_order) and len(jobs) <= min(steps, 1000):
        search = OrderSearch(in_ticks(instance, tick_of(instance)))
        if search.attempt(steps) is None and search.impossible:
            return search.why([job.id for job in jobs])
    return None
