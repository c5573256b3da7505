"""`auto` for the front: the label search, with annealing and CP-SAT wherever that alone is not enough."""

from typing import Any

from solvers.core.running import loader
from solvers.core.running.pool import Job
from solvers.core.running.run import Run
from solvers.quay.methods.pareto.front import Front
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.settings import QuaySettings

_FIRST_TURN = 0.1  # seconds
_FEW_TASKS = 30  # up to here CP-SAT has a chance of a proof


def solve(instance: QuayInstance, settings: QuaySettings, run: Run[QuayPlan]) -> None:
    front = Front(instance, settings, run)
    if (
        front.complete
        or run.stopped()
        or not (labels := loader.module_for("solvers.quay.methods.pareto.labels.search", run))
    ):
        return
    searches = [labels.LabelSearch(view, front) for view in front.sweeps if not run.stopped()]
    if run.stopped():
        return
    provable = all(search.may_prove for search in searches)
    if provable:
        _in_turns(searches, [], front, run, _FIRST_TURN)
    else:  # annealing alone would not find the fastest plan
        if not (sweep := loader.module_for("solvers.quay.methods.auto.sweep", run)):
            return
        _in_turns([sweep.SweepSearch(view, front) for view in front.open_sweeps()], [], front, run, 3 * _FIRST_TURN)
    if not front.points and not front.complete:  # ties between bays leave few plans, or none
        if not (grid := loader.module_for("solvers.quay.methods.auto.grid_model", run)):
            return
        grids = [grid.GridSearch(view, front, run.seed, 1) for view in front.open_sweeps()]
        run.pool.take_turns(lambda: [one.run for one in grids if not one.finished], lambda: bool(front.points), 1.0)
    if front.complete or run.stopped() or not loader.module_for("solvers.quay.methods.auto.anneal", run):
        return
    from solvers.quay.methods.pareto.pareto_annealing import FrontAnnealing

    views = front.views * max(1, run.pool.size // len(front.views))
    annealers = [FrontAnnealing(view, front, run.seed + i) for i, view in enumerate(views)]
    if not provable and len(instance.tasks) <= _FEW_TASKS:
        if not (epsilon := loader.module_for("solvers.quay.methods.pareto.epsilon", run)):
            return
        if provable := epsilon.suits_the_grid(front) or sum(front.problem.units) <= _FEW_TASKS:
            searches += [epsilon.EpsilonSearch(view, front, run.seed, 1) for view in front.views]
    # The better the front that annealing has found, the more the exact search can rule out.
    turn = _FIRST_TURN / 4 if provable else _FIRST_TURN
    while not front.complete and not run.stopped():
        _in_turns(annealers, [], front, run, turn)
        _in_turns(searches, annealers, front, run, turn * (6 if provable else 0.5))
        turn *= 2


def _in_turns(helpers: list[Any], spare: list[Any], front: Front, run: Run[QuayPlan], seconds: float) -> None:
    """`spare` helpers get the cores that the others leave."""
    until = run.clock.seconds + seconds

    def jobs() -> list[Job]:
        own = [helper.run for helper in helpers if not helper.finished]
        return own and own + [helper.run for helper in spare[: max(0, run.pool.size - len(own))]]

    run.pool.take_turns(jobs, lambda: front.complete or run.clock.seconds > until, seconds / 2)
