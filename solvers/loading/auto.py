"""`auto`: the beam, then annealing on all cores, while CP-SAT now and then raises the bound."""

from functools import partial

from solvers.core.run import Run
from solvers.loading.model import LoadingInstance
from solvers.loading.settings import BeamSettings
from solvers.loading.tail import Incumbent

_BEAM_SECONDS = 1.0
_FIRST_TURN = 0.25


def solve(instance: LoadingInstance, settings: BeamSettings, run: Run) -> None:
    best = Incumbent(instance, run)
    if best.proven or run.stopped() or not (searches := run.load("solvers.loading.searches")):
        return
    beam = partial(searches.beam, best, settings.beam_width, settings.filter_width)
    run.race([beam], lambda: best.proven, _BEAM_SECONDS)
    if best.proven or run.stopped():
        return
    annealers = [searches.Annealing(best, run.seed + i).run for i in range(run.workers)]
    run.race(annealers, lambda: best.proven, turn := _FIRST_TURN)
    if best.proven or run.stopped() or not (exact := run.load("solvers.loading.exact_model")):
        return
    prover, bound = exact.Prover(best, run.seed), -1
    while not best.proven and not run.stopped():
        # The prover gets less of the time while it has nothing to show for it.
        share, bound = 1 if best.bound > bound else 0.2, best.bound
        if not prover.finished:
            run.race([prover.run, *annealers[1:]], lambda: best.proven, 2 * turn * share)
        run.race(annealers, lambda: best.proven, turn := 2 * turn)
