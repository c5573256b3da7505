"""The same call with one crane more or less."""

from typing import Any

from solvers.core.errors import InputError
from solvers.quay.model import QuayInstance


def with_one_more(instance: QuayInstance) -> QuayInstance:
    """The new crane is like the last one and stands beside it; the others move down if the rail ends there."""
    data = instance.to_dict()
    spacing = instance.margin + 1
    names = {crane.id for crane in instance.cranes}
    name = next(f"QC{n}" for n in range(len(names) + 1, 2 * len(names) + 2) if f"QC{n}" not in names)
    last = data["cranes"][-1]
    cranes = [*data["cranes"], last | {"id": name, "bay": last["bay"] + spacing, "breaks": []}]
    if instance.rail:
        for behind, crane in enumerate(reversed(cranes)):
            crane["bay"] = min(crane["bay"], instance.rail[1] - behind * spacing)
        if cranes[0]["bay"] < instance.rail[0]:
            raise InputError("there is no room on the rail")
    return _refitted(data | {"cranes": cranes})


def with_one_less(instance: QuayInstance) -> QuayInstance:
    """The last crane goes, and any task that was pinned to it is freed."""
    data = instance.to_dict()
    return _refitted(data | {"cranes": data["cranes"][:-1]})


def _refitted(data: dict[str, Any]) -> QuayInstance:
    """The instance, with its tasks' pins, times and energies fitted to a changed list of cranes."""
    cranes = data["cranes"]
    names = {crane["id"] for crane in cranes}
    for task in data["tasks"]:
        task.pop("containers", None)  # no plan depends on them
        if task.get("crane") not in names:
            task.pop("crane", None)
        for key in ("time", "energy"):
            if isinstance(task.get(key), list):
                task[key] = (task[key] + task[key][-1:])[: len(cranes)]
    return QuayInstance.parse(data)
