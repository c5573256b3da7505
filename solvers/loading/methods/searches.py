"""Drives the compiled searches: the paper's branch and bound and its beam, and annealing."""

import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.core.running.compiled import Ints, ints, zeros
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.core.stop import TimeLimit
from solvers.loading.generate import GeneratorSettings, generate
from solvers.loading.methods import tree_kernel
from solvers.loading.methods.anneal_kernel import SPACING, Annealer, Stage, anneal
from solvers.loading.methods.incumbent import LoadingIncumbent
from solvers.loading.methods.order_kernel import Terminal, buffer_size, view_state
from solvers.loading.methods.tail import first_plans
from solvers.loading.methods.tree_kernel import Children, Evaluator, Tree
from solvers.loading.problem import Problem

_FIRST_TOLERANCE, _TOLERANCE_STEP = 0.25, 0.01
_STAGES = 12  # temperatures in a cooling
_AFRESH = 0.7  # the share of coolings that begin from the longest tail
_WHOLE_UP_TO = 300  # jobs; a longer order is annealed in a moving window
_FIRST_STEPS, _MOST_STEPS = 2, 250  # for each job in a stage


class _Cooling(NamedTuple):
    lateness_weight: float  # of each crane
    hottest: float  # in average quay crane times
    coldest: float


# The makespan alone lets cranes give way to one another; a window cannot see which will end last, so there all count.
_WHOLE, _WINDOW = _Cooling(0.0, 0.03, 0.004), _Cooling(0.3, 0.03, 0.004)


def _terminal(problem: Problem) -> tuple[Terminal, Ints]:
    """With the buffer of the state before any job."""
    first_jobs = [job for job in problem.jobs if problem.is_first(job)]
    tail, way, drive = ints(problem.tail), ints(problem.from_point), ints(problem.drive_time)
    back_in_service = zeros(len(tail))
    back_in_service[list(problem.loaded)] = [problem.ready[waiting.agv] for waiting in problem.loaded.values()]
    terminal = Terminal(
        asc=ints(problem.asc),
        crane=ints(problem.crane),
        from_point=way,
        asc_time=ints(problem.asc_time),
        drive_time=drive,
        qc_time=ints(problem.qc_time),
        to_point=ints(problem.to_point),
        fetch_from=ints(problem.fetch_from),
        back_in_service=back_in_service,
        tail=tail,
        first_jobs=ints([*first_jobs, len(tail)]),
        by_tail=ints(problem.by_tail),
        by_asc_tail=np.argsort(-tail - drive),
        by_agv_tail=np.argsort(-tail - drive - way),
        shortest_loop=int((way + drive + problem.to_point).min()),
        agvs=len(problem.ready),
        ascs=problem.ascs,
    )
    buffer = zeros(buffer_size(terminal))
    state = view_state(terminal, buffer)
    state.heap_size[0], state.waiting_count[0] = len(problem.free), len(problem.loaded)
    state.heap[: len(problem.free)] = [ready for ready, _ in problem.free]
    for slot, (job, waiting) in enumerate(problem.loaded.items()):
        state.waiting[slot] = job, waiting.arrival
    state.cranes[:] = [(job, problem.lift_from[job]) for job in first_jobs]
    return terminal, buffer


def _assigned(problem: Problem) -> Ints:
    assigned = zeros(len(problem.jobs))
    assigned[list(problem.loaded)] = 1
    return assigned


def _evaluator(best: LoadingIncumbent, state: Ints, halt: Halt) -> Evaluator:
    return Evaluator(np.zeros_like(state), ints([best.value]), ints(best.order), halt.flag)


def _offer_best(best: LoadingIncumbent, evaluator: Evaluator) -> None:
    if evaluator.best[0] < best.value:
        best.offer(evaluator.best_order.tolist(), int(evaluator.best[0]))


def branch_and_bound(best: LoadingIncumbent, node_limit: int, halt: Halt) -> None:
    """Section 5.2: each run that ends proves a bound, and the next has a smaller tolerance."""
    terminal, start = _terminal(best.problem)
    evaluator = _evaluator(best, start, halt)
    count = len(best.order)
    nodes_left = ints([node_limit or -1])
    tolerance = _FIRST_TOLERANCE
    while not best.proven:
        states = zeros(count + 2, len(start))  # rows cost memory only once used
        states[0] = start
        assigned = _assigned(best.problem)
        tree = Tree(states, zeros(count), assigned, zeros(count + 1), zeros(1), nodes_left, ints([best.value]))
        while (outcome := tree_kernel.branch(terminal, tree, evaluator, tolerance)) == tree_kernel.IMPROVED:
            _offer_best(best, evaluator)
        if outcome == tree_kernel.PAUSED:
            return
        proved = min(best.value, int(tree.least_fathomed[0]))
        best.raise_bound(proved)
        tolerance = (best.value - proved) / best.value - _TOLERANCE_STEP
        tolerance = tolerance if tolerance >= _TOLERANCE_STEP else 0.0


def beam(best: LoadingIncumbent, beam_width: int, filter_width: int, halt: Halt) -> None:
    """Section 6: a level's nodes are pooled, and kept by their bound and then by their heuristic makespan."""
    terminal, start = _terminal(best.problem)
    evaluator = _evaluator(best, start, halt)
    count = len(best.order)
    states, orders, assigned = start[None], zeros(1, count), _assigned(best.problem)[None]
    for level in range(count):
        room = len(states) * filter_width
        children = Children(zeros(room), zeros(room), zeros(room), np.empty((room, len(start)), np.int64))
        parents: list[int] = []
        for node, state in enumerate(states):
            if halt:
                return
            order = orders[node, : level + 1]
            total = tree_kernel.rate_children(
                terminal, state, order, assigned[node], evaluator, children, len(parents), filter_width
            )
            parents += [node] * (total - len(parents))
        _offer_best(best, evaluator)
        if not parents or best.proven:
            return
        chosen = np.lexsort((children.makespan[:total], children.bound[:total]))[:beam_width]
        chosen_parents, chosen_jobs = ints(parents)[chosen], children.job[chosen]
        states, orders, assigned = children.states[chosen], orders[chosen_parents], assigned[chosen_parents]
        orders[:, level] = chosen_jobs
        assigned[np.arange(len(chosen)), chosen_jobs] = 1


class Annealing:
    """Coolings of growing length. Each goes on where it was halted."""

    def __init__(self, best: LoadingIncumbent, seed: int) -> None:
        self._best = best
        self._random = random.Random(seed)
        self._terminal, start = _terminal(best.problem)
        saved, trial = (zeros(len(best.order) // SPACING + 1, len(start)) for _ in range(2))
        saved[0] = start
        self._annealer = Annealer(ints(best.order), saved, trial, start, ints([self._random.getrandbits(62)]), zeros(1))
        self._stages = self._all_stages()
        self._stage: Stage | None = None

    def run(self, halt: Halt) -> None:
        """Anneal until halted or proven, and offer each gain."""
        best, annealer = self._best, self._annealer._replace(halt=halt.flag)
        while not halt and not best.proven:
            self._stage = self._stage or next(self._stages)
            value = anneal(self._terminal, annealer, self._stage._replace(target=best.value - 1))
            if value >= 0:
                best.offer(annealer.order.tolist(), value)
            elif not halt:
                self._stage = None

    def _all_stages(self) -> Iterator[Stage]:
        best, count = self._best, len(self._best.order)
        steps = _FIRST_STEPS
        typical = max(1.0, float(self._terminal.qc_time.mean()))
        lateness_weight, hottest, coldest = _WINDOW if count > _WHOLE_UP_TO else _WHOLE
        while True:
            # A cooling seldom leaves the valley of the best order, so most begin afresh.
            afresh = count <= _WHOLE_UP_TO and self._random.random() < _AFRESH
            self._annealer.order[:] = best.problem.by_tail if afresh else best.order
            hot = hottest * self._random.uniform(0.5, 1)
            for first, last, horizon in self._windows(count):
                for temperature in np.geomspace(typical * hot, typical * coldest, _STAGES).tolist():
                    stage_steps = steps * (last - first)
                    yield Stage(first, last, horizon, best.bound, lateness_weight, 0, temperature, stage_steps)
            steps = min(3 * steps, _MOST_STEPS)

    def _windows(self, count: int) -> Iterator[tuple[int, int, int]]:
        stride = -(-max(32, len(self._best.problem.ready)) // SPACING) * SPACING
        first = 0
        while count > _WHOLE_UP_TO and first + 3 * stride < count:
            yield first, first + 2 * stride, first + 3 * stride
            first += stride
        yield first, count, count


def warm_up() -> None:
    """Compile the kernels, or read them from the cache, by using each once."""
    best = first_plans(generate(GeneratorSettings(jobs=2), seed=0), Run(TimeLimit(0)))
    best.proven_bound = 0
    annealing = Annealing(best, seed=0)
    anneal(annealing._terminal, annealing._annealer, next(annealing._stages))
    beam(best, 1, 1, Halt())
    branch_and_bound(best, 1, Halt())
