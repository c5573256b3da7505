"""The forms of each kind's work list. The first is the command line's default."""

from collections.abc import Callable
from typing import Any

from portapp.files.csv_out import Rows
from portapp.kinds.agv import work_list as route_list
from portapp.kinds.loading import work_list as machine_list
from portapp.kinds.quay import work_list
from portapp.kinds.yard import work_list as move_list
from solvers.core.schema import Instance
from solvers.quay.model import QuayInstance

LAYOUTS: dict[str, dict[str, Callable[[Any, Any], Rows]]] = {
    "quay": {"task": work_list.by_task, "container": work_list.by_container},
    "loading": {"machine": machine_list.by_machine, "container": machine_list.by_container},
    "agv": {"job": route_list.by_job, "leg": route_list.by_leg},
    "yard": {"job": move_list.by_job, "crane": move_list.by_crane},
}


def lists_containers(instance: Instance) -> bool:
    return isinstance(instance, QuayInstance) and any(task.containers for task in instance.tasks)
