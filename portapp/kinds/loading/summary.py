"""A loading plan's figures, in words."""

from typing import NamedTuple

from portapp.reporting.figures import Figure, MachineTable, counts, finish_figure, rate_figure
from portapp.reporting.wording import duration
from solvers.core.result import Figures, SettingValues
from solvers.core.steps import Machine, per_plan, seconds_of
from solvers.loading.figures import steps
from solvers.loading.model import LoadingInstance, LoadingPlan


class _Usage(NamedTuple):
    containers: int
    busy_share: float
    busy: float
    waiting: float


@per_plan
def _usage(instance: LoadingInstance, plan: LoadingPlan) -> dict[Machine, _Usage]:
    by_machine = steps(instance, plan)
    crane_steps = [machine_steps for (group, _), machine_steps in by_machine.items() if group == "quay crane"]
    end = max((lifts[-1].end for lifts in crane_steps if lifts), default=0)
    usage = {}
    for machine, machine_steps in by_machine.items():
        busy = seconds_of(machine_steps, "work", "drive loaded", "drive empty", until=end)
        waiting = seconds_of(machine_steps, "wait", until=end)
        usage[machine] = _Usage(len({step.job for step in machine_steps}), busy / (end or 1), busy, waiting)
    return usage


def headline(instance: LoadingInstance, plan: LoadingPlan | None, figures: Figures) -> list[Figure]:
    """The figures above the view; without a plan, the size of the work."""
    jobs = len(instance.jobs())
    groups = {"quay crane": "Quay cranes", "AGV": "AGVs", "ASC": "ASCs"}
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
        shares = [usage.busy_share for machine, usage in _usage(instance, plan).items() if machine[0] == group] or [0]
        tip = "The share of the time that they work or drive, on average."
        row.append(Figure(title, f"{sum(shares) / len(shares):.0%} busy", f"at most {max(shares):.0%}", tip))
    return row


def machine_table(instance: LoadingInstance, plan: LoadingPlan, settings: SettingValues) -> MachineTable:
    """Each machine's containers, and its time busy and waiting."""
    rows = [
        (name, group, f"{jobs:,}", f"{share:.0%}", duration(busy), duration(waiting))
        for (group, name), (jobs, share, busy, waiting) in _usage(instance, plan).items()
    ]
    titles = ("Machine", "Type", "Containers", "Utilisation", "Busy", "Waiting")
    return MachineTable(titles, rows, coloured=False, printed=len(instance.quay_cranes))


def describe_settings(settings: SettingValues) -> str:
    """The settings that tell two runs apart, in a few words."""
    return f"beam {settings['beam_width']}, filter {settings['filter_width']}" if "beam_width" in settings else ""
