"""The ship while a plan is replayed: which cells are taken and which covers are off.

It shares no logic with the making of tasks, so that it can judge them.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

from portapp.files.vessel.cargo import Cell
from solvers.quay.model import QuayInstance
from solvers.quay.ship import Cover, offset_from_centre, row_at

cell_named = lru_cache(maxsize=1 << 15)(Cell.parse)
_ALL_ROWS = range(100)


def twenty_foot_bays(bay: int) -> tuple[int, ...]:
    """Those in which a container of this bay stands."""
    return (bay,) if bay % 2 else (bay - 1, bay + 1)


class Stacks:
    """The cells that are taken, by 20 ft bay, level and row. A 40 ft container stands in two stacks."""

    def __init__(self) -> None:
        self._rows = defaultdict[tuple[int, str | None], dict[int, list[Cell]]](dict)
        self._emptied = defaultdict[tuple[int, str | None, int], set[int]](set)  # tiers, by stack

    def add(self, cell: Cell) -> None:
        """Put a container into its cell."""
        for bay in twenty_foot_bays(cell.bay):
            self._rows[bay, cell.level].setdefault(cell.row, []).append(cell)
            self._emptied[bay, cell.level, cell.row].discard(cell.tier)

    def remove(self, cell: Cell) -> None:
        """Take a container out of its cell."""
        for bay in twenty_foot_bays(cell.bay):
            rows = self._rows[bay, cell.level]
            rows[cell.row].remove(cell)
            if not rows[cell.row]:
                del rows[cell.row]
            self._emptied[bay, cell.level, cell.row].add(cell.tier)

    def obstacle(self, cell: Cell, loading: bool) -> str:
        """What keeps a container from leaving this cell, or from being put into it."""
        taken = ""
        for bay in twenty_foot_bays(cell.bay):
            for other in self._rows[bay, cell.level].get(cell.row, ()):
                if other.tier > cell.tier:
                    return f"under the container in cell {other}"
                if loading and other.tier == cell.tier:
                    taken = taken or f"cell {other} is already taken"
        return taken

    def highest_under(self, bay: int, cell: Cell) -> Cell | None:
        """The nearest container below this cell, in one of its 20 ft bays."""
        below = (other for other in self._rows[bay, cell.level].get(cell.row, ()) if other.tier < cell.tier)
        return max(below, key=lambda other: other.tier, default=None)

    def emptied_under(self, bay: int, cell: Cell) -> list[int]:
        """The tiers below this cell from which a container was lifted, and into which none was put since."""
        return [tier for tier in self._emptied[bay, cell.level, cell.row] if tier < cell.tier]

    def on_deck(self, bays: Iterable[int], rows: Iterable[int]) -> Cell | None:
        """A container that stands on deck in one of these 20 ft bays and rows."""
        for bay in bays:
            if stacks := self._rows[bay, "deck"]:
                for row in rows:
                    if row in stacks:
                        return stacks[row][0]
        return None


class Hatch:
    """The covers of one crane position. None stands for all of them."""

    def __init__(
        self, stacks: Stacks, bays: set[int], covers: Iterable[Cover], rows: set[int], is_worked: bool
    ) -> None:
        """`rows` are those in which cargo is seen. A hatch that the call never works counts as open."""
        self._stacks, self._bays, self._has_centre_row = stacks, sorted(bays), 0 in rows
        self._is_worked = is_worked
        self._covers = list(dict.fromkeys(covers))
        self._deck_rows = [_rows_from(*cover.deck) for cover in self._covers]
        self._over = defaultdict[int, list[int]](list)  # by hold row, the indices of its covers
        for index, cover in enumerate(self._covers):
            for row in _rows_from(*cover.hold):
                self._over[row].append(index)
        self._off = set[int]()
        self._is_all_off = False

    @property
    def is_closed(self) -> bool:
        """Whether no part of the hold can be reached."""
        return self._is_worked and not (self._off or self._is_all_off)

    def lift(self, cover: Cover | None, off: bool) -> str:
        """Lifts a cover off or puts it back, and says what was against it."""
        indices = {self._covers.index(cover)} if cover else set(range(len(self._covers)))
        self._off = self._off | indices if off else self._off - indices
        self._is_all_off = off and (self._is_all_off or cover is None)
        rows = [row for index in sorted(indices) for row in self._deck_rows[index]]
        cargo = self._stacks.on_deck(self._bays, rows or _ALL_ROWS)
        return f"the container in cell {cargo} stands on the cover" if cargo else ""

    def doubt(self, cover: Cover | None) -> str:
        """An inferred cover may be wider, and reach under the rows beside it."""
        if cover is None or not cover.inferred:
            return ""
        beside = []
        for row, step in zip(cover.deck, (-1, 1), strict=True):
            offset = offset_from_centre(row) + step
            beside.append(row_at(offset if offset or self._has_centre_row else step))
        cargo = self._stacks.on_deck(self._bays, beside)
        return f"the cover's width is not known, and the container in cell {cargo} may stand on it" if cargo else ""

    def faults(self, cell: Cell) -> Iterator[str]:
        """What the covers and the deck cargo have against a lift at this cell."""
        if cell.level == "deck":
            if self._is_all_off:
                yield "the hatch under it is open"
            elif cover := next((self._covers[i] for i in sorted(self._off) if cell.row in self._deck_rows[i]), None):
                yield f"cover {cover.name} under it is off"
            return
        over = self._over[cell.row]
        if self.is_closed:
            yield "the hatch is closed"
        elif self._is_worked and not (self._is_all_off or over):
            yield f"no cover over row {cell.row:02} is off"
        elif self._is_worked and not self._off.issuperset(over):
            yield f"cover {self._covers[min(set(over) - self._off)].name} is closed"
        # Where the cover's edges are not known, only the cargo in the same row is certain to be in the way.
        rows = [row for index in over if not self._covers[index].inferred for row in self._deck_rows[index]]
        if cargo := self._stacks.on_deck(self._bays, rows or [cell.row]):
            yield f"under the deck cargo in cell {cargo}"


def hatches_of(instance: QuayInstance, stacks: Stacks, opened: set[int]) -> dict[int, Hatch]:
    """For each position that has tasks. `opened` are those at which a task opens a cover."""
    cells = defaultdict[int, set[str]](set)
    covers = defaultdict[int, list[Cover]](list)
    for task in instance.tasks:
        cells[task.bay].update(container.cell for container in task.containers)
        covers[task.bay] += task.covers
    centre_bays = {cell.bay for each in instance.staying if (cell := cell_named(each.cell)) and cell.row == 0}
    ship_bays = instance.ship.bays if instance.ship else ()
    # If covers were switched off during the call, only the bays that were begun by then still have theirs.
    plans_covers = instance.source is None or instance.source.options.get("hatch_covers", True)
    hatches = {}
    for position, names in cells.items():
        seen = list(filter(None, map(cell_named, names)))
        numbers, name = {cell.bay for cell in seen}, instance.bay_name(position)
        known = [bay for bay in ship_bays if bay.name == name or not numbers.isdisjoint(bay.numbers)]
        numbers.update(number for bay in known for number in bay.numbers)
        hatches[position] = Hatch(
            stacks,
            {bay for number in numbers for bay in twenty_foot_bays(number)},
            [*(cover for bay in known for cover in bay.covers), *covers[position]],
            {cell.row for cell in seen} | ({0} if numbers & centre_bays else set()),
            is_worked=position in opened or bool(opened and ship_bays and plans_covers),
        )
    return hatches


def _rows_from(port: int, starboard: int) -> list[int]:
    return [row_at(offset) for offset in range(offset_from_centre(port), offset_from_centre(starboard) + 1)]
