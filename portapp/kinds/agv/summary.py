"""A transport plan's figures, in words."""

from portapp.reporting.figures import Figure, MachineTable, counts, finish_figure, rate_figure
from portapp.reporting.wording import distance, duration
from solvers.agv.figures.steps import steps
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.core.result import Figures, SettingValues
from solvers.core.steps import per_plan, seconds_of


def headline(instance: AgvInstance, plan: AgvPlan | None, figures: Figures) -> list[Figure]:
    """The figures above the view; without a plan, the size of the work."""
    if plan is None or not figures["makespan"]:
        return counts(
            {
                "Containers": instance.jobs(),
                "Quay cranes": instance.quay_cranes,
                "AGVs": instance.agvs,
                "Blocks": instance.blocks,
            }
        )
    driven = f"{distance(figures['loaded_distance'])} loaded"
    return [
        finish_figure(instance, figures["makespan"]),
        rate_figure(len(plan.jobs), figures["makespan"]),
        Figure(
            "Crane waiting",
            duration(figures["crane_waiting"]),
            "all cranes",
            "Time in which a crane lacks its next AGV.",
        ),
        Figure("Empty driving", distance(figures["empty_distance"]), driven),
        Figure(
            "Conflict delay",
            duration(figures["conflict_delay"]),
            "all AGVs",
            "Waiting for other AGVs to clear the way.",
        ),
    ]


@per_plan
def _rows(instance: AgvInstance, plan: AgvPlan) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for (group, name), machine_steps in steps(instance, plan).items():
        containers = len({step.job for step in machine_steps} - {""})
        driving = ["", "", ""]
        if group == "AGV":
            driving = [
                duration(seconds_of(machine_steps, "conflict")),
                distance(instance.layout.speed * seconds_of(machine_steps, "drive loaded")),
                distance(instance.layout.speed * seconds_of(machine_steps, "drive empty")),
            ]
        rows.append((name, group, f"{containers:,}", duration(seconds_of(machine_steps, "wait")), *driving))
    return rows


def machine_table(instance: AgvInstance, plan: AgvPlan, settings: SettingValues) -> MachineTable:
    """Each crane's and AGV's containers and waiting, and each AGV's driving."""
    titles = "Machine", "Type", "Containers", "Waiting", "Held up", "Loaded", "Empty"
    return MachineTable(titles, _rows(instance, plan), coloured=False, printed=len(instance.quay_cranes))


def describe_settings(settings: SettingValues) -> str:
    """The settings that tell two runs apart, in a few words."""
    words = {"stage_size": "stages of", "filter_width": "filter"}
    return ", ".join(f"{words[key]} {settings[key]}" for key in words if settings.get(key))
