"""What can be wrong with a tow, whatever the plan."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from solvers.core.errors import Fault
from solvers.quay.crane import Crane, Obstacle, Tow

SHORTEST_TOW = 0.01  # seconds


class Quay(Protocol):
    """What a tow needs to know of a call."""

    @property
    def cranes(self) -> Sequence[Crane]:
        """In rail order."""

    @property
    def obstacles(self) -> Sequence[Obstacle]:
        """The deckhouse and the funnel."""

    @property
    def rail(self) -> tuple[int, int] | None:
        """Its first and last position."""

    @property
    def margin(self) -> int:
        """The bays kept free between cranes."""

    def bay_name(self, bay: int) -> str:
        """A position's number on the ship."""


def tow_faults(instance: Quay) -> Iterator[Fault]:
    """At most one for each tow."""
    for k, crane in enumerate(instance.cranes):
        for number, tow in enumerate(crane.tows):
            if cause := _wrong_times(crane, tow, number) or wrong_bay(instance, k, tow.bay):
                yield Fault(("cranes", k, "tows", number), cause)


def _wrong_times(crane: Crane, tow: Tow, number: int) -> str:
    what = f"the tow of {crane.id}"
    if tow.end - tow.start < SHORTEST_TOW:
        return f"{what} does not end after it begins"
    if tow.start < crane.ready:
        return f"{what} begins before the crane is ready. Give it another start bay instead"
    if any(start < tow.end and tow.start < end for start, end in crane.breaks):
        return f"{what} overlaps a break, in which the crane stands still. Leave a gap in the break for it"
    if any(other.start < tow.end and tow.start < other.end for other in crane.tows[:number]):
        return f"two tows of {crane.id} overlap"
    if not any(pause[0] == tow.end and pause not in crane.roster_breaks for pause in crane.breaks):
        return f"{what} needs a break that begins as it ends, and lasts until the repair. Add that, or remove the tow"
    return ""


def wrong_bay(instance: Quay, k: int, bay: int) -> str:
    """Why the crane of that index can never be towed to a bay; empty if it can."""
    name = instance.bay_name
    what = f"{instance.cranes[k].id} cannot be towed to bay {name(bay)}"
    if any(obstacle.bay == bay for obstacle in instance.obstacles):
        return f"{what}, where an obstacle stands. Choose a bay beside it"
    if instance.rail is None:
        return ""
    spacing = instance.margin + 1
    lowest, highest = instance.rail[0] + k * spacing, instance.rail[1] - (len(instance.cranes) - 1 - k) * spacing
    if lowest <= bay <= highest:
        return ""
    on_rail = instance.rail[0] <= bay <= instance.rail[1]
    why = "the cranes beyond it would have no room on the rail" if on_rail else "that is off the rail"
    return f"{what}: {why}. Choose a bay from {name(lowest)} to {name(highest)}, or extend the rail"
