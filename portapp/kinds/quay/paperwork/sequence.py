"""A crane's sequence sheet: its work step by step, with all that interrupts it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from portapp.files.vessel.cargo import Cell
from portapp.kinds.quay.call.account.cargo_summary import special_cargo
from portapp.kinds.quay.gangs.manning import manned_figures, without_gang
from portapp.kinds.quay.paperwork.clock_words import break_title, clock_changes
from portapp.kinds.quay.paperwork.counts import COUNTS, count, extra_length
from portapp.kinds.quay.paperwork.numbered import NumberedLift, NumberedPlan, move_words, number_ranges, numbers_of
from portapp.kinds.quay.roster.timeline import breaks_taken, shift_spans
from portapp.kinds.quay.words.cover_words import covers_in_words
from portapp.kinds.quay.words.positions import bay_numbers, obstacle_name, position_title
from portapp.reporting.listing import Line, Listing
from portapp.reporting.wording import duration, number, plural
from solvers.quay.crane import Crane
from solvers.quay.figures import CraneFigures

LONG_WAIT = 300  # seconds; a shorter one shows only in the times
_MOST_REASONS = 3  # in one step
_COUNTS = tuple(title for title in COUNTS if title != "Covers")  # these have steps of their own
_COLUMNS = "Nos.", "From", "To", "Bay", "Work", *_COUNTS, "Remarks", "Page"

LiftKey = tuple[str, int]  # a crane and a sequence number


class Pause(NamedTuple):
    """A time in which a crane lifts nothing, in the words of its sheet."""

    start: float
    end: float
    bay: str
    title: str
    remark: str


def sequence_sheets(work: NumberedPlan, pages: Mapping[LiftKey, Sequence[int]]) -> Iterator[Listing]:
    """One for each crane. `pages` says where each lift's bay plan is."""
    handovers = _handovers(work)
    for crane, figures in zip(work.instance.cranes, manned_figures(work.instance, work.plan), strict=True):
        lifts = work.by_crane[crane.id]
        pauses = sorted(pauses_of(work, figures))
        timed = [(pause.start, _pause_line(work, pause)) for pause in pauses]
        bay = None
        for step in _steps(lifts, [pause.start for pause in pauses], handovers):
            line = _step_line(work, step, handovers, pages)
            timed.append((step[0].lift.start + 1e-6, line._replace(opens_group=step[0].lift.task.bay != bay)))
            bay = step[0].lift.task.bay
        lines = [line for _, line in sorted(timed, key=lambda pair: pair[0])]
        if lifts:
            lines.append(Line({"Work": "Total", **_count_cells(lifts)}, shaded=True, opens_group=True))
        yield Listing(
            title=f"{crane.id}: sequence sheet",
            notes=list(_notes(work, crane, figures)),
            columns=_COLUMNS,
            counts=(*_COUNTS, "Page"),
            bold=("Bay", "Work"),
            remarks="Remarks",
            lines=lines,
        )


def bays_in_order(work: NumberedPlan, crane: str) -> list[str]:
    """The bays that a crane works, one after the other."""
    visits = groupby(numbered.lift.task.bay for numbered in work.by_crane[crane])
    return [work.instance.bay_name(bay) for bay, _ in visits]


def _notes(work: NumberedPlan, crane: Crane, figures: CraneFigures) -> Iterator[str]:
    lifts = work.by_crane[crane.id]
    if not lifts:
        yield "This crane has no work in this plan."
        return
    covers = sum(numbered.is_cover for numbered in lifts)
    facts = [
        f"{work.time(figures.start)} to {work.time(figures.end)}",
        plural(figures.moves, "move") + (f" and {plural(covers, 'cover lift')}" if covers else ""),
        f"{figures.gross_rate:,.1f} moves an hour gross",
        f"starts from {position_title(work.instance, crane.bay).lower()}",
    ]
    if rates := [f"{number(round(rate, 1))} {lift}" for lift, rate in crane.rates or () if rate]:
        facts.append(f"planned at {', '.join(rates)} moves an hour")
    yield "  ·  ".join(facts)
    # A container that is lifted off and put back counts once.
    lifted_off = {box.id for each in lifts if each.action == "off" for box in each.lift.containers if box.id}
    cargo = [box for each in lifts for box in each.lift.containers if not (each.is_put_back and box.id in lifted_off)]
    if special := special_cargo(cargo):
        yield f"Special cargo: {', '.join(special)}"
    numbers = "Nos. are the sequence numbers of the work list"
    if any(container.cell for numbered in lifts for container in numbered.lift.containers):
        numbers += ", and stand in the cells of the bay plan on the page given"
    yield f"{numbers}." + ("" if work.instance.clock else " Times are hours, minutes and seconds from the start.")


def pauses_of(work: NumberedPlan, figures: CraneFigures) -> Iterator[Pause]:
    """A crane's shifts, breaks, long waits and boom passes, a change of the clocks, and the time of a replan."""
    bays = bay_numbers(work.instance)
    crane = next(crane for crane in work.instance.cranes if crane.id == figures.id)
    unmanned = without_gang(work.instance, work.plan)[figures.id]

    def pause(title: str, start: float, end: float, bay: float) -> Pause:
        return Pause(start, end, bays.get(round(bay), ""), title, duration(end - start))

    for shift in shift_spans(work.instance, work.plan, figures.end):
        if figures.id in shift.cranes:
            title = shift.name[:24] if "shift" in shift.name.lower() else f"{shift.name[:24]} shift"
            remark = f"This gang's part begins here. Its shift ends {work.time(shift.end)}."
            yield Pause(shift.start, shift.start, "", title, remark)
    last = max([figures.end, *(end for _, end, _ in figures.booms)])
    for time, words in clock_changes(work.instance.clock, 0, last):
        yield Pause(time, time, "", "Clock change", words)
    for start, end, bay in breaks_taken(work.instance, figures):
        if start < figures.end:
            yield pause(break_title(work.instance, crane, start, end), start, end, bay)
    for tow in crane.tows:
        words = f"Towed to bay {work.instance.bay_name(tow.bay)}, where it stays until it is repaired"
        yield Pause(tow.start, tow.end, "", "Tow", words)
    for start, end in unmanned:
        if figures.start < start < figures.end:
            yield Pause(start, end, "", "No gang", duration(end - start))
    for start, end, bay in figures.waits:
        if end - start >= LONG_WAIT:
            yield pause("Wait", start, end, bay)
    for start, end, bay in figures.booms:
        words = f"Pass the {obstacle_name(work.instance, round(bay))} with the boom raised: {duration(end - start)}"
        reason = ", to make room for another crane" if start >= figures.end else ""
        if any(begins < end - 1e-3 and start + 1e-3 < ends for begins, ends in unmanned):
            reason += ". This crane has no gang then: arrange a driver"
        yield Pause(start, end, "", "Boom up", words + reason)
    if work.replanned_at and figures.working:
        time = work.replanned_at
        past = "are done" if work.plan.actual and work.plan.actual.until >= time else "were begun by then"
        yield Pause(time, time, "", "Replanned", f"The lifts above {past}. The new plan follows.")


def _pause_line(work: NumberedPlan, pause: Pause) -> Line:
    end = work.time(pause.end) if pause.end > pause.start else ""
    cells = {"From": work.time(pause.start), "To": end, "Bay": pause.bay, "Work": pause.title, "Remarks": pause.remark}
    return Line(cells, shaded=True)


class _Handovers(NamedTuple):
    """The remarks, by the lift before and after which a bay changes hands."""

    taken: dict[LiftKey, str]
    given: dict[LiftKey, str]


def _handovers(work: NumberedPlan) -> _Handovers:
    handovers = _Handovers({}, {})
    for lifts in work.by_bay.values():
        for last, first in pairwise(lifts):
            if last.lift.crane != first.lift.crane:
                stops, begins = work.time(last.lift.end), work.time(first.lift.start)
                handovers.taken[_key(first)] = f"Take the bay over from {last.lift.crane}, which stops here at {stops}"
                handovers.given[_key(last)] = f"Then hand the bay over to {first.lift.crane}, which begins at {begins}"
    return handovers


def _key(numbered: NumberedLift) -> LiftKey:
    return numbered.lift.crane, numbered.number


def _steps(lifts: Sequence[NumberedLift], pauses: Sequence[float], handovers: _Handovers) -> list[list[NumberedLift]]:
    """Runs of lifts of one kind of work in one bay, with no pause or handover between them."""
    steps: list[list[NumberedLift]] = []
    last = None
    for numbered in lifts:
        lift = numbered.lift
        kind = (
            lift.task.bay,
            "dual" if lift.task.type == "dual" else numbered.action,
            _level(numbered),
            "" if lift.task.type == "dual" else numbered.odd_bay,
            "" if lift.type else lift.task.id,
            bisect_right(pauses, lift.start + 1e-6),
        )
        if kind != last or _key(numbered) in handovers.taken:
            steps.append([])
        steps[-1].append(numbered)
        last = kind
    return steps


def _level(numbered: NumberedLift) -> str:
    lift = numbered.lift
    cell = Cell.parse(lift.containers[0].cell) if lift.containers else None
    return "" if numbered.is_cover else (cell and cell.level) or lift.task.level or ""


def _step_line(
    work: NumberedPlan, step: Sequence[NumberedLift], handovers: _Handovers, pages: Mapping[LiftKey, Sequence[int]]
) -> Line:
    first, last = step[0], step[-1]
    warnings = [(numbered, warning) for numbered in step for warning in numbered.warnings]
    remarks = [
        handovers.taken.get(_key(first)),
        *_covers(work, step),
        *_with_reasons("Check first", [(numbered, numbered.caution) for numbered in step]),
        *_cargo_remarks(step),
        handovers.given.get(_key(last)),
    ]
    cells = {
        "Nos.": number_ranges(numbered.number for numbered in step),
        "From": work.time(first.lift.start),
        "To": work.time(last.lift.end),
        "Bay": ", ".join(sorted({each.odd_bay or work.instance.bay_name(first.lift.task.bay) for each in step})),
        "Work": _work_words(step),
        **_count_cells(step),
        "Remarks": "\n".join(filter(None, remarks)),
        "Page": number_ranges(page for numbered in step for page in pages.get(_key(numbered), ())),
    }
    return Line(cells, alert="\n".join(_with_reasons("Cannot be made", warnings)))


def _count_cells(lifts: Sequence[NumberedLift]) -> dict[str, str]:
    return {title: f"{amount:,}" for title, amount in count(lifts).items() if amount and title in _COUNTS}


def _work_words(step: Sequence[NumberedLift]) -> str:
    first = step[0]
    if first.is_cover:
        return move_words(first) + ("s" if first.lift.cover and len(step) > 1 else "")
    if not first.lift.type:
        return f"Task {first.lift.task.id}"
    if first.lift.task.type == "dual":
        return f"Dual cycle {_level(first)}".strip()
    leading = next((numbered for numbered in step if numbered.lift.type != "restow"), first)
    return (", " if leading.lift.type == "restow" else " ").join(filter(None, (move_words(leading), _level(first))))


def _covers(work: NumberedPlan, step: Sequence[NumberedLift]) -> Iterator[str]:
    if covers := [numbered.lift.cover for numbered in step if numbered.lift.cover]:
        yield covers_in_words(work.instance, step[0].lift.task, covers)


def _cargo_remarks(step: Sequence[NumberedLift]) -> Iterator[str]:
    marked = defaultdict[str, list[NumberedLift]](list)
    mixed = any(numbered.lift.type != "restow" for numbered in step)
    classes = sorted({name for numbered in step for box in numbered.lift.containers for name in box.classes})
    dangerous = f"Dangerous (class {', '.join(classes)})" if classes else "Dangerous"
    for numbered in step:
        containers = numbered.lift.containers
        applies = {
            dangerous: any(container.dangerous for container in containers),
            "Out of gauge": any(container.is_out_of_gauge for container in containers),
            "Reefer": any(container.is_reefer for container in containers),
            "Bundle of flats": any(container.bundled for container in containers),
            "Restow": mixed and numbered.lift.type == "restow",
            **{f"Spreader at {feet}": True for feet in map(extra_length, containers) if feet},
        }
        for words in filter(applies.get, applies):
            marked[words].append(numbered)
    return (f"{words}: {numbers_of(lifts)}" for words, lifts in sorted(marked.items()))


def _with_reasons(verdict: str, reasons: Sequence[tuple[NumberedLift, str]]) -> Iterator[str]:
    """A line for each reason. Many are left to the bay plan, which lists them by cell."""
    by_reason = defaultdict[str, dict[int, NumberedLift]](dict)
    for numbered, reason in reasons:
        if reason:
            by_reason[reason][numbered.number] = numbered
    lifts = {number: numbered for each in by_reason.values() for number, numbered in each.items()}
    if len(by_reason) > _MOST_REASONS and not any(numbered.is_cover for numbered in lifts.values()):
        yield f"{verdict}, {numbers_of(list(lifts.values()))}: the bay plan says why"
    else:
        yield from (f"{verdict}, {numbers_of(list(each.values()))}: {reason}" for reason, each in by_reason.items())
