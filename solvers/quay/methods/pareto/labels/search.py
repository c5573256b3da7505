"""Drives the label search: as ever wider beams, until a pass drops no label and so proves the front."""

import numpy as np

from solvers.core.running.compiled import Ints, ints, zeros
from solvers.core.running.pool import Halt
from solvers.quay.methods.pareto.front import Front, smallest_front
from solvers.quay.methods.pareto.items import items_of, pieces_of
from solvers.quay.methods.pareto.labels.label_kernel import (
    COST,
    KEY,
    MOST_CRANES,
    Prices,
    Room,
    Stage,
    expand,
    rate,
    sift,
)
from solvers.quay.methods.pareto.labels.stages import cranes_of, first_labels, prices_of, stages_of
from solvers.quay.methods.sweep_order import upward_order
from solvers.quay.problem import Problem

_FIRST_WIDTH, _GROWTH = 256, 8
_PROVABLE_ITEMS = 50  # up to here the second pass goes for the proof
_MIX = np.uint64(0x9E3779B97F4A7C15)
_MOST_WORDS = 9_000_000  # in the labels of one stage; with their children that is about 700 MB
_MOST_ITEMS = 250
_LIMITS = 8  # makespans for which a beam keeps its most promising labels


def _by_key_and_cost(labels: Ints) -> Ints:
    """Nearly so, which is enough. One sort of packed words is ten times faster, and so does not hold up a stop."""
    if not len(labels):
        return zeros(0)
    cost = labels[:, COST] - labels[:, COST].min()
    words = (labels[:, KEY].astype(np.uint64) * _MIX >> np.uint64(42)).astype(np.int64) << 41
    words |= cost >> max(0, int(cost.max()).bit_length() - 18) << 23 | np.arange(len(labels))
    return np.sort(words) & (2**23 - 1)


class LabelSearch:
    """Ties between bays are left out, so with those it only finds plans and proves nothing."""

    def __init__(self, view: Problem, front: Front) -> None:
        self._view = view
        self._front = front
        self._width = _FIRST_WIDTH
        self._stages = None
        self._prices: Prices | None = None
        if len(view.start) <= MOST_CRANES and sum(view.units) <= _MOST_ITEMS:
            self._items = items_of(view, front.costs)
            self._stages = stages_of(self._items)
        if self._stages:
            self._pricing = prices_of(self._items)
            self._begin_pass()

    @property
    def finished(self) -> bool:
        return not self._stages

    @property
    def may_prove(self) -> bool:
        relaxed = self._view.linked_bays or self._front.free
        return bool(self._stages) and not relaxed and len(self._items.task) <= _PROVABLE_ITEMS

    def run(self, halt: Halt) -> None:
        """Goes on from the stage at which it was halted."""
        while self._stages and not halt:
            if self._prices is None:
                self._prices = next(self._pricing)
            elif self._stage < len(self._stages) and len(self._labels):
                self._advance(self._stages[self._stage], self._prices._replace(gaps=ints(self._front.gaps())), halt)
            else:
                self._end_pass(halt)

    def _begin_pass(self) -> None:
        self._labels, self._stage, self._dropped = first_labels(self._items), 0, False

    def _advance(self, stage: Stage, prices: Prices, halt: Halt) -> None:
        items, labels = self._items, self._labels
        children = np.empty((3 * len(labels), labels.shape[1]), np.int64)
        children = children[: expand(items, stage, labels, children)]
        bounds, count = prices.weight.shape[1], len(children)
        tree = np.empty((count, 3 + len(items.travel)), np.int64)
        room = Room(np.zeros(bounds), np.zeros(bounds), np.zeros(bounds), tree, zeros(count + 2), halt.flag)
        kept = np.empty_like(children)
        kept = kept[: sift(items, stage, prices, room, children, _by_key_and_cost(children), kept)]
        beam = kept if halt else self._beam(stage, prices, room, kept)
        if not halt:
            self._labels, self._dropped = beam, self._dropped or len(beam) < len(kept)
            self._stage += 1

    def _beam(self, stage: Stage, prices: Prices, room: Room, labels: Ints) -> Ints:
        if len(labels) <= self._width:
            return labels
        makespans = prices.gaps[:, 0]
        spread = np.geomspace(makespans[0] + 1, makespans[-2:][0] + 1, _LIMITS // 2)
        limits = np.unique(
            ints([*spread, *np.quantile(makespans, np.linspace(0, 1, _LIMITS // 2 + 1), method="lower")])
        )
        scores, share = np.empty((len(limits), len(labels))), self._width // len(limits)
        rate(self._items, stage, prices, room, labels, limits, scores)
        chosen = np.zeros(len(labels), bool)
        for row in scores:
            row[chosen] = np.inf
            chosen[np.argpartition(row, share)[:share]] = True
        return labels[chosen]

    def _end_pass(self, halt: Halt) -> None:
        view = self._view
        for label in self._labels:
            if halt:
                return
            if order := upward_order(view, pieces_of(self._items, cranes_of(self._items, label))):
                self._front.offer(view, order)
        widest = _MOST_WORDS // self._labels.shape[1]
        if not self._dropped and not view.linked_bays and not self._front.free:
            self._front.mark_searched(view)
        if not self._dropped or self._width >= widest:
            self._stages, self._labels = None, self._labels[:0].copy()
        else:
            self._width = widest if self.may_prove else min(self._width * _GROWTH, widest)
            self._begin_pass()


def warm_up() -> None:
    front = smallest_front()
    search, none = LabelSearch(front.problem, front), np.zeros(0)
    stage = (search._stages or [])[0]
    search.run(Halt())
    assert search._prices
    room = Room(none, none, none, zeros(0, 0), zeros(0), zeros(1))
    rate(search._items, stage, search._prices, room, zeros(0, 0), zeros(0), np.zeros((0, 0)))
