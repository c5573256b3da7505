"""A yard run's figures, in words."""

from portapp.reporting.figures import Figure, MachineTable, counts
from portapp.reporting.wording import duration
from solvers.core.result import Figures, Result, SettingValues
from solvers.core.steps import seconds_of
from solvers.yard.figures import NOTICEABLE, busy_seconds, effort, steps
from solvers.yard.model import YardInstance, YardPlan


def headline(instance: YardInstance, plan: YardPlan | None, figures: Figures) -> list[Figure]:
    """The figures above the view; without a plan, the size of the work."""
    if plan is None or not figures["makespan"]:
        return counts(
            {"Jobs": instance.jobs, "Cranes": instance.cranes, "Containers in the block": instance.containers}
        )
    row = [
        Figure(
            "Moves an hour",
            f"{figures['moves_per_hour']:.1f}",
            f"for {duration(figures['makespan'])}",
            "With reshuffles.",
        ),
        Figure(
            "Lateness",
            duration(round(figures["mean_lateness"])),
            "on average",
            "Over all moves; early ones count as 0.",
        ),
        Figure(
            "Vehicles wait",
            duration(round(figures["mean_vehicle_wait"])),
            "on average",
            "From arrival to the handover.",
        ),
        Figure(
            "Busy",
            f"{effort(instance, plan)['busy_share']:.0%}",
            "all cranes",
            "The share of the time that a crane drives or lifts. Waiting and being held up do not count.",
        ),
        Figure(
            "Interferences",
            f"{figures['interferences_per_drive']:.2f}",
            "for each drive",
            "Drives that another crane made longer.",
        ),
    ]
    if "slowest_decision" in figures:
        mean, most = (f"{1000 * figures[name]:,.1f} ms" for name in ("mean_decision", "slowest_decision"))
        row.append(Figure("Decisions", mean, f"at most {most}", "Computing time to choose a crane's next job."))
    return row


def machine_table(instance: YardInstance, plan: YardPlan, settings: SettingValues) -> MachineTable:
    """Each crane's moves, and how it spends its time."""
    end = max((move.set for move in plan.jobs), default=1)
    rows = []
    for crane, crane_steps in zip(instance.cranes, steps(instance, plan).values(), strict=True):
        moves = [move for move in plan.jobs if move.crane == crane.id]
        hindered = sum(seconds > NOTICEABLE for move in moves for seconds in move.hindered)
        times = (duration(round(seconds_of(crane_steps, activity))) for activity in ("conflict", "wait", "drive empty"))
        rows.append(
            (
                crane.id,
                crane.rail,
                f"{len(moves):,}",
                f"{busy_seconds(plan, crane.id) / end:.0%}",
                f"{hindered:,}",
                *times,
            )
        )
    return MachineTable(("Crane", "Rail", "Moves", "Busy", "Interferences", "Held up", "Waiting", "Empty"), rows)


def outcome(result: Result[YardPlan]) -> str:
    """A run has no bound, so its rate and lateness stand for its quality."""
    late = duration(round(result.figures["mean_lateness"]))
    return f"{result.figures['moves_per_hour']:.1f} moves an hour, {late} late"


def describe_settings(settings: SettingValues) -> str:
    """The settings that tell two runs apart, in a few words."""
    return (
        f"lookahead {settings['lookahead'] or 'dynamic'}, detail {settings['detail']}" if "detail" in settings else ""
    )
