"""Plays a plan through the stacks and lanes, to learn which container each move takes. Part of the checker.

numpy is imported where it is used, since commands that check no yard start sooner without it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from itertools import chain
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from solvers.core.errors import PlanError
from solvers.core.steps import per_plan
from solvers.yard.model import Move, YardInstance, YardPlan
from solvers.yard.parts import ALLOWANCES, Block, Job

if TYPE_CHECKING:
    import numpy as np

_NEAR = 0.01  # metres


class Cell(NamedTuple):
    """Tier 0 is on a vehicle; the row is then its lane."""

    bay: int
    row: int
    tier: int


class Lift(NamedTuple):
    """A move with the container that it takes, and the cells between which it carries it."""

    move: Move
    job: Job | None  # None for a reshuffle
    box: str
    size: int
    origin: Cell
    target: Cell


class Replay(NamedTuple):
    """A row for each of the plan's moves. From `time` on there are two columns: the pick and the set."""

    jobs: list[Job | None]
    boxes: list[str]
    size: np.ndarray
    time: np.ndarray
    x: np.ndarray
    y: np.ndarray
    bay: np.ndarray
    row: np.ndarray
    tier: np.ndarray


def require_none(plan: YardPlan, wrong: np.ndarray, cause: Callable[[int], str]) -> None:
    """`wrong` has a truth value for each move, and `cause` tells of the move with that index."""
    if wrong.any():
        index = int(wrong.argmax())
        raise PlanError(f"job {plan.jobs[index].job!r} {cause(index)}")


def numbers(plan: YardPlan, field: str) -> np.ndarray:
    """One field of all moves, as an array."""
    import numpy as np

    return np.fromiter(map(attrgetter(field), plan.jobs), float, len(plan.jobs))


def pairs(plan: YardPlan, field: str) -> np.ndarray:
    """A field of all moves that holds two numbers, as an array of two columns."""
    import numpy as np

    return np.fromiter(chain.from_iterable(map(attrgetter(field), plan.jobs)), float, 2 * len(plan.jobs)).reshape(-1, 2)


@per_plan
def replay(instance: YardInstance, plan: YardPlan) -> Replay:
    """Raises a `PlanError` for the first move that the stacks or lanes do not allow."""
    import numpy as np

    by_id = {job.id: job for job in instance.jobs}
    jobs = [by_id.get(move.job) for move in plan.jobs]
    types = np.array([job and job.type for job in jobs], object)
    on_vehicle = np.column_stack([types == "inbound", types == "outbound"])
    time = np.column_stack([numbers(plan, "pick"), numbers(plan, "set")])
    x, y = np.stack([pairs(plan, "origin").T, pairs(plan, "target").T], axis=2)
    require_none(plan, time[:, 1] < time[:, 0], lambda _: "is set down before it is picked up")
    bay, row, size = _stacks_at(instance.block, plan, x, y, on_vehicle)
    bay[on_vehicle], row[on_vehicle] = 0, _lanes_at(instance.block, plan, jobs, x, y, on_vehicle)
    size[on_vehicle[:, 0], 0] = [job.size for job in jobs if job and job.type == "inbound"]
    replayed = Replay(
        jobs, [job.box if job else "" for job in jobs], size[:, 0], time, x, y, bay, row, np.zeros_like(bay)
    )
    require_none(
        plan, (size[:, 0] != size[:, 1]) & ~on_vehicle[:, 1], lambda i: f"mixes sizes at {_where(replayed, i)}"
    )
    _play_stacks(instance, plan, replayed)
    _require_given_places(plan, replayed)
    return replayed


def _where(replayed: Replay, index: int, side: int = 1) -> str:
    return f"bay {replayed.bay[index, side]}, row {replayed.row[index, side]}"


def _stacks_at(
    block: Block, plan: YardPlan, x: np.ndarray, y: np.ndarray, on_vehicle: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Bay, row and size: the middle of a 40 ft container lies between two bays."""
    import numpy as np

    halves = (2 * (x - block.transfer_gap) / block.bay_pitch).clip(-1, 1000).round().astype(int)
    row = (y / block.row_pitch + 0.5).clip(-1, 1000).round().astype(int)
    bay = (halves + 1) // 2
    size = np.where(halves % 2, 20, 40)
    inside = (bay >= 1) & (bay + size // 40 <= block.bays) & (row >= 1) & (row <= block.rows)
    true_x, true_y = block.place_of(bay, row, size)
    there = inside & ((size == 20) | (bay % 2 == 1)) & (abs(x - true_x) <= _NEAR) & (abs(y - true_y) <= _NEAR)
    wrong = ~there & ~on_vehicle
    require_none(
        plan,
        wrong.any(axis=1),
        lambda i: f"works at x = {x[i][wrong[i]][0]:g}, y = {y[i][wrong[i]][0]:g}, where there is no stack",
    )
    return bay, row, size


def _lanes_at(
    block: Block, plan: YardPlan, jobs: list[Job | None], x: np.ndarray, y: np.ndarray, on_vehicle: np.ndarray
) -> np.ndarray:
    """The number of each handover's lane."""
    import numpy as np

    handed_over = on_vehicle.any(axis=1)
    carriers = np.array([job and job.carrier for job in jobs], object)
    x, y = x.sum(axis=1, where=on_vehicle), y.sum(axis=1, where=on_vehicle)
    lane = np.zeros(len(jobs), int)
    for carrier in ALLOWANCES:
        moves = np.flatnonzero(carriers == carrier)
        for number, (lane_x, lane_y) in enumerate(block.lanes_of(carrier), 1):
            lane[moves[(abs(x[moves] - lane_x) <= _NEAR) & (abs(y[moves] - lane_y) <= _NEAR)]] = number
    require_none(plan, handed_over & (lane == 0), lambda i: f"is not handed over in a {carriers[i]} lane")
    return lane[handed_over]


def _play_stacks(instance: YardInstance, plan: YardPlan, replayed: Replay) -> None:
    """Fills in the tiers, and the containers of reshuffles. Stacks of different sizes must not share ground."""
    import numpy as np

    stacks: dict[tuple[int, int, int], list[str]] = defaultdict(list)
    for box in sorted(instance.containers, key=attrgetter("tier")):
        stacks[box.bay, box.row, box.size].append(box.id)
    moves, sides = np.nonzero(replayed.bay)
    order = np.lexsort((sides, replayed.time[moves, sides]))
    moves, sides = moves[order], sides[order]
    bays, rows, sizes = replayed.bay[moves, sides], replayed.row[moves, sides], replayed.size[moves]
    places = zip(bays.tolist(), rows.tolist(), sizes.tolist(), strict=True)
    boxes = replayed.boxes
    tiers = []
    for i, sets, place in zip(moves.tolist(), sides.tolist(), places, strict=True):
        stack = stacks[place]
        if sets:
            if not stack and any(stacks[neighbour] for neighbour in _on_same_ground(*place)):
                raise PlanError(f"job {plan.jobs[i].job!r} mixes sizes at {_where(replayed, i)}")
            stack.append(boxes[i])
            tiers.append(len(stack))
        elif stack and boxes[i] in ("", stack[-1]):
            tiers.append(len(stack))
            boxes[i] = stack.pop()
        else:
            raise PlanError(f"job {plan.jobs[i].job!r} does not find its container on top at {_where(replayed, i, 0)}")
    replayed.tier[moves, sides] = tiers
    too_high = replayed.tier[:, 1] > instance.block.tiers
    require_none(plan, too_high, lambda i: f"sets its container on the full stack at {_where(replayed, i)}")


def _on_same_ground(bay: int, row: int, size: int) -> list[tuple[int, int, int]]:
    return [(bay, row, 20), (bay + 1, row, 20)] if size == 40 else [(bay - 1 + bay % 2, row, 40)]


def _require_given_places(plan: YardPlan, replayed: Replay) -> None:
    for i, job in enumerate(replayed.jobs):
        if job and job.bay and (job.bay != replayed.bay[i, 1] or job.row not in (None, replayed.row[i, 1])):
            raise PlanError(f"job {job.id!r} sets its container at {_where(replayed, i)}, and not where it belongs")


@per_plan
def lifts(instance: YardInstance, plan: YardPlan) -> list[Lift]:
    """In the order of the plan's moves."""
    replayed = replay(instance, plan)
    origins, targets = (
        map(Cell, replayed.bay[:, side].tolist(), replayed.row[:, side].tolist(), replayed.tier[:, side].tolist())
        for side in (0, 1)
    )
    return list(map(Lift, plan.jobs, replayed.jobs, replayed.boxes, replayed.size.tolist(), origins, targets))


@per_plan
def arrivals(instance: YardInstance, plan: YardPlan) -> dict[str, float]:
    """When each vehicle comes. A job is announced when there is room for it among the known jobs."""
    external = [job for job in map(instance.jobs.__getitem__, instance.queue()) if job.type != "housekeeping"]
    replayed = replay(instance, plan)
    times = [0.0] * instance.known_jobs + sorted(replayed.time[~replayed.tier.all(axis=1), 1].tolist())
    announced = 0.0
    found = {}
    for job, time in zip(external, times, strict=False):
        announced = max(announced, time, (job.arrival or 0) - instance.notice)
        found[job.id] = announced + job.approach if job.arrival is None else job.arrival
    return found
