"""Runs the whole scenario, asking a scheduler whenever a crane is free."""

import math
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import count

from solvers.core.run import Run
from solvers.yard.cycle_kernel import GRIPPED
from solvers.yard.machinery import Machinery
from solvers.yard.model import YardInstance, YardPlan
from solvers.yard.orders import Order, Orders
from solvers.yard.tasks import Planner, Task

# Given the machinery and the moves in order of urgency: a task for some of the free cranes.
Scheduler = Callable[[Machinery, Iterator[Task]], dict[int, Task]]
_SHOW_EVERY = 0.3  # seconds
_MOST_HOUSEKEEPING = 6  # jobs looked at for one decision


class Simulation:
    def __init__(self, instance: YardInstance, run: Run, by_due: bool) -> None:
        self.machinery, self.orders = Machinery(instance), Orders(instance, run.seed)
        self.decisions: list[float] = []  # wall seconds
        self._planner = Planner(instance, [instance.reach(crane) for crane in self.machinery.cranes])
        self._run, self._by_due = run, by_due
        self._given: list[Task] = []
        self._shown: Callable[[], YardPlan | None] = lambda: None
        taken = {job.id for job in instance.jobs}
        self._names = (name for number in count(1) if (name := f"R{number}") not in taken)
        self._passed_over = self._reshuffled = 0  # since the last job was done

    def play(self, schedule: Scheduler, heeds_arrivals: bool) -> None:
        """`heeds_arrivals` asks again when a vehicle comes, for a scheduler that does not foresee it."""
        machinery, orders, run, shown = self.machinery, self.orders, self._run, 0.0
        while orders.left or any(machinery.tasks):
            orders.announce(machinery.now)
            given = self._decide(schedule) if None in machinery.tasks else []
            until = orders.next_news(machinery.now, heeds_arrivals and machinery.tasks.count(None) > len(given))
            if not given and not any(machinery.tasks) and until == math.inf:
                # Nothing can be done, but another job may make room if it goes first.
                self._passed_over += 1
                if self._passed_over > len(orders.open) + len(orders.housekeeping):
                    self._give_up()
                    return
                continue
            before = machinery.now
            ended = machinery.run(given, until)
            if not ended and machinery.now < until:
                raise RuntimeError(f"the cranes stand still from time {before:g} on")
            for task in (task for task in ended if not task.reshuffle):
                orders.finish(task.order)
                self._passed_over = self._reshuffled = 0
            self._reshuffled += sum(task.reshuffle for task in ended)
            if self._reshuffled > 2 * machinery.instance.block.tiers * (len(orders.open) + _MOST_HOUSEKEEPING):
                self._give_up()  # jobs are burying one another's containers in turn
                return
            if run.due and run.seconds >= shown + _SHOW_EVERY:
                self._show()
                shown = run.seconds
        run.figures["slowest_decision"] = round(max(self.decisions, default=0), 6)
        run.figures["mean_decision"] = round(sum(self.decisions) / (len(self.decisions) or 1), 6)
        run.offer(round(machinery.now, 5), self.plan)

    def _show(self) -> None:
        total = len(self.machinery.instance.jobs)
        if self._run.stopped():  # drawing would take longer than the rest of the run
            self._run.show_part(self._shown, f"Stopping: {self.orders.left:,} jobs are left to finish quickly")
        else:
            self._shown = cache(self.plan)
            self._run.show_part(self._shown, f"Simulating: {total - self.orders.left:,} of {total:,} jobs")

    def _give_up(self) -> None:
        first = [*self.orders.open, *self.orders.housekeeping][0].job.id
        obstacle = (
            self._planner.obstacle or f"The block is full: there is no room to uncover the container of job {first!r}"
        )
        self._run.message = f"{obstacle}. Make room, or try another method or seed."

    def _decide(self, schedule: Scheduler) -> list[Task]:
        began, machinery, known = time.perf_counter(), self.machinery, self.orders.open
        with self._planner.trying(
            known, self._in_turn(sorted(known, key=lambda own: own.due) if self._by_due else known)
        ) as tasks:
            chosen = schedule(machinery, tasks) if known else {}
        if known:
            self.decisions.append(time.perf_counter() - began)
        given = self._give(chosen)
        waiting = [order for order in self.orders.housekeeping if (order.job.arrival or 0) <= machinery.now]
        # Housekeeping is for times when no other work is waiting, or none can be done.
        if waiting and not given and (not known or not any(machinery.tasks)):
            obstacle = self._planner.obstacle
            with self._planner.trying(known, self._in_turn(waiting)[:_MOST_HOUSEKEEPING]) as tasks:
                chosen = first_fit(machinery, tasks)
            self._planner.obstacle = obstacle or self._planner.obstacle
            given = self._give(chosen)
        return given

    def _in_turn(self, orders: list[Order]) -> list[Order]:
        first = self._passed_over % (len(orders) or 1)
        return orders[first:] + orders[:first]

    def _give(self, chosen: dict[int, Task]) -> list[Task]:
        given, left = list[Task](), dict(chosen)
        while left:
            crane = next(crane for crane, task in left.items() if all(own.crane >= 0 for own in task.needs))
            task = left.pop(crane)
            task.crane, task.begin = crane, self.machinery.now
            task.name = next(self._names) if task.reshuffle else task.order.job.id
            self._planner.give(task)
            if task.reshuffle:
                task.order.uncovered_by.append(task.name)
            else:
                self.orders.give(task.order, task.handover or task.set)
            given.append(task)
        self._given += given
        return given

    def plan(self) -> YardPlan:
        """The moves so far, up to the first that is still under way."""
        machinery, log, rows = self.machinery, self.machinery.log(), []
        grips = [
            iter(log[(log[:, 0] == k) & (log[:, 1] == GRIPPED), 3:].round(2).tolist())
            for k in range(len(machinery.cranes))
        ]
        cut = next((i for i, task in enumerate(self._given) if task.set.time > machinery.now), len(self._given))
        for task in self._given[:cut]:
            hindered, waited = zip(next(grips[task.crane]), next(grips[task.crane]), strict=True)
            pick, end, begin = map(partial(round, ndigits=5), (task.pick.time, task.set.time, task.begin))
            due = task.order.job.due if task.order.job.type == "housekeeping" and not task.reshuffle else task.due
            rows.append(
                {
                    "job": task.name,
                    "crane": machinery.cranes[task.crane].id,
                    "from": [round(value, 4) for value in task.pick.point],
                    "to": [round(value, 4) for value in task.set.point],
                    "pick": pick,
                    "set": end,
                    "due": end if due is None or due == math.inf else round(due, 5),
                    "after": [] if task.reshuffle else task.order.uncovered_by,
                    "begin": begin,
                    "hindered": hindered,
                    "waited": waited,
                }
            )
        return YardPlan.parse(
            {"jobs": rows, "paths": {crane.id: machinery.path(log, k) for k, crane in enumerate(machinery.cranes)}}
        )


def first_fit(machinery: Machinery, tasks: Iterator[Task]) -> dict[int, Task]:
    """Each move in turn goes to the nearest free crane that can do it. Vehicles that have come are served first."""
    chosen, later = dict[int, Task](), list[Task]()

    def offer(task: Task) -> None:
        free = [k for k, own in enumerate(machinery.tasks) if own is None and k not in chosen and task.able >> k & 1]
        if free and all(own in chosen.values() for own in task.needs):
            chosen[min(free, key=lambda k: machinery.distance(k, task.pick.point[0]))] = task

    for task in tasks:
        if task.handover and task.handover.release > machinery.now:
            later.append(task)
        else:
            offer(task)
        if len(chosen) == machinery.tasks.count(None):
            return chosen
    for task in later:
        offer(task)
    return chosen
