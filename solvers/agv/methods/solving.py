"""What all methods do around their search: the problem in ticks, kept work, stages, and the time left for the plan."""

from collections.abc import Sequence

from solvers.agv.methods.deadline import Deadline
from solvers.agv.methods.incumbent import Incumbent
from solvers.agv.methods.stages import Improve, plan_in_stages
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.agv.problem import in_ticks, tick_of
from solvers.agv.replanning.frozen_schedule import planned_choices, rest_of, tick_with
from solvers.agv.replanning.straight_runs import with_runs_joined
from solvers.agv.routes import Kept, Route, build_plan
from solvers.agv.settings import StageSettings
from solvers.core.running import loader
from solvers.core.running.run import Run

_REPLAN_AHEAD = 1.5  # finding what is kept takes about half as long as building and checking a plan
_TOO_LATE = "There was too little time to plan and check so many jobs. Allow it more time."


def solve_with(improve: Improve, instance: AgvInstance, settings: StageSettings, run: Run[AgvPlan]) -> None:
    deadline, tick = Deadline(run, instance), tick_of(instance)
    problem, kept = in_ticks(instance, tick), Kept({}, {})
    deadline.measure()
    deadline.leave_time(_REPLAN_AHEAD if run.keep else 1)
    if deadline.passed():
        run.findings.message = _TOO_LATE
        return
    if run.keep:
        if (finer := tick_with(tick, run.keep)) != tick:
            tick, problem = finer, in_ticks(instance, finer)
        problem, kept = rest_of(instance, problem, tick, run.keep)
    deadline.leave_time(1, winding_up=1 if settings.stage_size else 0)

    def build(routes: Sequence[Route]) -> AgvPlan:
        plan = build_plan(instance, problem, tick, kept, routes)
        return with_runs_joined(instance, kept, run.keep.until, plan) if run.keep else plan

    best = Incumbent(problem, run, float(tick), build, deadline.passed)
    if not problem.jobs:
        best.offer(problem.ended, list)
    elif not best.stopped() and (searches := loader.module_for("solvers.agv.methods.search.searches", run)):
        if run.keep:  # first, so that only a better plan replaces it
            searches.follow(best, planned_choices(instance, problem, run.keep.plan))
        if settings.stage_size:
            plan_in_stages(improve, best, settings, run, searches, [job.id for job, _ in instance.jobs()])
        else:
            improve(best, settings, run, searches)
    if best.search.impossible:
        run.findings.prove_infeasible(best.search.why([job.id for job, _ in instance.jobs()]))
    elif best.routes is None and not run.findings.message and (best.search.begun or deadline.passed()):
        run.findings.message = best.search.unsettled() if best.search.begun else _TOO_LATE
