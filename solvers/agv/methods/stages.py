"""Runs a method stage by stage (Algorithm F1). Nothing that a stage decides depends on jobs that are not yet known."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from solvers.agv.methods.backlog import Backlog
from solvers.agv.methods.incumbent import Incumbent
from solvers.agv.model import AgvPlan
from solvers.agv.replanning.frozen_schedule import Past
from solvers.agv.routes import Route, makespan
from solvers.core.running.run import Run

# A method's own part. Its last argument is the module `searches`, once that is compiled.
Improve = Callable[[Incumbent, Any, Run[AgvPlan], Any], None]
_LONGEST = 1.0  # seconds for each job of a stage
_FEW_STAGES = 20  # these are still planned one by one when time is up


def plan_in_stages(
    improve: Improve, best: Incumbent, settings: Any, run: Run[AgvPlan], searches: Any, names: Sequence[str]
) -> None:
    problem, routes = best.problem, dict[int, Route]()
    past = Past(list(problem.vehicles), reserved=list(problem.reserved))
    backlog = Backlog(problem, past, searches, best.stopped)
    while left := len(problem.jobs) - len(routes) // 2:
        hurried = left > _FEW_STAGES * settings.stage_size and run.stopped()
        rows = backlog.next_stage(left if hurried else settings.stage_size)
        if best.stopped() and (routes or best.routes or rows is None):
            run.findings.message = "The time ran out before the last stage. Allow it more time, or use larger stages."
            return
        if rows is None:
            _explain(best, run, searches, [names[problem.jobs[job].source] for job in backlog.next_of_each_crane()])
            return
        jobs = sorted([*(job for job, _ in rows), *past.under_way])
        stage = past.stage(problem, jobs, backlog.now)
        stage = replace(stage, vehicles=backlog.with_first_sorts(stage.vehicles))
        part = run.part(min(run.clock.seconds_left, _LONGEST * left) * len(jobs) / left)
        found = Incumbent(stage, part, 1, list, best.stopped)
        if not hurried:
            improve(found, settings, part, searches)
        if found.routes is None:
            numbers = {job: number for number, job in enumerate(jobs)}
            searches.follow(found, [(numbers[job], -1, 0) for job, _ in rows])
        if found.routes is None:
            return
        stage_routes = found.routes()
        if len(jobs) < left:
            past.take_in(stage, jobs, stage_routes)
        routes.update({2 * jobs[stop // 2] + stop % 2: route for stop, route in enumerate(stage_routes)})
        if run.reporter.due:
            run.reporter.report(f"Planning in stages: {len(routes) // 2:,} of {len(problem.jobs):,} jobs")
    whole = [routes[stop] for stop in range(len(routes))]
    best.offer(makespan(problem, whole), lambda: whole)


def _explain(best: Incumbent, run: Run[AgvPlan], searches: Any, stuck: Sequence[str]) -> None:
    """Whether the call or the stages are to blame for a dead end."""
    if searches.first_come_order(best.problem, best.stopped, None, best.search) is not None:
        run.findings.message = (
            f"The stages came to a dead end at {', '.join(stuck[:6])}: these jobs need AGVs that earlier stages "
            "used otherwise before they were known. Plan without stages, make the jobs known sooner, or add AGVs."
        )
