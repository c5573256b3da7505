"""What each yard crane does when, and the figures of a run."""

from collections.abc import Iterator, Mapping
from typing import Any

from solvers.core.result import Figures
from solvers.core.steps import Activity, Step, Steps, per_plan
from solvers.yard.check import check, hoisting
from solvers.yard.model import YardInstance, YardPlan
from solvers.yard.replay import Cell, Lift, arrivals, lifts

NOTICEABLE = 0.5  # seconds by which a drive must be late to count as an interference


def sort_of(lift: Lift) -> str:
    return lift.job.type if lift.job else "reshuffle"


def name_of(cell: Cell, lift: Lift) -> str:
    if cell.tier == 0 and lift.job:
        return f"{lift.job.carrier} lane {cell.row}"
    return f"bay {cell.bay}, row {cell.row}, tier {cell.tier}"


@per_plan
def steps(instance: YardInstance, plan: YardPlan) -> Steps:
    """A plan says how long each drive was held up, but not when, so those seconds are shown at its end."""
    found: Steps = {("yard crane", crane.id): [] for crane in instance.cranes}
    for lift in sorted(lifts(instance, plan), key=lambda lift: lift.move.pick):
        own = found["yard crane", lift.move.crane]
        own += _steps_of(instance, lift, max(lift.move.begin or 0, own[-1].end if own else 0))
    return found


def _steps_of(instance: YardInstance, lift: Lift, time: float) -> Iterator[Step]:
    move = lift.move
    for loaded, (grip, place, cell) in enumerate(
        ((move.pick, move.origin, lift.origin), (move.set, move.target, lift.target))
    ):
        hoist, where = hoisting(instance, cell), name_of(cell, lift)
        lowers = grip - instance.grip_time - hoist
        parts: list[tuple[float, Activity, str]] = [
            (
                lowers - move.hindered[loaded] - move.waited[loaded],
                "drive loaded" if loaded else "drive empty",
                f"drives to {where}",
            ),
            (
                lowers - move.hindered[loaded],
                "wait",
                "waits for another move" if cell.tier else "waits for the vehicle or an operator",
            ),
            (lowers, "conflict", "is held up by another crane"),
            (grip + hoist, "work", f"{'sets down' if loaded else 'picks'} {lift.box} at {where}"),
        ]
        for end, activity, note in parts:
            if end > time + 0.01:
                yield Step(time, time := end, activity, move.job, note, place, place, "", bool(loaded))


def busy_seconds(plan: YardPlan, crane: str | None = None) -> float:
    return sum(
        move.set - (move.pick if move.begin is None else move.begin)
        for move in plan.jobs
        if crane in (None, move.crane)
    )


def check_with_figures(instance: YardInstance, plan: YardPlan, settings: Mapping[str, Any]) -> Figures:
    figures, comes = check(instance, plan, settings), arrivals(instance, plan)
    handovers = [
        (lift.move.job, lift.move.set if lift.origin.tier else lift.move.pick) for lift in lifts(instance, plan)
    ]
    waits = [time - comes[job] for job, time in handovers if job in comes]
    hindered = sum(seconds > NOTICEABLE for move in plan.jobs for seconds in move.hindered)
    return {
        **figures,
        "utilisation": busy_seconds(plan) / len(instance.cranes) / (figures["makespan"] or 1),
        "interferences_per_drive": hindered / (2 * len(plan.jobs) or 1),
        "mean_vehicle_wait": sum(waits) / (len(waits) or 1),
        "reshuffles": sum(lift.job is None for lift in lifts(instance, plan)),
    }
