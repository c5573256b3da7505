"""Annealing for a small call with a tow. Each try is timed in full, since only the timetable knows all about tows."""

import math
import random

from solvers.core.running.pool import Halt
from solvers.quay.methods.balance import equal_shares
from solvers.quay.methods.incumbent import QuayIncumbent, flipped, is_unworkable
from solvers.quay.methods.sweep_order import keeps_precedence, upward_order
from solvers.quay.problem import Piece, Problem
from solvers.quay.timing.pauses import Timetable

MOST_TASKS = 40
_PATIENCE = 100  # tries without a gain, for each task and crane
_TEMPERATURE = 0.002, 0.2  # of the makespan; drawn anew for each round
_ROUND = 50  # tries


class TowSearch:
    """One direction's search, or for a free plan that of all."""

    def __init__(self, view: Problem, best: QuayIncumbent, seed: int) -> None:
        self._view, self._best = view, best
        self._random = random.Random(seed)
        self._order = sorted(equal_shares(view), key=lambda piece: view.rank[piece.task])
        self._finish = self._shortest = math.inf
        self._temperature = 0.0
        self._tries = self._fruitless = 0

    @property
    def finished(self) -> bool:
        """Whether it has stopped gaining."""
        return self._best.proven or self._fruitless >= _PATIENCE * len(self._view.bay) * len(self._view.start)

    def run(self, halt: Halt) -> None:
        """One try after another."""
        while not halt and not self.finished:
            if self._tries % _ROUND == 0:
                self._temperature = math.exp(self._random.uniform(*map(math.log, _TEMPERATURE)))
            if self._tries % (10 * _ROUND) == 0 and self._best.solution:
                self._try(flipped(self._view, self._best.solution))
            self._tries += 1
            self._fruitless += 1
            pieces = self._changed(self._order)
            self._try(self._changed(pieces) if self._random.random() < 0.3 else pieces)

    def _changed(self, order: list[Piece]) -> list[Piece]:
        """A piece or a part of it goes to any crane that may do it, at any turn."""
        draw, pieces = self._random, list(order)
        index = draw.randrange(len(pieces))
        task, crane, units = pieces.pop(index)
        moved = draw.choice([units, draw.randint(1, units)])
        if moved < units:
            pieces.insert(index, Piece(task, crane, units - moved))
        taker = draw.choice(self._view.allowed[task])
        same = next((turn for turn, piece in enumerate(pieces) if piece[:2] == (task, taker)), None)
        if same is not None and not (self._best.free and draw.random() < 0.5):
            pieces[same] = Piece(task, taker, pieces[same].units + moved)
        else:
            pieces.insert(draw.choice([index, draw.randint(0, len(pieces))]), Piece(task, taker, moved))
        return pieces

    def _try(self, pieces: list[Piece]) -> None:
        view, best = self._view, self._best
        order = (pieces if keeps_precedence(view, pieces) else None) if best.free else upward_order(view, pieces)
        finish = math.inf
        if order:
            timetable = Timetable(best.problem, flipped(view, order))
            if not is_unworkable(best.problem, timetable.by_crane):
                finish = timetable.finish
                best.offer_timed(flipped(view, order), timetable.by_crane)
        if finish < self._shortest:
            self._shortest, self._fruitless = finish, 0
        if finish <= self._finish * (1 + self._temperature * self._random.expovariate(1)):
            self._order, self._finish = order or pieces, finish
