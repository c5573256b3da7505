"""`beam`: the filtered beam search (section 6)."""

from functools import partial

from solvers.core.running import loader
from solvers.core.running.run import Run
from solvers.loading.methods.tail import Incumbent
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.settings import BeamSettings


def solve(instance: LoadingInstance, settings: BeamSettings, run: Run[LoadingPlan]) -> None:
    best = Incumbent(instance, run)
    if not best.proven and (searches := loader.module_for("solvers.loading.methods.searches", run)):
        run.pool.race([partial(searches.beam, best, settings.beam_width, settings.filter_width)])
