"""The shifts of a call. They are numbered from 0, and those after the listed ones follow at the last interval."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

from solvers.core.errors import Fault


def shift_at(shifts: Sequence[float], time: float) -> int:
    """The number of the shift that is under way at a time."""
    if time < shifts[-1]:
        return bisect_right(shifts, time) - 1
    return len(shifts) - 1 + int((time - shifts[-1]) // (shifts[-1] - shifts[-2]))


def shift_start(shifts: Sequence[float], number: int) -> float:
    """When the shift of that number begins."""
    if number < len(shifts):
        return shifts[number]
    return shifts[-1] + (number + 1 - len(shifts)) * (shifts[-1] - shifts[-2])


def shift_faults(shifts: Sequence[float]) -> Iterator[Fault]:
    """What is wrong with the times at which shifts begin."""
    if len(shifts) == 1:
        yield Fault(("shifts",), "must list two or more times at which shifts begin, such as [0, 28800]")
    elif shifts and shifts[0] != 0:
        yield Fault(("shifts", 0), f"the first shift must begin at 0, the start of work (found {shifts[0]:.10g})")
    for index, (earlier, later) in enumerate(pairwise(shifts), 1):
        if later - earlier < 0.001:
            yield Fault(("shifts", index), f"must be later than the one before, {earlier:.10g} (found {later:.10g})")
