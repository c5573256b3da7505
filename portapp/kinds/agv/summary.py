"""A transport plan's figures, in words."""

from collections.abc import Mapping
from typing import Any

from portapp.reporting.wording import distance, duration
from portapp.ui.charts.headline import Figure, counts, finish_figure, rate_figure
from portapp.ui.kinds.base import MachineTable
from solvers.agv.figures.steps import steps
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.core.result import Figures
from solvers.core.steps import per_plan, seconds_of


def headline(instance: AgvInstance, plan: AgvPlan | None, figures: Figures) -> list[Figure]:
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
    rows = []
    for (group, name), own in steps(instance, plan).items():
        row = [
            name,
            group,
            f"{len({step.job for step in own} - {''}):,}",
            duration(seconds_of(own, "wait")),
            "",
            "",
            "",
        ]
        if group == "AGV":
            ways = (instance.layout.speed * seconds_of(own, drive) for drive in ("drive loaded", "drive empty"))
            row[4:] = duration(seconds_of(own, "conflict")), *map(distance, ways)
        rows.append(tuple(row))
    return rows


def machine_table(instance: AgvInstance, plan: AgvPlan, settings: Mapping[str, Any]) -> MachineTable:
    titles = "Machine", "Type", "Containers", "Waiting", "Held up", "Loaded", "Empty"
    return MachineTable(titles, _rows(instance, plan), coloured=False, printed=len(instance.quay_cranes))


def describe_settings(settings: Mapping[str, Any]) -> str:
    words = {"stage_size": "stages of", "filter_width": "filter"}
    return ", ".join(f"{words[key]} {settings[key]}" for key in words if settings.get(key))
