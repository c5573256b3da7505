"""Chooses the free cranes' next tasks by branch and bound, within the time that a decision has."""

import math
import threading
import time
from concurrent.futures import Executor

import numpy as np

from solvers.core.running.compiled import Floats, ints, zeros
from solvers.core.running.run import Run
from solvers.yard.methods import tree_kernel
from solvers.yard.methods.tree_kernel import Tree
from solvers.yard.model import YardPlan
from solvers.yard.settings import MOST_LOOKAHEAD, SearchSettings
from solvers.yard.simulation import round_kernel
from solvers.yard.simulation.cranes.axis_kernel import COST, CRANES, DUE, FIRST, MOBILE, PER_CRANE, VEHICLES, Yard
from solvers.yard.simulation.jobs.record_kernel import NONE
from solvers.yard.simulation.simulator import Simulation
from solvers.yard.simulation.table_kernel import write_tables

_NODES = 40_000  # that a thread may hold
_NODES_A_SECOND = 150_000  # on a modest processor; a constant, so that a dynamic lookahead repeats itself
_GROWTH = 2.6  # of the tree, with each task more
_MOVES_PER_JOB = 1.4  # at least, to share out the time
_IDLE_LIMIT = 2.0  # seconds, if there is no hoisting to hide a decision behind
_PARALLEL_FROM = 6  # tasks


class Search:
    """`moves` is how many the run is expected to have."""

    def __init__(
        self,
        simulation: Simulation,
        settings: SearchSettings,
        run: Run[YardPlan],
        pool: Executor,
        moves: int,
        widened: bool,
    ) -> None:
        self.proven = self.solved = 0
        self._simulation, self._settings, self._run, self._pool = simulation, settings, run, pool
        self._widened, threads = widened, run.pool.size if widened else 1
        weights = settings.cycle_weight / 60, settings.service_weight / 60, settings.lateness_weight / 3600
        self._tables = simulation.machinery.tables(MOST_LOOKAHEAD, settings.detail, weights)
        self._memory = [
            np.empty(_NODES * (CRANES + 4 * PER_CRANE + 2 * (4 + MOST_LOOKAHEAD) + 2)) for _ in range(threads)
        ]
        self._heaps = [(np.empty(_NODES), zeros(_NODES), zeros(_NODES)) for _ in range(threads)]
        self._jobs = max(1, simulation.jobs_left)
        self._moves_per_job = max(_MOVES_PER_JOB, moves / self._jobs)
        self._fair_share = run.clock.seconds_left / (self._moves_per_job * self._jobs)
        self._began, self._branching = (
            run.clock.seconds,
            0.0,
        )  # the latter is the time that a shorter decision could save
        simulation.scenario.policy["heeds_arrivals"] = settings.detail < VEHICLES

    def __call__(self) -> bool:
        """False if the time ran out before any complete plan."""
        began, scenario, state = time.perf_counter(), self._simulation.scenario, self._simulation.machinery.state
        limit, cranes = self._settings.decision_limit or self._hoisting(), len(scenario.cranes)
        window = zeros(self._settings.lookahead or self._affordable(min(limit, self._fair_share)))
        rows = cranes + round_kernel.fill_window(scenario, window, self._widened)
        if rows == cranes:
            return True
        yard = self._tables._replace(grips=self._tables.grips[: 2 * rows], tasks=self._tables.tasks[:rows])
        root = np.zeros(CRANES + PER_CRANE * cranes + 2 * rows + 2)
        root[: len(state)] = state
        write_tables(scenario, window, yard, root)
        best, proven = self.solve(yard, root, began + min(0.95 * limit, self._time_at_hand()))
        self.proven, self.solved = self.proven + proven, self.solved + 1
        firsts = best[CRANES + FIRST : CRANES + PER_CRANE * cranes : PER_CRANE].tolist()
        scenario.cranes["chosen"] = [window[int(row) - cranes] if row else NONE for row in firsts]
        return bool(best[COST] < math.inf)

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
                np.zeros(len(root)),
                np.empty((count, count)),
                np.empty((4, count)),
                yard.cranes + ints(yard.tasks[yard.cranes :, DUE].argsort()),
                float(root[0]),
                float(self._settings.search_depth),
                share,
                shares,
                pruned,
            )
            tree_kernel.plant(yard, tree, root)
            planted.append(time.perf_counter())
            while (left := deadline - time.perf_counter()) > 0 and not stopped.is_set():
                if tree_kernel.search(yard, tree, int(min(left, 0.02) * _NODES_A_SECOND) + 20):
                    return tree.best, True
                if share == 0 and self._run.stopped():
                    stopped.set()
            return tree.best, False

        planted, stopped = list[float](), threading.Event()
        others = [self._pool.submit(explore, share) for share in range(1, shares)]
        found = [explore(0), *(other.result() for other in others)]
        self._branching += time.perf_counter() - planted[0]
        return min((best for best, _ in found), key=lambda best: best[COST]), all(proven for _, proven in found)

    def _hoisting(self) -> float:
        """Seconds until the first free crane has hoisted its spreader."""
        machinery, free = self._simulation.machinery, self._simulation.scenario.cranes["task"] == NONE
        rising = float(machinery.fields[free, MOBILE].min()) - machinery.now
        return rising if rising > 0 else _IDLE_LIMIT

    def _affordable(self, seconds: float) -> int:
        nodes = max(1.0, seconds * _NODES_A_SECOND * len(self._memory))
        return min(max(int(math.log(nodes, _GROWTH)), 3), 10)

    def _time_at_hand(self) -> float:
        """Several times an even share of what the rest of the run leaves, since most decisions need less."""
        run, left = self._run, max(1, self._simulation.jobs_left)
        besides = 1.15 * (run.clock.seconds - self._began - self._branching) / max(self._jobs - left, 20) * left
        spare = run.clock.seconds_left - besides
        return min(spare / 2, 4 * spare / (self._moves_per_job * left))
