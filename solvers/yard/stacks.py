"""The stacks as they will be once all moves under way have ended, and the rule for where a container goes."""

import numpy as np

from solvers.yard.model import YardInstance

Place = tuple[int, int]  # bay and row
_FOR_A_TIER = 8.0  # seconds of driving that a stack one lower is worth
_LAST_RESORT = 1e6


class Stacks:
    """Arrays are by bay and row, counted from 1."""

    def __init__(self, instance: YardInstance) -> None:
        block = self._block = instance.block
        self.boxes: dict[Place, tuple[str, ...]] = {}
        self.sizes = {box.id: box.size for box in instance.containers}
        self.places: dict[str, Place] = {}
        self._x = {size: block.place_of(np.arange(block.bays + 2), 1, size)[0][:, None] for size in (20, 40)}  # type: ignore[arg-type, index]
        self._reaches = [instance.reach(crane) for crane in instance.cranes]
        self._speeds = instance.gantry.speed, instance.trolley.speed
        self._costs = {size: np.full((block.bays + 2, block.rows + 1), np.inf) for size in (20, 40)}
        self._ways: dict[object, np.ndarray] = {}
        for box in sorted(instance.containers, key=lambda box: box.tier):
            self.boxes[box.bay, box.row] = (*self.boxes.get((box.bay, box.row), ()), box.id)
            self.places[box.id] = box.bay, box.row
        for bay in range(1, block.bays + 1, 2):
            for row in range(1, block.rows + 1):
                self._price(bay, row)

    def take(self, place: Place) -> int:
        """Returns the tier."""
        *below, box = self.boxes[place]
        self.boxes[place] = tuple(below)
        del self.places[box]
        self._price(*place)
        return len(below) + 1

    def put(self, box: str, place: Place) -> int:
        self.boxes[place], self.places[box] = (*self.boxes.get(place, ()), box), place
        self._price(*place)
        return len(self.boxes[place])

    def choose(
        self,
        size: int,
        near: Place,
        start: float,
        avoid: set[Place],
        fixed: tuple[int | None, int | None],
        barred: Place | None,
        urgent: bool,
    ) -> Place | None:
        """A low stack near a place, which a crane can reach from x = `start`. Only an urgent move may use `avoid`."""
        costs = self._costs[size] + self._way(size, *near, start, fixed[0] is None)
        for bay, row in avoid if fixed[1] is None else ():
            costs[bay : bay + 2, row] += _LAST_RESORT if urgent else np.inf
        if barred:
            costs[barred] = np.inf
        if fixed[0] is not None:
            costs[: fixed[0]] = costs[fixed[0] + 1 :] = np.inf
        if fixed[1] is not None:
            costs[:, : fixed[1]] = costs[:, fixed[1] + 1 :] = np.inf
        bay, row = divmod(int(costs.argmin()), costs.shape[1])
        return (bay, row) if costs[bay, row] < np.inf else None

    def _way(self, size: int, bay: int, row: int, start: float, free: bool) -> np.ndarray:
        """Seconds from a place. A `free` choice prefers bays from which either end of the block can be served."""
        key = size, bay, row, start, free
        if key not in self._ways:
            block, x = self._block, self._x[size]

            def joined(end: float) -> np.ndarray:
                return np.any([(low <= x) & (x <= high) & (low <= end <= high) for low, high in self._reaches], axis=0)

            across = np.abs(np.arange(block.rows + 1) - row) * block.row_pitch / self._speeds[1]
            along = np.abs(x - x[bay]) / self._speeds[0] + (
                0 if not free else np.where(joined(0) & joined(block.length), 0, 10 * _LAST_RESORT)
            )
            if len(self._ways) * x.size * across.size > 5_000_000:
                self._ways.clear()
            self._ways[key] = np.where(joined(start), np.maximum(along, across) + along / 10, np.inf)
        return self._ways[key]

    def _price(self, bay: int, row: int) -> None:
        """For both bays of a 40 ft place. A 20 ft container should not spoil an empty one."""
        block, odd = self._block, bay - 1 + bay % 2
        pair = [self.boxes.get((own, row), ()) for own in (odd, odd + 1)]
        long = bool(pair[0]) and self.sizes[pair[0][0]] == 40
        for own, stack in zip((odd, odd + 1), pair, strict=True):
            fits = not long and len(stack) < block.tiers and own <= block.bays
            self._costs[20][own, row] = _FOR_A_TIER * (len(stack) if any(pair) else 1.5) if fits else np.inf
        fits = odd < block.bays and len(pair[0]) < block.tiers and (long or not any(pair))
        self._costs[40][odd, row] = _FOR_A_TIER * len(pair[0]) if fits else np.inf


def pair_of(place: Place) -> Place:
    """The 40 ft place that a stack belongs to."""
    return place[0] - 1 + place[0] % 2, place[1]
