"""Drives the compiled searches: the rules, the paper's filtered tree, and the beams of `auto`."""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from solvers.agv.feasible import OrderSearch
from solvers.agv.generate import GeneratorSettings, generate
from solvers.agv.methods.incumbent import Incumbent
from solvers.agv.methods.search import beam_kernel
from solvers.agv.methods.search.beam_kernel import CHILD, DIGEST, JOB, OF_SCHEME, PARENT, STYLE, Level, Taste
from solvers.agv.methods.search.dead_ends import find_order
from solvers.agv.methods.search.dispatch_kernel import (
    BY_LIST,
    FINISH,
    FIRST_COME,
    FLEET,
    NEAREST,
    PER_AGV,
    QUOTA,
    SCHEME,
    SOONEST_END,
)
from solvers.agv.methods.search.dispatcher import CLAIMS_PER_JOB, Dispatcher
from solvers.agv.methods.search.interleaving import Interleaving
from solvers.agv.problem import Problem, in_ticks, tick_of
from solvers.core.running.compiled import Floats, Ints, ints, zeros
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.core.stop import TimeLimit

_RULES = {"fcfs": FIRST_COME, "settf": NEAREST, "greedy": SOONEST_END}
_NODES_PER_SCHEME = 25
# What one thread may hold.
_MOST_CLAIMS, _MOST_CELLS, _MOST_STEPS, _MOST_CHILDREN = 2**21 - 1, 4_000_000, 3_000_000, 500_000


def dispatcher_for(best: Incumbent) -> Dispatcher:
    dispatcher = Dispatcher(best.problem, best.terminal)
    best.terminal = best.terminal or dispatcher.terminal
    return dispatcher


def apply_rule(best: Incumbent, name: str, past_dead_ends: bool = True) -> bool:
    """Whether there is a plan afterwards."""
    dispatcher, routed = dispatcher_for(best), name != "greedy"
    way_out = partial(find_order, best.problem, best.search, best.stopped) if past_dead_ends else None
    if found := dispatcher.apply(_RULES[name], way_out, best.stopped, routed):
        choices, value = found
        if routed:
            best.offer(value, dispatcher.routes(), choices)
        else:
            best.try_choices(dispatcher, choices.copy(), best.stopped, BY_LIST)
            if best.routes is None:  # bringing jobs forward has led into a dead end
                best.try_choices(dispatcher, choices, best.stopped)
    return best.routes is not None


def first_come_order(
    problem: Problem, stopped: Callable[[], bool], turns: int | None, search: OrderSearch | None = None
) -> list[list[int]] | None:
    """Rows of job and AGV. At a dead end, the search for an order gets so many turns."""
    way_out = partial(find_order, problem, search or OrderSearch(problem), stopped, turns=turns)
    found = Dispatcher(problem).apply(FIRST_COME, way_out, stopped)
    return found[0][:, :2].tolist() if found else None


def first_come_beginning(problem: Problem, stopped: Callable[[], bool]) -> list[list[int]]:
    """Rows of job and AGV, up to the dead end."""
    dispatcher = Dispatcher(problem)
    choices = dispatcher.open_choices()
    return choices[: dispatcher.carry_out(dispatcher.start(), FIRST_COME, choices, stopped) or 0, :2].tolist()


def follow(best: Incumbent, choices: Sequence[tuple[int, int, int]]) -> None:
    """Gaps in the choices are filled by first come, first served."""
    best.try_choices(dispatcher_for(best), ints(choices).reshape(-1, 3), best.stopped)


class _Tree:
    """The nodes of the last level, and enough of the others to trace each back."""

    def __init__(self, dispatcher: Dispatcher, states: Ints, room: int, routed: bool) -> None:
        self.states = states
        self.steps: list[np.ndarray] = []
        self._dispatcher, self._routed = dispatcher, routed
        self._children, self._scores = zeros(room := min(room, _MOST_CHILDREN), CHILD), np.zeros(room)
        self._costs = zeros(dispatcher.terminal.agvs)

    def level(self, seed: Ints, ceiling: int) -> Level:
        scratch = np.empty_like(self.states[0])
        return Level(
            self.states, self._children, self._scores, scratch, self._costs, seed, ceiling, len(self.steps) + 1
        )

    def distinct(self, count: int) -> Ints:
        """The children, best first, without repeats."""
        order = np.argsort(self._scores[:count], kind="stable")
        firsts = np.unique(self._children[order, DIGEST], return_index=True)[1]
        return self._children[order[np.sort(firsts)]]

    def keep(self, children: Ints) -> None:
        states = np.empty((len(children), self.states.shape[1]), np.int64)
        beam_kernel.grow(self._dispatcher.terminal, self.states, children, states, self._routed)
        self.states = states
        self.steps.append(children[:, : STYLE + 1].astype(np.int32))

    def trace(self, node: int) -> Ints:
        choices = zeros(len(self.steps), 3)
        for level in reversed(range(len(self.steps))):
            choices[level], node = self.steps[level][node, JOB:], self.steps[level][node, PARENT]
        return choices


def _schemes(jobs: int, fleet: int, most: int) -> Iterator[tuple[int, ...]]:
    """How many jobs each AGV gets, falling (acceleration 1), from the most even share on."""
    if fleet == 1:
        yield from [(jobs,)] * (jobs <= most)
        return
    for first in range(-(-jobs // fleet), min(most, jobs) + 1):
        yield from ((first, *rest) for rest in _schemes(jobs - first, fleet - 1, first))


def branch_and_bound(best: Incumbent, width: int, halt: Halt) -> None:
    problem, dispatcher = best.problem, dispatcher_for(best)
    start, fleet = dispatcher.start(routed=False), len(problem.vehicles)
    width = max(1, min(width, _MOST_CELLS // len(start), 4 * _MOST_STEPS // max(1, dispatcher.levels)))
    most = best.value // max(1, min(problem.work))
    schemes = ints(list(islice(_schemes(dispatcher.levels, fleet, most), max(1, width // _NODES_PER_SCHEME))))
    states = np.tile(start, (len(schemes), 1))
    by_ready = np.argsort([vehicle.ready for vehicle in problem.vehicles], kind="stable")
    states[:, SCHEME], states[:, FLEET + PER_AGV * by_ready + QUOTA] = range(len(schemes)), schemes
    uneven = 1 + schemes[:, 0] - schemes[0, 0]
    tree = _Tree(dispatcher, states, width * fleet * len(problem.firsts), routed=False)
    for _ in range(dispatcher.levels):
        if not (count := beam_kernel.rate_by_scheme(dispatcher.terminal, tree.level(zeros(1), best.value), halt.flag)):
            return
        children = tree.distinct(count)
        tree.keep(
            children[
                np.argsort(_places(children[:, OF_SCHEME]) * uneven[children[:, OF_SCHEME]], kind="stable")[:width]
            ]
        )
    for node in np.argsort(tree.states[:, FINISH]).tolist():
        if halt or tree.states[node, FINISH] >= best.value:
            break
        best.try_choices(dispatcher, tree.trace(node), halt.__bool__)


def _places(groups: Ints) -> Floats:
    """Each entry's place within its group, from 1. Scaled by a scheme's unevenness, it is acceleration 4."""
    order, places = np.argsort(groups, kind="stable"), np.zeros(len(groups))
    places[order] = 1 + np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return places


class Beams:
    """Beam searches of growing width and random taste. Each goes on where it was halted."""

    def __init__(self, best: Incumbent, seed: int, widest: int) -> None:
        self._best, self._random, self._widest = best, random.Random(seed), widest or 20_000
        self._halt = Halt()
        self._levels = self._all_levels()

    def run(self, halt: Halt) -> None:
        self._halt = halt
        while not halt and not self._best.proven:
            next(self._levels)

    def _halted(self) -> bool:
        return bool(self._halt)

    def _all_levels(self) -> Iterator[None]:
        best, draw = self._best, self._random
        dispatcher, width = dispatcher_for(best), 2.0
        remembered = min(dispatcher.levels, 3 * len(best.problem.vehicles) + 10)  # levels whose claims may still matter
        widest = min(
            self._widest, _MOST_CELLS // len(dispatcher.start()), _MOST_CLAIMS // CLAIMS_PER_JOB // (remembered or 1)
        )
        while True:
            # Going on from a part of the best plan mends its end, and passes dead ends that a fresh start meets.
            kept = draw.randrange(dispatcher.levels) if dispatcher.levels and draw.random() < 0.5 else 0
            own = max(
                1,
                min(
                    int(width * dispatcher.levels / (dispatcher.levels - kept or 1)),
                    widest,
                    _MOST_STEPS // (dispatcher.levels - kept or 1),
                ),
            )
            dispatcher.make_room(own * remembered * CLAIMS_PER_JOB)
            yield from self._search(dispatcher, best.choices[:kept].copy(), own)
            width = min(width * 1.25, widest)

    def _taste(self) -> Taste:
        problem, draw = self._best.problem, self._random
        typical, fleet = sum(problem.work) / len(problem.work), len(problem.vehicles)
        spare = fleet * (self._best.value - min(own.ready for own in problem.vehicles)) / max(1, sum(problem.work))

        def between(low: float, high: float) -> float:
            return math.exp(draw.uniform(math.log(low), math.log(high)))

        return Taste(
            softness=max(1.0, typical * between(0.05, 1)),
            stretch=1 + (min(spare, 1.6) - 1) * draw.uniform(0.2, 0.9),
            fleet=between(0.05, 2),
            cranes=between(0.02, 1),
            vehicles=draw.choice((2, 3, 4)),
            styles=draw.choice((0, 1, 2)),
            style=draw.choice((0, 1, 64, 65)),
        )

    def _search(self, dispatcher: Dispatcher, kept: Ints, width: int) -> Iterator[None]:
        best, taste, seed = self._best, self._taste(), ints([self._random.getrandbits(62)])
        start = dispatcher.start()
        if dispatcher.carry_out(start, FIRST_COME, kept, self._halted) is None:
            yield
            return
        tree = _Tree(
            dispatcher, start[None], width * len(best.problem.firsts) * taste.vehicles * (1 + taste.styles), True
        )
        yield
        while len(kept) + len(tree.steps) < dispatcher.levels:
            count = beam_kernel.rate_routed(dispatcher.terminal, tree.level(seed, best.value), taste, self._halt.flag)
            if count:
                tree.keep(tree.distinct(count)[:width])
            elif not self._halt:
                return
            yield
        best.try_choices(dispatcher, np.concatenate([kept, tree.trace(0)]), self._halted)
        yield


def warm_up() -> None:
    instance = generate(GeneratorSettings(jobs=6, agvs=2), seed=0)
    best = Incumbent(in_ticks(instance, tick_of(instance)), Run(TimeLimit(0)), 1, list)
    apply_rule(best, "fcfs")
    Interleaving(best.problem, (), with_yard_orders=False).attempt(bool)
    best.value *= 2
    list(Beams(best, 0, 1)._search(Dispatcher(best.problem), best.choices[:0], 1))
    branch_and_bound(best, 1, Halt())
