"""Whether transport and yard keep up with a quay plan. Each is tried against the plan's own times."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import solvers
from portapp.reporting.wording import duration, moment
from portapp.terminal import instances
from portapp.terminal.flow import Flow
from solvers import Cancel, Result, TimeLimit
from solvers.core.schema import Instance
from solvers.yard.model import YardInstance

Curve = list[tuple[float, float]]  # a time of the plan, and the delay then
_SECONDS, _PROBE = 3.0, 1.0
_MOST_FOR_A_CRANE = 16
_ON_TIME = 0.5  # seconds
_YARD_METHODS: tuple[tuple[str, dict[str, float]], ...] = (
    ("edd", {}),
    ("fifo", {}),
    ("branch-bound", {}),
    ("auto", {"lateness_weight": 100}),
)


@dataclass
class Followed:
    flow: Flow
    runs: dict[str, tuple[Instance, Result]] = field(default_factory=dict)  # "" for the transport, else by block
    transport: dict[str, Curve] = field(default_factory=dict)  # by crane
    yard: dict[str, Curve] = field(default_factory=dict)  # by block
    fleets: dict[int, float] = field(default_factory=dict)  # the delay of the last lift, by the number of AGVs
    note: str = ""

    def lines(self) -> Iterator[str]:
        if "" in self.runs:
            yield self._of_transport()
        if len(self.runs) > 1:
            yield self._of_yard()
        if self.fleets and not self.note:
            good = [fleet for fleet, delay in self.fleets.items() if delay <= self.flow.terminal.tolerance]
            fewer = min(good, default=max(self.fleets) + 1) - 1
            short = f" With {fewer} the last lift is {_late(self.fleets[fewer])}." if fewer in self.fleets else ""
            yield (
                f"The smallest fleet found to keep up is {min(good)} AGVs." if good else "No fleet keeps up."
            ) + short

    def _of_transport(self) -> str:
        fleet, result = self.flow.terminal.fleet_for(len(self.flow.cranes)), self.runs[""][1]
        if result.plan is None:
            return f"Transport: no plan. {result.message}"
        outcome = f"with {fleet} AGVs the last lift is {_late(self.fleets[fleet])}"
        if self.fleets[fleet] <= self.flow.terminal.tolerance:
            worst, crane = max((delay, name) for name, curve in self.transport.items() for _, delay in curve)
            if worst > self.flow.terminal.tolerance:
                return f"Transport keeps up in the end: {outcome}. But on the way, {crane} is up to {_late(worst)}."
            return f"Transport keeps up: {outcome}."
        return f"Transport falls behind: {outcome}. {self._first(self.transport)}"

    def _of_yard(self) -> str:
        for name, (_, result) in self.runs.items():
            if name and result.plan is None:
                return f"Yard: no plan for block {name}. {result.message}"
        worst = max(delay for curve in self.yard.values() for _, delay in curve)
        outcome = f"moves are up to {_late(worst)}" if worst >= _ON_TIME else "every move is on time"
        if worst <= self.flow.terminal.tolerance:
            return f"The yard keeps up: {outcome}."
        return f"The yard falls behind: {outcome}. {self._first(self.yard)}"

    def _first(self, curves: dict[str, Curve]) -> str:
        time, name = min(
            (time, name) for name, own in curves.items() for time, delay in own if delay > self.flow.terminal.tolerance
        )
        return f"{name} is the first to be held up, from {moment(self.flow.call.clock, time)}."


def _late(seconds: float) -> str:
    return (
        "on time"
        if seconds < _ON_TIME
        else "not reached"
        if seconds == float("inf")
        else f"{duration(round(seconds))} late"
    )


def follow(flow: Flow, cancel: Cancel, report: Callable[[Followed], None]) -> Followed:
    """Reports a copy after each step. A stop keeps what is done."""
    found, fleet = Followed(flow), flow.terminal.fleet_for(len(flow.cranes))

    def going_on(note: str) -> bool:
        report(Followed(flow, dict(found.runs), dict(found.transport), dict(found.yard), dict(found.fleets), note))
        return not cancel(0)

    going_on("Planning the transport…")
    found.runs[""], found.transport, found.fleets[fleet] = _try_fleet(flow, fleet, cancel, _SECONDS)
    for name in instances.blocks_in_use(flow):
        if going_on(f"Simulating block {name}…"):
            block = instances.yard(flow, name)
            result = most_punctual(block, cancel)
            found.runs[name] = block, result
            if result.plan:
                found.yard[name] = _delays(block, result)
    while (fleet := _next_fleet(found)) and going_on(f"Trying {fleet} AGVs…"):
        delay = _try_fleet(flow, fleet, cancel, _PROBE)[2]
        found.fleets |= {} if cancel(0) else {fleet: delay}
    found.note = "Stopped." if cancel(0) else ""
    return found


def most_punctual(block: YardInstance, cancel: Cancel) -> Result:
    """The run whose latest job is least late. A block falls behind only if no method keeps up.

    The search weighs lateness against crane time, and so may be late where a plain rule is not.
    """

    def worst(result: Result) -> float:
        return max(delay for _, delay in _delays(block, result)) if result.plan else math.inf

    results = []
    for method, settings in _YARD_METHODS:
        results.append(solvers.solve(block, method, settings=settings, stop=cancel | TimeLimit(_SECONDS / 2)))
        if worst(results[-1]) < _ON_TIME or cancel(0):
            break
    return min(results, key=worst)


def _delays(block: YardInstance, result: Result) -> Curve:
    jobs = {job.id for job in block.jobs}
    return sorted((move.due, max(0, move.set - move.due)) for move in result.plan.jobs if move.job in jobs)


def _next_fleet(found: Followed) -> int:
    """By halving; 0 once the answer is known."""
    most = min(500, _MOST_FOR_A_CRANE * len(found.flow.cranes))
    good = min((fleet for fleet, delay in found.fleets.items() if delay <= found.flow.terminal.tolerance), default=0)
    bad = max((fleet for fleet in found.fleets if not good or fleet < good), default=0)
    if not good:
        return min(2 * bad, most) * (bad < most)
    return (good + bad) // 2 * (good - bad > 1)


def _try_fleet(
    flow: Flow, fleet: int, cancel: Cancel, seconds: float
) -> tuple[tuple[Instance, Result], dict[str, Curve], float]:
    instance, curves = instances.transport(flow, fleet), {name: Curve() for name in flow.cranes}
    result = solvers.solve(instance, stop=cancel | TimeLimit(seconds))
    if result.plan is None:
        return (instance, result), {}, float("inf")
    starts, last = {trip.job: trip.quay_start for trip in result.plan.jobs}, 0.0
    for box in flow.boxes:
        curves[box.crane].append((box.start, max(0, starts[box.id] - box.start)))
        last = max(last, starts[box.id] + box.end - box.start)
    return (instance, result), curves, max(0, last - max(box.end for box in flow.boxes))
