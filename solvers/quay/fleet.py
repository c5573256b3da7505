"""The same call with one crane more or less."""

from typing import Any

from solvers.core.errors import InputError
from solvers.quay.model import QuayInstance


def with_one_more(instance: QuayInstance) -> QuayInstance:
    """The new crane is like the last one and stands beside it; the others move down if the rail ends there."""
    data, spacing = instance.to_dict(), instance.margin + 1
    names = {crane.id for crane in instance.cranes}
    name = next(f"QC{n}" for n in range(len(names) + 1, 2 * len(names) + 2) if f"QC{n}" not in names)
    last = data["cranes"][-1]
    cranes = [*data["cranes"], last | {"id": name, "bay": last["bay"] + spacing, "breaks": []}]
    if instance.rail:
        for behind, crane in enumerate(reversed(cranes)):
            crane["bay"] = min(crane["bay"], instance.rail[1] - behind * spacing)
        if cranes[0]["bay"] < instance.rail[0]:
            raise InputError("there is no room on the rail")
    return _with_cranes(data, cranes)


def with_one_less(instance: QuayInstance) -> QuayInstance:
    """The last crane goes, and any task that was pinned to it is freed."""
    data = instance.to_dict()
    return _with_cranes(data, data["cranes"][:-1])


def _with_cranes(data: dict[str, Any], cranes: list[dict[str, Any]]) -> QuayInstance:
    names = {crane["id"] for crane in cranes}
    for task in data["tasks"]:
        task.pop("containers", None)  # no plan depends on them
        if task.get("crane") not in names:
            task.pop("crane", None)
        for key in ("time", "energy"):
            if isinstance(task.get(key), list):
                task[key] = (task[key] + task[key][-1:])[: len(cranes)]
    return QuayInstance.parse(data | {"cranes": cranes})
