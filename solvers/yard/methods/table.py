"""The table of yard methods."""

from solvers.core.schema import Settings
from solvers.core.table import Kind, Method, Solver
from solvers.yard.figures import check_with_figures
from solvers.yard.generate import GeneratorSettings, generate
from solvers.yard.model import YardInstance, YardPlan, why_infeasible
from solvers.yard.settings import AutoSettings, SearchSettings


def _auto() -> Solver[YardInstance, AutoSettings, YardPlan]:
    from solvers.yard.methods.runs import auto

    return auto


def _fifo() -> Solver[YardInstance, Settings, YardPlan]:
    from solvers.yard.methods.runs import fifo

    return fifo


def _edd() -> Solver[YardInstance, Settings, YardPlan]:
    from solvers.yard.methods.runs import edd

    return edd


def _branch_bound() -> Solver[YardInstance, SearchSettings, YardPlan]:
    from solvers.yard.methods.runs import branch_bound

    return branch_bound


YARD = Kind(
    name="yard",
    instance=YardInstance,
    plan=YardPlan,
    methods=(
        Method(
            "auto",
            "Automatic",
            "The best that PortApp has: each decision searches on all cores, as far ahead as the time limit allows. "
            "Lateness weighs double.",
            _auto,
            AutoSettings,
        ),
        Method(
            "fifo",
            "First in, first out",
            "A free crane takes the oldest job that it can do.",
            _fifo,
            Settings,
        ),
        Method(
            "edd",
            "Earliest due date",
            "A free crane takes the most urgent job that it can do.",
            _edd,
            Settings,
        ),
        Method(
            "branch-bound",
            "Branch and bound",
            "The search of Speer and Fischer 2017, repeated whenever a crane comes free.",
            _branch_bound,
            SearchSettings,
        ),
    ),
    check=check_with_figures,
    why_infeasible=why_infeasible,
    generator_settings=GeneratorSettings,
    generate=generate,
    instead_of_replanning="A yard run replans at every decision; change its jobs and run it again",
    kernels=("solvers.yard.methods.engine",),
    preload=("solvers.yard.methods.engine",),
)
