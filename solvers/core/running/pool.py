"""Runs a method's jobs side by side."""

import contextlib
import math
import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from solvers.core.running.checkpoint import checkpoint
from solvers.core.running.clock import Clock

_POLL = 0.01
_LONGEST_TURN = 600.0


class Halt:
    """Tells the jobs of one race to end. Compiled kernels poll `flag`."""

    def __init__(self) -> None:
        import numpy as np  # here, since commands that solve nothing start a tenth of a second sooner without it

        self.flag = np.zeros(1, np.int64)
        self.delay = 0.0  # seconds that the slowest job may take to end
        self._interrupts: list[Callable[[], None]] = []

    def __bool__(self) -> bool:
        checkpoint()  # every long loop in Python asks here
        return bool(self.flag[0])

    def add_interrupt(self, interrupt: Callable[[], None]) -> None:
        """Have `interrupt` called on a halt, for a job that polls nothing."""
        self._interrupts.append(interrupt)

    def set(self) -> None:
        """Tell all jobs to end."""
        self.flag[0] = 1
        for interrupt in list(self._interrupts):
            interrupt()


Job = Callable[[Halt], object]


class Pool:
    """The threads of one solve. It is used from the thread that solves."""

    def __init__(self, size: int, clock: Clock, stopped: Callable[[], bool]) -> None:
        self.size = size or cores()
        self._clock, self._stopped = clock, stopped

    def take_turns(self, jobs: Callable[[], Sequence[Job]], until: Callable[[], bool], turn: float) -> None:
        """Share the cores among the jobs that are left, in turns of growing length. Jobs must bear a restart."""
        begun = 0
        while not until() and not self._stopped() and (left := jobs()):
            chosen = [left[(begun + i) % len(left)] for i in range(min(self.size, len(left)))]
            self.race(chosen, lambda: until() or jobs() != left, turn if len(left) > len(chosen) else math.inf)
            begun += len(chosen)
            turn = min(turn * 2 ** (len(chosen) / len(left)), _LONGEST_TURN)

    def race(self, jobs: Sequence[Job], until: Callable[[], bool] = lambda: False, seconds: float = math.inf) -> None:
        """Run jobs side by side until all have ended, `until` holds, the seconds are up or a stop rule fires."""
        deadline = self._clock.seconds + seconds
        if not jobs or until() or self._stopped():
            return
        halt = Halt()
        with ThreadPoolExecutor(len(jobs), thread_name_prefix="solver", initializer=_lower_priority) as pool:
            futures = [pool.submit(job, halt) for job in jobs]
            try:
                while self._clock.seconds < deadline:
                    done, running = wait(futures, _POLL, FIRST_EXCEPTION)
                    if halt.delay and halt.delay >= self._clock.seconds_left:
                        self._clock.reserve(self._clock.reserved + halt.delay)
                    if not running or any(job.exception() for job in done) or until() or self._stopped():
                        break
            finally:
                halt.set()
                # CP-SAT misses a stop that comes before its search has begun.
                while wait(futures, _POLL).not_done:
                    halt.set()
        for future in futures:
            future.result()


def cores() -> int:
    """How many processor cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _lower_priority() -> None:
    """For a thread that fills a core. Only Linux can say so for a single thread."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.nice(10)
