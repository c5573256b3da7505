"""Drives the compiled search for an order of the jobs under double cycling. Each job is done whole, one at a time."""

import random
from collections.abc import Callable, Sequence
from itertools import accumulate

import numpy as np

from solvers.agv.methods.search import interleave_kernel
from solvers.agv.methods.search.interleave_kernel import Children, Lists, Profile, Search, States
from solvers.agv.methods.search.slices import slices
from solvers.agv.problem import DISCHARGE, EITHER, LOAD, Problem
from solvers.core.running.compiled import Ints, ints, zeros

_MOST_CELLS = 10_000_000  # in each of a search's tables


class Interleaving:
    """Without yard orders, a search that drops no state and finds no order proves that there is none."""

    def __init__(self, problem: Problem, preferred: Sequence[int], with_yard_orders: bool) -> None:
        self._lists = _lists(problem, preferred, with_yard_orders)
        next_types = [vehicle.next_type for vehicle in problem.vehicles if vehicle.current_job < 0]
        self._idle = [next_types.count(job_type) for job_type in (DISCHARGE, LOAD, EITHER)]
        self._fleet = len(problem.vehicles)
        self._random = random.Random(0)
        self._furthest: list[int] = []  # the longest beginning of an order so far
        self._attempts = self._setbacks = 0
        self.exhausted = False

    def attempt(self, stopped: Callable[[], bool]) -> list[int] | None:
        """Each attempt that gets no further takes more back, searches wider, and keeps less to the preference."""
        lists = self._lists
        levels = len(lists.job_type)
        enough = self._fleet // 4 + 1 if self._attempts else 0
        if self._attempts < 2:  # greedy passes through all jobs
            width = 1
            kept: list[int] = []
            end = levels
        else:
            effort = 2 ** min(self._setbacks, 20)
            width = min(8 * effort, _MOST_CELLS // levels)
            kept = self._furthest[: -16 * effort]
            end = min(levels, len(self._furthest) + 256 + 16 * effort)
            if self._setbacks % 2:
                lists = lists._replace(rank=_at_random_paces(lists, self._random))
                enough = self._fleet
        self._attempts += 1
        order = self._extend(self._search(lists, width, enough, kept), kept, end, stopped)
        if len(order) == levels:
            return [job for job in order if not lists.carried[job]]
        if len(order) > len(self._furthest):
            self._furthest = order
            self._setbacks = max(0, self._setbacks - 1)
        elif self._attempts > 2:
            self._setbacks += 1
        return None

    def _extend(self, search: Search, kept: list[int], end: int, stopped: Callable[[], bool]) -> list[int]:
        """The jobs that are `kept`, and as many more as it finds, up to `end`."""
        carried = np.flatnonzero(self._lists.carried)
        levels = end - len(kept)
        count = 1
        search.jobs[:levels, 0] = -1
        for first, last in slices(levels, max(1, 256 // search.width)):
            if first and stopped():
                break
            count = interleave_kernel.advance(search, carried, first, last, count)
            if not count:
                break
        self.exhausted = not count and not kept and not search.dropped[0]
        order = []
        state = 0
        for level in reversed(range(np.count_nonzero(search.jobs[:levels, 0] >= 0))):
            order.append(int(search.jobs[level, state]))
            state = search.parents[level, state]
        return kept + order[::-1]

    def _idle_after(self, jobs: list[int]) -> list[int]:
        """By their next type. An AGV that may begin with either type is kept back for as long as can be."""
        job_types, needs_agv = self._lists.job_type[jobs], 1 - self._lists.carried[jobs]
        idle = []
        either = self._idle[EITHER]
        for job_type in (DISCHARGE, LOAD):
            free = self._idle[job_type] + np.cumsum([0, *np.where(job_types == job_type, -needs_agv, 1).tolist()])
            begun = max(0, -int(free.min()))
            idle.append(int(free[-1]) + begun)
            either -= begun
        return [*idle, either]

    def _search(self, lists: Lists, width: int, enough: int, kept: list[int]) -> Search:
        cranes, jobs = len(lists.first_jobs) - 1, len(lists.job_type)
        even, odd = (States(zeros(width, cranes), zeros(width, 3), zeros(width), zeros(width)) for _ in range(2))
        even.heads[0] = lists.first_jobs[:-1] + np.bincount(lists.crane[kept], minlength=cranes)
        even.idle[0] = self._idle_after(kept)
        return Search(
            lists=lists,
            width=width,
            enough=enough,
            levels=(even, odd),
            children=Children(zeros(width), zeros(width), zeros(width)),
            seen=zeros(min(64 * width * cranes, _MOST_CELLS) + 1),
            parents=zeros(jobs, width),
            jobs=zeros(jobs, width),
            places=zeros(cranes),
            tried=zeros(cranes),
            dropped=zeros(1),
        )


def _at_random_paces(lists: Lists, draw: random.Random) -> Ints:
    """Ranks by which each crane gets through its list at a different pace."""
    done = (np.arange(len(lists.job_type)) - lists.first_jobs[lists.crane] + 0.5) / np.diff(lists.first_jobs)[
        lists.crane
    ]
    powers = np.array([2 ** draw.uniform(-1.5, 1.5) for _ in lists.first_jobs])
    return ints(2**20 * done ** powers[lists.crane])


def _lists(problem: Problem, preferred: Sequence[int], with_yard_orders: bool) -> Lists:
    count = len(problem.jobs)
    job_type, crane = ints([job.type for job in problem.jobs]), ints([job.crane for job in problem.jobs])
    carried, rank = zeros(count), zeros(count)
    carried[[vehicle.current_job for vehicle in problem.vehicles if vehicle.current_job >= 0]] = 1
    quay_stops = 2 * np.arange(count) + job_type
    rank[np.argsort(ints(problem.head)[quay_stops], kind="stable")] = np.arange(count, 2 * count)
    rank[list(preferred)] = np.arange(len(preferred))
    rank[carried > 0] = 0
    after = [problem.stops[stop].after for stop in quay_stops.tolist()]
    if with_yard_orders:
        after = [problem.stops[2 * job].after + problem.stops[2 * job + 1].after for job in range(count)]
    first_jobs = ints(problem.first_jobs)
    steps = zeros(count + len(problem.first_jobs) - 1)
    steps[np.arange(count) + crane + 1] = 1 - 2 * job_type
    excess = np.cumsum(steps)
    cranes = np.arange(len(first_jobs) - 1)
    ends, beginnings = first_jobs[1:] + cranes, len(excess) - 1 - first_jobs[:-1] - cranes
    return Lists(
        first_jobs=first_jobs,
        job_type=job_type,
        crane=crane,
        carried=carried,
        rank=rank,
        after_from=ints(list(accumulate(map(len, after), initial=0))),
        after=ints([stop // 2 for stops in after for stop in stops]),
        ahead=(_profile(excess, ends), _profile(-excess, ends)),
        behind=(_profile(excess[::-1], beginnings), _profile(-excess[::-1], beginnings)),
    )


def _profile(excess: Ints, last_places: Ints) -> Profile:
    profile = Profile(excess.copy(), *zeros(3, len(excess)))
    ends = zeros(len(excess))
    ends[last_places] = 1
    interleave_kernel.find_descents(profile, ends)
    return profile
