"""The four methods. Each simulates the whole scenario, and they differ in who chooses a free crane's next job."""

from solvers.core.running import loader
from solvers.core.running.run import Run
from solvers.core.schema import Settings
from solvers.yard.model import YardInstance, YardPlan
from solvers.yard.settings import SearchSettings

_ENGINE = "solvers.yard.methods.engine"


def fifo(instance: YardInstance, settings: Settings, run: Run[YardPlan]) -> None:
    """A free crane takes the oldest job that it can do."""
    _by_rule(instance, run, by_due=False)


def edd(instance: YardInstance, settings: Settings, run: Run[YardPlan]) -> None:
    """A free crane takes the job with the earliest due date that it can do."""
    _by_rule(instance, run, by_due=True)


def branch_bound(instance: YardInstance, settings: SearchSettings, run: Run[YardPlan]) -> None:
    """The paper's search on one core, repeated whenever a crane comes free."""
    _by_search(instance, settings, run, auto=False)


def auto(instance: YardInstance, settings: SearchSettings, run: Run[YardPlan]) -> None:
    """The search on all cores, with further tries if the block is nearly full."""
    _by_search(instance, settings, run, auto=True)


def _by_rule(instance: YardInstance, run: Run[YardPlan], by_due: bool) -> None:
    if not loader.wait_for(_ENGINE, run):
        return
    from solvers.yard.methods.engine import solve_by_rule

    solve_by_rule(instance, run, by_due)


def _by_search(instance: YardInstance, settings: SearchSettings, run: Run[YardPlan], auto: bool) -> None:
    if not loader.wait_for(_ENGINE, run):
        return
    from solvers.yard.methods.engine import solve_by_search

    solve_by_search(instance, settings, run, auto)
