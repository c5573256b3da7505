"""The kinds that the application offers."""

from typing import Any

from portapp.kinds.agv.kind import AGV
from portapp.kinds.base import AppKind
from portapp.kinds.loading.kind import LOADING
from portapp.kinds.quay.kind import QUAY
from portapp.kinds.yard.kind import YARD
from solvers.core.schema import Instance

_ALL: tuple[AppKind[Any, Any], ...] = (QUAY, LOADING, AGV, YARD)
APP_KINDS: dict[str, AppKind] = {kind.name: kind for kind in _ALL}
DEFAULT_KIND = APP_KINDS[QUAY.name]  # of File → New, and of the menus while nothing is open


def kind_of(instance: Instance) -> AppKind:
    """The kind to ask about this instance and its plans."""
    return APP_KINDS[instance.kind]
