"""The options of an update: the call's own, with those on top that can still be changed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from portapp.files.vessel.cargo import Stowage
from portapp.kinds.quay.call.options import ImportOptions
from portapp.kinds.quay.call.reworking.rework import options_of
from solvers import InputError
from solvers.quay.model import QuayInstance

_FOR_THE_FILE = ("move_type", "bay_numbers", "plan", "terminal", "encoding")
_AT_ANY_TIME = ("restow_overstows", "restow_lower")
_FIXED = ("cranes", "start", "due", "time_zone", "remembered_ship", "sister_ship")


class ChosenOptions(NamedTuple):
    """Those for reading the file, those for putting changed bays in order, and those that the call ends with."""

    reading: ImportOptions
    ordering: ImportOptions
    last: ImportOptions
    to_store: dict[str, bool]  # what `ordering` changes


def chosen_options(
    instance: QuayInstance, values: Mapping[str, object], stowages: Sequence[Stowage], has_begun: bool
) -> ChosenOptions:
    """Raises an `InputError` for an option that an update cannot change. The call's own value may be repeated."""
    own = options_of(instance)
    given = ImportOptions.parse(values)
    changed = {name: getattr(given, name) for name in values if getattr(given, name) != getattr(own, name)}
    if given.cranes == len(instance.cranes):
        changed.pop("cranes", None)
    for name in changed:
        if name in _FIXED:
            raise InputError(f"{name}: an update keeps that of the call. Change it in the call, or import it anew.")
        if has_begun and name not in (*_FOR_THE_FILE, *_AT_ANY_TIME):
            raise InputError(f"{name}: cannot be changed by an update once work has begun, since it remakes all bays")
    reading = own.revised(**{name: changed[name] for name in _FOR_THE_FILE if name in changed})
    if "plan" not in values and not _may_show(reading.plan, stowages, instance):
        reading = reading.revised(plan="auto")
    to_store = {name: changed[name] for name in _AT_ANY_TIME if name in changed}
    last = own.revised(**{name: value for name, value in changed.items() if name not in _FOR_THE_FILE})
    return ChosenOptions(reading, own.revised(**to_store), last, to_store)


def _may_show(side: str, stowages: Sequence[Stowage], instance: QuayInstance) -> bool:
    """The side that was chosen for the first plan holds for its next version, but not for the call's other plan."""
    ports = instance.source.ports if instance.source else ()
    boxes = (box for stowage in stowages for box in stowage.boxes)
    return any((box.bound_for if side == "arrival" else box.loaded_at) in ports for box in boxes)
