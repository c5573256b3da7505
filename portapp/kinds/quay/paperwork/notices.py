"""The lifts that a foreman must know of beforehand: those that cannot be made, and special cargo."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from portapp.kinds.quay.paperwork.counts import extra_length
from portapp.kinds.quay.paperwork.numbered import (
    NumberedLift,
    NumberedPlan,
    cell_text,
    move_words,
    number_ranges,
    numbers_of,
)
from portapp.kinds.quay.words import cargo_words
from portapp.kinds.quay.words.cover_words import cover_name
from portapp.reporting.listing import Line, Listing
from portapp.reporting.wording import number, plural, sentence
from solvers.quay.cargo import Container
from solvers.quay.model import QuayInstance

IMPOSSIBLE_TITLE = "Lifts that cannot be made as listed"
_NO_CONTAINER = (Container(id="", cell=""),)
_MOST_ALIKE = 8  # containers with one reason that still get a line each


class _Notice(NamedTuple):
    numbered: NumberedLift
    container: Container
    reason: str


def berthing(instance: QuayInstance) -> list[str]:
    """The ship's side to the quay, if it is known."""
    return [f"{instance.side.capitalize()} side to the quay"] if instance.side else []


def revision_facts(instance: QuayInstance) -> list[str]:
    """Which revised file the sheets follow, if the call has taken one in."""
    return [f"Revision {instance.revision}"] if instance.revision else []


def warning_lists(work: NumberedPlan) -> Iterator[Listing]:
    """The lifts that cannot be made, and those that should be looked at, as far as there are any."""
    impossible = [line for lifts in work.by_crane.values() for line in _lines(work, _warnings(lifts))]
    doubtful = [line for lifts in work.by_crane.values() for line in _lines(work, _cautions(lifts))]
    columns = "Crane", "No.", "Time", "Bay", "Move", "Cell", "Container", "Cover", "Why"
    for title, note, lines in (
        (IMPOSSIBLE_TITLE, "Settle these with the planner first.", impossible),
        ("Lifts to check", "Something may be against these. Look before lifting, or at what was lifted.", doubtful),
    ):
        if lines:
            yield Listing(title=title, notes=[note], columns=columns, remarks="Why", lines=lines)


def special_cargo_list(work: NumberedPlan, title: str, lifts: Sequence[NumberedLift]) -> Listing:
    """A line for each container that is special or restowed, has no cell, or has something against its lift."""
    lines = []
    shared = set[tuple[int, str]]()  # the numbers and reasons that have one line for many
    for group in _grouped(_warnings(lifts)):
        if len(group) > 1:
            shared.update((each.numbered.number, each.reason) for each in group)
            numbers = numbers_of(list({each.numbered.number: each.numbered for each in group}.values()))
            lines.append(Line({}, alert=f"Cannot be made, {numbers}: {group[0].reason}"))
    for numbered in lifts:
        for container, warning in zip(numbered.lift.containers, numbered.warnings, strict=True):
            remarks = list(_special_words(container))
            if numbered.lift.type == "restow":
                remarks.append(_restow_words(numbered, work.other_half(numbered, container)))
            if numbered.caution:
                remarks.append(f"Check first: {numbered.caution}")
            alert = f"Cannot be made: {warning}" if warning and (numbered.number, warning) not in shared else ""
            if remarks or alert or not cell_text(container):
                cells = {
                    "No.": str(numbered.number),
                    "Cell": cell_text(container) or "not given",
                    "Container": container.id,
                    "Remarks": ". ".join(filter(None, [*remarks, extra_length(container)])),
                }
                lines.append(Line(cells, alert=alert))
    columns = "No.", "Cell", "Container", "Remarks"
    return Listing(title=title, columns=columns, counts=["No."], bold=["No."], remarks="Remarks", lines=lines)


def _warnings(lifts: Sequence[NumberedLift]) -> Iterator[_Notice]:
    for numbered in lifts:
        for container, warning in zip(numbered.lift.containers or _NO_CONTAINER, numbered.warnings, strict=True):
            if warning:
                yield _Notice(numbered, container, warning)


def _cautions(lifts: Sequence[NumberedLift]) -> Iterator[_Notice]:
    for numbered in lifts:
        if numbered.caution:
            yield from (_Notice(numbered, box, numbered.caution) for box in numbered.lift.containers or _NO_CONTAINER)


def _grouped(notices: Iterable[_Notice]) -> list[list[_Notice]]:
    """One crane's notices, each alone. Many in one bay with one reason are together, or they would bury the rest."""
    alike = defaultdict[tuple[int, str, str], list[_Notice]](list)
    for notice in notices:
        alike[notice.numbered.lift.task.bay, move_words(notice.numbered), notice.reason].append(notice)
    groups = [group for group in alike.values() if len(group) > _MOST_ALIKE]
    groups += [[notice] for group in alike.values() if len(group) <= _MOST_ALIKE for notice in group]
    return sorted(groups, key=lambda group: group[0].numbered.number)


def _lines(work: NumberedPlan, notices: Iterable[_Notice]) -> Iterator[Line]:
    for index, group in enumerate(_grouped(notices)):
        numbered, container, reason = group[0]
        lift, alone = numbered.lift, len(group) == 1
        covers = (each.numbered.lift.cover for each in group)
        cells = {
            "Crane": lift.crane,
            "No.": number_ranges(each.numbered.number for each in group),
            "Time": work.time(lift.start),
            "Bay": (alone and numbered.odd_bay) or work.instance.bay_name(lift.task.bay),
            "Move": move_words(numbered),
            "Cell": cell_text(container) if alone else "",
            "Container": container.id if alone else plural(len(group), "container" if lift.containers else "lift"),
            "Cover": ", ".join(cover_name(work.instance, lift.task, cover) for cover in covers if cover),
            "Why": sentence(reason),
        }
        yield Line(cells, opens_group=index == 0)


def _restow_words(numbered: NumberedLift, other: NumberedLift | None) -> str:
    if other is None:
        return "Restow"
    crane = "" if other.lift.crane == numbered.lift.crane else f" of {other.lift.crane}"
    return f"Restow, {'came off' if numbered.is_put_back else 'goes back'} as no. {other.number}{crane}"


def _special_words(container: Container) -> Iterator[str]:
    if container.dangerous:
        by_class = defaultdict[str, dict[str, None]](dict)
        for good in container.dangerous:
            by_class[good.imdg_class or "not known"][cargo_words.un_number(good)] = None
        goods = (" ".join(filter(None, (f"class {name}", *numbers))) for name, numbers in sorted(by_class.items()))
        yield f"Dangerous: {'; '.join(goods)}"
    if container.temperature is not None:
        yield f"Reefer at {number(container.temperature + 0)} °C"  # adding 0 turns −0 into 0
    elif container.reefer:
        yield "Reefer, setting not known"
    if container.is_out_of_gauge:
        yield ": ".join(filter(None, ("Out of gauge", cargo_words.overhang_text(container))))
    if container.bundled:
        yield f"Bundle with {', '.join(cargo_words.bundled_ids(container))}"
