"""Judges a plan by the rules alone. Nothing here is shared with the methods."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from solvers.core.errors import PlanError
from solvers.core.result import Figures
from solvers.core.rules import Rules
from solvers.quay.check_actual import judged_part
from solvers.quay.crane import Crane, Obstacle
from solvers.quay.model import QuayInstance, QuayPlan, Task, Work
from solvers.quay.settings import QuaySettings

SLACK = 1e-4  # seconds or bays; covers rounding in files
TRAVEL_SLACK = 1e-3  # bays; positions between waypoints are interpolated


class Track:
    """A crane's position over time: straight between waypoints, still before the first and after the last."""

    def __init__(self, points: Sequence[tuple[float, float]]) -> None:
        self.times = [time for time, _ in points]
        self.bays = [bay for _, bay in points]

    def at(self, time: float) -> float:
        """The position in bays, which may lie between two."""
        after = bisect_right(self.times, time)
        if after == 0:
            return self.bays[0]
        if after == len(self.times):
            return self.bays[-1]
        share = (time - self.times[after - 1]) / (self.times[after] - self.times[after - 1])
        return (1 - share) * self.bays[after - 1] + share * self.bays[after]

    def stands(self, bay: float, start: float, end: float) -> bool:
        """Whether the crane is at the bay for the whole of that time."""
        between = self.bays[bisect_right(self.times, start) : bisect_left(self.times, end)]
        return all(abs(place - bay) <= SLACK for place in (self.at(start), *between, self.at(end)))


def check(instance: QuayInstance, plan: QuayPlan, rules: Rules) -> Figures:
    """A plan's makespan, energy and, with shifts, gang shifts; or a `PlanError` at the first broken rule.

    A rule that the settings do not mention is not held against the plan, except that tasks stay whole.
    Work that begins before a replan is history: it took as long as it took, in whatever direction. Real moves need
    only add up.
    """
    known = {name: value for name, value in rules.settings.items() if name in ("split", "direction", "idle_from")}
    chosen = QuaySettings.parse({"direction": "free"} | known)
    _check_names(instance, plan)
    if plan.actual:
        places = {crane.id: Track(plan.paths[crane.id]).at(plan.actual.until) for crane in instance.cranes}
        _check_rules(*judged_part(instance, plan, places), chosen, rules.kept_until)
    else:
        _check_rules(instance, plan, chosen, rules.kept_until)
    tasks = {task.id: task for task in instance.tasks}
    by_crane = [plan.work_of(crane.id) for crane in instance.cranes]
    energy = sum(_energy(crane, k, by_crane[k], tasks, chosen.idle_from) for k, crane in enumerate(instance.cranes))
    figures = {"makespan": max((piece.end for piece in plan.work), default=0), "energy": round(float(energy), 9)}
    if instance.shifts:
        figures["gang_shifts"] = sum(_shifts_worked(instance.shifts, work) for work in by_crane)
    return figures


def _check_rules(instance: QuayInstance, plan: QuayPlan, chosen: QuaySettings, until: float) -> None:
    by_task, by_crane = defaultdict(list), defaultdict(list)
    for piece in sorted(plan.work, key=lambda piece: piece.start):
        by_task[piece.task].append(piece)
        by_crane[piece.crane].append(piece)
    tasks = {task.id: task for task in instance.tasks}
    tracks = [Track(plan.paths[crane.id]) for crane in instance.cranes]
    for k, (crane, track) in enumerate(zip(instance.cranes, tracks, strict=True)):
        _check_path(instance, crane, track)
        _check_crane_work(crane, k, track, by_crane[crane.id], tasks, until)
        _check_tows(instance, crane, track, by_crane[crane.id])
    breaks = {crane.id: sorted(crane.breaks) for crane in instance.cranes}
    last_begun = {name: max((p.start for p in work if p.start < until), default=-1) for name, work in by_crane.items()}
    for task in instance.tasks:
        _check_task(task, by_task[task.id], chosen.split, breaks, until, last_begun)
    _check_order(instance, by_task)
    _check_distances(instance, tracks)
    _check_direction(instance, _planned_anew(plan, chosen.split, until), tasks, chosen.direction)


def _shifts_worked(shifts: Sequence[float], work: Sequence[Work]) -> int:
    """By one crane, whose work is in order. Work that only touches a shift does not count."""

    def begun_by(time: float) -> int:
        unlisted = max(0, time - shifts[-1]) // (shifts[-1] - shifts[-2])
        return bisect_right(shifts, time) + int(unlisted)

    count = counted_up_to = 0
    for piece in work:
        first, last = max(begun_by(piece.start + SLACK), counted_up_to + 1), begun_by(piece.end - SLACK)
        if first <= last:
            count += last - first + 1
            counted_up_to = last
    return count


def recheck(instance: QuayInstance, plan: QuayPlan, rules: Rules) -> Figures:
    """Whether an old plan still holds at `until`. Work that is under way must keep today's pace."""
    figures = check(instance, plan, rules)
    until = rules.kept_until
    tasks, cranes = {task.id: task for task in instance.tasks}, [crane.id for crane in instance.cranes]
    for piece in plan.work:
        if piece.start < until < piece.end:
            _check_duration(piece, tasks[piece.task], cranes.index(piece.crane))
    return figures


def _check_duration(piece: Work, task: Task, k: int) -> None:
    needed = task.time_on(k) * piece.moves / task.moves
    if abs(piece.end - piece.start - needed) > SLACK:
        raise PlanError(
            f"task {task.id!r} on {piece.crane} takes {piece.end - piece.start:g} s, but needs {needed:g} s"
        )


def _check_names(instance: QuayInstance, plan: QuayPlan) -> None:
    cranes, tasks = {crane.id for crane in instance.cranes}, {task.id for task in instance.tasks}
    for piece in plan.work:
        if piece.crane not in cranes:
            raise PlanError(f"the plan uses an unknown crane {piece.crane!r}")
        if piece.task not in tasks:
            raise PlanError(f"the plan has an unknown task {piece.task!r}")
    for crane in instance.cranes:
        if not plan.paths.get(crane.id):
            raise PlanError(f"{crane.id} has no path")


def _check_path(instance: QuayInstance, crane: Crane, track: Track) -> None:
    for (earlier, origin), (later, target) in pairwise(zip(track.times, track.bays, strict=True)):
        if later < earlier:
            raise PlanError(f"the path of {crane.id} goes back in time at {earlier:g}")
        if (abs(target - origin) - TRAVEL_SLACK) * crane.travel > later - earlier:
            raise PlanError(f"{crane.id} travels too fast at time {earlier:g}")
    if instance.rail and (min(track.bays) < instance.rail[0] - SLACK or max(track.bays) > instance.rail[1] + SLACK):
        raise PlanError(f"{crane.id} leaves the rail")
    for obstacle in instance.obstacles:
        _check_boom(crane, track, obstacle, instance.bay_name(obstacle.bay))
    if not track.stands(crane.bay, 0, crane.ready):
        raise PlanError(f"{crane.id} is not at its start bay until it is ready")
    for start, end in crane.breaks:
        if not track.stands(track.at(start), start, end):
            raise PlanError(f"{crane.id} travels during its break at time {start:g}")


def _check_tows(instance: QuayInstance, crane: Crane, track: Track, pieces: list[Work]) -> None:
    """Among real moves, which end when the crane counts as ready, it was where it was."""
    for tow in crane.tows:
        if any(piece.start < tow.end - SLACK and tow.start + SLACK < piece.end for piece in pieces):
            raise PlanError(f"{crane.id} works during its tow at time {tow.start:g}")
        if tow.end > crane.ready + SLACK and abs(track.at(tow.end) - tow.bay) > SLACK:
            raise PlanError(f"{crane.id} is not at bay {instance.bay_name(tow.bay)} when its tow ends at {tow.end:g}")


def _check_boom(crane: Crane, track: Track, obstacle: Obstacle, name: str) -> None:
    came_from = 0
    standing: list[float] = []  # the times of the waypoints at the obstacle, since the last one beside it
    for time, bay in zip(track.times, track.bays, strict=True):
        if abs(bay - obstacle.bay) <= SLACK:
            standing.append(time)
            continue
        side = 1 if bay > obstacle.bay else -1
        stood = standing[-1] - standing[0] if standing else 0
        if side == -came_from and stood < obstacle.time - SLACK:
            raise PlanError(
                f"{crane.id} passes the obstacle at bay {name} before time {time:g} with its boom down: "
                f"it stands there for {stood:g} s, but needs {obstacle.time:g} s"
            )
        came_from = side
        standing = []


def _check_crane_work(
    crane: Crane, k: int, track: Track, pieces: list[Work], tasks: Mapping[str, Task], until: float
) -> None:
    free = crane.ready
    breaks = sorted(crane.breaks)
    for piece in pieces:
        task = tasks[piece.task]
        what = f"task {piece.task!r} on {crane.id}"
        if piece.moves < 1 or piece.moves != int(piece.moves):
            raise PlanError(f"{what} has {piece.moves:g} moves, which is not a whole number above 0")
        if not piece.start < min(until, piece.end):
            _check_duration(piece, task, k)
        if piece.start < free - SLACK:
            why = "is ready" if piece is pieces[0] else "has ended its previous work"
            raise PlanError(f"{what} starts at {piece.start:g}, before the crane {why} at {free:g}")
        if crane.until and piece.end > crane.until + SLACK:
            raise PlanError(f"{what} ends at {piece.end:g}, after the crane has left at {crane.until:g}")
        following = bisect_right(breaks, piece.start + SLACK, key=lambda pause: pause[1])
        if following < len(breaks) and breaks[following][0] < piece.end - SLACK:
            raise PlanError(f"{what} runs into a break")
        if not track.stands(task.bay, piece.start, piece.end):
            raise PlanError(f"{what}: the crane does not stand at bay {task.bay} throughout")
        free = piece.end


def _check_task(
    task: Task,
    pieces: list[Work],
    split: bool,
    breaks: Mapping[str, list[tuple[float, float]]],
    until: float,
    last_begun: Mapping[str, float],
) -> None:
    moves = sum(piece.moves for piece in pieces)
    if moves != task.moves:
        raise PlanError(f"task {task.id!r} has {task.moves} moves, but {moves:g} are planned")
    if task.crane and any(piece.crane != task.crane for piece in pieces):
        raise PlanError(f"task {task.id!r} is pinned to {task.crane}, but another crane works on it")
    if split:
        return
    for first, second in pairwise(pieces):
        pauses = breaks[first.crane]
        following = bisect_left(pauses, (first.end - SLACK, 0))
        paused = following < len(pauses) and pauses[following][1] <= second.start + SLACK
        # At a replan, a begun task goes on at once, whatever its pace or its pause was until then.
        goes_on = pieces[0].start < until and second.start <= max(first.end, until) + SLACK
        # If its crane had turned to other work and has no break ahead, it goes on when it can.
        was_left = following == len(pauses) and last_begun[first.crane] >= first.end - SLACK
        if second.start >= until and (first.crane != second.crane or not (paused or goes_on or was_left)):
            raise PlanError(f"task {task.id!r} is split, which these settings forbid")


def _check_order(instance: QuayInstance, by_task: Mapping[str, list[Work]]) -> None:
    for task in instance.tasks:
        for name in task.after:
            if by_task[task.id][0].start < max(piece.end for piece in by_task[name]) - SLACK:
                raise PlanError(f"task {task.id!r} starts before task {name!r} has ended")
    for first, second in instance.apart:
        for piece in by_task[first]:
            if any(piece.start < rival.end - SLACK and rival.start < piece.end - SLACK for rival in by_task[second]):
                raise PlanError(f"tasks {first!r} and {second!r} overlap, but must be kept apart")


def _check_distances(instance: QuayInstance, tracks: list[Track]) -> None:
    # The distance is linear between waypoints, so it is smallest at one of them.
    for k, (low, high) in enumerate(pairwise(tracks)):
        distances = [(time, high.at(time) - bay) for time, bay in zip(low.times, low.bays, strict=True)]
        distances += [(time, bay - low.at(time)) for time, bay in zip(high.times, high.bays, strict=True)]
        for time, distance in sorted(distances):
            if distance < instance.margin + 1 - TRAVEL_SLACK:
                names = f"{instance.cranes[k].id} and {instance.cranes[k + 1].id}"
                raise PlanError(f"{names} are {distance:.3g} bays apart at time {time:g}, inside the safety margin")


def _planned_anew(plan: QuayPlan, split: bool, until: float) -> list[Work]:
    """The pieces with a move that was not yet begun; of whole tasks, those of which none was."""
    if split:
        return [
            piece
            for piece in plan.work
            if piece.start >= until or piece.end - (piece.end - piece.start) / piece.moves > until + SLACK
        ]
    begun = {piece.task for piece in plan.work if piece.start < until}
    return [piece for piece in plan.work if piece.task not in begun]


def _check_direction(instance: QuayInstance, work: Sequence[Work], tasks: Mapping[str, Task], direction: str) -> None:
    if direction == "free":
        return
    signs = {"up": [1], "down": [-1], "one-way": [1, -1]}[direction]
    if all(_first_turn(instance, work, tasks, sign) for sign in signs):
        raise PlanError(
            f"task {_first_turn(instance, work, tasks, signs[0])!r} is out of turn for direction={direction}"
        )


def _first_turn(instance: QuayInstance, work: Sequence[Work], tasks: Mapping[str, Task], sign: int) -> str | None:
    """The first task for which its crane, or one behind it, has to come back."""
    rank = {crane.id: k for k, crane in enumerate(instance.cranes[::sign])}
    reached = [-float("inf")] * len(rank)
    for piece in sorted(work, key=lambda piece: piece.start):
        k = rank[piece.crane]
        rearmost = sign * tasks[piece.task].bay - k * (instance.margin + 1)  # as far as the last crane can be
        if max(reached[: k + 1]) > rearmost:
            return piece.task
        reached[k] = rearmost
    return None


def _energy(crane: Crane, k: int, pieces: list[Work], tasks: Mapping[str, Task], idle_from: str) -> float:
    if not pieces:
        return 0
    since = min(crane.ready, pieces[0].start)  # a real move may have come sooner
    if idle_from == "first-task":
        since = pieces[0].start - crane.travel * abs(tasks[pieces[0].task].bay - crane.bay)
    idle = pieces[-1].end - since - sum(piece.end - piece.start for piece in pieces)
    lifting = sum(tasks[piece.task].energy_on(k) * piece.moves / tasks[piece.task].moves for piece in pieces)
    return lifting + crane.idle_power * idle
