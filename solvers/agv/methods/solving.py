"""What all methods do around their search: the problem in ticks, kept work, stages, and the time left for the plan."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from solvers.agv.methods.deadline import Deadline
from solvers.agv.methods.incumbent import AgvIncumbent
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.agv.problem import in_ticks, tick_of
from solvers.agv.replanning.frozen_schedule import AgvFrozenSchedule, freeze, planned_choices, tick_with
from solvers.agv.replanning.straight_runs import with_runs_joined
from solvers.agv.routes import Route, build_plan
from solvers.agv.settings import StageSettings
from solvers.core.running import loader
from solvers.core.running.run import Run

SettingsT = TypeVar("SettingsT", bound=StageSettings)
_REPLAN_AHEAD = 1.5  # finding what is kept takes about half as long as building and checking a plan
_TOO_LATE = "There was too little time to plan and check so many jobs. Allow it more time."


def solve_with(
    improve: Callable[[AgvIncumbent, SettingsT, Run[AgvPlan]], None],
    instance: AgvInstance,
    settings: SettingsT,
    run: Run[AgvPlan],
) -> None:
    """Call a method's `improve` on the whole call or on each stage, once the compiled searches are loaded."""
    deadline = Deadline(run, instance)
    tick = tick_of(instance)
    problem = in_ticks(instance, tick)
    deadline.measure()
    deadline.leave_time(_REPLAN_AHEAD if run.keep else 1)
    if deadline.passed():
        run.findings.message = _TOO_LATE
        return
    if run.keep:
        finer = tick_with(tick, run.keep)
        if finer != tick:
            tick, problem = finer, in_ticks(instance, finer)
        frozen = freeze(instance, problem, tick, run.keep)
    else:
        frozen = AgvFrozenSchedule(rest=problem)
    rest = frozen.rest
    deadline.leave_time(1, winding_up=1 if settings.stage_size else 0)

    def build(routes: Sequence[Route]) -> AgvPlan:
        plan = build_plan(instance, rest, tick, routes, frozen.starts, frozen.paths)
        return with_runs_joined(instance, frozen, run.keep.until, plan) if run.keep else plan

    best = AgvIncumbent(rest, run, float(tick), build, deadline.passed)
    if not rest.jobs:
        best.offer(rest.frozen_finish, list)
    elif not best.stopped() and loader.wait_for("solvers.agv.methods.search.searches", run):
        from solvers.agv.methods.search.searches import follow

        if run.keep:  # first, so that only a better plan replaces it
            follow(best, planned_choices(instance, rest, run.keep.plan))
        if settings.stage_size:
            from solvers.agv.methods.stages import plan_in_stages

            names = [job.id for job, _ in instance.jobs()]
            plan_in_stages(lambda stage, part: improve(stage, settings, part), best, settings.stage_size, run, names)
        else:
            improve(best, settings, run)
    order_search = best.order_search
    if order_search.impossible:
        run.findings.prove_infeasible(order_search.why([job.id for job, _ in instance.jobs()]))
    elif best.solution is None and not run.findings.message and (order_search.begun or deadline.passed()):
        run.findings.message = order_search.unsettled() if order_search.begun else _TOO_LATE
