"""One solve in progress: its clock, its best plan and bound, and its threads."""

import math
import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import cache
from typing import Any

from solvers.core import courtesy, loader
from solvers.core.keep import Keep
from solvers.core.result import Progress
from solvers.core.stop import StopRule, TimeLimit, When

_POLL = 0.01
_REPORT_EVERY = 0.05
_SLOW_LOAD = 1.0
_LONGEST_TURN = 600.0
_SAFETY = 1.5  # later plans have more pieces, and searches take a moment to halt


class Halt:
    """Tells the jobs of one race to end. Compiled kernels poll `flag`."""

    def __init__(self) -> None:
        import numpy as np  # here, since commands that solve nothing start a tenth of a second sooner without it

        self.flag = np.zeros(1, np.int64)
        self.delay = 0.0  # seconds that the slowest job may take to end
        self._interrupts: list[Callable[[], None]] = []

    def __bool__(self) -> bool:
        courtesy.give_way()  # every long loop in Python asks here
        return bool(self.flag[0])

    def add_interrupt(self, interrupt: Callable[[], None]) -> None:
        self._interrupts.append(interrupt)

    def set(self) -> None:
        self.flag[0] = 1
        for interrupt in list(self._interrupts):
            interrupt()


Job = Callable[[Halt], object]


class Run:
    """`offer` and `raise_bound` may be called from any thread; the rest belongs to the thread that solves."""

    def __init__(
        self, stop: StopRule, on_progress: Callable[[Progress], None] | None = None, seed: int = 0, workers: int = 0
    ) -> None:
        self.seed = seed % 2**31
        self.keep: Keep | None = None
        self._whole: Run | None = None
        self.workers = workers or cores()
        self.value: float | None = None
        self.bound: float | None = None
        self.rows: list[tuple[float, float, float | None]] = []
        self.infeasible = False
        self.message = ""
        self.caveat = ""  # the message of a result that has a plan
        self.plan: Callable[[], Any] = lambda: None
        self.front: Sequence[Callable[[], Any]] = ()
        self.front_proven = False
        self.figures: dict[str, float] = {}  # of the run itself, beside those of its plan
        self._stop = stop
        self._on_progress = on_progress
        self._lock = threading.Lock()
        self._began = time.perf_counter()
        self._news = False
        self._next_report = 0.0
        self.reserved = 0.0
        self.check: Callable[[Any], object] = lambda plan: None  # set by the caller, who remembers the answers
        self._time_a_plan = 0.0

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def seconds_left(self) -> float:
        """Infinite without a time limit."""
        return max(0, getattr(self._stop, "_limit", math.inf) - self.seconds - self.reserved)

    def reserve(self, seconds: float) -> None:
        """End the search this much before the time limit, so that the plan can still be built and checked."""
        self.reserved = seconds

    def rehearse(self) -> None:
        """Builds and checks the best plan so far, and reserves as long for each plan that will be returned."""
        began = self.seconds
        if (plan := self.plan()) is not None:
            self.check(plan)
        self._time_a_plan = _SAFETY * (self.seconds - began)
        self.reserve(self._time_a_plan * max(1, len(self.front)))

    @property
    def due(self) -> bool:
        """Whether it is time for another report."""
        return self.seconds >= self._next_report

    def part(self, seconds: float = math.inf, until: Callable[[], bool] = lambda: False) -> "Run":
        """For a piece of the problem, with a best plan and a bound of its own. It stops when this one does."""
        part = Run(TimeLimit(seconds) | When(self.stopped) | When(until), None, self.seed, self.workers)
        part._whole = self
        return part

    def offer(self, value: float, build: Callable[[], Any]) -> None:
        """Keep a plan if it is as good as any so far. It is built only when somebody looks at it."""
        with self._lock:
            if self.value is None or value < self.value:
                self.value = value
                self.rows.append((round(self.seconds, 6), value, self.bound))
            if value == self.value:
                self.plan, self._news = cache(build), True

    def offer_front(self, builds: Sequence[Callable[[], Any]]) -> None:
        """All plans of the front so far, by rising makespan."""
        self.front, self._news = builds, True
        self.reserve(self._time_a_plan * len(builds))

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            if self.bound is None or bound > self.bound:
                self.bound, self._news = bound, True
                if self.value is not None:
                    self.rows.append((round(self.seconds, 6), self.value, bound))

    def prove_infeasible(self, why: str) -> None:
        self.infeasible, self.message = True, why

    def stopped(self) -> bool:
        """Pass on any news, and say whether a stop rule has fired."""
        courtesy.give_way()
        if self._news and self.due:
            self.report()
        return self._stop(self.seconds + self.reserved)

    def report(self, note: str = "") -> None:
        with self._lock:
            self._news, value, bound, plan, front = False, self.value, self.bound, self.plan, self.front
        began = self.seconds
        if self._on_progress:
            self._on_progress(Progress(began, value, bound, plan(), note, tuple(build() for build in front)))
        # Building plans holds Python's lock, so it may take only a small share of the time.
        self._next_report = self.seconds + max(_REPORT_EVERY, 4 * (self.seconds - began))

    def show_part(self, build: Callable[[], Any], note: str) -> None:
        """Reports a plan that still lacks jobs."""
        began = self.seconds
        if self._on_progress:
            self._on_progress(Progress(began, None, None, note=note, part=build()))
        self._next_report = self.seconds + max(_REPORT_EVERY, 8 * (self.seconds - began))

    def load(self, name: str) -> Any:
        """The module, or None if stopped first. The clock stands still meanwhile."""
        if self._whole:
            seconds, module = self.seconds, self._whole.load(name)
            self._began = time.perf_counter() - seconds
            return module
        future = loader.load(name)
        if future.done():
            return future.result()
        self.report()
        seconds, since, told = self.seconds, time.perf_counter(), False
        while not wait([future], _POLL).done and not self._stop(seconds):
            self._began = time.perf_counter() - seconds
            if not told and time.perf_counter() - since > _SLOW_LOAD:
                self.report("Preparing the search. The first time on a computer, this takes up to a minute")
                told = True
        self._began = time.perf_counter() - seconds
        if told:
            self.report()
        return future.result() if future.done() else None

    def take_turns(self, jobs: Callable[[], Sequence[Job]], until: Callable[[], bool], turn: float) -> None:
        """Share the cores among the jobs that are left, in turns of growing length. Jobs must bear a restart."""
        begun = 0
        while not until() and not self.stopped() and (left := jobs()):
            chosen = [left[(begun + i) % len(left)] for i in range(min(self.workers, len(left)))]
            self.race(chosen, lambda: until() or jobs() != left, turn if len(left) > len(chosen) else math.inf)
            begun += len(chosen)
            turn = min(turn * 2 ** (len(chosen) / len(left)), _LONGEST_TURN)

    def race(self, jobs: Sequence[Job], until: Callable[[], bool] = lambda: False, seconds: float = math.inf) -> None:
        """Run jobs side by side until all have ended, `until` holds, the seconds are up or a stop rule fires."""
        deadline = self.seconds + seconds
        if not jobs or until() or self.stopped():
            return
        halt = Halt()
        with ThreadPoolExecutor(len(jobs), thread_name_prefix="solver", initializer=courtesy.lower_priority) as pool:
            futures = [pool.submit(job, halt) for job in jobs]
            try:
                while self.seconds < deadline:
                    done, running = wait(futures, _POLL, FIRST_EXCEPTION)
                    if halt.delay and halt.delay >= self.seconds_left:
                        self.reserve(self.reserved + halt.delay)
                    if not running or any(job.exception() for job in done) or until() or self.stopped():
                        break
            finally:
                halt.set()
                # CP-SAT misses a stop that comes before its search has begun.
                while wait(futures, _POLL).not_done:
                    halt.set()
        for future in futures:
            future.result()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
