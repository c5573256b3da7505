"""The check that a plan covers exactly the instance's jobs."""

from collections import Counter
from collections.abc import Iterable

from solvers.core.errors import PlanError


def require_each_once(jobs: Iterable[str], planned: Iterable[str]) -> None:
    """Raise a `PlanError` if a job is missing from the plan, is planned twice, or is unknown."""
    counts = Counter(planned)
    for name in jobs:
        times = counts.pop(name, 0)
        if times != 1:
            raise PlanError(f"job {name!r} is planned {times} times")
    for name in counts:
        raise PlanError(f"the plan has an unknown job {name!r}")
