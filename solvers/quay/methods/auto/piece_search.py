"""Drives the model of pieces: first for the best plan, and then, where that is no proof, for a bound."""

import math
from functools import partial

from solvers.core.running.cpsat import Values, search
from solvers.core.running.pool import Halt
from solvers.quay.methods.auto.piece_counts import piece_counts
from solvers.quay.methods.auto.piece_model import Grid, PieceModel
from solvers.quay.methods.incumbent import Incumbent
from solvers.quay.problem import Piece, Problem
from solvers.quay.timing.paths import Stay, Stays
from solvers.quay.timing.pauses import REST, Timed
from solvers.quay.timing.trail import Trail

Rows = list[tuple[int, Timed]]  # with the crane of each


class PieceSearch:
    def __init__(self, view: Problem, best: Incumbent, seed: int) -> None:
        self._view, self._best, self._seed = view, best, seed
        self._sign = 0 if best.free else -1 if view.mirrored else 1
        self._lenient = self._exhausted = False

    @property
    def finished(self) -> bool:
        return self._exhausted or not (self._best.free or self._best.is_open(self._view))

    def run(self, halt: Halt) -> None:
        while not halt and not self.finished and not self._best.proven:
            self._search(halt)

    def _search(self, halt: Halt) -> None:
        best, problem, finish = self._best, self._best.problem, self._best.finish
        cut, grid = piece_counts(problem, finish), Grid.of(problem, finish)
        assert cut
        may_prove = cut.complete and problem.exact and not (problem.grace and any(problem.breaks))
        proves = may_prove and (grid.complete or self._lenient)
        lowest = best.bound if best.free else best.sweep_bound(self._view)
        span = lowest * grid.time, max(0, math.ceil(finish * grid.time - 1e-4) - 1)
        pieces = PieceModel(problem, self._sign, cut.counts, grid, span, self._lenient, halt)

        def note_bound(steps: float) -> None:
            if proves:
                best.raise_bound(self._view, min(steps / grid.time, finish))

        on_plan = (lambda value: None) if self._lenient else partial(self._note_plan, pieces)
        outcome = search(pieces.model, halt, on_plan, note_bound, span[1], num_workers=1, random_seed=self._seed)
        if outcome.impossible:
            note_bound(math.inf)
        if outcome.exhausted:
            self._exhausted = proves or not may_prove
            self._lenient = True

    def _note_plan(self, pieces: PieceModel, value: Values) -> None:
        """The plain timetable is tried first, since it makes tidier plans."""
        problem, rows = self._best.problem, sorted(pieces.rows(value), key=_turn)
        order = _order(problem, rows)
        self._best.offer(problem, order)
        if problem.past:
            self._best.offer_timed(order, _left_shifted(problem, _with_nearer_rests(problem, rows)))


def _turn(row: tuple[int, Timed]) -> tuple[float, bool]:
    return round(row[1].start, 7), row[1].task != REST


def _order(problem: Problem, rows: Rows) -> list[Piece]:
    """A whole task stands where it begins."""
    if problem.split:
        return [Piece(row.task, k, row.moves) for k, row in rows if row.task != REST]
    return list(dict.fromkeys(Piece(row.task, k, 1) for k, row in rows if row.task != REST))


def _with_nearer_rests(problem: Problem, rows: Rows) -> Rows:
    """The model puts a break anywhere that is free. A crane would rather take it by its next work, or its last."""
    rows, times = list(rows), problem.in_seconds
    for index, (k, rest) in enumerate(rows):
        if rest.task != REST:
            continue
        others = [[Stay(0, ready, place)] for place, ready in zip(problem.start_places, times.ready, strict=True)]
        for crane, row in rows[:index] + rows[index + 1 :]:
            others[crane].append(Stay(row.start, row.end, row.place))
        stays = Stays(others, times.travel)
        following = (row.place for crane, row in rows[index:] if crane == k and row.task != REST)
        last = max(stay for stay in others[k] if stay.start <= rest.start)
        place = stays.nearest(k, Stay(rest.start, rest.end, next(following, last.place)))
        if stays.fits(k, Stay(rest.start, rest.end, place)):
            rows[index] = k, rest._replace(place=place)
    return rows


def _left_shifted(problem: Problem, rows: Rows) -> list[list[Timed]]:
    """Each piece starts as early as the pieces and breaks before it allow, in the instance's own seconds."""
    assert problem.past
    times, tasks = problem.in_seconds, problem.instance.tasks
    trail, ended = Trail(problem.start_places, times.ready, times.slowest), [0.0] * len(tasks)
    by_crane: list[list[Timed]] = [[] for _ in problem.cranes]
    for k, row in rows:
        if row.task != REST:
            task = tasks[row.task]
            waits = (problem.past.release.get(task.id, 0), *(ended[tied] for tied in problem.ties[row.task]))
            start = max(trail.arrival(k, row.place), *waits)
            ended[row.task] = start + task.time_on(k) * row.moves / task.moves
            row = row._replace(start=start, end=ended[row.task])
        trail.add(k, row.place, row.end)
        by_crane[k].append(row)
    return by_crane
