"""Drives the annealing over shares: many short coolings, each checked by the real timetable."""

import math
import random

import numpy as np

from solvers.core.running.compiled import Ints, ints
from solvers.quay.methods.balance import equal_shares, smallest_start
from solvers.quay.methods.incumbent import flipped
from solvers.quay.methods.sweep_order import upward_order
from solvers.quay.methods.tidy.choice import TidyChoice
from solvers.quay.methods.tidy.layout import Layout
from solvers.quay.methods.tidy.share_kernel import Aim, Shares, cool
from solvers.quay.problem import Problem

# No one schedule suits every ship, so each cooling draws its own from these ranges.
_LATENESS = 0.02, 0.5  # that costs a visit, in the work of an average bay
_TEMPERATURE = 0.15, 0.8  # visits


class ShareSearch:
    """One direction's search."""

    def __init__(self, view: Problem, choice: TidyChoice, seed: int) -> None:
        self._view, self._choice = view, choice
        self._layout = Layout(view, choice)
        self._routes = self._layout.new_routes()
        self._random = random.Random(seed)
        self._record = np.full(3, math.inf)
        self._best: Ints | None = None
        self._limits = choice.latest, choice.shortest.moved  # under which the record was set
        self._margin = 0.0  # ticks by which the kernel's times were too hopeful last time
        self._coolings = 0

    def cool(self, steps: int) -> None:
        """One cooling. What it finds is offered to the choice."""
        choice, bays = self._choice, self._layout.bays
        if self._limits != (choice.latest, choice.shortest.moved):
            self._limits = choice.latest, choice.shortest.moved
            self._record[:] = math.inf
        start = self._start()
        cranes = len(self._view.start)
        seed = ints([self._random.getrandbits(62)])
        state = Shares(start, start.copy(), start.copy(), self._record.copy(), np.zeros(cranes), np.zeros(cranes), seed)
        aim = Aim(
            latest=choice.latest - self._margin,
            allowance=choice.allowance,
            short_visit=float(choice.weights.short_visit),
            loose_cover=float(choice.weights.loose_cover),
            most_moved=choice.shortest.moved,
            lateness=self._draw(_LATENESS) * float(bays.time[:, -1].min()) / len(bays.position),
            temperature=self._draw(_TEMPERATURE),
            steps=steps,
        )
        if not self._coolings:  # it stays close to the plan that there is, and may be the only one
            aim = aim._replace(lateness=aim.lateness / 10, temperature=_TEMPERATURE[0])
        cool(bays, self._routes, state, aim)
        self._coolings += 1
        self._margin = 0.0
        if state.record.tolist() < self._record.tolist():
            self._offer(state)

    def _offer(self, state: Shares) -> None:
        choice = self._choice
        order = upward_order(self._view, self._layout.pieces_of(state.best))
        if order is None:
            return
        late = choice.offer(self._view, order)
        if late:
            self._margin = min(choice.allowance, late + choice.latest - float(state.record[1]))
        else:
            self._record, self._best = state.record, state.best

    def _start(self) -> Ints:
        view, choice = self._view, self._choice
        turn = self._coolings % 4
        if turn == 1:
            pieces = flipped(view, choice.old_pieces) or equal_shares(view)
        elif turn == 2 and self._best is not None:
            return self._best.copy()
        else:
            pieces = flipped(view, (choice.shortest if turn == 3 else choice.chosen).order)
        return self._layout.shares_of(pieces)

    def _draw(self, between: tuple[float, float]) -> float:
        return math.exp(self._random.uniform(*map(math.log, between)))


def warm_up() -> None:
    """Compile the kernel, or read it from the cache."""
    best = smallest_start()
    ShareSearch(best.problem, TidyChoice(best.problem.instance, best, 0, replan=False), seed=0).cool(steps=1)
