"""What each yard crane does when, and the figures of a run."""

from collections.abc import Iterator, Mapping
from typing import Any

from solvers.core.result import Figures
from solvers.core.steps import Activity, Step, Steps, per_plan
from solvers.yard.check import check, hoisting
from solvers.yard.model import Move, YardInstance, YardPlan
from solvers.yard.replay import Array, Cell, Lift, arrivals, lifts, numbers, pairs, replay
from solvers.yard.settings import SearchSettings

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
    """Driving and lifting: without waiting for a vehicle, an operator, another move or another crane."""
    return sum(
        max(0, move.set - _begin(move) - sum(move.waited) - sum(move.hindered))
        for move in plan.jobs
        if crane in (None, move.crane)
    )


def _begin(move: Move) -> float:
    return move.pick if move.begin is None else move.begin


def _objective(cycles: Array, services: Array, late: Array) -> float:
    """The search's, over a whole run. It has the default weights, so that all runs can be compared."""
    weights = SearchSettings()
    minutes = (weights.cycle_weight * cycles.sum() + weights.service_weight * services.sum()) / 60
    return float(minutes + weights.lateness_weight * ((late / 60) ** 2).sum())


def check_with_figures(instance: YardInstance, plan: YardPlan, settings: Mapping[str, Any]) -> Figures:
    import numpy as np  # here, since commands that check no yard start sooner without it

    figures, played, comes = check(instance, plan, settings), replay(instance, plan), arrivals(instance, plan)
    moves, sides = np.nonzero(played.tier == 0)
    arrive = np.array([comes[plan.jobs[index].job] for index in moves.tolist()])
    waits, late = played.time[moves, sides] - arrive, (played.time[:, 1] - numbers(plan, "due")).clip(0)
    hindered, cycles = pairs(plan, "hindered"), played.time[:, 1] - [_begin(move) for move in plan.jobs]
    busy = (cycles - hindered.sum(axis=1) - pairs(plan, "waited").sum(axis=1)).clip(0)
    crane_time = len(instance.cranes) * (figures["makespan"] or 1)
    return {
        **figures,
        "utilisation": float(cycles.sum()) / crane_time,
        "interferences_per_drive": int((hindered > NOTICEABLE).sum()) / (hindered.size or 1),
        "mean_vehicle_wait": float(waits.sum()) / (len(waits) or 1),
        "reshuffles": sum(job is None for job in played.jobs),
        "busy_share": float(busy.sum()) / crane_time,
        "objective": _objective(cycles, played.time[moves, 1] - arrive, late) / (len(instance.jobs) or 1),
    }
