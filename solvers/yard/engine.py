"""Runs simulations within a solve's time, and offers the plan. Loading this module compiles the kernels."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from solvers.core.run import Run
from solvers.core.stop import TimeLimit
from solvers.yard.generate import GeneratorSettings, generate
from solvers.yard.model import YardInstance
from solvers.yard.plans import plan_of
from solvers.yard.policies import wary_policies
from solvers.yard.scenario import Policy, Setup
from solvers.yard.scheduler import Search
from solvers.yard.settings import SearchSettings
from solvers.yard.simulation import Simulation

_SHOW_EVERY = 0.3  # seconds
_TO_CONCLUDE = 25e-6  # seconds for each move, to build the plan and check it
_MOST_TRIES = 400  # to find room
_JOBS_WITHOUT_TIME = 5000  # that such tries may still simulate once the time is up
_LEAST_COST_OF_A_TRY = 50  # in jobs


def by_rule(instance: YardInstance, run: Run, by_due: bool) -> None:
    simulation = _follow_rule(Simulation(Setup(instance, run.seed), Policy(by_due)), run, shown=True)
    run.reserve(_TO_CONCLUDE * simulation.moves)
    _conclude(simulation, run, too_short=not run.seconds_left)


def by_search(instance: YardInstance, settings: SearchSettings, run: Run, auto: bool) -> None:
    """A run by due date comes first. It tells how much time must be kept back, and is the plan if no more is left."""
    setup, began = Setup(instance, run.seed), run.seconds
    simulation = _follow_rule(Simulation(setup, Policy()), run)
    # One that ran out of room has done only a part of the jobs.
    scale = len(setup.jobs) / max(1, len(setup.jobs) - simulation.jobs_left)
    moves, hurrying = round(scale * simulation.moves), scale * (run.seconds - began)
    run.reserve(_TO_CONCLUDE * moves)
    too_short = not run.seconds_left
    if auto and not simulation.done:
        simulation = _find_room(setup, run) or simulation
    run.figures["proven_decisions"] = 0 if setup.jobs else 1
    attempts = [(simulation.policy, settings, auto)]
    if auto and not simulation.done:  # so that it has a plan wherever `branch-bound` has
        attempts.append((Policy(), SearchSettings(), False))
    for policy, chosen, widened in attempts:
        if run.seconds_left <= hurrying or run.stopped():
            break
        searched = Simulation(setup, policy)
        proven = _follow_search(searched, chosen, run, moves, hurrying, widened)
        if searched.done or not auto:
            simulation, run.figures["proven_decisions"] = searched, proven
            break
    _conclude(simulation, run, too_short)


def _follow_rule(simulation: Simulation, run: Run, shown: bool = False) -> Simulation:
    show = _showing(simulation, run)
    while simulation.going:
        simulation.follow_rule()
        if not run.stopped() and shown:
            show()
    return simulation


def _follow_search(
    simulation: Simulation, settings: SearchSettings, run: Run, moves: int, hurrying: float, widened: bool
) -> float:
    """Returns the share of decisions that were proven. The rule needs `hurrying` seconds for all `moves`."""
    show, jobs = _showing(simulation, run), max(1, simulation.jobs_left)
    with ThreadPoolExecutor(max(1, run.workers - 1), thread_name_prefix="solver") as pool:
        search = Search(simulation, settings, run, pool, moves, widened)
        while simulation.going and not run.stopped():
            simulation.ask(search)
            run.reserve(_TO_CONCLUDE * moves + hurrying * simulation.jobs_left / jobs)
            show()
    searched = simulation.decisions
    _follow_rule(simulation, run)  # a plan needs every job
    decisions = search.solved + simulation.decisions - searched
    return search.proven / decisions if decisions else 1


def _find_room(setup: Setup, run: Run) -> Simulation | None:
    """A run by a rule that does every job: first in, first out, or else a wary one."""
    policies, allowance = wary_policies(run.seed), _JOBS_WITHOUT_TIME
    deadline = run.seconds + run.seconds_left / 2  # the search may yet find what the rules do not
    for attempt in range(_MOST_TRIES):
        simulation = _follow_rule(Simulation(setup, next(policies) if attempt else Policy(by_due=False)), run)
        if simulation.done:
            return simulation
        allowance -= max(len(setup.jobs), _LEAST_COST_OF_A_TRY)
        if allowance < 0 and (run.seconds >= deadline or run.stopped()):
            break
    return None


def _showing(simulation: Simulation, run: Run) -> Callable[[], None]:
    """A function that now and then reports the plan so far."""
    total, shown = len(simulation.setup.jobs), run.seconds

    def show() -> None:
        nonlocal shown
        if run.due and run.seconds >= shown + _SHOW_EVERY:
            run.show_part(
                partial(plan_of, simulation), f"Simulating: {total - simulation.jobs_left:,} of {total:,} jobs"
            )
            shown = run.seconds

    return show


def _conclude(simulation: Simulation, run: Run, too_short: bool) -> None:
    if not simulation.done:
        run.message = f"{simulation.obstacle()}. Make room, or try another method or seed."
        return
    if too_short:
        run.message = "The time limit is too short for this scenario. Every job was still done, by a simple rule."
    run.figures = {
        "slowest_decision": round(simulation.slowest_decision, 6),
        "mean_decision": round(simulation.deciding / (simulation.decisions or 1), 6),
        **run.figures,
    }
    run.offer(round(simulation.machinery.now, 5), partial(plan_of, simulation))


def warm_up() -> None:
    instance = generate(GeneratorSettings(jobs=2, fill=0.01), seed=0)
    by_search(instance, SearchSettings(), Run(TimeLimit(1e6)), auto=False)
