"""The traffic rules, on a reservation table. The router knows them only by `depart`, `serve` and `reserve`.

Each lane and column has a list of claims, newest first. A claim also holds the latest end of all before it, so a
look-up stops as soon as the rest is past, however long that is. Claims never change, so a search saves a whole table
by copying the heads of the lists.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.core.running.compiled import Ints, step

Records = NDArray[np.void]

CLAIM = np.dtype(
    [
        ("start", "i8"),
        ("end", "i8"),
        ("origin", "i8"),
        ("target", "i8"),
        ("older", "i8"),  # the number of the claim before it on its path
        ("latest", "i8"),  # the latest end of it and all older ones
    ],
    align=True,
)


class Table(NamedTuple):
    """Claims are numbered from 1, and go round a ring whose length is a power of two."""

    claims: Records  # CLAIM
    issued: Ints  # [1] how many claims there have been


@step
def _claim(table: Table, number: int) -> np.void:
    return table.claims[number & (len(table.claims) - 1)]


@step
def _matters(table: Table, number: int, time: int) -> bool:
    """A search may overwrite very old claims. A table for a plan has room for all."""
    claim = _claim(table, number)
    return number > max(0, table.issued[0] - len(table.claims)) and claim["latest"] > time and claim["older"] < number


@step
def reserve(table: Table, heads: Ints, path: int, start: int, end: int, origin: int, target: int) -> None:
    """Put a move, or a service if origin and target are one, at the head of a path's list."""
    latest = _claim(table, heads[path])["latest"] if _matters(table, heads[path], end) else end
    table.issued[0] += 1
    claim = _claim(table, table.issued[0])
    claim["start"], claim["end"], claim["origin"], claim["target"] = start, end, origin, target
    claim["older"], claim["latest"] = heads[path], latest
    heads[path] = table.issued[0]


@step
def _reaches(origin: int, target: int, spot: int) -> bool:
    return spot != origin and min(origin, target) <= spot <= max(origin, target)


@step
def depart(table: Table, newest: int, single: bool, time: int, origin: int, target: int) -> int:
    """The first start from `time` on for a move along a path. A `single` path, a column, takes one move at a time."""
    length = abs(target - origin)
    number = newest
    while length and _matters(table, number, time):
        claim = _claim(table, number)
        start, end, here, there = claim["start"], claim["end"], claim["origin"], claim["target"]
        before = time
        if here == there:
            if _reaches(origin, target, here) and start < time + abs(here - origin) < end:
                time = end - abs(here - origin)
        elif start < time + length and time < end:
            shared = min(max(origin, target), max(here, there)) > max(min(origin, target), min(here, there))
            if single or (shared and (target > origin) != (there > here)):
                time = end
        number = claim["older"] if time == before else newest
    return time


@step
def serve(table: Table, newest: int, time: int, length: int, spot: int) -> int:
    """The first start from `time` on for a service at a spot, as far as one of the two paths through it goes."""
    number = newest
    while _matters(table, number, time):
        claim = _claim(table, number)
        start, end, here, there = claim["start"], claim["end"], claim["origin"], claim["target"]
        before = time
        if here == there == spot and start < time + length and time < end:
            time = end
        elif _reaches(here, there, spot) and time < start + abs(spot - here) < time + length:
            time = start + abs(spot - here)
        number = claim["older"] if time == before else newest
    return time
