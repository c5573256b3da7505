"""The views of each kind."""

from typing import Any

from portapp.ui.kinds.agv import view as agv
from portapp.ui.kinds.base import KindViews
from portapp.ui.kinds.loading import view as loading
from portapp.ui.kinds.quay import view as quay
from portapp.ui.kinds.yard import view as yard
from solvers.core.schema import Instance

KIND_VIEWS: dict[str, KindViews[Any, Any]] = {
    "quay": quay.VIEWS,
    "loading": loading.VIEWS,
    "agv": agv.VIEWS,
    "yard": yard.VIEWS,
}


def views_of(instance: Instance) -> KindViews:
    """The widgets that show this instance and its plans."""
    return KIND_VIEWS[instance.kind]
