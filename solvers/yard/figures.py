"""What each yard crane does when, and the figures of a run."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from solvers.core.result import Figures
from solvers.core.rules import Rules
from solvers.core.steps import Activity, Step, Steps, per_plan
from solvers.yard.check import check, hoisting
from solvers.yard.model import Move, YardInstance, YardPlan
from solvers.yard.replay import Cell, Lift, arrivals, lifts, numbers, pairs, replay
from solvers.yard.settings import SearchSettings

if TYPE_CHECKING:
    import numpy as np

NOTICEABLE = 0.5  # seconds by which a drive must be late to count as an interference


def sort_of(lift: Lift) -> str:
    """The type of its job, or "reshuffle"."""
    return lift.job.type if lift.job else "reshuffle"


def name_of(cell: Cell, lift: Lift) -> str:
    """One end of a lift in a planner's words: a lane, or bay, row and tier."""
    if cell.tier == 0 and lift.job:
        return f"{lift.job.carrier} lane {cell.row}"
    return f"bay {cell.bay}, row {cell.row}, tier {cell.tier}"


@per_plan
def steps(instance: YardInstance, plan: YardPlan) -> Steps:
    """A plan says how long each drive was held up, but not when, so those seconds are shown at its end."""
    found: Steps = {("yard crane", crane.id): [] for crane in instance.cranes}
    for lift in sorted(lifts(instance, plan), key=lambda lift: lift.move.pick):
        crane_steps = found["yard crane", lift.move.crane]
        free_at = crane_steps[-1].end if crane_steps else 0
        crane_steps += _steps_of(instance, lift, max(lift.move.begin or 0, free_at))
    return found


def _steps_of(instance: YardInstance, lift: Lift, time: float) -> Iterator[Step]:
    move = lift.move
    for loaded, (grip, place, cell) in enumerate(
        ((move.pick, move.origin, lift.origin), (move.set, move.target, lift.target))
    ):
        hoist = hoisting(instance, cell)
        where = name_of(cell, lift)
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
                yield Step(time, end, activity, move.job, note, place, place, "", bool(loaded))
                time = end


def busy_seconds(plan: YardPlan, crane: str | None = None) -> float:
    """Driving and lifting: without waiting for a vehicle, an operator, another move or another crane."""
    return sum(
        max(0, move.set - _begin(move) - sum(move.waited) - sum(move.hindered))
        for move in plan.jobs
        if crane in (None, move.crane)
    )


def _begin(move: Move) -> float:
    return move.pick if move.begin is None else move.begin


def _handovers(instance: YardInstance, plan: YardPlan) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each: its move, 0 for the pick or 1 for the set, and when its vehicle came."""
    import numpy as np  # here, since commands that check no yard start sooner without it

    moves, sides = np.nonzero(replay(instance, plan).tier == 0)
    arrival_times = arrivals(instance, plan)
    return moves, sides, np.array([arrival_times[plan.jobs[index].job] for index in moves.tolist()])


def check_with_figures(instance: YardInstance, plan: YardPlan, rules: Rules) -> Figures:
    """The checker's figures, and those of the cranes' work and the vehicles' waits."""
    figures = check(instance, plan, rules)
    replayed = replay(instance, plan)
    hindered = pairs(plan, "hindered")
    moves, sides, arrived = _handovers(instance, plan)
    waits = (replayed.time[moves, sides] - arrived).tolist()
    cycle_seconds = sum(move.set - _begin(move) for move in plan.jobs)
    return {
        **figures,
        "utilisation": cycle_seconds / len(instance.cranes) / (figures["makespan"] or 1),
        "interferences_per_drive": int((hindered > NOTICEABLE).sum()) / (hindered.size or 1),
        "mean_vehicle_wait": sum(waits) / (len(waits) or 1),
        "reshuffles": sum(job is None for job in replayed.jobs),
    }


@per_plan
def effort(instance: YardInstance, plan: YardPlan) -> Figures:
    """Of a valid plan. The objective is the search's, with the default weights, so that all runs can be compared."""
    weights = SearchSettings()
    ends = replay(instance, plan).time[:, 1]
    moves, _, arrived = _handovers(instance, plan)
    cycles = ends - [_begin(move) for move in plan.jobs]
    late = (ends - numbers(plan, "due")).clip(0)
    busy = (cycles - (pairs(plan, "hindered") + pairs(plan, "waited")).sum(axis=1)).clip(0)
    minutes = (weights.cycle_weight * cycles.sum() + weights.service_weight * (ends[moves] - arrived).sum()) / 60
    return {
        "busy_share": float(busy.sum() / len(instance.cranes) / (ends.max(initial=0) or 1)),
        "objective": float(minutes + weights.lateness_weight * ((late / 60) ** 2).sum()) / (len(instance.jobs) or 1),
    }
