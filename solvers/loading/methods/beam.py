"""`beam`: the filtered beam search (section 6)."""

from functools import partial

from solvers.core.running import loader
from solvers.core.running.run import Run
from solvers.loading.methods.tail import first_plans
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.settings import BeamSettings


def solve(instance: LoadingInstance, settings: BeamSettings, run: Run[LoadingPlan]) -> None:
    """Make one pass through the levels of the tree."""
    best = first_plans(instance, run)
    if best.proven or not loader.wait_for("solvers.loading.methods.searches", run):
        return
    from solvers.loading.methods.searches import beam

    run.pool.race([partial(beam, best, settings.beam_width, settings.filter_width)])
