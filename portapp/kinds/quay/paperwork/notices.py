"""The lifts that a foreman must know of beforehand: those that cannot be made, and special cargo."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from portapp.kinds.quay import cargo_words
from portapp.kinds.quay.paperwork.numbered import NumberedLift, NumberedPlan, cell_text, move_words
from portapp.reporting.listing import Line, Listing
from portapp.reporting.wording import number, sentence
from solvers.quay.cargo import Container
from solvers.quay.model import QuayInstance

IMPOSSIBLE_TITLE = "Lifts that cannot be made as listed"
_NO_CONTAINER = (Container(id="", cell=""),)


def berthing(instance: QuayInstance) -> list[str]:
    """The ship's side to the quay, if it is known."""
    return [f"{instance.side.capitalize()} side to the quay"] if instance.side else []


def warning_lists(work: NumberedPlan) -> Iterator[Listing]:
    """The lifts that cannot be made, and those that should be looked at, as far as there are any."""
    impossible: list[Line] = []
    doubtful: list[Line] = []
    for lifts in work.by_crane.values():
        firsts = len(impossible), len(doubtful)
        for numbered in lifts:
            containers = numbered.lift.containers or _NO_CONTAINER
            for container, warning in zip(containers, numbered.warnings, strict=True):
                if warning:
                    cells = _where(work, numbered, [container]) | {"Why": sentence(warning)}
                    impossible.append(Line(cells, opens_group=len(impossible) == firsts[0]))
            if numbered.caution:
                cells = _where(work, numbered, containers) | {"Why": sentence(numbered.caution)}
                doubtful.append(Line(cells, opens_group=len(doubtful) == firsts[1]))
    columns = "Crane", "No.", "Time", "Bay", "Move", "Cell", "Container", "Cover", "Why"
    for title, note, lines in (
        (IMPOSSIBLE_TITLE, "Settle these with the planner before the work begins.", impossible),
        ("Lifts to check", "Something may be against these. Look before lifting.", doubtful),
    ):
        if lines:
            yield Listing(title=title, notes=[note], columns=columns, counts=["No."], remarks="Why", lines=lines)


def special_cargo_list(work: NumberedPlan, title: str, lifts: Sequence[NumberedLift]) -> Listing:
    """A line for each container that is special or restowed, has no cell, or has something against its lift."""
    lines = []
    for numbered in lifts:
        for container, warning in zip(numbered.lift.containers, numbered.warnings, strict=True):
            remarks = list(_special_words(container))
            if numbered.lift.type == "restow":
                remarks.append(_restow_words(numbered, work.other_half(numbered, container)))
            if numbered.caution:
                remarks.append(f"Check: {numbered.caution}")
            if remarks or warning or not cell_text(container):
                cells = {
                    "No.": str(numbered.number),
                    "Cell": cell_text(container) or "not given",
                    "Container": container.id,
                    "Remarks": ". ".join(remarks),
                }
                lines.append(Line(cells, alert=f"Cannot be made: {warning}" if warning else ""))
    columns = "No.", "Cell", "Container", "Remarks"
    return Listing(title=title, columns=columns, counts=["No."], bold=["No."], remarks="Remarks", lines=lines)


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


def _where(work: NumberedPlan, numbered: NumberedLift, containers: Sequence[Container]) -> dict[str, str]:
    lift = numbered.lift
    return {
        "Crane": lift.crane,
        "No.": str(numbered.number),
        "Time": work.time(lift.start),
        "Bay": work.instance.bay_name(lift.task.bay),
        "Move": move_words(numbered),
        "Cell": "\n".join(filter(None, map(cell_text, containers))),
        "Container": "\n".join(container.id for container in containers if container.id),
        "Cover": lift.cover.name if lift.cover else "",
    }
