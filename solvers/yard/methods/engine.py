"""Runs simulations within a solve's time, and offers the plan. Loading this module compiles the kernels."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice
from typing import NamedTuple

from solvers.core.running.collector import collector_paused
from solvers.core.running.run import Run
from solvers.core.stop import TimeLimit
from solvers.yard.figures import effort
from solvers.yard.generate import GeneratorSettings, generate
from solvers.yard.methods.policies import usual_policies, wary_policies
from solvers.yard.methods.scheduler import Search
from solvers.yard.model import YardInstance, YardPlan
from solvers.yard.settings import SearchSettings
from solvers.yard.simulation.plans import plan_of
from solvers.yard.simulation.scenario import Policy, Setup
from solvers.yard.simulation.simulator import Simulation

_SHOW_EVERY = 0.3  # seconds
_SAFETY = 1.4  # on the time that building and checking a plan has taken
_TO_CONCLUDE = 40e-6  # seconds for each move, where there is no plan to measure that on
_MOST_TRIES = 400  # to find room
_JOBS_WITHOUT_TIME = 5000  # that such tries may still simulate once the time is up
_LEAST_COST_OF_A_TRY = 50  # in jobs
_TOO_SHORT = "The time limit is too short for this scenario. Every job was still done, by a simple rule."
_NO_ROOM_FOR_SEARCH = "The search ran out of room in the block, so the jobs were done by a simple rule."


class Forecast(NamedTuple):
    """What a run will take, as a run by a rule has shown."""

    moves: int
    hurrying: float  # seconds for all jobs by the rule
    concluding: float  # seconds to build the plan and check it


def by_rule(instance: YardInstance, run: Run[YardPlan], by_due: bool) -> None:
    simulation = _first_with_room(Setup(instance, run.seed), usual_policies(by_due), run, shown=True)
    plan = _checked_plan(simulation, run)
    run.findings.caveat = "" if run.clock.seconds_left else _TOO_SHORT
    _conclude(simulation, plan, run)


def by_search(instance: YardInstance, settings: SearchSettings, run: Run[YardPlan], auto: bool) -> None:
    """A run by a rule comes first. It tells how much time to keep back, and its plan stands if the search has none."""
    setup = Setup(instance, run.seed)
    ruled = _first_with_room(setup, usual_policies(by_due=True), run)
    if auto and not ruled.done:
        ruled = _find_room(setup, run) or ruled
    began, plan = run.clock.seconds, _checked_plan(ruled, run)
    forecast = _forecast(ruled, run.clock.seconds - began)
    run.findings.caveat, run.findings.figures["proven_decisions"] = (
        "" if run.clock.seconds_left else _TOO_SHORT,
        0 if setup.jobs else 1,
    )
    policies = dict.fromkeys([*usual_policies(by_due=True), ruled.policy])
    attempts = [(policy, settings, auto) for policy in policies]
    if auto and not ruled.done:  # so that it has a plan wherever `branch-bound` has
        attempts += [(policy, SearchSettings(), False) for policy in policies]
    for policy, chosen, widened in attempts:
        run.clock.reserve(forecast.concluding + forecast.hurrying)
        if run.stopped():
            break
        searched = Simulation(setup, policy)
        proven = _follow_search(searched, chosen, run, forecast, widened)
        if searched.done:
            run.findings.caveat, run.findings.figures = "", {"proven_decisions": proven}
            _conclude(searched, _checked_plan(searched, run), run)
            return
        run.findings.caveat, run.findings.figures = _NO_ROOM_FOR_SEARCH, {}
    _conclude(ruled, plan, run)


def _first_with_room(setup: Setup, policies: list[Policy], run: Run[YardPlan], shown: bool = False) -> Simulation:
    """The first run by a rule that does every job, or else the last."""
    for policy in policies:
        if (simulation := _follow_rule(Simulation(setup, policy), run, shown)).done:
            break
    return simulation


def _find_room(setup: Setup, run: Run[YardPlan]) -> Simulation | None:
    """A run by a rule that does every job: first in, first out, or else a wary one."""
    if (simulation := _first_with_room(setup, usual_policies(by_due=False), run)).done:
        return simulation
    deadline = run.clock.seconds + run.clock.seconds_left / 2  # the search may yet find what the rules do not
    allowance = _JOBS_WITHOUT_TIME
    for policy in islice(wary_policies(run.seed), _MOST_TRIES):
        allowance -= max(len(setup.jobs), _LEAST_COST_OF_A_TRY)
        if allowance < 0 and (run.clock.seconds >= deadline or run.stopped()):
            break
        if (simulation := _follow_rule(Simulation(setup, policy), run)).done:
            return simulation
    return None


def _follow_rule(simulation: Simulation, run: Run[YardPlan], shown: bool = False) -> Simulation:
    show = _showing(simulation, run)
    while simulation.going:
        simulation.follow_rule()
        if not run.stopped() and shown:
            show()
    return simulation


def _follow_search(
    simulation: Simulation, settings: SearchSettings, run: Run[YardPlan], forecast: Forecast, widened: bool
) -> float:
    """Returns the share of decisions that were proven."""
    show, jobs = _showing(simulation, run), max(1, simulation.jobs_left)
    with ThreadPoolExecutor(max(1, run.pool.size - 1), thread_name_prefix="solver") as pool:
        search = Search(simulation, settings, run, pool, forecast.moves, widened)
        while simulation.going and not run.stopped():
            simulation.ask(search)
            run.clock.reserve(forecast.concluding + forecast.hurrying * simulation.jobs_left / jobs)
            show()
    searched = simulation.decisions
    _follow_rule(simulation, run)  # a plan needs every job
    decisions = search.solved + simulation.decisions - searched
    return search.proven / decisions if decisions else 1


def _forecast(ruled: Simulation, concluding: float) -> Forecast:
    """A run that ran out of room has done only a part of the jobs."""
    jobs = len(ruled.setup.jobs)
    scale = jobs / max(1, jobs - ruled.jobs_left)
    moves = round(scale * ruled.moves)
    return Forecast(moves, scale * ruled.deciding, _SAFETY * concluding if ruled.done else _TO_CONCLUDE * moves)


def _showing(simulation: Simulation, run: Run[YardPlan]) -> Callable[[], None]:
    """A function that now and then reports the plan so far."""
    total, shown = len(simulation.setup.jobs), run.clock.seconds

    def show() -> None:
        nonlocal shown
        if run.reporter.due and run.clock.seconds >= shown + _SHOW_EVERY:
            note = f"Simulating: {total - simulation.jobs_left:,} of {total:,} jobs"
            run.reporter.report_part(partial(plan_of, simulation), note)
            shown = run.clock.seconds

    return show


def _checked_plan(simulation: Simulation, run: Run[YardPlan]) -> YardPlan | None:
    if not simulation.done:
        return None
    with collector_paused():
        plan = plan_of(simulation)
        run.check(plan)
        effort(simulation.setup.instance, plan)  # it is remembered, and its time counts with the check
    return plan


def _conclude(simulation: Simulation, plan: YardPlan | None, run: Run[YardPlan]) -> None:
    if plan is None:
        run.findings.message = f"{simulation.obstacle()}. Make room, or try another method or seed."
        return
    run.findings.figures = {
        "slowest_decision": round(simulation.slowest_decision, 6),
        "mean_decision": round(simulation.deciding / (simulation.decisions or 1), 6),
        **run.findings.figures,
        **effort(simulation.setup.instance, plan),
    }
    run.findings.offer(round(simulation.machinery.now, 5), lambda: plan)


def warm_up() -> None:
    instance = generate(GeneratorSettings(jobs=2, fill=0.01), seed=0)
    by_search(instance, SearchSettings(), Run(TimeLimit(1e6)), auto=False)
