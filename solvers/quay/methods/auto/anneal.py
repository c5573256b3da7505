"""Drives the annealing kernel: repeated cooling from the best plan so far."""

import random
from collections.abc import Iterator, Sequence
from itertools import accumulate, cycle
from typing import NamedTuple

import numpy as np

from solvers.core.running.compiled import ints, zeros
from solvers.core.running.pool import Halt
from solvers.quay.methods.auto.anneal_kernel import Annealer, Transfers, anneal
from solvers.quay.methods.auto.timing_kernel import Call, Stage, Timing, WorkLists
from solvers.quay.methods.balance import equal_shares, smallest_start
from solvers.quay.methods.gaps import Gaps, gaps_of
from solvers.quay.methods.incumbent import QuayIncumbent, flipped
from solvers.quay.methods.sweep_order import upward_order
from solvers.quay.methods.tied_shares import tied_shares
from solvers.quay.problem import NEVER, Piece, Problem
from solvers.quay.timing.timetable import start_times

_STAGES = 20
_STEPS_PER_TASK = 20, 100  # in a stage of the first cooling, and at most
_END_WEIGHT = 0.05
_LONGEST_CHAIN = 5  # transfers in one step
_POLISH_EFFORT = 4_000_000  # steps × tasks; a few hundredths of a second


class Cooling(NamedTuple):
    """Temperatures are in average task times. Each pair is the value at the start and at the end."""

    temperature: tuple[float, float]
    wait_weight: tuple[float, float]


# No one schedule suits every ship: hot ones move whole zones, cool ones with cheap waiting fine-tune the loads.
_COOLINGS = (
    Cooling((0.03, 0.005), (1, 1)),
    Cooling((0.2, 0.02), (0.3, 0.3)),
    Cooling((0.03, 0.005), (0.03, 0.1)),
    Cooling((0.1, 0.03), (0.05, 0.5)),
    Cooling((0.2, 0.02), (1, 1)),
    Cooling((0.1, 0.01), (0.1, 0.1)),
)


class Annealing:
    """Improves the best plan of one view. With `upward`, the cranes keep to a sweep."""

    def __init__(self, view: Problem, best: QuayIncumbent, upward: bool, seed: int) -> None:
        self._view = view
        self._best = best
        self._call = _call(view, upward)
        self._state = _annealer(view, random.Random(seed).getrandbits(62))
        self._stages = self._all_stages()
        # The kernel does not see where a crane spends a break, so what it reports may turn out no better.
        self._reported = best.value

    @property
    def finished(self) -> bool:
        """Whether its sweep can hold no better plan. A free search never ends."""
        return self._call.upward and not self._best.is_open(self._view)

    def run(self, halt: Halt) -> None:
        """Goes on from where the last call was halted. Ends early only if there is no plan to start from."""
        while not halt and not self.finished and (stage := next(self._stages)):
            while not halt and anneal(self._call, self._state._replace(gaps=self._gaps(), halt=halt.flag), stage):
                self._best.offer(self._view, self._found())
                lengths = self._state.current.length
                ends = self._state.timing.end[self._view.cranes, lengths]
                self._reported = int(ends[lengths > 0].max())

    def polish(self) -> None:
        """Cut needless travel and waiting from the best plan, keeping its makespan."""
        self._load(flipped(self._view, self._best.solution or []))
        value = self._best.value
        tasks = len(self._view.bay)
        steps = min(2000 * tasks, _POLISH_EFFORT // tasks)
        stage = Stage(target=value, end_weight=1e-6, energy_weight=0.0, wait_weight=1.0, temperature=1e-9, steps=steps)
        anneal(self._call, self._state, stage)
        if anneal(self._call, self._state._replace(gaps=gaps_of([(value, 0)])), stage._replace(steps=1)):
            self._best.offer(self._view, self._found(), on_tie=True)

    def _gaps(self) -> Gaps:
        return gaps_of([(min(self._best.value, self._reported) - 1, 0)])

    def _all_stages(self) -> Iterator[Stage | None]:
        steps = _STEPS_PER_TASK[0]
        for cooling in cycle(_COOLINGS):
            while (order := self._starting_order()) is None:
                yield None
            self._load(order)
            value = self._best.length_of(self._view, order)
            self._reported = self._best.value
            target = (3 * (value - 1) + 7 * self._best.bound) // 10
            first, last = zip(*cooling, strict=True)
            for temperature, wait_weight in np.geomspace(first, last, _STAGES).tolist():
                yield Stage(
                    target, _END_WEIGHT, 0.0, wait_weight, temperature * self._call.typical, steps * len(self._view.bay)
                )
            steps = min(2 * steps, _STEPS_PER_TASK[1])

    def _starting_order(self) -> list[Piece] | None:
        view = self._view
        order = self._best.solution
        if order is not None and not self._call.upward:
            return flipped(view, order)
        swept = order and upward_order(view, flipped(view, order))
        if swept:
            return swept
        shares = equal_shares(view)
        return upward_order(view, shares) or tied_shares(view, shares)

    def _load(self, order: Sequence[Piece]) -> None:
        """Each piece gets its wait as its deferral, which reproduces the order."""
        view = self._view
        lists = self._state.current
        lists.length[:] = 0
        last = list(zip(view.times.ready, view.start, strict=True))
        for (task, k, units), start in zip(order, start_times(view, order, view.times), strict=True):
            arrival = last[k][0] + view.times.gap((k, view.place(k, last[k][1])), (k, view.place(k, view.bay[task])))
            turn = lists.length[k]
            lists.task[k, turn], lists.units[k, turn] = task, units
            lists.deferral[k, turn] = start - arrival
            lists.length[k] += 1
            last[k] = start + units * view.times.unit[task][k], view.bay[task]

    def _found(self) -> list[Piece]:
        lists = self._state.current
        turns = [0] * len(lists.length)
        order = []
        for k in self._state.timing.order[: lists.length.sum()].tolist():
            order.append(Piece(int(lists.task[k, turns[k]]), k, int(lists.units[k, turns[k]])))
            turns[k] += 1
        return order


def _call(view: Problem, upward: bool) -> Call:
    ties = [(task, tied) for task in view.tasks for tied in view.ties[task]]
    most = max(map(len, view.breaks), default=0)
    padded = [[*crane_breaks, *[(0, 0)] * (most - len(crane_breaks))] for crane_breaks in view.breaks]
    breaks = ints(padded).reshape(len(view.start), most, 2)
    return Call(
        bay=ints(view.bay),
        units=ints(view.units),
        unit=ints(view.times.unit),
        lowest=ints([cranes[0] for cranes in view.allowed]),
        highest=ints([cranes[-1] for cranes in view.allowed]),
        rank=ints(view.rank),
        ties_from=ints([0, *accumulate(map(len, view.ties))]),
        tied_task=ints([tied for _, tied in ties]),
        tied_first=ints([tied in view.after[task] for task, tied in ties]),
        start=ints(view.start),
        ready=ints(view.times.ready),
        until=ints(view.until or [NEVER] * len(view.start)),
        slowest=ints(view.times.slowest),
        energy=zeros(len(view.bay), len(view.start)),
        idle=zeros(len(view.start)),
        from_first_task=False,
        spacing=view.spacing,
        upward=upward,
        obstacle=ints(view.times.obstacles.bays),
        boom=ints(view.times.obstacles.boom),
        break_start=breaks[:, :, 0].copy(),
        break_end=breaks[:, :, 1].copy(),
        moves=ints([task.moves // units for task, units in zip(view.instance.tasks, view.units, strict=True)]),
        typical=max(1, sum(view.fastest[task] * view.units[task] for task in view.tasks) // len(view.bay)),
    )


def _annealer(view: Problem, seed: int) -> Annealer:
    cranes, tasks = len(view.start), len(view.bay)
    turns = min(sum(view.units), 4 * tasks + 1000) + 1

    def lists() -> WorkLists:
        return WorkLists(
            task=zeros(cranes, turns),
            units=zeros(cranes, turns),
            deferral=zeros(cranes, turns),
            length=zeros(cranes),
            unhindered_end=zeros(cranes),
            energy=zeros(cranes),
            lowest_bay=zeros(cranes),
            highest_bay=zeros(cranes),
        )

    timing = Timing(
        turn=zeros(cranes),
        arrival=zeros(cranes),
        place=zeros(cranes, turns + 1),
        end=zeros(cranes, turns + 1),
        projected_end=zeros(cranes),
        lowest_place=zeros(cranes),
        highest_place=zeros(cranes),
        undone=zeros(tasks),
        ended=zeros(tasks),
        order=zeros(cranes * turns),
    )
    return Annealer(
        current=lists(),
        trial=lists(),
        timing=timing,
        touched=zeros(cranes),
        ends=zeros(cranes),
        transfers=Transfers(*(zeros(_LONGEST_CHAIN) for _ in Transfers._fields)),
        random=ints([seed]),
        gaps=gaps_of([]),
        halt=zeros(1),
    )


def warm_up() -> None:
    """Compile the kernel, or read it from the cache."""
    best = smallest_start()
    Annealing(best.problem, best, upward=False, seed=0).polish()
