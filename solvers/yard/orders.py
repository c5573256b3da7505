"""The jobs as they become known, with their vehicles and transfer lanes."""

import math
import random
from collections import deque
from dataclasses import dataclass, field

from solvers.yard.model import YardInstance
from solvers.yard.parts import ALLOWANCES, Job, Point


@dataclass(eq=False, slots=True)
class Grip:
    """A pick or a set. It may not begin before `after` has ended, with `lag` to spare."""

    point: Point
    place: tuple[int, int] | None = None  # None on a vehicle
    tier: int = 0
    after: "Grip | None" = None
    release: float = 0
    lag: float = 0
    operator: float = 0
    time: float = math.inf
    row: int = -1  # in the kernel's table


@dataclass(eq=False, slots=True)
class Order:
    job: Job
    number: int
    near: tuple[int, int]  # the place near which its container is to go
    previous: "Order | None"  # for the same container
    arrival: float = math.inf
    due: float = math.inf
    lane: Point | None = None
    follows: Grip | None = None  # the handover of the vehicle before it in that lane
    given: bool = False
    uncovered_by: list[str] = field(default_factory=list)


class Orders:
    """Vehicles get lanes in their order. A lane is promised anew as soon as a crane has its vehicle's job."""

    def __init__(self, instance: YardInstance, seed: int) -> None:
        block, draw, last = instance.block, random.Random(seed), dict[str, Order]()
        self._instance = instance
        self._coming, self.housekeeping = deque[Order](), list[Order]()
        for number, job in enumerate(instance.jobs[index] for index in instance.queue()):
            near = job.bay or draw.randint(1, block.bays), job.row or draw.randint(1, block.rows)
            order = last[job.box] = Order(job, number, near, last.get(job.box))
            (self.housekeeping if job.type == "housekeeping" else self._coming).append(order)
        self.open: list[Order] = []  # known, and not yet given to a crane
        self.left = len(instance.jobs)
        self._room = instance.known_jobs
        self._lanes = {
            carrier: deque[tuple[Point, Grip | None]]((lane, None) for lane in block.lanes_of(carrier))
            for carrier in ALLOWANCES
        }

    def announce(self, now: float) -> None:
        while self._coming and self._room and self._known_from(self._coming[0]) <= now:
            order, self._room = self._coming.popleft(), self._room - 1
            order.arrival = now + order.job.approach if order.job.arrival is None else order.job.arrival
            order.due = order.arrival + ALLOWANCES[order.job.carrier] if order.job.due is None else order.job.due
            self.open.append(order)
        for order in self.open:
            if order.lane is None and self._lanes[order.job.carrier]:
                order.lane, order.follows = self._lanes[order.job.carrier].popleft()

    def next_news(self, now: float, arrivals: bool) -> float:
        times = [self._known_from(self._coming[0])] if self._coming and self._room else []
        times += [order.job.arrival or 0 for order in self.housekeeping[:1]]
        times += [order.arrival for order in self.open if arrivals]
        return min((time for time in times if time > now), default=math.inf)

    def give(self, order: Order, handover: Grip) -> None:
        order.given, self.left = True, self.left - 1
        (self.housekeeping if order.job.type == "housekeeping" else self.open).remove(order)
        if order.lane:
            self._lanes[order.job.carrier].append((order.lane, handover))

    def finish(self, order: Order) -> None:
        self._room += order.job.type != "housekeeping"

    def _known_from(self, order: Order) -> float:
        return (order.job.arrival or 0) - self._instance.notice
