"""`swarm`: multi-objective particle swarm optimisation (Coello et al. 2004), a baseline of Li and Li 2022.

A particle has a number from 0 to 1 for each task, which picks its crane. Each direction has a separate swarm.
"""

from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from solvers.core.running import loader
from solvers.core.running.compiled import Floats, Ints, ints, zeros
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.quay.methods.pareto.front import Front, require_whole_one_way
from solvers.quay.methods.pareto.items import items_of, pieces_of
from solvers.quay.methods.pareto.orders import upward_orders
from solvers.quay.methods.pareto.paper_kernel import CraneTimes, time_assignments
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import NEVER, Problem
from solvers.quay.settings import SwarmSettings

_INERTIA = 0.4
_DIVISIONS = 30  # of each objective, for the repository's grid
_MUTATION = 0.5
_TURN = 0.5
_MOST_NUMBERS = 1_000_000
_STEPS_AT_ONCE = 2_000_000


def solve(instance: QuayInstance, settings: SwarmSettings, run: Run[QuayPlan]) -> None:
    """Fly a swarm in each direction, for the generations that the settings give."""
    require_whole_one_way("swarm", instance, settings)
    front = Front(instance, settings, run)
    # The timing kernel is compiled with those of the branch and bound.
    if front.complete or run.stopped() or not loader.wait_for("solvers.quay.methods.pareto.branch_bound", run):
        return
    swarms = [_Swarm(view, front, settings, run.seed + view.mirrored) for view in front.views]
    run.pool.take_turns(
        lambda: [swarm.run for swarm in swarms if swarm.generation < settings.generations], lambda: False, _TURN
    )


def _dominates(figures: Ints, rivals: Ints) -> NDArray[np.bool_]:
    return np.logical_and((figures <= rivals).all(axis=-1), (figures < rivals).any(axis=-1))


class _Swarm:
    def __init__(self, view: Problem, front: Front, settings: SwarmSettings, seed: int) -> None:
        self.generation = 0
        self._view = view
        self._front = front
        self._generations = settings.generations
        self._random = np.random.default_rng(seed)
        self._items = items_of(view, front.costs)
        tasks = self._items.task.tolist()
        self._lowest = ints([view.allowed[task][0] for task in tasks])
        self._choices = ints([len(view.allowed[task]) for task in tasks])
        # On a huge call, a large swarm could not fly one generation without holding up a stop.
        self._position = self._random.random((min(settings.particles, _MOST_NUMBERS // len(tasks)), len(tasks)))
        self._position[::2].sort(axis=1)  # half begin as zones along the ship, which good plans resemble
        self._velocity = np.zeros_like(self._position)
        self._personal_best = self._position.copy()
        self._personal_figures = zeros(len(self._position), 2) + NEVER
        self._repository = self._position[:0]
        self._figures = self._personal_figures[:0]

    def run(self, halt: Halt) -> None:
        while not halt and self.generation < self._generations:
            cranes, figures = self._time(self._position, halt)
            if halt:
                return
            self._store(cranes, figures, halt)
            undecided = ~_dominates(self._personal_figures, figures) & (self._random.random(len(figures)) < 0.5)
            better = _dominates(figures, self._personal_figures) | undecided
            self._personal_best[better] = self._position[better]
            self._personal_figures[better] = figures[better]
            self._fly()
            self._mutate()
            self.generation += 1

    def _time(self, positions: Floats, halt: Halt) -> tuple[Ints, Ints]:
        cranes = self._lowest + np.minimum((positions * self._choices).astype(np.int64), self._choices - 1)
        makespans, energies = zeros(len(positions)), zeros(len(positions))
        times = CraneTimes(zeros(len(self._view.start)), zeros(len(self._view.start)))
        batch = max(1, _STEPS_AT_ONCE // len(self._items.steps.item))
        for first in takewhile(lambda _: not halt, range(0, len(cranes), batch)):
            rows = slice(first, first + batch)
            time_assignments(self._items, cranes[rows], times, makespans[rows], energies[rows])
        return cranes, np.stack([makespans, energies], axis=1)

    def _store(self, cranes: Ints, figures: Ints, halt: Halt) -> None:
        known = len(self._figures)
        pool = np.vstack([self._figures, figures])
        by_time = np.lexsort((pool[:, 1], pool[:, 0]))
        leanest = np.minimum.accumulate(pool[by_time, 1])
        kept = by_time[np.append(True, leanest[1:] < leanest[:-1])]
        self._repository = np.vstack([self._repository, self._position])[kept]
        self._figures = pool[kept]
        for new in takewhile(lambda _: not halt, kept[kept >= known] - known):
            pieces = pieces_of(self._items, cranes[new].tolist())
            allowed = all(piece.crane in self._view.allowed[piece.task] for piece in pieces)
            orders = takewhile(lambda _: not halt, upward_orders(self._view, pieces))
            order = next(filter(None, orders), None) if allowed and not halt else None
            if order:
                self._front.offer(self._view, order)

    def _fly(self) -> None:
        """Leaders come more often from the emptier cells of the grid."""
        figures = self._figures
        position = self._position
        cells = (figures - figures.min(axis=0)) / (np.ptp(figures, axis=0) + 1) * _DIVISIONS // 1
        _, cell, crowd = np.unique(cells @ (_DIVISIONS, 1), return_inverse=True, return_counts=True)
        odds = 1 / crowd[cell] ** 2
        leaders = self._repository[self._random.choice(len(figures), len(position), p=odds / odds.sum())]
        personal_pull, leader_pull = self._random.random((2, *position.shape)) * 2
        self._velocity = (
            _INERTIA * self._velocity
            + personal_pull * (self._personal_best - position)
            + leader_pull * (leaders - position)
        )
        moved = position + self._velocity
        self._position = moved.clip(0, 1)
        self._velocity[moved != self._position] *= -1

    def _mutate(self) -> None:
        """Strong at first, and fading; one number of a particle is drawn anew."""
        strength = (1 - self.generation / self._generations) ** (1 / _MUTATION)
        chosen = np.flatnonzero(self._random.random(len(self._position)) < strength)
        values = self._random.random(len(chosen))
        tasks = self._random.integers(self._position.shape[1], size=len(chosen))
        self._position[chosen, tasks] = values
