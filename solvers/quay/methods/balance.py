"""The construction heuristic of Msakni et al. 2018 (Algorithm 2): equal shares of the work, in rail order."""

from collections.abc import Sequence

from solvers.core.errors import UnsupportedError
from solvers.core.running.run import Run
from solvers.core.stop import TimeLimit
from solvers.quay.methods.incumbent import Incumbent
from solvers.quay.methods.rescheduling import offer_pieces, planned_pieces
from solvers.quay.methods.sweep_order import upward_order
from solvers.quay.methods.tied_shares import tied_shares
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.problem import Piece, Problem, prepare
from solvers.quay.replanning.frozen_schedule import past_of
from solvers.quay.settings import QuaySettings

SMALLEST_CALL = QuayInstance.parse(
    {
        "bays": 1,
        "cranes": [{"id": "c", "bay": 1, "travel": 1}],
        "tasks": [{"id": "t", "bay": 1, "time": 1, "energy": 1}],
    }
)


def solve(instance: QuayInstance, settings: QuaySettings, run: Run[QuayPlan]) -> None:
    require_makespan("balance", settings)
    if begin(instance, settings, run).order is None:
        run.findings.message = (
            "Equal shares cannot keep the tasks' order in one sweep. Use auto, or set the direction to free."
        )


def require_makespan(method: str, settings: QuaySettings) -> None:
    if settings.objective != "makespan":
        raise UnsupportedError(f"{method} does not weigh energy. Use auto, branch-bound, epsilon or swarm for a front.")


def begin(instance: QuayInstance, settings: QuaySettings, run: Run[QuayPlan]) -> Incumbent:
    """With the breaks and the kept work. The old plan is tried first, so that only a better one replaces it."""
    problem = prepare(instance, settings.split, past_of(instance, run.keep, settings.split))
    best = Incumbent(problem, settings.direction, run)
    if run.keep and (pieces := planned_pieces(problem)):
        offer_pieces(best, pieces)
    offer_equal_shares(best)
    return best


def first_plan(problem: Problem, direction: str, run: Run[QuayPlan]) -> Incumbent:
    offer_equal_shares(best := Incumbent(problem, direction, run))
    return best


def offer_equal_shares(best: Incumbent) -> None:
    """The starting point of every quay method. With direction=free it always gives a plan."""
    for sweep in best.sweeps:
        if best.overdue:
            return
        pieces = equal_shares(sweep)
        order = upward_order(sweep, pieces)
        if order is None and best.free:
            order = sorted(pieces, key=lambda piece: best.problem.rank[piece.task])
        if order is not None:
            best.offer(sweep, order)


def offer_tied_shares(best: Incumbent) -> None:
    """For when equal shares give no plan."""
    for sweep in best.sweeps if best.order is None else ():
        if not best.overdue and (order := tied_shares(sweep, equal_shares(sweep))) is not None:
            best.offer(sweep, order)


def smallest_start() -> Incumbent:
    """On which to compile the kernels."""
    return first_plan(prepare(SMALLEST_CALL, split=False), "up", Run(TimeLimit(0)))


def equal_shares(problem: Problem, weights: Sequence[int] = ()) -> list[Piece]:
    """Each unit goes to the crane in whose share its middle lies, or to the nearest that may do it.

    Units weigh their time, unless `weights` has something else for each task.
    """
    weights = weights or problem.fastest
    total, count = sum(weights[task] * problem.units[task] for task in problem.tasks), len(problem.start)
    pieces, done = [], 0
    for tasks in problem.by_bay.values():
        lowest, highest = dict.fromkeys(tasks, 0), _highest_cranes(problem, tasks)
        # The crane behind comes to a shared bay second, so it takes the bay's last work.
        for task in reversed(tasks):
            unit, left, allowed = weights[task], problem.units[task], problem.allowed[task]
            last = max(highest[task], allowed[0])
            crane = min(max(lowest[task], allowed[0], done * count // total - 1), last)
            while left:
                fits = (2 * total * (crane + 1) - count * (2 * done - unit)) // (2 * count * unit)
                units = left if crane == last else min(left, fits)
                if units > 0:
                    pieces.append(Piece(task, crane, units))
                    left, done = left - units, done + units * unit
                crane += 1
            for before in problem.after[task]:
                lowest[before] = max(lowest.get(before, 0), pieces[-1].crane)
    return pieces


def _highest_cranes(problem: Problem, tasks: list[int]) -> dict[int, int]:
    """In one bay, no task can go to a crane in front of those that do the tasks before it."""
    highest: dict[int, int] = {}
    for task in tasks:
        before = [highest[other] for other in problem.after[task] if other in highest]
        highest[task] = min([problem.allowed[task][-1], *before])
    return highest
