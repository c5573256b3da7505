"""`auto`: the rules, then ever wider beams over routed plans on all cores, while a relaxation raises the bound."""

from solvers.agv.methods.incumbent import AgvIncumbent
from solvers.agv.methods.solving import solve_with
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.agv.settings import AutoSettings
from solvers.core.running import loader
from solvers.core.running.run import Run

_FIRST_TURN = 0.25


def solve(instance: AgvInstance, settings: AutoSettings, run: Run[AgvPlan]) -> None:
    """Search until the best plan is proven or the run is stopped."""
    solve_with(_improve, instance, settings, run)


def _improve(best: AgvIncumbent, settings: AutoSettings, run: Run[AgvPlan]) -> None:
    from solvers.agv.methods.search.searches import Beams, apply_rule, dispatcher_for  # `solve_with` has loaded it

    if not apply_rule(best, "fcfs") or best.proven or run.stopped():
        return
    apply_rule(best, "greedy", past_dead_ends=False)
    beams = [Beams(best, run.seed + i, settings.filter_width).run for i in range(run.pool.size)]
    turn = _FIRST_TURN
    run.pool.race(beams, lambda: best.proven, turn)
    if settings.stage_size:  # a bound on one stage says nothing of the whole
        run.pool.race(beams, lambda: best.proven)
    if best.proven or run.stopped() or not loader.wait_for("solvers.agv.methods.relaxation", run):
        return
    from solvers.agv.methods.relaxation import Prover

    prover = Prover(best, dispatcher_for(best), run.seed)
    last_bound = -1
    while not best.proven and not run.stopped():
        # The prover gets less of the time while it has nothing to show for it.
        share = 4 if best.bound > last_bound else 1
        last_bound = best.bound
        if not prover.finished:
            run.pool.race([prover.run, *beams[1:]], lambda: best.proven or prover.finished, turn * share)
        turn *= 2
        run.pool.race(beams, lambda: best.proven, turn)
