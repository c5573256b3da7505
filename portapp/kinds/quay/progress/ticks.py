"""Containers that were ticked in the bay plan, and the reports that they stand for."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from portapp.kinds.quay.progress.report import Report
from solvers.quay.lifts import Lift, lifts
from solvers.quay.model import QuayInstance, QuayPlan

_PLACE = "ticked in the bay plan"
_FASTEST = 2  # times the planned rate; ticks that would need more were not all made in the plan's working time
Period = tuple[float, float]


class Box(NamedTuple):
    """A container's move, by what outlasts a new order of work."""

    container: str
    cell: str
    onto_ship: bool


Ticked = Mapping[Box, bool]  # in the order of ticking; False takes a done move back


def boxes_of(lift: Lift) -> list[Box]:
    """One for each container of the lift."""
    return [Box(container.id, container.cell, lift.onto_ship) for container in lift.containers]


def earliest_now(instance: QuayInstance, plan: QuayPlan, ticked: Ticked, since: float) -> float:
    """When the ticked lifts would be done, if each crane made them as planned from `since` on."""
    ends = [since]
    for crane, made in _by_crane(_lifts_of(instance, plan, ticked), ticked).items():
        periods = _working_periods(plan, crane, since, float("inf"))
        ends.append(_time_after(periods, _seconds(made)) if periods else since + _seconds(made))
    return max(ends)


def tick_reports(instance: QuayInstance, plan: QuayPlan, ticked: Ticked, since: float, now: float) -> list[Report]:
    """Each crane made its ticked lifts in the order of ticking, at an even pace from `since` until `now`.

    It pauses where the plan has it pause, so that no lift falls into a meal or a shift without a gang.
    """
    reported = overtaken(instance, plan, ticked)
    ticked = {box: done for box, done in ticked.items() if box not in reported}
    lift_of = _lifts_of(instance, plan, ticked)
    times: dict[Box, float] = {}
    for crane, made in _by_crane(lift_of, ticked).items():
        periods = _working_periods(plan, crane, since, now)
        if _FASTEST * _length(periods) < _seconds(made):
            periods = [(_start_of_ticks(plan, crane, since, now, _seconds(made)), now)]
        pace = _length(periods) / _seconds(made)
        for lift, seconds in zip(made, accumulate(lift.end - lift.start for lift in made), strict=True):
            times |= dict.fromkeys(boxes_of(lift), _time_after(periods, pace * seconds))
    reports = []
    for box, done in ticked.items():
        report = Report(box.container, times.get(box, now), box.onto_ship, box.cell, place=_PLACE, withdrawn=not done)
        if found := lift_of.get(box):  # one that the call no longer has is listed as unknown
            report = report._replace(crane=found.crane, move=(found.task.id, found.move))
        reports.append(report)
    return reports


def overtaken(instance: QuayInstance, plan: QuayPlan, ticked: Ticked) -> Ticked:
    """The ticks that the plan has come to agree with. A report has a better time than a tick would give."""
    lift_of = _lifts_of(instance, plan, ticked)
    return {box: ticked[box] for box, lift in lift_of.items() if ticked[box] == (lift.actual is not None)}


def planned_by(instance: QuayInstance, plan: QuayPlan, now: float) -> Iterator[Lift]:
    """The lifts that should have ended by now and are not reported."""
    return (lift for lift in lifts(instance, plan) if lift.end <= now and lift.containers and not lift.actual)


def _lifts_of(instance: QuayInstance, plan: QuayPlan, ticked: Ticked) -> dict[Box, Lift]:
    if not ticked:
        return {}
    return {box: lift for lift in lifts(instance, plan) for box in boxes_of(lift) if box in ticked}


def _by_crane(lift_of: Mapping[Box, Lift], ticked: Ticked) -> dict[str, list[Lift]]:
    made = (lift_of[box] for box, done in ticked.items() if done and box in lift_of)
    by_crane = defaultdict(list)
    for lift in {(lift.task.id, lift.move): lift for lift in made}.values():  # a twin lift counts once
        by_crane[lift.crane].append(lift)
    return by_crane


def _start_of_ticks(plan: QuayPlan, crane: str, since: float, now: float, seconds: float) -> float:
    """Ticks that were forgotten at the last report go back before it, as far as the crane's last known move."""
    last_known = (
        max((move.end for move in plan.actual.moves if move.crane == crane), default=0) if plan.actual else since
    )
    return min(since, max(last_known, now - seconds))


def _working_periods(plan: QuayPlan, crane: str, start: float, end: float) -> list[Period]:
    pieces = (piece for piece in plan.work_of(crane) if piece.end > start and piece.start < end)
    return [(max(piece.start, start), min(piece.end, end)) for piece in pieces]


def _seconds(made: Sequence[Lift]) -> float:
    return max(sum(lift.end - lift.start for lift in made), 1e-9)


def _length(periods: Sequence[Period]) -> float:
    return sum(end - start for start, end in periods)


def _time_after(periods: Sequence[Period], seconds: float) -> float:
    """When that much of the periods has passed; at the latest, their end."""
    for start, end in periods:
        if seconds <= end - start + 1e-6:
            return min(start + seconds, end)
        seconds -= end - start
    return periods[-1][1]
