"""`auto`: the rules, then ever wider beams over routed plans on all cores, while a relaxation raises the bound."""

from functools import partial
from typing import Any

from solvers.agv.methods.incumbent import Incumbent
from solvers.agv.methods.solving import solve_with
from solvers.agv.model import AgvPlan
from solvers.agv.settings import AutoSettings
from solvers.core.running import loader
from solvers.core.running.run import Run

_FIRST_TURN = 0.25


def _improve(best: Incumbent, settings: AutoSettings, run: Run[AgvPlan], searches: Any) -> None:
    if not searches.apply_rule(best, "fcfs") or best.proven or run.stopped():
        return
    searches.apply_rule(best, "greedy", past_dead_ends=False)
    beams = [searches.Beams(best, run.seed + i, settings.filter_width).run for i in range(run.pool.size)]
    run.pool.race(beams, lambda: best.proven, turn := _FIRST_TURN)
    if settings.stage_size:  # a stage's own bound says nothing of the whole
        run.pool.race(beams, lambda: best.proven)
    if best.proven or run.stopped() or not (relaxation := loader.module_for("solvers.agv.methods.relaxation", run)):
        return
    prover, bound = relaxation.Prover(best, searches.dispatcher_for(best), run.seed), -1
    while not best.proven and not run.stopped():
        # The prover gets less of the time while it has nothing to show for it.
        share, bound = 4 if best.bound > bound else 1, best.bound
        if not prover.finished:
            run.pool.race([prover.run, *beams[1:]], lambda: best.proven or prover.finished, turn * share)
        run.pool.race(beams, lambda: best.proven, turn := 2 * turn)


solve = partial(solve_with, _improve)
