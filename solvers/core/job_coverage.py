"""The first thing that each checker of jobs asks."""

from collections import Counter
from collections.abc import Iterable

from solvers.core.errors import PlanError


def require_each_once(jobs: Iterable[str], planned: Iterable[str]) -> None:
    counts = Counter(planned)
    for name in jobs:
        if (times := counts.pop(name, 0)) != 1:
            raise PlanError(f"job {name!r} is planned {times} times")
    for name in counts:
        raise PlanError(f"the plan has an unknown job {name!r}")
