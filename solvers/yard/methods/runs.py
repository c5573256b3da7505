"""The four methods. Each simulates the whole scenario, and they differ in who chooses a free crane's next job."""

from solvers.core.running import loader
from solvers.core.running.run import Run
from solvers.core.schema import Settings
from solvers.yard.model import YardInstance, YardPlan
from solvers.yard.settings import SearchSettings

_ENGINE = "solvers.yard.methods.engine"


def fifo(instance: YardInstance, settings: Settings, run: Run[YardPlan]) -> None:
    if engine := loader.module_for(_ENGINE, run):
        engine.by_rule(instance, run, by_due=False)


def edd(instance: YardInstance, settings: Settings, run: Run[YardPlan]) -> None:
    if engine := loader.module_for(_ENGINE, run):
        engine.by_rule(instance, run, by_due=True)


def branch_bound(instance: YardInstance, settings: SearchSettings, run: Run[YardPlan]) -> None:
    if engine := loader.module_for(_ENGINE, run):
        engine.by_search(instance, settings, run, auto=False)


def auto(instance: YardInstance, settings: SearchSettings, run: Run[YardPlan]) -> None:
    if engine := loader.module_for(_ENGINE, run):
        engine.by_search(instance, settings, run, auto=True)
