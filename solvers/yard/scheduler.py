"""Chooses the free cranes' next tasks by branch and bound, within the time that a decision has."""

import math
import threading
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from itertools import islice

import numpy as np

from solvers.core.compiled import Floats, ints, zeros
from solvers.core.run import Run
from solvers.yard import tree_kernel
from solvers.yard.axis_kernel import COST, CRANES, FIRST, PER_CRANE, Yard
from solvers.yard.machinery import Machinery
from solvers.yard.settings import MOST_LOOKAHEAD, SearchSettings
from solvers.yard.simulation import Simulation
from solvers.yard.tasks import Task
from solvers.yard.tree_kernel import Tree

_NODES = 40_000  # that a thread may hold
_NODES_A_SECOND = 150_000  # on a modest processor; a constant, so that a dynamic lookahead repeats itself
_GROWTH = 2.6  # of the tree, with each task more
_MOVES_PER_JOB, _RESERVE = 1.4, 0.0001  # to share out the time; and seconds for each job, to build and check the plan
_IDLE_LIMIT = 2.0  # seconds, if there is no hoisting to hide a decision behind
_PARALLEL_FROM = 6  # tasks


class Search:
    def __init__(
        self, simulation: Simulation, settings: SearchSettings, run: Run, pool: Executor, threads: int, widened: bool
    ) -> None:
        self.proven = self.solved = 0
        self._simulation, self._settings, self._run, self._pool, self._widened = (
            simulation,
            settings,
            run,
            pool,
            widened,
        )
        self._weights = settings.cycle_weight / 60, settings.service_weight / 60, settings.lateness_weight / 3600
        self._memory = [
            np.empty(_NODES * (CRANES + 4 * PER_CRANE + 2 * (4 + MOST_LOOKAHEAD) + 2)) for _ in range(threads)
        ]
        self._heaps = [(np.empty(_NODES), zeros(_NODES), zeros(_NODES)) for _ in range(threads)]
        self._jobs = max(1, simulation.orders.left)
        self._fair_share = run.seconds_left / (_MOVES_PER_JOB * self._jobs)
        self._searching = 0.0  # seconds so far

    def __call__(self, machinery: Machinery, tasks: Iterator[Task]) -> dict[int, Task]:
        began, settings = time.perf_counter(), self._settings
        limit = settings.decision_limit or (machinery.rising_for() if machinery.rising_for() > 0 else _IDLE_LIMIT)
        count = settings.lookahead or self._affordable(min(limit, self._fair_share))
        if self._run.stopped():  # a plan needs every job, so the rest is hurried through
            window = _enough_to_go_on(machinery, tasks)
        else:
            window = _for_every_crane(machinery, list(tasks), count) if self._widened else list(islice(tasks, count))
        if not any(task.able >> k & 1 for task in window for k, own in enumerate(machinery.tasks) if own is None):
            return {}
        yard, root = machinery.tables(window, settings.detail, self._weights)
        best, proven = self.solve(yard, root, began + min(0.95 * limit, self._time_at_hand()))
        self.proven, self.solved = self.proven + proven, self.solved + 1
        firsts = best[CRANES + FIRST : CRANES + PER_CRANE * yard.cranes : PER_CRANE].tolist()
        return {k: window[int(task) - yard.cranes] for k, task in enumerate(firsts) if task}

    def solve(self, yard: Yard, root: Floats, deadline: float, pruned: bool = True) -> tuple[Floats, bool]:
        """The best leaf, and whether that is proven. Threads share nothing, so their pace does not matter."""
        shares = (
            len(self._memory)
            if len(yard.tasks) - yard.cranes >= _PARALLEL_FROM and time.perf_counter() < deadline
            else 1
        )

        def explore(share: int) -> tuple[Floats, bool]:
            count = len(yard.tasks)
            tree = Tree(
                self._memory[share][: _NODES * len(root)].reshape(_NODES, -1),
                *self._heaps[share],
                zeros(4),
                np.zeros_like(root),
                np.empty((count, count)),
                np.empty((4, count)),
                yard.cranes + ints(yard.tasks[yard.cranes :, 0].argsort()),
                float(root[0]),
                float(self._settings.search_depth),
                share,
                shares,
                pruned,
            )
            tree_kernel.plant(yard, tree, root)
            while (left := deadline - time.perf_counter()) > 0 and not stopped.is_set():
                if tree_kernel.search(yard, tree, int(min(left, 0.02) * _NODES_A_SECOND) + 20):
                    return tree.best, True
                if share == 0 and self._run.stopped():
                    stopped.set()
            return tree.best, False

        began, stopped = time.perf_counter(), threading.Event()
        others = [self._pool.submit(explore, share) for share in range(1, shares)]
        found = [explore(0), *(other.result() for other in others)]
        self._searching += time.perf_counter() - began
        return min((best for best, _ in found), key=lambda best: best[COST]), all(proven for _, proven in found)

    def _affordable(self, seconds: float) -> int:
        nodes = max(1.0, seconds * _NODES_A_SECOND * len(self._memory))
        return min(max(int(math.log(nodes, _GROWTH)), 3), 10)

    def _time_at_hand(self) -> float:
        """Several times an even share of what the rest of the run leaves, since most decisions need less."""
        run, left = self._run, max(1, self._simulation.orders.left)
        if run.stopped():
            return 0
        besides = 1.15 * (run.seconds - self._searching) / max(self._jobs - left, 20) * left + _RESERVE * self._jobs
        spare = run.seconds_left - besides
        return min(spare / 2, 4 * spare / (_MOVES_PER_JOB * left))


def _for_every_crane(machinery: Machinery, tasks: Sequence[Task], count: int) -> list[Task]:
    """The most urgent tasks, but with something to choose from for each free crane."""
    chosen: list[Task] = []
    for k in (k for k, own in enumerate(machinery.tasks) if own is None):
        chosen += [task for task in tasks if task.able >> k & 1 and not task.needs and task not in chosen][
            : min(2, count - len(chosen))
        ]
    chosen += [task for task in tasks if task not in chosen][: count - len(chosen)]
    return [task for task in tasks if task in chosen]


def _enough_to_go_on(machinery: Machinery, tasks: Iterator[Task]) -> list[Task]:
    """The most urgent tasks: one for each crane, and more until a free crane can do one."""
    window, free = [], sum(1 << k for k, own in enumerate(machinery.tasks) if own is None)
    for task in islice(tasks, MOST_LOOKAHEAD):
        window.append(task)
        if task.able & free and len(window) >= len(machinery.tasks):
            break
    return window
