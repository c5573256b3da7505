"""The same instance with another fleet, crane system, storage or figure."""

import random
from collections.abc import Callable
from typing import Any

import solvers
from portapp.tables.table import read_number, unused_id
from solvers import InputError
from solvers.agv.generate import RINGS, blocks_at
from solvers.core.schema import Instance, Record
from solvers.quay.fleet import with_one_less, with_one_more
from solvers.yard.generate import SYSTEMS, cranes_of

WORDS = {"system": tuple(SYSTEMS), "storage": tuple(RINGS)}
_NOT_VARIED = {"format", "kind", "name", "start", "time_zone"}
_MOST_MACHINES = 500


def keys_of(instance: Instance) -> list[str]:
    """The fleets first, and then every single number or switch, such as `layout.speed`."""
    fields = []
    for name, value in instance:
        parts = [(f"{name}.{key}", own) for key, own in value] if isinstance(value, Record) else [(name, value)]
        fields += [key for key, own in parts if isinstance(own, int | float) and key not in _NOT_VARIED]
    return [*_CHANGES[instance.kind], *fields]


def varied(instance: Instance, key: str, text: str, seed: int) -> Instance:
    if key in ("cranes", "agvs") and not 1 <= int(text) <= _MOST_MACHINES:
        raise InputError(f"{key}: must be from 1 to {_MOST_MACHINES} (found {text})")
    if change := _CHANGES[instance.kind].get(key):
        return change(instance, text, seed)
    data, (part, _, field) = instance.to_dict(), key.partition(".")
    return _with(instance, **{part: data[part] | {field: read_number(text)} if field else read_number(text)})


def _with(instance: Instance, **changes: Any) -> Instance:
    return solvers.parse_instance(instance.to_dict() | changes)


def _quay_cranes(instance: Any, text: str, seed: int) -> Instance:
    while (count := len(instance.cranes)) != int(text):
        instance = with_one_more(instance) if count < int(text) else with_one_less(instance)
    return instance


def _agvs(instance: Any, text: str, seed: int) -> Instance:
    """Further AGVs are like the last one."""
    agvs = instance.to_dict()["agvs"][: int(text)]
    while len(agvs) < int(text):
        agvs.append(agvs[-1] | {"id": unused_id(agvs, "A")})
    return _with(instance, agvs=agvs)


def _cranes_with_lists(instance: Any, text: str, seed: int) -> Instance:
    """The lists are joined and cut into equal parts. Each crane is like the one whose job it begins with."""
    count, cranes = int(text), instance.to_dict()["quay_cranes"]
    jobs = [(job, crane) for crane in cranes for job in crane.get("jobs", [])]
    parts = [part for q in range(count) if (part := jobs[q * len(jobs) // count : (q + 1) * len(jobs) // count])]
    dealt = [part[0][1] | {"id": f"QC{q}", "jobs": [job for job, _ in part]} for q, part in enumerate(parts, 1)]
    return instance if count == len(cranes) else _with(instance, quay_cranes=dealt)


def _storage(instance: Any, text: str, seed: int) -> Instance:
    draw, cranes = random.Random(seed), instance.to_dict()["quay_cranes"]
    middles = [sum(block.columns) / 2 for block in instance.blocks]
    for job in (job for crane in cranes for job in crane.get("jobs", [])):
        job["block"] = instance.blocks[draw.choice(blocks_at(job["column"], middles, text))].id
    return _with(instance, quay_cranes=cranes)


def _yard_cranes(instance: Any, text: str, seed: int) -> Instance:
    """One of them is on the outer rail if the instance has one there."""
    outer = int(text) > 1 and any(crane.rail == "outer" for crane in instance.cranes)
    rails = ["inner"] * (int(text) - outer) + ["outer"] * outer
    return _with(instance, cranes=[{"id": f"C{k}", "rail": rail} for k, rail in enumerate(rails, 1)])


_CHANGES: dict[str, dict[str, Callable[[Any, str, int], Instance]]] = {
    "quay": {"cranes": _quay_cranes},
    "loading": {"agvs": _agvs, "cranes": _cranes_with_lists},
    "agv": {"agvs": _agvs, "cranes": _cranes_with_lists, "storage": _storage},
    "yard": {"system": lambda instance, text, seed: _with(instance, cranes=cranes_of(text)), "cranes": _yard_cranes},
}
