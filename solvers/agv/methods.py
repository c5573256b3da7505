"""The table of AGV methods."""

from solvers.agv.feasible import why_infeasible
from solvers.agv.generate import GeneratorSettings, generate
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.agv.settings import AutoSettings, BranchBoundSettings, StageSettings
from solvers.agv.totals import check_with_figures
from solvers.core.table import Kind, Method

AGV = Kind(
    name="agv",
    instance=AgvInstance,
    plan=AgvPlan,
    methods=(
        Method(
            "auto",
            "Automatic",
            "The best that PortApp has: a plan at once, then better ones until the best is proven or time is up.",
            "solvers.agv.auto",
            AutoSettings,
            replans=True,
        ),
        Method(
            "fcfs",
            "First come, first served",
            "A port rule: the first AGV to come free takes the job that a crane needs soonest.",
            "solvers.agv.rules:first_come",
            StageSettings,
            replans=True,
        ),
        Method(
            "settf",
            "Shortest empty drive",
            "A port rule: the first AGV to come free takes the nearest job.",
            "solvers.agv.rules:nearest",
            StageSettings,
            replans=True,
        ),
        Method(
            "greedy",
            "Two-stage greedy",
            "The quick heuristic of Wang and Zeng 2022: dispatch first, then route.",
            "solvers.agv.rules:two_stage",
            StageSettings,
            replans=True,
        ),
        Method(
            "branch-bound",
            "Branch and bound",
            "The filtered search of Wang and Zeng 2022. It drops nodes, so it seldom proves a plan.",
            "solvers.agv.branch_bound",
            BranchBoundSettings,
            replans=True,
        ),
        Method(
            "cp-sat",
            "CP-SAT",
            "The full model with routes and conflicts, for up to about 20 jobs.",
            "solvers.agv.full_model",
            StageSettings,
        ),
    ),
    check=check_with_figures,
    why_infeasible=why_infeasible,
    generator_settings=GeneratorSettings,
    generate=generate,
    kernels=("solvers.agv.searches",),
    preload=("solvers.agv.searches",),
)
