"""A kernel cannot be interrupted, so long loops are run in slices, with a look at the clock between them."""

import time
from collections.abc import Iterator

_SECONDS = 0.01


def slices(count: int, size: int) -> Iterator[tuple[int, int]]:
    """Ranges that cover `count` steps, at least one range. The first has `size` steps; the rest fit the pace."""
    first = 0
    while True:
        began = time.perf_counter()
        last = min(first + size, count)
        yield first, last
        if last == count:
            return
        first = last
        size = 2 * size if time.perf_counter() - began < _SECONDS else max(1, size // 2)
