"""What a planner reads off a plan, crane by crane."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from solvers.quay.crane import Crane
from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.timing.breaks import around_breaks, joined
from solvers.quay.timing.polyline import bay_at
from solvers.quay.timing.stops import stops

_NOTICEABLE = 1e-3  # seconds or bays


@dataclass(frozen=True)
class CraneFigures:
    """Times are seconds between the crane's ready time and the end of its last work."""

    id: str
    moves: int
    start: float
    end: float
    working: float
    travelling: float
    waits: tuple[tuple[float, float, float], ...]  # start, end, bay
    breaks: tuple[tuple[float, float, float], ...] = ()  # those that begin before the plan ends
    booms: tuple[tuple[float, float, float], ...] = ()  # its crossings of obstacles, also to make way after its work

    @property
    def waiting(self) -> float:
        """Seconds in which it neither works, travels, passes an obstacle nor has a break."""
        return sum(end - start for start, end, _ in self.waits)

    @property
    def gross_rate(self) -> float:
        """Moves an hour from its first lift to its last, with travel, waiting and hatch covers."""
        return 3600 * self.moves / (self.end - self.start) if self.end > self.start else 0


def crane_figures(instance: QuayInstance, plan: QuayPlan) -> list[CraneFigures]:
    """One row for each crane, in rail order."""
    tasks = {task.id: task for task in instance.tasks}
    rows = []
    finish = max((piece.end for piece in plan.work), default=0)
    for crane in instance.cranes:
        work = plan.work_of(crane.id)
        path = plan.paths[crane.id]
        end = work[-1].end if work else 0
        drives = [
            (t0, min(t1, end), to) for (t0, at), (t1, to) in pairwise(path) if abs(to - at) > _NOTICEABLE and t0 < end
        ]
        breaks = [(a, min(b, finish), bay_at(path, a)) for a, b in crane.breaks if a < finish]
        booms = list(_booms(instance, crane, path))
        waits = []
        since = crane.ready
        bay = float(crane.bay)
        for begins, ends, there in sorted(
            [
                *drives,
                *(pause for pause in (*breaks, *booms) if pause[0] < end),
                *((piece.start, piece.end, tasks[piece.task].bay) for piece in work),
            ]
        ):
            if begins > since + _NOTICEABLE:
                waits.append((since, begins, bay))
            since = max(since, ends)
            bay = there
        rows.append(
            CraneFigures(
                id=crane.id,
                moves=round(
                    sum(tasks[piece.task].cargo_moves * piece.moves / tasks[piece.task].moves for piece in work)
                ),
                start=work[0].start if work else 0,
                end=end,
                working=sum(piece.end - piece.start for piece in work),
                travelling=sum(ends - begins for begins, ends, _ in drives),
                waits=tuple(waits),
                breaks=tuple(breaks),
                booms=tuple(booms),
            )
        )
    return rows


def _booms(
    instance: QuayInstance, crane: Crane, path: Sequence[tuple[float, float]]
) -> Iterator[tuple[float, float, float]]:
    """The boom's time is the first of a stop at the obstacle that is clear of breaks, or else its first of all."""
    times = {obstacle.bay: obstacle.time for obstacle in instance.obstacles if obstacle.time}
    for stop in stops(path, sorted(times)):
        if stop.before != stop.after:
            time = times[stop.bay]
            start, _ = around_breaks(joined(crane.breaks), stop.start, 1, time)[0]
            start = start if start + time <= stop.end + _NOTICEABLE else stop.start
            yield start, start + time, stop.bay


def crane_intensity(cranes: list[CraneFigures]) -> float:
    """All moves over those of the crane with the most: how many cranes are, in effect, at work."""
    return sum(crane.moves for crane in cranes) / max(1, *(crane.moves for crane in cranes))


def crane_energy(instance: QuayInstance, plan: QuayPlan, idle_from: str) -> list[tuple[float, float, float]]:
    """Each crane's kWh for work, travel and waiting. Together they are the plan's energy."""
    tasks = {task.id: task for task in instance.tasks}
    rows = []
    for k, (crane, figures) in enumerate(zip(instance.cranes, crane_figures(instance, plan), strict=True)):
        work = plan.work_of(crane.id)
        lifting = sum(tasks[piece.task].energy_on(k) * piece.moves / tasks[piece.task].moves for piece in work)
        since = crane.ready
        waiting = figures.waiting
        if work and idle_from == "first-task":
            since = figures.start - crane.travel * abs(tasks[work[0].task].bay - crane.bay)
            waiting = sum(end - start for start, end, _ in figures.waits if start >= figures.start)
        idle = figures.end - since - figures.working if work else 0
        rows.append((lifting, crane.idle_power * (idle - waiting), crane.idle_power * waiting))
    return rows
