"""A loading plan's figures, in words."""

from collections.abc import Mapping
from typing import Any

from portapp.ui.views.base import MachineTable
from portapp.ui.views.headline import Figure, finish_figure
from portapp.wording import duration
from solvers.core.result import Figures
from solvers.loading.figures import Machine, busy_and_waiting, steps
from solvers.loading.model import LoadingInstance, LoadingPlan

_last: list[Any] = [None, None]  # the headline and the table ask for the same plan in turn


def _times(instance: LoadingInstance, plan: LoadingPlan) -> dict[Machine, tuple[int, float, float, float]]:
    """Containers, the share of the time that it is busy, and its seconds busy and waiting."""
    if _last[0] is not plan:
        by_machine = steps(instance, plan)
        end = max((own[-1].end for (group, _), own in by_machine.items() if own and group == "quay crane"), default=0)
        rows = {
            machine: (len({step.job for step in own}), *busy_and_waiting(own, end))
            for machine, own in by_machine.items()
        }
        _last[:] = (
            plan,
            {machine: (jobs, busy / (end or 1), busy, waits) for machine, (jobs, busy, waits) in rows.items()},
        )
    return _last[1]


def headline(instance: LoadingInstance, plan: LoadingPlan | None, figures: Figures) -> list[Figure]:
    jobs, groups = len(instance.jobs()), {"quay crane": "Quay cranes", "AGV": "AGVs", "ASC": "ASCs"}
    if plan is None or not figures["makespan"]:
        counts = (jobs, len(instance.quay_cranes), len(instance.agvs), len(instance.ascs))
        return [
            Figure(title, f"{count:,}") for title, count in zip(("Containers", *groups.values()), counts, strict=True)
        ]
    rate = Figure("Moves an hour", f"{3600 * jobs / figures['makespan']:,.1f}", f"{jobs:,} containers")
    row = [finish_figure(instance, figures["makespan"]), rate]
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
