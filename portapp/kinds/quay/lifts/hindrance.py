"""Cargo that stays on board and is in the way of an open call's lifts, and restowing it."""

import weakref
from collections.abc import Mapping
from functools import partial

from portapp.kinds.base import Hindrance
from portapp.kinds.edit import Revision
from portapp.kinds.quay.call.reworking.in_the_way import InTheWay, in_the_way
from portapp.kinds.quay.call.reworking.recovery import ship_of
from portapp.kinds.quay.call.reworking.rework import options_of, reworked
from portapp.kinds.quay.last_answer import LastAnswer
from portapp.kinds.quay.lifts.same_lifts import cargo_of
from portapp.reporting.wording import plural
from solvers import InputError
from solvers.quay.model import QuayInstance

_last_found = LastAnswer[InTheWay]()
_known: dict[int, InTheWay] = {}  # by the instance's identity, for as long as it lives


def has_ship(instance: QuayInstance) -> bool:
    """Whether the call's lifts can be put in order again."""
    try:
        ship_of(instance)
    except InputError:
        return False
    return True


def blocking_cargo(instance: QuayInstance) -> InTheWay:
    """The window asks at every redraw, so the answer is kept."""
    if id(instance) not in _known:
        _known[id(instance)] = _last_found.to(cargo_of(instance), partial(in_the_way, instance))
        weakref.finalize(instance, _known.pop, id(instance), None)
    return _known[id(instance)]


def hindrance(instance: QuayInstance) -> Hindrance[QuayInstance] | None:
    """None if nothing is in the way."""
    found = blocking_cargo(instance)
    if not found:
        return None
    count = len(found.containers)
    cause = f"{plural(count, 'container')} that {'stays on board is' if count == 1 else 'stay on board are'} in the way"
    if not has_ship(instance):
        return Hindrance(found.lifts, cause)
    return Hindrance(found.lifts, cause, "Restow it" if count == 1 else "Restow them", partial(_restowed, instance))


def _restowed(instance: QuayInstance, begun: Mapping[str, int]) -> Revision[QuayInstance]:
    imported = reworked(instance, options=options_of(instance).revised(restow_overstows=True), begun=begun)
    return Revision(imported.instance, tuple(imported.losses), imported.kept)
