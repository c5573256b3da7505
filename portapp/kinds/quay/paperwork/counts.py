"""How much a run of lifts moves."""

from collections import Counter
from collections.abc import Iterable

from portapp.files.vessel.cargo import Cell
from portapp.files.vessel.sizes import length_in_feet
from portapp.kinds.quay.paperwork.numbered import NumberedLift
from solvers.quay.cargo import Container

COUNTS = "Lifts", "Discharge", "Load", "Restow", "20 ft", "40 ft", "45 ft", "Twins", "Duals", "Covers"


def count(lifts: Iterable[NumberedLift]) -> Counter[str]:
    """By the titles in `COUNTS`. Discharge to 45 ft count containers, and a restow both off and on."""
    counts = Counter[str]()
    in_dual_cycles = Counter[bool]()
    for numbered in lifts:
        lift = numbered.lift
        counts["Lifts"] += 1
        if numbered.is_cover:
            counts["Covers"] += 1
        elif lift.type:
            counts[lift.type.capitalize()] += len(lift.containers) or 1
        counts.update(filter(None, (_length(box, numbered.odd_bay) for box in lift.containers)))
        if len(lift.containers) > 1:
            counts["Twins"] += 1
        if lift.task.type == "dual":
            in_dual_cycles[lift.onto_ship] += 1
    counts["Duals"] = min(in_dual_cycles[True], in_dual_cycles[False])
    return counts


def extra_length(container: Container) -> str:
    """Such as "45 ft" for a container that needs the spreader longer than 40 ft; empty for any other."""
    feet = length_in_feet(container.size) or 0
    return f"{feet} ft" if feet > 40 else ""


def _length(container: Container, odd_bay: str) -> str:
    """By its size, or else by its bay. The rare 30 ft counts as 40 ft, and 48 or 53 ft as 45 ft."""
    if feet := length_in_feet(container.size):
        return "20 ft" if feet <= 20 else "40 ft" if feet <= 40 else "45 ft"
    if cell := Cell.parse(container.cell):
        return "20 ft" if cell.bay % 2 else "40 ft"
    return "20 ft" if odd_bay else ""
