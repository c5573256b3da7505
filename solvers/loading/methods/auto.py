"""`auto`: the beam, then annealing on all cores, while CP-SAT now and then raises the bound."""

from functools import partial

from solvers.core.running import loader
from solvers.core.running.run import Run
from solvers.loading.methods.tail import first_plans
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.settings import BeamSettings

_BEAM_SECONDS = 1.0
_FIRST_TURN = 0.25


def solve(instance: LoadingInstance, settings: BeamSettings, run: Run[LoadingPlan]) -> None:
    """Search until the best plan is proven or the run is stopped."""
    best = first_plans(instance, run)
    if best.proven or run.stopped() or not loader.wait_for("solvers.loading.methods.searches", run):
        return
    from solvers.loading.methods.searches import Annealing, beam

    run.pool.race([partial(beam, best, settings.beam_width, settings.filter_width)], lambda: best.proven, _BEAM_SECONDS)
    if best.proven or run.stopped():
        return
    annealers = [Annealing(best, run.seed + i).run for i in range(run.pool.size)]
    turn = _FIRST_TURN
    run.pool.race(annealers, lambda: best.proven, turn)
    if best.proven or run.stopped() or not loader.wait_for("solvers.loading.methods.exact_model", run):
        return
    from solvers.loading.methods.exact_model import Prover

    prover = Prover(best, run.seed)
    last_bound = -1
    while not best.proven and not run.stopped():
        # The prover gets less of the time while it has nothing to show for it.
        share = 1 if best.bound > last_bound else 0.2
        last_bound = best.bound
        turn *= 2
        if not prover.finished:
            run.pool.race([prover.run, *annealers[1:]], lambda: best.proven, turn * share)
        run.pool.race(annealers, lambda: best.proven, turn)
