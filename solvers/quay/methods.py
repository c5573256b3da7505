"""The table of quay methods."""

from solvers.core.table import Kind, Method
from solvers.quay.check import check, recheck
from solvers.quay.generate import GeneratorSettings, generate
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.reach import why_infeasible
from solvers.quay.settings import BranchBoundSettings, QuaySettings, SwarmSettings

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
            replans=True,
        ),
        Method(
            "balance",
            "Equal shares",
            "Gives each crane an equal share of the work. Instant, but seldom the best.",
            "solvers.quay.balance",
            QuaySettings,
            needs={"objective": "makespan"},
            replans=True,
        ),
        Method(
            "flow",
            "Flow model",
            "The exact model F1 of Msakni et al. 2018. For small calls with like cranes; slow.",
            "solvers.quay.flow.f1",
            QuaySettings,
            needs={"split": True, "objective": "makespan"},
        ),
        Method(
            "bisect",
            "Binary search",
            "The exact search over model F2 of Msakni et al. 2018. For small calls with like cranes; slow.",
            "solvers.quay.flow.f2",
            QuaySettings,
            needs={"split": True, "objective": "makespan"},
        ),
        Method(
            "branch-bound",
            "Branch and bound",
            "The exact search of Li and Li 2022 for time against energy. For up to about 20 tasks.",
            "solvers.quay.pareto.branch_bound",
            BranchBoundSettings,
            needs={"split": False, "objective": "pareto"},
        ),
        Method(
            "epsilon",
            "Epsilon constraint",
            "Time against energy, exactly, by one CP-SAT model for each plan. For up to about 20 tasks.",
            "solvers.quay.pareto.epsilon",
            QuaySettings,
            needs={"objective": "pareto"},
        ),
        Method(
            "swarm",
            "Particle swarm",
            "Time against energy by a particle swarm. Quick, but it proves nothing and misses plans.",
            "solvers.quay.pareto.swarm",
            SwarmSettings,
            needs={"split": False, "objective": "pareto"},
        ),
    ),
    check=check,
    recheck=recheck,
    why_infeasible=why_infeasible,
    generator_settings=GeneratorSettings,
    generate=generate,
    kernels=(
        "solvers.quay.auto.sweep",
        "solvers.quay.auto.anneal",
        "solvers.quay.pareto.labels",
        "solvers.quay.pareto.branch_bound",
    ),
    preload=("solvers.quay.auto.sweep", "solvers.quay.auto.anneal", "solvers.quay.auto.pair_model"),
)
