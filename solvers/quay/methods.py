"""The table of quay methods."""

from solvers.core.table import Kind, Method
from solvers.quay.check import check
from solvers.quay.generate import GeneratorSettings, generate
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.reach import why_infeasible
from solvers.quay.settings import QuaySettings

QUAY = Kind(
    name="quay",
    instance=QuayInstance,
    plan=QuayPlan,
    methods=(
        Method(
            "auto",
            "Automatic",
            "The best that PortApp has: a plan at once, then better ones until the best is proven or time is up.",
            "solvers.quay.auto.portfolio",
            QuaySettings,
        ),
        Method(
            "balance",
            "Equal shares",
            "Gives each crane an equal share of the work. Instant, but seldom the best.",
            "solvers.quay.balance",
            QuaySettings,
        ),
        Method(
            "flow",
            "Flow model",
            "The exact model F1 of Msakni et al. 2018. For small calls with like cranes; slow.",
            "solvers.quay.flow.f1",
            QuaySettings,
            needs={"split": True},
        ),
        Method(
            "bisect",
            "Binary search",
            "The exact search over model F2 of Msakni et al. 2018. For small calls with like cranes; slow.",
            "solvers.quay.flow.f2",
            QuaySettings,
            needs={"split": True},
        ),
    ),
    check=check,
    why_infeasible=why_infeasible,
    generator_settings=GeneratorSettings,
    generate=generate,
    kernels=("solvers.quay.auto.sweep", "solvers.quay.auto.anneal"),
    preload=("solvers.quay.auto.pair_model",),
)
