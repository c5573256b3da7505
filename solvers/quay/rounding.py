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
    """The unit in which a table is counted: a tick, or a quantum of energy."""

    size: Fraction
    exact: bool  # whether it divides every value; if not, values are rounded down

    def whole(self, values: ArrayLike, parts: ArrayLike = 1) -> NDArray[np.int64]:
        """Each value, divided into its parts, as a number of steps."""
        steps = np.asarray(values, float) / parts / float(self.size)
        return (np.rint(steps) if self.exact else np.floor(steps)).astype(np.int64)


def largest_step(
    tables: Sequence[tuple[ArrayLike, ArrayLike]], fractions: Sequence[Fraction], finest: Fraction
) -> Step:
    """The largest step that divides each table's values over their parts, and the fractions, unless too fine."""
    pairs = [np.broadcast_arrays(np.asarray(values, float), np.asarray(parts)) for values, parts in tables]
    values, parts = (np.concatenate([pair[side].ravel() for pair in pairs]) for side in (0, 1))
    shares = values / parts
    scale = math.lcm(*(fraction.denominator for fraction in fractions))
    largest = Fraction(max([shares.max(initial=0), *fractions]))
    # Reading a value as a fraction is slow, so only one that the scale does not yet make whole is read.
    while largest * scale < _LARGEST and scale < 2**200:
        scaled = shares * float(scale)
        odd = np.flatnonzero(np.abs(scaled - np.rint(scaled)) > 2e-14 * scaled)
        if not len(odd):
            whole = int(np.gcd.reduce(np.rint(scaled).astype(np.int64)))
            size = Fraction(math.gcd(whole, *(int(fraction * scale) for fraction in fractions)) or 1, scale)
            return Step(max(size, finest), size >= finest)
        value = float(values[odd[0]])
        readings = value, float(f"{value:.14g}")  # the last digits may be the noise of a product
        close = (reading for reading in readings if abs(reading - value) <= 1e-14 * value)
        finer = min(math.lcm(scale, exact(reading, int(parts[odd[0]])).denominator) for reading in close)
        if finer == scale:
            break
        scale = finer
    return Step(finest, exact=False)
