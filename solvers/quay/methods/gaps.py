"""The targets of the compiled searches, in the form that their kernels read."""

from collections.abc import Sequence
from typing import NamedTuple

from solvers.core.running.compiled import Ints, ints


class Gaps(NamedTuple):
    """A plan is of use if, for some gap, it has no more than that makespan and that energy."""

    makespan: Ints  # [gap], rising
    energy: Ints  # [gap]


def gaps_of(pairs: Sequence[tuple[int, int]]) -> Gaps:
    """From pairs of a makespan and an energy."""
    return Gaps(ints([makespan for makespan, _ in pairs]), ints([energy for _, energy in pairs]))
