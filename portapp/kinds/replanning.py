"""What goes wrong during a shift, and how a kind takes it into its data."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple

from portapp.reporting.changes import Changes, Shares, compare_shares, cost, gang_change
from portapp.reporting.wording import duration
from solvers import Keep, Result
from solvers.core.schema import InstanceT, PlanT
from solvers.core.steps import Machine

QUAY_CRANE, ASC, AGV = "quay crane", "ASC", "AGV"  # types of machine


class Towing(NamedTuple):
    """Where a broken machine is towed to, and when it sets off."""

    place: int
    start: float


class Incident(NamedTuple):
    """What has happened to one machine."""

    out: float = 0  # seconds out of service; infinite for the rest of the work
    rate: float = 1  # of its speed so far
    tow: Towing | None = None

    def phrases(self, state: "MachineState") -> list[str]:
        """Such as "is out for 6 h"; none if nothing has happened. `state` is the machine's before it."""
        out = "the rest of the work" if self.out == math.inf else duration(self.out).removesuffix(" 00 min")
        phrases = [f"is out for {out}"] if self.out else []
        if self.tow and self.tow != state.tow:
            bay = next(name for name, place in state.tow_places.items() if place == self.tow.place)
            phrases.append(f"{'towed' if self.out else 'is towed'} to bay {bay}")
        elif state.tow and not self.tow:
            phrases.append("is not towed after all")
        if self.rate != 1:
            phrases.append(f"works {100 * abs(self.rate - 1):.0f} % {'faster' if self.rate > 1 else 'slower'}")
        return phrases


@dataclass(frozen=True)
class Incidents:
    """All that a planner reports. It applies from `now` on, and leaves the past as it was."""

    now: float
    by_machine: Mapping[Machine, Incident]
    added: int = 0  # further machines
    done: Mapping[str, int] = field(default_factory=dict)  # as in `Keep`

    def of(self, machine: Machine) -> Incident:
        """No incident, if none was reported."""
        return self.by_machine.get(machine, Incident())


class MachineState(NamedTuple):
    """What a planner may report of a machine, besides time out of service."""

    has_rate: bool = True
    moves_begun: int | None = None  # by the plan; None if its moves are not counted
    most_moves: int = 0  # that it can really have made
    tow_places: Mapping[str, int] = {}  # by name; with any, it can also stay out for the rest of the work
    tow: Towing | None = None  # one that has not begun; an incident without it calls it off
    fewest_moves: int = 0  # those that are reported
    with_covers: Sequence[int] = ()  # for each number of moves, that of all lifts until then; empty if they are equal

    def as_done(self, moves: int) -> int:
        """A planner's count leaves out the hatch covers, which `Keep.done` has."""
        return self.with_covers[moves] if self.with_covers else moves


@dataclass(frozen=True, kw_only=True)
class Replanning(Generic[InstanceT, PlanT]):
    """A kind's part in a replan."""

    machines: Callable[[InstanceT, PlanT, float], dict[Machine, MachineState]]  # at a given time
    apply: Callable[[InstanceT, PlanT, Incidents], InstanceT]
    addable: str  # the machines that `Incidents.added` counts, in the plural
    shares: Callable[[PlanT], Shares]
    unit: str  # what `shares` counts
    machine: str  # what it shares them among
    kept_settings: tuple[str, ...] = ()  # that a replan takes from the old result, unless they are set anew
    # The setting that keeps a replan to the gangs of the running shift; empty if an instance has no shifts.
    gangs_setting: Callable[[InstanceT], str] = lambda instance: ""
    settings_for: Callable[[Incidents], Mapping[str, bool]] = lambda incidents: {}  # that a replan then needs
    note: str = ""  # for the planner who reports
    begun: Callable[[Keep[PlanT]], Mapping[str, int]] = lambda keep: {}  # the moves of each task that are history
    # Names for the moves that are reported as made. They outlast a change of the data.
    real_moves: Callable[[InstanceT, PlanT], frozenset[str]] = lambda instance, plan: frozenset()
    # Each is given the kept plan's data and changed data, and says in what the kept work is not that of the changed.
    rewritten_work: Callable[[InstanceT, Keep[PlanT], InstanceT], str] = lambda base, keep, instance: ""
    why_not_kept: Callable[[InstanceT, Keep[PlanT], InstanceT], str] = lambda base, keep, instance: ""  # made afresh

    def changes(self, old: Result[PlanT], new: Result[PlanT]) -> Changes:
        """What the new plan costs, and how much work it moves."""
        before, after = self.shares(old.require_plan()), self.shares(new.require_plan())
        moved = compare_shares(before, after, self.unit, self.machine)
        return Changes(f"It {cost(old, new)}, with {moved.text}.{gang_change(old, new)}", moved.ids)
