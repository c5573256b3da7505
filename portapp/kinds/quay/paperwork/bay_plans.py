"""Bay plans: for each bay, a crane's discharge or load with its sequence numbers in the cells."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from portapp.files.vessel.cargo import Cell
from portapp.kinds.quay.paperwork.counts import count, extra_length
from portapp.kinds.quay.paperwork.frames import Frame, Part, frames_of
from portapp.kinds.quay.paperwork.notices import special_cargo_list
from portapp.kinds.quay.paperwork.numbered import NumberedLift, NumberedPlan, numbers_of
from portapp.reporting.listing import Listing
from portapp.reporting.wording import plural
from solvers.quay.cargo import Container
from solvers.quay.ship import Cover, ShipBay, Side

Sign = Literal["dangerous", "out of gauge", "reefer", "long", "restow", "bundle", "check"]
_LENGTHS = "20 ft", "40 ft", "45 ft"
_TITLES = {"off": "discharge", "on": "load", "": "moves"}


class Box(NamedTuple):
    """A cell of a bay plan, or its fore or aft half."""

    row: int
    tier: int
    part: Part
    state: Literal["empty", "staying", "other crane", "lifted"]
    label: str = ""  # the sequence number, or the other crane
    signs: tuple[Sign, ...] = ()  # the most important first
    classes: tuple[str, ...] = ()  # of its dangerous goods
    twin: bool = False  # lifted with the other half of its cell
    impossible: bool = False
    history: bool = False  # begun before the replan

    @property
    def is_half(self) -> bool:
        """Whether it is a 20 ft container in a 40 ft bay."""
        return self.part != "whole" and self.state != "empty"


class DrawnCover(NamedTuple):
    """A hatch cover with its lifts, such as "off 59, on 170". None stands for all of the bay's."""

    cover: Cover | None
    lifts: str  # empty if it stays on
    impossible: bool


@dataclass(frozen=True, kw_only=True)
class BayPlan:
    """One page, seen from aft. Later boxes are drawn over earlier ones."""

    title: str
    notes: Sequence[str]
    crane: str
    numbers: Sequence[int]  # of the lifts that it shows
    side: Side | None
    length: str  # of a container that takes a whole cell
    halves: tuple[str, str] | None  # the fore and the aft 20 ft bay, if it has 20 ft containers
    rows: Sequence[int]  # from port to starboard
    tiers: Sequence[int]  # from the top down
    boxes: Sequence[Box]
    covers: Sequence[DrawnCover]
    special: Listing


class _Stowed(NamedTuple):
    cell: Cell
    container: Container
    numbered: NumberedLift
    warning: str


def bay_plans(work: NumberedPlan) -> Iterator[BayPlan]:
    """From the bow, and in each bay the discharge before the load. Cranes that share a bay each get their own."""
    instance = work.instance
    staying = [cell for container in instance.staying if (cell := Cell.parse(container.cell))]
    ship_bays = {number: bay for bay in (instance.ship.bays if instance.ship else ()) for number in bay.numbers}
    for lifts in work.by_bay.values():
        stowed = [
            _Stowed(cell, container, numbered, warning)
            for numbered in lifts
            for container, warning in zip(numbered.lift.containers, numbered.warnings, strict=False)
            if (cell := Cell.parse(container.cell))
        ]
        for frame in frames_of([item.cell for item in stowed], staying, ship_bays):
            for action in _TITLES:
                moved = [item for item in stowed if item.numbered.action == action and frame.moves(item.cell)]
                for crane in dict.fromkeys(item.numbered.lift.crane for item in moved):
                    mine = [item for item in moved if item.numbered.lift.crane == crane]
                    others = [item for item in moved if item.numbered.lift.crane != crane]
                    layers = _layers(mine, frame)
                    for index, layer in enumerate(layers, 1):
                        part = f", part {index} of {len(layers)}" if len(layers) > 1 else ""
                        yield _bay_plan(work, frame, f"{_TITLES[action]} by {crane}{part}", layer, others, lifts)


def _layers(stowed: Sequence[_Stowed], frame: Frame) -> list[list[_Stowed]]:
    """A cell that is worked twice needs a further page, or one number would hide the other."""
    layers = defaultdict[int, list[_Stowed]](list)
    uses = defaultdict[tuple[int, int, str], int](int)
    for item in stowed:
        part = frame.part(item.cell)
        places = [(item.cell.row, item.cell.tier, half) for half in ("fore", "aft") if part in (half, "whole")]
        depth = max(uses[place] for place in places)
        uses.update(dict.fromkeys(places, depth + 1))
        layers[depth].append(item)
    return list(layers.values())


def _bay_plan(
    work: NumberedPlan,
    frame: Frame,
    subject: str,
    mine: Sequence[_Stowed],
    others: Sequence[_Stowed],
    in_bay: Sequence[NumberedLift],
) -> BayPlan:
    first = mine[0].numbered
    crane = first.lift.crane
    drawn = {item.numbered.number for item in mine}
    by_crane = [numbered for numbered in in_bay if numbered.lift.crane == crane]
    lifts = [
        numbered
        for numbered in by_crane
        if numbered.number in drawn or (numbered.action == first.action and _lacks_cells(numbered))
    ]
    boxes = [
        *(Box(cell.row, cell.tier, frame.part(cell), "empty") for cell in frame.cells),
        *(Box(cell.row, cell.tier, frame.part(cell), "staying") for cell in frame.staying),
        *(Box(c.row, c.tier, frame.part(c), "other crane", numbered.lift.crane) for c, _, numbered, _ in others),
        *(_lifted_box(work, frame, item) for item in mine),
    ]
    title = f"Bay {frame.name}: {subject}"
    halved = any(box.is_half for box in boxes)
    return BayPlan(
        title=title,
        notes=list(_notes(work, lifts, others)),
        crane=crane,
        numbers=[numbered.number for numbered in lifts],
        side=work.instance.side,
        length="20 ft" if frame.bay % 2 else "40 ft",
        halves=(f"{frame.bay - 1:02}", f"{frame.bay + 1:02}") if halved else None,
        rows=frame.rows,
        tiers=frame.tiers,
        boxes=boxes,
        covers=list(_covers(frame.ship_bay, [numbered for numbered in in_bay if numbered.is_cover], crane)),
        special=special_cargo_list(work, f"{title}, special cargo and warnings", lifts),
    )


def _lacks_cells(numbered: NumberedLift) -> bool:
    containers = numbered.lift.containers
    return bool(containers) and not any(Cell.parse(container.cell) for container in containers)


def _lifted_box(work: NumberedPlan, frame: Frame, item: _Stowed) -> Box:
    cell, container, numbered, warning = item
    applies: dict[Sign, bool] = {
        "dangerous": bool(container.dangerous),
        "out of gauge": container.is_out_of_gauge,
        "reefer": container.is_reefer,
        "long": bool(extra_length(container)),
        "restow": numbered.lift.type == "restow",
        "bundle": bool(container.bundled),
        "check": bool(numbered.caution),
    }
    return Box(
        cell.row,
        cell.tier,
        frame.part(cell),
        "lifted",
        str(numbered.number),
        signs=tuple(sign for sign, present in applies.items() if present),
        classes=tuple(sorted(container.classes)),
        twin=_end_to_end(numbered, frame),
        impossible=bool(warning),
        history=work.is_history(numbered),
    )


def _end_to_end(numbered: NumberedLift, frame: Frame) -> bool:
    cells = [cell for container in numbered.lift.containers if (cell := Cell.parse(container.cell))]
    in_one_place = len({(cell.row, cell.tier) for cell in cells}) == 1
    return in_one_place and sorted(cell.bay for cell in cells) == [frame.bay - 1, frame.bay + 1]


def _notes(work: NumberedPlan, lifts: Sequence[NumberedLift], others: Sequence[_Stowed]) -> Iterator[str]:
    counts = count(lifts)
    containers = sum(len(numbered.lift.containers) for numbered in lifts)
    yield f"{work.time(lifts[0].lift.start)} to {work.time(lifts[-1].lift.end)}"
    yield f"nos. {lifts[0].number} to {lifts[-1].number}" if len(lifts) > 1 else numbers_of(lifts)
    lengths = ", ".join(f"{counts[length]:,} × {length}" for length in _LENGTHS if counts[length])
    yield f"{plural(containers, 'container')} ({lengths})"
    for title, noun in (("Twins", "twin lift"), ("Restow", "restow")):
        if counts[title]:
            yield plural(counts[title], noun)
    if any(numbered.lift.task.type == "dual" for numbered in lifts):
        yield f"in dual cycles with the {'discharge' if lifts[0].action == 'on' else 'load'}"
    if cranes := dict.fromkeys(item.numbered.lift.crane for item in others):
        yield f"shared with {', '.join(cranes)}"


def _covers(bay: ShipBay | None, lifts: Sequence[NumberedLift], crane: str) -> Iterator[DrawnCover]:
    """The ship's covers, and any other that a lift names. A lift that names none moves them all."""
    named = [*(bay.covers if bay else ()), *(numbered.lift.cover for numbered in lifts if numbered.lift.cover)]
    covers: list[Cover | None] = list({cover.hold: cover for cover in named}.values())
    for cover in covers or [None]:
        moving = [item for item in lifts if not (cover and item.lift.cover) or item.lift.cover.hold == cover.hold]
        words = (
            ("off " if item.action == "open" else "on ")
            + (str(item.number) if item.lift.crane == crane else f"by {item.lift.crane}")
            for item in moving
        )
        yield DrawnCover(cover, ", ".join(words), any(item.impossible for item in moving))
