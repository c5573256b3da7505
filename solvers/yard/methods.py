"""The table of yard methods."""

from solvers.core.schema import Settings
from solvers.core.table import Kind, Method
from solvers.yard.figures import check_with_figures
from solvers.yard.generate import GeneratorSettings, generate
from solvers.yard.model import YardInstance, YardPlan, why_infeasible
from solvers.yard.settings import AutoSettings, SearchSettings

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
            "solvers.yard.runs:auto",
            AutoSettings,
        ),
        Method(
            "fifo",
            "First in, first out",
            "A free crane takes the oldest job that it can do.",
            "solvers.yard.runs:fifo",
            Settings,
        ),
        Method(
            "edd",
            "Earliest due date",
            "A free crane takes the most urgent job that it can do.",
            "solvers.yard.runs:edd",
            Settings,
        ),
        Method(
            "branch-bound",
            "Branch and bound",
            "The search of Speer and Fischer 2017, repeated whenever a crane comes free.",
            "solvers.yard.runs:branch_bound",
            SearchSettings,
        ),
    ),
    check=check_with_figures,
    why_infeasible=why_infeasible,
    generator_settings=GeneratorSettings,
    generate=generate,
    kernels=("solvers.yard.engine",),
    preload=("solvers.yard.engine",),
)
