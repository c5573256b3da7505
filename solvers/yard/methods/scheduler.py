"""Chooses the free cranes' next tasks by branch and bound, within the time that a decision has."""

import math
import threading
import time
from concurrent.futures import Executor
from typing import NamedTuple

from solvers.core.running.compiled import zeros
from solvers.core.running.run import Run
from solvers.yard.methods.node_kernel import ROOT, new_tree
from solvers.yard.methods.tree_kernel import continue_search, start_search
from solvers.yard.model import YardPlan
from solvers.yard.settings import MOST_LOOKAHEAD, SearchSettings
from solvers.yard.simulation.cranes.state_kernel import VEHICLES, State, Weights, Yard
from solvers.yard.simulation.layout_kernel import NONE
from solvers.yard.simulation.round_kernel import fill_window
from solvers.yard.simulation.simulator import Simulation
from solvers.yard.simulation.table_kernel import write_tables

_NODES_A_SECOND = 150_000  # on a modest processor; a constant, so that a dynamic lookahead repeats itself
_GROWTH = 2.6  # of the tree, with each task more
_MOVES_PER_JOB = 1.4  # at least, to share out the time
_IDLE_LIMIT = 2.0  # seconds, if there is no hoisting to hide a decision behind
_PARALLEL_FROM = 6  # tasks


class Decision(NamedTuple):
    """The best leaf that a search has found."""

    cost: float  # infinite if it found none
    first_tasks: tuple[int, ...]  # for each crane a row of the tables, or NONE
    proven: bool


class Scheduler:
    """Takes the decisions of one simulation. If `widened`, on all cores and with two tasks for each free crane."""

    def __init__(
        self,
        simulation: Simulation,
        settings: SearchSettings,
        run: Run[YardPlan],
        pool: Executor,
        expected_moves: int,
        widened: bool,
    ) -> None:
        self.proven = self.solved = 0  # decisions
        self._simulation = simulation
        self._settings = settings
        self._run = run
        self._pool = pool
        self._widened = widened
        weights = Weights(settings.cycle_weight / 60, settings.service_weight / 60, settings.lateness_weight / 3600)
        self._tables = simulation.machinery.forecast_tables(MOST_LOOKAHEAD, settings.detail, weights)
        self._trees = [new_tree(settings.search_depth) for _ in range(run.pool.size if widened else 1)]
        self._job_count = max(1, simulation.jobs_left)
        self._moves_per_job = max(_MOVES_PER_JOB, expected_moves / self._job_count)
        self._fair_share = run.clock.seconds_left / (self._moves_per_job * self._job_count)
        self._began = run.clock.seconds
        self._branching_seconds = 0.0  # what shorter decisions could have saved
        simulation.scenario.policy["decides_on_arrival"] = settings.detail < VEHICLES

    def decide(self) -> bool:
        """Chooses tasks of the trial for the free cranes. False if the time ran out before any complete plan."""
        began = time.perf_counter()
        scenario, state = self._simulation.scenario, self._simulation.machinery.state
        limit = self._settings.decision_limit or self._hoisting_time()
        window = zeros(self._settings.lookahead or self._affordable_lookahead(min(limit, self._fair_share)))
        task_count = fill_window(scenario, window, self._widened)
        if not task_count:
            return True
        crane_count = len(scenario.cranes)
        rows = crane_count + task_count
        yard = self._tables._replace(grips=self._tables.grips[: 2 * rows], tasks=self._tables.tasks[:rows])
        write_tables(scenario, window, yard, state)
        decision = self.solve(yard, state, began + min(0.95 * limit, self._time_at_hand()))
        self.solved += 1
        if decision.proven:
            self.proven += 1
        scenario.cranes["chosen"] = [NONE if row == NONE else window[row - crane_count] for row in decision.first_tasks]
        return decision.cost < math.inf

    def solve(self, yard: Yard, root: State, deadline: float, pruned: bool = True) -> Decision:
        """Searches from a copy of `root`. Threads share nothing, so their pace does not matter."""
        parallel = len(yard.tasks) - yard.crane_count >= _PARALLEL_FROM and time.perf_counter() < deadline
        thread_count = len(self._trees) if parallel else 1
        branching_began: list[float] = []
        stopped = threading.Event()

        def explore(thread: int) -> Decision:
            tree = self._trees[thread]._replace(
                start=float(root["now"]), thread=thread, thread_count=thread_count, pruned=pruned
            )
            tree.nodes["state"][ROOT] = root
            start_search(yard, tree)
            branching_began.append(time.perf_counter())
            proven = False
            while not proven and not stopped.is_set():
                seconds_left = deadline - time.perf_counter()
                if seconds_left <= 0:
                    break
                proven = continue_search(yard, tree, int(min(seconds_left, 0.02) * _NODES_A_SECOND) + 20)
                if not proven and thread == 0 and self._run.stopped():
                    stopped.set()
            first_tasks = tree.progress["best_first_tasks"][0, : yard.crane_count].tolist()
            return Decision(float(tree.progress["best_cost"][0]), tuple(first_tasks), proven)

        futures = [self._pool.submit(explore, thread) for thread in range(1, thread_count)]
        found = [explore(0), *(future.result() for future in futures)]
        self._branching_seconds += time.perf_counter() - branching_began[0]
        best = min(found, key=lambda decision: decision.cost)
        return best._replace(proven=all(decision.proven for decision in found))

    def _hoisting_time(self) -> float:
        """Seconds until the first free crane has hoisted its spreader."""
        machinery = self._simulation.machinery
        free = self._simulation.scenario.cranes["task"] == NONE
        rising = float(machinery.cranes["hoisted_at"][free].min()) - machinery.now
        return rising if rising > 0 else _IDLE_LIMIT

    def _affordable_lookahead(self, seconds: float) -> int:
        nodes = max(1.0, seconds * _NODES_A_SECOND * len(self._trees))
        return min(max(int(math.log(nodes, _GROWTH)), 3), 10)

    def _time_at_hand(self) -> float:
        """Several times an even share of what the rest of the run leaves, since most decisions need less."""
        clock = self._run.clock
        jobs_left = max(1, self._simulation.jobs_left)
        overhead_so_far = clock.seconds - self._began - self._branching_seconds
        overhead_to_come = 1.15 * overhead_so_far / max(self._job_count - jobs_left, 20) * jobs_left
        spare = clock.seconds_left - overhead_to_come
        return min(spare / 2, 4 * spare / (self._moves_per_job * jobs_left))
