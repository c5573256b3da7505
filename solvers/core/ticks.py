"""Times as whole numbers of a common step, so that proofs are exact."""

import math
from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import lru_cache

MOST_TICKS = 2**44  # in a plan; leaves room for sums over all moves in 64 bits


@lru_cache(maxsize=4096)
def exact(value: float, parts: int = 1) -> Fraction:
    """The number that was meant: the decimal that was written, or a simple fraction such as 3600 / 27."""
    written = Fraction(repr(value))
    simple = written.limit_denominator(1000)
    return (simple if abs(simple - written) <= written / 10**14 else written) / parts


def common_step(values: Collection[Fraction]) -> Fraction:
    """The largest step of which every value is a whole multiple; 1 if all are 0."""
    scale = math.lcm(*(value.denominator for value in values))
    return Fraction(math.gcd(*(value.numerator * scale // value.denominator for value in values)) or 1, scale)


def refined(step: Fraction, values: Iterable[float], finest: Fraction) -> Fraction | None:
    """The common step of `step` and many values, or None if it is below `finest`. Few of them need exact arithmetic."""
    size = float(step)
    for value in values:
        if abs(math.remainder(value, size)) > value * 1e-15:
            step = common_step([step, exact(value)])
            size = float(step)
            if step < finest:
                return None
    return step if step >= finest else None
