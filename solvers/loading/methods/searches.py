"""Drives the compiled searches: the paper's branch and bound and its beam, and annealing."""

import random
from collections.abc import Iterator

import numpy as np

from solvers.core.running.compiled import Ints, ints, zeros
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.core.stop import TimeLimit
from solvers.loading.generate import GeneratorSettings, generate
from solvers.loading.methods import tree_kernel
from solvers.loading.methods.anneal_kernel import SPACING, Annealer, Stage, anneal
from solvers.loading.methods.order_kernel import FREE, HEAP, WAITING, Terminal
from solvers.loading.methods.tail import Incumbent
from solvers.loading.methods.tree_kernel import Judge, Tree
from solvers.loading.problem import Problem

_FIRST_TOLERANCE, _TOLERANCE_STEP = 0.25, 0.01
_STAGES, _AFRESH = 12, 0.7
# The weight of each crane's lateness, and the first and last temperature in average quay crane times. The makespan
# alone lets cranes give way to one another; a window cannot see which will end last, so there all of them count.
_WHOLE, _WINDOW = (0.0, 0.03, 0.004), (0.3, 0.03, 0.004)
_WHOLE_UP_TO = 300  # jobs; a longer order is annealed in a moving window
_STEPS_PER_JOB = 2, 250  # in a stage of the first cooling, and at most


def _terminal(problem: Problem) -> tuple[Terminal, Ints]:
    """With the state before any job."""
    agvs, first = len(problem.ready), [job for job in problem.jobs if problem.is_first(job)]
    tail, way, drive = ints(problem.tail), ints(problem.from_point), ints(problem.drive_time)
    next_job = HEAP + 3 * agvs + problem.ascs
    back = zeros(len(tail))
    back[list(problem.loaded)] = [problem.ready[waiting.agv] for waiting in problem.loaded.values()]
    terminal = Terminal(
        asc=ints(problem.asc),
        crane=ints(problem.crane),
        from_point=way,
        asc_time=ints(problem.asc_time),
        drive_time=drive,
        qc_time=ints(problem.qc_time),
        to_point=ints(problem.to_point),
        fetch_from=ints(problem.fetch_from),
        back=back,
        tail=tail,
        first=ints([*first, len(tail)]),
        by_tail=ints(problem.by_tail),
        by_asc_tail=np.argsort(-tail - drive),
        by_agv_tail=np.argsort(-tail - drive - way),
        shortest_loop=int((way + drive + problem.to_point).min()),
        queue=HEAP + agvs,
        asc_free=HEAP + 3 * agvs,
        next_job=next_job,
        crane_free=next_job + len(first),
    )
    state = zeros(next_job + 2 * len(first))
    state[FREE], state[WAITING] = len(problem.free), len(problem.loaded)
    state[HEAP : HEAP + len(problem.free)] = [ready for ready, _ in problem.free]
    queue = [number for job, waiting in problem.loaded.items() for number in (job, waiting.arrival)]
    state[terminal.queue : terminal.queue + len(queue)], state[next_job : next_job + len(first)] = queue, first
    state[terminal.crane_free :] = [problem.lift_from[job] for job in first]
    return terminal, state


def _assigned(problem: Problem) -> Ints:
    assigned = zeros(len(problem.jobs))
    assigned[list(problem.loaded)] = 1
    return assigned


def _judge(best: Incumbent, state: Ints, halt: Halt) -> Judge:
    return Judge(np.zeros_like(state), ints([best.value]), ints(best.order), halt.flag)


def _pass_on(best: Incumbent, judge: Judge) -> None:
    if judge.best[0] < best.value:
        best.offer(judge.best_order.tolist(), int(judge.best[0]))


def branch_and_bound(best: Incumbent, node_limit: int, halt: Halt) -> None:
    """Section 5.2: each run that ends proves a bound, and the next has a smaller tolerance."""
    terminal, start = _terminal(best.problem)
    judge, count, nodes_left, tolerance = (
        _judge(best, start, halt),
        len(best.order),
        ints([node_limit or -1]),
        _FIRST_TOLERANCE,
    )
    while not best.proven:
        states, assigned = zeros(count + 2, len(start)), _assigned(best.problem)  # rows cost memory only once used
        states[0] = start
        tree = Tree(states, zeros(count), assigned, zeros(count + 1), zeros(1), nodes_left, ints([best.value]))
        while (outcome := tree_kernel.branch(terminal, tree, judge, tolerance)) == tree_kernel.IMPROVED:
            _pass_on(best, judge)
        if outcome == tree_kernel.PAUSED:
            return
        best.raise_bound(proved := min(best.value, int(tree.least_fathomed[0])))
        tolerance = (best.value - proved) / best.value - _TOLERANCE_STEP
        tolerance = tolerance if tolerance >= _TOLERANCE_STEP else 0.0


def beam(best: Incumbent, beam_width: int, filter_width: int, halt: Halt) -> None:
    """Section 6: a level's nodes are pooled, and kept by their bound and then by their heuristic makespan."""
    terminal, start = _terminal(best.problem)
    judge, count = _judge(best, start, halt), len(best.order)
    states, orders, assigned = start[None], zeros(1, count), _assigned(best.problem)[None]
    for level in range(count):
        pool, parents = [], []
        for node, state in enumerate(states):
            if halt:
                return
            children = zeros(filter_width, 3 + len(start))
            kept = tree_kernel.rate_children(
                terminal, state, orders[node, : level + 1], assigned[node], judge, children
            )
            pool.append(children[:kept])
            parents += [node] * kept
        _pass_on(best, judge)
        if not parents or best.proven:
            return
        children = np.concatenate(pool)
        chosen = np.lexsort((children[:, 1], children[:, 0]))[:beam_width]
        states, orders, assigned = (
            children[chosen, 3:].copy(),
            orders[ints(parents)[chosen]],
            assigned[ints(parents)[chosen]],
        )
        orders[:, level], assigned[np.arange(len(chosen)), children[chosen, 2]] = children[chosen, 2], 1


class Annealing:
    """Coolings of growing length. Each goes on where it was halted."""

    def __init__(self, best: Incumbent, seed: int) -> None:
        self._best = best
        self._random = random.Random(seed)
        self._terminal, start = _terminal(best.problem)
        saved, trial = (zeros(len(best.order) // SPACING + 1, len(start)) for _ in range(2))
        saved[0] = start
        self._state = Annealer(ints(best.order), saved, trial, start, ints([self._random.getrandbits(62)]), zeros(1))
        self._stages = self._all_stages()
        self._stage: Stage | None = None

    def run(self, halt: Halt) -> None:
        best, state = self._best, self._state._replace(halt=halt.flag)
        while not halt and not best.proven:
            self._stage = self._stage or next(self._stages)
            value = anneal(self._terminal, state, self._stage._replace(target=best.value - 1))
            if value >= 0:
                best.offer(state.order.tolist(), value)
            elif not halt:
                self._stage = None

    def _all_stages(self) -> Iterator[Stage]:
        best, count, steps = self._best, len(self._best.order), _STEPS_PER_JOB[0]
        typical = max(1.0, float(self._terminal.qc_time.mean()))
        late, hottest, cold = _WINDOW if count > _WHOLE_UP_TO else _WHOLE
        while True:
            # A cooling seldom leaves the valley of the best order, so most begin afresh.
            afresh = count <= _WHOLE_UP_TO and self._random.random() < _AFRESH
            self._state.order[:] = best.problem.by_tail if afresh else best.order
            hot = hottest * self._random.uniform(0.5, 1)
            for first, last, horizon in self._windows(count):
                for temperature in np.geomspace(typical * hot, typical * cold, _STAGES).tolist():
                    yield Stage(first, last, horizon, best.bound, late, 0, temperature, steps * (last - first))
            steps = min(3 * steps, _STEPS_PER_JOB[1])

    def _windows(self, count: int) -> Iterator[tuple[int, int, int]]:
        stride = -(-max(32, len(self._best.problem.ready)) // SPACING) * SPACING
        first = 0
        while count > _WHOLE_UP_TO and first + 3 * stride < count:
            yield first, first + 2 * stride, first + 3 * stride
            first += stride
        yield first, count, count


def warm_up() -> None:
    best = Incumbent(generate(GeneratorSettings(jobs=2), seed=0), Run(TimeLimit(0)))
    best.bound = 0
    annealing = Annealing(best, seed=0)
    anneal(annealing._terminal, annealing._state, next(annealing._stages))
    beam(best, 1, 1, Halt())
    branch_and_bound(best, 1, Halt())
