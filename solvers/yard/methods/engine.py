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
from solvers.yard.methods.policies import space_saving_policies, usual_policies
from solvers.yard.methods.scheduler import Scheduler
from solvers.yard.model import YardInstance, YardPlan
from solvers.yard.settings import SearchSettings
from solvers.yard.simulation.plans import plan_of
from solvers.yard.simulation.scenario import Policy, Setup
from solvers.yard.simulation.simulator import Simulation

_SHOW_EVERY = 0.3  # seconds
_SAFETY = 1.4  # on the time that building and checking a plan has taken
_CHECKING_PER_MOVE = 40e-6  # seconds, where there is no plan to measure that on
_MOST_TRIES = 400  # to find room
_JOBS_WITHOUT_TIME = 5000  # that such tries may still simulate once the time is up
_LEAST_COST_OF_A_TRY = 50  # in jobs
_TOO_SHORT = "The time limit is too short for this scenario. Every job was still done, by a simple rule."
_NO_ROOM_FOR_SEARCH = "The search ran out of room in the block, so the jobs were done by a simple rule."


class Estimate(NamedTuple):
    """What a run will take, as a run by a rule has shown."""

    moves: int
    rule_seconds: float  # for all jobs by the rule
    checking_seconds: float  # to build the plan and check it


def solve_by_rule(instance: YardInstance, run: Run[YardPlan], by_due: bool) -> None:
    """Earliest due date, or else first in, first out. Every job is done, even once the time is up."""
    simulation = _first_with_room(Setup(instance, run.seed), usual_policies(by_due), run, shown=True)
    plan = _checked_plan(simulation, run)
    run.findings.caveat = "" if run.clock.seconds_left else _TOO_SHORT
    _offer_result(simulation, plan, run)


def solve_by_search(instance: YardInstance, settings: SearchSettings, run: Run[YardPlan], auto: bool) -> None:
    """A run by a rule comes first. It tells how much time to keep back, and its plan stands if the search has none."""
    setup, findings = Setup(instance, run.seed), run.findings
    fallback = _first_with_room(setup, usual_policies(by_due=True), run)
    if auto and not fallback.done:
        fallback = _find_room(setup, run) or fallback
    began = run.clock.seconds
    fallback_plan = _checked_plan(fallback, run)
    estimate = _estimate(fallback, run.clock.seconds - began)
    findings.caveat = "" if run.clock.seconds_left else _TOO_SHORT
    findings.figures["proven_decisions"] = 0 if setup.jobs else 1
    policies = dict.fromkeys([*usual_policies(by_due=True), fallback.policy])
    attempts = [(policy, settings, auto) for policy in policies]
    if auto and not fallback.done:  # so that it has a plan wherever `branch-bound` has
        attempts += [(policy, SearchSettings(), False) for policy in policies]
    for policy, attempt_settings, widened in attempts:
        run.clock.reserve(estimate.checking_seconds + estimate.rule_seconds)
        if run.stopped():
            break
        simulation = Simulation(setup, policy)
        proven = _follow_search(simulation, attempt_settings, run, estimate, widened)
        if simulation.done:
            findings.caveat = ""
            findings.figures = {"proven_decisions": proven}
            _offer_result(simulation, _checked_plan(simulation, run), run)
            return
        findings.caveat = _NO_ROOM_FOR_SEARCH
        findings.figures = {}
    _offer_result(fallback, fallback_plan, run)


def _first_with_room(setup: Setup, policies: list[Policy], run: Run[YardPlan], shown: bool = False) -> Simulation:
    """The first run by a rule that does every job, or else the last."""
    for policy in policies:
        simulation = Simulation(setup, policy)
        _follow_rule(simulation, run, shown)
        if simulation.done:
            break
    return simulation


def _find_room(setup: Setup, run: Run[YardPlan]) -> Simulation | None:
    """A run by a rule that does every job: first in, first out, or else one that saves space."""
    simulation = _first_with_room(setup, usual_policies(by_due=False), run)
    if simulation.done:
        return simulation
    deadline = run.clock.seconds + run.clock.seconds_left / 2  # the search may yet find what the rules do not
    allowance = _JOBS_WITHOUT_TIME
    for policy in islice(space_saving_policies(run.seed), _MOST_TRIES):
        allowance -= max(len(setup.jobs), _LEAST_COST_OF_A_TRY)
        if allowance < 0 and (run.clock.seconds >= deadline or run.stopped()):
            break
        simulation = Simulation(setup, policy)
        _follow_rule(simulation, run)
        if simulation.done:
            return simulation
    return None


def _follow_rule(simulation: Simulation, run: Run[YardPlan], shown: bool = False) -> None:
    show = _progress_reporter(simulation, run)
    while simulation.running:
        simulation.follow_rule()
        if not run.stopped() and shown:
            show()


def _follow_search(
    simulation: Simulation, settings: SearchSettings, run: Run[YardPlan], estimate: Estimate, widened: bool
) -> float:
    """Returns the share of decisions that were proven."""
    show = _progress_reporter(simulation, run)
    job_count = max(1, simulation.jobs_left)
    with ThreadPoolExecutor(max(1, run.pool.size - 1), thread_name_prefix="solver") as pool:
        scheduler = Scheduler(simulation, settings, run, pool, estimate.moves, widened)
        while simulation.running and not run.stopped():
            simulation.follow_scheduler(scheduler.decide)
            run.clock.reserve(estimate.checking_seconds + estimate.rule_seconds * simulation.jobs_left / job_count)
            show()
    searched = simulation.decisions
    _follow_rule(simulation, run)  # a plan needs every job
    decisions = scheduler.solved + simulation.decisions - searched
    return scheduler.proven / decisions if decisions else 1


def _estimate(simulation: Simulation, checking_seconds: float) -> Estimate:
    """A run that ran out of room has done only a part of the jobs."""
    job_count = len(simulation.setup.jobs)
    scale = job_count / max(1, job_count - simulation.jobs_left)
    moves = round(scale * simulation.moves)
    checking_seconds = _SAFETY * checking_seconds if simulation.done else _CHECKING_PER_MOVE * moves
    return Estimate(moves, scale * simulation.decision_seconds, checking_seconds)


def _progress_reporter(simulation: Simulation, run: Run[YardPlan]) -> Callable[[], None]:
    """A function that now and then reports the plan so far."""
    job_count = len(simulation.setup.jobs)
    shown_at = run.clock.seconds

    def show() -> None:
        nonlocal shown_at
        if run.reporter.due and run.clock.seconds >= shown_at + _SHOW_EVERY:
            note = f"Simulating: {job_count - simulation.jobs_left:,} of {job_count:,} jobs"
            run.reporter.report_part(partial(plan_of, simulation), note)
            shown_at = run.clock.seconds

    return show


def _checked_plan(simulation: Simulation, run: Run[YardPlan]) -> YardPlan | None:
    if not simulation.done:
        return None
    with collector_paused():
        plan = plan_of(simulation)
        run.check(plan)
        effort(simulation.setup.instance, plan)  # it is remembered, and its time counts with the check
    return plan


def _offer_result(simulation: Simulation, plan: YardPlan | None, run: Run[YardPlan]) -> None:
    if plan is None:
        run.findings.message = f"{simulation.obstacle()}. Make room, or try another method or seed."
        return
    run.findings.figures = {
        "slowest_decision": round(simulation.slowest_decision, 6),
        "mean_decision": round(simulation.decision_seconds / (simulation.decisions or 1), 6),
        **run.findings.figures,
        **effort(simulation.setup.instance, plan),
    }
    run.findings.offer(round(simulation.machinery.now, 5), lambda: plan)


def warm_up() -> None:
    """Compiles every kernel, or reads it from the cache, by solving a tiny instance."""
    instance = generate(GeneratorSettings(jobs=2, fill=0.01), seed=0)
    solve_by_search(instance, SearchSettings(), Run(TimeLimit(1e6)), auto=False)
