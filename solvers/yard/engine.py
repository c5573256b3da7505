"""Puts a simulation and a scheduler together. Loading this module compiles the kernels."""

from concurrent.futures import ThreadPoolExecutor

from solvers.core.run import Run
from solvers.core.stop import TimeLimit
from solvers.yard.axis_kernel import VEHICLES
from solvers.yard.generate import GeneratorSettings, generate
from solvers.yard.model import YardInstance
from solvers.yard.scheduler import Search
from solvers.yard.settings import SearchSettings
from solvers.yard.simulation import Simulation, first_fit


def by_rule(instance: YardInstance, run: Run, by_due: bool) -> None:
    Simulation(instance, run, by_due).play(first_fit, heeds_arrivals=False)


def by_search(instance: YardInstance, settings: SearchSettings, run: Run, auto: bool) -> None:
    simulation, threads = Simulation(instance, run, by_due=True), run.workers if auto else 1
    with ThreadPoolExecutor(max(1, threads - 1), thread_name_prefix="solver") as pool:
        search = Search(simulation, settings, run, pool, threads, widened=auto)
        simulation.play(search, heeds_arrivals=settings.detail < VEHICLES)
    if run.value is not None:
        run.figures["proven_decisions"] = search.proven / (search.solved or 1)


def warm_up() -> None:
    by_search(generate(GeneratorSettings(jobs=2, fill=0.01), seed=0), SearchSettings(), Run(TimeLimit(1e6)), auto=False)
