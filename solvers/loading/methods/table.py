"""The table of loading methods."""

from solvers.core.schema import Settings
from solvers.core.table import Kind, Method, Solver
from solvers.loading.check import check
from solvers.loading.generate import GeneratorSettings, generate
from solvers.loading.model import LoadingInstance, LoadingPlan
from solvers.loading.settings import BeamSettings, BranchBoundSettings


def _auto() -> Solver[LoadingInstance, BeamSettings, LoadingPlan]:
    from solvers.loading.methods.auto import solve

    return solve


def _tail() -> Solver[LoadingInstance, Settings, LoadingPlan]:
    from solvers.loading.methods.tail import solve

    return solve


def _branch_bound() -> Solver[LoadingInstance, BranchBoundSettings, LoadingPlan]:
    from solvers.loading.methods.branch_bound import solve

    return solve


def _beam() -> Solver[LoadingInstance, BeamSettings, LoadingPlan]:
    from solvers.loading.methods.beam import solve

    return solve


def _cp_sat() -> Solver[LoadingInstance, Settings, LoadingPlan]:
    from solvers.loading.methods.exact_model import solve

    return solve


LOADING = Kind(
    name="loading",
    instance=LoadingInstance,
    plan=LoadingPlan,
    methods=(
        Method(
            "auto",
            "Automatic",
            "The best that PortApp has: a plan at once, then better ones until the best is proven or time is up.",
            _auto,
            BeamSettings,
            replans=True,
        ),
        Method(
            "tail",
            "Longest tail",
            "Sends first the container with the most quay crane work behind it. Instant, but seldom the best.",
            _tail,
            Settings,
            replans=True,
        ),
        Method(
            "branch-bound",
            "Branch and bound",
            "The exact search of Meersmans and Wagelmans 2001. It proves small calls.",
            _branch_bound,
            BranchBoundSettings,
            replans=True,
        ),
        Method(
            "beam",
            "Beam search",
            "The quick heuristic of Meersmans and Wagelmans 2001.",
            _beam,
            BeamSettings,
            replans=True,
        ),
        Method(
            "cp-sat",
            "CP-SAT",
            "An exact model, for small calls.",
            _cp_sat,
            Settings,
            replans=True,
        ),
    ),
    check=check,
    why_infeasible=lambda instance: None,  # one AGV can always do the jobs one by one
    generator_settings=GeneratorSettings,
    generate=generate,
    kernels=("solvers.loading.methods.searches",),
    preload=("solvers.loading.methods.searches",),
)
