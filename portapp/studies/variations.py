"""The same instance with another fleet, crane system, storage or figure."""

from operator import attrgetter
from typing import get_args

from portapp.kinds.registry import kind_of
from portapp.tables.column import read_number, show_value
from solvers import InputError
from solvers.core.schema import Instance, Record

_NOT_VARIED = {"format", "kind", "name", "start", "time_zone"}
_MOST_MACHINES = 500


def keys_of(instance: Instance) -> list[str]:
    """The kind's variations first, and then every single number or switch, such as `layout.speed`."""
    fields = []
    for name, value in instance:
        parts = [(f"{name}.{key}", inner) for key, inner in value] if isinstance(value, Record) else [(name, value)]
        fields += [key for key, part in parts if isinstance(part, int | float) and key not in _NOT_VARIED]
    return [*kind_of(instance).variations, *fields]


def suggested_values(instance: Instance, method: str, key: str) -> str:
    """A range around the present fleet, all choices, or else the present value."""
    kind = kind_of(instance)
    variation = kind.variations.get(key)
    if variation and variation.count:
        count = variation.count(instance)
        return f"{max(1, count // 2)}..{count + max(1, count // 3)}"
    if variation:
        return ",".join(variation.choices)
    if key == "method":
        return ",".join(row.name for row in kind.solver.methods)
    field = kind.solver.method(method).settings.model_fields.get(key)
    value = field.default if field else attrgetter(key)(instance)
    if isinstance(value, bool):
        return "false,true"
    choices = [choice for choice in get_args(field.annotation) if isinstance(choice, str)] if field else []
    return ",".join(choices) or show_value(value)


def varied(instance: Instance, key: str, text: str, seed: int) -> Instance:
    """The instance with one of its `keys_of` set to a value."""
    variation = kind_of(instance).variations.get(key)
    if variation:
        if variation.count and not 1 <= int(text) <= _MOST_MACHINES:
            raise InputError(f"{key}: must be from 1 to {_MOST_MACHINES} (found {text})")
        return variation.apply(instance, text, seed)
    part, _, field = key.partition(".")
    value = read_number(text)
    # A part goes in as its fields, so that a fault names its whole place.
    return instance.revised(**{part: {**dict(getattr(instance, part)), field: value} if field else value})
