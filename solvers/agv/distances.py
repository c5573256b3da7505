"""The distances between many places at once."""

from collections.abc import Sequence

import numpy as np

Box = tuple[int, int, int, int]  # ranges of x and y


def least_gaps(origins: Sequence[Box], targets: Sequence[Box], delays: Sequence[int] | None = None) -> list[int]:
    """For each target, the least of an origin's delay plus the drive from there; 0 without origins."""
    if not origins or not targets:
        return [0] * len(targets)
    origin = np.array(origins, np.int64).T[:, :, None]
    target = np.array(targets, np.int64).T[:, None, :]
    gaps = sum(np.maximum(origin[low] - target[low + 1], target[low] - origin[low + 1]).clip(0) for low in (0, 2))
    return np.min(gaps + np.array(delays or [0], np.int64)[:, None], axis=0).tolist()
