"""What a planner reads off a plan, crane by crane."""

from dataclasses import dataclass
from itertools import pairwise

from solvers.quay.model import QuayInstance, QuayPlan
from solvers.quay.timing.polyline import bay_at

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

    @property
    def waiting(self) -> float:
        return sum(end - start for start, end, _ in self.waits)

    @property
    def gross_rate(self) -> float:
        """Moves an hour from its first lift to its last, with travel, waiting and hatch covers."""
        return 3600 * self.moves / (self.end - self.start) if self.end > self.start else 0


def crane_figures(instance: QuayInstance, plan: QuayPlan) -> list[CraneFigures]:
    tasks, rows = {task.id: task for task in instance.tasks}, []
    finish = max((piece.end for piece in plan.work), default=0)
    for crane in instance.cranes:
        work, path = plan.work_of(crane.id), plan.paths[crane.id]
        end = work[-1].end if work else 0
        drives = [
            (t0, min(t1, end), to) for (t0, at), (t1, to) in pairwise(path) if abs(to - at) > _NOTICEABLE and t0 < end
        ]
        breaks = [(a, min(b, finish), bay_at(path, a)) for a, b in crane.breaks if a < finish]
        waits, since, bay = [], crane.ready, float(crane.bay)
        for begins, ends, there in sorted(
            [*drives, *(own for own in breaks if own[0] < end), *((p.start, p.end, tasks[p.task].bay) for p in work)]
        ):
            if begins > since + _NOTICEABLE:
                waits.append((since, begins, bay))
            since, bay = max(since, ends), there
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
            )
        )
    return rows


def crane_intensity(cranes: list[CraneFigures]) -> float:
    """All moves over those of the crane with the most: how many cranes are, in effect, at work."""
    return sum(crane.moves for crane in cranes) / max(1, *(crane.moves for crane in cranes))


def crane_energy(instance: QuayInstance, plan: QuayPlan, idle_from: str) -> list[tuple[float, float, float]]:
    """Each crane's kWh for work, travel and waiting. Together they are the plan's energy."""
    tasks, rows = {task.id: task for task in instance.tasks}, []
    for k, (crane, figures) in enumerate(zip(instance.cranes, crane_figures(instance, plan), strict=True)):
        work = plan.work_of(crane.id)
        lifting = sum(tasks[piece.task].energy_on(k) * piece.moves / tasks[piece.task].moves for piece in work)
        since, waiting = crane.ready, figures.waiting
        if work and idle_from == "first-task":
            since = figures.start - crane.travel * abs(tasks[work[0].task].bay - crane.bay)
            waiting = sum(end - start for start, end, _ in figures.waits if start >= figures.start)
        idle = figures.end - since - figures.working if work else 0
        rows.append((lifting, crane.idle_power * (idle - waiting), crane.idle_power * waiting))
    return rows
