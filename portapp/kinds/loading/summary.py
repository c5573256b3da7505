"""A loading plan's figures, in words."""

from collections.abc import Mapping
from typing import Any

from portapp.reporting.wording import duration
from portapp.ui.charts.headline import Figure, counts, finish_figure, rate_figure
from portapp.ui.kinds.base import MachineTable
from solvers.core.result import Figures
from solvers.core.steps import Machine, per_plan, seconds_of
from solvers.loading.figures import steps
from solvers.loading.model import LoadingInstance, LoadingPlan


@per_plan
def _times(instance: LoadingInstance, plan: LoadingPlan) -> dict[Machine, tuple[int, float, float, float]]:
    """Containers, the share of the time that it is busy, and its seconds busy and waiting."""
    by_machine, rows = steps(instance, plan), {}
    end = max((own[-1].end for (group, _), own in by_machine.items() if own and group == "quay crane"), default=0)
    for machine, own in by_machine.items():
        busy = seconds_of(own, "work", "drive loaded", "drive empty", until=end)
        rows[machine] = len({step.job for step in own}), busy / (end or 1), busy, seconds_of(own, "wait", until=end)
    return rows


def headline(instance: LoadingInstance, plan: LoadingPlan | None, figures: Figures) -> list[Figure]:
    jobs, groups = len(instance.jobs()), {"quay crane": "Quay cranes", "AGV": "AGVs", "ASC": "ASCs"}
    if plan is None or not figures["makespan"]:
        return counts(
            {
                "Containers": instance.jobs(),
                "Quay cranes": instance.quay_cranes,
                "AGVs": instance.agvs,
                "ASCs": instance.ascs,
            }
        )
    row = [finish_figure(instance, figures["makespan"]), rate_figure(jobs, figures["makespan"])]
    for group, title in groups.items():
        shares = [times[1] for (own, _), times in _times(instance, plan).items() if own == group] or [0]
        tip = "The share of the time that they work or drive, on average."
        row.append(Figure(title, f"{sum(shares) / len(shares):.0%} busy", f"at most {max(shares):.0%}", tip))
    return row


def machine_table(instance: LoadingInstance, plan: LoadingPlan, settings: Mapping[str, Any]) -> MachineTable:
    rows = [
        (name, group, f"{jobs:,}", f"{share:.0%}", duration(busy), duration(waiting))
        for (group, name), (jobs, share, busy, waiting) in _times(instance, plan).items()
    ]
    titles = ("Machine", "Type", "Containers", "Utilisation", "Busy", "Waiting")
    return MachineTable(titles, rows, coloured=False, printed=len(instance.quay_cranes))


def describe_settings(settings: Mapping[str, Any]) -> str:
    return f"beam {settings['beam_width']}, filter {settings['filter_width']}" if "beam_width" in settings else ""
