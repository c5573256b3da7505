"""One way in which a study can change an instance."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic

from solvers.core.schema import InstanceT

CRANES, AGVS = "Number of cranes", "Number of AGVs"  # titles


@dataclass(frozen=True)
class Variation(Generic[InstanceT]):
    """It takes either a number of machines or one of its `choices`."""

    title: str
    apply: Callable[[InstanceT, str, int], InstanceT]  # instance, value, seed
    count: Callable[[InstanceT], int] | None = None  # the machines that an instance has
    choices: Mapping[str, str] = field(default_factory=dict)  # each value's title
