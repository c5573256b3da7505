"""Turns the known jobs into the moves that they need, given the stacks. This is done afresh for each decision."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from solvers.yard.model import YardInstance
from solvers.yard.orders import Grip, Order
from solvers.yard.parts import RESHUFFLE_LEAD
from solvers.yard.stacks import Place, Stacks, pair_of


@dataclass(eq=False, slots=True)
class Task:
    order: Order
    reshuffle: bool
    box: str
    size: int
    pick: Grip
    set: Grip
    due: float
    able: int  # the cranes that reach both ends, as bits
    needs: list["Task"]  # those that must be given first
    name: str = ""
    crane: int = -1
    begin: float = 0

    @property
    def handover(self) -> Grip | None:
        return self.pick if self.pick.place is None else self.set if self.set.place is None else None


class Planner:
    """Moves at one 40 ft place keep the order in which they were made up, so no move ever waits for a later one."""

    def __init__(self, instance: YardInstance, reaches: Sequence[tuple[float, float]]) -> None:
        self.stacks = Stacks(instance)
        self.obstacle = ""
        self._block, self._reaches = instance.block, reaches
        self._given: dict[Place, Grip] = {}

    def give(self, task: Task) -> None:
        self._apply(task)
        self._given.update({pair_of(grip.place): grip for grip in (task.pick, task.set) if grip.place})

    @contextmanager
    def trying(self, known: Sequence[Order], orders: Sequence[Order]) -> Iterator[Iterator[Task]]:
        """The moves for `orders`, each on the stacks that those before leave. Only the first may bury others."""
        self._tried: list[Task] = []
        self._last: dict[Place, tuple[Task, Grip]] = {}
        self._seen: dict[Order, bool] = {}
        self._leaving = {order.job.box: order for order in reversed(known) if order.job.type == "outbound"}
        places = [self.stacks.places.get(order.job.box) for order in (*known, *orders)]
        self._wanted = {pair_of(place) for place in places + [own.near for own in known if own.job.row] if place}
        self.obstacle = ""
        try:
            yield (task for order in orders for task in self._moves(order, order is orders[0]))
        finally:
            for task in reversed(self._tried):
                if task.set.place:
                    self.stacks.take(task.set.place)
                if task.pick.place:
                    self.stacks.put(task.box, task.pick.place)

    def _moves(self, order: Order, urgent: bool) -> Iterator[Task]:
        if order.given or order in self._seen:
            return
        job, stacks, self._seen[order] = order.job, self.stacks, False
        if order.previous and not order.previous.given:
            if order.previous.job.type == "housekeeping" or order.previous.lane:
                yield from self._moves(order.previous, urgent)
            if not self._seen.get(order.previous):
                return
        urgent &= order.lane is not None or job.type == "housekeeping"
        while job.type != "inbound" and (top := stacks.boxes[stacks.places[job.box]][-1]) != job.box:
            if (other := self._leaving.get(top)) and other.lane and other not in self._seen:
                yield from self._moves(other, urgent)
            elif task := self._task(order, top, urgent):
                yield task
            else:
                return
        if (order.lane or job.type == "housekeeping") and (task := self._task(order, job.box, urgent)):
            self._seen[order] = True
            yield task

    def _task(self, order: Order, box: str, urgent: bool) -> Task | None:
        job, stacks, block, own = order.job, self.stacks, self._block, box == order.job.box
        origin = stacks.places.get(box)
        size = stacks.sizes[box] = stacks.sizes[box] if origin else job.size
        vehicle = Grip(order.lane or (0, 0), None, 0, order.follows, order.arrival, block.swap_time, job.operator_wait)
        pick = Grip(block.place_of(*origin, size), origin) if origin else vehicle
        if own and job.type == "outbound":
            target = vehicle
        else:
            fixed, near = ((job.bay, job.row), order.near) if own or not origin else ((None, None), origin)
            barred = None if own and job.row else origin
            if barred or not origin:
                place = stacks.choose(
                    size, near, pick.point[0], self._wanted | self._last.keys(), fixed, barred, urgent
                )
            else:
                place = near if near == origin else stacks.choose(size, near, pick.point[0], set(), fixed, None, urgent)
            if place is None:
                where = f" in bay {job.bay}" if fixed[0] else ""
                what = f"the {size} ft container {box!r} for job {job.id!r}"
                self.obstacle = self.obstacle or f"The block is full: no stack{where} within reach takes {what}"
                return None
            target = Grip(block.place_of(*place, size), place)
        ends = pick.point[0], target.point[0]
        able = sum(1 << k for k, (low, high) in enumerate(self._reaches) if low <= min(ends) and max(ends) <= high)
        if not able:
            self.obstacle = f"No crane can reach both container {box!r} and the {job.carrier} lanes for job {job.id!r}"
            return None
        task = Task(order, not own, box, size, pick, target, order.due - RESHUFFLE_LEAD * (not own), able, [])
        self._link(task)
        return task

    def _link(self, task: Task) -> None:
        for grip in (task.pick, task.set):
            if grip.place:
                before, grip.after = self._last.get(pair := pair_of(grip.place), (task, self._given.get(pair)))
                task.needs += [before] * (before is not task and before not in task.needs)
                self._last[pair] = task, grip
        self._apply(task)
        self._tried.append(task)

    def _apply(self, task: Task) -> None:
        if task.pick.place:
            task.pick.tier = self.stacks.take(task.pick.place)
        if task.set.place:
            task.set.tier = self.stacks.put(task.box, task.set.place)
