"""Adds reports to a plan's past, and gives what a replan goes on from."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from portapp.files.notes import Notes
from portapp.kinds.quay.progress.assumptions import drop_overtaken
from portapp.kinds.quay.progress.covers import infer_unnamed
from portapp.kinds.quay.progress.cranes import infer_cranes
from portapp.kinds.quay.progress.made import CallMoves, Key, Made, other_cells
from portapp.kinds.quay.progress.matching import Matcher
from portapp.kinds.quay.progress.outages import outage_warnings
from portapp.kinds.quay.progress.past_plan import past_plan, places_at
from portapp.kinds.quay.progress.report import Report, TakenIn
from portapp.reporting.wording import in_a_row, moment, plural
from solvers import InputError, Keep, Result
from solvers.quay.actual import PlannedVisit
from solvers.quay.lifts import Lift, lifts
from solvers.quay.model import QuayInstance, QuayPlan, Work

_SOON = 1e-3  # seconds; keeps overdue work in order, and clear of the instant of the replan
_LATE_FIRST_REPORT = 3600  # seconds
_MOST_BAYS = 12  # named in a note


def take_in(instance: QuayInstance, result: Result[QuayPlan], reports: Sequence[Report], now: float) -> TakenIn:
    """Only what is reported counts as done, besides what a replan has kept from before the reports begin."""
    plan = result.require_plan()
    if plan.actual and now < plan.actual.until:
        last = moment(instance.clock, plan.actual.until)
        raise InputError(f"real moves were taken in up to {last}, so the present time cannot be before that")
    call, notes = CallMoves(instance), Notes()
    listed = _listed_lifts(call, plan, result.kept_until)
    planned = {key: lift.crane for lift in listed for key in call.keys_of(lift)}
    made = _known_moves(call, listed, min(now, result.kept_until))
    for key, cell in other_cells(plan).items():
        made[key].cell = cell
    kept = {key: move for key, move in made.items() if move.assumed}
    reported_until = max((move.end for move in made.values() if not move.assumed), default=0)
    matcher = Matcher(call, made, now, notes)
    matcher.take(reports)
    drop_overtaken(call, made, kept, matcher.changed, reported_until, notes)
    _note_late_beginning(instance, made, listed, bool(plan.actual), notes)
    if moved := infer_cranes(call, made, planned):
        notes.say(f"By their times, {plural(moved, 'container')} went by another crane than planned")
    _note_inferred(call, infer_unnamed(call, made, listed, now), notes)
    _note_lone_twins(call, made, notes)
    baseline = plan.actual.planned if plan.actual and plan.actual.planned else _visits(call, plan)
    past = past_plan(call, made, now, _last_seen(instance, plan, listed, now), baseline)
    for warning in outage_warnings(instance, past):
        notes.say(warning.cause)
    work = (*past.work, *_upcoming(call, listed, made, now))
    return TakenIn(
        keep=Keep(past.model_copy(update={"work": work}), now),
        new=matcher.counts["new"],
        repeated=matcher.counts["repeated"],
        corrected=matcher.counts["corrected"],
        withdrawn=matcher.counts["withdrawn"],
        left_out=matcher.left_out,
        notes=notes.lines(),
    )


def _listed_lifts(call: CallMoves, plan: QuayPlan, kept_until: float) -> list[Lift]:
    """Times and rates may have changed since the plan was made, but not the work."""
    moves = Counter({task.id: task.moves for task in call.instance.tasks})
    for piece in plan.work:
        moves[piece.task] -= int(piece.moves)
    changed = [name for name, difference in moves.items() if difference]
    for move in plan.actual.moves if plan.actual else ():
        loads = call.loads.get(move.task, [])[move.move : move.move + 1]
        if not loads or ([box.id for box in loads[0]] or [""])[move.part : move.part + 1] != [move.container]:
            changed.append(move.task)
    if changed:
        raise InputError(f"the plan was made for other work than the call has now: task {changed[0]!r} differs")
    cranes = (piece.crane for piece in plan.work if piece.start < kept_until)
    Keep(plan, kept_until).require_known("crane", cranes, call.crane_numbers)
    return list(lifts(call.instance, plan))


def _known_moves(call: CallMoves, listed: Sequence[Lift], kept_until: float) -> dict[Key, Made]:
    return {
        key: Made(lift.end if lift.actual else min(lift.end, kept_until), lift.crane, not lift.is_reported)
        for lift in listed
        if lift.actual or lift.end <= kept_until + 1e-4
        for key in call.keys_of(lift)
    }


def _note_late_beginning(
    instance: QuayInstance, made: Mapping[Key, Made], listed: Sequence[Lift], has_past: bool, notes: Notes
) -> None:
    first = min((move.end for move in made.values()), default=0)
    if not has_past and first > _LATE_FIRST_REPORT + min((lift.end for lift in listed), default=0):
        when = moment(instance.clock, first)
        notes.say(f"The first reported move ended {when}. Work that was planned before that counts as not done")


def _note_inferred(call: CallMoves, inferred: Sequence[Key], notes: Notes) -> None:
    covers = [key for key in inferred if call.tasks[key.task].type == "hatch"]
    if bays := [call.instance.bay_name(bay) for bay in sorted(set(map(call.bay, covers)))]:
        where = f"{'bay' if len(bays) == 1 else 'bays'} {in_a_row(bays, _MOST_BAYS)}"
        notes.say(f"Going by the containers, {plural(len(covers), 'cover lift')} taken as made in {where}")
    for task in dict.fromkeys(key.task for key in inferred if call.tasks[key.task].type != "hatch"):
        notes.count("Tasks without containers that are taken as done, since later work in their bays is", task)


def _note_lone_twins(call: CallMoves, made: Mapping[Key, Made], notes: Notes) -> None:
    for key in made:
        for twin in call.parts(key.task, key.move):
            if twin not in made:
                notes.count(
                    "Containers that stay on the list alone, since only their twin is reported", call.name(twin)
                )


def _visits(call: CallMoves, plan: QuayPlan) -> list[PlannedVisit]:
    visits: list[PlannedVisit] = []
    for crane in call.crane_numbers:
        for piece in plan.work_of(crane):
            task = call.tasks[piece.task]
            moves, start = int(piece.moves) if task.cargo_moves else 0, piece.start
            last = visits[-1] if visits else None
            if (
                last
                and (last.crane, last.bay) == (crane, task.bay)
                and start <= last.end + _SOON
                and _is_as_fast(last, moves, piece)
            ):
                moves, start = moves + last.moves, visits.pop().start
            visits.append(PlannedVisit(crane=crane, bay=task.bay, moves=moves, start=start, end=piece.end))
    return visits


def _is_as_fast(visit: PlannedVisit, moves: int, piece: Work) -> bool:
    """Only work at one pace is joined, so that the moves due at any time can be counted."""
    return math.isclose(visit.moves * (piece.end - piece.start), moves * (visit.end - visit.start), rel_tol=1e-3)


def _last_seen(
    instance: QuayInstance, plan: QuayPlan, listed: Sequence[Lift], now: float
) -> dict[str, tuple[float, int]]:
    """Any reported move says more than the plan does. A crane without one has got no further than its first bay."""
    first = {lift.crane: lift.start for lift in sorted(listed, key=lambda lift: -lift.start)}
    seen = {}
    for crane in instance.cranes:
        if crane.id in plan.paths:
            seen[crane.id] = 0.0, places_at(instance, plan, min(now, first.get(crane.id, now)))[crane.id]
    return seen


def _upcoming(call: CallMoves, listed: Sequence[Lift], made: Mapping[Key, Made], now: float) -> Iterator[Work]:
    """What is left, in its old order. A crane that has taken over a bay from another keeps that one's share."""
    news = [(made[key], lift) for lift in listed if not lift.actual for key in call.keys_of(lift) if key in made]
    in_place_of = {(lift.task.bay, lift.crane): move.crane for move, lift in sorted(news, key=lambda pair: pair[0].end)}
    planned_in = {(lift.task.bay, lift.crane) for lift in listed if not lift.actual}
    left = {
        (lift.task.id, lift.move): lift
        for lift in listed
        if any(key not in made for key in call.parts(lift.task.id, lift.move))
    }
    in_order = sorted(left.values(), key=lambda lift: (lift.crane, lift.start))
    runs = [list(run) for _, run in groupby(in_order, key=lambda lift: (lift.crane, lift.task.id))]
    for number, run in enumerate(sorted(runs, key=lambda run: run[0].start)):
        task, crane = run[0].task, run[0].crane
        other = in_place_of.get((task.bay, crane), crane)
        if (task.bay, other) not in planned_in and not task.crane:
            crane = other
        start = max(run[0].start, now + _SOON * (1 + number / len(runs)))
        yield Work(crane=crane, task=task.id, moves=len(run), start=start, end=max(start, run[-1].end))
