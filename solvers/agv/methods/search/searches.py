"""Drives the compiled searches: the rules, the paper's filtered tree, and the beams of `auto`."""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

import numpy as np

from solvers.agv.feasible import OrderSearch
from solvers.agv.generate import GeneratorSettings, generate
from solvers.agv.methods.incumbent import AgvIncumbent
from solvers.agv.methods.search import beam_kernel
from solvers.agv.methods.search.beam_kernel import BRANCH, BeamWeights, Children, Level
from solvers.agv.methods.search.dead_ends import find_order
from solvers.agv.methods.search.dispatch_kernel import BY_LIST, CHOICE, FIRST_COME, NEAREST, SOONEST_END
from solvers.agv.methods.search.dispatcher import CLAIMS_PER_JOB, Dispatcher
from solvers.agv.methods.search.interleaving import Interleaving
from solvers.agv.methods.search.traffic_kernel import Records
from solvers.agv.problem import Problem, in_ticks, tick_of
from solvers.agv.routes import TURN_STYLES, Choice
from solvers.core.running.compiled import Floats, Ints, ints, zeros
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.core.stop import TimeLimit

_RULES = {"fcfs": FIRST_COME, "settf": NEAREST, "greedy": SOONEST_END}
_NODES_PER_SCHEME = 25
# What one thread may hold.
_MOST_CLAIMS, _MOST_CELLS, _MOST_STEPS, _MOST_CHILDREN = 2**21 - 1, 4_000_000, 3_000_000, 500_000


def dispatcher_for(best: AgvIncumbent) -> Dispatcher:
    """A dispatcher for one more thread, which shares the problem's arrays with the others."""
    dispatcher = Dispatcher(best.problem, best.terminal)
    best.terminal = best.terminal or dispatcher.terminal
    return dispatcher


def apply_rule(best: AgvIncumbent, name: str, past_dead_ends: bool = True) -> bool:
    """Whether there is a plan afterwards."""
    dispatcher = dispatcher_for(best)
    routed = name != "greedy"
    way_out = partial(find_order, best.problem, best.order_search, best.stopped) if past_dead_ends else None
    found = dispatcher.apply(_RULES[name], way_out, best.stopped, routed)
    if found:
        choices, value = found
        if routed:
            best.offer(value, dispatcher.routes(), choices)
        else:
            best.try_choices(dispatcher, choices.copy(), best.stopped, BY_LIST)
            if best.solution is None:  # bringing jobs forward has led into a dead end
                best.try_choices(dispatcher, choices, best.stopped)
    return best.solution is not None


def first_come_order(
    problem: Problem, stopped: Callable[[], bool], turns: int | None, search: OrderSearch | None = None
) -> list[tuple[int, int]] | None:
    """Rows of job and AGV. At a dead end, the search for an order gets so many turns."""
    way_out = partial(find_order, problem, search or OrderSearch(problem), stopped, turns=turns)
    found = Dispatcher(problem).apply(FIRST_COME, way_out, stopped)
    return found[0][["job", "agv"]].tolist() if found else None


def first_come_beginning(problem: Problem, stopped: Callable[[], bool]) -> list[tuple[int, int]]:
    """Rows of job and AGV, up to the dead end."""
    dispatcher = Dispatcher(problem)
    choices = dispatcher.open_choices()
    done = dispatcher.carry_out(dispatcher.start(), FIRST_COME, choices, stopped) or 0
    return choices[:done][["job", "agv"]].tolist()


def follow(best: AgvIncumbent, choices: Sequence[Choice]) -> None:
    """Gaps in the choices are filled by first come, first served."""
    best.try_choices(dispatcher_for(best), Dispatcher.pack(choices), best.stopped)


class _Tree:
    """The nodes of the last level, and enough of the others to trace each back."""

    def __init__(self, dispatcher: Dispatcher, states: Ints, room: int, routed: bool) -> None:
        self.states = states
        self.steps: list[Records] = []  # the branches that were kept at each level
        self._dispatcher, self._routed = dispatcher, routed
        room = min(room, _MOST_CHILDREN)
        self.children = Children(np.zeros(room, BRANCH), np.zeros(room), zeros(room), zeros(room))
        self._costs = zeros(dispatcher.terminal.agvs)

    def level(self, seed: Ints, ceiling: int) -> Level:
        """What a kernel needs to fill in `children`."""
        scratch = np.empty_like(self.states[0])
        return Level(self.states, self.children, scratch, self._costs, seed, ceiling, len(self.steps) + 1)

    def distinct(self, count: int) -> Ints:
        """The indices of the children, best first, without repeats."""
        order = np.argsort(self.children.scores[:count], kind="stable")
        firsts = np.unique(self.children.digests[order], return_index=True)[1]
        return order[np.sort(firsts)]

    def keep(self, children: Ints) -> None:
        """Make the children with these indices the next level."""
        branches = self.children.branches.take(children)
        states = np.empty((len(branches), self.states.shape[1]), np.int64)
        beam_kernel.grow(self._dispatcher.terminal, self.states, branches, states, self._routed)
        self.states = states
        self.steps.append(branches)

    def trace(self, node: int) -> Records:
        """The choices that lead to a node of the last level."""
        choices = []
        for branches in reversed(self.steps):
            node, job, agv, style = branches[node].item()
            choices.append((job, agv, style))
        return np.array(choices[::-1], CHOICE)


def _schemes(jobs: int, fleet: int, most: int) -> Iterator[tuple[int, ...]]:
    """How many jobs each AGV gets, falling (acceleration 1), from the most even share on."""
    if fleet == 1:
        if jobs <= most:
            yield (jobs,)
        return
    for first in range(-(-jobs // fleet), min(most, jobs) + 1):
        yield from ((first, *rest) for rest in _schemes(jobs - first, fleet - 1, first))


def branch_and_bound(best: AgvIncumbent, width: int, halt: Halt) -> None:
    """The paper's filtered tree, without conflicts. Its leaves are then routed, best first."""
    problem = best.problem
    dispatcher = dispatcher_for(best)
    start = dispatcher.start(routed=False)
    fleet = len(problem.vehicles)
    width = max(1, min(width, _MOST_CELLS // len(start), 4 * _MOST_STEPS // max(1, dispatcher.levels)))
    most = best.value // max(1, min(problem.work))
    schemes = ints(list(islice(_schemes(dispatcher.levels, fleet, most), max(1, width // _NODES_PER_SCHEME))))
    states = np.tile(start, (len(schemes), 1))
    by_ready = np.argsort([vehicle.ready for vehicle in problem.vehicles], kind="stable")
    for number, scheme in enumerate(schemes):
        state = dispatcher.state(states[number])
        state.totals["scheme"] = number
        state.agvs["quota"][by_ready] = scheme
    unevenness = 1 + schemes[:, 0] - schemes[0, 0]
    tree = _Tree(dispatcher, states, width * fleet * len(problem.first_jobs), routed=False)
    for _ in range(dispatcher.levels):
        count = beam_kernel.rate_by_scheme(dispatcher.terminal, tree.level(zeros(1), best.value), halt.flag)
        if not count:
            return
        children = tree.distinct(count)
        child_schemes = tree.children.schemes[children]
        ranking = np.argsort(_places(child_schemes) * unevenness[child_schemes], kind="stable")
        tree.keep(children[ranking[:width]])
    finishes = ints([dispatcher.state(leaf).totals["finish"][0] for leaf in tree.states])
    for node in np.argsort(finishes).tolist():
        if halt or finishes[node] >= best.value:
            break
        best.try_choices(dispatcher, tree.trace(node), halt.__bool__)


def _places(groups: Ints) -> Floats:
    """Each entry's place within its group, from 1. Scaled by a scheme's unevenness, it is acceleration 4."""
    order, places = np.argsort(groups, kind="stable"), np.zeros(len(groups))
    places[order] = 1 + np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return places


class Beams:
    """Beam searches of growing width and random weights. Each goes on where it was halted."""

    def __init__(self, best: AgvIncumbent, seed: int, widest: int) -> None:
        self._best = best
        self._random = random.Random(seed)
        self._widest = widest or 20_000
        self._halt = Halt()
        self._levels = self._all_levels()

    def run(self, halt: Halt) -> None:
        """Search level by level until halted or proven."""
        self._halt = halt
        while not halt and not self._best.proven:
            next(self._levels)

    def _halted(self) -> bool:
        return bool(self._halt)

    def _all_levels(self) -> Iterator[None]:
        best, draw = self._best, self._random
        dispatcher = dispatcher_for(best)
        width = 2.0
        remembered = min(dispatcher.levels, 3 * len(best.problem.vehicles) + 10)  # levels whose claims may still matter
        widest = min(
            self._widest, _MOST_CELLS // len(dispatcher.start()), _MOST_CLAIMS // CLAIMS_PER_JOB // (remembered or 1)
        )
        while True:
            # Going on from a part of the best plan mends its end, and passes dead ends that a fresh start meets.
            kept = draw.randrange(dispatcher.levels) if dispatcher.levels and draw.random() < 0.5 else 0
            levels_left = dispatcher.levels - kept or 1
            pass_width = max(1, min(int(width * dispatcher.levels / levels_left), widest, _MOST_STEPS // levels_left))
            dispatcher.make_room(pass_width * remembered * CLAIMS_PER_JOB)
            beginning = dispatcher.pack([]) if best.choices is None else best.choices[:kept].copy()
            yield from self._search(dispatcher, beginning, pass_width)
            width = min(width * 1.25, widest)

    def _random_weights(self) -> BeamWeights:
        problem, draw = self._best.problem, self._random
        typical = sum(problem.work) / len(problem.work)
        fleet = len(problem.vehicles)
        spare = fleet * (self._best.value - min(agv.ready for agv in problem.vehicles)) / max(1, sum(problem.work))

        def between(low: float, high: float) -> float:
            return math.exp(draw.uniform(math.log(low), math.log(high)))

        return BeamWeights(
            softness=max(1.0, typical * between(0.05, 1)),
            stretch=1 + (min(spare, 1.6) - 1) * draw.uniform(0.2, 0.9),
            fleet=between(0.05, 2),
            cranes=between(0.02, 1),
            vehicles=draw.choice((2, 3, 4)),
            styles=draw.choice((0, 1, 2)),
            style=draw.choice(TURN_STYLES),
        )

    def _search(self, dispatcher: Dispatcher, kept: Records, width: int) -> Iterator[None]:
        best = self._best
        weights = self._random_weights()
        seed = ints([self._random.getrandbits(62)])
        start = dispatcher.start()
        if dispatcher.carry_out(start, FIRST_COME, kept, self._halted) is None:
            yield
            return
        room = width * len(best.problem.first_jobs) * weights.vehicles * (1 + weights.styles)
        tree = _Tree(dispatcher, start[None], room, routed=True)
        yield
        while len(kept) + len(tree.steps) < dispatcher.levels:
            level = tree.level(seed, best.value)
            count = beam_kernel.rate_routed(dispatcher.terminal, level, weights, self._halt.flag)
            if count:
                tree.keep(tree.distinct(count)[:width])
            elif not self._halt:
                return
            yield
        best.try_choices(dispatcher, np.concatenate([kept, tree.trace(0)]), self._halted)
        yield


def warm_up() -> None:
    """Compile the kernels, or read them from the cache, by using each once."""
    instance = generate(GeneratorSettings(jobs=6, agvs=2), seed=0)
    best = AgvIncumbent(in_ticks(instance, tick_of(instance)), Run(TimeLimit(0)), tick=1)
    apply_rule(best, "fcfs")
    Interleaving(best.problem, (), with_yard_orders=False).attempt(bool)
    best.finish *= 2  # so that the searches find children
    list(Beams(best, 0, 1)._search(Dispatcher(best.problem), Dispatcher.pack([]), 1))
    branch_and_bound(best, 1, Halt())
