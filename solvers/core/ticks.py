"""Times as whole numbers of a common step, so that proofs are exact."""

import math
from collections.abc import Collection
from fractions import Fraction
from functools import lru_cache

MOST_TICKS = 2**44  # in a plan; leaves room for sums over all moves in 64 bits


@lru_cache(maxsize=4096)
def exact(value: float, parts: int = 1) -> Fraction:
    """The decimal number that was written, not its nearest binary one."""
    return (Fraction(int(value)) if value == int(value) else Fraction(repr(value))) / parts


def common_step(values: Collection[Fraction]) -> Fraction:
    scale = math.lcm(*(value.denominator for value in values))
    return Fraction(math.gcd(*(value.numerator * scale // value.denominator for value in values)) or 1, scale)
