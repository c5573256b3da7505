"""The largest and most awkward instances that each kind accepts. Each module has `cases()`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from solvers import Keep
from solvers.core.schema import Instance


class Case(NamedTuple):
    name: str
    instance: Instance
    method: str = "auto"
    settings: Mapping[str, Any] = {}
    keep: Keep | None = None
