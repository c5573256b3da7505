"""`beam`: the filtered beam search (section 6)."""

from functools import partial

from solvers.core.run import Run
from solvers.loading.model import LoadingInstance
from solvers.loading.settings import BeamSettings
from solvers.loading.tail import Incumbent


def solve(instance: LoadingInstance, settings: BeamSettings, run: Run) -> None:
    best = Incumbent(instance, run)
    if not best.proven and (searches := run.load("solvers.loading.searches")):
        run.race([partial(searches.beam, best, settings.beam_width, settings.filter_width)])
