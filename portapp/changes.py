"""What differs between a plan and the one that it replaces."""

from collections import Counter
from typing import Any, NamedTuple

from portapp.reporting.wording import duration
from solvers import Result
from solvers.quay.model import QuayPlan


class Changes(NamedTuple):
    text: str
    ids: tuple[str, ...]  # of the tasks or jobs that are new, or on another machine


def cost(old: Result, new: Result) -> str:
    delay = round(new.figures["makespan"] - old.figures["makespan"], 2)
    return f"ends {duration(abs(delay))} {'later' if delay > 0 else 'sooner'}" if delay else "ends at the same time"


def changes(old: Result, new: Result) -> Changes:
    before, after = _shares(old.plan), _shares(new.plan)
    was, now, gained = _totals(before), _totals(after), after - before
    added = (now - was).total()
    unit, machine = ("move", "crane") if isinstance(new.plan, QuayPlan) else ("container", "AGV")
    counts = {f"on another {machine}": gained.total() - added, "new": added, "cancelled": (was - now).total()}
    parts = [f"{count:,} {unit}{'s' * (count != 1)} {what}" for what, count in counts.items() if count]
    ids = tuple(dict.fromkeys(name for name, _ in gained))
    return Changes(f"It {cost(old, new)}, with {', '.join(parts) or f'every {unit} on the same {machine}'}.", ids)


def _shares(plan: Any) -> Counter[tuple[str, str]]:
    if not isinstance(plan, QuayPlan):
        return Counter((trip.job, trip.agv) for trip in plan.jobs)
    shares = Counter[tuple[str, str]]()
    for piece in plan.work:
        shares[piece.task, piece.crane] += int(piece.moves)
    return shares


def _totals(shares: Counter[tuple[str, str]]) -> Counter[str]:
    totals = Counter[str]()
    for (name, _), count in shares.items():
        totals[name] += count
    return totals
