"""A plan's lifts under the numbers that the work list gives them, and the words that all sheets share."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from portapp.files.vessel.cargo import Cell
from portapp.kinds.quay.lifts.replay import LiftAction, replay
from portapp.kinds.quay.words.cargo_words import twenty_foot_bay
from portapp.reporting.wording import clock_time, moment
from solvers.quay.cargo import Container
from solvers.quay.lifts import Lift
from solvers.quay.model import QuayInstance, QuayPlan

_DAY = 86_400


class NumberedLift(NamedTuple):
    """A lift with its sequence number, which counts from 1 for each crane."""

    number: int
    lift: Lift
    action: LiftAction
    warnings: tuple[str, ...]  # one for each container, or one for a lift without any
    caution: str
    odd_bay: str = ""  # the 20 ft bay of a container without a cell

    @property
    def impossible(self) -> bool:
        """Whether it cannot be made as listed."""
        return any(self.warnings)

    @property
    def is_cover(self) -> bool:
        """Whether it opens or closes a hatch."""
        return self.lift.type == "hatch"

    @property
    def is_put_back(self) -> bool:
        """Whether it is the second half of a restow."""
        return self.lift.type == "restow" and self.action == "on"


@dataclass(frozen=True)
class NumberedPlan:
    """A plan, replayed once for all its sheets."""

    instance: QuayInstance
    plan: QuayPlan
    replanned_at: float = 0  # lifts that begin before it are history

    @cached_property
    def lifts(self) -> list[NumberedLift]:
        """By their start."""
        made = Counter[str]()
        numbered = []
        for replayed in replay(self.instance, self.plan):
            made[replayed.lift.crane] += 1
            number = made[replayed.lift.crane]
            lift, action, warnings, caution = replayed
            if lift.actual:  # what is done was not impossible
                warnings, caution = ("",) * len(warnings), "; ".join(dict.fromkeys(filter(None, warnings)))
            odd_bay = twenty_foot_bay(self.instance, lift.containers[0]) if lift.containers else ""
            numbered.append(NumberedLift(number, lift, action, warnings, caution, odd_bay))
        return numbered

    @cached_property
    def by_crane(self) -> dict[str, list[NumberedLift]]:
        """In rail order, including cranes without work."""
        by_crane: dict[str, list[NumberedLift]] = {crane.id: [] for crane in self.instance.cranes}
        for numbered in self.lifts:
            by_crane[numbered.lift.crane].append(numbered)
        return by_crane

    @cached_property
    def by_bay(self) -> dict[int, list[NumberedLift]]:
        """By crane position, from the bow."""
        in_order = sorted(self.lifts, key=lambda numbered: numbered.lift.task.bay)
        return {bay: list(lifts) for bay, lifts in groupby(in_order, key=lambda numbered: numbered.lift.task.bay)}

    def other_half(self, numbered: NumberedLift, container: Container) -> NumberedLift | None:
        """The lift that puts a restowed container back, or that took it off. None if its number does not tell."""
        halves = self._restows.get(container.id, ())
        if len(halves) != 2 or halves[0].action == halves[1].action:
            return None
        return halves[halves[0] is numbered]

    @cached_property
    def _restows(self) -> dict[str, list[NumberedLift]]:
        by_id = defaultdict(list)
        for numbered in self.lifts:
            for container in numbered.lift.containers:
                if numbered.lift.type == "restow" and container.id:
                    by_id[container.id].append(numbered)
        return by_id

    def is_history(self, numbered: NumberedLift) -> bool:
        """Whether it was begun before the replan."""
        return numbered.lift.start < self.replanned_at - 1e-6

    def time(self, seconds: float) -> str:
        """A day and a clock time to the nearest minute, or without a start the time since the work began."""
        clock = self.instance.clock
        if clock is None or self._length < 600:
            return moment(clock, seconds)
        day = "%a" if self._length < 6 * _DAY else "%d %b"
        return clock_time(clock, seconds + 30).strftime(f"{day} %H:%M")

    @cached_property
    def _length(self) -> float:
        return max((piece.end for piece in self.plan.work), default=0)


def number_ranges(numbers: Iterable[int]) -> str:
    """Such as "3–5, 9"."""
    ranked = enumerate(sorted(set(numbers)))
    runs = ([number for _, number in run] for _, run in groupby(ranked, key=lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def numbers_of(lifts: Sequence[NumberedLift]) -> str:
    """Such as "no. 4" or "nos. 3–5, 9"."""
    return f"{'no.' if len(lifts) == 1 else 'nos.'} {number_ranges(numbered.number for numbered in lifts)}"


def cell_text(container: Container) -> str:
    """Bay, row and tier as in the work list; empty if the cell is not known."""
    return str(Cell.parse(container.cell) or "")


def move_words(numbered: NumberedLift) -> str:
    """Such as "Discharge", "Restow on" or "Open cover"."""
    if numbered.is_cover:
        return f"{numbered.action.capitalize()} {'cover' if numbered.lift.cover else 'hatch'}"
    if numbered.lift.type == "restow":
        return f"Restow {numbered.action}"
    return (numbered.lift.type or "move").capitalize()
