"""What a profile says, in the terms that STAF and OVD share."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from portapp.files.vessel.cargo import LOWEST_DECK_TIER, Level
from solvers import InputError
from solvers.quay.ship import Structure, offset_from_centre

HIGHEST_TIER = 199
FOOT = 0.3048  # metres


class Span(NamedTuple):
    """Rows side by side, by the offsets of the outermost two from the centre line."""

    port: int
    starboard: int

    @classmethod
    def of_rows(cls, first: int, second: int) -> "Span":
        """From two row numbers, in either order."""
        return cls(*sorted((offset_from_centre(first), offset_from_centre(second))))

    def joined(self, other: "Span") -> "Span":
        """The narrowest span that holds both."""
        return Span(min(self.port, other.port), max(self.starboard, other.starboard))

    def overlaps(self, other: "Span") -> bool:
        """Whether they have a row in common."""
        return self.port <= other.starboard and other.port <= self.starboard


@dataclass
class Outline:
    """Bays are the profile's own, which are odd but for some that take only 40 ft containers."""

    name: str = ""
    call_sign: str = ""
    imo: str = ""
    ship_class: str = ""
    # By bay, row and tier: whether the cell takes a container of 40 ft or more.
    cells: dict[tuple[int, int, int], bool] = field(default_factory=dict)
    # By bay and level: the 40 ft bay that it is one half of.
    forty_bays: dict[tuple[int, Level], int] = field(default_factory=dict)
    # By bay: where along the ship its containers begin and end, in metres from any point and in either direction.
    ends: defaultdict[int, list[float]] = field(default_factory=lambda: defaultdict(list))
    covers: defaultdict[tuple[int, Level], set[Span]] = field(default_factory=lambda: defaultdict(set))
    # Each with an even or odd bay, and whether it stands aft of that bay.
    structures: list[tuple[Structure, int, bool]] = field(default_factory=list)

    def add_centre(self, bay: int, feet: int, metres: float) -> None:
        """Record the middle of a bay's containers of this length."""
        self.ends[bay] += [metres - feet * FOOT / 2, metres + feet * FOOT / 2]


def level_of(tier: int) -> Level:
    """Deck or hold, as for the cells of a stowage plan."""
    return "deck" if tier >= LOWEST_DECK_TIER else "hold"


def full_tier(tier: int, level: Level) -> int:
    """Where tiers have two digits, a deck's go on from 98 with 00 and 02."""
    return tier + 100 if level == "deck" and tier < LOWEST_DECK_TIER else tier


def require_level(bottom: int, top: int, level: Level) -> None:
    """Raise an `InputError` for a stack whose tiers a stowage plan would put on the other level."""
    if level_of(bottom) != level or level_of(top) != level:
        tier = bottom if level_of(bottom) != level else top
        where = "on deck" if level == "deck" else "in the hold"
        raise InputError(f"tier {tier:02} is {where}, but tiers from {LOWEST_DECK_TIER} are the deck's, and no others")
