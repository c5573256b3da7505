"""The timetable for cranes with breaks. It goes by time, since a crane must stand somewhere when its break begins."""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

from solvers.quay.obstacles import limits, within
from solvers.quay.problem import Piece, Problem
from solvers.quay.timing.breaks import GRACE, SLACK, around_breaks, moves_that_fit
from solvers.quay.timing.duty import Duty
from solvers.quay.timing.late_tow import why_late
from solvers.quay.timing.paths import INSTANT
from solvers.quay.timing.stay_history import StayHistory
from solvers.quay.timing.steps import BREAK, CROSSING, steps_of


class Timed(NamedTuple):
    """A piece or a part of one, a break, or a crossing."""

    start: float
    end: float
    place: float
    task: int
    moves: int


class _Event(NamedTuple):
    time: float
    works: bool
    crane: int
    breaks_placed: int  # a break that is placed later may be in the way


class Timetable:
    """Pieces that clash or are tied keep their order. A break cuts a piece between two moves, and the crane stays.

    A crossing counts as a piece of one move, since a boom is not raised during a break. Work waits for a gang.
    Work that is in the way of a tow goes on for as long as it may, and the rest waits for the repair.
    """

    def __init__(self, problem: Problem, order: Sequence[Piece]) -> None:
        cranes = problem.instance.cranes
        tasks = problem.instance.tasks
        times = problem.in_seconds
        self.by_crane: list[list[Timed]] = [[] for _ in cranes]
        self.finish = 0.0
        self.late_tow = ""  # why a towed crane does not arrive in time; the times are then of no use
        self._problem = problem
        self._tows = list(problem.clearances)  # those still to come
        self._order = steps = steps_of(problem, order, times, self._tows)
        self._history = StayHistory(problem.start_places, times.ready, times.slowest)
        self._breaks = [list(reversed(crane.breaks)) for crane in cranes]
        self._duty = {k: Duty(cranes[k].breaks, off, problem.split) for k, off in enumerate(problem.unmanned) if off}
        self._ended = [0.0] * len(tasks)
        self._release = [problem.frozen.release.get(task.id, 0) if problem.frozen else 0 for task in tasks]
        self._places = [step.place for step in steps]
        self._moves = [1] * len(steps)
        self._each = [step.time for step in steps]
        for index, (task, k, units, *_) in enumerate(steps):
            if task != CROSSING:
                self._moves[index] = units * tasks[task].moves // problem.units[task]
                self._each[index] = times.unit[task][k] * problem.units[task] / tasks[task].moves
        self._limits = self._first_limits()  # [crane] the places that it can take without a crossing
        self._queues: list[list[int]] = [[] for _ in cranes]  # each crane's pieces, the next one last
        self._waits_for = [0] * len(steps)
        self._followers: list[list[int]] = [[] for _ in steps]
        self._link_pieces()
        self._breaks_placed = 0
        self._events: list[_Event] = []
        self._next: list[_Event | None] = [None] * len(cranes)
        self._simulate()

    def _first_limits(self) -> list[tuple[float, float]]:
        """A crane that is to go on with the crossing that it has begun must not step back."""
        obstacles = self._problem.obstacles
        first_limits = [limits(obstacles, k, zone) for k, zone in enumerate(obstacles.zone)]
        for task, k, _, place, time, zone, _ in self._order:
            at = obstacles.standing[k]
            if task == CROSSING and at and time == at[1] and place == self._problem.start_places[k]:
                first_limits[k] = (place, place) if time else limits(obstacles, k, zone)
        return first_limits

    def _link_pieces(self) -> None:
        problem = self._problem
        count = len(self._queues)
        earlier = StayHistory(problem.start_places, [-1] * count, [[0] * count] * count)  # with positions for times
        pieces_of: list[list[int]] = [[] for _ in problem.tasks]
        for index, (task, k, _, _, time, *_) in enumerate(self._order):
            if not time:  # a crossing of which nothing is left
                continue
            before = [int(piece) for _, _, piece in earlier.clashes(k, self._places[index]) if piece >= 0]
            if task != CROSSING:
                for tied in problem.ties[task]:
                    before += pieces_of[tied]
                pieces_of[task].append(index)
            for piece in before:
                self._followers[piece].append(index)
            self._waits_for[index] = len(before)
            earlier.add(k, self._places[index], index)
            self._queues[k].append(index)
        for queue in self._queues:
            queue.reverse()

    def _simulate(self) -> None:
        """No crane moves once the work and the tows are over, so later breaks need no place."""
        for k in self._problem.cranes:
            self._plan_next(k)
        while self._events and (any(self._queues) or self._tows or self._events[0].time < self.finish):
            event = heapq.heappop(self._events)
            if event is not self._next[event.crane]:
                continue
            if not event.works:
                self._take_break(event.crane)
            elif event.breaks_placed == self._breaks_placed:
                self._work(event.crane, event.time)
            self._plan_next(event.crane)

    def _plan_next(self, k: int) -> None:
        queue = self._queues[k]
        breaks = self._breaks[k]
        event = None
        if queue and not self._waits_for[queue[-1]]:
            index = queue[-1]
            task = self._order[index].task
            start = self._history.arrival(k, self._places[index])
            if task != CROSSING:
                start = max(start, self._release[task], *(self._ended[tied] for tied in self._problem.ties[task]))
                if k in self._duty:
                    start = self._duty[k].portions(start, self._moves[index], self._each[index])[0][0]
            fits = not breaks or moves_that_fit(breaks[-1][0] - start, self._each[index], 1)
            if fits and (not self._tows or self._before_tows(k, index, start)):
                event = _Event(start, True, k, self._breaks_placed)
        if event is None and breaks:  # it goes before work that starts in the same instant
            event = _Event(breaks[-1][0] - 2 * INSTANT, False, k, 0)
        self._next[k] = event
        if event:
            heapq.heappush(self._events, event)

    def _work(self, k: int, start: float) -> None:
        index = self._queues[k][-1]
        breaks = self._breaks[k]
        task = self._order[index].task
        place = self._places[index]
        each = self._each[index]
        for begins, fit in self._before_tows(k, index, start) if self._tows else self._portions(k, index, start):
            self._moves[index] -= fit
            while breaks and breaks[-1][1] <= begins + SLACK:
                self.by_crane[k].append(Timed(*breaks.pop(), place, BREAK, 0))
            self.by_crane[k].append(Timed(begins, begins + fit * each, place, task, fit))
        end = self.by_crane[k][-1].end
        if task == CROSSING:
            self._limits[k] = limits(self._problem.obstacles, k, self._order[index].zone)
        else:
            self._ended[task] = end
            self.finish = max(self.finish, end)
        self._history.add(k, place, end)
        if self._moves[index]:
            return
        self._queues[k].pop()
        for follower in self._followers[index]:
            self._waits_for[follower] -= 1
            crane = self._order[follower].crane
            if not self._waits_for[follower] and crane != k and self._queues[crane][-1] == follower:
                self._plan_next(crane)

    def _portions(self, k: int, index: int, start: float) -> list[tuple[float, int]]:
        """The start and the moves of each part of a step."""
        moves, each = self._moves[index], self._each[index]
        if k in self._duty and self._order[index].task != CROSSING:
            return self._duty[k].portions(start, moves, each)
        breaks = self._breaks[k]
        if not breaks or moves_that_fit(breaks[-1][0] - start, each, moves) == moves:
            return [(start, moves)]
        return around_breaks(breaks[::-1], start, moves, each)

    def _before_tows(self, k: int, index: int, start: float) -> list[tuple[float, int]]:
        """Those parts that leave time to make way. A whole task is cut only where a break follows."""
        step, each = self._order[index], self._each[index]
        portions = self._portions(k, index, start)
        if step.task == CROSSING:  # there might be no time to come back
            held = any(tow.arrives < step.for_tow and tow.push(k, step.place) for tow in self._tows)
            return [] if held else portions
        deadline, crane = min((tow.deadline(k, step.place), tow.crane) for tow in self._tows)
        fitting = [(begins, moves_that_fit(deadline + SLACK - GRACE - begins, each, fit)) for begins, fit in portions]
        if not self._problem.split and crane != k:
            return [portion for portion, fits in zip(portions, fitting, strict=True) if fits == portion]
        return [portion for portion in fitting if portion[1]]

    def _take_break(self, k: int) -> None:
        """As near to its next piece as it can get, but out of the way of work that goes before that."""
        start, end = self._breaks[k].pop()
        following = self._queues[k][-1] if self._queues[k] else math.inf
        place = self._places[self._queues[k][-1]] if self._queues[k] else self._history.last[k][0]
        for crane, queue in enumerate(self._queues):
            time = max(start, self._history.last[crane][1])
            for index in reversed(queue):
                if crane == k or time >= end or index > following:
                    break
                place = max(place, self._places[index]) if crane < k else min(place, self._places[index])
                time += self._moves[index] * self._each[index]
        for tow in reversed(self._tows):
            place = tow.nearest(k, place, end)
        place = self._history.nearest(k, within(self._limits, k, place), start)
        arriving = next((tow for tow in self._tows if (tow.crane, tow.arrives) == (k, start)), None)
        if arriving and arriving.push(k, place):
            self.late_tow = self.late_tow or why_late(self._problem, arriving, self._history)
        self.by_crane[k].append(Timed(start, end, place, BREAK, 0))
        self._history.add(k, place, end)
        self._breaks_placed += 1
        if arriving:
            self._tows.remove(arriving)
            for crane in self._problem.cranes:
                self._plan_next(crane)
