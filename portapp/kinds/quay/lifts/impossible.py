"""The lifts of a plan that cannot be made as listed, or are in doubt. Each plan is replayed only once."""

import weakref
from typing import NamedTuple

from portapp.kinds.quay.last_answer import LastAnswer
from portapp.kinds.quay.lifts.replay import TO_DECIDE, replay
from portapp.kinds.quay.lifts.same_lifts import cargo_of, order_of
from portapp.reporting.wording import moment, plural
from solvers.quay.lifts import Lift, lifts
from solvers.quay.model import QuayInstance, QuayPlan


class WarnedLift(NamedTuple):
    """A lift that cannot be made or is in doubt.

    It has a reason for each of its containers, or for itself if it has none. A twin's may be empty.
    """

    lift: Lift
    reasons: tuple[str, ...]

    @property
    def is_disputed(self) -> bool:
        """Whether it is done, and a revised file wants it otherwise."""
        return TO_DECIDE in self.reasons[0]

    @property
    def words(self) -> str:
        """Such as "cell 0020482: under the container in cell 0020484"."""
        lift = self.lift
        if not lift.containers:
            return f"{f'cover {lift.cover.name}' if lift.cover else lift.task.id}: {self.reasons[0]}"
        names = (f"cell {box.cell}" if box.cell else box.id or lift.task.id for box in lift.containers)
        return "; ".join(f"{name}: {reason}" for name, reason in zip(names, self.reasons, strict=True) if reason)


class _Findings(NamedTuple):
    instance: QuayInstance
    impossible: list[WarnedLift]
    doubtful: list[WarnedLift]


_Key = tuple[str, int, int | None]
_Remarks = dict[_Key, tuple[tuple[str, ...], str]]  # the warnings and the caution of each lift that has any

_last_remarks = LastAnswer[_Remarks]()
_known: dict[int, _Findings] = {}  # by the plan's identity, for as long as it lives


def impossible_lifts(instance: QuayInstance, plan: QuayPlan) -> list[WarnedLift]:
    """By their start."""
    return _findings(instance, plan).impossible


def impossible_lines(instance: QuayInstance, plan: QuayPlan) -> list[str]:
    """A line for each, with its crane, time, place and reason."""
    return [_line(instance, each) for each in _findings(instance, plan).impossible]


def done_out_of_turn(instance: QuayInstance, plan: QuayPlan) -> list[str]:
    """Likewise for the real moves that are in doubt, such as one under a container that is not reported."""
    doubtful = _findings(instance, plan).doubtful
    return [_line(instance, each) for each in doubtful if each.lift.actual and not each.is_disputed]


def doubts_in_brief(instance: QuayInstance, plan: QuayPlan) -> str:
    """How many lifts are in doubt, and the first of them. Those still to be made come first, as they can be changed."""
    doubtful = _findings(instance, plan).doubtful
    disputed = [each for each in doubtful if each.is_disputed]
    done = [each for each in doubtful if each.lift.actual and not each.is_disputed]
    coming = [each for each in doubtful if not (each.lift.actual or each.is_disputed)]
    when = "before it is made" if len(coming) == 1 else "before they are made"
    sentences = [
        (words, group[0])
        for words, group in (
            (f"Check {plural(len(coming), 'lift')} {when}.", coming),
            (f"A revised file contradicts {plural(len(disputed), 'done lift')}.", disputed),
            (f"{plural(len(done), 'done lift')} in doubt: a report or tick is probably missing.", done),
        )
        if group
    ]
    if not sentences:
        return ""
    (words, first), *others = sentences
    return " ".join([words, f"The first is by {_line(instance, first)}.", *(words for words, _ in others)])


def _findings(instance: QuayInstance, plan: QuayPlan) -> _Findings:
    known = _known.get(id(plan))
    if known is not None and known.instance is instance:
        return known
    if known is None:
        weakref.finalize(plan, _known.pop, id(plan), None)
    found = _Findings(instance, [], [])
    remarks = _last_remarks.to((cargo_of(instance), order_of(instance, plan)), lambda: _remarks(instance, plan))
    remarked = (lift for lift in lifts(instance, plan) if _key(lift) in remarks) if remarks else ()
    for lift in sorted(remarked, key=lambda lift: lift.start):
        warnings, caution = remarks[_key(lift)]
        if any(warnings):
            (found.doubtful if lift.actual else found.impossible).append(WarnedLift(lift, warnings))
        else:
            found.doubtful.append(WarnedLift(lift, (caution, *warnings[1:])))
    _known[id(plan)] = found
    return found


def _remarks(instance: QuayInstance, plan: QuayPlan) -> _Remarks:
    replayed = replay(instance, plan)
    return {_key(lift): (warnings, caution) for lift, _, warnings, caution in replayed if caution or any(warnings)}


def _key(lift: Lift) -> _Key:
    return lift.task.id, lift.move, lift.actual.part if lift.actual else None


def _line(instance: QuayInstance, each: WarnedLift) -> str:
    lift = each.lift
    return (
        f"{lift.crane} at {moment(instance.clock, lift.start)} in bay {instance.bay_name(lift.task.bay)}, {each.words}"
    )
