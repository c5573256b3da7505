"""Drives the model of pieces: first for the best plan, and then, where that is no proof, for a bound."""

import math
from functools import partial

from solvers.core.running.cpsat import Values, search
from solvers.core.running.pool import Halt
from solvers.quay.methods.auto.piece_counts import piece_counts
from solvers.quay.methods.auto.piece_model import Grid, PieceModel
from solvers.quay.methods.incumbent import QuayIncumbent
from solvers.quay.problem import Piece, Problem
from solvers.quay.timing.paths import Stay, Stays
from solvers.quay.timing.pauses import Timed
from solvers.quay.timing.stay_history import StayHistory
from solvers.quay.timing.steps import BREAK

Rows = list[tuple[int, Timed]]  # with the crane of each


class PieceSearch:
    """Solves the model of pieces in one direction, or in all if the plan is free."""

    def __init__(self, view: Problem, best: QuayIncumbent, seed: int) -> None:
        self._view = view
        self._best = best
        self._seed = seed
        self._sign = 0 if best.free else -1 if view.mirrored else 1
        self._lenient = self._exhausted = False

    @property
    def finished(self) -> bool:
        """Whether the model has nothing more to find, or the direction is settled."""
        return self._exhausted or not (self._best.free or self._best.is_open(self._view))

    def run(self, halt: Halt) -> None:
        """Build the model anew under the best plan's finish, and solve it."""
        while not halt and not self.finished and not self._best.proven:
            self._search(halt)

    def _search(self, halt: Halt) -> None:
        best = self._best
        problem = best.problem
        finish = best.finish
        cut = piece_counts(problem, finish)
        grid = Grid.of(problem, finish)
        assert cut
        may_prove = cut.complete and problem.exact and not (problem.grace and any(problem.breaks))
        proves = may_prove and (grid.complete or self._lenient)
        lowest = best.bound if best.free else best.sweep_bound(self._view)
        highest = max(0, math.ceil(finish * grid.time - 1e-4) - 1)
        pieces = PieceModel(problem, self._sign, cut.counts, grid, lowest * grid.time, highest, self._lenient, halt)

        def note_bound(steps: float) -> None:
            if proves:
                best.raise_view_bound(self._view, min(steps / grid.time, finish))

        on_plan = (lambda value: None) if self._lenient else partial(self._note_plan, pieces)
        outcome = search(pieces.model, halt, on_plan, note_bound, highest, num_workers=1, random_seed=self._seed)
        if outcome.impossible:
            note_bound(math.inf)
        if outcome.exhausted:
            self._exhausted = proves or not may_prove
            self._lenient = True

    def _note_plan(self, pieces: PieceModel, value: Values) -> None:
        """The plain timetable is tried first, since it makes tidier plans."""
        problem = self._best.problem
        rows = sorted(pieces.rows(value), key=_start_key)
        order = _order(problem, rows)
        self._best.offer(problem, order)
        if problem.frozen and not problem.obstacles:  # the model does not see the crossings to and from a break
            self._best.offer_timed(order, _left_shifted(problem, _with_nearer_breaks(problem, rows)))


def _start_key(row: tuple[int, Timed]) -> tuple[float, bool]:
    return round(row[1].start, 7), row[1].task != BREAK


def _order(problem: Problem, rows: Rows) -> list[Piece]:
    """A whole task stands where it begins."""
    if problem.split:
        return [Piece(row.task, k, row.moves) for k, row in rows if row.task != BREAK]
    return list(dict.fromkeys(Piece(row.task, k, 1) for k, row in rows if row.task != BREAK))


def _with_nearer_breaks(problem: Problem, rows: Rows) -> Rows:
    """The model puts a break anywhere that is free. A crane would rather take it by its next work, or its last."""
    rows = list(rows)
    times = problem.in_seconds
    for index, (k, pause) in enumerate(rows):
        if pause.task != BREAK:
            continue
        by_crane = [[Stay(0, ready, place)] for place, ready in zip(problem.start_places, times.ready, strict=True)]
        for crane, row in rows[:index] + rows[index + 1 :]:
            by_crane[crane].append(Stay(row.start, row.end, row.place))
        stays = Stays(by_crane, times.travel)
        following = (row.place for crane, row in rows[index:] if crane == k and row.task != BREAK)
        last = max(stay for stay in by_crane[k] if stay.start <= pause.start)
        place = stays.nearest(k, Stay(pause.start, pause.end, next(following, last.place)))
        if stays.fits(k, Stay(pause.start, pause.end, place)):
            rows[index] = k, pause._replace(place=place)
    return rows


def _left_shifted(problem: Problem, rows: Rows) -> list[list[Timed]]:
    """Each piece starts as early as the pieces and breaks before it allow, in the instance's seconds."""
    assert problem.frozen
    times = problem.in_seconds
    tasks = problem.instance.tasks
    history = StayHistory(problem.start_places, times.ready, times.slowest)
    ended = [0.0] * len(tasks)
    by_crane: list[list[Timed]] = [[] for _ in problem.cranes]
    for k, row in rows:
        if row.task != BREAK:
            task = tasks[row.task]
            waits = (problem.frozen.release.get(task.id, 0), *(ended[tied] for tied in problem.ties[row.task]))
            start = max(history.arrival(k, row.place), *waits)
            ended[row.task] = start + task.time_on(k) * row.moves / task.moves
            row = row._replace(start=start, end=ended[row.task])
        history.add(k, row.place, row.end)
        by_crane[k].append(row)
    return by_crane
