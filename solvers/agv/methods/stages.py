"""Runs a method stage by stage (Algorithm F1). Nothing that a stage decides depends on jobs that are not yet known."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from solvers.agv.methods.backlog import Backlog
from solvers.agv.methods.incumbent import AgvIncumbent
from solvers.agv.methods.search.searches import first_come_order, follow
from solvers.agv.model import AgvPlan
from solvers.agv.replanning.fleet_state import FleetState
from solvers.agv.routes import Choice, Route, makespan
from solvers.core.running.run import Run

_MOST_SECONDS = 1.0  # for each job of a stage
_FEW_STAGES = 20  # these are still planned one by one when time is up


def plan_in_stages(
    improve: Callable[[AgvIncumbent, Run[AgvPlan]], None],
    best: AgvIncumbent,
    size: int,
    run: Run[AgvPlan],
    names: Sequence[str],
) -> None:
    """Have `improve` plan about `size` jobs at a time, and offer the whole to `best`. `names` are the job ids."""
    problem = best.problem
    routes: dict[int, Route] = {}
    fleet = FleetState(list(problem.vehicles), reserved=list(problem.reserved))
    backlog = Backlog(problem, fleet, best.stopped)
    while len(routes) < len(problem.stops):
        left = len(problem.jobs) - len(routes) // 2
        hurried = left > _FEW_STAGES * size and run.stopped()
        rows = backlog.next_stage(left if hurried else size)
        if best.stopped() and (routes or best.solution or rows is None):
            run.findings.message = "The time ran out before the last stage. Allow it more time, or use larger stages."
            return
        if rows is None:
            _explain_dead_end(best, run, [names[problem.jobs[job].source] for job in backlog.next_of_each_crane()])
            return
        jobs = sorted([*(job for job, _ in rows), *fleet.under_way])
        stage = fleet.stage(problem, jobs, backlog.now)
        stage = replace(stage, vehicles=backlog.with_first_types(stage.vehicles))
        part = run.part(min(run.clock.seconds_left, _MOST_SECONDS * left) * len(jobs) / left)
        stage_best = AgvIncumbent(stage, part, 1, too_late=best.stopped)
        if not hurried:
            improve(stage_best, part)
        if stage_best.solution is None:
            numbers = {job: number for number, job in enumerate(jobs)}
            follow(stage_best, [Choice(numbers[job]) for job, _ in rows])
        if stage_best.solution is None:
            return
        stage_routes = stage_best.solution()
        if len(jobs) < left:
            fleet.advance(stage, jobs, stage_routes)
        routes.update({2 * jobs[stop // 2] + stop % 2: route for stop, route in enumerate(stage_routes)})
        if run.reporter.due:
            run.reporter.report(f"Planning in stages: {len(routes) // 2:,} of {len(problem.jobs):,} jobs")
    whole = [routes[stop] for stop in range(len(routes))]
    best.offer(makespan(problem, whole), lambda: whole)


def _explain_dead_end(best: AgvIncumbent, run: Run[AgvPlan], stuck: Sequence[str]) -> None:
    """Whether the call or the stages are to blame for a dead end."""
    if first_come_order(best.problem, best.stopped, None, best.order_search) is not None:
        run.findings.message = (
            f"The stages came to a dead end at {', '.join(stuck[:6])}: these jobs need AGVs that earlier stages "
            "used otherwise before they were known. Plan without stages, make the jobs known sooner, or add AGVs."
        )
