"""The table of loading methods."""

from solvers.core.schema import Settings
from solvers.core.table import Kind, Method
from solvers.loading.check import check
from solvers.loading.generate import GeneratorSettings, generate
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.settings import BeamSettings, BranchBoundSettings

LOADING = Kind(
    name="loading",
    instance=LoadingInstance,
    plan=LoadingPlan,
    methods=(
        Method(
            "auto",
            "Automatic",
            "The best that PortApp has: a plan at once, then better ones until the best is proven or time is up.",
            "solvers.loading.auto",
            BeamSettings,
            replans=True,
        ),
        Method(
            "tail",
            "Longest tail",
            "Sends first the container with the most quay crane work behind it. Instant, but seldom the best.",
            "solvers.loading.tail",
            Settings,
            replans=True,
        ),
        Method(
            "branch-bound",
            "Branch and bound",
            "The exact search of Meersmans and Wagelmans 2001. It proves small calls.",
            "solvers.loading.branch_bound",
            BranchBoundSettings,
            replans=True,
        ),
        Method(
            "beam",
            "Beam search",
            "The quick heuristic of Meersmans and Wagelmans 2001.",
            "solvers.loading.beam",
            BeamSettings,
            replans=True,
        ),
        Method(
            "cp-sat",
            "CP-SAT",
            "An exact model, for small calls.",
            "solvers.loading.exact_model",
            Settings,
            replans=True,
        ),
    ),
    check=check,
    why_infeasible=lambda instance: None,  # one AGV can always do the jobs one by one
    generator_settings=GeneratorSettings,
    generate=generate,
    kernels=("solvers.loading.searches",),
    preload=("solvers.loading.searches",),
)
