"""Finds a call's places on the rail again, on a ship with other bays."""

from collections.abc import Sequence

from portapp.kinds.quay.call.assembly import positions_of
from portapp.kinds.quay.call.reworking.recovery import bays_by_position, ship_of
from solvers.quay.crane import Crane
from solvers.quay.model import QuayInstance
from solvers.quay.ship import Ship


class Positions:
    """Where the call's positions lie on a ship that may have other bays and obstacles."""

    def __init__(self, instance: QuayInstance, ship: Ship) -> None:
        self._instance = instance
        names = positions_of(ship, 0)[0]
        by_name = {name: position for position, name in enumerate(names, 1)}
        by_number = {number: by_name[bay.name] for bay in ship.bays for number in bay.numbers}
        self._bays = {}
        for old, bay in bays_by_position(instance, ship_of(instance)).items():
            found = [by_name.get(bay.name), *map(by_number.get, bay.numbers)]
            if new := next(filter(None, found), None):
                self._bays[old] = new
        self._named = {old: by_name[name] for old, name in enumerate(instance.bay_names, 1) if name in by_name}

    def same(self, position: int) -> int | None:
        """The position of the same bay, if the ship still has it."""
        return self._bays.get(position)

    def nearest(self, position: int) -> int:
        """For a place that is no bay, as far from the nearest bay or obstacle as it was."""
        known = self._named | self._bays
        anchor = min(known, key=lambda old: abs(old - position), default=None)
        return position if anchor is None else known[anchor] + position - anchor

    @property
    def rail(self) -> tuple[int, int] | None:
        """The ends of the call's rail."""
        rail = self._instance.rail
        return rail and (self.nearest(rail[0]), self.nearest(rail[1]))

    def crane_starts(self, margin: int) -> list[int]:
        """The cranes' start bays, as near to their old ones as the margin allows."""
        return _spaced([self.nearest(crane.bay) for crane in self._instance.cranes], margin + 1, self.rail)

    def placed(self, crane: Crane, start: int) -> Crane:
        """With that start bay, and towed to the same places as before."""
        return crane.revised(bay=start, tows=[tow.revised(bay=self.nearest(tow.bay)) for tow in crane.tows])


def _spaced(bays: Sequence[int], spacing: int, rail: tuple[int, int] | None) -> list[int]:
    """Start bays that keep the margin: cranes give way aft, and forward where the rail ends."""
    spaced: list[int] = []
    for bay in bays:
        spaced.append(max(bay, spaced[-1] + spacing) if spaced else bay)
    if rail:
        spaced = [min(bay, rail[1] - (len(bays) - 1 - k) * spacing) for k, bay in enumerate(spaced)]
    return spaced
