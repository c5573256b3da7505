"""What all methods do around their search: the problem in ticks, kept work, stages, and the time left for the plan."""

from functools import partial

from solvers.agv.deadline import Deadline
from solvers.agv.incumbent import Incumbent
from solvers.agv.model import MOST_MACHINES, AgvInstance
from solvers.agv.past import planned_choices, rest_of, tick_with
from solvers.agv.problem import in_ticks, tick_of
from solvers.agv.routes import Kept, build_plan
from solvers.agv.settings import StageSettings
from solvers.agv.stages import Improve, plan_in_stages
from solvers.core.run import Run

# Building and checking a plan take about 30 times as long as reading the instance, which shows the machine's speed.
_CLOSING = 30
_LEAST_CLOSING, _MOST_CLOSING = 70e-6, 160e-6  # seconds for each job, since so short a measure is rough
_WITH_OLD_PLAN = 1.4  # it is checked too
_TOO_LATE = "There was too little time to plan and check so many jobs. Allow it more time."


def solve_with(improve: Improve, instance: AgvInstance, settings: StageSettings, run: Run) -> None:
    jobs, began = sum(len(crane.jobs) for crane in instance.quay_cranes), run.seconds
    deadline = Deadline(run, jobs)
    tick = tick_of(instance)
    problem, kept = in_ticks(instance, tick), Kept({}, {})
    closing = min(max(_CLOSING * (run.seconds - began), _LEAST_CLOSING * jobs), _MOST_CLOSING * jobs)
    closing *= 1 + len(problem.vehicles) / MOST_MACHINES  # more traffic to compare each move with
    closing *= _WITH_OLD_PLAN if run.keep else 1
    deadline.reserve(closing, winding_up=closing if settings.stage_size else 0)
    if run.keep:
        if (finer := tick_with(tick, run.keep)) != tick:
            tick, problem = finer, in_ticks(instance, finer)
        if deadline.passed():
            run.message = _TOO_LATE
            return
        problem, kept = rest_of(instance, problem, tick, run.keep)
    if deadline.passed():
        run.message = _TOO_LATE
        return
    best = Incumbent(problem, run, float(tick), partial(build_plan, instance, problem, tick, kept), deadline.passed)
    if not problem.jobs:
        best.offer(problem.ended, list)
    elif not best.stopped() and (searches := run.load("solvers.agv.searches")):
        if run.keep:  # first, so that only a better plan replaces it
            searches.follow(best, planned_choices(instance, problem, run.keep.plan))
        if settings.stage_size:
            plan_in_stages(improve, best, settings, run, searches, [job.id for job, _ in instance.jobs()])
        else:
            improve(best, settings, run, searches)
    if best.search.impossible:
        run.prove_infeasible(best.search.why([job.id for job, _ in instance.jobs()]))
    elif best.routes is None and not run.message and (best.search.begun or deadline.passed()):
        run.message = best.search.unsettled() if best.search.begun else _TOO_LATE
