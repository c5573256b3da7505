"""Large tables of times or energies as whole numbers of one step."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.core.ticks import exact

_LARGEST = 2**52  # whole numbers are exact in floating point up to here


class Step(NamedTuple):
    size: Fraction
    exact: bool  # whether it divides every value; if not, values are rounded down

    def whole(self, values: ArrayLike, parts: ArrayLike = 1) -> NDArray[np.int64]:
        steps = np.asarray(values, float) / parts / float(self.size)
        return (np.rint(steps) if self.exact else np.floor(steps)).astype(np.int64)


def largest_step(tables: Sequence[tuple[ArrayLike, ArrayLike]], others: Sequence[Fraction], finest: Fraction) -> Step:
    """The largest step that divides each table's values over their parts, and the others, if it is not too fine."""
    pairs = [np.broadcast_arrays(np.asarray(values, float), np.asarray(parts)) for values, parts in tables]
    values, parts = (np.concatenate([pair[side].ravel() for pair in pairs]) for side in (0, 1))
    shares, scale = values / parts, math.lcm(*(other.denominator for other in others))
    largest = Fraction(max([shares.max(initial=0), *others]))
    # Reading a value as a fraction is slow, so only one that the scale does not yet make whole is read.
    while largest * scale < _LARGEST and scale < 2**200:
        scaled = shares * float(scale)
        odd = np.flatnonzero(np.abs(scaled - np.rint(scaled)) > 2e-14 * scaled)
        if not len(odd):
            whole = int(np.gcd.reduce(np.rint(scaled).astype(np.int64)))
            size = Fraction(math.gcd(whole, *(int(other * scale) for other in others)) or 1, scale)
            return Step(max(size, finest), size >= finest)
        finer = math.lcm(scale, exact(float(values[odd[0]]), int(parts[odd[0]])).denominator)
        if finer == scale:
            break
        scale = finer
    return Step(finest, exact=False)
