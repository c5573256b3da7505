"""Drives the label search: as ever wider beams, until a pass drops no label and so proves the front."""

import math

import numpy as np

from solvers.core.running.compiled import Ints, ints, zeros
from solvers.core.running.pool import Halt
from solvers.quay.methods.gaps import gaps_of
from solvers.quay.methods.pareto.front import Front, smallest_front
from solvers.quay.methods.pareto.items import items_of, pieces_of
from solvers.quay.methods.pareto.labels.label_kernel import (
    MOST_CRANES,
    Labels,
    Prices,
    Scratch,
    Stage,
    expand,
    prune,
    score_labels,
)
from solvers.quay.methods.pareto.labels.stages import cranes_of, first_labels, prices_of, stages_of
from solvers.quay.methods.sweep_order import upward_order
from solvers.quay.problem import Problem

_FIRST_WIDTH = 256
_GROWTH = 8
_PROVABLE_ITEMS = 50  # up to here the second pass goes for the proof
_MIX = np.uint64(0x9E3779B97F4A7C15)
_MOST_WORDS = 9_000_000  # in the labels of one stage; with their children that is about 700 MB
_MOST_ITEMS = 250
_LIMITS = 8  # makespans for which a beam keeps its most promising labels


def _by_key_and_cost(labels: Labels) -> Ints:
    """Nearly so, which is enough. One sort of packed words is ten times faster, and so does not hold up a stop."""
    if not len(labels.key):
        return zeros(0)
    cost = labels.cost - labels.cost.min()
    words = (labels.key.astype(np.uint64) * _MIX >> np.uint64(42)).astype(np.int64) << 41
    words |= cost >> max(0, int(cost.max()).bit_length() - 18) << 23 | np.arange(len(labels.key))
    return np.sort(words) & (2**23 - 1)


def _empty_labels(like: Labels, count: int) -> Labels:
    return Labels(*(np.empty((count, *field.shape[1:]), np.int64) for field in like))


def _select(labels: Labels, chosen: slice | Ints) -> Labels:
    return Labels(*(field[chosen] for field in labels))


def _new_scratch(prices: Prices, count: int, halt: Halt) -> Scratch:
    cranes, bounds = prices.weight.shape
    return Scratch(
        rest=np.zeros(bounds),
        total_weight=np.zeros(bounds),
        value=np.zeros(bounds),
        child=np.empty((count, 2), np.int64),
        least_makespan=np.empty(count, np.int64),
        least_time=np.empty((count, cranes), np.int64),
        stack=zeros(count + 2),
        halt=halt.flag,
    )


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
        """Whether no pass is left to make, or the call is too large for this search."""
        return not self._stages

    @property
    def may_prove(self) -> bool:
        """Whether a pass without a beam has a chance, and would prove the front."""
        relaxed = self._view.linked_bays or self._front.free
        return bool(self._stages) and not relaxed and len(self._items.task) <= _PROVABLE_ITEMS

    def run(self, halt: Halt) -> None:
        """Goes on from the stage at which it was halted."""
        while self._stages and not halt:
            if self._prices is None:
                self._prices = next(self._pricing)
            elif self._stage < len(self._stages) and len(self._labels.key):
                self._advance(self._stages[self._stage], self._prices._replace(gaps=gaps_of(self._front.gaps())), halt)
            else:
                self._end_pass(halt)

    def _begin_pass(self) -> None:
        self._labels = first_labels(self._items)
        self._stage = 0
        self._dropped = False

    def _advance(self, stage: Stage, prices: Prices, halt: Halt) -> None:
        children = _empty_labels(self._labels, 3 * len(self._labels.key))
        count = expand(self._items, stage, self._labels, children)
        children = _select(children, slice(count))
        scratch = _new_scratch(prices, count, halt)
        kept = _empty_labels(children, count)
        count = prune(self._items, stage, prices, scratch, children, _by_key_and_cost(children), kept)
        kept = _select(kept, slice(count))
        beam = kept if halt else self._beam(stage, prices, scratch, kept)
        if not halt:
            self._labels = beam
            self._dropped = self._dropped or len(beam.key) < count
            self._stage += 1

    def _beam(self, stage: Stage, prices: Prices, scratch: Scratch, labels: Labels) -> Labels:
        if len(labels.key) <= self._width:
            return labels
        makespans = prices.gaps.makespan
        spread = np.geomspace(makespans[0] + 1, makespans[-2:][0] + 1, _LIMITS // 2)
        limits = np.unique(
            ints([*spread, *np.quantile(makespans, np.linspace(0, 1, _LIMITS // 2 + 1), method="lower")])
        )
        scores = np.empty((len(limits), len(labels.key)))
        share = self._width // len(limits)
        score_labels(self._items, stage, prices, scratch, labels, limits, scores)
        chosen = np.zeros(len(labels.key), bool)
        for row in scores:
            row[chosen] = np.inf
            chosen[np.argpartition(row, share)[:share]] = True
        return _select(labels, np.flatnonzero(chosen))

    def _end_pass(self, halt: Halt) -> None:
        view = self._view
        for assignment in self._labels.assignment:
            if halt:
                return
            order = upward_order(view, pieces_of(self._items, cranes_of(self._items, assignment)))
            if order:
                self._front.offer(view, order)
        words_a_label = sum(math.prod(field.shape[1:]) for field in self._labels)
        widest = _MOST_WORDS // words_a_label
        if not self._dropped and not view.linked_bays and not self._front.free:
            self._front.mark_searched(view)
        if not self._dropped or self._width >= widest:
            self._stages = None
            self._labels = _empty_labels(self._labels, 0)
        else:
            self._width = widest if self.may_prove else min(self._width * _GROWTH, widest)
            self._begin_pass()


def warm_up() -> None:
    """Compile the kernels, or read them from the cache."""
    front = smallest_front()
    search = LabelSearch(front.problem, front)
    stage = (search._stages or [])[0]
    search.run(Halt())
    assert search._prices
    scratch = _new_scratch(search._prices, 0, Halt())
    score_labels(
        search._items, stage, search._prices, scratch, _empty_labels(search._labels, 0), zeros(0), np.zeros((0, 0))
    )
