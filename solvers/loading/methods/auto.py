"""`auto`: the beam, then annealing on all cores, while CP-SAT now and then raises the bound."""

from functools import partial

from solvers.core.running import loader
from solvers.core.running.run import Run
from solvers.loading.methods.tail import Incumbent
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.settings import BeamSettings

_BEAM_SECONDS = 1.0
_FIRST_TURN = 0.25


def solve(instance: LoadingInstance, settings: BeamSettings, run: Run[LoadingPlan]) -> None:
    best = Incumbent(instance, run)
    if best.proven or run.stopped() or not (searches := loader.module_for("solvers.loading.methods.searches", run)):
        return
    beam = partial(searches.beam, best, settings.beam_width, settings.filter_width)
    run.pool.race([beam], lambda: best.proven, _BEAM_SECONDS)
    if best.proven or run.stopped():
        return
    annealers = [searches.Annealing(best, run.seed + i).run for i in range(run.pool.size)]
    run.pool.race(annealers, lambda: best.proven, turn := _FIRST_TURN)
    if best.proven or run.stopped() or not (exact := loader.module_for("solvers.loading.methods.exact_model", run)):
        return
    prover, bound = exact.Prover(best, run.seed), -1
    while not best.proven and not run.stopped():
        # The prover gets less of the time while it has nothing to show for it.
        share, bound = 1 if best.bound > bound else 0.2, best.bound
        if not prover.finished:
            run.pool.race([prover.run, *annealers[1:]], lambda: best.proven, 2 * turn * share)
        run.pool.race(annealers, lambda: best.proven, turn := 2 * turn)
