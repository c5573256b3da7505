"""`auto` for the front: the label search, with annealing and CP-SAT wherever that alone is not enough."""

from typing import Any

from solvers.core.run import Run
from solvers.quay.model import QuayInstance
from solvers.quay.pareto.front import Front
from solvers.quay.settings import QuaySettings

_LABELS_ALONE = 1.0  # seconds
_FASTEST_ALONE = 0.3
_FIRST_TURN = 0.5
_FEW_TASKS = 30  # up to here CP-SAT has a chance of a proof
_MANY_TASKS = 45  # beyond this the label search has none


def solve(instance: QuayInstance, settings: QuaySettings, run: Run) -> None:
    front = Front(instance, settings, run)
    if front.complete or run.stopped() or not (labels := run.load("solvers.quay.pareto.labels")):
        return
    problem, searches = front.problem, [labels.LabelSearch(view, front) for view in front.sweeps]
    exact = not (front.free or problem.linked_bays) and not any(search.finished for search in searches)
    if exact and sum(problem.units) <= _MANY_TASKS:
        _in_turns(searches, front, run, seconds=_LABELS_ALONE if run.workers > len(searches) else float("inf"))
    if front.complete or run.stopped():
        return
    if not (sweep := run.load("solvers.quay.auto.sweep")) or not run.load("solvers.quay.auto.anneal"):
        return
    _in_turns([sweep.SweepSearch(view, front) for view in front.open_sweeps()], front, run, _FASTEST_ALONE)

    from solvers.quay.pareto.wander import FrontAnnealing

    views = front.views * max(1, run.workers // len(front.views))
    helpers = [*searches, *(FrontAnnealing(view, front, run.seed + i) for i, view in enumerate(views))]
    if not exact and len(problem.bay) <= _FEW_TASKS:
        if not (epsilon := run.load("solvers.quay.pareto.epsilon")):
            return
        if not epsilon.obstacle(front):
            helpers[len(searches) : len(searches)] = [
                epsilon.EpsilonSearch(view, front, run.seed, 1) for view in front.views
            ]
    _in_turns(helpers, front, run)


def _in_turns(helpers: list[Any], front: Front, run: Run, seconds: float = float("inf")) -> None:
    until = run.seconds + seconds
    run.take_turns(
        lambda: [helper.run for helper in helpers if not helper.finished],
        lambda: front.complete or run.seconds > until,
        _FIRST_TURN,
    )
