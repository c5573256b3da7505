"""`branch-bound`: the bi-objective search of Li and Li 2022, in each direction."""

from collections.abc import Iterator

import numpy as np

from solvers.core.running import loader
from solvers.core.running.compiled import Ints, zeros
from solvers.core.running.pool import Halt
from solvers.core.running.run import Run
from solvers.quay.methods.gaps import gaps_of
from solvers.quay.methods.pareto.front import Front, require_whole_one_way, smallest_front
from solvers.quay.methods.pareto.items import Items, items_of, pieces_of
from solvers.quay.methods.pareto.orders import upward_orders
from solvers.quay.methods.pareto.paper_kernel import (
    EXHAUSTED,
    LEAF,
    CraneTimes,
    Pruning,
    Tree,
    branch,
    time_assignments,
)
from solvers.quay.methods.pareto.starts import starting_orders
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import NEVER, Piece, Problem
from solvers.quay.settings import BranchBoundSettings

_TURN = 0.5


def solve(instance: QuayInstance, settings: BranchBoundSettings, run: Run[QuayPlan]) -> None:
    """Search each direction's tree of assignments, in turns if there are too few cores."""
    require_whole_one_way("branch-bound", instance, settings)
    front = Front(instance, settings, run)
    if front.complete or run.stopped() or not loader.wait_for(__name__, run):
        return
    searches = {view.mirrored: _Search(view, front, settings.bounds) for view in front.views}
    run.pool.take_turns(
        lambda: [searches[view.mirrored].run for view in front.views if not front.is_searched(view)],
        lambda: front.complete,
        _TURN,
    )


class _Search:
    def __init__(self, view: Problem, front: Front, bounds: int) -> None:
        self._view = view
        self._front = front
        self._bounds = bounds
        self._items = items_of(view, front.costs)
        self._tree = _new_tree(self._items)
        self._orders: Iterator[list[Piece]] = iter(())  # of the last leaf; a halt may come between them
        self._started = False

    def run(self, halt: Halt) -> None:
        view = self._view
        front = self._front
        tree = self._tree._replace(halt=halt.flag)
        if not self._started:
            self._started = True
            self._orders = iter(starting_orders(view, halt))
        while not halt:
            order = next(self._orders, None)
            if order is not None:
                if order:
                    front.offer(view, order)
                continue
            outcome = branch(self._items, tree, Pruning(self._bounds, not view.linked_bays, gaps_of(front.gaps())))
            if outcome == LEAF:
                self._orders = upward_orders(view, pieces_of(self._items, tree.crane.tolist()))
            elif outcome == EXHAUSTED:
                front.mark_searched(view)
                return


def _new_tree(items: Items) -> Tree:
    count, cranes = items.time.shape
    return Tree(
        crane=zeros(count) - 1,
        tried=zeros(count),
        # Branching criterion 2 can cut off points, even for like cranes, so it only says what to try first.
        preference=np.argsort(items.ready + items.way, axis=1, kind="stable"),
        depth=zeros(1),
        unhindered_end=zeros(count + 1, cranes),
        at=np.tile(items.start, (count + 1, 1)),
        energy=zeros(count + 1),
        rest_time=_suffix_sums(items.time.min(axis=1)),
        rest_energy=_suffix_sums(np.where(items.time < NEVER, items.energy, NEVER).min(axis=1)),
        sorted_at=zeros(cranes),
        times=CraneTimes(zeros(cranes), zeros(cranes)),
        halt=zeros(1),
    )


def _suffix_sums(values: Ints) -> Ints:
    return np.append(values[::-1].cumsum()[::-1], 0)


def warm_up() -> None:
    """Compile the kernels of this method and of the swarm, or read them from the cache."""
    front = smallest_front()
    search = _Search(front.problem, front, bounds=3)
    search.run(Halt())
    time_assignments(search._items, zeros(1, 1), search._tree.times, zeros(1), zeros(1))
