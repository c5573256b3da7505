"""The traffic rules, on a reservation table. The router knows them only by `depart`, `serve` and `reserve`.

Each lane and column has a list of claims, newest first. A claim also holds the latest end of all before it, so a
look-up stops as soon as the rest is past, however long that is. Claims never change, so a search saves a whole table
by copying the heads of the lists.
"""

from solvers.core.running.compiled import Ints, step

START, END, ORIGIN, TARGET, OLDER, LATEST, FIELDS = range(7)
# Row 0 holds the number of claims so far. They go round the other rows, whose count is a power of two.


@step
def _row(table: Ints, claim: int) -> int:
    return 1 + (claim & (len(table) - 2))


@step
def _matters(table: Ints, claim: int, time: int) -> bool:
    """A search may overwrite very old claims. A table for a plan has room for all."""
    row = _row(table, claim)
    return claim > max(0, table[0, 0] - len(table) + 1) and table[row, LATEST] > time and table[row, OLDER] < claim


@step
def reserve(table: Ints, heads: Ints, path: int, start: int, end: int, origin: int, target: int) -> None:
    latest = table[_row(table, heads[path]), LATEST] if _matters(table, heads[path], end) else end
    table[0, 0] += 1
    row = _row(table, table[0, 0])
    table[row, START], table[row, END], table[row, ORIGIN], table[row, TARGET] = start, end, origin, target
    table[row, OLDER], table[row, LATEST], heads[path] = heads[path], latest, table[0, 0]


@step
def _reaches(origin: int, target: int, spot: int) -> bool:
    return spot != origin and min(origin, target) <= spot <= max(origin, target)


@step
def depart(table: Ints, newest: int, single: bool, time: int, origin: int, target: int) -> int:
    """The first start from `time` on for a move along a path. A `single` path, a column, takes one move at a time."""
    length, claim = abs(target - origin), newest
    while length and _matters(table, claim, time):
        row, before = _row(table, claim), time
        start, end, here, there = table[row, START], table[row, END], table[row, ORIGIN], table[row, TARGET]
        if here == there:
            if _reaches(origin, target, here) and start < time + abs(here - origin) < end:
                time = end - abs(here - origin)
        elif start < time + length and time < end:
            shared = min(max(origin, target), max(here, there)) > max(min(origin, target), min(here, there))
            if single or (shared and (target > origin) != (there > here)):
                time = end
        claim = table[row, OLDER] if time == before else newest
    return time


@step
def serve(table: Ints, newest: int, time: int, length: int, spot: int) -> int:
    """The first start from `time` on for a service at a spot, as far as one of the two paths through it goes."""
    claim = newest
    while _matters(table, claim, time):
        row, before = _row(table, claim), time
        start, end, here, there = table[row, START], table[row, END], table[row, ORIGIN], table[row, TARGET]
        if here == there == spot and start < time + length and time < end:
            time = end
        elif _reaches(here, there, spot) and time < start + abs(spot - here) < time + length:
            time = start + abs(spot - here)
        claim = table[row, OLDER] if time == before else newest
    return time
