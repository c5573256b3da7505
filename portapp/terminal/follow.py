"""Whether transport and yard keep up with a quay plan. Each is tried against the quay plan's times."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import solvers
from portapp.reporting.wording import duration, moment
from portapp.terminal import instances
from portapp.terminal.flow import Flow
from solvers import Cancel, Result, TimeLimit
from solvers.agv.model import AgvInstance, AgvPlan
from solvers.core.schema import Instance
from solvers.yard.model import YardInstance, YardPlan

Curve = list[tuple[float, float]]  # a time of the plan, and the delay then
TRANSPORT = ""  # its key among the runs, where any other key names a block
_SOLVE_SECONDS = 3.0
_PROBE_SECONDS = 1.0  # for each further fleet that is tried
_MOST_AGVS_PER_CRANE = 16
_ON_TIME = 0.5  # seconds
_YARD_METHODS: tuple[tuple[str, dict[str, float]], ...] = (
    ("edd", {}),
    ("fifo", {}),
    ("branch-bound", {}),
    ("auto", {"lateness_weight": 100}),
)


@dataclass
class FollowResult:
    """What is known so far of how transport and yard keep up with a quay plan."""

    flow: Flow
    runs: dict[str, tuple[Instance, Result]] = field(default_factory=dict)  # TRANSPORT, and by block
    transport: dict[str, Curve] = field(default_factory=dict)  # by crane
    yard: dict[str, Curve] = field(default_factory=dict)  # by block
    fleets: dict[int, float] = field(default_factory=dict)  # the delay of the last lift, by the number of AGVs
    note: str = ""

    def lines(self) -> Iterator[str]:
        """A verdict in words on the transport, the yard and the fleet, as far as each is known."""
        if TRANSPORT in self.runs:
            yield self._transport_verdict()
        if len(self.runs) > 1:
            yield self._yard_verdict()
        if self.fleets and not self.note:
            yield self._fleet_verdict()

    def _fleet_verdict(self) -> str:
        sufficient = [fleet for fleet, delay in self.fleets.items() if delay <= self.flow.terminal.tolerance]
        if sufficient:
            text = f"The smallest fleet found to keep up is {min(sufficient)} AGVs."
            too_few = min(sufficient) - 1
        else:
            text = "No fleet keeps up."
            too_few = max(self.fleets)
        if too_few in self.fleets:
            text += f" With {too_few} the last lift is {_lateness_text(self.fleets[too_few])}."
        return text

    def _transport_verdict(self) -> str:
        fleet = self.flow.terminal.fleet_for(len(self.flow.cranes))
        _, result = self.runs[TRANSPORT]
        if result.plan is None:
            return f"Transport: no plan. {result.message}"
        outcome = f"with {fleet} AGVs the last lift is {_lateness_text(self.fleets[fleet])}"
        if self.fleets[fleet] <= self.flow.terminal.tolerance:
            worst, crane = max((delay, name) for name, curve in self.transport.items() for _, delay in curve)
            if worst > self.flow.terminal.tolerance:
                lateness = _lateness_text(worst)
                return f"Transport keeps up in the end: {outcome}. But on the way, {crane} is up to {lateness}."
            return f"Transport keeps up: {outcome}."
        return f"Transport falls behind: {outcome}. {self._first_hold_up(self.transport)}"

    def _yard_verdict(self) -> str:
        for name, (_, result) in self.runs.items():
            if name != TRANSPORT and result.plan is None:
                return f"Yard: no plan for block {name}. {result.message}"
        worst = max(delay for curve in self.yard.values() for _, delay in curve)
        outcome = f"moves are up to {_lateness_text(worst)}" if worst >= _ON_TIME else "every move is on time"
        if worst <= self.flow.terminal.tolerance:
            return f"The yard keeps up: {outcome}."
        return f"The yard falls behind: {outcome}. {self._first_hold_up(self.yard)}"

    def _first_hold_up(self, curves: dict[str, Curve]) -> str:
        time, name = min(
            (time, name)
            for name, curve in curves.items()
            for time, delay in curve
            if delay > self.flow.terminal.tolerance
        )
        return f"{name} is the first to be held up, from {moment(self.flow.call.clock, time)}."


def _lateness_text(seconds: float) -> str:
    if seconds < _ON_TIME:
        return "on time"
    if seconds == math.inf:
        return "not reached"
    return f"{duration(round(seconds))} late"


def follow(flow: Flow, cancel: Cancel, report: Callable[[FollowResult], None]) -> FollowResult:
    """Reports a copy after each step. A stop keeps what is done."""
    found = FollowResult(flow)
    fleet = flow.terminal.fleet_for(len(flow.cranes))

    def report_and_continue(note: str) -> bool:
        report(FollowResult(flow, dict(found.runs), dict(found.transport), dict(found.yard), dict(found.fleets), note))
        return not cancel(0)

    report_and_continue("Planning the transport…")
    trial = _try_fleet(flow, fleet, cancel, _SOLVE_SECONDS)
    found.runs[TRANSPORT] = trial.instance, trial.result
    found.transport = trial.delays
    found.fleets[fleet] = trial.last_lift_delay
    for name in instances.blocks_in_use(flow):
        if report_and_continue(f"Simulating block {name}…"):
            block = instances.yard(flow, name)
            result = most_punctual(block, cancel)
            found.runs[name] = block, result
            if result.plan:
                found.yard[name] = _delays(block, result.plan)
    while (fleet := _next_fleet(found)) and report_and_continue(f"Trying {fleet} AGVs…"):
        delay = _try_fleet(flow, fleet, cancel, _PROBE_SECONDS).last_lift_delay
        if not cancel(0):
            found.fleets[fleet] = delay
    found.note = "Stopped." if cancel(0) else ""
    return found


def most_punctual(block: YardInstance, cancel: Cancel) -> Result[YardPlan]:
    """The run whose latest job is least late. A block falls behind only if no method keeps up.

    The search weighs lateness against crane time, and so may be late where a plain rule is not.
    """

    def worst(result: Result[YardPlan]) -> float:
        return max(delay for _, delay in _delays(block, result.plan)) if result.plan else math.inf

    results = []
    for method, settings in _YARD_METHODS:
        results.append(solvers.solve(block, method, settings=settings, stop=cancel | TimeLimit(_SOLVE_SECONDS / 2)))
        if worst(results[-1]) < _ON_TIME or cancel(0):
            break
    return min(results, key=worst)


def _delays(block: YardInstance, plan: YardPlan) -> Curve:
    jobs = {job.id for job in block.jobs}
    return sorted((move.due, max(0, move.set - move.due)) for move in plan.jobs if move.job in jobs)


def _next_fleet(found: FollowResult) -> int:
    """The next fleet of a binary search for the smallest that keeps up; 0 once that is known."""
    most = min(500, _MOST_AGVS_PER_CRANE * len(found.flow.cranes))
    tolerance = found.flow.terminal.tolerance
    enough = min((fleet for fleet, delay in found.fleets.items() if delay <= tolerance), default=0)
    too_few = max((fleet for fleet in found.fleets if not enough or fleet < enough), default=0)
    if not enough:
        return min(2 * too_few, most) if too_few < most else 0
    return (enough + too_few) // 2 if enough - too_few > 1 else 0


class _FleetTrial(NamedTuple):
    instance: AgvInstance
    result: Result[AgvPlan]
    delays: dict[str, Curve]  # by crane
    last_lift_delay: float


def _try_fleet(flow: Flow, fleet: int, cancel: Cancel, seconds: float) -> _FleetTrial:
    instance = instances.transport(flow, fleet)
    result = solvers.solve(instance, stop=cancel | TimeLimit(seconds))
    if result.plan is None:
        return _FleetTrial(instance, result, {}, math.inf)
    starts = {trip.job: trip.quay_start for trip in result.plan.jobs}
    delays: dict[str, Curve] = {name: [] for name in flow.cranes}
    finish = 0.0
    for box in flow.boxes:
        delays[box.crane].append((box.start, max(0, starts[box.id] - box.start)))
        finish = max(finish, starts[box.id] + box.end - box.start)
    return _FleetTrial(instance, result, delays, max(0, finish - max(box.end for box in flow.boxes)))
