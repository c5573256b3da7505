"""Infers which crane made each move, since a COARRI seldom says.

A crane is in one bay at a time, and cranes keep their order on the rail. Within that, the plan is believed.
"""

import heapq
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from portapp.kinds.quay.progress.made import CallMoves, Key, Made
from solvers.quay.reach import cranes_reaching
from solvers.quay.rostering import own_breaks

_PAUSE = 3  # times a move's planned time: a longer gap ends a run of moves
_TRIES = 20_000  # for all runs and cranes together, which sets the width of the search
_WIDEST = 30
# Costs, against 1 for each move on another crane than planned.
_IMPOSSIBLE = 5  # for each move
_OFF_DUTY = 2  # for each move
_HANDOVER = 0.9
_TRAVEL = 0.01  # for each bay


@dataclass
class _Run:
    """Moves in one bay that follow one another closely."""

    bay: int
    crane: int  # known or planned
    is_known: bool
    each: float
    moves: list[Made]

    @property
    def start(self) -> float:
        return self.moves[0].end - self.each / 2

    @property
    def end(self) -> float:
        return self.moves[-1].end


class _Guess(NamedTuple):
    cost: float
    last: tuple[tuple[int, float], ...]  # each crane's latest bay, and until when it worked there
    crane: int = -1  # of the latest run
    earlier: "_Guess | None" = None


def infer_cranes(call: CallMoves, made: Mapping[Key, Made], planned: Mapping[Key, str]) -> int:
    """Gives every move a crane, by a beam search over runs. Returns how many got another than the planned one."""
    cranes = call.instance.cranes
    runs = _runs(call, made, planned)
    unknown = sum(not run.is_known for run in runs)
    if not unknown:
        return 0
    width = min(_WIDEST, max(1, _TRIES // (unknown * len(cranes))))
    spacing = call.instance.margin + 1
    guesses = [_Guess(0, tuple((crane.bay, -math.inf) for crane in cranes))]
    for run in runs:
        costs = {run.crane: 0.0} if run.is_known else {k: _cost_alone(call, run, k) for k in range(len(cranes))}
        best: dict[tuple[tuple[int, float], ...], _Guess] = {}
        for guess in guesses:
            for k, cost in costs.items():
                last = (
                    *guess.last[:k],
                    max(guess.last[k], (run.bay, run.end), key=lambda at: at[1]),
                    *guess.last[k + 1 :],
                )
                total = guess.cost + cost + _cost_among(guess, run, k, spacing)
                if last not in best or total < best[last].cost:
                    best[last] = _Guess(total, last, k, guess)
        guesses = heapq.nsmallest(width, best.values(), key=lambda guess: guess.cost)
    chosen, moved = guesses[0], 0
    for run in reversed(runs):
        for move in run.moves:
            move.crane = cranes[chosen.crane].id
        moved += len(run.moves) if chosen.crane != run.crane else 0
        assert chosen.earlier
        chosen = chosen.earlier
    return moved


def _runs(call: CallMoves, made: Mapping[Key, Made], planned: Mapping[Key, str]) -> list[_Run]:
    runs: list[_Run] = []
    latest: dict[int, _Run] = {}
    for key, move in sorted(made.items(), key=lambda item: item[1].end):
        name = move.crane or planned.get(key, "")
        bay, crane, each = call.bay(key), call.crane_numbers.get(name, 0), call.planned_time(key, name)
        run = latest.get(bay)
        if run and (run.crane, run.is_known) == (crane, bool(move.crane)) and move.end - run.end <= _PAUSE * each:
            run.moves.append(move)
        else:
            latest[bay] = _Run(bay, crane, bool(move.crane), each, [move])
            runs.append(latest[bay])
    return sorted(runs, key=lambda run: run.start)


def _cost_alone(call: CallMoves, run: _Run, k: int) -> float:
    """Meals are not taken to the minute, so the roster's breaks do not count."""
    crane = call.instance.cranes[k]
    away = [*own_breaks(crane), (-math.inf, crane.ready), (crane.until or math.inf, math.inf)]
    off_duty = sum(start < move.end - run.each and move.end < end for start, end in away for move in run.moves)
    each = (k != run.crane) + _IMPOSSIBLE * (k not in cranes_reaching(call.instance, run.bay))
    return each * len(run.moves) + _OFF_DUTY * off_duty


def _cost_among(guess: _Guess, run: _Run, k: int, spacing: int) -> float:
    cost = _TRAVEL * abs(guess.last[k][0] - run.bay)
    for other, (bay, until) in enumerate(guess.last):
        if other != k and bay == run.bay and until > run.start - _PAUSE * run.each:
            cost += _HANDOVER
        apart = run.bay - bay if k > other else bay - run.bay
        clashes = bay != run.bay if other == k else apart < abs(k - other) * spacing
        if clashes and until > run.start:
            cost += _IMPOSSIBLE * (min(until, run.end) - run.start) / run.each
    return cost
