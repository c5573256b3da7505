"""The table of AGV methods."""

from solvers.agv.feasible import why_infeasible
from solvers.agv.figures.totals import check_with_figures
from solvers.agv.generate import GeneratorSettings, generate
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.agv.settings import AutoSettings, BranchBoundSettings, StageSettings
from solvers.core.table import Kind, Method, Solver


def _auto() -> Solver[AgvInstance, AutoSettings, AgvPlan]:
    from solvers.agv.methods.auto import solve

    return solve


def _fcfs() -> Solver[AgvInstance, StageSettings, AgvPlan]:
    from solvers.agv.methods.rules import first_come

    return first_come


def _settf() -> Solver[AgvInstance, StageSettings, AgvPlan]:
    from solvers.agv.methods.rules import nearest

    return nearest


def _greedy() -> Solver[AgvInstance, StageSettings, AgvPlan]:
    from solvers.agv.methods.rules import two_stage

    return two_stage


def _branch_bound() -> Solver[AgvInstance, BranchBoundSettings, AgvPlan]:
    from solvers.agv.methods.branch_bound import solve

    return solve


def _cp_sat() -> Solver[AgvInstance, StageSettings, AgvPlan]:
    from solvers.agv.methods.full_model import solve

    return solve


AGV = Kind(
    name="agv",
    instance=AgvInstance,
    plan=AgvPlan,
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
            "fcfs",
            "First come, first served",
            "A port rule: the first AGV to come free takes the job that a crane needs soonest.",
            _fcfs,
            StageSettings,
            replans=True,
        ),
        Method(
            "settf",
            "Shortest empty drive",
            "A port rule: the first AGV to come free takes the nearest job.",
            _settf,
            StageSettings,
            replans=True,
        ),
        Method(
            "greedy",
            "Two-stage greedy",
            "The quick heuristic of Wang and Zeng 2022: dispatch first, then route.",
            _greedy,
            StageSettings,
            replans=True,
        ),
        Method(
            "branch-bound",
            "Branch and bound",
            "The filtered search of Wang and Zeng 2022. It drops nodes, so it seldom proves a plan.",
            _branch_bound,
            BranchBoundSettings,
            replans=True,
        ),
        Method(
            "cp-sat",
            "CP-SAT",
            "The full model with routes and conflicts, for up to about 20 jobs.",
            _cp_sat,
            StageSettings,
        ),
    ),
    check=check_with_figures,
    why_infeasible=why_infeasible,
    generator_settings=GeneratorSettings,
    generate=generate,
    kernels=("solvers.agv.methods.search.searches",),
    preload=("solvers.agv.methods.search.searches",),
)
