"""The construction heuristic of Msakni et al. 2018 (Algorithm 2): equal shares of the work, in rail order."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from solvers.core.errors import UnsupportedError
from solvers.core.running.run import Run
from solvers.core.stop import TimeLimit
from solvers.quay.methods.available_times import available_time, portions_by_time, times_differ
from solvers.quay.methods.incumbent import QuayIncumbent, flipped
from solvers.quay.methods.old_plan import offer_pieces, planned_pieces
from solvers.quay.methods.sweep_order import upward_order
from solvers.quay.methods.tied_shares import tied_shares
from solvers.quay.methods.waiting_incumbent import WaitingIncumbent
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Piece, Problem, prepare
from solvers.quay.replanning.frozen_schedule import freeze
from solvers.quay.running_shift import waits_for_gangs
from solvers.quay.settings import QuaySettings
from solvers.quay.timing.breaks import GRACE
from solvers.quay.timing.duty import united
from solvers.quay.timing.pauses import Timetable
from solvers.quay.towing import require_towable

_ROUNDS = 6  # of sharing by time, each with the waits of the one before
_NO_ROOM = 1.005  # times the bound: no round is worth its time
_NEAR_ENOUGH = 1.05  # times the bound: no second round is
SMALLEST_CALL = QuayInstance.parse(
    {
        "bays": 1,
        "cranes": [{"id": "c", "bay": 1, "travel": 1}],
        "tasks": [{"id": "t", "bay": 1, "time": 1, "energy": 1}],
    }
)


def solve(instance: QuayInstance, settings: QuaySettings, run: Run[QuayPlan]) -> None:
    """Offer equal shares in each direction, and search no further."""
    require_makespan("balance", settings)
    if begin(instance, settings, run).solution is None:
        run.findings.message = run.findings.message or (
            "With these shares a crane would work after it has left, or against the tasks' order. Use auto."
            if any(crane.until for crane in instance.cranes)
            else "Equal shares cannot keep the tasks' order in one sweep. Use auto, or set the direction to free."
        )


def require_makespan(method: str, settings: QuaySettings) -> None:
    """Refuse a request for a front, in the name of a method that knows only time."""
    if settings.objective != "makespan":
        raise UnsupportedError(f"{method} does not weigh energy. Use auto, branch-bound, epsilon or swarm for a front.")


def begin(instance: QuayInstance, settings: QuaySettings, run: Run[QuayPlan]) -> QuayIncumbent:
    """With the breaks and the kept work. The old plan is tried first, so that only a better one replaces it."""
    waits = waits_for_gangs(instance, run.keep) if run.keep and settings.keep_gangs else []
    frozen = freeze(instance, run.keep, settings.split)
    tows = [[(tow.start, tow.end) for tow in crane.tows] for crane in frozen.rest.cranes] if frozen else []
    moments = [*(end for spans in waits for _, end in spans), *(start for spans in tows for start, _ in spans)]
    problem = prepare(instance, settings.split, frozen, moments)
    require_towable(problem)
    if any(tows):  # as while it waits for a gang, a crane in tow moves and does no work
        waits = united(waits, tows)
    if waits:
        best: QuayIncumbent = WaitingIncumbent(problem, waits, settings.direction, run)
    else:
        best = QuayIncumbent(problem, settings.direction, run)
    pieces = planned_pieces(problem) if run.keep else []
    if pieces:
        offer_pieces(best, pieces)
    offer_equal_shares(best)
    return best


def first_plan(problem: Problem, direction: str, run: Run[QuayPlan]) -> QuayIncumbent:
    """An incumbent that has been offered equal shares."""
    best = QuayIncumbent(problem, direction, run)
    offer_equal_shares(best)
    return best


def offer_equal_shares(best: QuayIncumbent) -> None:
    """The starting point of every quay method. With direction=free it always gives a plan."""
    for sweep in best.sweeps:
        if best.overdue:
            return
        order = _working_order(best, sweep, equal_shares(sweep))
        if order is not None:
            best.offer(sweep, order)
    if best.problem.bay and times_differ(best.problem):
        for sweep in best.sweeps:
            _offer_shares_by_time(best, sweep)


def _working_order(best: QuayIncumbent, sweep: Problem, pieces: list[Piece]) -> list[Piece] | None:
    order = upward_order(sweep, pieces)
    if order is None and best.free:
        return sorted(pieces, key=lambda piece: best.problem.rank[piece.task])
    return order


def _offer_shares_by_time(best: QuayIncumbent, sweep: Problem) -> None:
    """Travel and waiting show only in a timetable, so each round takes those of the last off the cranes' time."""
    lost = [0] * len(sweep.start)
    for number in range(_ROUNDS):
        good_enough = (_NEAR_ENOUGH if number else _NO_ROOM) * best.sweep_bound(sweep)
        if (best.solution and best.finish <= good_enough) or best.overdue or best.proven:
            return
        pieces = equal_shares(sweep, portions=portions_by_time(sweep, lost))
        order = _working_order(best, sweep, pieces) or tied_shares(sweep, pieces)
        if order is None:
            return
        ends = _ends(best.problem, sweep, order)
        work = [0] * len(ends)
        for task, k, units in order:
            work[k] += units * sweep.times.unit[task][k]
        overstays = [max(0, end - until) for end, until in zip(ends, sweep.until or ends, strict=True)]
        if not any(overstays) and max(ends) <= best.value:
            best.offer(sweep, order)
        for k, end in enumerate(ends):
            if overstays[k]:  # ever more is taken from it, and in the end all
                left = available_time(sweep, k, end) - lost[k]
                lost[k] += max(overstays[k], left >> max(0, _ROUNDS - 2 - number))
            elif work[k]:
                lost[k] = (lost[k] + max(0, available_time(sweep, k, end) - work[k])) // 2


def _ends(problem: Problem, sweep: Problem, order: Sequence[Piece]) -> list[int]:
    """When each of the sweep's cranes has done its work, in ticks."""
    by_crane = Timetable(problem, flipped(sweep, order)).by_crane
    seconds = [max((row.end - GRACE for row in rows if row.task >= 0), default=0) for rows in by_crane]
    ends = [math.ceil(end / problem.tick) for end in seconds]
    return ends[::-1] if sweep.mirrored else ends


def offer_tied_shares(best: QuayIncumbent) -> None:
    """For when equal shares give no plan."""
    if best.solution is not None:
        return
    for sweep in best.sweeps:
        order = None if best.overdue else tied_shares(sweep, equal_shares(sweep))
        if order is not None:
            best.offer(sweep, order)


def smallest_start() -> QuayIncumbent:
    """An incumbent of a one-task call, on which to compile the kernels."""
    return first_plan(prepare(SMALLEST_CALL, split=False), "up", Run(TimeLimit(0)))


def equal_shares(problem: Problem, weights: Sequence[int] = (), portions: Sequence[int] = ()) -> list[Piece]:
    """Each unit goes to the crane in whose share its middle lies, or to the nearest that may do it.

    Units weigh their time, unless `weights` has something else for each task. The shares are in the ratio of
    `portions`, if there are any.
    """
    weights = weights or problem.fastest
    total = sum(weights[task] * problem.units[task] for task in problem.tasks)
    limits = list(accumulate(portions if any(portions) else [1] * len(problem.start)))
    count = limits[-1]
    pieces = []
    done = 0
    for tasks in problem.by_bay.values():
        lowest, highest = dict.fromkeys(tasks, 0), _highest_cranes(problem, tasks)
        # The crane behind comes to a shared bay second, so it takes the bay's last work.
        for task in reversed(tasks):
            unit = weights[task]
            left = problem.units[task]
            allowed = problem.allowed[task]
            last = max(highest[task], allowed[0])
            crane = min(max(lowest[task], allowed[0], bisect_right(limits, done * count // total) - 1), last)
            while left:
                fits = (2 * total * limits[crane] - count * (2 * done - unit)) // (2 * count * unit)
                units = left if crane == last else min(left, fits)
                if units > 0:
                    pieces.append(Piece(task, crane, units))
                    left = left - units
                    done = done + units * unit
                crane += 1
            for before in problem.after[task]:
                lowest[before] = max(lowest.get(before, 0), pieces[-1].crane)
    return pieces


def _highest_cranes(problem: Problem, tasks: list[int]) -> dict[int, int]:
    """In one bay, no task can go to a crane in front of those that do the tasks before it."""
    highest: dict[int, int] = {}
    for task in tasks:
        before = [highest[earlier] for earlier in problem.after[task] if earlier in highest]
        highest[task] = min([problem.allowed[task][-1], *before])
    return highest
