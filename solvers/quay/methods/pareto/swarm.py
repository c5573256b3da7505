"""`swarm`: multi-objective particle swarm optimisation (Coello et al. 2004), a baseline of Li and Li 2022.

A particle has a number from 0 to 1 for each task, which picks its crane. Each direction has a swarm of its own.
"""

from itertools import takewhile
from typing import Any

import numpy as np

from solvers.core.running import loader
from solvers.core.running.compiled import Floats, Ints, ints, zeros
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.quay.methods.pareto.front import Front, require_whole_one_way
from solvers.quay.methods.pareto.items import items_of, pieces_of
from solvers.quay.methods.pareto.orders import upward_orders
from solvers.quay.methods.pareto.paper_kernel import Clock, time_assignments
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import NEVER, Problem
from solvers.quay.settings import SwarmSettings

_INERTIA = 0.4
_DIVISIONS = 30  # of each objective, for the repository's grid
_MUTATION = 0.5
_TURN = 0.5
_MOST_NUMBERS, _STEPS_AT_ONCE = 1_000_000, 2_000_000


def solve(instance: QuayInstance, settings: SwarmSettings, run: Run[QuayPlan]) -> None:
    require_whole_one_way("swarm", instance, settings)
    front = Front(instance, settings, run)
    if (
        front.complete or run.stopped() or not loader.module_for("solvers.quay.methods.pareto.branch_bound", run)
    ):  # for the timing
        return
    swarms = [_Swarm(view, front, settings, run.seed + view.mirrored) for view in front.views]
    run.pool.take_turns(
        lambda: [swarm.run for swarm in swarms if swarm.generation < settings.generations], lambda: False, _TURN
    )


def _beats(one: Ints, other: Ints) -> Any:
    return (one <= other).all(axis=-1) & (one < other).any(axis=-1)


class _Swarm:
    def __init__(self, view: Problem, front: Front, settings: SwarmSettings, seed: int) -> None:
        self.generation = 0
        self._view = view
        self._front = front
        self._generations = settings.generations
        self._random = np.random.default_rng(seed)
        self._items = items_of(view, front.costs)
        tasks = self._items.task.tolist()
        self._lowest, self._choices = (
            ints([view.allowed[task][0] for task in tasks]),
            ints([len(view.allowed[task]) for task in tasks]),
        )
        # On a huge call, a large swarm could not fly one generation without holding up a stop.
        self._position = self._random.random((min(settings.particles, _MOST_NUMBERS // len(tasks)), len(tasks)))
        self._position[::2].sort(axis=1)  # half begin as zones along the ship, which good plans resemble
        self._velocity = np.zeros_like(self._position)
        self._own_best, self._own_figures = self._position.copy(), zeros(len(self._position), 2) + NEVER
        self._repository, self._figures = self._position[:0], self._own_figures[:0]

    def run(self, halt: Halt) -> None:
        while not halt and self.generation < self._generations:
            cranes, figures = self._time(self._position, halt)
            if halt:
                return
            self._store(cranes, figures, halt)
            undecided = ~_beats(self._own_figures, figures) & (self._random.random(len(figures)) < 0.5)
            better = _beats(figures, self._own_figures) | undecided
            self._own_best[better], self._own_figures[better] = self._position[better], figures[better]
            self._fly()
            self._mutate()
            self.generation += 1

    def _time(self, positions: Floats, halt: Halt) -> tuple[Ints, Ints]:
        cranes = self._lowest + np.minimum((positions * self._choices).astype(np.int64), self._choices - 1)
        figures, count = zeros(len(positions), 2), len(self._view.start)
        batch = max(1, _STEPS_AT_ONCE // len(self._items.steps))
        for first in takewhile(lambda _: not halt, range(0, len(cranes), batch)):
            rows = slice(first, first + batch)
            time_assignments(self._items, cranes[rows], Clock(zeros(count), zeros(count)), figures[rows])
        return cranes, figures

    def _store(self, cranes: Ints, figures: Ints, halt: Halt) -> None:
        known, pool = len(self._figures), np.vstack([self._figures, figures])
        by_time = np.lexsort((pool[:, 1], pool[:, 0]))
        leanest = np.minimum.accumulate(pool[by_time, 1])
        kept = by_time[np.append(True, leanest[1:] < leanest[:-1])]
        self._repository, self._figures = np.vstack([self._repository, self._position])[kept], pool[kept]
        for new in takewhile(lambda _: not halt, kept[kept >= known] - known):
            pieces = pieces_of(self._items, cranes[new].tolist())
            allowed = all(piece.crane in self._view.allowed[piece.task] for piece in pieces)
            orders = takewhile(lambda _: not halt, upward_orders(self._view, pieces))
            if allowed and not halt and (order := next(filter(None, orders), None)):
                self._front.offer(self._view, order)

    def _fly(self) -> None:
        """Leaders come more often from the emptier cells of the grid."""
        figures, position = self._figures, self._position
        cells = (figures - figures.min(axis=0)) / (np.ptp(figures, axis=0) + 1) * _DIVISIONS // 1
        _, cell, crowd = np.unique(cells @ (_DIVISIONS, 1), return_inverse=True, return_counts=True)
        odds = 1 / crowd[cell] ** 2
        leaders = self._repository[self._random.choice(len(figures), len(position), p=odds / odds.sum())]
        own_pull, leader_pull = self._random.random((2, *position.shape)) * 2
        self._velocity = (
            _INERTIA * self._velocity + own_pull * (self._own_best - position) + leader_pull * (leaders - position)
        )
        moved = position + self._velocity
        self._position = moved.clip(0, 1)
        self._velocity[moved != self._position] *= -1

    def _mutate(self) -> None:
        """Strong at first, and fading; one number of a particle is drawn anew."""
        strength = (1 - self.generation / self._generations) ** (1 / _MUTATION)
        chosen = np.flatnonzero(self._random.random(len(self._position)) < strength)
        self._position[chosen, self._random.integers(self._position.shape[1], size=len(chosen))] = self._random.random(
            len(chosen)
        )
