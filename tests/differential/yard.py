"""The yard: every method on a tiny scenario, and each proven decision against an enumeration of all choices.

A run is a simulation with no optimum and no bound, so some relations of the other kinds do not hold for it. Fewer jobs,
more cranes or a longer lookahead may give a worse run, since each decision sees only the next few jobs. A mirrored
scenario has another run, since lanes are taken in their order and places are drawn from the seed. A scaled one has
another too, since the rules for places and for giving way weigh in fixed seconds. What does hold is that a plan stays
valid in a scaled scenario, that names change nothing, and that no other choice at a proven decision is better.
A yard is never replanned.
"""

import math
import random
from unittest.mock import patch

import solvers
from solvers import Status, TimeLimit
from solvers.core.running import loader
from solvers.yard.replay import lifts
from tests.differential.yard_scenarios import draw_scenario, draw_settings, renamed, slowed

_NO_LIMIT = TimeLimit(1e6)
_MOST_NODES = 600  # for one decision's enumeration
_TOLERANCE = 1e-5


def examine(seed, tally):
    """Draws one scenario, asserts all relations on it, and counts them in `tally`."""
    loader.load("solvers.yard.methods.engine").result()
    draw = random.Random(seed)
    data, settings = draw_scenario(draw), draw_settings(draw)
    instance = solvers.parse_instance(data)
    results = [solvers.solve(instance, rule, stop=_NO_LIMIT, seed=seed) for rule in ("fifo", "edd")]
    results.append(solve_with_enumeration(instance, "branch-bound", settings, seed, tally))
    results.append(solve_with_enumeration(instance, "auto", draw_settings(draw), seed, tally))
    for result in results:
        _require_sound(instance, result, tally)
    if planners := [result.method for result in results if result.plan]:
        assert "auto" in planners, f"auto has no plan, but {planners[0]} has"
        tally["auto has a plan if any method has"] += 1
    if results[0].plan or results[1].plan:
        hurried = solvers.solve(instance, settings={"workers": 1}, stop=TimeLimit(0), seed=seed)
        assert hurried.plan, "without time, auto has no plan, but a rule has"
        tally["auto has a plan without time"] += 1
    rushed = settings | {"lookahead": draw.choice(["dynamic", 16]), "decision_limit": 1e-12}  # only the first beam
    _require_sound(instance, solvers.solve(instance, "branch-bound", settings=rushed, stop=_NO_LIMIT, seed=seed), tally)
    result = draw.choice(results)
    _require_same_under_other_names(data, result, seed, tally)
    if result.plan:
        _require_valid_when_slowed(data, result, tally)


def solve_with_enumeration(instance, method, settings, seed, tally):
    """Each decision that is called proven costs what the best of all choices costs, and is one of the best."""
    from solvers.yard.methods.scheduler import Scheduler
    from tests.differential.yard_decisions import least_costs

    search = Scheduler.solve

    def compared(self, yard, root, deadline):
        decision = search(self, yard, root, deadline)
        costs = least_costs(yard, root, _MOST_NODES) if decision.proven else None
        if costs is not None:
            least = min(costs.values(), default=math.inf)
            assert least < math.inf, "a decision has no way to do its tasks"
            assert _close(decision.cost, least), f"a decision is proven at {decision.cost}, but the best costs {least}"
            firsts = decision.first_tasks
            assert _close(costs.get(firsts, math.inf), least), f"the cranes begin with {firsts}, which is not the best"
            tally["proven decisions against brute force"] += 1
        return decision

    with patch.object(Scheduler, "solve", compared):
        return solvers.solve(instance, method, settings=settings, stop=_NO_LIMIT, seed=seed)


def _close(first, second):
    return math.isclose(first, second, rel_tol=1e-9, abs_tol=_TOLERANCE)


def _require_sound(instance, result, tally):
    assert result.bound is None and result.status is not Status.OPTIMAL, "a simulation proves nothing of the whole run"
    if result.plan is None:
        assert result.message.startswith(("The block is full", "No crane can reach")), result.message
        tally["runs without a plan"] += 1
        return
    figures = solvers.check(instance, result.plan.to_dict())
    assert figures.items() <= result.figures.items(), "the plan has other figures when it is read back"
    assert result.figures["busy_share"] - _TOLERANCE <= figures["utilisation"] <= 1 + _TOLERANCE
    done = {lift.job.id: lift.box for lift in lifts(instance, result.plan) if lift.job}
    assert done == {job.id: job.box for job in instance.jobs}
    moves = {move.job: move for move in result.plan.jobs}
    free_at = {}
    for job in (instance.jobs[index] for index in instance.queue()):
        assert moves[job.id].pick > free_at.get(job.box, 0), f"{job.id} overtakes an earlier job for its container"
        free_at[job.box] = moves[job.id].set
    tally["plans checked"] += 1


def _require_same_under_other_names(data, result, seed, tally):
    def times(run):
        return run.plan and [(move.origin, move.target, move.pick, move.set) for move in run.plan.jobs]

    instance = solvers.parse_instance(renamed(data))
    twin = solvers.solve(instance, result.method, settings=result.settings, stop=_NO_LIMIT, seed=seed)
    if all(run.figures.get("proven_decisions", 1) == 1 for run in (result, twin)):
        assert times(twin) == times(result), f"{result.method} has another run under other names"
        tally["the same run under other names"] += 1


def _require_valid_when_slowed(data, result, tally, scale=2):
    plan = result.plan.to_dict()
    dues = {move.job: scale * move.due for move in result.plan.jobs}
    for move in plan["jobs"]:
        move |= {name: scale * move[name] for name in ("begin", "pick", "set", "due")}
    plan["paths"] = {name: [(scale * time, x, y) for time, x, y in path] for name, path in plan["paths"].items()}
    slow = slowed(data, scale)
    slow["jobs"] = [job | {"due": dues[job["id"]]} for job in slow["jobs"]]  # the allowances are fixed seconds
    figures = solvers.check(solvers.parse_instance(slow), plan)
    for name in ("makespan", "mean_lateness"):
        assert _close(figures[name], scale * result.figures[name]), f"{name} does not scale"
    tally["a scaled plan in the scaled scenario"] += 1
