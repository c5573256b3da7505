"""The table of quay methods."""

from typing import TypeVar

from solvers.core.errors import UnsupportedError
from solvers.core.running.run import Run
from solvers.core.table import Kind, Method, Solver
from solvers.quay.check import check, recheck
from solvers.quay.generate import GeneratorSettings, generate
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.reach import why_infeasible
from solvers.quay.settings import AutoSettings, BranchBoundSettings, QuaySettings, SwarmSettings

_SettingsT = TypeVar("_SettingsT", bound=QuaySettings)


def _without_gangs(
    method: str, solve: Solver[QuayInstance, _SettingsT, QuayPlan]
) -> Solver[QuayInstance, _SettingsT, QuayPlan]:
    def refusing(instance: QuayInstance, settings: _SettingsT, run: Run[QuayPlan]) -> None:
        if settings.objective == "gangs":
            raise UnsupportedError(f"{method} does not weigh time against gangs. Use auto for objective=gangs.")
        solve(instance, settings, run)

    return refusing


def _auto() -> Solver[QuayInstance, AutoSettings, QuayPlan]:
    from solvers.quay.methods.auto.portfolio import solve

    return solve


def _balance() -> Solver[QuayInstance, QuaySettings, QuayPlan]:
    from solvers.quay.methods.balance import solve

    return _without_gangs("balance", solve)


def _flow() -> Solver[QuayInstance, QuaySettings, QuayPlan]:
    from solvers.quay.methods.flow.f1 import solve

    return _without_gangs("flow", solve)


def _bisect() -> Solver[QuayInstance, QuaySettings, QuayPlan]:
    from solvers.quay.methods.flow.f2 import solve

    return _without_gangs("bisect", solve)


def _branch_bound() -> Solver[QuayInstance, BranchBoundSettings, QuayPlan]:
    from solvers.quay.methods.pareto.branch_bound import solve

    return _without_gangs("branch-bound", solve)


def _epsilon() -> Solver[QuayInstance, QuaySettings, QuayPlan]:
    from solvers.quay.methods.pareto.epsilon import solve

    return _without_gangs("epsilon", solve)


def _swarm() -> Solver[QuayInstance, SwarmSettings, QuayPlan]:
    from solvers.quay.methods.pareto.swarm import solve

    return _without_gangs("swarm", solve)


QUAY = Kind(
    name="quay",
    instance=QuayInstance,
    plan=QuayPlan,
    methods=(
        Method(
            "auto",
            "Automatic",
            "The best that PortApp has: a plan at once, then better ones until the best is proven or time is up.",
            _auto,
            AutoSettings,
            replans=True,
        ),
        Method(
            "balance",
            "Equal shares",
            "Gives each crane an equal share of the work. Instant, but seldom the best.",
            _balance,
            QuaySettings,
            needs={"objective": "makespan"},
            replans=True,
        ),
        Method(
            "flow",
            "Flow model",
            "The exact model F1 of Msakni et al. 2018. For small calls with like cranes; slow.",
            _flow,
            QuaySettings,
            needs={"split": True, "objective": "makespan"},
        ),
        Method(
            "bisect",
            "Binary search",
            "The exact search over model F2 of Msakni et al. 2018. For small calls with like cranes; slow.",
            _bisect,
            QuaySettings,
            needs={"split": True, "objective": "makespan"},
        ),
        Method(
            "branch-bound",
            "Branch and bound",
            "The exact search of Li and Li 2022 for time against energy. For up to about 20 tasks.",
            _branch_bound,
            BranchBoundSettings,
            needs={"split": False, "objective": "pareto"},
        ),
        Method(
            "epsilon",
            "Epsilon constraint",
            "Time against energy, exactly, by one CP-SAT model for each plan. For up to about 20 tasks.",
            _epsilon,
            QuaySettings,
            needs={"objective": "pareto"},
        ),
        Method(
            "swarm",
            "Particle swarm",
            "Time against energy by a particle swarm. Quick, but it proves nothing and misses plans.",
            _swarm,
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
        "solvers.quay.methods.sweep.search",
        "solvers.quay.methods.auto.anneal",
        "solvers.quay.methods.tidy.shares",
        "solvers.quay.methods.sweep.with_breaks",
        "solvers.quay.methods.gangs.gang_annealing",
        "solvers.quay.methods.cuts.search",
        "solvers.quay.methods.pareto.labels.search",
        "solvers.quay.methods.pareto.with_breaks.energy_annealing",
        "solvers.quay.methods.pareto.branch_bound",
        "solvers.quay.forecast.runs",
    ),
    preload=(
        "solvers.quay.methods.sweep.search",
        "solvers.quay.methods.auto.anneal",
        "solvers.quay.methods.tidy.shares",
        "solvers.quay.methods.auto.pair_model",
    ),
)
