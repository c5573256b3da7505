"""How tidy a plan is. A *visit* is what one crane does in a bay before it works in another."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from solvers.quay.model import QuayInstance, QuayPlan, Task

FEWEST_LIFTS = 6  # that are worth a crane's coming


class Tidiness(NamedTuple):
    """The counts that planners keep low."""

    visits: int
    short_visits: int  # with under `FEWEST_LIFTS` lifts, or under all that the bay has; covers do not count
    handovers: int  # changes of crane in a bay
    loose_covers: int  # handovers between a hatch cover and the work under it
    travel: int  # bays, from each crane's start through its visits


class VisitCounter:
    """Rates plans of one call."""

    def __init__(self, instance: QuayInstance) -> None:
        self.tasks = {task.id: task for task in instance.tasks}
        self._starts = {crane.id: crane.bay for crane in instance.cranes}
        lifts = Counter[int]()
        for task in instance.tasks:
            lifts[task.bay] += task.cargo_moves
        self.fewest_lifts = {bay: min(FEWEST_LIFTS, count) for bay, count in lifts.items()}

    def count(self, work: Iterable[tuple[str, str, float]]) -> Tidiness:
        """Each piece is a crane, a task and its moves. Those of one crane, and of one bay, come in working order."""
        visits: defaultdict[str, list[tuple[int, float]]] = defaultdict(list)  # each a bay and its lifts
        last: dict[int, tuple[str, Task]] = {}
        handovers = loose_covers = 0
        for crane, name, moves in work:
            task = self.tasks[name]
            lifts = moves if task.cargo_moves else 0
            if visits[crane] and visits[crane][-1][0] == task.bay:
                lifts += visits[crane].pop()[1]
            visits[crane].append((task.bay, lifts))
            crane_before, task_before = last.get(task.bay, (crane, task))
            if crane_before != crane:
                handovers += 1
                loose_covers += belong_together(task_before, task)
            last[task.bay] = crane, task
        routes = ([self._starts[crane], *(bay for bay, _ in route)] for crane, route in visits.items())
        return Tidiness(
            visits=sum(map(len, visits.values())),
            short_visits=sum(lifts < self.fewest_lifts[bay] for route in visits.values() for bay, lifts in route),
            handovers=handovers,
            loose_covers=loose_covers,
            travel=sum(abs(to - at) for route in routes for at, to in pairwise(route)),
        )


def belong_together(first: Task, second: Task) -> bool:
    """Whether a handover between these would part a cover from the work under it, or from the other covers."""
    if first.type == "hatch":
        return second.type == "hatch" or second.level == "hold"
    return second.type == "hatch" and first.level == "hold"


def tidiness(instance: QuayInstance, plan: QuayPlan) -> Tidiness:
    """Of a whole plan."""
    in_time = sorted(plan.work, key=lambda piece: piece.start)
    return VisitCounter(instance).count((piece.crane, piece.task, piece.moves) for piece in in_time)
