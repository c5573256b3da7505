"""Plays a plan through the stacks and lanes, to learn which container each move takes. Part of the checker."""

from collections import defaultdict
from typing import NamedTuple

from solvers.core.errors import PlanError
from solvers.core.steps import per_plan
from solvers.yard.model import Move, YardInstance, YardPlan
from solvers.yard.parts import Block, Job, Point

_NEAR = 0.01  # metres


class Cell(NamedTuple):
    """Tier 0 is on a vehicle; the row is then its lane."""

    bay: int
    row: int
    tier: int


class Lift(NamedTuple):
    move: Move
    job: Job | None  # None for a reshuffle
    box: str
    size: int
    origin: Cell
    target: Cell


@per_plan
def lifts(instance: YardInstance, plan: YardPlan) -> list[Lift]:
    """In the order of the plan's moves."""
    block, jobs = instance.block, {job.id: job for job in instance.jobs}
    stacks: dict[tuple[int, int], list[tuple[str, int]]] = defaultdict(list)
    for box in sorted(instance.containers, key=lambda box: box.tier):
        stacks[box.bay, box.row].append((box.id, box.size))
    picked, done = {}, {}
    events = [event for i, move in enumerate(plan.jobs) for event in ((move.pick, 0, i), (move.set, 1, i))]
    for _, sets, i in sorted(events):
        move, job = plan.jobs[i], jobs.get(plan.jobs[i].job)
        if not sets:
            picked[i] = _pick(block, stacks, move, job)
        elif i not in picked:
            raise PlanError(f"job {move.job!r} is set down before it is picked up")
        else:
            done[i] = Lift(move, job, *picked[i], _set(block, stacks, move, job, picked[i][:2]))
    return [done[i] for i in range(len(plan.jobs))]


def _pick(block: Block, stacks: dict, move: Move, job: Job | None) -> tuple[str, int, Cell]:
    if job and job.type == "inbound":
        return job.box, job.size, _lane(block, move.origin, job)
    bay, row, size = _stack(block, move.origin, move)
    stack = stacks[bay, row]
    if not stack or stack[-1][1] != size or (job and stack[-1][0] != job.box):
        raise PlanError(f"job {move.job!r} does not find its container on top at bay {bay}, row {row}")
    return stack.pop()[0], size, Cell(bay, row, len(stack) + 1)


def _set(block: Block, stacks: dict, move: Move, job: Job | None, box: tuple[str, int]) -> Cell:
    if job and job.type == "outbound":
        return _lane(block, move.target, job)
    bay, row, size = _stack(block, move.target, move)
    stack, beside = stacks[bay, row], stacks[bay + (1 if bay % 2 else -1), row]
    if size != box[1] or (stack and stack[0][1] != size) or (beside and 40 in (size, beside[0][1])):
        raise PlanError(f"job {move.job!r} mixes sizes at bay {bay}, row {row}")
    if len(stack) == block.tiers:
        raise PlanError(f"job {move.job!r} sets its container on the full stack at bay {bay}, row {row}")
    if job and (job.bay not in (None, bay) or job.row not in (None, row)):
        raise PlanError(f"job {move.job!r} sets its container at bay {bay}, row {row}, and not where it belongs")
    stack.append(box)
    return Cell(bay, row, len(stack))


def _stack(block: Block, place: Point, move: Move) -> tuple[int, int, int]:
    """Bay, row and size: the middle of a 40 ft container lies between two bays."""
    halves, row = round(2 * (place[0] - block.transfer_gap) / block.bay_pitch), round(place[1] / block.row_pitch + 0.5)
    bay, size = ((halves + 1) // 2, 20) if halves % 2 else (halves // 2, 40)
    inside = 1 <= bay <= block.bays - (size == 40) and 1 <= row <= block.rows and (size == 20 or bay % 2)
    if not inside or not _is_at(place, block.place_of(bay, row, size)):
        raise PlanError(f"job {move.job!r} works at x = {place[0]:g}, y = {place[1]:g}, where there is no stack")
    return bay, row, size


def _lane(block: Block, place: Point, job: Job) -> Cell:
    for number, lane in enumerate(block.lanes_of(job.carrier), 1):
        if _is_at(place, lane):
            return Cell(0, number, 0)
    raise PlanError(f"job {job.id!r} is not handed over in a {job.carrier} lane")


def _is_at(place: Point, other: Point) -> bool:
    return abs(place[0] - other[0]) <= _NEAR and abs(place[1] - other[1]) <= _NEAR


@per_plan
def arrivals(instance: YardInstance, plan: YardPlan) -> dict[str, float]:
    """When each vehicle comes. A job is announced when there is room for it among the known jobs."""
    external = [job for index in instance.queue() if (job := instance.jobs[index]).type != "housekeeping"]
    names = {job.id for job in external}
    times = [0.0] * instance.known_jobs + sorted(move.set for move in plan.jobs if move.job in names)
    announced, found = 0.0, {}
    for job, time in zip(external, times, strict=False):
        announced = max(announced, time, (job.arrival or 0) - instance.notice)
        found[job.id] = announced + job.approach if job.arrival is None else job.arrival
    return found
