"""Judges an AGV plan by the rules alone. Nothing here is shared with the methods."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from solvers.agv.conflicts import Use, first_conflict
from solvers.agv.model import Agv, AgvInstance, AgvPlan, Job, Layout, Point, Waypoint
from solvers.core.errors import PlanError
from solvers.core.job_coverage import require_each_once
from solvers.core.result import Figures
from solvers.core.rules import Rules

SLACK = 1e-4  # seconds or metres; covers rounding in files
Waypoints = Sequence[Waypoint]


class Handover(NamedTuple):
    """A job's time at the quay or at the yard."""

    start: float
    end: float
    side: str
    job: Job


def check(instance: AgvInstance, plan: AgvPlan, rules: Rules) -> Figures:
    """The plan's makespan, or a `PlanError` that names the first broken rule."""
    jobs = {job.id: job for job, _ in instance.jobs()}
    require_each_once(jobs, [trip.job for trip in plan.jobs])
    work: dict[str, list[tuple[Handover, Handover]]] = {agv.id: [] for agv in instance.agvs}
    for trip in plan.jobs:
        if trip.agv not in work:
            raise PlanError(f"job {trip.job!r} is on an unknown AGV {trip.agv!r}")
        job = jobs[trip.job]
        quay = Handover(trip.quay_start, trip.quay_start + job.quay_time, "quay", job)
        yard = Handover(trip.yard_start, trip.yard_start + job.yard_time, "yard", job)
        work[trip.agv].append((quay, yard) if job.type == "discharge" else (yard, quay))
    until = rules.kept_until
    uses: list[Use] = []
    crossings: dict[Point, Point] = {}
    blocks = {block.id: block.columns for block in instance.blocks}
    for agv in instance.agvs:
        handovers = [handover for pair in sorted(work[agv.id], key=lambda pair: pair[0].start) for handover in pair]
        points = plan.paths.get(agv.id, ())
        if handovers and not points:
            raise PlanError(f"{agv.id} has no path")
        _find_crossings(instance.layout, agv, points, crossings)
        moves = list(_moves(instance.layout, agv, points, crossings, [handover.start for handover in handovers], until))
        _check_sequence(instance, agv, handovers, moves, until)
        uses += [*moves, *_services(instance.layout, blocks, agv, points, handovers, moves)]
    if conflict := first_conflict(uses, instance.layout):
        raise PlanError(conflict)
    _check_orders(instance, plan, jobs, until)
    return {"makespan": round(max((last.end for pairs in work.values() for _, last in pairs), default=0), 9)}


def _find_crossings(layout: Layout, agv: Agv, points: Waypoints, places: dict[Point, Point]) -> None:
    """Enters the crossing that each waypoint stands for."""
    for x, y in dict.fromkeys([point[1:] for point in points]):
        if (x, y) not in places:
            column, lane = layout.column_at(x), layout.lane_at(y)
            if column is None or lane is None:
                raise PlanError(f"{agv.id} stops or turns at x = {x:g}, y = {y:g}, where no column meets a lane")
            places[x, y] = layout.x_of(column), lane


def _moves(
    layout: Layout, agv: Agv, points: Waypoints, places: Mapping[Point, Point], stops: list[float], until: float
) -> Iterator[Use]:
    if points and agv.at and max(abs(points[0][1] - agv.at[0]), abs(points[0][2] - agv.at[1])) > 2 * SLACK:
        raise PlanError(f"{agv.id} does not start where it stands")
    heading = (0, 0)
    arrived = 0.0
    for (start, origin), (end, target) in pairwise([(time, places[x, y]) for time, x, y in points]):
        if end < start - SLACK:
            raise PlanError(f"the path of {agv.id} goes back in time at {start:g}")
        if origin == target:
            continue
        across, along = target[0] - origin[0], target[1] - origin[1]
        if across and along:
            raise PlanError(f"{agv.id} leaves the paths at time {start:g}")
        if abs(end - start - abs(across + along) / layout.speed) > SLACK:
            raise PlanError(f"{agv.id} drives at the wrong speed at time {start:g}")
        before, heading = heading, (_sign(across), _sign(along))
        if before == heading and bisect_left(stops, arrived - SLACK) == bisect_right(stops, start + SLACK):
            raise PlanError(f"{agv.id} breaks off a straight run at time {arrived:g}, at no corner or handover")
        # A replan may cancel the job that an AGV is driving to, and send it on from the end of that move.
        if start < until:
            heading = (0, 0)
        arrived = end
        yield Use(start, end, origin, target, agv.id)


def _sign(value: float) -> int:
    return 1 if value > 0 else -1 if value < 0 else 0


def _check_sequence(instance: AgvInstance, agv: Agv, handovers: list[Handover], moves: list[Use], until: float) -> None:
    """An AGV may have set off for a job before a replan, and be ready again only later."""
    for before, after in pairwise(handovers):
        if after.start < before.end - SLACK and after.job is before.job:
            raise PlanError(f"job {after.job.id!r} is delivered before it is picked up")
        if after.start < before.end - SLACK:
            raise PlanError(f"{agv.id} takes job {after.job.id!r} before it has delivered job {before.job.id!r}")
        if instance.double_cycling and after.job is not before.job and after.job.type == before.job.type:
            raise PlanError(f"{agv.id} has two {after.job.type}s in a row, {before.job.id!r} and {after.job.id!r}")
    departures = [move.start for move in moves]
    for index in range(0, len(handovers), 2):
        pickup = handovers[index]
        free = handovers[index - 1].end if index else 0
        first = bisect_left(departures, free - SLACK)
        sets_off = min([pickup.start, *departures[first : first + 1]])
        ready, known = (agv.ready, pickup.job.known) if sets_off >= until else (0, 0)
        if sets_off < ready - SLACK:
            raise PlanError(f"{agv.id} sets off for job {pickup.job.id!r} before it is ready")
        if sets_off < known - SLACK:
            raise PlanError(f"{agv.id} sets off for job {pickup.job.id!r} before it is known")


def _services(
    layout: Layout,
    blocks: Mapping[str, tuple[int, int]],
    agv: Agv,
    points: Waypoints,
    handovers: list[Handover],
    moves: list[Use],
) -> Iterator[Use]:
    """Checks each handover's place, and gives those under a quay crane."""
    arrivals = [move.end for move in moves]
    column_at, lane_at = cache(layout.column_at), cache(layout.lane_at)
    for start, end, side, job in handovers:
        done = bisect_right(arrivals, start + SLACK)
        if done < len(moves) and moves[done].start < end - SLACK:
            raise PlanError(f"{agv.id} moves during the {side} handover of job {job.id!r}")
        if done and not agv.at and start == handovers[0].start:
            raise PlanError(f"{agv.id} has no start place, so its path must begin at its first pickup")
        x, y = moves[done - 1].target if done else points[0][1:]
        column, lane = column_at(x) or 0, lane_at(y) or 0
        first, last = (job.column, job.column) if side == "quay" else blocks[job.block]
        if not first <= column <= last or lane not in (layout.seaside if side == "quay" else layout.landside):
            raise PlanError(f"{agv.id} is at the wrong place for the {side} handover of job {job.id!r}")
        if side == "quay":
            spot = layout.x_of(column), lane
            yield Use(start, end, spot, spot, agv.id)


def _check_orders(instance: AgvInstance, plan: AgvPlan, jobs: Mapping[str, Job], until: float) -> None:
    starts: dict[str, dict[str, float]] = defaultdict(dict)
    for trip in plan.jobs:
        starts["quay"][trip.job], starts["yard"][trip.job] = trip.quay_start, trip.yard_start
    for job, crane in instance.jobs():
        if until <= starts["quay"][job.id] < crane.ready - SLACK:
            raise PlanError(f"{crane.id} takes job {job.id!r} before it is ready")
    pairs = [("quay", a.id, b.id, b.switch_time) for crane in instance.quay_cranes for a, b in pairwise(crane.jobs)]
    pairs += [("quay", *pair, 0) for pair in instance.quay_order] + [("yard", *pair, 0) for pair in instance.yard_order]
    for side, first, second, pause in pairs:
        length = jobs[first].quay_time if side == "quay" else jobs[first].yard_time
        if starts[side][second] < starts[side][first] + length + pause - SLACK:
            raise PlanError(f"job {second!r} comes too soon after job {first!r} at the {side}")
